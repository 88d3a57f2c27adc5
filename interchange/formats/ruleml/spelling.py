"""Spelling formulas and terms in RuleML 1.02: compact, but with `if` and `then`."""

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from interchange.builtins.vocabularies import iri_for
from interchange.formats.markup import block, escape, fits_xml, inline, leaf
from interchange.formats.naming import variable_names
from interchange.formats.ruleml.constants import Constants
from interchange.formats.ruleml.leaves import collapse
from interchange.formats.ruleml.nodes import Entails, Reified, Rulebase
from interchange.formats.ruleml.vocabulary import COUNT, DEGREE, META, OID, OWN, SLOT_KEYS
from interchange.model.diagnostics import Log, NotExpressible, Position
from interchange.model.formulas import (
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Count,
    Equal,
    Equivalent,
    Exists,
    Forall,
    Formula,
    Implies,
    Naf,
    Neg,
    Or,
    bare,
)
from interchange.model.namespaces import local_name
from interchange.model.terms import (
    AnnotatedTerm,
    Annotation,
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Slot,
    Symbol,
    Term,
    Var,
    described,
)

_LEAVES = "Ind Var Skolem Data Rel Fun"
_CONNECTIVES = "And Or Neg Naf Implies Equivalent Forall Exists"
_COLLECTIONS = "Assert Retract Query Rulebase"
_BRANCHES = f"{_CONNECTIVES} {_COLLECTIONS} RuleML Entails Atom Equal Expr Plex"
# The elements that can have each attribute or edge.
_HOLDERS = {
    name: frozenset(holders.split())
    for names, holders in {
        "node key keyref id": f"{_BRANCHES} {_LEAVES} Reify",
        "style meta": _BRANCHES,
        "mapDirection mapMaterial": f"{_CONNECTIVES} {_COLLECTIONS}",
        "closure degree": f"{_CONNECTIVES} Atom Equal",
        "direction material": "Implies",
        "oid per": "Expr",
        "val": "Fun",
        "type": "Rel Fun",
        "card weight": "slot",
    }.items()
    for name in names.split()
}
_REACTION_ONLY = frozenset(
    {"evaluation", "signature", "qualification", "mode", "arity", "safety", "size"}
    | {"minCard", "maxCard"}
)


class Remarks(NamedTuple):
    """An element's annotations, as its attributes and the edges of its header."""

    attributes: dict[str, str]
    edges: list[str]
    degree: list[str]  # which comes after an oid


def _cannot(what: str) -> NotExpressible:
    return NotExpressible.by("RuleML 1.02", what)


def _legal_variable(name: str) -> str:
    return (collapse(name).lstrip("? ") if fits_xml(name) else "") or "V"


class Speller:
    def __init__(self, constants: Constants, log: Log) -> None:
        self.higher_order = False
        self._constants, self._log = constants, log
        self._ids: set[str] = set()
        self._scope: object = ()
        self._position: Position | None = None
        self._variables: dict[str, str] | None = None

    def enter(self, scope: object, position: Position | None) -> None:
        """Begin a statement. Its variables get distinct names."""
        self._scope, self._position, self._variables = scope, position, None

    def remarks(self, tag: str, annotations: Sequence[Annotation]) -> Remarks:
        remarks = Remarks({}, [], [])
        oid: list[str] = []
        for each in annotations:
            key = each.key
            name = key.value.removeprefix(OWN) if isinstance(key, Iri) else "meta"
            name = name if name in _HOLDERS or name in _REACTION_ONLY else "meta"
            try:
                if tag not in _HOLDERS.get(name, ()):
                    raise _cannot(f"this on {tag}")
                if name == "meta":
                    remarks.edges.extend(inline("meta", {}, [it]) for it in self._metadata(each))
                elif key in (OID, DEGREE):
                    edge = inline(name, {}, [self.term(cast(Term, each.values[0]))])
                    (oid if key == OID else remarks.degree)[:] = [edge]
                else:
                    remarks.attributes.update(self._attribute(name, each.values[0]))
            except NotExpressible:
                self.drop(each)
        ordered = dict(sorted(remarks.attributes.items()))
        return Remarks(ordered, remarks.edges + oid, remarks.degree)

    def drop(self, annotation: Annotation) -> None:
        key = annotation.key
        name = local_name(key.value) if isinstance(key, Iri) else getattr(key, "name", "")
        message = f"RuleML 1.02 has no place here for the annotation {name}".rstrip()
        self._log.warn("annotation-dropped", message, self._position)

    def _attribute(self, name: str, value: object) -> dict[str, str]:
        if isinstance(value, Iri):
            return {name: self._constants.name(value.value)}
        if not isinstance(value, Literal) or (name == "id" and value.value in self._ids):
            raise _cannot("this value")
        if name == "id":
            self._ids.add(str(value.value))
        return {"xml:id" if name == "id" else name: str(value.value)}

    def _metadata(self, annotation: Annotation) -> list[str]:
        contents: Any = annotation.values
        if annotation.key == META or any(isinstance(each, Formula) for each in contents):
            return [self.clause(each) for each in contents]
        return [self.formula(Atom(annotation.key, contents))]

    def clause(self, formula: Formula, annotations: tuple[Annotation, ...] = ()) -> str:
        """A formula where `Entails` and `Rulebase` may stand, but not `Naf`."""
        match formula:
            case Annotated(inner, more):
                return self.clause(inner, (*annotations, *more))
            case Entails(premise, consequence):
                parts = [self._theory(premise), self._theory(consequence)]
                return self._connective("Entails", annotations, _if_then(*parts))
            case Rulebase(clauses):
                return self._connective("Rulebase", annotations, [*map(self.formula, clauses)])
        return self.formula(formula, annotations)

    def _theory(self, formula: Formula) -> str:
        return self.formula(formula) if isinstance(formula, Entails) else self.clause(formula)

    def question(self, formula: Formula) -> str:
        inner = formula.formula if isinstance(formula, Annotated) else formula
        return self.formula(formula, naf=True) if isinstance(inner, Naf) else self.clause(formula)

    def formula(
        self, formula: Formula, annotations: tuple[Annotation, ...] = (), naf: bool = False
    ) -> str:
        """`naf` says whether `Naf` may stand here. Elsewhere it goes into an `And`."""
        match formula:
            case Atom():
                return self._application("Atom", "Rel", formula.predicate, formula, {}, annotations)
            case Annotated(inner, more):
                return self.formula(inner, (*annotations, *more), naf)
            case BuiltinAtom(name, args):
                return self.formula(Atom(Iri(iri_for(name)), args), annotations)
            case Count(result, variables, atom):
                counting = Atom(Iri(COUNT), (result, ListTerm(variables), Reified(atom)))
                return self.formula(counting, annotations)
            case Equal(left, right, oriented):
                attributes, edges, degree = self.remarks("Equal", annotations)
                attributes |= {"oriented": "yes"} if oriented else {}
                return inline(
                    "Equal", attributes, [*edges, *degree, *map(self.term, (left, right))]
                )
            case Forall((), inner) | Exists((), inner):
                return self.formula(inner, annotations, naf)
            case Naf() if not naf:
                return block("And", {}, [self.formula(formula, annotations, naf=True)])
        return self._connective(type(formula).__name__, annotations, self._operands(formula))

    def _operands(self, formula: Formula) -> list[str]:
        match formula:
            case Implies(condition, conclusion):
                return _if_then(self.formula(condition, naf=True), self.formula(conclusion))
            case And(parts) | Or(parts):
                return [self.formula(part, naf=True) for part in parts]
            case Naf(inner) | Neg(inner):
                return [self.formula(inner)]
            case Equivalent(left, right):
                return [self.formula(left), self.formula(right)]
            case Forall(variables, inner) | Exists(variables, inner):
                return ["".join(map(self.term, variables)), self.formula(inner)]
        raise _cannot(_describe(formula))

    def _connective(self, tag: str, annotations: Sequence[Annotation], parts: list[str]) -> str:
        if not annotations:
            return block(tag, {}, parts)
        attributes, edges, degree = self.remarks(tag, annotations)
        return block(tag, attributes, [*edges, *degree, *parts])

    def term(self, term: Term, tag: str = "Ind", annotations: tuple[Annotation, ...] = ()) -> str:
        """`tag` is the element for a symbol or IRI in this place."""
        match term:
            case Var():
                attributes = {"type": self._constants.name(term.type)} if term.type else {}
                attributes |= self._leaf_attributes("Var", annotations)
                return leaf("Var", attributes, escape(self._variable(term)))
            case Symbol() | Iri() | Literal() | Blank():
                return self._constants.spell(term, tag, self._leaf_attributes(tag, annotations))
            case AnnotatedTerm(inner, more):
                return self.term(inner, tag, (*annotations, *more))
            case Call(name, args):
                call = Compound(Iri(iri_for(name)), args, evaluated=True)
                return self.term(call, annotations=annotations)
            case Compound():
                attributes = {"per": "value"} if term.evaluated else {}
                attributes |= {"type": self._constants.name(term.type)} if term.type else {}
                return self._application("Expr", "Fun", term.functor, term, attributes, annotations)
            case ListTerm(type=None):
                return self._application("Plex", "", None, term, {}, annotations)
            case Reified(content):
                spell: Any = self.question if isinstance(content, Formula) else self.term
                children = [] if content is None else [spell(content)]
                return inline("Reify", self._leaf_attributes("Reify", annotations), children)
        raise _cannot("a list that has a type" if isinstance(term, ListTerm) else _describe(term))

    def _leaf_attributes(self, tag: str, annotations: Sequence[Annotation]) -> dict[str, str]:
        return self.remarks(tag, annotations).attributes if annotations else {}

    def _variable(self, variable: Var) -> str:
        name = variable.name
        if name.isalnum():
            return name
        if self._variables is None:
            self._variables = variable_names(self._scope, _legal_variable, anonymous="")
        # Those inside annotations are not among the statement's own.
        return self._variables.get(name, "" if variable.anonymous else name)

    def _application(
        self,
        tag: str,
        operator_tag: str,
        operator: Term | None,
        whole: Atom | Compound | ListTerm,
        attributes: dict[str, str],
        annotations: Sequence[Annotation],
    ) -> str:
        remarks = self.remarks(tag, annotations) if annotations else Remarks({}, [], [])
        children = remarks.edges
        if isinstance(whole, Atom) and whole.oid is not None:
            children.append(inline("oid", {}, [self.term(whole.oid)]))
        children += remarks.degree
        if operator is not None:
            children.append(self._operator(operator, operator_tag))
        args, rest = whole.args, whole.rest
        while type(rest) is ListTerm and not rest.slots and rest.slot_rest is None:
            args, rest = args + rest.args, rest.rest
        slots, slot_rest = whole.slots, whole.slot_rest
        while type(slot_rest) is ListTerm and not slot_rest.args and slot_rest.rest is None:
            slots, slot_rest = slots + slot_rest.slots, slot_rest.slot_rest
        children += map(self.term, args)
        children += self._rest("repo", rest)
        children += map(self._slot, slots)
        children += self._rest("resl", slot_rest)
        return inline(tag, attributes | remarks.attributes, children)

    def _operator(self, operator: Term, tag: str) -> str:
        if isinstance(bare(operator), Symbol | Iri):
            return self.term(operator, tag)
        self.higher_order = True
        return inline("op", {}, [self.term(operator)])

    def _rest(self, tag: str, rest: Term | None) -> list[str]:
        if rest is not None and not isinstance(bare(rest), Var | ListTerm):
            raise _cannot("a rest that is neither a variable nor a list")
        return [] if rest is None else [inline(tag, {}, [self.term(rest)])]

    def _slot(self, slot: Slot) -> str:
        if isinstance(bare(slot.name), Var | Blank | Reified):
            raise _cannot("a slot whose name is a variable or an unnamed individual")
        value, attributes = slot.value, {}
        if isinstance(value, AnnotatedTerm) and value.annotations[0].key in SLOT_KEYS:
            attributes, value = self._leaf_attributes("slot", value.annotations), value.term
        return inline("slot", attributes, [self.term(slot.name), self.term(value)])


def _if_then(premise: str, conclusion: str) -> list[str]:
    return [block("if", {}, [premise]), block("then", {}, [conclusion])]


def _describe(node: object) -> str:
    return described(node, type(node).__name__)
