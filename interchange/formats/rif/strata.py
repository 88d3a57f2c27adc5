"""Stratified negation as PRD priorities: a stratum is complete before a rule above it fires."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from interchange.formats.rif.vocabulary import PRIORITIES
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Document, Statement
from interchange.model.graphs import reachable
from interchange.model.limits import check_time
from interchange.model.productions import Production
from interchange.passes.relations import Relations


def prioritised_by_stratum(document: Document) -> Document:
    """The productions must only assert."""
    rules = [each for each in document.leaves() if isinstance(each, Production)]
    levels = dict(zip(map(id, rules), _levels(rules), strict=True))
    top = max(levels.values(), default=0)

    def prioritised(statement: Statement) -> Iterator[Statement]:
        if isinstance(statement, Production):
            statement = replace(statement, priority=top - levels[id(statement)])
        yield statement

    return document.flat_map(prioritised)


def _levels(rules: list[Production]) -> list[int]:
    relations = Relations(tuple(rules))
    heads = [relations.of(rule.actions) for rule in rules]
    bodies = [
        dict.fromkeys(relations.of(rule.condition), 0)
        | dict.fromkeys(relations.negated_in(rule), 1)
        for rule in rules
    ]
    _refuse_cycles(rules, heads, bodies)
    complete_at: dict[Hashable, int] = {}
    levels, changed = [0] * len(rules), True
    while changed:
        check_time("while stratifying the rules")
        changed = False
        for number, (head, body) in enumerate(zip(heads, bodies, strict=True)):
            level = max((complete_at.get(each, 0) + step for each, step in body.items()), default=0)
            if level > PRIORITIES[-1]:
                message = "RIF has fewer priorities than these rules have strata"
                raise NotExpressible.because(message, rules[number].position)
            if level > levels[number]:
                levels[number], changed = level, True
                complete_at |= {each: max(level, complete_at.get(each, 0)) for each in head}
    return levels


def _refuse_cycles(
    rules: list[Production], heads: list[set[Hashable]], bodies: list[dict[Hashable, int]]
) -> None:
    feeds: dict[Hashable, set[Hashable]] = defaultdict(set)
    for head, body in zip(heads, bodies, strict=True):
        for relation in body:
            feeds[relation] |= head
    for rule, head, body in zip(rules, heads, bodies, strict=True):
        check_time("while stratifying the rules")
        negated = {relation for relation, step in body.items() if step}
        if negated and negated & reachable(head, feeds.__getitem__):
            message = "RIF cannot express a negation that the rule's own conclusions feed"
            raise NotExpressible.because(message, rule.position)
