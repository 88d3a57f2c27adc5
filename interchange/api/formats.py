"""What each format can do, from the declarations that translation uses."""

from collections.abc import Mapping
from dataclasses import dataclass

from interchange.formats.registry import FORMATS, format_named
from interchange.model.constructs import Construct
from interchange.pipeline import ENCODABLE


@dataclass(frozen=True)
class FormatInfo:
    """`constructs` says of each construct whether it is `native`, `encoded` or `refused`."""

    name: str
    title: str
    extensions: tuple[str, ...]
    readable: bool
    writable: bool
    dialects: tuple[str, ...]
    constructs: Mapping[str, str]


def list_formats() -> list[FormatInfo]:
    """All the formats. An encoding is refused in the cases where it would change the answers."""
    return [_info(name) for name in FORMATS]


def _info(name: str) -> FormatInfo:
    entry, format = FORMATS[name], format_named(name)
    native = format.writer.constructs if format.writer else frozenset()
    constructs = {
        each.value: "native" if each in native else "encoded" if each in ENCODABLE else "refused"
        for each in Construct
        if each is not Construct.NATIVE
    }
    readable, writable = format.read is not None, format.writer is not None
    return FormatInfo(
        name, entry.title, entry.extensions, readable, writable, format.dialects, constructs
    )
