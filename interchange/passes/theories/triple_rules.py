"""The RDF, RDFS and OWL rule files, cut down to the rules that a rule base can set off."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from string import Formatter
from typing import Any

from interchange.model import datatypes, meta
from interchange.model.document import Assertion, Report, Statement
from interchange.model.formulas import FALSE, Atom, Formula, head_and_body, rule
from interchange.model.namespaces import META, OWL, RDF
from interchange.model.terms import Blank, Iri, Literal, Symbol, Term, Var
from interchange.model.traversal import rewrite, walk
from interchange.ontology.vocabulary import THING, TYPE, is_reserved, owl

RDFS_HIERARCHY = ("rdfs-hierarchy",)
OWL_RL = (*RDFS_HIERARCHY, "owl-rl")
ON_REQUEST = "owl-asked"
_CLASH = Iri(META + "clash")
_CONTAINER_PROPERTY = re.compile(rf"{re.escape(RDF)}_[1-9][0-9]*")


@dataclass
class Vocabulary:
    """The names that a rule base uses. Each is an ordered set."""

    given: dict[Term, None] = field(default_factory=dict)  # in facts and conclusions
    asked: dict[Term, None] = field(default_factory=dict)  # in conditions and queries
    classes: dict[Term, None] = field(default_factory=dict)
    properties: dict[Term, None] = field(default_factory=dict)

    def add_triples(self, predicates: Iterable[Term], objects: Iterable[Term]) -> None:
        for predicate, value in zip(predicates, objects, strict=True):
            self.properties[predicate] = None
            if predicate == TYPE:
                self.classes[value] = None

    def facts(self) -> Iterator[Assertion]:
        """The lists of names that the rule files refer to."""
        names = [each for each in (*self.given, *self.asked) if type(each) is Iri]
        lists: dict[str, Iterable[Term]] = {
            "datatype": (each for each in names if datatypes.is_datatype(each.value)),
            "containerProperty": (
                each for each in names if _CONTAINER_PROPERTY.fullmatch(each.value)
            ),
            "class": filter(_is_users, self.classes),
            "property": filter(_is_users, self.properties),
        }
        for name, members in lists.items():
            for each in dict.fromkeys(members):
                yield Assertion(Atom(Iri(META + name), (each,)))


def triple(subject: Term, predicate: Term, value: Term) -> Atom:
    return Atom(meta.VALUE, (subject, predicate, value))


def names_in(root: object) -> dict[Term, None]:
    return dict.fromkeys(node for node in walk(root) if type(node) in (Iri, Symbol, Blank))


def rules_for(
    stems: Sequence[str], vocabulary: Vocabulary, axioms: Callable[[str], tuple[Statement, ...]]
) -> list[Assertion]:
    """The rules of these files that can fire and that matter, after the facts that they need."""
    rules = list(vocabulary.facts())
    for stem in stems:
        loaded = [_loaded(each) for each in axioms(stem) if isinstance(each, Assertion)]
        rules += _requested(loaded, vocabulary) if stem == ON_REQUEST else loaded
    return _without_unused_helpers(_able_to_fire(rules, {*vocabulary.given, meta.VALUE}))


def _is_users(term: Term) -> bool:
    return type(term) is Symbol or (type(term) is Iri and not is_reserved(term))


def _loaded(statement: Assertion) -> Assertion:
    def as_triple(node: Any) -> Any:
        if type(node) is Atom and is_reserved(node.predicate):
            return triple(node.args[0], node.predicate, node.args[1])
        return node

    head, body = head_and_body(rewrite(statement.formula, as_triple))
    match head:
        case Atom(predicate, (Literal(value=str(message)),)) if predicate == _CLASH:
            named = (name for _, name, *_ in Formatter().parse(message) if name)
            report = Report("ontology", message, tuple((name, Var(name)) for name in named))
            return replace(statement, formula=rule(FALSE, body), report=report)
    return replace(statement, formula=rule(head, body))


def _requested(rules: list[Assertion], vocabulary: Vocabulary) -> list[Assertion]:
    asked = set(vocabulary.asked)
    # These are worked out from the list of all individuals.
    if owl("sameAs") in asked or owl("ReflexiveProperty") in vocabulary.given:
        asked.add(THING)
    heads = (names_in(head_and_body(each.formula)[0]) for each in rules)
    return [
        each
        for each, head in zip(rules, heads, strict=True)
        if any(name in asked for name in head if type(name) is Iri and name.value.startswith(OWL))
    ]


def _able_to_fire(rules: list[Assertion], available: set[Term]) -> list[Assertion]:
    """A condition can only be met once every name in it stands in some fact."""
    parts = [head_and_body(each.formula) for each in rules]
    waiting = {
        number: names_in(tuple(part for part in body if type(part) is Atom)).keys()
        for number, (_, body) in enumerate(parts)
    }
    while ready := [number for number, needed in waiting.items() if needed <= available]:
        for number in ready:
            del waiting[number]
            available.update(names_in(parts[number][0]))
    return [each for number, each in enumerate(rules) if number not in waiting]


def _without_unused_helpers(rules: list[Assertion]) -> list[Assertion]:
    parts = [head_and_body(each.formula) for each in rules]
    used: set[Term | None] = {None, meta.VALUE, meta.MEMBER}
    size = 0
    while size != len(used):
        size = len(used)
        for head, body in parts:
            if _predicate(head) in used:
                used.update(map(_predicate, body))
    return [each for each, (head, _) in zip(rules, parts, strict=True) if _predicate(head) in used]


def _predicate(formula: Formula) -> Term | None:
    return formula.predicate if isinstance(formula, Atom) else None
