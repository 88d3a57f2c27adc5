"""A document as the triples of SWRL's RDF vocabulary."""

from collections.abc import Iterable, Sequence
from itertools import count

from interchange.builtins.vocabularies import iri_for
from interchange.formats.naming import variable_names
from interchange.formats.protocol import Output
from interchange.formats.swrl import vocabulary as names
from interchange.formats.swrl.restating import is_fact, rules_of
from interchange.formats.swrl.rules import Rule
from interchange.formats.swrl.spelling import legal_variable
from interchange.model import datatypes
from interchange.model.diagnostics import Position
from interchange.model.document import Document, Import
from interchange.model.formulas import Atom, BuiltinAtom, Formula
from interchange.model.terms import Annotation, Blank, Iri, ListTerm, Literal, Symbol, Term, Var
from interchange.model.traversal import variables
from interchange.ontology.atoms import triple_of
from interchange.ontology.vocabulary import (
    DIFFERENT_FROM,
    FIRST,
    IMPORTS,
    NIL,
    ONTOLOGY,
    REST,
    RULE,
    SAME_AS,
    TYPE,
    Triple,
    is_reserved,
    owl,
)
from interchange.passes.annotations import warn_of_dropped

_PAIRS: dict[Term, Iri] = {SAME_AS: names.SAME_ATOM, DIFFERENT_FROM: names.DIFFERENT_ATOM}
_CLASS, _OBJECT, _DATA = map(owl, ("Class", "ObjectProperty", "DatatypeProperty"))
_SCOPE = "written"


class GraphBuilder:
    """`header` and `rules` are subjects in `own`; the ontology around them is `facts`."""

    def __init__(self, document: Document, output: Output) -> None:
        self._output = output
        self._numbers = count(1)
        self._spellings: dict[str, str] = {}
        self.own: list[Triple] = []
        self.facts: list[Triple] = []
        self.variables: dict[Term, None] = {}
        rules = []
        for rule, place in rules_of(document, output):
            atom = rule.head[0] if is_fact(rule) else None
            if isinstance(atom, Atom) and type(atom.args[0]) is not Literal:
                self.facts.append(triple_of(atom.predicate, atom.args))
            else:
                rules.append((rule, place))
        self._data_properties = _data_properties(self.facts, [rule for rule, _ in rules])
        if not document.ontologies and not any(isinstance(it, Import) for it in document.leaves()):
            self.facts += self._declarations([rule for rule, _ in rules])
        self._taken = {row[0] for row in self.facts}
        self.header = self._header(document)
        self.rules = [self._rule(rule, place) for rule, place in rules]
        self.own += [(each, TYPE, names.VARIABLE) for each in self.variables]

    def _declarations(self, rules: list[Rule]) -> list[Triple]:
        """Editors need them, and rules that come without an ontology have none."""
        if any(p == TYPE and o in (_CLASS, _OBJECT, _DATA) for _, p, o in self.facts):
            return []
        atoms = (each for rule in rules for each in (*rule.body, *rule.head))
        used = [triple_of(each.predicate, each.args) for each in atoms if isinstance(each, Atom)]
        kinds = (
            (o, _CLASS) if p == TYPE else (p, _DATA if p in self._data_properties else _OBJECT)
            for _, p, o in (*self.facts, *used)
        )
        named = (pair for pair in dict.fromkeys(kinds) if type(pair[0]) in (Iri, Symbol))
        return [(name, TYPE, kind) for name, kind in named if not is_reserved(name)]

    def _header(self, document: Document) -> Term:
        refer = self._output.reference
        imports = (each for each in document.leaves() if isinstance(each, Import))
        parts: list[tuple[Term, Term]] = [(TYPE, ONTOLOGY)]
        parts += [(IMPORTS, Iri(refer(each))) for each in imports]
        parts += [(names.TYPE_SYSTEM, _text(refer(each))) for each in document.ontologies]
        parts += [(names.REASONER, _text(document.reasoner))] if document.reasoner else []
        name = document.name if isinstance(document.name, Iri) else None
        self._taken |= {name} if name else set()
        return self._node(*parts, *self._notes(document.annotations, None), subject=name)

    def _rule(self, rule: Rule, place: Position | None) -> Term:
        self._spellings = variable_names((rule.body, rule.head), legal_variable)
        parts: list[tuple[Term, Term]] = [(TYPE, RULE)]
        subject = None
        # Two rules cannot be one subject, and all that is said of a rule's subject is the rule's.
        if isinstance(rule.name, Iri) and rule.name not in self._taken:
            self._taken.add(subject := rule.name)
        elif isinstance(rule.name, Iri | Symbol):
            parts.append((names.LABEL, _text(rule.name[0])))
        elif rule.name:
            warn_of_dropped(place, self._output.log)
        parts += self._notes(rule.annotations, place)
        parts += [] if rule.enabled else [(names.ENABLED, Literal(False, datatypes.BOOLEAN))]
        for part, atoms in ((names.BODY, rule.body), (names.HEAD, rule.head)):
            parts.append((part, self._list([self._atom(each) for each in atoms])))
        return self._node(*parts, subject=subject)

    def _notes(
        self, annotations: Iterable[Annotation], place: Position | None
    ) -> list[tuple[Term, Term]]:
        notes = [(each.key, value) for each in annotations for value in each.values]
        kept: list[tuple[Term, Term]] = [
            (key, value)
            for key, value in notes
            if isinstance(key, Iri | Symbol) and key != TYPE
            if isinstance(value, Iri | Symbol | Literal) and value != _text("")
        ]
        if len(kept) < len(notes):
            warn_of_dropped(place, self._output.log)
        return list(dict.fromkeys(kept))

    def _atom(self, atom: Formula) -> Term:
        assert isinstance(atom, Atom | BuiltinAtom)
        arguments = [self._argument(each) for each in atom.args]
        pair = list(zip((names.ARGUMENT_1, names.ARGUMENT_2), arguments, strict=False))
        if isinstance(atom, BuiltinAtom):
            kinds = tuple(map(type, atom.args))
            if atom.name == names.DATA_RANGE and kinds in ((Var, Iri), (Var, Blank)):
                return self._node((TYPE, names.RANGE_ATOM), (names.RANGE, arguments[1]), pair[0])
            name = names.BUILTIN, Iri(iri_for(atom.name))
            listed = names.ARGUMENTS, self._list(arguments)
            return self._node((TYPE, names.BUILTIN_ATOM), name, listed)
        _, predicate, value = triple_of(atom.predicate, atom.args)
        if predicate == TYPE and type(value) in (Iri, Symbol, Blank):
            return self._node((TYPE, names.CLASS_ATOM), (names.CLASS, value), pair[0])
        if predicate in _PAIRS:
            return self._node((TYPE, _PAIRS[predicate]), *pair)
        is_data = type(value) is Literal or (
            type(value) is Var and predicate in self._data_properties
        )
        kind = names.DATA_ATOM if is_data else names.OBJECT_ATOM
        return self._node((TYPE, kind), (names.PROPERTY, predicate), *pair)

    def _argument(self, term: Term) -> Term:
        if isinstance(term, Var):
            term = Iri(names.VARIABLES + self._spellings[term.name])
            self.variables[term] = None
        elif isinstance(term, ListTerm):
            return self._list([self._argument(each) for each in term.args])
        return term

    def _list(self, items: Sequence[Term]) -> Term:
        rest: Term = NIL
        for item in reversed(items):
            rest = self._node((FIRST, item), (REST, rest))
        return rest

    def _node(self, *parts: tuple[Term, Term], subject: Term | None = None) -> Term:
        subject = subject or Blank(str(next(self._numbers)), None, _SCOPE)
        self.own += [(subject, property, value) for property, value in parts]
        return subject


def _text(text: str) -> Literal:
    return Literal(text, datatypes.STRING)


def _data_properties(facts: list[Triple], rules: list[Rule]) -> set[Term]:
    """Those declared so, and those that the facts and rules use with data values."""
    found = {s for s, p, o in facts if p == TYPE and o == _DATA}
    found |= {p for _, p, o in facts if type(o) is Literal}
    of_objects = {s for s, p, o in facts if p == TYPE and o == _OBJECT}
    of_objects |= {p for _, p, o in facts if type(o) is not Literal} - found
    size = -1
    while size != len(found):
        size = len(found)
        for rule in rules:
            atoms = [each for each in (*rule.body, *rule.head) if isinstance(each, Atom)]
            pairs = [(each.predicate, each.args[1]) for each in atoms if len(each.args) == 2]
            computed = variables(tuple(it for it in rule.body if isinstance(it, BuiltinAtom)))
            data = {*computed.values(), *(value for name, value in pairs if name in found)}
            data -= {each.args[0] for each in atoms}
            found |= {p for p, o in pairs if o in data or type(o) is Literal} - of_objects
    return found
