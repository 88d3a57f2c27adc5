"""Each language's names for the entries of the table."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import field
from functools import cached_property

from interchange.model import namespaces
from interchange.model.datatypes import DTB_DATATYPES, STRAY_NAMES
from interchange.model.immutable import immutable
from interchange.model.namespaces import RIF_FUNCTION, RIF_PREDICATE, local_name


@immutable()
class Vocabulary:
    # From IRI to entry. Where several IRIs name one entry, the first is the one to write.
    names: Mapping[str, str]
    # As a relation, where the language takes fewer arguments than the entry does.
    max_arities: Mapping[str, int] = field(default_factory=dict)

    def name_of(self, iri: str) -> str | None:
        return self.names.get(iri)

    def iri_of(self, name: str) -> str | None:
        return self._iris.get(name)

    def offers(self, name: str, arity: int) -> bool:
        """Whether the language has this entry as a relation of so many arguments."""
        return name in self._iris and arity <= self.max_arities.get(name, arity)

    @cached_property
    def _iris(self) -> dict[str, str]:
        return {name: iri for iri, name in reversed(list(self.names.items()))}


_WORD_BREAK = re.compile(r"-|(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


def entry_name(word: str) -> str:
    """The table's spelling of a language's word: `date-less-than` becomes `date_less`."""
    name = _WORD_BREAK.sub("_", word).lower()
    return name.replace("_than_or_", "_").replace("_than", "").replace("inequal", "not_equal")


def _regular(namespace: str, words: str | Iterable[str]) -> dict[str, str]:
    listed = words.split() if isinstance(words, str) else words
    return {namespace + word: entry_name(word) for word in listed}


def _irregular(namespace: str, names: Mapping[str, str]) -> dict[str, str]:
    return {namespace + word: name for word, name in names.items()}


def _combinations(*choices: str) -> list[str]:
    """Every word that is made of one alternative from each choice."""
    words = [""]
    for choice in choices:
        words = [word + ending for word in words for ending in choice.split()]
    return words


SWRLB = Vocabulary(
    _regular(
        namespaces.SWRLB,
        """equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual
        add subtract multiply divide integerDivide mod pow unaryPlus abs ceiling floor round
        roundHalfToEven sin cos tan booleanNot
        stringEqualIgnoreCase substring stringLength normalizeSpace upperCase lowerCase translate
        contains containsIgnoreCase startsWith endsWith substringBefore substringAfter matches
        replace tokenize resolveURI anyURI
        yearMonthDuration dayTimeDuration dateTime date time
        addYearMonthDurations subtractYearMonthDurations multiplyYearMonthDuration
        addDayTimeDurations subtractDayTimeDurations divideDayTimeDuration
        subtractDates subtractTimes subtractDateTimesYieldingYearMonthDuration
        addYearMonthDurationToDateTime addDayTimeDurationToDateTime addYearMonthDurationToDate
        addDayTimeDurationToDate addDayTimeDurationToTime subtractYearMonthDurationFromDateTime
        subtractDayTimeDurationFromDateTime subtractYearMonthDurationFromDate
        subtractDayTimeDurationFromDate subtractDayTimeDurationFromTime
        member first rest empty""",
    )
    | _irregular(
        namespaces.SWRLB,
        {
            "unaryMinus": "negate",
            "stringConcat": "concat",
            "divideYearMonthDurations": "divide_year_month_duration",
            "divideYearMonthDuration": "divide_year_month_duration",
            "multiplyDayTimeDurations": "multiply_day_time_duration",
            "multiplyDayTimeDuration": "multiply_day_time_duration",
            "subtractDateTimesYieldingDayTimeDuration": "subtract_date_times",
            "listConcat": "concatenate",
            "listIntersection": "intersect",
            "listSubtraction": "except",
            "length": "count",
            "sublist": "has_sublist",
        },
    )
)

_ORDERINGS = "-less-than -less-than-or-equal -greater-than -greater-than-or-equal"
_DTB_NAMES = {local_name(iri): entry_name(local_name(iri)) for iri in DTB_DATATYPES}

RIF = Vocabulary(
    _regular(
        RIF_FUNCTION,
        """compare concat string-join string-length upper-case lower-case encode-for-uri iri-to-uri
        escape-html-uri substring-before substring-after replace
        subtract-dateTimes subtract-dates subtract-times
        divide-yearMonthDuration-by-yearMonthDuration divide-dayTimeDuration-by-dayTimeDuration
        PlainLiteral-from-string-lang string-from-PlainLiteral lang-from-PlainLiteral
        PlainLiteral-compare PlainLiteral-length
        make-list count get sublist append concatenate insert-before remove reverse index-of union
        distinct-values intersect except""",
    )
    | _regular(
        RIF_FUNCTION,
        _combinations("year month day timezone", "-from-", "dateTime date")
        + _combinations("hours minutes seconds", "-from-", "dateTime time duration")
        + _combinations("years months days", "-from-duration")
        + _combinations("timezone-from-time")
        + _combinations("add-yearMonthDuration-to- add-dayTimeDuration-to-", "dateTime date")
        + _combinations("subtract-", "yearMonth dayTime", "Duration-from-", "dateTime date")
        + _combinations("add-dayTimeDuration-to-time subtract-dayTimeDuration-from-time")
        + _combinations("add- subtract-", "yearMonth dayTime", "Durations")
        + _combinations("multiply- divide-", "yearMonth dayTime", "Duration"),
    )
    | _irregular(
        RIF_FUNCTION,
        {
            "numeric-add": "add",
            "numeric-subtract": "subtract",
            "numeric-multiply": "multiply",
            "numeric-divide": "divide",
            "numeric-integer-divide": "integer_divide",
            "numeric-mod": "mod",
            "numeric-integer-mod": "mod",
            "not": "boolean_not",
            "substring": "offset_substring",
        },
    )
    | _regular(
        RIF_PREDICATE,
        """literal-not-identical iri-string contains starts-with ends-with matches
        matches-language-range is-list list-contains""",
    )
    | _regular(
        RIF_PREDICATE,
        _combinations("numeric dateTime date time", f"-equal -not-equal {_ORDERINGS}")
        + _combinations("boolean", "-equal -less-than -greater-than")
        + _combinations("duration XMLLiteral", "-equal -not-equal")
        + _combinations("yearMonthDuration dayTimeDuration", _ORDERINGS),
    )
    | {f"{RIF_PREDICATE}is-literal-{word}": f"is_{name}" for word, name in _DTB_NAMES.items()}
    | {
        f"{RIF_PREDICATE}is-literal-not-{word}": f"is_not_{name}"
        for word, name in _DTB_NAMES.items()
    }
    | {iri: f"to_{_DTB_NAMES[local_name(iri)]}" for iri in DTB_DATATYPES}
    | {stray: f"to_{_DTB_NAMES[local_name(iri)]}" for stray, iri in STRAY_NAMES.items()},
    dict.fromkeys(("add", "multiply", "add_year_month_durations", "add_day_time_durations"), 3),
)

_WSML_DATATYPES = """String Integer Decimal Float Double Boolean HexBinary Base64Binary Date Time
    DateTime Duration YearMonthDuration DayTimeDuration GYear GYearMonth GMonth GMonthDay GDay
    XMLLiteral IRI"""

WSML = Vocabulary(
    _regular(
        namespaces.WSML,
        _combinations("equal inequal lessThan lessEqual greaterThan greaterEqual stringLength")
        + _combinations("numeric string date time dateTime duration", "Equal Inequal")
        + _combinations("numeric date time dateTime", "LessThan GreaterThan")
        + _combinations("dayTimeDuration yearMonthDuration", "LessThan GreaterThan")
        + _combinations("year month day hour minute second timezone", "Part")
        + _combinations("is to", _WSML_DATATYPES),
    )
    | _irregular(
        namespaces.WSML,
        {
            "strongEqual": "identical",
            "numericAdd": "solve_add",
            "numericSubtract": "solve_subtract",
            "numericMultiply": "solve_multiply",
            "numericDivide": "solve_divide",
            "numericModulus": "mod",
            "gyearEqual": "g_year_equal",
            "gyearmonthEqual": "g_year_month_equal",
            "gmonthEqual": "g_month_equal",
            "gmonthdayEqual": "g_month_day_equal",
            "gdayEqual": "g_day_equal",
            "isDatatype": "has_datatype",
            "isNotDatatype": "lacks_datatype",
            "isText": "is_plain_literal",
            "toText": "to_plain_literal",
            "stringCompare": "compare",
            "stringConcat": "concat",
            "stringJoin": "string_join",
            "stringSubstring": "offset_substring",
            "stringToUpper": "upper_case",
            "stringToLower": "lower_case",
            "stringUriEncode": "encode_for_uri",
            "stringIriToUri": "iri_to_uri",
            "stringEscapeHtmlUri": "escape_html_uri",
            "stringSubstringBefore": "substring_before",
            "stringSubstringAfter": "substring_after",
            "stringReplace": "replace",
            "stringContains": "contains",
            "stringStartsWith": "starts_with",
            "stringEndsWith": "ends_with",
            "stringMatches": "matches",
            "textFromStringLang": "plain_literal_from_string_lang",
            "textFromString": "plain_literal_from_string_lang",
            "stringFromText": "string_from_plain_literal",
            "langFromText": "lang_from_plain_literal",
            "textCompare": "plain_literal_compare",
            "textLength": "plain_literal_length",
        },
    )
)

# The bare relation names that OO jDREW takes for built-ins.
OOJDREW = {
    word: SWRLB.names[namespaces.SWRLB + word]
    for word in _combinations(
        """equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual add subtract
        multiply integerDivide mod pow abs ceiling floor round sin cos tan unaryPlus unaryMinus
        stringConcat stringLength stringEqualIgnoreCase contains containsIgnoreCase startsWith
        endsWith substringBefore substringAfter replace date time dateTime"""
    )
} | {
    "divide": "real_divide",
    "substring": "slice",
    "stringUpperCase": "upper_case",
    "stringLowerCase": "lower_case",
}

# What Prolog's `is` evaluates, by functor and number of arguments.
PROLOG_FUNCTIONS = {
    ("+", 2): "add",
    ("-", 2): "subtract",
    ("*", 2): "multiply",
    ("/", 2): "divide",
    ("//", 2): "integer_divide",
    ("div", 2): "floor_divide",
    ("rem", 2): "mod",
    ("mod", 2): "floor_mod",
    ("**", 2): "pow",
    ("^", 2): "pow",
    ("<<", 2): "shift_left",
    (">>", 2): "shift_right",
    ("/\\", 2): "bit_and",
    ("\\/", 2): "bit_or",
    ("xor", 2): "bit_xor",
    ("\\", 1): "bit_not",
    ("-", 1): "negate",
    ("+", 1): "unary_plus",
    ("float", 1): "to_double",
    ("round", 1): "nearest_integer",
    ("integer", 1): "nearest_integer",
    ("floor", 1): "integer_below",
    ("ceiling", 1): "integer_above",
    **{(name, 1): name for name in ("abs", "sign", "truncate", "sqrt", "exp", "log")},
    **{(name, 1): name for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{(name, 2): name for name in ("min", "max", "gcd", "atan2")},
}

_VOCABULARIES = (SWRLB, RIF, WSML)
# A name in one of these is never an ordinary predicate, whether or not the table has it.
_RESERVED_NAMESPACES = (
    namespaces.SWRLB,
    RIF_FUNCTION,
    RIF_PREDICATE,
    namespaces.WSML,
    "http://swrl.stanford.edu/ontologies/built-ins/",
    "http://sqwrl.stanford.edu/ontologies/built-ins/",
)


def iri_for(name: str) -> str:
    """An IRI for any entry. The IRI of a built-in that we do not know stays as it is."""
    for vocabulary in _VOCABULARIES:
        if iri := vocabulary.iri_of(name):
            return iri
    return name if ":" in name else namespaces.BUILTIN + name


def name_for(iri: str) -> str | None:
    """The inverse of `iri_for`; None for an IRI that names no built-in."""
    for vocabulary in _VOCABULARIES:
        if name := vocabulary.name_of(iri):
            return name
    if iri.startswith(namespaces.BUILTIN):
        return iri.removeprefix(namespaces.BUILTIN)
    return iri if iri.startswith(_RESERVED_NAMESPACES) else None
