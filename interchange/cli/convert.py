"""The command `convert`."""

import sys
from collections.abc import Sequence
from typing import Any

import click

import interchange
from interchange.cli import options as shared
from interchange.cli.report import Report

_PASSES = ("axioms", "debug", "norm", "lloyd-topor", "datalog", "dpred")


@click.command()
@shared.files
@click.option(
    "--to",
    type=click.Choice(shared.FORMAT_NAMES),
    metavar="FORMAT",
    help="Default: from OUT's extension. `interchange formats` lists them.",
)
@shared.output
@shared.questions
@click.option("--lossy", is_flag=True, help="Leave out what the target cannot say, and warn.")
@shared.templates
@click.option(
    "--after",
    type=click.Choice(_PASSES),
    help="Show the rules as this pass leaves them, by default in their own format.",
)
@shared.loading
def convert(
    files: Sequence[str],
    to: str | None,
    output: str | None,
    report: Report,
    options: dict[str, Any],
    **how: Any,
) -> None:
    """Write a rule base in another format, keeping its answers. -q replaces its own queries.

    \b
    Example:
      interchange convert rules.ruleml --ontology wine.owl -o rules.prova
    """
    shared.require_room(output, report)
    if output is None and not (to or how["after"]):
        message = "no format to convert to was given"
        raise interchange.UsageError.of("usage", message, hint="name one with --to, or give -o")
    report.base = base = interchange.load(files, **options)
    if output is None:
        text = base.dumps(to or base.format, **how)
        shared.stop_alarm()
        report.catch_up()
        sys.stdout.write(text)
    else:
        base.dump(output, to, **how)
