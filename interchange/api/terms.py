"""A term in an answer."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from interchange.model import terms, values

if TYPE_CHECKING:
    import rdflib


class Term:
    """`kind` is iri, symbol, literal, blank, variable, compound or list, as in the JSON report.

    `str` spells it in the rule base's own syntax. An attribute that its kind lacks is None.
    """

    __slots__ = ("_spell", "_term")

    def __init__(self, term: terms.Term, spell: Callable[[Any], str]) -> None:
        self._term: Any = term
        self._spell = spell

    @property
    def kind(self) -> str:
        return str(self._term.kind)

    @property
    def value(self) -> str | None:
        """The full IRI, the name, or a literal's canonical text."""
        if isinstance(self._term, terms.Literal):
            return values.lexical(self._term)
        return None if isinstance(self._term, terms.Compound | terms.ListTerm) else self._term[0]

    @property
    def datatype(self) -> str | None:
        return getattr(self._term, "datatype", None)

    @property
    def lang(self) -> str | None:
        return getattr(self._term, "lang", None)

    @property
    def type(self) -> str | None:
        return getattr(self._term, "type", None)

    @property
    def functor(self) -> Term | None:
        return self._part("functor")

    @property
    def args(self) -> tuple[Term, ...]:
        """A compound's arguments, or a list's items."""
        return tuple(Term(each, self._spell) for each in getattr(self._term, "args", ()))

    @property
    def rest(self) -> Term | None:
        return self._part("rest")

    @property
    def slots(self) -> tuple[tuple[Term, Term], ...]:
        pairs = getattr(self._term, "slots", ())
        return tuple((Term(name, self._spell), Term(value, self._spell)) for name, value in pairs)

    def to_python(self) -> Any:
        """A literal's value, the text of a name, or a list of such. Other terms stay terms."""
        if isinstance(self._term, terms.Literal):
            return values.to_python(self._term)
        if self._term == terms.ListTerm(getattr(self._term, "args", ())):
            return [each.to_python() for each in self.args]
        return self.value if self.kind in ("iri", "symbol") else self

    def to_rdflib(self) -> rdflib.term.Identifier:
        """Raises TypeError for a compound or a list, which RDF has no term for."""
        import rdflib

        from interchange.ontology.graphs import to_rdflib

        if isinstance(self._term, terms.Var):
            return rdflib.Variable(self._term.name)
        return to_rdflib(self._term)

    def to_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {"kind": self.kind}
        if self.value is not None:
            result["value"] = self.value
        else:
            if self.functor:
                result["functor"] = self.functor.to_json()
            result["args" if self.functor else "items"] = [each.to_json() for each in self.args]
            if self.slots:
                result["slots"] = [
                    {"name": name.to_json(), "value": value.to_json()} for name, value in self.slots
                ]
            for name in ("rest", "slot_rest"):
                if part := self._part(name):
                    result[name] = part.to_json()
        optional = {"datatype": self.datatype, "lang": self.lang, "type": self.type}
        return result | {name: text for name, text in optional.items() if text}

    def _part(self, name: str) -> Term | None:
        part = getattr(self._term, name, None)
        return None if part is None else Term(part, self._spell)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._term == other._term

    def __hash__(self) -> int:
        return hash(self._term)

    def __str__(self) -> str:
        return self._spell(self._term)

    def __repr__(self) -> str:
        return f"<{self.kind} {self}>"
