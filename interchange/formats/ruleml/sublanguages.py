"""The sublanguages of RuleML, by what each allows."""

from enum import Enum


class Feature(Enum):
    """The value is what messages call it."""

    RULE = "a rule or query"
    VARIABLE = "a variable"
    ARITY = "an atom that has not exactly two arguments"
    STRUCTURE = "a compound term or a rest"
    EQUAL = "an equation"
    NAF = "negation as failure"
    NEG = "classical negation"
    EXISTENTIAL = "an existential conclusion"
    CONJUNCTIVE = "a conjunction as conclusion"
    CONSTRAINT = "an empty Or as conclusion"
    DISJUNCTIVE = "a disjunction as conclusion"
    NESTING = "a freely nested formula"
    HIGHER_ORDER = "higher-order syntax"
    FRAME = "a frame"
    EXTENSION = "a construct of Reaction RuleML or PSOA"


_F = Feature
_DATALOG = frozenset({_F.RULE, _F.VARIABLE, _F.ARITY})
_PLUS = _DATALOG | {_F.EQUAL, _F.EXISTENTIAL, _F.CONJUNCTIVE, _F.CONSTRAINT}
_HORNLOG = _DATALOG | {_F.STRUCTURE}
_FOLOG = (_HORNLOG | _PLUS | {_F.NEG, _F.DISJUNCTIVE, _F.NESTING}) - {_F.EQUAL}
_HOHORNLOG = _HORNLOG | {_F.NAF, _F.NEG, _F.HIGHER_ORDER}

# No sublanguage comes before one that it contains.
SUBLANGUAGES: dict[str, frozenset[Feature]] = {
    "bindatagroundfact": frozenset(),
    "bindatagroundlog": frozenset({_F.RULE}),
    "bindatalog": _DATALOG - {_F.ARITY},
    "datalog": _DATALOG,
    "nafdatalog": _DATALOG | {_F.NAF},
    "negdatalog": _DATALOG | {_F.NEG},
    "nafnegdatalog": _DATALOG | {_F.NAF, _F.NEG},
    "disdatalog": _DATALOG | {_F.CONSTRAINT, _F.DISJUNCTIVE},
    "datalogplus": _PLUS,
    "disdatalogplus": _PLUS | {_F.DISJUNCTIVE},
    "hornlog": _HORNLOG,
    "hornlogeq": _HORNLOG | {_F.EQUAL},
    "nafhornlog": _HORNLOG | {_F.NAF},
    "dishornlog": _HORNLOG | {_F.CONSTRAINT, _F.DISJUNCTIVE},
    "folog": _FOLOG,
    "fologeq": _FOLOG | {_F.EQUAL},
    "naffolog": _FOLOG | {_F.NAF},
    "naffologeq": _FOLOG | {_F.NAF, _F.EQUAL},
    "hohornlog": _HOHORNLOG,
    "hohornlogeq": _HOHORNLOG | {_F.EQUAL},
    "nafhologeq": _FOLOG | {_F.NAF, _F.EQUAL, _F.HIGHER_ORDER},
    "framehohornlogeq": frozenset(Feature) - {_F.EXTENSION},
    "reaction": frozenset(Feature),
}
_SINCE_1_01 = frozenset({"datalogplus", "disdatalog", "disdatalogplus"})
_UNTIL_1_01 = frozenset({"hohornlog", "hohornlogeq"})


def smallest(features: frozenset[Feature], before_1_01: bool) -> str:
    """Among the sublanguages that the file's version has."""
    absent = set(_SINCE_1_01 if before_1_01 else _UNTIL_1_01)
    if Feature.DISJUNCTIVE not in features:
        absent.add("disdatalog")  # constraints alone are better known as Datalog+
    fitting = (name for name, allowed in SUBLANGUAGES.items() if features <= allowed)
    return next(name for name in fitting if name not in absent)
