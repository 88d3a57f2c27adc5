"""Built-ins that take a regular expression."""

import re
from collections.abc import Iterator

from interchange.builtins.definition import function, generator, predicate
from interchange.builtins.domains import OutsideDomain, check_length, text
from interchange.builtins.xpath import compiled_pattern

_REFERENCE = re.compile(r"\\([\\$])|\$([0-9]+)|[\\$]")


def _matches(whole: str, pattern: str, flags: str = "") -> bool:
    return compiled_pattern(pattern, flags).search(whole) is not None


def _separator(pattern: str, flags: str) -> re.Pattern[str]:
    if _matches("", pattern, flags):
        raise OutsideDomain
    return compiled_pattern(pattern, flags)


def _expand(reference: re.Match[str], found: re.Match[str]) -> str:
    escaped, digits = reference.groups()
    if digits is None:
        if escaped is None:
            raise OutsideDomain
        return escaped
    # With fewer than twelve groups, $12 is group 1 followed by the digit 2.
    cut = len(digits)
    while cut > 1 and int(digits[:cut]) > found.re.groups:
        cut -= 1
    group = int(digits[:cut])
    return (found[group] or "" if group <= found.re.groups else "") + digits[cut:]


def _replace(whole: str, pattern: str, replacement: str, flags: str = "") -> str:
    length = 0

    def substitute(found: re.Match[str]) -> str:
        nonlocal length
        piece = _REFERENCE.sub(lambda reference: _expand(reference, found), replacement)
        length += len(piece)
        check_length(length)
        return piece

    return _separator(pattern, flags).sub(substitute, whole)


def _tokens(whole: str, pattern: str, flags: str = "") -> Iterator[str]:
    separator = _separator(pattern, flags)
    if whole:
        yield from separator.split(whole)[:: separator.groups + 1]


ENTRIES = (
    predicate("matches", _matches, text, text, text, optional=1),
    function("replace", _replace, text, text, text, text, optional=1),
    generator("tokenize", _tokens, text, text, text, optional=1),
)
