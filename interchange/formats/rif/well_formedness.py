"""The rules of RIF that no schema can check."""

from collections.abc import Iterable, Iterator
from typing import Any

from interchange.builtins.table import lookup
from interchange.builtins.vocabularies import RIF, iri_for
from interchange.formats.rif import vocabulary
from interchange.formats.rif.ps_spelling import spell
from interchange.model.diagnostics import Diagnostic, Position, error
from interchange.model.document import Assertion, Query, Statement
from interchange.model.formulas import Atom, BuiltinAtom, Frame, Member
from interchange.model.namespaces import local_name
from interchange.model.productions import Execute, Production
from interchange.model.terms import (
    Call,
    Compound,
    Constant,
    Iri,
    ListTerm,
    Literal,
    Term,
)
from interchange.model.traversal import free_variables, rewrite, walk, without_inner_annotations
from interchange.ontology.vocabulary import TYPE

_INDIVIDUAL, _PREDICATE, _FUNCTION = "an individual", "a predicate", "a function"


def well_formedness_errors(statements: list[Statement], under_owl_dl: bool) -> Iterator[Diagnostic]:
    for statement in statements:
        if isinstance(statement, Assertion | Production | Query):
            statement = without_inner_annotations(statement)
            yield from _variable_errors(statement)
            for node in walk(statement):
                yield from _external_errors(node, statement.position)
                if under_owl_dl:
                    yield from _owl_dl_errors(node, statement.position)
    yield from role_errors(statements)


def _variable_errors(statement: Assertion | Production | Query) -> Iterator[Diagnostic]:
    undeclared = dict(free_variables(statement))
    if isinstance(statement, Production):
        for declared in (*statement.variables, *(it.variable for it in statement.action_variables)):
            undeclared.pop(declared.name, None)
    for name in undeclared:
        message, hint = f"the variable ?{name} is not declared", "list it after Forall or Exists"
        yield error("free-variable", message, statement.position, hint, f"?{name}")


def _external_errors(node: object, place: Position | None) -> Iterator[Diagnostic]:
    if isinstance(node, Execute) and node.call.signature != (Iri(vocabulary.PRINT), 1):
        message = f"the action {spell(node.call.predicate, {})} is unknown"
        yield error("unknown-action", message, place, "the only one is act:print, of one string")
    if not isinstance(node, Call | BuiltinAtom):
        return
    iri, builtin = RIF.iri_of(node.name) or iri_for(node.name), lookup(node.name)
    name, arity = local_name(iri), len(node.args) + isinstance(node, Call)
    if builtin is None or RIF.iri_of(node.name) is None:
        message, hint = f"<{iri}> is not a built-in of RIF", "check its spelling and namespace"
        yield error("unknown-builtin", message, place, hint, name)
    elif isinstance(node, Call) and builtin.function is None:
        message = f"{name} is a predicate, so it has no value"
        yield error("bad-external", message, place, "make it a condition of its own", name)
    elif not RIF.offers(node.name, arity) or not builtin.takes(arity):
        message = f"{name} does not take {len(node.args)} argument(s)"
        yield error("builtin-arity", message, place, "see docs/builtins.md", name)


def _owl_dl_errors(node: object, place: Position | None) -> Iterator[Diagnostic]:
    fixed: list[tuple[str, Term]] = []
    if isinstance(node, Frame):
        fixed += [("a frame's key", key) for key, _ in node.slots]
        fixed += [("the class after rdf:type", value) for key, value in node.slots if key == TYPE]
    elif isinstance(node, Member):
        fixed.append(("the class after #", node.concept))
    for what, term in fixed:
        if not isinstance(term, Constant):
            message = f"under OWL-Direct {what} must be a constant, and {spell(term, {})} is none"
            yield error("import-profile", message, place, "name it, or use OWL-RDF-Based")


def role_errors(statements: Iterable[Statement]) -> Iterator[Diagnostic]:
    """A constant is an individual, a function or a predicate, in all documents alike."""
    first: dict[Term, tuple[str, Position | None]] = {}
    reported: set[Term] = set()
    for statement in statements:
        if not isinstance(statement, Assertion | Production | Query):
            continue
        for constant, role in _roles(statement):
            if type(constant) is Literal:
                known, place = _INDIVIDUAL, None
            else:
                known, place = first.setdefault(constant, (role, statement.position))
            if known != role and constant not in reported:
                reported.add(constant)
                where = f" at {place}" if place and place != statement.position else ""
                message = f"{spell(constant, {})} is used as {role}, but is {known}{where}"
                hint = "in RIF a constant has one role, so rename one of them"
                yield error("constant-role", message, statement.position, hint)


def _roles(statement: Assertion | Production | Query) -> list[tuple[Term, str]]:
    roles: list[tuple[Term, str]] = []

    def behead(node: Any) -> Any:
        """Leaves the arguments alone, without the operator and their own names."""
        if not isinstance(node, Atom | Compound):
            return node
        if isinstance(node, Atom):
            roles.append((node.predicate, _PREDICATE))
        else:
            roles.append((node.functor, _FUNCTION))
        return ListTerm((*node.args, *(slot.value for slot in node.slots)))

    if isinstance(statement, Production):
        rest = rewrite((statement.condition, statement.action_variables, statement.actions), behead)
    else:
        rest = rewrite((statement.formula,), behead)  # type: ignore[assignment]
    return roles + [(each, _INDIVIDUAL) for each in walk(rest) if isinstance(each, Constant)]
