"""The command `check`."""

from collections.abc import Sequence
from typing import Any

import click

import interchange
from interchange.cli import options as shared
from interchange.cli.report import Report, excerpt, printable
from interchange.cli.tables import counted, print_csv


@click.command()
@shared.files
@shared.engine
@shared.loading
def check(files: Sequence[str], engine: str, report: Report, options: dict[str, Any]) -> None:
    """List every violated constraint. The status is 1 if there is one.

    \b
    Example:
      interchange check bundles.wsml
    """
    report.fields["violations"] = []
    report.base = interchange.load(files, **options)
    violations = report.base.check(engine=engine)
    shared.stop_alarm()
    report.catch_up()
    report.status = report.status or int(bool(violations))
    if report.style == "json":
        report.fields["violations"] = [each.to_json() for each in violations]
    elif report.style == "csv":
        rows = ([it.kind, it.message, it.file or "", str(it.line or "")] for it in violations)
        print_csv(["kind", "message", "file", "line"], rows)
    else:
        for each in violations:
            place = "".join(f"{part}:" for part in (each.file, each.line) if part)
            print(printable(f"{place} {each.message} [{each.kind}]".strip()))
            for line in excerpt(each.line, None, each.source_line)[:1]:
                print(line)
        print(counted(len(violations), "violation"))
