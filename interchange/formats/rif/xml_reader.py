"""The reader of RIF's XML syntax. A schema has checked the shape before any element is read."""

import re
from collections.abc import Callable
from typing import Any

from lxml import etree

from interchange.formats.rif import building
from interchange.formats.rif.building import Builder, Rule
from interchange.formats.rif.notes import NO_NOTE, Note, annotate
from interchange.formats.rif.schema import schema_errors
from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Log, Position
from interchange.model.document import Document, Group, Import, Statement
from interchange.model.formulas import (
    TRUE,
    And,
    Equal,
    Exists,
    Formula,
    Frame,
    Member,
    Or,
    Subclass,
    conjuncts,
)
from interchange.model.namespaces import RIF, XML
from interchange.model.productions import (
    Action,
    ActionVariable,
    AssertFact,
    Execute,
    Modify,
    Production,
    RetractFact,
    RetractObject,
)
from interchange.model.terms import Compound, Iri, ListTerm, Slot, Symbol, Term
from interchange.sources.text import Source
from interchange.sources.xml import Element, parse_xml, position_of, tag_of

_TAG = f"{{{RIF}}}"
_XML = f"{{{XML}}}"
_NOTE_TAGS = (_TAG + "id", _TAG + "meta")
_NAMESPACE = re.compile(r"[A-Za-z][\w+.-]*:[^\s<>&]*")


def read(source: Source, log: Log, scope: str = "") -> Document:
    root, bases = parse(source)
    if errors := schema_errors(root, "readable", source):
        raise InvalidInput(*errors)
    return _Reader(source, log, scope, root, bases).whole_document()


def read_questions(source: Source, _base: Document, log: Log) -> Document:
    return building.as_question(read(source, log, building.scope_of(source)), source)


def parse(source: Source) -> tuple[Element, dict[Element, str]]:
    """The root, and each xml:base. RIF allows that attribute but its schemas do not, so it goes."""
    root = parse_xml(source)
    if not root.tag.startswith(_TAG):
        message = f"the root element {root.tag} is not in RIF's namespace"
        hint = f'start with <Document xmlns="{RIF}">'
        raise InvalidInput.of("rif-schema", message, position_of(root, source), hint)
    etree.strip_tags(root, etree.PI)
    based: Any = root.xpath("//*[@xml:base]") if "xml:base" in source.text else []
    return root, {element: element.attrib.pop(_XML + "base") for element in based}


def _text(element: Element) -> str:
    """Of a Const or Var. It may follow a note, and the layout before the note is no part of it."""
    if len(element) == 0:
        return element.text or ""
    before = [element.text, *(child.tail for child in list(element)[:-1])]
    return "".join(part for part in before if part and part.strip()) + (element[-1].tail or "")


class _Reader(Builder):
    def __init__(
        self, source: Source, log: Log, scope: str, root: Element, bases: dict[Element, str]
    ) -> None:
        super().__init__(source, log, scope)
        self._root = self._current = root
        self._bases = bases
        self._errors: list[Diagnostic] = []
        # Each takes the children that follow the note.
        self._readers: dict[str, Callable[[list[Element]], Any]] = {
            "Atom": lambda roles: self.atom(self._call(roles)),
            "Expr": self._call,
            "External": self._external,
            "List": self._list,
            "Frame": self._frame,
            "Equal": lambda roles: Equal(*self._contents(roles)),
            "Member": lambda roles: Member(*self._contents(roles)),
            "Subclass": lambda roles: Subclass(*self._contents(roles)),
            "And": lambda roles: And(self._contents(roles)),
            "Or": lambda roles: Or(self._contents(roles)),
            "INeg": lambda roles: self.negation(*self._contents(roles)),
            "Exists": lambda roles: Exists(self._declared(roles), self._node(roles[-1][0])),
            "Implies": lambda roles: self.implication(*self._contents(roles)),
            "Forall": self._forall,
            "Do": self._do,
            "New": lambda _roles: None,
            "Assert": lambda roles: AssertFact(self._node(roles[0][0])),
            "Retract": self._retract,
            "Modify": lambda roles: Modify(self._plain(roles[0][0])),
            "Execute": lambda roles: Execute(self._plain(roles[0][0])),
        }

    def place(self) -> Position:
        return position_of(self._current, self.source)

    def base(self) -> str | None:
        base = None
        for element in reversed([self._current, *self._current.iterancestors()]):
            if element in self._bases:
                base = building.resolve(self._bases[element], base)
        return base

    def whole_document(self) -> Document:
        root = self._root
        if tag_of(root) not in ("Document", "Group"):
            condition = self._node(root)
            self.refuse_bare_builtins()
            return building.question(condition, position_of(root, self.source))
        note, roles = self._split(root) if tag_of(root) == "Document" else (NO_NOTE, [])
        imports = [self._import(role[0]) for role in roles if tag_of(role) == "directive"]
        group = root if tag_of(root) == "Group" else root.find(f"{_TAG}payload/*")
        payload = None if group is None else self._group(group)
        if self._errors:
            raise InvalidInput(*self._errors[:MOST_ERRORS])
        return self.document(note, self._prefixes(), imports, payload)

    def _prefixes(self) -> dict[str, str]:
        """Entities and namespace declarations are what this syntax has in place of prefixes."""
        declarations: Any = self._root.getroottree().docinfo.internalDTD
        entities = declarations.iterentities() if declarations is not None else ()
        named = {each.name: each.content or "" for each in entities}
        named |= {name: iri for name, iri in self._root.nsmap.items() if name and name != "xsi"}
        return {name: iri for name, iri in named.items() if _NAMESPACE.fullmatch(iri)}

    def _import(self, element: Element) -> Import:
        note, (self._current, *profile) = self._split(element)
        return Import(
            building.resolve(_text(self._current).strip(), self.base()),
            _text(profile[0]).strip() if profile else None,
            position=position_of(element, self.source),
            **note._asdict(),
        )

    def _group(self, element: Element) -> Group:
        note, roles = self._split(element)
        stated: dict[str, str] = {}
        if roles and tag_of(roles[0]) == "behavior":
            stated = {tag_of(each): _text(each).strip() for each in roles.pop(0)}
        sentences = []
        for role in roles:
            try:
                sentences.append(self._sentence(role[0]))
            except InvalidInput as failure:
                self._errors += failure.diagnostics
        priority = int(stated["Priority"]) if "Priority" in stated else None
        position = position_of(element, self.source)
        return self.group(sentences, note, position, stated.get("ConflictResolution"), priority)

    def _sentence(self, element: Element) -> Statement:
        if tag_of(element) == "Group":
            return self._group(element)
        note, roles = self._split(element)
        rule = self._readers[tag_of(element)](roles)
        return self.sentence(rule, note, position_of(element, self.source))

    def _split(self, element: Element) -> tuple[Note, list[Element]]:
        """The note, and the children after it."""
        roles = list(element)
        if not roles or roles[0].tag not in _NOTE_TAGS:
            return NO_NOTE, roles
        name = None
        if tag_of(roles[0]) == "id":
            self._current = roles.pop(0)[0]
            name = Iri(self.iri(_text(self._current).strip()))
        frames: Any = ()
        if roles and tag_of(roles[0]) == "meta":
            frames = map(self.unannotated, conjuncts(self._node(roles.pop(0)[0])))
        return Note.read(name, frames), roles

    def _node(self, element: Element) -> Any:
        """A term, formula, rule or action."""
        note, roles = self._split(element) if len(element) else (NO_NOTE, [])
        name, self._current = tag_of(element), element
        node: Any
        if name == "Const":
            space, lang = element.get("type", "").strip(), element.get(_XML + "lang")
            node = self.constant(_text(element), self.iri(space), lang)
        elif name == "Var":
            node = self.variable(_text(element).strip())
        else:
            node = self._readers[name](roles)
        if note is NO_NOTE:
            return node
        if node is None or isinstance(node, Production | Action):
            self.keep_for_statement(note)
            return node
        return annotate(node, note)

    def _plain(self, element: Element) -> Any:
        return self.unannotated(self._node(element))

    def _contents(self, roles: list[Element]) -> tuple[Any, ...]:
        return tuple([self._node(role[0]) for role in roles])

    def _call(self, roles: list[Element]) -> Compound:
        operator, args, slots = self._node(roles[0][0]), [], []
        for role in roles[1:]:
            if tag_of(role) == "args":
                args = [self._node(each) for each in role]
            else:
                slots.append(Slot(Symbol(_text(role[0]).strip()), self._node(role[1])))
        self._current = roles[0]
        return self.call(operator, args, slots)

    def _external(self, roles: list[Element]) -> Term | Formula:
        content = roles[0][0]
        note, inner_roles = self._split(content)
        call = self.external(self._call(inner_roles))
        node = self.external_atom(call) if tag_of(content) == "Atom" else call
        return annotate(node, note)  # type: ignore[no-any-return]

    def _list(self, roles: list[Element]) -> Term:
        items = tuple(map(self._node, roles[0])) if roles else ()
        rest: Term | None = self._node(roles[1][0]) if len(roles) > 1 else None
        return rest if rest is not None and not items else ListTerm(items, rest)

    def _frame(self, roles: list[Element]) -> Frame:
        slots = [Slot(self._node(role[0]), self._node(role[1])) for role in roles[1:]]
        return Frame(self._node(roles[0][0]), tuple(slots))

    def _declared(self, roles: list[Element]) -> tuple[Any, ...]:
        return tuple(self._plain(role[0]) for role in roles if tag_of(role) == "declare")

    def _forall(self, roles: list[Element]) -> Rule:
        patterns = self._contents([role for role in roles if tag_of(role) == "pattern"])
        return self.forall(self._declared(roles), patterns, self._node(roles[-1][0]))

    def _do(self, roles: list[Element]) -> Production:
        declared = [ActionVariable(*map(self._plain, role)) for role in roles[:-1]]
        return Production((), TRUE, tuple(map(self._node, roles[-1])), tuple(declared))

    def _retract(self, roles: list[Element]) -> Action:
        targets = [self._node(each) for each in roles[0]]
        if isinstance(targets[0], Formula):
            return RetractFact(self.unannotated(targets[0]))
        return RetractObject(*targets)
