"""Facts as triples that any store accepts, and those as Turtle or N-Triples."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import count

from interchange.formats.swrl.spelling import Constants, bracketed, quoted
from interchange.inference.derived import Extent
from interchange.model import datatypes, meta, values
from interchange.model.diagnostics import Log
from interchange.model.formulas import Atom, Formula, Frame, Member, Neg, Subclass
from interchange.model.namespaces import META
from interchange.model.terms import Blank, Compound, Iri, ListTerm, Literal, Symbol, Term, Var
from interchange.model.traversal import substitute, variables
from interchange.ontology.triples import written_datatype
from interchange.ontology.vocabulary import (
    FIRST,
    NIL,
    REST,
    SAME_AS,
    SUBCLASS,
    TYPE,
    Triple,
    as_iri,
    rdf,
)

_NAMES = (Iri, Symbol)
_NODES = (Iri, Symbol, Blank)
_VALUES = (*_NODES, Literal)
_NEGATED = Iri(META + "Negated")
_BINARY = {(meta.MEMBER, 2): TYPE, (meta.SUBCLASS, 2): SUBCLASS, (meta.SAME, 2): SAME_AS}


def instances(extent: Extent) -> Iterator[Formula]:
    pattern, rows = extent
    names = list(variables(pattern))
    if isinstance(pattern, Atom) and tuple(map(Var, names)) == pattern.args and pattern.positional:
        facts = (Atom(pattern.predicate, row) for row in rows)
        # That a name is itself is not worth saying.
        return (it for it in facts if it.predicate != meta.SAME or it.args[0] != it.args[1])
    return (substitute(pattern, dict(zip(names, row, strict=True))) for row in rows)


def triples_of(extents: Iterable[Extent], log: Log, warn: bool) -> list[Triple]:
    """A fact that is no triple becomes a blank node with its arguments as rdf:_1, rdf:_2, ..."""
    graph = _Graph()
    for extent in extents:
        for fact in instances(extent):
            graph.add(fact)
    if graph.left_out and warn:
        message = f"{graph.left_out:,} facts are left out, which have a variable or a data value"
        message += " where RDF needs a name"
        log.warn("not-rdf", message, hint="--to datalog and --to csv write them all")
    return list(graph.triples)


class _Graph:
    def __init__(self) -> None:
        self.triples: dict[Triple, None] = {}
        self.left_out = 0
        self._numbers = count(1)
        self._structures: dict[Term, Term] = {}

    def add(self, fact: Formula) -> None:
        match fact:
            case Atom(meta.VALUE, (subject, predicate, value)):
                self._triple(subject, predicate, value)
            case Atom(_, (subject, value)) if fact.signature in _BINARY:
                self._triple(subject, _BINARY[fact.signature], value)
            case Atom(name, (subject,)) if fact.positional and type(subject) in _NODES:
                self._triple(subject, TYPE, name)
            case Atom(name, (subject, value)) if fact.positional and type(subject) in _NODES:
                self._triple(subject, name, value)
            case Atom():
                self._node(_as_term(fact))
            case Neg(Atom() as atom):
                self._node(Compound(_NEGATED, (_as_term(atom),)))
            case Member(instance, concept):
                self._triple(instance, TYPE, concept)
            case Subclass(lower, upper) if lower != upper:
                self._triple(lower, SUBCLASS, upper)
            case Frame(subject, ((attribute, value),)):
                self._triple(subject, attribute, value)

    def _triple(self, subject: Term, predicate: Term, value: Term) -> None:
        if type(subject) in _NODES and type(predicate) in _NAMES and type(value) in _VALUES:
            self.triples[subject, predicate, value] = None
        elif type(predicate) in _NAMES and type(subject) is not Literal:
            nodes = self._node(subject), self._node(value)
            if nodes[0] and nodes[1]:
                self.triples[nodes[0], predicate, nodes[1]] = None
        else:
            self.left_out += 1

    def _node(self, term: Term) -> Term | None:
        if variables(term):
            self.left_out += 1
            return None
        if not isinstance(term, Compound | ListTerm):
            return term
        if term == ListTerm():
            return NIL
        if term not in self._structures:
            self._structures[term] = self._structure(term)
        return self._structures[term]

    def _structure(self, term: Compound | ListTerm) -> Term:
        first = node = self._new()
        if isinstance(term, ListTerm):
            for at, item in enumerate(term.args, 1):
                following = self._new() if at < len(term.args) else term.rest or NIL
                self._triple(node, FIRST, item)
                self._triple(node, REST, following)
                node = following
        else:
            self._triple(node, TYPE, term.functor)
            for at, argument in enumerate(term.args, 1):
                self._triple(node, rdf(f"_{at}"), argument)
        for name, value in term.slots:
            self._triple(first, name, value)
        return first

    def _new(self) -> Term:
        return Blank(str(next(self._numbers)), scope="structure")


def _as_term(atom: Atom) -> Compound:
    args = atom.args if atom.oid is None else (atom.oid, *atom.args)
    return Compound(atom.predicate, args, atom.rest, atom.slots, atom.slot_rest)


def ntriples(triples: Iterable[Triple]) -> str:
    spell = _speller(bracketed, _full_literal)
    return "".join(sorted({f"{spell(s)} {spell(p)} {spell(o)} .\n" for s, p, o in triples}))


def turtle(triples: Iterable[Triple], prefixes: Mapping[str, str]) -> str:
    constants = Constants(prefixes)
    spell = _speller(constants.iri, constants.literal)
    subjects: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for subject, predicate, value in triples:
        subjects[spell(subject)]["" if predicate == TYPE else spell(predicate)].add(spell(value))
    blocks = [
        f"{subject} "
        + " ;\n    ".join(f"{key or 'a'} {', '.join(sorted(about[key]))}" for key in sorted(about))
        + " .\n"
        for subject, about in sorted(subjects.items())
    ]
    used = constants.prefixes.used.items()
    header = "".join(f"@prefix {name}: {bracketed(iri)} .\n" for name, iri in used)
    return "\n".join(filter(None, (header, *blocks)))


def _speller(iri: Callable[[str], str], literal: Callable[[Literal], str]) -> Callable[[Term], str]:
    labels = count(1)

    @cache
    def spell(term: Term) -> str:
        if isinstance(term, Literal):
            return literal(term)
        if isinstance(term, Iri | Symbol):
            return iri((as_iri(term) if isinstance(term, Symbol) else term).value)
        return f"_:b{next(labels)}"

    return spell


def _full_literal(term: Literal) -> str:
    if term.lang:
        return f"{quoted(str(term.value))}@{term.lang}"
    text = quoted(values.lexical(term))
    is_plain = term.datatype == datatypes.STRING
    return text if is_plain else f"{text}^^{bracketed(written_datatype(term))}"
