"""`neg p` becomes a predicate of its own, with a constraint against both holding."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interchange.model.constructs import Construct
from interchange.model.document import Assertion, Document, Report, Statement
from interchange.model.formulas import FALSE, And, Atom, Implies, Neg
from interchange.model.program import Unrunnable
from interchange.model.terms import Compound, Iri, Var
from interchange.model.traversal import rewrite
from interchange.passes.context import Context
from interchange.passes.equality.shapes import shape
from interchange.passes.flat_rules import concluded, parts_of


def explicit_negation(document: Document, context: Context) -> Document:
    def positive(node: Any) -> Any:
        if not isinstance(node, Neg) or not isinstance(atom := node.formula, Atom):
            return node
        if isinstance(atom.predicate, Var | Compound):
            return Unrunnable("explicit negation of a variable predicate cannot be run")
        name = context.names.auxiliary("neg", atom.predicate, key=("neg", atom.predicate))
        context.readings[name, len(atom.args)] = lambda it: Neg(
            replace(it, predicate=atom.predicate)
        )
        return replace(atom, predicate=name)

    affirmed = {head.predicate for head in concluded(document) if isinstance(head, Atom)}
    affirmed.update(map(Iri, (*context.types.individuals, *context.types.properties)))
    contradictions: dict[Atom, Statement] = {}

    def restated(statement: Statement) -> Iterator[Statement]:
        if Construct.EXPLICIT_NEGATION not in context.survey.of(statement):
            yield statement
            return
        head, body = parts_of(statement) if isinstance(statement, Assertion) else (None, ())
        if isinstance(head, Neg) and isinstance(head.formula, Atom):
            atom = shape(replace(head.formula, oid=None))
            runs = not any(isinstance(each, Unrunnable) for each in body)
            if runs and atom.predicate in affirmed:
                fact = Compound(atom.predicate, atom.args, atom.rest, atom.slots, atom.slot_rest)
                report = Report("user", "{fact} and its negation both hold", (("fact", fact),))
                both = Implies(And((atom, positive(Neg(atom)))), FALSE)
                constraint = Assertion(both, report=report, position=statement.position)
                contradictions.setdefault(atom, constraint)
        yield rewrite(statement, positive)

    document = document.flat_map(restated)
    return document.with_statements((*contradictions.values(), *document.statements))
