"""Production rules that only assert are plain rules, if their priorities put negation last."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from interchange.model.document import Assertion, Document, Statement, Theory
from interchange.model.formulas import Implies, conjoin, rule
from interchange.model.limits import check_time
from interchange.model.productions import AssertFact, Production
from interchange.model.traversal import walk
from interchange.passes.context import Context
from interchange.passes.relations import Relations


def productions_as_rules(document: Document, context: Context) -> Document:
    """Otherwise the order of firing matters, and they all stay, to be refused."""
    if document.theories - {Theory.RIF}:
        return document  # an ontology's axioms could tie any two relations together
    productions = [each for each in document.leaves() if isinstance(each, Production)]
    # A plain rule among them fires at the default priority.
    plain = [
        Production((), node.condition, (AssertFact(node.conclusion),))
        for each in document.leaves()
        if isinstance(each, Assertion)
        for node in walk(each)
        if isinstance(node, Implies)
    ]
    if all(map(_only_asserts, productions)) and _negation_waits([*productions, *plain]):
        return document.flat_map(_as_rule)
    return document


def _only_asserts(production: Production) -> bool:
    asserts = all(isinstance(action, AssertFact) for action in production.actions)
    return asserts and not production.action_variables


def _negation_waits(rules: list[Production]) -> bool:
    """Whether all that a negated relation rests on fires before the rule that negates it."""
    relations = Relations(tuple(rules))
    writers: dict[Hashable, list[Production]] = defaultdict(list)
    for each in rules:
        for relation in relations.of(each.actions):
            writers[relation].append(each)
    for each in rules:
        check_time()
        reached: set[Hashable] = set()
        new = relations.negated_in(each)
        while new:
            reached |= new
            sources = [writer for relation in new for writer in writers[relation]]
            if any(source.priority <= each.priority for source in sources):
                return False
            new = relations.of(tuple(source.condition for source in sources)) - reached
    return True


def _as_rule(statement: Statement) -> Iterator[Statement]:
    if isinstance(statement, Production):
        facts = (each.fact for each in statement.actions if isinstance(each, AssertFact))
        statement = Assertion(
            rule(conjoin(facts), [statement.condition]),
            name=statement.name,
            annotations=statement.annotations,
            position=statement.position,
        )
    yield statement
