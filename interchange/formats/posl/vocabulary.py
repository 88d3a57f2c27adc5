"""What the reader and the writer of POSL must agree on."""

from interchange.model import values
from interchange.model.formulas import Formula, NativeFormula
from interchange.model.immutable import immutable
from interchange.model.namespaces import OWL

DEFAULT_TYPING = "oojdrew"
SETTING_MARK = "%@"
BUILT_IN_TYPES = {
    values.INTEGER: "Integer",
    values.DOUBLE: "Real",
    values.STRING: "String",
    values.NUMERIC: "Numeric",
    OWL + "Thing": "Thing",
}


@immutable(slots=True)
class Asserting(NativeFormula):
    """`assert(clause)`, with which OO jDREW adds a clause while it runs."""

    clause: Formula
    family = "posl"

    def describe(self) -> str:
        return "POSL's assert(...)"
