"""Laying out XML elements as text."""

import re
from collections.abc import Mapping, Sequence

from interchange.model.diagnostics import NotExpressible

_SPECIAL = re.compile('[&<>"\t\n\r\x00-\x1f\x85\u2028\ud800-\udfff\ufffe\uffff]')
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_IN_LINES = str.maketrans(_ENTITIES | {"\r": "&#13;"})
_WIDTH = 100
_INDENT = "  "


def fits_xml(text: str) -> bool:
    return not _FORBIDDEN.search(text)


def escape(text: str, quote: str = '"') -> str:
    """Line breaks become references, so that indenting cannot change the text."""
    if not _SPECIAL.search(text):
        return text
    _refuse_forbidden(text)
    entities = _ENTITIES | {'"': quote}
    return _SPECIAL.sub(lambda found: entities.get(found[0]) or f"&#{ord(found[0])};", text)


def escape_lines(text: str) -> str:
    """For an element's content that will not be indented, so that its line breaks can stay."""
    _refuse_forbidden(text)
    return text.translate(_IN_LINES)


def _refuse_forbidden(text: str) -> None:
    if forbidden := _FORBIDDEN.search(text):
        message = f"XML cannot hold the character U+{ord(forbidden[0]):04X}"
        raise NotExpressible.because(message, None)


def quoted(value: str) -> str:
    return f'"{escape(value, "&quot;")}"'


def attribute_text(attributes: Mapping[str, str]) -> str:
    return "".join(f" {name}={quoted(value)}" for name, value in attributes.items())


def leaf(tag: str, attributes: Mapping[str, str], content: str) -> str:
    """`content` is markup already."""
    start = tag + attribute_text(attributes) if attributes else tag
    return f"<{start}>{content}</{tag}>" if content else f"<{start}/>"


def block(tag: str, attributes: Mapping[str, str], children: Sequence[str]) -> str:
    """An element with each child on a line of its own."""
    lines = "\n".join(children).replace("\n", "\n" + _INDENT)
    return leaf(tag, attributes, f"\n{_INDENT}{lines}\n" if children else "")


def inline(tag: str, attributes: Mapping[str, str], children: Sequence[str]) -> str:
    """An element on one line, if that is short enough."""
    content = "".join(children)
    if "\n" in content or (len(content) > _WIDTH and len(children) > 1):
        return block(tag, attributes, children)
    return leaf(tag, attributes, content)
