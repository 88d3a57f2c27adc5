"""The functions that take rule files: `load`, `loads` and `validate`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

from interchange.api.guard import guarded, located
from interchange.api.rule_base import RuleBase
from interchange.checks.safety import unsafe_rules
from interchange.checks.type_clashes import type_clashes
from interchange.formats.registry import format_named
from interchange.loading import Loader, Options, Part
from interchange.model.diagnostics import (
    Diagnostic,
    InterchangeError,
    InvalidInput,
    Log,
    Position,
    UsageError,
)
from interchange.model.document import REASONERS, TYPINGS
from interchange.model.immutable import immutable
from interchange.sources.text import Source

if TYPE_CHECKING:
    import rdflib

Location: TypeAlias = str | Path


class LoadOptions(TypedDict, total=False):
    """The keyword arguments of `load`. Each is the command line option of the same name."""

    format: str | None
    ontologies: Iterable[Location | rdflib.Graph]
    reasoner: str | None
    typing: str | None
    imports: Mapping[str, Location]
    # Files, `NAME=FILE` and graphs; or a mapping from a predicate's name to a file or to rows.
    facts: Iterable[Location | rdflib.Graph] | Mapping[str, Location | Iterable[Any]]
    header: bool | None
    map: Location | None
    strict: bool
    # Called with a description of slow work; the work runs inside the context that it returns.
    progress: Callable[[str], AbstractContextManager[object]]


def load(*files: Location | Iterable[Location], **options: Unpack[LoadOptions]) -> RuleBase:
    """Load files as one rule base. `-` is standard input."""
    return _rule_base(flat_paths(files), options)


def loads(text: str, format: str | None = None, **options: Any) -> RuleBase:
    """Load a rule base from text. It takes the options of `load`."""
    return _rule_base([Source.of_text(text)], {"format": format, **options})


@immutable()
class FileVerdict:
    """`dialect` is the smallest that fits, in a format that has dialects."""

    file: str
    format: str | None
    dialect: str | None
    valid: bool


class Validation(list[Diagnostic]):
    """The errors and warnings. `files` has a verdict for each file."""

    files: Sequence[FileVerdict] = ()


def validate(
    *files: Location | Iterable[Location],
    dialect: str | None = None,
    schema: Location | None = None,
    **options: Unpack[LoadOptions],
) -> Validation:
    """Check each file by itself. A fault of the input is a diagnostic, and is not raised."""
    diagnostics: dict[Diagnostic, None] = {}
    verdicts = []
    for file in flat_paths(files):
        loader, smallest = _loader(options), None
        with guarded(loader.sources):
            try:
                loader.load([file])
                smallest = _validate(loader, dialect, None if schema is None else Path(schema))
            except InvalidInput as failure:
                loader.log.extend(failure.diagnostics)
        found = located(loader.log, loader.sources)
        if options.get("strict"):
            found = [
                replace(it, severity="error") if it.severity == "warning" else it for it in found
            ]
        valid = all(each.severity != "error" for each in found)
        format = loader.parts[0].format if loader.parts else None
        verdicts.append(FileVerdict(str(file), format, smallest, valid))
        diagnostics.update(dict.fromkeys(found))
    result = Validation(diagnostics)
    result.files = verdicts
    return result


def _validate(loader: Loader, dialect: str | None, schema: Path | None) -> str | None:
    (part,) = loader.parts
    format = format_named(part.format)
    _check_request(part, dialect, schema)
    if loader.ontologies:
        loader.log.extend(loader.unknown_types)
    loader.log.extend(type_clashes(loader.document, loader.types, loader.survey))
    # A language with axioms of its own has its own rules for safety too.
    unsafe = () if part.document.theories else unsafe_rules(part.document, loader.survey)
    if format.validate is None:
        loader.log.extend(unsafe)
        return None
    loader.log.extend(replace(each, severity="warning") for each in unsafe)
    validation = format.validate(part.source, part.document, dialect, schema)
    loader.log.extend(validation.diagnostics)
    return validation.dialect


def _check_request(part: Part, dialect: str | None, schema: Path | None) -> None:
    dialects, place = format_named(part.format).dialects, Position(part.source.name)
    if dialect is not None and dialect not in dialects:
        hint = f"its dialects are {', '.join(dialects)}" if dialects else "leave out --dialect"
        raise UsageError.of(
            "unknown-dialect", f"{part.format} has no dialect '{dialect}'", place, hint
        )
    if schema is not None and not part.source.text.lstrip().startswith("<"):
        message = f"a schema applies to XML, and this file is {part.format}"
        raise UsageError.of("schema-not-applicable", message, place, "leave out --schema")


def flat_paths(files: Iterable[Location | Iterable[Location]]) -> list[Location]:
    flat = [it for each in files for it in ([each] if isinstance(each, str | Path) else each)]
    if not flat:
        raise UsageError.of("no-input", "no file was given", hint="name at least one rule file")
    return flat


def _loader(options: Mapping[str, Any]) -> Loader:
    return Loader(checked_options(options), Log())


def checked_options(options: Mapping[str, Any]) -> Options:
    if unknown := sorted(options.keys() - LoadOptions.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument '{unknown[0]}'")
    if (typing := options.get("typing")) not in (None, *TYPINGS):
        hint = f"the typing rules are {', '.join(TYPINGS)}"
        raise UsageError.of("unknown-typing", f"there is no typing rule '{typing}'", hint=hint)
    if (reasoner := options.get("reasoner")) not in (None, *REASONERS):
        hint = f"the reasoners are {', '.join(REASONERS)}"
        raise UsageError.of("unknown-reasoner", f"there is no reasoner '{reasoner}'", hint=hint)
    return Options(
        format=options.get("format"),
        ontologies=_listed(options.get("ontologies")),
        facts=_listed(options.get("facts")),
        header=options.get("header"),
        alignment=options.get("map"),
        reasoner=options.get("reasoner"),
        typing=typing,
        imports={iri: Path(path) for iri, path in dict(options.get("imports") or {}).items()},
        progress=options.get("progress") or nullcontext,
    )


def _listed(given: Any) -> list[Any]:
    """One file or graph stands for a list of one."""
    if isinstance(given, str | Path) or hasattr(given, "namespaces"):
        return [given]
    return list(given.items() if isinstance(given, Mapping) else given or ())


def _rule_base(given: Sequence[Location | Source], options: Mapping[str, Any]) -> RuleBase:
    loader = _loader(options)
    with guarded(loader.sources):
        try:
            loader.load(given)
            return RuleBase(loader, bool(options.get("strict")))
        except InterchangeError as failure:
            # An earlier warning, such as a missing import, is often the cause.
            raised = {each.message for each in failure.diagnostics}
            failure.diagnostics += tuple(it for it in loader.log if it.message not in raised)
            raise
