"""What RuleML can say and the common model cannot."""

from typing import ClassVar

from interchange.model.document import NativeStatement
from interchange.model.formulas import Formula, NativeFormula
from interchange.model.immutable import immutable
from interchange.model.terms import NativeTerm, Term

REFERENCE = "a reference to a formula that is defined elsewhere"


@immutable(slots=True)
class Reified(NativeTerm):
    """Quoted markup, which serves as a term."""

    family: ClassVar[str] = "ruleml"
    content: Formula | Term | None

    def describe(self) -> str:
        return "Reify"


@immutable(slots=True)
class Entails(NativeFormula):
    family: ClassVar[str] = "ruleml"
    premise: Formula
    consequence: Formula

    def describe(self) -> str:
        return "Entails"


@immutable(slots=True)
class Rulebase(NativeFormula):
    """A rule base that is spoken of and not asserted."""

    family: ClassVar[str] = "ruleml"
    clauses: tuple[Formula, ...]

    def describe(self) -> str:
        return "a Rulebase used as a formula"


@immutable(slots=True)
class Refused(NativeFormula):
    """Valid RuleML that is neither run nor written. Only its name is kept, for the refusal."""

    family: ClassVar[str] = "ruleml"
    what: str

    def describe(self) -> str:
        return self.what


@immutable(slots=True)
class RefusedStatement(NativeStatement):
    family: ClassVar[str] = "ruleml"
    what: str

    def describe(self) -> str:
        return self.what


@immutable(slots=True)
class Declaration(RefusedStatement):
    """A statement with no bearing on answers, such as a test suite or a rule's interface."""

    affects_answers: ClassVar[bool] = False
