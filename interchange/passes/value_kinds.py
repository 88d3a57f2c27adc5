"""Which kinds of data a rule base can ever hold. Some encodings are exact only without one."""

import re
from collections.abc import Iterable
from enum import Enum

from interchange.model import datatypes
from interchange.model.document import Document, Import
from interchange.model.formulas import BuiltinAtom
from interchange.model.terms import Call, Literal
from interchange.model.traversal import walk
from interchange.model.values import is_number
from interchange.ontology.type_system import TypeSystem


class Kind(Enum):
    """Exact numbers and text are not listed: they are taken to be there always."""

    FLOATING = "floating-point numbers"
    BOOLEAN = "booleans"
    DATE = "dates"
    TIME = "times of day"
    GREGORIAN = "parts of dates"
    DURATION = "durations"


TEMPORAL = frozenset({Kind.DATE, Kind.TIME, Kind.GREGORIAN, Kind.DURATION})
KIND_OF_DATATYPE = {
    **dict.fromkeys((datatypes.DOUBLE, datatypes.FLOAT), Kind.FLOATING),
    **dict.fromkeys(datatypes.MOMENTS, Kind.DATE),
    **dict.fromkeys(datatypes.GREGORIAN, Kind.GREGORIAN),
    **dict.fromkeys(datatypes.DURATIONS, Kind.DURATION),
    datatypes.TIME: Kind.TIME,
    datatypes.BOOLEAN: Kind.BOOLEAN,
}
# The built-ins that can make a value of a kind out of values of other kinds.
_MAKERS = {
    Kind.FLOATING: "to_double|to_float|real_divide|pow|sqrt|exp|log|a?(sin|cos|tan)|atan2",
    Kind.BOOLEAN: "to_boolean",
    Kind.DATE: "(to_)?date(_time(_stamp)?)?",
    Kind.TIME: "(to_)?time",
    Kind.GREGORIAN: "to_g_.*",
    Kind.DURATION: "(to_)?(year_month_|day_time_)?duration|timezone_.*|subtract_(date|time).*",
}


def value_kinds(document: Document, types: TypeSystem) -> frozenset[Kind]:
    found: set[Kind] = set()
    builtins: set[str] = set()
    subtracts = False
    described = (value for pairs in types.properties.values() for _, value in pairs)
    for node in walk((document.statements, tuple(described) if document.ontologies else ())):
        if type(node) is Literal and node.datatype in KIND_OF_DATATYPE:
            found.add(KIND_OF_DATATYPE[node.datatype])
        elif isinstance(node, BuiltinAtom | Call):
            builtins.add(node.name)
            subtracts |= node.name == "solve_subtract" and not any(map(is_number, node.args))
        elif isinstance(node, Import):
            return frozenset(Kind)
    found.update(_made_by(builtins))
    if found & TEMPORAL and subtracts:
        found.add(Kind.DURATION)
    return frozenset(found)


def _made_by(builtins: set[str]) -> Iterable[Kind]:
    for kind, pattern in _MAKERS.items():
        if any(re.fullmatch(pattern, name) for name in builtins):
            yield kind
