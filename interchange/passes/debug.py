"""The debugging rewrite, Tables 7 and 8 of the WSML paper: a violation names what is involved.

For an engine each constraint keeps its place and carries a report, which lets `check` cite its
line. In a program that is written out, the constraints become the paper's rules.
"""

from collections.abc import Iterator
from dataclasses import replace

from interchange.model import values
from interchange.model.document import Assertion, Document, FactTable, Report, Statement
from interchange.model.formulas import (
    FALSE,
    And,
    Atom,
    AttributeType,
    Equal,
    Equivalent,
    Forall,
    Formula,
    Implies,
    Member,
    Naf,
    rule,
)
from interchange.model.namespaces import META
from interchange.model.terms import Iri, Term, Var
from interchange.model.traversal import substitute, variables, walk
from interchange.model.wsml_datatypes import datatype_named
from interchange.passes.axioms import has_value
from interchange.passes.context import Context

_WRONG_TYPE = "the {attribute} of {instance} is {value}, which is not a member of {expected}"
# For each kind of violation, Table 7's predicate and the details that are its arguments.
_PREDICATES = {
    "attribute-type": ("typeViolation", ("attribute", "expected", "instance", "value")),
    "min-cardinality": ("minCardinalityViolation", ("attribute", "instance")),
    "max-cardinality": ("maxCardinalityViolation", ("attribute", "instance")),
    "user": ("userViolation", ("axiom",)),
}
_VIOLATIONS = frozenset(META + word for word, _ in _PREDICATES.values())


def debug(document: Document, context: Context) -> Document:
    def with_type_checks(statement: Statement) -> Iterator[Statement]:
        yield statement
        if isinstance(statement, Assertion):
            for signature in _signatures(statement.formula):
                given = signature is statement.formula
                for body, report in _type_checks(signature, given, document):
                    yield Assertion(rule(FALSE, body), report=report, position=statement.position)

    checked = document.flat_map(with_type_checks)
    return checked if context.executing else _with_violation_rules(checked, context)


def _signatures(formula: Formula) -> Iterator[AttributeType]:
    """The `ofType` molecules that can follow from the formula."""
    match formula:
        case AttributeType(constraining=True):
            yield formula
        case Implies(_, inner) | Forall(_, inner):
            yield from _signatures(inner)
        case Equivalent(left, right):
            yield from _signatures(And((left, right)))
        case And(parts):
            for part in parts:
                yield from _signatures(part)


def _type_checks(
    signature: AttributeType, given: bool, document: Document
) -> Iterator[tuple[list[Formula], Report]]:
    """Axiom 4 of Table 6, for one signature."""
    renamed = {name: Var(f"t{number}") for number, name in enumerate(variables(signature), 1)}
    signature = substitute(signature, renamed)
    expected = signature.range
    # A datatype is only tested where a condition names it, so each gets a check of its own.
    named = datatypes_in(document) if type(expected) is Var else []
    for each in named:
        yield _type_check(substitute(signature, {str(expected[0]): each}), given)  # type: ignore[index]
    body, report = _type_check(signature, given)
    yield [*body, *(Naf(Equal(expected, each)) for each in named)], report


def _type_check(signature: AttributeType, given: bool) -> tuple[list[Formula], Report]:
    instance, value = Var("x"), Var("y")
    body: list[Formula] = [] if given else [signature]
    body += has_value(instance, signature.attribute, value), Member(instance, signature.concept)
    details = {
        "instance": instance,
        "attribute": signature.attribute,
        "value": value,
        "expected": signature.range,
    }
    report = Report("attribute-type", _WRONG_TYPE, tuple(details.items()))
    return [*body, Naf(Member(value, signature.range))], report


def datatypes_in(document: Document) -> list[Term]:
    """The names of datatypes that the document uses."""
    terms: dict[Term, None] = {}
    for statement in document.leaves():
        nodes = statement.distinct_terms if isinstance(statement, FactTable) else walk(statement)
        terms.update(dict.fromkeys(node for node in nodes if type(node) is Iri))
    return [term for term in terms if datatype_named(term)]


def _with_violation_rules(document: Document, context: Context) -> Document:
    used: set[Term] = set()

    def as_rule(statement: Statement) -> Iterator[Statement]:
        match statement:
            case Assertion(Implies(Atom(Iri(name)))) if name in _VIOLATIONS:
                yield statement  # Table 8 itself, in a program that has been here before
            case Assertion(Implies(body, head), report=report) if head == FALSE:
                word, fields = _PREDICATES[report.kind if report else "user"]
                details = dict(report.details if report else ())
                unnamed = details.get("relation", values.from_python("unnamed"))
                details["axiom"] = statement.name or unnamed
                violation = Atom(Iri(META + word), tuple(details[each] for each in fields))
                used.add(violation.predicate)
                yield replace(statement, formula=Implies(body, violation), report=None, name=None)
            case _:
                yield statement

    statements = document.flat_map(as_rule).statements
    table = context.axioms("wsml_violations") if used else ()
    needed = (each for each in table if any(node in used for node in walk(each)))
    return document.with_statements((*statements, *needed))
