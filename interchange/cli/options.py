"""The options that commands share, and the frame in which each command runs."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import wraps
from typing import Any

import click

import interchange
from interchange.cli.report import Report

FORMAT_NAMES = (
    *("ruleml", "posl", "prova", "datalog", "rif", "rif-ps", "wsml", "wsml-xml"),
    *("swrl", "swrl-text", "prolog", "clingo"),
)
READABLE = click.Choice(FORMAT_NAMES[:-2])
FILE = click.Path(allow_dash=True, readable=False)

_LIMITS = {
    "file_size": "bytes in one file",
    "nesting": "levels of nesting",
    "entity_expansion": "characters that XML entities expand to",
    "digits": "digits in a number",
    "facts": "derived facts",
    "rounds": "rounds of one recursion",
    "depth": "search depth",
    "firings": "firings of production rules",
}
# Most work looks at the clock itself. The alarm ends what does not, such as a library's parser.
_GRACE_SECONDS = 0.5

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _mappings(_context: object, _option: object, pairs: tuple[str, ...]) -> dict[str, str]:
    if malformed := [pair for pair in pairs if not all(pair.rpartition("="))]:
        raise click.BadParameter(f"'{malformed[0]}' is not of the form IRI=PATH")
    return {iri: path for iri, _, path in (pair.rpartition("=") for pair in pairs)}


files = click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)

output = click.option(
    "-o",
    "--output",
    type=FILE,
    metavar="OUT",
    callback=lambda _context, _option, path: None if path == "-" else path,
    help="Default: standard output.",
)

templates = click.option(
    "--templates",
    type=click.Path(exists=True, file_okay=False),
    metavar="DIR",
    help="Jinja templates that override the shipped ones.",
)

engine = click.option(
    "--engine",
    type=click.Choice(["auto", "sld", "datalog"]),
    default="auto",
    help="auto takes sld for Prova scripts, and otherwise datalog where that can run the query.",
)

questions = together(
    click.option("-q", "--query", "queries", multiple=True, help="Ask this; repeatable."),
    click.option("--query-file", type=FILE, help="Queries, a RIF conclusion or an RDF graph."),
    click.option(
        "--query-syntax",
        "syntax",
        type=READABLE,
        metavar="FORMAT",
        help="Default: the first file's own; prova for RuleML and SWRL.",
    ),
)

_LOADING = {
    "format": click.option(
        "--from",
        "format",
        type=READABLE,
        metavar="FORMAT",
        help="Default: told by content, then by extension.",
    ),
    "ontologies": click.option(
        "--ontology", "ontologies", multiple=True, type=FILE, help="RDFS or OWL; repeatable."
    ),
    "reasoner": click.option(
        "--reasoner",
        type=click.Choice(["auto", "none", "rdfs", "owl-rl", "dl"]),
        help="Overrides the file's own choice.",
    ),
    "facts": click.option(
        "--facts",
        multiple=True,
        type=FILE,
        metavar="[NAME=]FILE",
        help="A CSV or TSV table, or an RDF graph; repeatable.",
    ),
    "header": click.option(
        "--header/--no-header",
        default=None,
        help="Whether tables start with a row of names. Default: told by looking.",
    ),
    "map": click.option(
        "--map", type=FILE, help="An alignment to the target ontology: SSSOM TSV, or RDF."
    ),
    "typing": click.option(
        "--typing", type=click.Choice(["paper", "oojdrew"]), help="How typed terms unify."
    ),
    "imports": click.option(
        "--import",
        "imports",
        multiple=True,
        metavar="IRI=PATH",
        callback=_mappings,
        help="Where an imported IRI lies; repeatable.",
    ),
    "strict": click.option("--strict", is_flag=True, help="Warnings become errors."),
}

_style = click.option(
    "--format",
    "style",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    help="Of the report on standard output.",
)

_limits = together(
    click.option(
        "--timeout",
        type=click.FloatRange(0, 1e8, min_open=True),
        metavar="SECONDS",
        help="Stop then, and print what was found.",
    ),
    *(
        click.option(
            f"--max-{name.replace('_', '-')}",
            type=click.IntRange(1),
            metavar="N",
            help=f"Limit on {what}.",
        )
        for name, what in _LIMITS.items()
    ),
)


def reporting(function: Callable[..., None]) -> Callable[..., int]:
    """Gives the command a `report`, and turns an error into diagnostics and a status."""

    @_style
    @wraps(function)
    def command(style: str, **arguments: Any) -> int:
        report = Report(style, arguments.get("strict", False))
        try:
            function(report=report, **arguments)
        except interchange.InterchangeError as failure:
            report.fail(failure)
        return report.finish()

    return command


def loading_many(function: Callable[..., None]) -> Callable[..., int]:
    """As `reporting`, within the limits. The command gets `options` for `interchange.load`.

    It also gets `timeout`, if there is one, and sees to that itself.
    """

    @wraps(function)
    def command(timeout: float | None, **arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _LOADING} | {"progress": _progress}
        bounds = {name: it for name in _LIMITS if (it := arguments.pop(f"max_{name}"))}
        with interchange.limits(**bounds):
            function(options=options, **arguments, **({"timeout": timeout} if timeout else {}))

    return together(*_LOADING.values(), reporting, _limits)(command)


def loading(function: Callable[..., None]) -> Callable[..., int]:
    """As `loading_many`, with one time limit for the whole command."""

    @wraps(function)
    def command(timeout: float | None = None, **arguments: Any) -> None:
        with interchange.limits(timeout=timeout), _alarm(timeout):
            function(**arguments)

    return loading_many(command)


def require_room(output: str | None, report: Report) -> None:
    if output is None and report.style == "json":
        message = "the report and the output cannot share standard output"
        raise interchange.UsageError.of("usage", message, hint="give a file with -o")


def _progress(description: str) -> AbstractContextManager[object]:
    if not sys.stderr.isatty():
        return nullcontext()
    from rich.console import Console
    from rich.text import Text

    return Console(stderr=True).status(Text(description))


@contextmanager
def _alarm(timeout: float | None) -> Iterator[None]:
    if timeout is None or not hasattr(signal, "setitimer"):
        yield
        return

    def ring(*_: object) -> None:
        hint = "allow more time with --timeout"
        raise interchange.LimitReached.of("timeout", "the time limit was reached", hint=hint)

    before = signal.signal(signal.SIGALRM, ring)
    # It rings again, in case a library swallows the error.
    signal.setitimer(signal.ITIMER_REAL, timeout + _GRACE_SECONDS, _GRACE_SECONDS)
    try:
        yield
    finally:
        stop_alarm()
        signal.signal(signal.SIGALRM, before)


def stop_alarm() -> None:
    """Printing what was found must not be cut short."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, 0)
