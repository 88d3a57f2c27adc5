"""RDF as plain triples of our own terms: collecting them, and looking things up in them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field
from functools import cached_property

from interchange.model import meta, values
from interchange.model.diagnostics import Log, Position
from interchange.model.document import FactTable
from interchange.model.immutable import immutable
from interchange.model.limits import check_time
from interchange.model.namespaces import OURS
from interchange.model.terms import Blank, Iri, Literal, Term
from interchange.ontology.vocabulary import FIRST, IMPORTS, NIL, ONTOLOGY, REST, TYPE, Triple, owl
from interchange.sources.text import Source

ILL_TYPED = OURS + "ill-typed:"
_MOST_WARNINGS = 5
_BETWEEN_CLOCK_CHECKS = 4096


@immutable()
class Triples:
    """A graph in the order of its source, with the prefixes that the source declares."""

    rows: tuple[Triple, ...]
    prefixes: Mapping[str, str] = field(default_factory=dict)
    datatypes: frozenset[str | None] = frozenset()  # of its literals, as written

    @cached_property
    def _by_predicate(self) -> dict[Term, list[Triple]]:
        groups = defaultdict(list)
        for triple in self.rows:
            groups[triple[1]].append(triple)
        return dict(groups)

    @cached_property
    def _indexes(self) -> dict[Term, dict[Term, list[Term]]]:
        return {}

    def having(self, predicate: Term) -> Sequence[Triple]:
        return self._by_predicate.get(predicate, ())

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        if predicate not in self._indexes:
            index = self._indexes[predicate] = {}
            for owner, _, value in self.having(predicate):
                index.setdefault(owner, []).append(value)
        return self._indexes[predicate].get(subject, ())

    def object(self, subject: Term, predicate: Term) -> Term | None:
        return next(iter(self.objects(subject, predicate)), None)

    def about(self, subject: Term) -> list[Triple]:
        return [
            (subject, predicate, value)
            for predicate in self._by_predicate
            for value in self.objects(subject, predicate)
        ]

    def instances(self, type: Term) -> list[Term]:
        return [subject for subject, _, value in self.having(TYPE) if value == type]

    def cells(self, head: Term) -> dict[Term, Term] | None:
        """Each cell of an RDF list with its item; None if the list is cut, forked or circular."""
        cells: dict[Term, Term] = {}
        while head != NIL:
            first, rest = self.objects(head, FIRST), self.objects(head, REST)
            if head in cells or len(first) != 1 or len(rest) != 1:
                return None
            cells[head] = first[0]
            head = rest[0]
        return cells

    @property
    def identifiers(self) -> tuple[str, ...]:
        """The IRIs by which other ontologies import this one."""
        versions = [version for _, _, version in self.having(owl("versionIRI"))]
        names = (*self.instances(ONTOLOGY), *versions)
        return tuple(name.value for name in names if isinstance(name, Iri))

    @property
    def imports(self) -> tuple[str, ...]:
        targets = (target for _, _, target in self.having(IMPORTS))
        return tuple(str(each.value) for each in targets if isinstance(each, Iri | Literal))


class Collector:
    """What a parser fills. Blank nodes are numbered in the order that it meets them."""

    def __init__(self, source: Source, log: Log, scope: str = "") -> None:
        self.source = source
        self.prefixes: dict[str, str] = {}
        self.rows: dict[Triple, None] = {}
        self._log = log
        self._scope = scope
        self._blanks = 0
        self._datatypes: set[str | None] = set()
        self._ill_typed: dict[Literal, str] = {}

    def add(self, subject: Term, predicate: Term, value: Term) -> None:
        self.rows[subject, predicate, value] = None
        if not len(self.rows) % _BETWEEN_CLOCK_CHECKS:
            check_time(f"while reading {self.source.name}")

    def blank(self) -> Blank:
        self._blanks += 1
        return Blank(f"b{self._blanks}", None, self._scope)

    def literal(self, text: str, datatype: str | None, lang: str | None) -> Literal:
        """RDF allows a literal that its datatype does not, so that is kept as text."""
        self._datatypes.add(datatype)
        try:
            return values.literal(text, datatype or values.STRING, lang)
        except ValueError as failure:
            kept = ill_typed(text, datatype, lang)
            self._ill_typed[kept] = str(failure)
            return kept

    def list_of(self, items: Iterable[Term]) -> Term:
        cells = [(self.blank(), item) for item in items]
        following: list[Term] = [*(cell for cell, _ in cells), NIL]
        for (cell, item), rest in zip(cells, following[1:], strict=True):
            self.add(cell, FIRST, item)
            self.add(cell, REST, rest)
        return following[0]

    def finish(self) -> Triples:
        for term, reason in list(self._ill_typed.items())[:_MOST_WARNINGS]:
            hint = "until it is mended it equals no value of that type"
            self._log.warn(
                "ill-typed-literal", reason, place_of(f"{term.value}", self.source), hint
            )
        return Triples(tuple(self.rows), self.prefixes, frozenset(self._datatypes))


def ill_typed(text: str, datatype: str | None, lang: str | None) -> Literal:
    """Text under a datatype that nothing computes with, but that remembers the one written."""
    if lang:
        return Literal(text, values.LANG_STRING, lang.lower())
    return Literal(text, f"{ILL_TYPED}{datatype}")


def written_datatype(term: Literal) -> str:
    return term.datatype.removeprefix(ILL_TYPED)


def place_of(text: str, source: Source) -> Position:
    """Where `text` first stands whole. RDF parsers do not say where a triple came from."""
    found = re.search(rf"(?<![\w-]){re.escape(text)}(?![\w-])", source.text) if text else None
    return source.position(found.start()) if found else Position(source.name)


def table_of(rows: Sequence[Triple], position: Position | None = None) -> FactTable:
    """One or more triples as facts of the meta-level predicate."""
    return FactTable(meta.VALUE, tuple(map(list, zip(*rows, strict=True))), position=position)


def ranks_of(rows: Sequence[Triple], rounds: int = 8) -> dict[Term, int]:
    """An order on terms, in which a blank node is known by its neighbours."""
    terms = {term for row in rows for term in row}
    named = sorted((term for term in terms if type(term) is not Blank), key=repr)
    ranks = dict.fromkeys(terms, len(named)) | {term: rank for rank, term in enumerate(named)}
    touching = [row for row in rows if Blank in (type(row[0]), type(row[2]))]
    for _ in range(rounds):
        edges = defaultdict(list)
        for subject, predicate, value in touching:
            edges[subject].append((0, ranks[predicate], ranks[value]))
            edges[value].append((1, ranks[predicate], ranks[subject]))
        shapes = {term: tuple(sorted(edges[term])) for term in edges if type(term) is Blank}
        order = {shape: rank for rank, shape in enumerate(sorted(set(shapes.values())), len(named))}
        ranks.update((term, order[shape]) for term, shape in shapes.items())
    return ranks
