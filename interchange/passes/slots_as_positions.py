"""The slots and rests of atoms become positional arguments.

Each set of slot names that a predicate is concluded with becomes a predicate of its own. Where
matching needs more than that, all the arguments of the predicate's atoms become one record.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Document, FactTable, Statement
from interchange.model.formulas import Atom, Implies
from interchange.model.terms import ListTerm, Slot, Term, Var, word_of
from interchange.model.traversal import is_ground, occurrences, rewrite, walk
from interchange.passes.context import Context
from interchange.passes.flat_rules import concluded


class _Shape(NamedTuple):
    arity: int
    names: frozenset[Term]
    more_args: bool = False
    more_slots: bool = False

    @classmethod
    def of(cls, atom: Atom) -> "_Shape":
        names = frozenset(slot.name for slot in atom.slots)
        return cls(len(atom.args), names, atom.rest is not None, atom.slot_rest is not None)

    @property
    def open(self) -> bool:
        return self.more_args or self.more_slots

    def matches(self, closed: "_Shape") -> bool:
        args = self.arity <= closed.arity if self.more_args else self.arity == closed.arity
        return args and (self.names <= closed.names if self.more_slots else self[1] == closed[1])


class _Layout(NamedTuple):
    predicate: Term
    names: tuple[Term, ...]  # in the order of their positions, after the positional arguments


def slots_as_positions(document: Document, context: Context) -> Document:
    encoder = _Encoder(document, context)
    document = document.flat_map(encoder.restated)
    return document.with_statements((*encoder.bridges, *document.statements))


class _Encoder:
    def __init__(self, document: Document, context: Context) -> None:
        self._context = context
        self.bridges: list[Statement] = []
        self._affected: set[Term] = set()
        self._packed: set[Term] = set()
        lacking = {Construct.SLOT, Construct.REST} - context.keeps
        for statement in document.leaves():
            if context.survey.of(statement) & lacking:
                self._note(statement)
        self._concluded: dict[Term, dict[_Shape, Atom]] = defaultdict(dict)
        for head in concluded(document):
            atom = getattr(head, "formula", head)
            if isinstance(atom, Atom) and atom.predicate in self._affected:
                self._concluded[atom.predicate].setdefault(_Shape.of(atom), atom)
                if _Shape.of(atom).open:
                    self._packed.add(atom.predicate)
        self._layouts: dict[tuple[Term, _Shape], _Layout] = {}
        # Atoms without slots keep their signature.
        self._signatures = {
            node.signature
            for node in walk(document.statements, stop_at=(Atom,))
            if isinstance(node, FactTable) or (isinstance(node, Atom) and node.positional)
        }

    def _note(self, statement: Statement) -> None:
        uses = occurrences(statement)
        for atom in walk(statement):
            if not isinstance(atom, Atom) or not (atom.slots or atom.rest or atom.slot_rest):
                continue
            self._affected.add(atom.predicate)
            names = tuple(slot.name for slot in atom.slots)
            rests = filter(None, (atom.rest, atom.slot_rest))
            # A query reports a named rest, even one that it mentions once.
            ignored = all(
                isinstance(rest, Var)
                and uses[rest.name] == 1
                and (rest.anonymous or isinstance(statement, Assertion))
                for rest in rests
            )
            if (
                not ignored
                or not is_ground((atom.predicate, names))
                or len(set(names)) < len(names)
            ):
                self._packed.add(atom.predicate)

    def restated(self, statement: Statement) -> Iterator[Statement]:
        if not isinstance(statement, FactTable):
            yield rewrite(statement, self._positional)
        elif statement.predicate in self._packed:
            yield from (rewrite(fact, self._positional) for fact in statement.assertions())
        else:
            yield statement

    def _positional(self, atom: Any) -> Any:
        if not isinstance(atom, Atom) or atom.predicate not in self._affected:
            return atom
        if atom.predicate in self._packed:
            record: Term = ListTerm(atom.args, atom.rest, atom.slots, atom.slot_rest)
            if atom.rest is not None and record == ListTerm(rest=atom.rest):
                record = atom.rest
            return Atom(atom.predicate, (record,), oid=atom.oid)
        shape = _Shape.of(atom)
        if shape.open:
            matching = list(filter(shape.matches, self._concluded[atom.predicate]))
            if len(matching) == 1:
                return self._laid_out(atom, matching[0])
        return self._laid_out(atom, shape)

    def _laid_out(self, atom: Atom, shape: _Shape) -> Atom:
        """`atom` in the positions of `shape`, with a new variable for each that it leaves out."""
        predicate, names = self._layout(atom, shape)
        fillers = dict(atom.slots)
        fresh = self._context.names.variable
        args = [*atom.args, *(fresh() for _ in range(shape.arity - len(atom.args)))]
        args += (fillers.get(name) or fresh() for name in names)
        return Atom(predicate, tuple(args), oid=atom.oid)

    def _layout(self, atom: Atom, shape: _Shape) -> _Layout:
        key = atom.predicate, shape
        if key not in self._layouts:
            model = self._concluded[atom.predicate].get(shape, atom)
            names = tuple(slot.name for slot in model.slots)
            predicate, signature = atom.predicate, (atom.predicate, shape.arity + len(names))
            if shape.open or (names and signature in self._signatures):
                predicate = self._context.names.auxiliary(predicate, "with", *names)
            elif names and not self._context.executing:
                self._explain(atom, names)
            self._signatures.add((predicate, signature[1]))
            self._layouts[key] = _Layout(predicate, names)
            if names:
                reading = partial(_with_slots, atom.predicate, names)
                self._context.readings[predicate, signature[1]] = reading
            if shape.open:
                self._bridge(atom, shape)
        return self._layouts[key]

    def _bridge(self, atom: Atom, shape: _Shape) -> None:
        """An atom with a rest holds if one of the shapes that it matches does."""
        args = tuple(Var(f"X{number + 1}") for number in range(shape.arity))
        slots = tuple(Slot(name, Var(f"S{at + 1}")) for at, (name, _) in enumerate(atom.slots))
        pattern = Atom(atom.predicate, args, slots=slots, oid=atom.oid and Var("Object"))
        for closed in filter(shape.matches, self._concluded[atom.predicate]):
            bridge = Implies(self._laid_out(pattern, closed), self._laid_out(pattern, shape))
            self.bridges.append(Assertion(bridge))

    def _explain(self, atom: Atom, names: tuple[Term, ...]) -> None:
        order = ", ".join(map(word_of, names))
        message = f"the slots of {word_of(atom.predicate)} became its last arguments: {order}"
        self._context.log.note("slots-as-positions", message)


def _with_slots(predicate: Term, names: tuple[Term, ...], atom: Atom) -> Atom:
    cut = len(atom.args) - len(names)
    return Atom(predicate, atom.args[:cut], slots=tuple(map(Slot, names, atom.args[cut:])))
