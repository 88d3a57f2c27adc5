"""The command `roundtrip`."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

import interchange.roundtrip as trips
from interchange import Diagnostic
from interchange.cli import options as shared
from interchange.cli.report import Report
from interchange.cli.tables import counted, print_csv, print_table


@click.command()
@click.argument(
    "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(readable=False)
)
@click.option("--via", metavar="FORMAT,...", help="Default: every format that is written and read.")
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Default: one for each core.")
@click.option("--html", type=shared.FILE, help="Write a page with the matrix and the differences.")
@click.option("--junit", type=shared.FILE, help="Write JUnit XML.")
@shared.templates
@shared.loading_many
def roundtrip(
    paths: Sequence[str],
    html: str | None,
    junit: str | None,
    report: Report,
    options: dict[str, Any],
    **how: Any,
) -> None:
    """Send files and folders through each format and back, and compare the answers.

    --timeout holds for each trip, and defaults to 60 seconds.

    \b
    Example:
      interchange roundtrip corpora --via prova,rif --html report.html
    """
    with _progress_bar() as progress:
        options["progress"] = progress
        result = trips.roundtrip(paths, **how, **options)
    if report.style == "json":
        report.fields |= result.to_json()
    elif report.style == "csv":
        rows = [each.to_json() for each in result.trips]
        print_csv(list(rows[0]), (row.values() for row in rows))
    else:
        _print_summary(result)
    report.add(_findings(result))
    if html:
        result.write_html(html)
    if junit:
        result.write_junit(junit)


def _print_summary(result: trips.Report) -> None:
    counts = Counter((each.via, each.verdict) for each in result.trips)
    formats = dict.fromkeys(each.via for each in result.trips)
    rows = [[via, *(str(counts[via, each]) for each in result.counts)] for via in formats]
    print_table(["via", *result.counts], [*rows, ["all", *map(str, result.counts.values())]])
    files = counted(len({each.file for each in result.trips}), "file")
    failed = sum(each.failed for each in result.trips)
    print(f"{files}, {counted(len(result.trips), 'trip')}, {failed or 'none'} failed")


def _findings(result: trips.Report) -> Iterator[Diagnostic]:
    for trip in result.trips:
        if trip.verdict == "invalid":
            yield Diagnostic("error", "roundtrip-invalid", trip.detail)
        elif trip.verdict == "broken":
            message = f"{trip.file} via {trip.via}: {trip.detail}"
            yield Diagnostic("error", "roundtrip-broken", message)
        elif trip.verdict == "unchecked":
            message = f"{trip.file}: nothing could be compared on some trips: {trip.detail}"
            yield Diagnostic("warning", "roundtrip-unchecked", message)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], object] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    # No thread of its own, since the workers are forked.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("Round trips", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
