"""From the names and applications that both syntaxes have to terms, atoms and documents."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from urllib.parse import unquote

from interchange.builtins.vocabularies import entry_name, name_for
from interchange.formats.wsml.data_values import construct
from interchange.formats.wsml.sections import IMPORTS, Section
from interchange.formats.wsml.vocabulary import (
    BLANKS,
    CONS,
    FAMILY,
    NIL,
    ODD_IRIS,
    ONTOLOGY,
    VARIANT_STEM,
    VARIANTS,
)
from interchange.model import datatypes
from interchange.model.conceptual import Typing
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.document import Document, Group, Import, Statement, Theory
from interchange.model.formulas import FALSE, TRUE, Atom, BuiltinAtom, Equal, Formula
from interchange.model.namespaces import SYMBOLS, WSML, local_name, split_iri
from interchange.model.terms import Blank, Call, Compound, Iri, ListTerm, Literal, Symbol, Term
from interchange.model.traversal import walk
from interchange.model.wsml_datatypes import SQNAME, datatype_named

TRUTH_VALUES: dict[Term, Formula] = {Iri(WSML + "true"): TRUE, Iri(WSML + "false"): FALSE}
# The built-ins that take the same fields as a constructor: its datatype, and how many.
BUILDERS = {
    "date": (datatypes.DATE, 3),
    "time": (datatypes.TIME, 3),
    "date_time": (datatypes.DATE_TIME, 6),
    "year_month_duration": (datatypes.YEAR_MONTH_DURATION, 2),
    "day_time_duration": (datatypes.DAY_TIME_DURATION, 4),
}
_MOST_ARGUMENTS = 10_000


class Builder:
    """Makes the terms of one source."""

    def __init__(self, scope: str, log: Log) -> None:
        self.log = log
        self._scope = scope
        self._serial = count(1)
        self._numbered: dict[str, Blank] = {}

    def start_sentence(self) -> None:
        self._numbered.clear()

    def anonymous(self, number: str = "") -> Blank:
        """`_#` is new each time; `_#1` is the same throughout its sentence."""
        if number not in self._numbered or not number:
            self._numbered[number] = Blank(f"anonymous{next(self._serial)}", scope=self._scope)
        return self._numbered[number]

    def named(self, iri: str) -> Term:
        if iri.startswith(SYMBOLS):
            return Symbol(unquote(iri.removeprefix(SYMBOLS)))
        if iri.startswith(BLANKS):
            return Blank(iri.removeprefix(BLANKS), scope=self._scope)
        if iri.startswith(ODD_IRIS):
            return Iri(unquote(iri.removeprefix(ODD_IRIS)))
        return ListTerm() if iri == NIL.value else Iri(iri)

    def application(self, functor: Term, args: Sequence[Term], place: Position) -> Term:
        """A data value, the value of a built-in function, or a function term."""
        if functor == CONS and len(args) == 2:
            head, tail = args
            if type(tail) is ListTerm:
                return ListTerm((head, *tail.args), tail.rest)
            return ListTerm((head,), tail)
        if datatype := datatype_named(functor):
            return self._data_value(datatype, args, place)
        name = name_for(functor.value) if type(functor) is Iri else None
        return Call(name, tuple(args)) if name else Compound(functor, tuple(args))

    def _data_value(self, datatype: str, args: Sequence[Term], place: Position) -> Term:
        def warn(message: str) -> None:
            self.log.warn("odd-value", message, place, "it is kept, but compares with nothing")

        word = local_name(datatype)
        fields = [each for each in args if type(each) is Literal]
        if len(fields) == len(args):
            try:
                return construct(datatype, fields, warn)
            except ValueError as failure:
                hint = 'write values as in _date(2024, 2, 29) and _float("1.5")'
                raise InvalidInput.of("bad-value", str(failure), place, hint) from None
        if (datatype, len(args)) in BUILDERS.values():
            return Call(entry_name(word), tuple(args))
        if len(args) == 1 and datatype != SQNAME:
            return Call(f"to_{entry_name(word)}", tuple(args))
        # Read all the same: only running it is beyond us.
        return Call(datatype, tuple(args))

    def atom(self, predicate: Term, args: Sequence[Term]) -> Formula:
        if not args and predicate in TRUTH_VALUES:
            return TRUTH_VALUES[predicate]
        name = name_for(predicate.value) if type(predicate) is Iri else None
        return builtin_atom(name, args) if name else Atom(predicate, tuple(args))

    def variant(self, iri: str, place: Position) -> str | None:
        if (word := iri.removeprefix(VARIANT_STEM)) in VARIANTS and word != iri:
            return word
        hint = f"write {VARIANT_STEM} and then one of {', '.join(VARIANTS)}"
        self.log.warn("unknown-variant", f"{iri} is not a WSML variant", place, hint)
        return None


def builtin_atom(name: str, args: Sequence[Term]) -> Formula:
    if name == "equal" and len(args) == 2:
        return Equal(args[0], args[1])
    return BuiltinAtom(name, tuple(args))


def header(references: Section) -> list[Statement]:
    """An ontology's imports are followed, unlike those of a service."""
    names = [each.value for each in references.terms if type(each) is Iri]
    if references.keyword != IMPORTS or len(names) != len(references.terms):
        return [references]
    return [Import(name, position=references.position) for name in names]


def is_count(text: str) -> bool:
    """Whether the text will do as a cardinality or an arity."""
    return text.isascii() and text.isdigit() and len(text) < 19


def arity(declared: int | None, parameters: Sequence[Typing], place: Position) -> int | None:
    if parameters and declared not in (None, len(parameters)):
        message = f"the relation has arity {declared} but {len(parameters)} parameters"
        raise InvalidInput.of("syntax", message, place, "leave the arity out")
    if (declared or 0) > _MOST_ARGUMENTS:
        message = f"a relation can have at most {_MOST_ARGUMENTS:,} arguments"
        raise InvalidInput.of("syntax", message, place, "correct the arity")
    return len(parameters) or declared


def implied_prefixes(statements: Iterable[Statement]) -> dict[str, str]:
    """For a document that declares none: the namespace of its first name is the default."""
    names = (node.value for node in walk(tuple(statements)) if type(node) is Iri)
    return next(({"": split_iri(name)[0]} for name in names if "#" in name), {})


def document(
    statements: Iterable[Statement], prefixes: Mapping[str, str], variant: str | None
) -> Document:
    statements = tuple(statements)
    names = [each.name for each in statements if isinstance(each, Group) and each.role == ONTOLOGY]
    return Document(
        statements=statements,
        families=frozenset({FAMILY}),
        identifiers=tuple(name.value for name in names if type(name) is Iri),
        prefixes=prefixes,
        dialect=variant,
        theories=frozenset({Theory.WSML}),
    )
