"""What each dialect has no room for. Validation and the writers share this."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from interchange.formats.rif.safeness import unbound_variable
from interchange.model.diagnostics import Position
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import (
    TRUE,
    And,
    Atom,
    Equal,
    Forall,
    Formula,
    Implies,
    Member,
    Naf,
    Subclass,
    conjuncts,
)
from interchange.model.productions import AssertFact, PrioritisedGroup, Production
from interchange.model.survey import every_statement
from interchange.model.terms import Compound, ListTerm, Var
from interchange.model.traversal import free_variables, is_ground, walk, without_inner_annotations

CORE, BLD, PRD = DIALECTS = "core", "bld", "prd"
TITLES = {CORE: "RIF Core", BLD: "RIF BLD", PRD: "RIF PRD"}
ASSERTED_MEMBERSHIP = "concluding # of an object that New() did not make"


class Feature(NamedTuple):
    what: str  # a noun phrase
    dialects: tuple[str, ...]  # those that have it
    position: Position | None = None
    unbound: str | None = None  # the variable, if the feature is an unsafe rule


_NODE_FEATURES: dict[type, list[tuple[Callable[[Any], object], Feature]]] = {
    Compound: [(lambda _: True, Feature("a function term", (BLD,)))],
    Atom: [(lambda atom: atom.slots, Feature("named arguments", (BLD,)))],
    ListTerm: [
        (lambda items: items.rest is not None, Feature("a list with a tail", (BLD,))),
        (lambda items: not is_ground(items), Feature("a list with a variable in it", (BLD,))),
    ],
    Subclass: [(lambda _: True, Feature("##", (BLD, PRD)))],
    Naf: [(lambda _: True, Feature("negation", (PRD,)))],
    Production: [(lambda _: True, Feature("a production rule", (PRD,)))],
}
_CONCLUSIONS = {Equal: "=", Member: "#", Subclass: "##"}


def is_production_system(document: Document) -> bool:
    return any(
        isinstance(each, Production | PrioritisedGroup)
        for each in every_statement(document.statements)
    )


def rule_parts(formula: Formula) -> tuple[Formula, Formula]:
    """The condition and the conclusion of a sentence that has no annotations."""
    while isinstance(formula, Forall):
        formula = formula.formula
    if isinstance(formula, Implies):
        return formula.condition, formula.conclusion
    return TRUE, formula


def features(document: Document) -> Iterator[Feature]:
    """Each use of something that some dialect lacks."""
    for statement in every_statement(document.statements):
        for feature in dict.fromkeys(_features_of(statement)):
            yield feature._replace(position=statement.position)


def _features_of(statement: Statement) -> Iterator[Feature]:
    if isinstance(statement, PrioritisedGroup):
        yield Feature("a group with a priority or a strategy", (PRD,))
    if not isinstance(statement, Assertion | Production | Query):
        return
    statement = without_inner_annotations(statement)
    for node in walk(statement):
        yield from (each for test, each in _NODE_FEATURES.get(type(node), ()) if test(node))
    if isinstance(statement, Assertion):
        yield from _sentence_features(statement.formula)
    elif isinstance(statement, Production):
        yield from _production_features(statement)


def _sentence_features(formula: Formula) -> Iterator[Feature]:
    condition, conclusion = rule_parts(formula)
    if isinstance(getattr(formula, "formula", formula), And):
        yield Feature("an And of facts outside a rule", (PRD,))
    yield from _conclusion_features(conjuncts(conclusion))
    yield from _safeness(condition, set(free_variables(conclusion)))


def _production_features(rule: Production) -> Iterator[Feature]:
    new = {each.variable for each in rule.action_variables if each.frame is None}
    asserted = [each.fact for each in rule.actions if isinstance(each, AssertFact)]
    if any(isinstance(each, Member) and each.instance not in new for each in asserted):
        yield Feature(ASSERTED_MEMBERSHIP, (BLD,))
    yield from _conclusion_features(tuple(each for each in asserted if type(each) is not Member))
    local = {each.variable.name for each in rule.action_variables}
    used = free_variables((rule.action_variables, rule.actions))
    yield from _safeness(rule.condition, used.keys() - local)


def _conclusion_features(conclusions: tuple[Formula, ...]) -> Iterator[Feature]:
    for each in conclusions:
        if sign := _CONCLUSIONS.get(type(each)):
            yield Feature(f"{sign} as a fact or conclusion", (BLD,))


def _safeness(condition: Formula, wanted: set[str]) -> Iterator[Feature]:
    if name := unbound_variable(condition, wanted):
        shown = "a variable" if Var(name).anonymous else f"?{name}"
        yield Feature(f"a rule in which nothing binds {shown}", (BLD,), unbound=name)
