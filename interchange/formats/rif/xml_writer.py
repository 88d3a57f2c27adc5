"""The writer of RIF's XML syntax."""

import re
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from interchange.builtins.vocabularies import RIF
from interchange.formats.markup import block, escape, leaf, quoted
from interchange.formats.protocol import Output
from interchange.formats.rif import vocabulary
from interchange.formats.rif.conforming import conforming
from interchange.formats.rif.notes import NO_NOTE, Note
from interchange.formats.templates import render
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Assertion, Document, Statement
from interchange.model.formulas import (
    TRUE,
    And,
    Annotated,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Forall,
    Frame,
    Implies,
    Member,
    Naf,
    Or,
    Subclass,
)
from interchange.model.productions import (
    AssertFact,
    Execute,
    Modify,
    Production,
    RetractFact,
    RetractObject,
)
from interchange.model.terms import (
    AnnotatedTerm,
    Blank,
    Call,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Symbol,
    Var,
)

_ORDERED = {"ordered": "yes"}
# The element of each node whose fields are its roles, and those roles.
_ROLES = {
    Equal: ("Equal", "left", "right"),
    Member: ("Member", "instance", "class"),
    Subclass: ("Subclass", "sub", "super"),
    Implies: ("Implies", "if", "then"),
    Naf: ("INeg", "formula"),
    AssertFact: ("Assert", "target"),
    RetractFact: ("Retract", "target"),
    Modify: ("Modify", "target"),
    Execute: ("Execute", "target"),
}
_PREFIX = re.compile(r"(?!(?i:xml)|xsi$)[A-Za-z_][\w.-]*", re.ASCII)
_NAMESPACE = re.compile(r"[A-Za-z][\w+.-]*:(?:[\w/:.~?=@+,;-]|%[0-9A-F]{2})*#?[\w/.-]*", re.ASCII)


def write(document: Document, output: Output) -> str:
    ready = conforming(document, output)
    speller = _Speller(ready.is_prd)
    # XML needs no prefixes, but queries in the presentation syntax borrow them.
    namespaces = sorted(
        (name, namespace)
        for name, namespace in document.prefixes.items()
        if _PREFIX.fullmatch(name) and _NAMESPACE.fullmatch(namespace)
    )
    filters = {"sentence": speller.sentence, "note": speller.own_note}
    return render(
        "rif",
        output,
        {**filters, "text": escape, "quoted": quoted},
        namespaces=namespaces,
        **ready._asdict(),
    )


def _role(name: str, *children: str, attributes: dict[str, str] | None = None) -> str:
    if len(children) == 1 and "\n" not in children[0]:
        return leaf(name, attributes or {}, children[0])
    return block(name, attributes or {}, children)


class _Speller:
    def __init__(self, is_prd: bool) -> None:
        self._is_prd = is_prd

    def sentence(self, statement: Assertion | Production) -> str:
        try:
            note = self.own_note(statement)
            if isinstance(statement, Assertion):
                return self._element(statement.formula, note)
            return self._production(statement, note)
        except NotExpressible as refusal:
            raise refusal.at(statement.position) from None

    def own_note(self, holder: Statement | Document) -> list[str]:
        return self._note(Note(holder.name, holder.annotations))

    def _note(self, note: Note) -> list[str]:
        if note == NO_NOTE:
            return []
        roles = [self._holding("id", note.identifier)] if note.identifier else []
        if frames := tuple(note.frames):
            roles.append(self._holding("meta", And(frames) if len(frames) > 1 else frames[0]))
        return roles

    def _holding(self, role: str, node: object) -> str:
        return _role(role, self._element(node))

    def _sequence(self, role: str, nodes: Iterable[object]) -> str:
        return _role(role, *map(self._element, nodes), attributes=_ORDERED)

    def _element(self, node: Any, note: Iterable[str] = ()) -> str:
        """`note` holds the roles of the element's annotation."""
        match node:
            case Annotated(inner, annotations) | AnnotatedTerm(inner, annotations):
                return self._element(inner, self._note(Note.inner(annotations)))
            case Var(name):
                return leaf("Var", {}, "".join(note) + escape(name))
            case Iri() | Symbol() | Blank() | Literal():
                text, space = vocabulary.text_and_space(node)
                return leaf("Const", {"type": space}, "".join(note) + escape(text))
        tag, *roles = self._content(node)
        return block(tag, {}, [*note, *roles])

    def _content(self, node: Any) -> list[str]:
        """The element's name, and then its roles."""
        match node:
            case Atom(operator, args) | Compound(operator, args):
                roles = [self._holding("op", operator)]
                roles += [self._sequence("args", args)] if args else []
                for key, value in node.slots:
                    name = leaf("Name", {}, escape(key.name))  # type: ignore[union-attr]
                    roles.append(_role("slot", name, self._element(value), attributes=_ORDERED))
                return ["Atom" if isinstance(node, Atom) else "Expr", *roles]
            case Call(name, args) | BuiltinAtom(name, args):
                kind = Compound if isinstance(node, Call) else Atom
                call = kind(Iri(RIF.iri_of(name) or name), args)
                return ["External", self._holding("content", call)]
            case ListTerm(args, rest):
                # PRD's schema wants the empty list to have items, and the others want none.
                roles = [self._sequence("items", args)] if args or self._is_prd else []
                return ["List", *roles, *([] if rest is None else [self._holding("rest", rest)])]
            case Frame(subject, slots):
                roles = [self._sequence("slot", slot) for slot in slots]
                return ["Frame", self._holding("object", subject), *roles]
            case And(parts) | Or(parts):
                return [type(node).__name__, *(self._holding("formula", it) for it in parts)]
            case Exists(declared, inside) | Forall(declared, inside):
                roles = [self._holding("declare", each) for each in declared]
                return [type(node).__name__, *roles, self._holding("formula", inside)]
            case RetractObject(subject, slot):
                return [
                    "Retract",
                    _role("target", *map(self._element, filter(None, (subject, slot)))),
                ]
        tag, *names = _ROLES[type(node)]
        pairs = zip(names, fields(node), strict=False)
        return [tag, *(self._holding(role, getattr(node, field.name)) for role, field in pairs)]

    def _production(self, rule: Production, note: list[str]) -> str:
        tag, roles = "And", []
        if rule.actions:
            for each in rule.action_variables:
                value = self._element(each.frame) if each.frame else "<New/>"
                variable = self._element(each.variable)
                roles.append(_role("actionVar", variable, value, attributes=_ORDERED))
            tag, roles = "Do", [*roles, self._sequence("actions", rule.actions)]
        if rule.condition != TRUE or not rule.actions:
            then = _role("then", block(tag, {}, roles))
            tag, roles = "Implies", [self._holding("if", rule.condition), then]
        if rule.variables:
            declared = [self._holding("declare", each) for each in rule.variables]
            tag, roles = "Forall", [*declared, _role("formula", block(tag, {}, roles))]
        return block(tag, {}, [*note, *roles])
