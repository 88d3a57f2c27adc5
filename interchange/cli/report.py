"""What a command has to say, and its exit status."""

import json
import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import click

from interchange import Diagnostic, InterchangeError, LimitReached, RuleBase, UsageError

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_WIDEST_LINE = 160


class Report:
    """With `json`, everything is kept for the one object that `finish` prints."""

    def __init__(self, style: str, strict: bool = False) -> None:
        self.style, self._strict = style, strict
        self.status = 0
        self.fields: dict[str, Any] = {}
        self.base: RuleBase | None = None
        self._diagnostics: dict[tuple[object, ...], Diagnostic] = {}

    def add(self, diagnostics: Iterable[Diagnostic]) -> None:
        for each in diagnostics:
            if self._strict and each.severity == "warning":
                each = replace(each, severity="error")
            if each.severity == "error":
                self.status = self.status or 1
            key = each.code, each.message, each.file, each.line
            if key not in self._diagnostics:
                self._diagnostics[key] = each
                if self.style != "json":
                    sys.stdout.flush()
                    click.echo(rendered(each), err=True)

    def catch_up(self) -> None:
        """Show what the rule base has noted since the last time."""
        if self.base:
            self.add(self.base.diagnostics)

    def fail(self, failure: InterchangeError) -> None:
        self.catch_up()
        self.add(failure.diagnostics)
        statuses = {UsageError: 2, LimitReached: 3}
        self.status = statuses.get(type(failure), 1)

    def finish(self) -> int:
        self.catch_up()
        if self.style == "json":
            diagnostics = [each.to_json() for each in self._diagnostics.values()]
            print(json.dumps({"diagnostics": diagnostics, **self.fields}, ensure_ascii=False))
        return self.status


def rendered(diagnostic: Diagnostic) -> str:
    severity = click.style(diagnostic.severity, _COLOURS[diagnostic.severity], bold=True)
    place = f"{diagnostic.position}: " if diagnostic.position else ""
    lines = [f"{place}{severity}: {printable(diagnostic.message)} [{diagnostic.code}]"]
    if diagnostic.severity != "note":
        lines += excerpt(diagnostic.line, diagnostic.column, diagnostic.source_line)
    if diagnostic.hint:
        lines.append(f"  hint: {printable(diagnostic.hint)}")
    return "\n".join(lines)


def excerpt(number: int | None, column: int | None, text: str | None) -> list[str]:
    """The source line, with a caret under the column or else under its first word."""
    if not text or not text.strip():
        return []
    at = min(column - 1, len(text)) if column else len(text) - len(text.lstrip())
    start = max(0, at - _WIDEST_LINE // 2) if len(text) > _WIDEST_LINE else 0
    shown = printable(text[start : start + _WIDEST_LINE].replace("\t", " "))
    before = printable(text[start:at].replace("\t", " "))
    margin = f"{number:>5} | "
    return [margin + shown, f"{'| ':>{len(margin)}}{' ' * len(before)}^"]


def printable(text: str) -> str:
    """Users' text cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
