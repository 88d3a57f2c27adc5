"""Built-ins for clingo: its own operators where they agree with ours, and else tables of facts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from interchange.builtins.table import TABLE
from interchange.formats.clingo.model import Model
from interchange.formats.clingo.spelling import COMPARISONS, IDENTITIES, OPERATORS, is_small_integer
from interchange.formats.outside.program import OutsideProgram
from interchange.model.diagnostics import Log
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Formula, Naf
from interchange.model.program import Clause
from interchange.model.terms import Term, Var
from interchange.model.traversal import free_variables, substitute, variables

_LARGEST_TABLE = 100_000
_EQUALITIES = ("equal", "not_equal")


class Builtins:
    def __init__(self, program: OutsideProgram, model: Model, log: Log) -> None:
        self._program, self._model, self._log = program, model, log
        self.tables: dict[Atom, list[Clause | FactTable]] = {}

    def restated(self, clause: Clause) -> Clause:
        """The clause's conditions must be in an order that runs."""
        return replace(clause, body=tuple(self._conditions(clause)))

    def _conditions(self, clause: Clause) -> Iterator[Formula]:
        # Negations are left out: clingo grounds the instances that they rule out, too.
        atoms = [each for each in clause.body if isinstance(each, Atom)]
        earlier: list[Formula] = []
        for literal in clause.body:
            call = literal.formula if isinstance(literal, Naf) else literal
            before = [*atoms, *earlier]
            if isinstance(call, BuiltinAtom) and not self._is_native(call, before, clause):
                yield self._table(call.name, literal, before, clause)
            else:
                yield literal
            if not isinstance(literal, Naf | Atom):
                earlier.append(literal)

    def _is_native(self, call: BuiltinAtom, before: list[Formula], clause: Clause) -> bool:
        """Whether clingo's operator gives our result for all the values that reach this call."""
        if call.name in IDENTITIES:
            return True
        inputs = call.args if call.name in COMPARISONS else call.args[1:]
        form = "{} {}" if call.name in COMPARISONS else OPERATORS.get(call.name)
        bound = free_variables(tuple(before))
        if not form or form.count("{}") != len(inputs) or variables(inputs).keys() - bound.keys():
            return False
        constants = (each for each in call.args if not isinstance(each, Var))
        if call.name not in _EQUALITIES and not all(map(is_small_integer, constants)):
            return False
        # An operator also holds of values that never reach it, which in a cycle through negation
        # could give a second model.
        if self._program.component(clause.head.signature).unstratified:
            return False
        known = [each for name, each in variables(call).items() if name in bound]
        names = [each.name for each in known]
        return all(
            _agrees(call.name, substitute(call.args, dict(zip(names, row, strict=True))))
            for row, _ in self._model.solutions(known, before, clause)
        )

    def _table(self, name: str, literal: Formula, before: list[Formula], clause: Clause) -> Atom:
        args = tuple(variables(literal).values())
        rows = [each.values for each in self._model.solutions(args, [*before, literal], clause)]
        if len(rows) > _LARGEST_TABLE:
            what = f"the built-in {name} here: a table of its values would have {len(rows):,} rows"
            raise self._program.refusal(what, clause)
        words = ("not", name) if isinstance(literal, Naf) else (name,)
        atom = Atom(self._program.names.auxiliary(*words, "table"), args)
        self.tables[atom] = [Clause(Atom(atom.predicate, row)) for row in rows]
        self._log.warn(
            "builtin-as-table",
            f"clingo lacks the built-in {name} on these values, so its results become facts",
            clause.position,
            "after changing facts or rules, convert the source again instead of editing the output",
        )
        return atom


def _agrees(name: str, args: Sequence[Term]) -> bool:
    entry = TABLE[name]
    if entry.test and COMPARISONS[name] in ("=", "!="):
        return entry.test(*args) == ((args[0] == args[1]) == (COMPARISONS[name] == "="))
    if entry.test or not entry.function:
        return all(map(is_small_integer, args))
    given, *inputs = args
    if not all(map(is_small_integer, inputs)):
        return False
    result = entry.function(*inputs)
    return is_small_integer(result) and (isinstance(given, Var) or is_small_integer(given))
