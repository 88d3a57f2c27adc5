"""The command `formats`."""

from dataclasses import asdict

import click

import interchange
from interchange.cli import options as shared
from interchange.cli.report import Report
from interchange.cli.tables import print_csv, print_table

_MARKS = {"native": "yes", "encoded": "enc", "dropped": "drop", "refused": "-"}
_LEGEND = """\
yes   the format has it
enc   it is said another way; where that would change an answer, the conversion is refused
drop  it is left out with a warning, since it has no bearing on answers
-     the conversion is refused, unless --lossy leaves the statement out"""


@click.command()
@shared.reporting
def formats(report: Report) -> None:
    """List the formats, and the constructs that each can say.

    \b
    Example:
      interchange formats --format csv
    """
    infos = interchange.list_formats()
    header = ["construct", *(each.name for each in infos)]
    rows = [[name, *(each.constructs[name] for each in infos)] for name in infos[0].constructs]
    if report.style == "json":
        report.fields["formats"] = [asdict(each) for each in infos]
    elif report.style == "csv":
        print_csv(header, rows)
    else:
        print_table(
            ["format", "extensions", "read", "write", "what it is"],
            (
                [it.name, " ".join(it.extensions), *map(_yes, (it.readable, it.writable)), it.title]
                for it in infos
            ),
        )
        print()
        print_table(header, ([name, *(_MARKS[cell] for cell in cells)] for name, *cells in rows))
        print(f"\n{_LEGEND}")


def _yes(answer: bool) -> str:
    return "yes" if answer else "no"
