"""Backslash escapes in quoted text. Each format says which letters and characters it has."""

import re
from collections.abc import Callable, Mapping

_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.?)", re.DOTALL)
_SURROGATES = range(0xD800, 0xE000)


def unescape(text: str, letters: Mapping[str, str], unknown: Callable[[str], str]) -> str:
    """`unknown` gets any other escape as it is written, and raises or says what it stands for."""

    def character(found: re.Match[str]) -> str:
        escape = found[1]
        if escape in letters:
            return letters[escape]
        code = int(escape[1:], 16) if len(escape) > 1 else -1
        is_legal = 0 <= code <= 0x10FFFF and code not in _SURROGATES
        return chr(code) if is_legal else unknown(found[0])

    return _ESCAPE.sub(character, text) if "\\" in text else text


def escaper(special: str, letters: Mapping[str, str]) -> Callable[[str], str]:
    """A function that escapes each character that the pattern `special` matches."""
    substitute = re.compile(special).sub
    by_letter = {character: "\\" + letter for letter, character in letters.items()}
    return lambda text: substitute(lambda found: by_letter.get(found[0]) or coded(found[0]), text)


def coded(character: str) -> str:
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
