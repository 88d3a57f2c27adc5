"""The condition that stands for a variable's type, and the facts and rules behind it."""

from collections.abc import Iterator, Sequence

from interchange.model import datatypes
from interchange.model.diagnostics import NotExpressible, Position
from interchange.model.document import Assertion, Statement
from interchange.model.formulas import Atom, BuiltinAtom, Formula, Implies
from interchange.model.namespaces import local_name
from interchange.model.terms import Constant, Iri, Literal, Symbol, Term, Var
from interchange.ontology.type_system import LIST, TEXT
from interchange.passes.context import Context
from interchange.passes.type_guards.constants import Constants

_TEXT_BUT_NO_STRING = (datatypes.LANG_STRING, datatypes.ANY_URI)


class Guards:
    def __init__(self, constants: Constants, context: Context, typing: str) -> None:
        self._constants, self._context, self._typing = constants, context, typing
        self._types = context.types
        self._tested: dict[str, None] = {}
        self._listed: dict[str, None] = {}
        self._declared = dict.fromkeys(each.type for each in constants.places if each.type)

    def guard(self, variable: Var, lists: bool, position: Position | None) -> Formula:
        """A variable that `lists` its class takes the named individuals, and no typed constant."""
        type = variable.type or ""
        if type == LIST:
            return BuiltinAtom("is_list", (variable,))
        if type == TEXT:
            if any(map(_passes_for_text, self._constants.places)):
                message = f"the type of {variable.name} tells text from names with a type or tag"
                raise NotExpressible.because(message + ", which needs a typed target", position)
            return BuiltinAtom("string_equal", (variable, variable))
        if datatypes.is_datatype(type):
            return BuiltinAtom("has_datatype", (variable, Iri(type)))
        if lists and any(self._types.is_subtype(each, type) for each in self._declared):
            self._listed[type] = None
            return self._atom("named", type, variable)
        self._tested[type] = None
        return self._atom("is", type, variable)

    def _atom(self, word: str, type: str, term: Term) -> Atom:
        return Atom(
            self._context.names.auxiliary(word, local_name(type), key=(word, type)), (term,)
        )

    def definitions(self) -> Iterator[Statement]:
        """Each member is stated for its lowest classes only; rules carry it up the hierarchy."""
        below = self._types.is_subtype
        classes = [
            type
            for type in self._tested | self._declared
            if any(below(type, tested) for tested in self._tested)
        ]
        for type in classes:
            lower = [each for each in classes if each != type and below(each, type)]
            direct = [it for it in lower if not any(it != up and below(it, up) for up in lower)]
            inherited = {member for each in direct for member in self._members(each)}
            for member in self._members(type):
                if member not in inherited:
                    yield Assertion(self._atom("is", type, self._constants.untyped(member)))
            for each in direct:
                body, head = (self._atom("is", name, Var("X")) for name in (each, type))
                yield Assertion(Implies(body, head))
        for type in self._listed:
            yield from (
                Assertion(self._atom("named", type, it)) for it in self._types.members(type)
            )

    def _members(self, type: str) -> Sequence[Constant]:
        individuals = self._types.members(type) if self._typing == "paper" else ()
        admitted = (
            it for it in self._constants.places if self._types.admits(type, it, self._typing)
        )
        return list(dict.fromkeys((*individuals, *admitted)))


def _passes_for_text(constant: Constant) -> bool:
    """Whether the text built-ins take it, although a variable of the type text does not."""
    if isinstance(constant, Literal):
        return constant.datatype in _TEXT_BUT_NO_STRING
    return isinstance(constant, Symbol) and bool(constant.type)
