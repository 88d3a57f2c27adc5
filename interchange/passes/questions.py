"""Queries and constraints, for a target that has neither or has less than the source."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from interchange.model import meta
from interchange.model.constructs import Construct
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, Query, Statement
from interchange.model.formulas import FALSE, Atom, Exists, Implies
from interchange.model.traversal import answer_variables, free_variables, occurrences
from interchange.passes.context import Context
from interchange.passes.flat_rules import parts_of, with_parts
from interchange.passes.sequence import states


def settle_sequence(document: Document, context: Context) -> Document:
    """Retractions are carried out, provided that every query sees the final state."""
    *earlier, final = states(document)
    if earlier:
        message = "the target cannot say that this query sees only the statements before it"
        hint = "give the query with -q, to ask it of the final state"
        raise NotExpressible.because(message, earlier[0].queries[0].position, hint)
    return document.with_statements(final.statements + final.queries)


def queries_as_rules(document: Document, context: Context) -> Document:
    """The answers to the first query become the facts of `query_1`, and so on."""
    numbers = count(1)

    def as_rule(statement: Statement) -> Iterator[Statement]:
        if not isinstance(statement, Query) or statement.silent:
            yield statement
            return
        name = context.names.auxiliary("query", str(next(numbers)))
        message = f"the target has no queries, so this one became a rule for {name.value}"
        context.log.note("query-as-rule", message, statement.position)
        yield answering_rule(statement, Atom(name, answer_variables(statement.formula)))

    return document.flat_map(as_rule)


def answering_rule(query: Query, head: Atom) -> Assertion:
    condition = Atom(meta.INCONSISTENT) if query.formula == FALSE else query.formula
    return Assertion(Implies(condition, head), query.ordered, position=query.position)


def hide_variables(statement: Statement, context: Context) -> Iterator[Statement]:
    """A variable that joins two conditions needs a name, and a name would make it an answer."""
    if not isinstance(statement, Query):
        yield statement
        return
    formula = statement.formula
    uses = occurrences(formula)
    free = free_variables(formula)
    joins = tuple(each for name, each in free.items() if each.anonymous and uses[name] > 1)
    if not joins:
        yield statement
    elif Construct.QUANTIFIER in context.keeps:
        yield replace(statement, formula=Exists(joins, formula))
    else:
        head = Atom(context.names.auxiliary("answer"), answer_variables(formula, statement.ordered))
        yield answering_rule(statement, head)
        yield replace(statement, formula=head)


def constraints_as_rules(statement: Statement, context: Context) -> Iterator[Statement]:
    """`check` takes a rule for `meta:inconsistent` for a constraint again."""
    inconsistent = Atom(meta.INCONSISTENT)
    if isinstance(statement, Query):
        yield replace(statement, formula=inconsistent)
    elif isinstance(statement, Assertion) and parts_of(statement)[0] == FALSE:
        yield replace(with_parts(statement, inconsistent, parts_of(statement)[1]), report=None)
    else:
        yield statement
