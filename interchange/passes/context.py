"""What a pass may use besides its document."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import field
from itertools import count
from typing import TypeAlias

from interchange.model.constructs import Construct
from interchange.model.diagnostics import Log
from interchange.model.document import Document, Statement
from interchange.model.formulas import Atom, Formula
from interchange.model.immutable import immutable
from interchange.model.namespaces import AUXILIARY
from interchange.model.survey import Survey
from interchange.model.terms import (
    Iri,
    Term,
    Var,
    anonymous_variable,
    word_of,
)
from interchange.ontology.type_system import TypeSystem


class FreshNames:
    """Makes names that are readable, repeatable, and unused."""

    def __init__(self, nodes: Iterable[object] = (), variable_stem: str = "V") -> None:
        """`nodes` may hold auxiliary IRIs from an earlier translation, which are then taken."""
        iris = {node.value for node in nodes if type(node) is Iri}
        self._taken = {iri for iri in iris if iri.startswith(AUXILIARY)}
        self._by_key: dict[Hashable, Iri] = {}
        self._last_number: dict[str, int] = {}
        self._variables = count(1)
        self._variable_stem = variable_stem

    def auxiliary(self, *words: str | Term, key: Hashable = None) -> Iri:
        """A new predicate or functor named after `words`. The same `key` gives the same name."""
        if key in self._by_key:
            return self._by_key[key]
        texts = (each if isinstance(each, str) else word_of(each) for each in words)
        stem = AUXILIARY + "_".join(re.sub(r"[^0-9A-Za-z_]+", "_", each) for each in texts)
        name = stem
        while name in self._taken:
            self._last_number[stem] = self._last_number.get(stem, 1) + 1
            name = f"{stem}_{self._last_number[stem]}"
        self._taken.add(name)
        if key is not None:
            self._by_key[key] = Iri(name)
        return Iri(name)

    def variable(self, type: str | None = None) -> Var:
        return anonymous_variable(f"{self._variable_stem}{next(self._variables)}", type)


@immutable(kw_only=True)
class Context:
    # What the target can say; a pass leaves those constructs alone.
    keeps: frozenset[Construct]
    # False when the result is to be written rather than run.
    executing: bool
    # The statements of a rule file in the package's axioms folder, by its stem.
    axioms: Callable[[str], tuple[Statement, ...]]
    # The ontology's triples as they were given, unreasoned.
    triples: Callable[[], tuple[tuple[Term, Term, Term], ...]]
    types: TypeSystem = field(default_factory=TypeSystem)
    names: FreshNames = field(default_factory=FreshNames)
    log: Log = field(default_factory=Log)
    survey: Survey = field(default_factory=Survey)
    # For explanations: how an atom that a pass has encoded reads in the author's terms.
    readings: dict[tuple[Term, int], Callable[[Atom], Formula]] = field(default_factory=dict)


Pass: TypeAlias = Callable[[Document, Context], Document]
