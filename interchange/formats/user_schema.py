"""Validating against an XSD that the user names, without a network."""

import re
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from lxml import etree

from interchange.formats.ruleml.explanations import without_namespaces
from interchange.formats.ruleml.schema import trim_typed_data
from interchange.formats.ruleml.vocabulary import XS
from interchange.model.diagnostics import (
    MOST_ERRORS,
    Diagnostic,
    InvalidInput,
    Log,
    Position,
    error,
)
from interchange.sources.resources import shipped
from interchange.sources.text import Source, read_source
from interchange.sources.xml import Element, parse_xml

_REMOTE = re.compile(r"[a-zA-Z][\w+.-]+://(?<!file://)")
# A copy of a published schema keeps its web addresses, which are matched against these folders:
# the schema's own and so many above it.
_FOLDERS_ABOVE = 2


# What a schema finds wrong with a tree: each message, with its line.
Faults = Callable[[Element], Iterator[tuple[str, int | None]]]


def check_against(schema: Path, source: Source) -> list[Diagnostic]:
    root = parse_xml(source)
    trim_typed_data(root)
    hint = f"this is what {schema.name} demands"
    return [
        error("user-schema", without_namespaces(message), Position(source.name, line), hint)
        for message, line in islice(compile_schema(schema)(root), MOST_ERRORS)
    ]


def compile_schema(schema: Path) -> Faults:
    if parse_xml(read_source(schema, Log())).tag != f"{{{XS}}}schema":
        raise _unusable(schema, "it is not an XML Schema", "--schema takes an XSD file")
    copies = _LocalCopies(schema.absolute())
    try:
        return _with_libxml2(schema, copies)
    except etree.LxmlError:
        return _with_xmlschema(schema, copies)


def _unusable(schema: Path, reason: str, hint: str) -> InvalidInput:
    message = f"cannot use the schema: {reason}"
    return InvalidInput.of("bad-schema", message, Position(str(schema)), hint)


class _LocalCopies(etree.Resolver):
    def __init__(self, schema: Path) -> None:
        self.missing: list[str] = []
        self._folders = schema.parents[: _FOLDERS_ABOVE + 1]

    def locate(self, url: str) -> str:
        """The local file for a web address: the one whose path ends most like it."""
        if not _REMOTE.match(url):
            return url
        parts = [part for part in urlsplit(url).path.split("/") if part not in ("", "..")]
        candidates = [
            folder.joinpath(*parts[start:])
            for start in range(len(parts))
            for folder in self._folders
        ]
        if parts[-1:] == ["xml.xsd"]:
            candidates.append(shipped("schemas") / "ruleml" / "xml.xsd")
        found = next((each for each in candidates if each.is_file()), None)
        if found is None and url.endswith(".xsd"):
            self.missing.append(url)
        return url if found is None else found.as_uri()

    def resolve(self, url: str, public_id: str, context: Any) -> Any:  # type: ignore[override]
        located = self.locate(url)
        if not _REMOTE.match(located):
            return None if located == url else self.resolve_filename(located, context)  # type: ignore[attr-defined]
        # A namespace that is imported by its own name, and from which nothing need be used.
        empty = etree.Element(f"{{{XS}}}schema", targetNamespace=url)
        return self.resolve_string(etree.tostring(empty), context)  # type: ignore[call-arg]


def _with_libxml2(schema: Path, copies: _LocalCopies) -> Faults:
    parser = etree.XMLParser(no_network=True, resolve_entities="internal")  # type: ignore[arg-type]
    parser.resolvers.add(copies)
    compiled: Any = etree.XMLSchema(etree.parse(schema.absolute().as_uri(), parser))

    def faults(root: Element) -> Iterator[tuple[str, int | None]]:
        compiled.validate(root)
        return ((entry.message, entry.line) for entry in compiled.error_log)

    return faults


def _with_xmlschema(schema: Path, copies: _LocalCopies) -> Faults:
    """Far slower, but it loads what libxml2 cannot, such as the xs:redefine of RuleML 0.91."""
    import xmlschema

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compiled = xmlschema.XMLSchema(
                str(schema.absolute()),
                validation="lax",
                allow="local",
                defuse="always",
                uri_mapper=copies.locate,
            )
        # Some official content models are ambiguous, which XSD forbids but validation can bear.
        for fault in compiled.all_errors:
            if not isinstance(fault, xmlschema.XMLSchemaModelError):
                raise fault
    except (xmlschema.XMLSchemaException, SyntaxError, OSError) as failure:
        if copies.missing:
            reason = f"it needs {copies.missing[0]}, and nothing is fetched from the network"
            raise _unusable(schema, reason, "save a copy of that file beside it") from None
        reason = str(getattr(failure, "message", failure)).splitlines()[0]
        raise _unusable(schema, reason, "check that it is a complete, valid XSD") from None

    def faults(root: Any) -> Iterator[tuple[str, int | None]]:
        try:
            for fault in compiled.iter_errors(root, use_location_hints=False):
                yield fault.reason or fault.message, _line_of(fault)
        except xmlschema.XMLSchemaException as failure:  # an xsi:type that it cannot find
            yield str(failure).splitlines()[0], root.sourceline

    return faults


def _line_of(fault: Any) -> int | None:
    child = getattr(fault, "invalid_child", None)
    line: int | None = fault.sourceline if child is None else child.sourceline
    return line
