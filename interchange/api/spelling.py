"""Spelling terms and formulas for reports, in the syntax that the user asks in."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from interchange.formats.registry import format_named
from interchange.loading import Loader
from interchange.loading.questions import query_syntax
from interchange.model.diagnostics import NotExpressible
from interchange.model.namespaces import local_name, split_iri
from interchange.model.terms import Iri, Symbol
from interchange.model.traversal import rewrite

_WITH_DEFAULT = ("prova", "swrl-text")


class Spelling:
    def __init__(self, base: Loader, syntax: str | None = None) -> None:
        self._base = base
        self._syntax = syntax or query_syntax(base)

    def __call__(self, node: Any) -> str:
        if self._short_namespace:
            node = rewrite(node, self._shortened)
        for name in self._syntaxes:
            if spell := format_named(name).spell:
                try:
                    return spell(node, self._prefixes)
                except NotExpressible:
                    continue
        return "..."

    @cached_property
    def _prefixes(self) -> Mapping[str, str]:
        """With the ontology's default namespace, where a query could use it."""
        declared, default = self._base.document.prefixes, self._base.types.prefixes.get("")
        if default and default not in declared.values() and self._syntax in _WITH_DEFAULT:
            return {"": default, **declared}
        return declared

    @cached_property
    def _short_namespace(self) -> str | None:
        """A query on SWRL leaves out the default namespace in Prova's syntax too."""
        is_swrl = self._base.document.families == {"swrl"}
        return self._prefixes.get("") if is_swrl and self._syntax == "prova" else None

    def _shortened(self, node: Any) -> Any:
        if type(node) is Iri and split_iri(node.value)[0] == self._short_namespace:
            return Symbol(local_name(node.value), node.type)
        return node

    @cached_property
    def _syntaxes(self) -> tuple[str, ...]:
        """Datalog text can spell nearly everything that the first cannot."""
        return self._syntax, "datalog"
