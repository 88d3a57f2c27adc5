"""Web services, goals and mediators: a tree of sections, which is kept but never executed."""

from typing import ClassVar

from interchange.formats.wsml.vocabulary import FAMILY
from interchange.model.document import NativeStatement
from interchange.model.formulas import Formula
from interchange.model.immutable import immutable
from interchange.model.terms import Iri, Term


@immutable(slots=True)
class Section(NativeStatement):
    """What one keyword opens. `terms` are its list, such as a property's values."""

    keyword: str
    terms: tuple[Term, ...] = ()
    formulas: tuple[Formula, ...] = ()
    parts: tuple["Section", ...] = ()

    family: ClassVar[str] = FAMILY
    affects_answers: ClassVar[bool] = False

    def describe(self) -> str:
        return f"the WSML {self.keyword}" + (f" {self.name[0]}" if type(self.name) is Iri else "")


IMPORTS = "importsOntology"
PROPERTY = "nonFunctionalProperty"
SHARED_VARIABLES = "sharedVariables"
ALTERNATIVES = "alternatives"  # steps joined by |

HEADERS = (IMPORTS, "usesMediator")
REFERENCES = (*HEADERS, "source", "target", "usesService")
SERVICES = ("webService", "goal")
MEDIATORS = ("ooMediator", "ggMediator", "wgMediator", "wwMediator")
TOP_LEVEL = (*SERVICES, *MEDIATORS, "capability", "interface")
CONDITIONS = ("precondition", "postcondition", "assumption", "effect")
MODES = ("static", "controlled", "in", "out", "shared")
UPDATES = ("add", "delete", "update")
# For each step that holds others: the word after its condition, and the one at its end.
BLOCKS = {"if": ("then", "endIf"), "forall": ("do", "endForall"), "choose": ("do", "endChoose")}

# What may follow a section's header, stage by stage.
STAGES: dict[str, tuple[tuple[str, ...], ...]] = {
    **dict.fromkeys(SERVICES, (("capability",), ("interface",))),
    **dict.fromkeys(MEDIATORS, (("source",), ("target",), ("usesService",))),
    "capability": ((SHARED_VARIABLES,), CONDITIONS),
    "interface": (("choreography",), ("orchestration",)),
    "choreography": (("stateSignature",), ("transitionRules",)),
    "stateSignature": (MODES,),
    "transitionRules": ((*BLOCKS, *UPDATES),),
    "orchestration": (),
}
