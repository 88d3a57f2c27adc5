"""Rendering the templates in translators/, or the user's overrides, in Jinja's sandbox."""

import traceback
from collections.abc import Callable, Mapping

from jinja2 import FileSystemLoader, StrictUndefined, TemplateError, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from interchange.formats.protocol import Output
from interchange.model.diagnostics import InterchangeError, InvalidInput, Position
from interchange.sources.resources import shipped


def render(
    folder: str, output: Output, filters: Mapping[str, Callable[..., object]], **values: object
) -> str:
    """Render `folder/document.jinja`. Templates lay out statements; `filters` spell terms."""
    roots = [output.templates] if output.templates else []
    environment = ImmutableSandboxedEnvironment(
        loader=FileSystemLoader([*roots, shipped("translators")]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters)
    try:
        return environment.get_template(f"{folder}/document.jinja").render(values)
    except (InterchangeError, RecursionError, MemoryError):
        raise
    except Exception as failure:
        # A user's template can raise anything; from one of ours it would be our bug.
        if output.templates is None:
            raise
        message = failure.message if isinstance(failure, TemplateError) else repr(failure)
        hint = "compare it with the template of the same name that ships with the package"
        raise InvalidInput.of(
            "template", f"the template failed: {message}", _place_of(failure), hint
        ) from None


def _place_of(failure: Exception) -> Position | None:
    if isinstance(failure, TemplateSyntaxError) and failure.filename:
        return Position(failure.filename, failure.lineno)
    frames = traceback.extract_tb(failure.__traceback__)
    inside = [frame for frame in frames if frame.filename.endswith(".jinja")]
    return Position(inside[-1].filename, inside[-1].lineno) if inside else None
