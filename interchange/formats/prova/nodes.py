"""What only Prova can say."""

from typing import ClassVar

from interchange.model.formulas import Formula, NativeFormula
from interchange.model.immutable import immutable
from interchange.model.terms import Annotation, NativeTerm, Term

FAMILY = "prova"
# The scope of a symbol that looks like `vin_Chianti` but must stay a symbol. Linking removes it.
VERBATIM = "prova:verbatim"


@immutable(slots=True)
class Global(NativeTerm):
    """`$Name`, or `_0` for an object that the host passes in. `name` includes the first mark."""

    family: ClassVar[str] = FAMILY
    name: str

    @property
    def from_host(self) -> bool:
        return self.name[1:].isdigit()

    def describe(self) -> str:
        if self.from_host:
            return f"the object {self.name} of Prova's host program"
        return f"the global variable {self.name}"


@immutable(slots=True)
class JavaName(NativeTerm):
    """A class, a field, or a variable typed by a class. Only Java can tell the last two apart."""

    family: ClassVar[str] = FAMILY
    path: str

    def describe(self) -> str:
        return f"the Java name {self.path}"


@immutable(slots=True)
class JavaCall(NativeTerm):
    """A call of a method or, without one, of a constructor."""

    family: ClassVar[str] = FAMILY
    target: Term
    method: str | None
    args: tuple[Term, ...]

    def describe(self) -> str:
        owner = getattr(self.target, "path", None) or getattr(self.target, "name", "")
        return f"the Java call {owner}.{self.method}" if self.method else f"the Java class {owner}"


@immutable(slots=True)
class JavaGoal(NativeFormula):
    family: ClassVar[str] = FAMILY
    call: JavaCall

    def describe(self) -> str:
        return self.call.describe()


@immutable(slots=True)
class Qualified(NativeFormula):
    """A goal that tries only the clauses which carry `metadata` and pass `guard`."""

    family: ClassVar[str] = FAMILY
    goal: Formula
    metadata: tuple[tuple[Term, tuple[Term, ...]], ...] = ()
    guard: tuple[Formula, ...] = ()

    @classmethod
    def of(
        cls, goal: Formula, annotations: tuple[Annotation, ...], guard: tuple[Formula, ...]
    ) -> Formula:
        # Traversal does not enter an Annotation, and these may hold variables.
        metadata = tuple((each.key, each.values) for each in annotations)
        return cls(goal, metadata, guard) if metadata or guard else goal  # type: ignore[arg-type]

    def describe(self) -> str:
        return "a guard on a goal" if self.guard else "metadata on a goal"


@immutable(slots=True)
class Procedural(NativeFormula):
    """A call of a built-in that no other format has."""

    family: ClassVar[str] = FAMILY
    what: str

    def describe(self) -> str:
        return self.what
