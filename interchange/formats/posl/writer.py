"""Writing a document as POSL."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from interchange.formats.naming import unused
from interchange.formats.posl.spelling import Speller
from interchange.formats.posl.vocabulary import DEFAULT_TYPING, SETTING_MARK
from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, FactTable, Statement
from interchange.model.formulas import FALSE, TRUE, Atom, Equal, Implies, Naf, head_and_body
from interchange.model.terms import Symbol, Var, described
from interchange.model.traversal import rewrite, walk
from interchange.passes.bare_builtins import undefined_builtin_names


class SpeltClause(NamedTuple):
    head: str
    body: list[str]


def write(document: Document, output: Output) -> str:
    assertions = list(_assertions(document))
    atoms = (node for node in walk(tuple(assertions)) if isinstance(node, Atom))
    relations = {atom.predicate.name for atom in atoms if isinstance(atom.predicate, Symbol)}
    if document.families != {"posl"}:
        assertions += _shields(assertions)
    speller = Speller(output.types, relations)

    def clause(assertion: Assertion) -> SpeltClause:
        speller.enter(assertion.formula, assertion.position)
        head, body = head_and_body(assertion.formula)
        return SpeltClause(speller.formula(head), [speller.formula(each) for each in body])

    settings = [("ontology", output.reference(each)) for each in document.ontologies]
    if document.reasoner:
        settings.append(("reasoner", document.reasoner))
    if document.typing != DEFAULT_TYPING:
        settings.append(("typing", document.typing or "paper"))
    return render(
        "posl",
        output,
        {"clause": clause},
        settings=[f"{SETTING_MARK} {name} {value}" for name, value in settings],
        statements=_without_equations(assertions, set(relations)),
    )


def _assertions(document: Document) -> Iterator[Assertion]:
    statement: Statement
    for statement in document.leaves():
        if isinstance(statement, FactTable):
            yield from statement.assertions()
        elif isinstance(statement, Assertion):
            yield statement
        else:
            what = described(statement, "this statement")
            raise NotExpressible.by("POSL", what, statement.position)


def _shields(assertions: list[Assertion]) -> list[Assertion]:
    """Rules that derive nothing, and so keep an empty relation from being taken for a built-in."""
    atoms = (
        Atom(Symbol(name), tuple(Var(f"x{number + 1}") for number in range(arity)))
        for name, arity in undefined_builtin_names(tuple(assertions)).items()
    )
    return [Assertion(Implies(atom, atom)) for atom in atoms]


def _without_equations(assertions: list[Assertion], taken: set[str]) -> list[Assertion]:
    """POSL has no `=`, `true` or `false`. One fact, `same(?x, ?x)`, serves for all three."""
    same = Symbol(unused("same", taken))
    truth = Atom(same, (same, same))

    def restate(node: Any) -> Any:
        match node:
            case Equal(left, right):
                return Atom(same, (left, right))
        return truth if node == TRUE else Naf(truth) if node == FALSE else node

    def restated(assertion: Assertion) -> Assertion:
        rule = assertion.formula
        if not isinstance(rule, Implies) or rule.condition == TRUE:
            return assertion
        condition = rewrite(rule.condition, restate)
        if condition is rule.condition:
            return assertion
        return replace(assertion, formula=Implies(condition, rule.conclusion))

    result = list(map(restated, assertions))
    if all(new is old for new, old in zip(result, assertions, strict=True)):
        return result
    return [*result, Assertion(Atom(same, (Var("x"), Var("x"))))]
