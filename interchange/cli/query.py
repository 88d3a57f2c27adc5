"""The command `query`."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any

import click

import interchange
from interchange import InterchangeError, Result, Step, Term
from interchange.cli import options as shared
from interchange.cli.report import Report, printable
from interchange.cli.tables import counted, print_csv, print_table

Row = Mapping[str, Term]


@click.command()
@shared.files
@shared.questions
@shared.engine
@click.option("--limit", type=click.IntRange(0), metavar="N", help="At most N answers a query.")
@click.option("--count", is_flag=True, help="Print only the number of true answers.")
@click.option("--explain", is_flag=True, help="Show a proof tree for each answer.")
@click.option("--why-not", is_flag=True, help="Where there is no answer, show where rules fail.")
@shared.loading
def query(
    files: Sequence[str],
    limit: int | None,
    count: bool,
    explain: bool,
    why_not: bool,
    report: Report,
    options: dict[str, Any],
    **question: Any,
) -> None:
    """Answer queries. Without -q or --query-file, run the rule base's own.

    \b
    Example:
      interchange query rules.ruleml --ontology wine.owl -q 'serve(X:vin_Wine)'
    """
    report.fields["results"] = []
    report.base = interchange.load(files, **options)
    found: list[_Found] = []
    try:
        for result in report.base.run(**question):
            found.append(_Found(result))
            found[-1].gather(limit, count and not (explain or why_not))
            if explain:
                found[-1].proofs = list(map(result.explain, found[-1].rows))
            if why_not and found[-1].complete:
                found[-1].failure = result.why_not()
    except InterchangeError as failure:
        if found and not isinstance(failure, interchange.LimitReached) and found[-1].is_empty:
            found.pop()
        raise
    finally:
        shared.stop_alarm()
        report.catch_up()
        for number, each in enumerate(found):
            _show(each, report, count, is_first=number == 0)
    if not found:
        hint = "ask one with -q, or give --query-file"
        note = interchange.Diagnostic("note", "no-query", "the rule base has no query", hint=hint)
        report.add([note])


@dataclass
class _Found:
    result: Result
    rows: list[Row] = field(default_factory=list)
    undefined: list[Row] = field(default_factory=list)
    number: int | None = None
    complete: bool = False
    proofs: list[Step] | None = None
    failure: Step | None = None

    @property
    def is_empty(self) -> bool:
        return not self.rows and not self.complete

    def gather(self, limit: int | None, count: bool) -> None:
        if count and limit is None:
            self.number = self.result.count()
        else:
            self.rows += islice(self.result, limit)
            if self.rows and not self.result.variables and limit:
                self.complete = True
            if len(self.rows) != limit:
                self.undefined = self.result.undefined
        self.complete |= self.result.complete and len(self.rows) != limit


def _show(found: _Found, report: Report, count: bool, is_first: bool) -> None:
    number = len(found.rows) if found.number is None else found.number
    if report.style == "json":
        report.fields["results"].append(_as_json(found, number if count else None))
    elif count:
        if found.complete or found.rows or found.result.complete:
            print(number)
    else:
        if not is_first:
            print()
        (_print_csv if report.style == "csv" else _print_table)(found)
        for step in filter(None, (*(found.proofs or ()), found.failure)):
            lines = map(printable, str(step).split("\n"))
            print("", *lines, sep="\n", file=sys.stderr if report.style == "csv" else sys.stdout)


def _as_json(found: _Found, count: int | None) -> dict[str, Any]:
    as_json = cache(Term.to_json)

    def rows(given: list[Row]) -> list[dict[str, Any]]:
        return [{name: as_json(term) for name, term in row.items()} for row in given]

    result = found.result
    extras = {
        "count": count,
        "explanations": None if found.proofs is None else [it.to_json() for it in found.proofs],
        "why_not": found.failure and found.failure.to_json(),
    }
    return {
        "query": result.query,
        "variables": result.variables,
        "engine": result.engine,
        "complete": found.complete,
        "answers": rows(found.rows) if count is None else [],
        "undefined": rows(found.undefined),
    } | {name: value for name, value in extras.items() if value is not None}


def _print_table(found: _Found) -> None:
    result, spelled = found.result, cache(str)
    click.secho(f"?- {printable(result.query.removeprefix('?-').strip())}", bold=True)
    if result.variables:
        summary = counted(len(found.rows), "answer")
        cells = [[*map(spelled, row.values())] for row in found.rows]
        if found.undefined:
            summary += f", {len(found.undefined):,} undefined"
            cells = [[*row, "true"] for row in cells]
            cells += ([*map(spelled, row.values()), "undefined"] for row in found.undefined)
        if cells:
            print_table([*result.variables, *([""] if found.undefined else [])], cells)
    else:
        summary = _truth(found)
    so_far = "" if found.complete or not result.variables else " so far"
    print(f"{summary}{so_far}" + (f" ({result.engine})" if result.engine else ""))


def _truth(found: _Found) -> str:
    if found.rows or found.undefined:
        return "true" if found.rows else "undefined"
    return "false" if found.complete else "unknown"


def _print_csv(found: _Found) -> None:
    variables = found.result.variables
    if not variables:
        print_csv(["truth"], [[_truth(found)]])
        return
    cell = cache(lambda term: str(term) if term.value is None else term.value)
    marks = (["true"], ["undefined"]) if found.undefined else ([], [])
    rows = (
        [*map(cell, row.values()), *mark]
        for group, mark in zip((found.rows, found.undefined), marks, strict=True)
        for row in group
    )
    print_csv([*variables, *(["truth"] if found.undefined else [])], rows)
