"""Writing a document as RuleML 1.02."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import field
from itertools import groupby
from typing import cast

from interchange.formats.markup import attribute_text, quoted
from interchange.formats.protocol import Output
from interchange.formats.ruleml.constants import Constants
from interchange.formats.ruleml.spelling import Speller
from interchange.formats.ruleml.vocabulary import LABEL, NAMESPACE, NODE
from interchange.formats.templates import render
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import (
    Assertion,
    Document,
    FactTable,
    Group,
    Query,
    Retraction,
    Statement,
)
from interchange.model.formulas import FALSE, Atom, Exists, Formula, Implies
from interchange.model.immutable import immutable
from interchange.model.terms import Annotation, Iri, Symbol, Var, described
from interchange.model.traversal import free_variables, walk
from interchange.passes.bare_builtins import undefined_builtin_names

_SCHEMAS = "http://deliberation.ruleml.org/1.02/xsd/"


@immutable()
class Section:
    """A performative or a `Rulebase`. Its content is statements and further sections."""

    tag: str
    content: "list[Section | Statement]"
    about: Statement | Document | None = None  # whose name and annotations it bears
    attributes: dict[str, str] = field(default_factory=dict)


def write(document: Document, output: Output) -> str:
    constants = Constants(document.prefixes)
    text = _render(document, constants, output)
    if ambiguous := constants.ambiguous_prefixes:
        return _render(document, Constants(document.prefixes, ambiguous), output)
    return text


def _render(document: Document, constants: Constants, output: Output) -> str:
    speller = Speller(constants, output.log)
    settings = [("ontology", output.reference(each)) for each in document.ontologies]
    settings += [
        (name, value)
        for name, value in (("reasoner", document.reasoner), ("typing", document.typing))
        if value
    ]

    def head(section: Section) -> dict[str, object]:
        speller.enter((), getattr(section.about, "position", None))
        remarks = speller.remarks(section.tag, _annotations(section.about))
        attributes = attribute_text(section.attributes | remarks.attributes)
        return {"attributes": attributes, "edges": remarks.edges}

    def declarations(root: Section) -> list[str]:
        schema = "nafhologeq" if speller.higher_order else "naffologeq"
        found = {f"xmlns:{name}": iri for name, iri in constants.namespaces.items()}
        found["xsi:schemaLocation"] = f"{NAMESPACE} {_SCHEMAS}{schema}.xsd"
        return [f"{name}={quoted(value)}" for name, value in found.items()]

    filters = {
        "statement": lambda statement: _spell(statement, speller),
        "head": head,
        "declarations": declarations,
        "quoted": quoted,
    }
    root = Section("RuleML", list(_acts(_in_sequence(document), speller)), document)
    return render("ruleml", output, filters, root=root, settings=settings)


def _in_sequence(document: Document) -> list[Statement]:
    """A query of RuleML sees only what precedes it, so one that is to see everything goes last."""
    last = [each for each in document.leaves() if isinstance(each, Query) and not each.sequential]
    if last:
        document = document.flat_map(
            lambda each: () if isinstance(each, Query) and not each.sequential else (each,)
        )
    shields = [] if "ruleml" in document.families else [*_shields(document.statements, last)]
    return [*shields, *document.statements, *last]


def _shields(*statements: Iterable[Statement]) -> Iterator[Statement]:
    """Rules that never fire, and so keep an empty relation from being taken for a built-in."""
    for name, arity in undefined_builtin_names(tuple(map(tuple, statements))).items():
        variables = tuple(Var(f"x{number + 1}") for number in range(arity))
        yield Assertion(Implies(FALSE, Atom(Symbol(name), variables)))


def _performative(statement: Statement) -> str | None:
    """None for a group that no single performative can hold."""
    if isinstance(statement, Group):
        kinds = {_performative(each) for each in statement.statements}
        kind = kinds.pop() if len(kinds) == 1 else None if kinds else "Assert"
        return None if kind == "Query" else kind
    if isinstance(statement, Query):
        return "Query"
    return "Retract" if isinstance(statement, Retraction) else "Assert"


def _acts(statements: Iterable[Statement], speller: Speller) -> Iterator[Section]:
    def alone(statement: Statement) -> bool:
        return isinstance(statement, Group) and statement.role in ("Assert", "Retract")

    flat = _without_mixed_groups(statements, speller)
    for (tag, separate), run in groupby(flat, lambda each: (_performative(each), alone(each))):
        closure = {"mapClosure": "universal"}
        if tag == "Query":
            yield from (Section(tag, [query], query) for query in run)
        elif separate:
            for group in cast(Iterator[Group], run):
                yield Section(str(tag), _content(group.statements, speller), group, closure)
        else:
            yield Section(str(tag), _content(run, speller), None, closure)


def _without_mixed_groups(statements: Iterable[Statement], speller: Speller) -> Iterator[Statement]:
    for statement in statements:
        if isinstance(statement, Group) and _performative(statement) is None:
            yield from _without_mixed_groups(_dissolve(statement, speller), speller)
        else:
            yield statement


def _content(statements: Iterable[Statement], speller: Speller) -> list[Section | Statement]:
    content: list[Section | Statement] = []
    for statement in statements:
        if isinstance(statement, Group):
            clauses = _clauses(statement.statements, speller)
            content.append(Section("Rulebase", [*clauses], statement, {"mapClosure": "universal"}))
        else:
            content += _clauses([statement], speller)
    return content


def _clauses(statements: Iterable[Statement], speller: Speller) -> Iterator[Statement]:
    """A `Rulebase` cannot hold another."""
    for statement in statements:
        if isinstance(statement, Group):
            yield from _clauses(_dissolve(statement, speller), speller)
        elif isinstance(statement, FactTable):
            yield from statement.assertions()
        else:
            yield statement


def _dissolve(group: Group, speller: Speller) -> tuple[Statement, ...]:
    speller.enter((), group.position)
    for annotation in _annotations(group):
        speller.drop(annotation)
    return group.statements


def _annotations(about: Statement | Document | None) -> tuple[Annotation, ...]:
    if about is None or about.name is None:
        return about.annotations if about else ()
    plain_iri = isinstance(about.name, Iri) and about.name == Iri(about.name.value)
    return Annotation(NODE if plain_iri else LABEL, (about.name,)), *about.annotations


def _spell(statement: Statement, speller: Speller) -> str:
    try:
        if isinstance(statement, Query):
            formula = _with_anonymous_bound(statement.formula)
            speller.enter(formula, statement.position)
            return speller.question(formula)
        if isinstance(statement, Assertion | Retraction):
            speller.enter(statement.formula, statement.position)
            if isinstance(statement, Assertion) and statement.report:
                speller.drop(Annotation(Symbol("that words a violation")))
            return speller.clause(statement.formula, _annotations(statement))
    except NotExpressible as refusal:
        raise refusal.at(statement.position) from None
    what = described(statement, type(statement).__name__)
    raise NotExpressible.by("RuleML 1.02", what, statement.position)


def _with_anonymous_bound(formula: Formula) -> Formula:
    """An anonymous variable that occurs twice needs a name, but must not show in the answers."""
    uses = Counter(node.name for node in walk(formula) if isinstance(node, Var) and node.anonymous)
    shared = tuple(each for name, each in free_variables(formula).items() if uses[name] > 1)
    return Exists(shared, formula) if shared else formula
