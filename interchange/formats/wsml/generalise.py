"""Restating what is peculiar to WSML, for an engine or for another language."""

from collections.abc import Iterator
from dataclasses import replace

from interchange.formats.wsml.classical import Classical
from interchange.formats.wsml.sections import Section
from interchange.formats.wsml.vocabulary import AXIOM, ONTOLOGY
from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Document, Group, Statement
from interchange.model.formulas import And, BuiltinAtom, Equal, Formula, Implies
from interchange.passes.context import Context
from interchange.passes.first_order import refusing_rules
from interchange.passes.norm import norm


def generalise(document: Document, context: Context) -> Document:
    def restated(statement: Statement, group: Group | None) -> Iterator[Statement]:
        role = group.role if group else None
        if isinstance(statement, Group):
            inside = (new for old in statement.statements for new in restated(old, statement))
            yield replace(statement, statements=tuple(inside))
        elif isinstance(statement, Assertion) and group and role == AXIOM:
            # Messages name a sentence by its axiom, and an engine sees no groups.
            named = replace(statement, name=group.name) if context.executing else statement
            yield from _sentence(named, context)
        elif isinstance(statement, Section) and role == ONTOLOGY and context.executing:
            message = f"{statement.keyword} is not followed, so what it would bring in is missing"
            hint = "name the source ontologies in importsOntology, or give their files"
            context.log.warn("mediator-ignored", message, statement.position, hint)
        else:
            yield statement

    statements = (new for old in document.statements for new in restated(old, None))
    return document.with_statements(statements)


def _sentence(sentence: Assertion, context: Context) -> Iterator[Statement]:
    formula = sentence.formula
    if not isinstance(formula, Classical):
        yield replace(sentence, formula=_with_equations(formula))
    elif context.executing:
        for normal in norm(replace(sentence, formula=formula.formula), context):
            assert isinstance(normal, Assertion)
            yield from refusing_rules(normal, context)
    elif Construct.FIRST_ORDER in context.keeps:
        yield replace(sentence, formula=formula.formula)
    else:
        yield sentence


def _with_equations(conclusion: Formula) -> Formula:
    """As a conclusion, `:=:` says what `=` says."""
    match conclusion:
        case BuiltinAtom("identical", (left, right)):
            return Equal(left, right)
        case Implies(condition, inner, arrow):
            return Implies(condition, _with_equations(inner), arrow)
        case And(parts):
            return And(tuple(map(_with_equations, parts)))
    return conclusion
