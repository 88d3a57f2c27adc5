"""What the caller says about how to load."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interchange.model.immutable import immutable

if TYPE_CHECKING:
    import rdflib


@immutable(kw_only=True)
class Options:
    format: str | None = None
    ontologies: Sequence[str | Path | rdflib.Graph] = ()
    reasoner: str | None = None
    typing: str | None = None
    imports: Mapping[str, Path] = field(default_factory=dict)
    facts: Sequence[Any] = ()
    header: bool | None = None
    alignment: str | Path | None = None
    progress: Callable[[str], AbstractContextManager[object]] = nullcontext
