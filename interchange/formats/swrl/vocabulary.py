"""The names that SWRL's readers and writers share."""

from typing import ClassVar

from interchange.model.immutable import immutable
from interchange.model.namespaces import META, OURS, SWRL, SYMBOLS, WELL_KNOWN_PREFIXES
from interchange.model.terms import Iri, NativeTerm
from interchange.ontology.vocabulary import DIFFERENT_FROM, SAME_AS, SWRLA, rdfs, swrl

FAMILY = "swrl"
SQWRL = "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#"
_LIBRARIES = "http://swrl.stanford.edu/ontologies/built-ins/"
VARIABLES = "urn:swrl:var#"
# Protégé knows these without a declaration.
PREFIXES = {
    **WELL_KNOWN_PREFIXES,
    "swrl": SWRL,
    "swrla": SWRLA,
    "sqwrl": SQWRL,
    "swrlx": _LIBRARIES + "3.3/swrlx.owl#",
    "swrlm": _LIBRARIES + "3.4/swrlm.owl#",
    "temporal": _LIBRARIES + "3.3/temporal.owl#",
    "symbol": SYMBOLS,
}

SELECT = SQWRL + "select"
SELECTS = (SELECT, SQWRL + "selectDistinct")
SPECIAL_PROPERTIES = {
    **dict.fromkeys(("sameAs", "SameAs", "SameIndividual"), SAME_AS),
    **dict.fromkeys(("differentFrom", "DifferentFrom", "DifferentIndividuals"), DIFFERENT_FROM),
}
HOLDS = Iri(META + "Holds")
DATA_RANGE = "has_datatype"

BODY, HEAD = swrl("body"), swrl("head")
ARGUMENT_1, ARGUMENT_2, ARGUMENTS = swrl("argument1"), swrl("argument2"), swrl("arguments")
CLASS, PROPERTY = swrl("classPredicate"), swrl("propertyPredicate")
BUILTIN, RANGE = swrl("builtin"), swrl("dataRange")
VARIABLE = swrl("Variable")
CLASS_ATOM, BUILTIN_ATOM, RANGE_ATOM = map(swrl, ("ClassAtom", "BuiltinAtom", "DataRangeAtom"))
OBJECT_ATOM, DATA_ATOM = swrl("IndividualPropertyAtom"), swrl("DatavaluedPropertyAtom")
SAME_ATOM, DIFFERENT_ATOM = swrl("SameIndividualAtom"), swrl("DifferentIndividualsAtom")

LABEL, COMMENT = rdfs("label"), rdfs("comment")
ENABLED = Iri(SWRLA + "isRuleEnabled")
# In an ontology's header: the files given as ontologies, and the reasoner that was asked for.
SETTINGS = OURS + "setting#"
TYPE_SYSTEM, REASONER = Iri(SETTINGS + "ontology"), Iri(SETTINGS + "reasoner")


@immutable(slots=True)
class ShortName(NativeTerm):
    """A name whose namespace only an ontology can tell: it has no prefix, or an undeclared one."""

    family: ClassVar[str] = FAMILY
    local: str
    prefix: str | None = None

    def describe(self) -> str:
        return f"the name {self.local}"
