"""The entry point, and the group of commands."""

import gc
import io
import os
import signal
import sys
from importlib import import_module
from itertools import pairwise
from typing import NoReturn

import click

from interchange import UsageError
from interchange.cli.report import Report

_COMMANDS = ("query", "convert", "validate", "check", "infer", "roundtrip", "formats")
_INTERRUPTED = 128 + signal.SIGINT
_OBJECTS_BETWEEN_COLLECTIONS = 500_000


class _Commands(click.Group):
    """Imports a command only when it is used."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"interchange.cli.{cmd_name}"), cmd_name)
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="rule-interchange", prog_name="interchange")
def interchange() -> None:
    """Validate, run and translate logic rules: RuleML, POSL, Prova, Datalog, RIF, WSML, SWRL.

    \b
    Example:
      interchange query rules.ruleml --ontology wine.owl -q 'serve(X:vin_Wine)'
    """


def main() -> NoReturn:
    # We do no linear algebra, and its idle threads would spin while numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        status = run_command(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        # Python would complain once more when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0
    gc.freeze()  # or the interpreter would search every term for cycles as it ends
    sys.exit(status)


def run_command(arguments: list[str]) -> int:
    try:
        return int(interchange.main(arguments, "interchange", standalone_mode=False) or 0)
    except click.Abort:
        return _INTERRUPTED
    except click.ClickException as failure:
        if not _wants_json(arguments):
            failure.show()
            return failure.exit_code
        report = Report("json")
        report.fail(UsageError.of("usage", failure.format_message(), hint="see --help"))
        return report.finish()


def _wants_json(arguments: list[str]) -> bool:
    return "--format=json" in arguments or ("--format", "json") in pairwise(arguments)
