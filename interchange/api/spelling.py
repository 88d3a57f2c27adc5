"""Spelling terms and formulas for reports, in the syntax that the user asks in."""

from functools import cached_property
from typing import Any

from interchange.formats.registry import format_named
from interchange.loading import Loader
from interchange.loading.questions import query_syntax
from interchange.model.diagnostics import NotExpressible


class Spelling:
    def __init__(self, base: Loader, syntax: str | None = None) -> None:
        self._base = base
        self._syntax = syntax or query_syntax(base)

    def __call__(self, node: Any) -> str:
        for name in self._syntaxes:
            if spell := format_named(name).spell:
                try:
                    return spell(node, self._base.document.prefixes)
                except NotExpressible:
                    continue
        return "..."

    @cached_property
    def _syntaxes(self) -> tuple[str, ...]:
        """Datalog text can spell nearly everything that the first cannot."""
        return self._syntax, "datalog"
