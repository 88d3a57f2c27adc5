"""The table of formats."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from interchange.formats.protocol import Format
from interchange.model.diagnostics import UsageError


class Entry(NamedTuple):
    title: str
    extensions: tuple[str, ...]
    definition: str  # package:name under `formats`, imported only when needed
    query_syntax: str | None  # of -q, by default


FORMATS = {
    "ruleml": Entry("RuleML 0.8 to 1.03", (".ruleml", ".rrml", ".xml"), "ruleml:RULEML", "prova"),
    "posl": Entry("POSL", (".posl",), "posl:POSL", "posl"),
    "prova": Entry("Prova 2 and 3", (".prova",), "prova:PROVA", "prova"),
    "datalog": Entry("Datalog", (".dl",), "datalog:DATALOG", "datalog"),
    "rif": Entry("RIF Core, BLD and PRD in XML", (".rif",), "rif:RIF_XML", "rif-ps"),
    "rif-ps": Entry("RIF presentation syntax", (".rifps",), "rif:RIF_PS", "rif-ps"),
    "wsml": Entry("WSML 0.21 and 1.0", (".wsml",), "wsml:WSML_TEXT", "wsml"),
    "wsml-xml": Entry("WSML/XML", (".xml",), "wsml:WSML_XML", "wsml"),
    "swrl": Entry(
        "SWRL in RDF or OWL/XML",
        (".ttl", ".owl", ".owx", ".rdf", ".n3", ".nt", ".jsonld"),
        "swrl:SWRL_RDF",
        "prova",
    ),
    "swrl-text": Entry("SWRL as Protégé shows it", (".swrl",), "swrl:SWRL_TEXT", "swrl-text"),
    "prolog": Entry("SWI-Prolog", (".pl",), "prolog:PROLOG", None),
    "clingo": Entry("clingo", (".lp",), "clingo:CLINGO", None),
}


def format_named(name: str) -> Format:
    if name not in FORMATS:
        hint = f"the formats are {', '.join(FORMATS)}"
        raise UsageError.of("unknown-format", f"there is no format '{name}'", hint=hint)
    package, attribute = FORMATS[name].definition.split(":")
    found: Format = getattr(import_module(f"interchange.formats.{package}"), attribute)
    return found


def formats_of(families: frozenset[str]) -> list[Format]:
    """A family is named after one of its formats."""
    return [format_named(name) for name in FORMATS if name in families]


def name_by_extension(path: str | Path) -> str | None:
    suffix = Path(path).suffix.lower()
    return next((name for name, entry in FORMATS.items() if suffix in entry.extensions), None)
