"""Functions on strings and on strings with a language."""

import math
import operator
import re

from interchange.builtins.arithmetic import round_half_up
from interchange.builtins.definition import function, predicate
from interchange.builtins.domains import (
    Number,
    OutsideDomain,
    integer,
    number,
    plain_literal,
    spelling,
    text,
)
from interchange.builtins.ordering import to_float
from interchange.builtins.xpath import xpath_function
from interchange.model import values


def _substring(whole: str, start: Number, length: Number = math.inf) -> str:
    """As in XPath: positions count from 1, and are rounded."""
    first = to_float(round_half_up(start))
    end = first + to_float(round_half_up(length))
    if not first < end:
        return ""
    begin, stop = (int(min(max(each - 1, 0), len(whole))) for each in (first, end))
    return whole[begin:stop]


def _offset_substring(whole: str, start: Number, length: Number | None = None) -> str:
    """RIF's approved tests and WSML count from 0 when there is no length."""
    return _substring(whole, start + 1) if length is None else _substring(whole, start, length)


def _slice(whole: str, start: int, end: int | None = None) -> str:
    """Java's substring, which OO jDREW uses."""
    end = len(whole) if end is None else end
    if not 0 <= start <= end <= len(whole):
        raise OutsideDomain
    return whole[start:end]


def _substring_before(whole: str, part: str) -> str:
    return whole[: max(whole.find(part), 0)]


def _substring_after(whole: str, part: str) -> str:
    return whole.partition(part)[2] if part else whole


def _compare(first: str, second: str) -> int:
    return (first > second) - (first < second)


def _compare_plain(first: tuple[str, str], second: tuple[str, str]) -> int:
    if first[1] != second[1]:
        raise OutsideDomain
    return _compare(first[0], second[0])


def _matches_language_range(tagged: tuple[str, str], language_range: str) -> bool:
    """Extended filtering, from RFC 4647."""
    first, *others = language_range.lower().split("-")
    pattern = "[^-]+" if first == "*" else re.escape(first)
    # A subtag of one letter starts an extension, which a match may not skip.
    pattern += "".join(f"(-[^-]{{2,}})*?-{re.escape(each)}" for each in others if each != "*")
    return re.fullmatch(pattern + "(-.*)?", tagged[1]) is not None


ENTRIES = (
    function("concat", lambda *parts: "".join(parts), repeated=spelling),
    function("string_join", lambda *parts: parts[-1].join(parts[:-1]), text, repeated=text),
    function("compare", _compare, text, text),
    function("string_length", len, text),
    function("upper_case", str.upper, text),
    function("lower_case", str.lower, text),
    function("substring", _substring, text, number, number, optional=1),
    function("offset_substring", _offset_substring, text, number, number, optional=1),
    function("slice", _slice, text, integer, integer, optional=1),
    function("substring_before", _substring_before, text, text),
    function("substring_after", _substring_after, text, text),
    function("normalize_space", lambda whole: re.sub("[ \t\r\n]+", " ", whole).strip(" "), text),
    function("translate", xpath_function("translate"), text, text, text),
    predicate("contains", operator.contains, text, text),
    predicate("starts_with", str.startswith, text, text),
    predicate("ends_with", str.endswith, text, text),
    predicate("contains_ignore_case", lambda a, b: b.casefold() in a.casefold(), text, text),
    predicate("string_equal_ignore_case", lambda a, b: a.casefold() == b.casefold(), text, text),
    function(
        "plain_literal_from_string_lang",
        lambda string, lang="": values.literal(string, lang=lang),
        text,
        text,
        optional=1,
    ),
    function("string_from_plain_literal", operator.itemgetter(0), plain_literal),
    function("lang_from_plain_literal", operator.itemgetter(1), plain_literal),
    function("plain_literal_compare", _compare_plain, plain_literal, plain_literal),
    function("plain_literal_length", len, text),
    predicate("matches_language_range", _matches_language_range, plain_literal, text),
)
