"""XPath's functions and regular expressions, from elementpath, which is imported on first use."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from interchange.model.diagnostics import InvalidInput

# XPath's x only removes white space. Python's, which elementpath passes on, also makes # a comment.
_FLAGS = {"s": re.DOTALL, "m": re.MULTILINE, "i": re.IGNORECASE, "x": re.NOFLAG}
_WHITE_SPACE = " \t\n\r"


def xpath_function(name: str) -> Callable[..., Any]:
    """The function of this name. Its arguments reach it as variables, never as source."""

    def call(*arguments: object) -> Any:
        from elementpath import XPathContext

        variables: Any = {f"v{place}": value for place, value in enumerate(arguments)}
        context = XPathContext(None, item="", variables=variables)
        return _parsed_call(name, len(arguments)).evaluate(context)

    return call


@cache
def _parsed_call(name: str, arity: int) -> Any:
    from elementpath import XPath2Parser

    return XPath2Parser().parse(f"{name}({', '.join(f'$v{place}' for place in range(arity))})")


@lru_cache(maxsize=1024)
def compiled_pattern(pattern: str, flags: str) -> re.Pattern[str]:
    """A faulty pattern is an error, since a rule that quietly never fires would hide it."""
    from elementpath.regex import RegexError, translate_pattern

    if not set(flags) <= _FLAGS.keys():
        message = f"{flags!r} are not flags of a regular expression"
        raise InvalidInput.of("invalid-pattern", message, hint="the flags are s, m, i and x")
    options = sum(_FLAGS[flag] for flag in set(flags))
    compact = _without_white_space(pattern) if "x" in flags else pattern
    try:
        return re.compile(translate_pattern(compact, options, "1.1"), options)
    except (RegexError, re.error, OverflowError) as problem:
        message = f"{pattern!r} is not a valid regular expression: {problem}"
        hint = "patterns follow XPath; put a backslash before a bracket that stands for itself"
        raise InvalidInput.of("invalid-pattern", message, hint=hint) from None


def _without_white_space(pattern: str) -> str:
    """That inside a character class stays."""
    kept, depth, escaped = [], 0, False
    for character in pattern:
        if depth or character not in _WHITE_SPACE:
            kept.append(character)
            if not escaped:
                depth += {"[": 1, "]": -1}.get(character, 0)
            escaped = character == "\\" and not escaped
    return "".join(kept)
