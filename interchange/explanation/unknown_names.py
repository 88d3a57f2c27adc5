"""A query without answers has often only met a misspelt name, or a miscounted argument."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property
from itertools import chain, islice

from interchange.execution import Execution, Task
from interchange.loading import Loader
from interchange.model.diagnostics import Diagnostic, Position
from interchange.model.document import Document, FactTable, Query
from interchange.model.formulas import Atom, Formula, Frame, Member, Naf, Subclass
from interchange.model.namespaces import OURS, WELL_KNOWN_PREFIXES
from interchange.model.program import Clause, Program, definitions_of
from interchange.model.terms import Iri, Symbol, Term, word_of
from interchange.model.traversal import walk

_BUILT_IN = (OURS, *WELL_KNOWN_PREFIXES.values())
_MOST_NOTES = 3


class _Defined:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.definitions = definitions_of(program.rules)
        # A rule without a position only asks the ontology, which may have nothing.
        self.stated = {
            signature
            for signature, rules in self.definitions.items()
            if any(isinstance(each, FactTable) or each.position for each in rules)
        }


class UnknownNames:
    def __init__(self, base: Loader, execution: Execution) -> None:
        self._base, self._execution = base, execution
        self._defined: _Defined | None = None

    def notes(self, task: Task) -> list[Diagnostic]:
        # Prova's built-ins look like predicates until they are lowered.
        lowered = set(walk(task.goal.body))
        names = (it for it in _names_in(task.query.formula) if it in lowered and _is_users(it))
        found = [
            self._note(name, "mentions", task.query.position)
            for name in names
            if name not in self._mentioned
        ]
        warned = {it.position for it in self._base.log if it.severity == "warning"}
        others = (it for it in self._undefined_predicates(task) if it.position not in warned)
        return found or list(islice(others, _MOST_NOTES))

    def _undefined_predicates(self, task: Task) -> Iterator[Diagnostic]:
        """Those that the query needs, itself or through rules."""
        if self._defined is None or self._defined.program is not task.machine.program:
            self._defined = _Defined(task.machine.program)
        definitions, stated = self._defined.definitions, self._defined.stated
        encoded = {name for name, _ in task.machine.readings}
        pending = [(task.goal.body, task.goal.ordered, task.query.position)]
        seen = set()
        for body, is_script, place in pending:  # grows as it goes
            for atom in (it for it in body if isinstance(it, Atom) and it.signature not in seen):
                seen.add(atom.signature)
                name, arity = atom.signature
                rules = [it for it in definitions.get(atom.signature, ()) if isinstance(it, Clause)]
                pending += ((it.body, it.ordered, it.position) for it in rules if it.body)
                if atom.signature in stated or name in encoded or not (place and _is_users(name)):
                    continue
                if arities := sorted(number for other, number in stated if other == name):
                    noun = "argument" if arities == [1] else "arguments"
                    counts = " or ".join(map(str, arities))
                    message = f"{word_of(name)} is defined with {counts} {noun}, not {arity}"
                    yield Diagnostic("note", "unknown-arity", message, place, None, word_of(name))
                elif not rules and not is_script:  # a script may assert it
                    yield self._note(name, "gives", place)

    def _note(self, name: Term, verb: str, place: Position | None) -> Diagnostic:
        word = word_of(name)
        others = {word_of(each).lower(): each for each in self._mentioned if each != name}
        hint = "check its spelling, and that the file which defines it is given"
        for near in map(others.__getitem__, get_close_matches(word.lower(), others, 1)):
            hint = f"did you mean {word_of(near)}?"
            if word_of(near) == word and isinstance(near, Iri):
                hint = f"did you mean <{near.value}>?"
        message = f"no fact, rule or ontology {verb} {word}"
        return Diagnostic("note", "unknown-name", message, place, hint, word)

    @cached_property
    def _mentioned(self) -> dict[Term, None]:
        """The prepared document has its imports and settled names, but no retracted statement."""
        types = self._base.types
        described = map(Iri, (*types.ancestors, *types.properties))
        nodes = chain(_nodes(self._base.document), _nodes(self._execution.prepared()), described)
        return {each._replace(type=None): None for each in nodes if isinstance(each, Iri | Symbol)}


def _nodes(document: Document) -> Iterator[object]:
    for statement in document.leaves():
        if isinstance(statement, FactTable) and _is_users(statement.predicate):
            yield statement.predicate
        elif not isinstance(statement, Query) or statement.silent:
            yield from walk(statement)


def _is_users(name: Term) -> bool:
    if isinstance(name, Iri):
        return not name.value.startswith(_BUILT_IN)
    return isinstance(name, Symbol)


def _names_in(query: Formula) -> Iterator[Term]:
    """The predicates, classes and attributes that an answer needs."""
    for node in walk(query, stop_at=(Naf,)):
        match node:
            case Atom(name) | Member(_, name) | Subclass(_, name):
                yield name
            case Frame(_, slots):
                yield from (slot.name for slot in slots)
