"""The command `infer`."""

import sys
from collections.abc import Sequence
from typing import Any

import click

import interchange
from interchange.cli import options as shared
from interchange.cli.report import Report


@click.command()
@shared.files
@shared.output
@click.option(
    "--to",
    type=click.Choice(["turtle", "ntriples", "csv", "datalog"]),
    help="Default: from OUT's extension, or else turtle.",
)
@click.option("--all", is_flag=True, help="Add the given facts and the ontology's own entailments.")
@shared.engine
@shared.loading
def infer(
    files: Sequence[str],
    output: str | None,
    to: str | None,
    report: Report,
    options: dict[str, Any],
    **how: Any,
) -> None:
    """Write the facts that the rules derive.

    \b
    Example:
      interchange infer family.owl -o inferred.ttl
    """
    shared.require_room(output, report)
    report.base = base = interchange.load(files, **options)
    if output is None:
        text = base.dumps_facts(to or "turtle", **how)
        shared.stop_alarm()
        report.catch_up()
        sys.stdout.write(text)
    else:
        base.dump_facts(output, to, **how)
