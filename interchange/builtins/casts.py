"""Tests of a value's datatype, and casts between datatypes."""

import base64
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from interchange.builtins import domains
from interchange.builtins.definition import Arguments, Builtin, function, predicate
from interchange.builtins.domains import NUMBER_TYPES, OutsideDomain, Single, anything, data
from interchange.builtins.ordering import to_float
from interchange.builtins.vocabularies import entry_name
from interchange.model import datatypes, values
from interchange.model.namespaces import local_name
from interchange.model.temporal import Duration
from interchange.model.terms import Iri, Literal, Term

# The datatypes that have a test and a cast, by the word in their entries' names.
NAMED_DATATYPES = {
    entry_name(local_name(datatype)): datatype
    for datatype in (*datatypes.DTB_DATATYPES, *datatypes.GREGORIAN, datatypes.DURATION)
}


def _cast(datatype: str, term: Term) -> object:
    """Follows the casting table of XPath 2.0."""
    if datatype == datatypes.PLAIN_LITERAL:
        return term if type(term) is Literal and term.lang else domains.spelling(term)
    if type(term) is Iri and datatype in (datatypes.STRING, datatypes.ANY_URI):
        return Literal(term.value, datatype)
    source = term.datatype if type(term) is Literal else datatypes.STRING
    if datatypes.is_subdatatype(datatype, datatypes.STRING) or source in (
        datatypes.STRING,
        datatype,
    ):
        return values.canonical(values.literal(domains.spelling(term), datatype))
    if source in NUMBER_TYPES or source == datatypes.BOOLEAN:
        is_number = source in NUMBER_TYPES
        return _cast_number(datatype, term if is_number else _bit(domains.boolean(term)))
    if source in datatypes.MOMENTS and datatype in datatypes.MOMENTS:
        if (source, datatype) == (datatypes.DATE, datatypes.TIME):
            raise OutsideDomain
        spelt = str(domains.date_time(term).as_type(datatype))
        return values.canonical(values.literal(spelt, datatype))
    if source in datatypes.DURATIONS and datatype in datatypes.DURATIONS:
        months, seconds = domains.duration(term)
        return Duration(
            0 if datatype == datatypes.DAY_TIME_DURATION else months,
            0 if datatype == datatypes.YEAR_MONTH_DURATION else seconds,
        )
    return _cast_binary(datatype, data(term))


def _bit(truth: bool) -> Literal:
    return Literal(int(truth), datatypes.INTEGER)


def _cast_number(datatype: str, term: Term) -> object:
    number = domains.number(term)
    if datatype == datatypes.BOOLEAN:
        return number < 0 or number > 0  # NaN is false
    if datatype in (datatypes.DOUBLE, datatypes.FLOAT):
        return (Single if datatype == datatypes.FLOAT else float)(to_float(number))
    if datatype == datatypes.DECIMAL:
        return domains.exact(term)
    whole = domains.integer_term(int(number))
    if datatype not in datatypes.INTEGER_RANGES or not values.has_datatype(whole, datatype):
        raise OutsideDomain
    return whole


def _cast_binary(datatype: str, term: Literal) -> Literal:
    content = values.to_python(term)
    encoders = {datatypes.HEX_BINARY: base64.b16encode, datatypes.BASE64_BINARY: base64.b64encode}
    if not isinstance(content, bytes) or datatype not in encoders:
        raise OutsideDomain
    return Literal(encoders[datatype](content).decode(), datatype)


def _lacks_datatype(term: Literal, datatype: str) -> bool:
    return not values.has_datatype(term, datatype)


def _entries_by_datatype() -> Iterator[Builtin]:
    for word, datatype in NAMED_DATATYPES.items():
        yield predicate(f"is_{word}", partial(values.has_datatype, datatype=datatype), data)
        yield predicate(f"is_not_{word}", partial(_lacks_datatype, datatype=datatype), data)
        yield function(f"to_{word}", partial(_cast, datatype), anything)


def _iri_string(arguments: Arguments) -> Iterable[Sequence[Term]]:
    name, spelling = arguments
    try:
        value = domains.text(spelling) if spelling else domains.iri(name or Literal("", ""))
    except OutsideDomain:
        return ()
    if name is not None and (type(name) is not Iri or name.value != value):
        return ()
    return ((name or Iri(value), spelling or Literal(value, datatypes.STRING)),)


ENTRIES = (
    *_entries_by_datatype(),
    predicate("has_datatype", values.has_datatype, data, domains.iri),
    predicate("lacks_datatype", _lacks_datatype, data, domains.iri),
    predicate("is_iri", lambda term: type(term) is Iri, anything),
    function(
        "to_iri", lambda term: term if type(term) is Iri else Iri(domains.text(term)), anything
    ),
    Builtin(name="iri_string", min_arity=2, max_arity=2, ready=any, solve=_iri_string),
    function("boolean_not", operator.not_, domains.boolean),
)
