"""The trips of one run, as JSON, JUnit XML and a web page."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from interchange.roundtrip.verdicts import VERDICTS, Trip
from interchange.sources.output import write_whole
from interchange.sources.resources import shipped

_CONTEXT_LINES = 3
# Comparing is quadratic at worst, and a page must stay small enough to open.
_MOST_LINES = 2000
_NOT_IN_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class Report:
    def __init__(self, trips: Sequence[Trip]) -> None:
        self.trips = tuple(trips)

    @property
    def ok(self) -> bool:
        """Whether no trip broke and no file was invalid."""
        return not any(each.failed for each in self.trips)

    @property
    def counts(self) -> dict[str, int]:
        """The number of trips for each verdict."""
        found = Counter(each.verdict for each in self.trips)
        return {verdict: found[verdict] for verdict in VERDICTS}

    def to_json(self) -> dict[str, Any]:
        return {"summary": self.counts, "trips": [each.to_json() for each in self.trips]}

    def write_html(self, path: str | Path) -> None:
        """One page that needs no other file."""
        write_whole(path, self._render("page.html.jinja"))

    def write_junit(self, path: str | Path) -> None:
        write_whole(path, self._render("junit.xml.jinja"))

    def _render(self, template: str) -> str:
        from jinja2 import Environment, FileSystemLoader, StrictUndefined

        environment = Environment(
            loader=FileSystemLoader(shipped("translators") / "roundtrip"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        text = environment.get_template(template).render(
            files=[(file, list(trips)) for file, trips in groupby(self.trips, lambda it: it.file)],
            formats=list(dict.fromkeys(each.via for each in self.trips)),
            counts=self.counts,
            words=VERDICTS,
            side_by_side=_side_by_side,
            shortened=lambda text: "\n".join(_lines(text)),
        )
        return _NOT_IN_XML.sub("\ufffd", text)


class _Line(NamedTuple):
    kind: str  # same, changed, or gap for lines that are left out
    left: str | None
    right: str | None


def _lines(text: str) -> list[str]:
    lines = text.splitlines()
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], *([f"({more:,} more lines)"] if more > 0 else [])]


def _side_by_side(before: str, after: str) -> Iterator[_Line]:
    left, right = _lines(before), _lines(after)
    for number, group in enumerate(
        SequenceMatcher(None, left, right).get_grouped_opcodes(_CONTEXT_LINES)
    ):
        if number:
            yield _Line("gap", "…", "…")
        for tag, start, end, other_start, other_end in group:
            for pair in zip_longest(left[start:end], right[other_start:other_end]):
                yield _Line("same" if tag == "equal" else "changed", *pair)
