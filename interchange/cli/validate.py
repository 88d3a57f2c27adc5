"""The command `validate`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import click

import interchange
from interchange.cli import options as shared
from interchange.cli.report import Report, printable
from interchange.cli.tables import print_csv


@click.command()
@shared.files
@click.option(
    "--dialect", metavar="NAME", help="A RIF dialect, WSML variant or RuleML sublanguage."
)
@click.option("--schema", type=shared.FILE, metavar="XSD", help="Also check against this schema.")
@shared.loading
def validate(files: Sequence[str], report: Report, options: dict[str, Any], **how: Any) -> None:
    """Check syntax, schema, well-formedness, types and dialect; name the smallest that fits.

    \b
    Example:
      interchange validate rules.ruleml --ontology wine.owl --dialect datalog
    """
    validation = interchange.validate(files, **how, **options)
    report.add(validation)
    report.fields["files"] = verdicts = [asdict(each) for each in validation.files]
    if report.style == "csv":
        cells = ([str("" if it is None else it) for it in row.values()] for row in verdicts)
        print_csv(list(verdicts[0]), ([*row[:-1], row[-1].lower()] for row in cells))
    elif report.style == "table":
        for each in validation.files:
            verdict = "valid" if each.valid else "not valid"
            kind = f" {each.format}" if each.format else ""
            dialect = f" (smallest dialect: {each.dialect})" if each.dialect else ""
            print(f"{printable(each.file)}: {verdict}{kind}{dialect}")
