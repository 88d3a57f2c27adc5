"""Parsing XML without following anything outside the text."""

import re
from typing import TypeAlias

from lxml import etree

from interchange.model.diagnostics import MOST_ERRORS, InvalidInput, Position, error
from interchange.model.limits import active_limits, exceeded
from interchange.sources.text import Source

Element: TypeAlias = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_PROLOG = re.compile(r"(?:\s+|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE", re.DOTALL)
_ENTITY = re.compile(
    r"""<!--.*?-->|<!ENTITY\s+(%\s+)?([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))""",
    re.DOTALL,
)
_REFERENCE = re.compile(r"[&%]([^\s&%;#]+);")


class _NothingOutside(etree.Resolver):
    """libxml2 fetches a DOCTYPE's DTD when IDs are not collected, whatever `load_dtd` says."""

    def resolve(self, url: str, public_id: str, context: object) -> object:  # type: ignore[override]
        return self.resolve_string("", context)  # type: ignore[call-arg]


def parse_xml(source: Source) -> Element:
    """The root element. Comments are dropped, and internal entities expanded."""
    _check_entities(source)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",  # type: ignore[arg-type]
        no_network=True,
        load_dtd=False,
        huge_tree=True,
        remove_comments=True,
        collect_ids=False,
    )
    parser.resolvers.add(_NothingOutside())
    try:
        root = etree.fromstring(_without_declaration(source.text).encode(errors="replace"), parser)
    except etree.XMLSyntaxError as failure:
        raise _explain(failure, parser, source) from None
    too_deep = _deeper_than(root, active_limits().nesting)
    if too_deep is not None:
        raise exceeded("nesting", "elements are nested too deeply", position_of(too_deep, source))
    return root


def tag_of(element: Element) -> str:
    """Without its namespace."""
    return element.tag.rpartition("}")[2]


def position_of(element: Element, source: Source) -> Position:
    return Position(source.name, element.sourceline)  # type: ignore[arg-type]


def _without_declaration(text: str) -> str:
    """The text is decoded already, and people leave blank lines before the declaration."""
    found = _DECLARATION.match(text)
    return re.sub(r"[^\n]", " ", found[0]) + text[found.end() :] if found else text


def _deeper_than(root: Element, depth: int) -> Element | None:
    level = [root]
    stride = 50  # libxml2 limits the length of a path
    for start in range(0, depth, stride):
        path = etree.XPath("/".join("*" * min(stride, depth - start)))
        level = [found for element in level for found in path(element)]  # type: ignore[union-attr,misc]
        if not level:
            return None
    return level[0]


def _check_entities(source: Source) -> None:
    if not _PROLOG.match(source.text):
        return
    sizes: dict[str, int] = {}
    definitions: dict[str, str] = {}
    for found in _ENTITY.finditer(source.text):
        if found[5]:
            message = f"the external entity {found[2]} is refused"
            hint = "put its text into the file itself"
            raise InvalidInput.of("external-entity", message, source.position(found.start()), hint)
        if found[2]:
            definitions.setdefault(found[2], found[3] or found[4] or "")

    def size(name: str) -> int:
        if name not in sizes:
            sizes[name] = 0  # a cycle is for the parser to report
            text = definitions.get(name, "")
            sizes[name] = len(text) + sum(map(size, _REFERENCE.findall(text)))
        return sizes[name]

    if definitions and sum(map(size, _REFERENCE.findall(source.text))) > (
        active_limits().entity_expansion
    ):
        place = source.position(source.text.index("<!ENTITY"))
        raise exceeded("entity_expansion", "entities expand to too many characters", place)


def _explain(failure: etree.XMLSyntaxError, parser: etree.XMLParser, source: Source) -> Exception:
    entries = [entry for entry in parser.error_log if entry.level_name != "WARNING"]
    for entry in entries:
        place = Position(source.name, entry.line)
        if "Excessive depth" in entry.message:
            return exceeded("nesting", "elements are nested too deeply", place)
        if "amplification" in entry.message:
            return exceeded("entity_expansion", "entities expand to too many characters", place)
    hint = "check that the file is complete and that every tag and quote is closed"
    found = [(entry.message, entry.line, entry.column) for entry in entries[:MOST_ERRORS]]
    return InvalidInput(
        *(
            error(
                "xml-syntax",
                f"the XML is not well-formed: {message.strip()}",
                Position(source.name, line or 1, column or None),
                hint,
            )
            for message, line, column in found or [(str(failure), 1, 1)]
        )
    )
