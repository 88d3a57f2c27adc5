"""What each format can do, from the declarations that translation uses."""

from collections.abc import Mapping

from interchange.formats.registry import FORMATS, format_named
from interchange.model.constructs import Construct
from interchange.model.immutable import immutable
from interchange.pipeline import ENCODABLE


@immutable()
class FormatInfo:
    """`constructs` says of each construct: `native`, `encoded`, `dropped` or `refused`."""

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
    constructs = {it.value: _fate(it, native) for it in Construct if it is not Construct.NATIVE}
    readable, writable = format.read is not None, format.writer is not None
    return FormatInfo(
        name, entry.title, entry.extensions, readable, writable, format.dialects, constructs
    )


def _fate(construct: Construct, native: frozenset[Construct]) -> str:
    if construct in native:
        return "native"
    if construct in (Construct.ANNOTATION, Construct.INNER_ANNOTATION):
        return "dropped"
    return "encoded" if construct in ENCODABLE else "refused"
