"""Writing WSML/XML."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from interchange.formats.markup import attribute_text, escape_lines, quoted
from interchange.formats.protocol import Output
from interchange.formats.templates import render
from interchange.formats.wsml import building, sections
from interchange.formats.wsml.data_values import BARE, deconstruct
from interchange.formats.wsml.layout import iri_of, lay_out
from interchange.formats.wsml.sections import Section
from interchange.formats.wsml.spelling import (
    builtin_name,
    class_of,
    function_name,
    is_a_word,
    slots_of,
    subject_of,
)
from interchange.formats.wsml.vocabulary import (
    ANONYMOUS,
    ANONYMOUS_IRI,
    AXIOM,
    IMPLIED_BY,
    IMPLIES,
    TYPINGS,
    VARIANT_STEM,
)
from interchange.model import values
from interchange.model.conceptual import (
    AttributeDefinition,
    Concept,
    Instance,
    Relation,
    RelationInstance,
    Typing,
)
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, Group, Statement
from interchange.model.formulas import (
    FALSE,
    And,
    Atom,
    BuiltinAtom,
    Equal,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
    conjuncts,
    disjuncts,
)
from interchange.model.namespaces import WSML
from interchange.model.terms import Annotation, Blank, Call, Compound, Iri, Literal, Term, Var
from interchange.model.traversal import walk
from interchange.model.wsml_datatypes import datatype_named


class _Node(NamedTuple):
    tag: str
    attributes: dict[str, str]
    content: "str | list[_Node]"


def _node(tag: str, *children: _Node, **attributes: str | None) -> _Node:
    given = {name: value for name, value in attributes.items() if value is not None}
    return _Node(tag, given, list(children))


def write(document: Document, output: Output) -> str:
    layout = lay_out(document, output)
    filters = {
        "quoted": quoted,
        "name": lambda each: f" name={quoted(_name(each.name))}" if each.name else "",
        "annotations": lambda each, depth: _spelt(_annotations(each), depth),
        "statement": _statement_text,
    }
    implied = building.implied_prefixes(layout.tops)
    return render(
        "wsml-xml",
        output,
        filters,  # type: ignore[arg-type]
        variant=layout.variant and VARIANT_STEM + layout.variant,
        prefixes=layout.prefixes or implied,
        tops=layout.tops,
    )


def _statement_text(statement: Statement, depth: int) -> str:
    try:
        text = _spelt(_statement(statement), depth)
    except NotExpressible as refusal:
        raise refusal.at(statement.position) from None
    if any(isinstance(node, Compound | Call) and not node.args for node in walk(statement)):
        message = "WSML/XML cannot tell a function term without arguments from a name"
        raise NotExpressible.because(message, statement.position)
    return text


def _spelt(nodes: Iterable[_Node], depth: int) -> str:
    margin, lines = "  " * depth, []
    for tag, attributes, content in nodes:
        start = tag + attribute_text(attributes)
        if not content:
            lines.append(f"{margin}<{start}/>\n")
        elif isinstance(content, str):
            lines.append(f"{margin}<{start}>{escape_lines(content)}</{tag}>\n")
        else:
            lines.append(f"{margin}<{start}>\n{_spelt(content, depth + 1)}{margin}</{tag}>\n")
    return "".join(lines)


def _name(term: Term) -> str:
    match term:
        case Var(name):
            return "?" + name
        case Blank(number):
            return ANONYMOUS_IRI + number if number else ANONYMOUS
    return iri_of(term)  # type: ignore[arg-type]


def _listed(tag: str, terms: Iterable[Term]) -> list[_Node]:
    return [_Node(tag, {}, _name(each)) for each in terms]


def _term(tag: str, term: Term, key: str = "name") -> _Node:
    """`key` is `type` among an instance's values, and `name` in a formula."""
    inner = "arg" if key == "name" else "argument"
    if isinstance(term, Literal) and (constructed := deconstruct(term)):
        datatype, fields = constructed
        if term.datatype in BARE:
            # With `name`, an empty element would be the datatype itself.
            return _Node(
                tag, {key if term.value != "" else "type": datatype.value}, values.lexical(term)
            )
        if key == "type":
            texts = [_Node(inner, {}, values.lexical(each)) for each in fields]
            return _Node(tag, {key: datatype.value}, texts)
        term = Compound(datatype, fields)
    if isinstance(term, Call):
        term = Compound(function_name(term), term.args)
    if isinstance(term, Compound):
        args = [_term(inner, each, key) for each in term.args]
        return _Node(tag, {key: _name(term.functor)}, args)
    return _Node(tag, {"name" if datatype_named(term) else key: _name(term)}, [])


def _values(terms: Iterable[Term]) -> list[_Node]:
    return [_term("value", each, "type") for each in terms]


def _annotations(annotations: tuple[Annotation, ...]) -> list[_Node]:
    pairs = [
        _node("attributeValue", *_values(each.values), name=_name(each.key))  # type: ignore[arg-type]
        for each in annotations
    ]
    return [_node("nonFunctionalProperties", *pairs)] if pairs else []


def _statement(statement: Statement) -> list[_Node]:
    name = _name(statement.name) if statement.name else None
    labelled = partial(_labelled, statement.annotations)
    match statement:
        case Concept(concept, parents, attributes):
            inside = [*_listed("superConcept", parents), *map(_attribute, attributes)]
            return labelled("concept", inside, name=_name(concept))
        case Instance(instance, concepts, attributes):
            inside = _listed("memberOf", concepts) + [
                _node("attributeValue", *_values(each.values), name=_name(each.attribute))
                for each in attributes
            ]
            return labelled("instance", inside, name=_name(instance))
        case Relation(relation, arity, parameters, parents):
            inside = _listed("superRelation", parents)
            inside += [_node("parameters", *map(_parameter, parameters))] if parameters else []
            count = None if arity is None else str(arity)
            return labelled("relation", inside, name=_name(relation), arity=count)
        case RelationInstance(relation, args):
            inside = [*_listed("memberOf", [relation]), _node("parameterValue", *_values(args))]
            return labelled("relationInstance", inside, name=name)
        case Group(members):
            formulas = (each.formula for each in members if isinstance(each, Assertion))
            return labelled(AXIOM, _definition(formulas), name=name)
    assert isinstance(statement, Section)
    if statement.keyword in sections.REFERENCES:
        return _listed(statement.keyword, statement.terms)
    return labelled(statement.keyword, _section_content(statement), name=name)


def _labelled(
    annotations: tuple[Annotation, ...], tag: str, inside: Iterable[_Node], **attributes: str | None
) -> list[_Node]:
    return [_node(tag, *_annotations(annotations), *inside, **attributes)]


def _section_content(section: Section) -> Iterator[_Node]:
    binds = section.keyword in (sections.SHARED_VARIABLES, *sections.BLOCKS)
    yield from _variables(section.terms) if binds else _values(section.terms)
    yield from _definition(section.formulas)
    for part in section.parts:
        yield from _statement(part)


def _kind(constraining: bool) -> str:
    return "constraining" if constraining else "inferring"


def _parameter(typing: Typing) -> _Node:
    return _node("parameter", *_listed("range", typing.ranges), type=_kind(typing.constraining))


def _attribute(definition: AttributeDefinition) -> _Node:
    inside = [*_annotations(definition.annotations), *_listed("range", definition.typing.ranges)]
    for each in definition.features:
        inside.append(_node(each.keyword, type=_name(each.other) if each.other else None))
    bounds = {"minCardinality": definition.minimum or None, "maxCardinality": definition.maximum}
    inside += [_Node(tag, {}, str(bound)) for tag, bound in bounds.items() if bound is not None]
    kind = _kind(definition.typing.constraining)
    return _node("attribute", *inside, name=_name(definition.attribute), type=kind)


def _variables(variables: Iterable[Term]) -> list[_Node]:
    return [_node("variable", name=_name(each)) for each in variables]


def _definition(formulas: Iterable[Formula]) -> list[_Node]:
    return [_node("definedBy", _sentence(each)) for each in formulas]


def _sentence(formula: Formula) -> _Node:
    if not isinstance(formula, Implies) or formula.arrow in (IMPLIES, IMPLIED_BY):
        return _formula(formula)
    if formula.conclusion == FALSE:
        return _node("constraint", _formula(formula.condition))
    return _node("impliedByLP", _formula(formula.conclusion), _formula(formula.condition))


def _formula(formula: Formula) -> _Node:
    tag = type(formula).__name__.lower()
    match formula:
        case And():
            return _junction(tag, conjuncts(formula), "true")
        case Or():
            return _junction(tag, disjuncts(formula), "false")
        case Naf(inner) | Neg(inner):
            return _node(tag, _formula(inner))
        case Forall(bound, inner) | Exists(bound, inner):
            return _node(tag, *_variables(bound), _formula(inner))
        case Implies(condition, conclusion, arrow) if arrow != IMPLIES:
            return _node(IMPLIED_BY, _formula(conclusion), _formula(condition))
        case Implies(left, right) | Equivalent(left, right):
            return _node(tag, _formula(left), _formula(right))
        case Equal(left, right):
            return _formula(BuiltinAtom("equal", (left, right)))
        case BuiltinAtom(name, args):
            return _formula(Atom(builtin_name(name, len(args)), args))
        case Atom(predicate, args):
            return _node("atom", *(_term("arg", each) for each in args), name=_name(predicate))
    return _molecule(formula)


def _junction(tag: str, parts: tuple[Formula, ...], if_empty: str) -> _Node:
    """Each element has two children. Halving keeps a long conjunction shallow."""
    if len(parts) < 2:
        return _formula(parts[0] if parts else Atom(Iri(WSML + if_empty)))
    middle = (len(parts) + 1) // 2
    return _node(
        tag, *(_junction(tag, half, if_empty) for half in (parts[:middle], parts[middle:]))
    )


def _molecule(molecule: Formula) -> _Node:
    subject = subject_of(molecule)
    assert subject, molecule
    if word := is_a_word(molecule):
        part = _node("isa", _term("term", class_of(molecule)), type=word)
    else:
        ((attribute, word, value),) = slots_of(molecule)
        part = _node("attributeValue", _term("name", attribute), _term("value", value))
        if word in TYPINGS:
            pair = _term("name", attribute), _term("type", value)
            part = _node("attributeDefinition", *pair, type=_kind(TYPINGS[word]))
    return _node("molecule", _term("term", subject), part)
