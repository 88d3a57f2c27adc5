"""The rule files in the package's axioms folder, which are Datalog text."""

from dataclasses import replace
from functools import cache

from interchange.formats.registry import format_named
from interchange.model.diagnostics import Log
from interchange.model.document import Statement
from interchange.sources.resources import shipped
from interchange.sources.text import read_source


@cache
def axioms(stem: str) -> tuple[Statement, ...]:
    read = format_named("datalog").read
    assert read
    source = read_source(shipped("axioms") / f"{stem}.dl", Log())
    return read(replace(source, name=f"axioms/{stem}.dl"), Log()).statements
