"""Terms.

They are named tuples because engines hash and compare them by the million. The last field, `kind`,
keeps the symbol `a`, the IRI `a` and the variable `a` unequal; never pass it.

`type` is the class of a typed term: its full IRI, or the name as written until an ontology
resolves it.
"""

from __future__ import annotations

from decimal import Decimal
from typing import ClassVar, NamedTuple, TypeAlias

from interchange.model.immutable import immutable
from interchange.model.namespaces import local_name

ANONYMOUS = "_#"


class Node:
    """A frozen dataclass whose fields `traversal` looks into."""

    __slots__ = ()


class Var(NamedTuple):
    """A variable. Within one statement the name alone identifies it."""

    name: str
    type: str | None = None
    kind: str = "variable"

    @property
    def anonymous(self) -> bool:
        """Whether the name is generated, so that answers do not report it."""
        return self.name.startswith(ANONYMOUS)


class Symbol(NamedTuple):
    """A name with no namespace. A `scope` makes it private to one document, as rif:local is."""

    name: str
    type: str | None = None
    scope: str = ""
    kind: str = "symbol"


class Iri(NamedTuple):
    """An absolute IRI. `label` is the text that RuleML lets stand beside it."""

    value: str
    type: str | None = None
    label: str | None = None
    kind: str = "iri"


class Blank(NamedTuple):
    """An individual without a name: a blank node, a Skolem constant, an anonymous identifier."""

    name: str
    type: str | None = None
    scope: str = ""
    kind: str = "blank"


class Literal(NamedTuple):
    """A data value. Build one with `values.literal` or `values.from_python`.

    Numbers and booleans are Python values. Every other value is its canonical text.
    """

    value: int | Decimal | float | bool | str
    datatype: str
    lang: str | None = None
    type: str | None = None
    kind: str = "literal"


class Slot(NamedTuple):
    name: Term
    value: Term


class Compound(NamedTuple):
    """A function term. `rest` takes the remaining arguments and `slot_rest` the remaining slots.

    An `evaluated` one stands for the value that the rule base's equations give it.
    """

    functor: Term
    args: tuple[Term, ...] = ()
    rest: Term | None = None
    slots: tuple[Slot, ...] = ()
    slot_rest: Term | None = None
    type: str | None = None
    evaluated: bool = False
    kind: str = "compound"


class ListTerm(NamedTuple):
    """A list with tail `rest`; with slots, a record."""

    args: tuple[Term, ...] = ()
    rest: Term | None = None
    slots: tuple[Slot, ...] = ()
    slot_rest: Term | None = None
    type: str | None = None
    kind: str = "list"


@immutable(slots=True)
class Call(Node):
    """The value of a built-in function. `name` is its key in the table, or an unknown IRI."""

    name: str
    args: tuple[Term, ...]


@immutable(slots=True)
class Annotation:
    """Metadata, which has no bearing on answers. Values are terms, or formulas about the thing."""

    key: Term
    values: tuple[Term | Node, ...] = ()


@immutable(slots=True)
class AnnotatedTerm(Node):
    term: Term
    annotations: tuple[Annotation, ...]


class Native(Node):
    """Something that only one family of formats can say. That family defines the subclass."""

    __slots__ = ()
    family: ClassVar[str]

    def describe(self) -> str:
        """A noun phrase for messages, such as "the Java call List.add"."""
        raise NotImplementedError


class NativeTerm(Native):
    __slots__ = ()


Constant: TypeAlias = Symbol | Iri | Blank | Literal
Term: TypeAlias = Var | Constant | Compound | ListTerm | Call | AnnotatedTerm | NativeTerm
# For tests by `type(term)`, which are quicker than `isinstance`.
CONSTANT_TYPES = frozenset({Symbol, Iri, Blank, Literal})


def anonymous_variable(key: object, type: str | None = None) -> Var:
    """A variable that no source can name. `key` tells it from the others in its statement."""
    return Var(f"{ANONYMOUS}{key}", type)


def word_of(term: Term) -> str:
    """A short name for a term in a message, or in a name that is made from it."""
    if isinstance(term, Iri):
        return local_name(term.value)
    return str(term[0]) if isinstance(term, Var | Symbol | Blank | Literal) else "term"


def described(node: object, otherwise: str) -> str:
    """What a refusal calls a node: a native one has words of its own."""
    return node.describe() if isinstance(node, Native) else otherwise
