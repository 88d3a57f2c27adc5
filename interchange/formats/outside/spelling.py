"""Spelling for an engine that has only plain names for predicates and functions."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache

from interchange.formats.datalog.spelling import Speller
from interchange.formats.datalog.writer import Sentence
from interchange.formats.naming import capitalised, unused, variable_names
from interchange.formats.outside.program import OutsideProgram
from interchange.model.diagnostics import NotExpressible
from interchange.model.document import Document, FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Count, Equal, Formula, Naf
from interchange.model.namespaces import OURS, WELL_KNOWN_PREFIXES
from interchange.model.program import Clause, Signature
from interchange.model.terms import (
    Blank,
    Compound,
    Iri,
    ListTerm,
    Literal,
    Symbol,
    Term,
    described,
    word_of,
)
from interchange.model.traversal import occurrences

IS_PLAIN_NAME = re.compile(r"[a-z][A-Za-z0-9_]*").fullmatch


class Names:
    """A different plain name for each predicate, or for each functor. A legal name stays."""

    def __init__(self, terms: Iterable[Term], is_reserved: Callable[[str], bool]) -> None:
        wanted = list(dict.fromkeys(terms))
        symbols = (each for each in wanted if each == Symbol(word_of(each)))
        self.of: dict[Term, str] = {
            each: word_of(each)
            for each in symbols
            if IS_PLAIN_NAME(word_of(each)) and not is_reserved(word_of(each))
        }
        self.changed: list[Term] = []
        taken = set(self.of.values())
        for term in (each for each in wanted if each not in self.of):
            stem = re.sub(r"\W", "_", word_of(term), flags=re.ASCII)
            stem = stem[0].lower() + stem[1:] if stem[:1].isalpha() else "n" + stem
            self.of[term] = unused("my_" + stem if is_reserved(stem) else stem, taken)
            if not (isinstance(term, Iri) and term.value.startswith(OURS)):
                self.changed.append(term)


class OutsideSpeller(Speller):
    """Subclasses wrap each kind of constant in a functor of its own, which `wrappers` names."""

    wrappers: Collection[str] = ()

    def __init__(
        self, document: Document, program: OutsideProgram, signatures: Iterable[Signature]
    ) -> None:
        # What is written for built-ins names datatypes, so their prefixes must be the usual ones.
        fixed = {name: WELL_KNOWN_PREFIXES[name] for name in ("xsd", "rdf")}
        super().__init__({**fixed, **document.prefixes, **fixed})
        self.program = program
        self._predicates = Names((predicate for predicate, _ in signatures), self.is_reserved)
        functors = (node.functor for node in program.nodes if isinstance(node, Compound))
        self._functors = Names(functors, lambda name: name in self.wrappers)

    def is_reserved(self, predicate: str) -> bool:
        raise NotImplementedError

    def refuse(self, node: object) -> str:
        what = node if isinstance(node, str) else described(node, f"{type(node).__name__} here")
        raise NotExpressible.by(self.program.target, what)

    def term(self, term: Term) -> str:
        if not isinstance(term, tuple):
            return self.refuse(term)
        if term.type:
            return self.refuse("a typed term")
        if isinstance(term, Compound | ListTerm) and (term.slots or term.slot_rest):
            return self.refuse("slots inside a term")
        if isinstance(term, Compound) and term.rest:
            return self.refuse("a function term with a rest")
        if isinstance(term, ListTerm) and term.rest and not term.args:
            return self.term(term.rest)
        return self.untyped(term)

    def functor(self, functor: Term) -> str:
        if not isinstance(functor, Symbol | Iri | Blank | Literal):
            return self.refuse("a function term whose functor is no constant")
        return self._functors.of[functor]

    def formula(self, formula: Formula) -> str:
        if isinstance(formula, Naf):
            flat = isinstance(formula.formula, Atom | BuiltinAtom | Equal)
        else:
            flat = isinstance(formula, Atom | BuiltinAtom | Equal | Count)
        return super().formula(formula) if flat else self.refuse(formula)

    def side(self, term: Term) -> str:
        return self.term(term)

    def atom(self, atom: Atom) -> str:
        if not atom.positional or not isinstance(atom.predicate, Symbol | Iri | Blank | Literal):
            return self.refuse("an atom with slots, a rest or a variable predicate")
        name = self._predicates.of[atom.predicate]
        return f"{name}({self.terms(atom.args)})" if atom.args else name

    def indicator(self, signature: Signature) -> str:
        return f"{self._predicates.of[signature[0]]}/{signature[1]}"

    def enter(self, root: object) -> None:
        self.variables = variable_names(root, capitalised, "_")
        uses = occurrences(root)
        self.variables |= {name: "_" for name, count in uses.items() if count == 1}

    def sentences(
        self, rules: Iterable[Clause | FactTable], beside: Atom | None = None
    ) -> Iterator[Sentence]:
        """An atom that will stand `beside` the rules shares their variables."""
        for each in rules:
            try:
                if isinstance(each, FactTable):
                    name, term = self._predicates.of[each.predicate], cache(self.term)
                    for row in each.rows():
                        yield Sentence("fact", f"{name}({', '.join(map(term, row))})")
                else:
                    self.enter((each.head, each.body, beside))
                    body = tuple(map(self.formula, each.body))
                    yield Sentence("rule" if body else "fact", self.atom(each.head), body)
            except NotExpressible as refusal:
                raise refusal.at(each.position) from None

    def legend(self) -> list[str]:
        """For a comment: what each prefix and each changed name stands for."""
        report = Speller({}, invent_prefixes=False)
        lines = [f"{name}: is {report.iri(iri)}" for name, iri in self.prefixes.used.items()]
        for names in (self._predicates, self._functors):
            lines += (f"{names.of[each]} is {report.term(each)}" for each in names.changed)
        return lines
