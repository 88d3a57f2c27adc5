"""Tables, RDF graphs and Python rows, as the facts of a rule base."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from interchange.data.cells import name_term, sheet_terms
from interchange.data.spreadsheets import read_sheet
from interchange.model import meta, values
from interchange.model.constructs import Construct
from interchange.model.diagnostics import Diagnostic, InvalidInput, Log, Position, UsageError
from interchange.model.document import Document, FactTable, Theory
from interchange.model.formulas import Atom
from interchange.model.namespaces import OURS, local_name
from interchange.model.survey import Survey
from interchange.model.terms import Iri, Symbol, Term
from interchange.model.traversal import walk
from interchange.ontology.atoms import tables_of, triple_of
from interchange.ontology.syntaxes import read_rdf
from interchange.ontology.triples import Triples, table_of
from interchange.ontology.type_system import TypeSystem
from interchange.ontology.vocabulary import SUBCLASS, TYPE, is_reserved
from interchange.sources.imports import GRAPH_EXTENSIONS
from interchange.sources.text import Source

_MOLECULAR = frozenset({Construct.MOLECULE, Construct.CONCEPTUAL})
_RDF_STARTS = ("<?xml", "<rdf:", "@prefix", "@base", "PREFIX ", "<http")


class Facts:
    """Reads at once, because the rules may need a graph's prefixes; `tables` comes after."""

    def __init__(
        self,
        given: Iterable[Any],
        header: bool | None,
        read: Callable[[str | Path], Source],
        log: Log,
    ) -> None:
        """Each of `given` is a path, a graph, or a pair of a name and a path or rows."""
        self._header, self._log = header, log
        self._graphs: list[tuple[Triples, Position]] = []
        self._tables: list[tuple[str, Source | Iterable[Any]]] = []
        for each in given:
            name, data = each if isinstance(each, tuple) else _named(each)
            if isinstance(data, str | Path):
                data = read(data)
            self._add(name, data)

    @property
    def prefixes(self) -> dict[str, str]:
        return {name: iri for graph, _ in self._graphs for name, iri in graph.prefixes.items()}

    def tables(self, rules: Document, survey: Survey, types: TypeSystem) -> Iterator[FactTable]:
        has_molecules = Theory.SWRL not in rules.theories and survey.of_document(rules) & _MOLECULAR
        for graph, place in self._graphs:
            if has_molecules:
                yield from _as_molecules(graph, place)
            yield from tables_of(graph.rows, place)
        signatures = _signatures(rules) if self._tables else {}
        named = _iris_by_word(rules, types) if self._tables else {}
        for name, data in self._tables:
            read = self._from_file if isinstance(data, Source) else _from_rows
            if not (table := read(name, data, rules.prefixes)):  # type: ignore[arg-type]
                continue
            predicate = self._predicate(name, table, signatures)
            if has_molecules and predicate not in signatures and isinstance(predicate, Symbol):
                predicate = named.get(name) or _in_default_namespace(predicate, rules)
            yield (table := replace(table, predicate=predicate))
            if has_molecules and predicate not in signatures and len(table.columns) <= 2:
                triples = tuple(triple_of(predicate, row) for row in table.rows())
                yield from _as_molecules(Triples(triples), table.position or Position(name))
            self._note_namesake(table, {k: v for k, v in named.items() if v not in signatures})

    def _note_namesake(self, table: FactTable, named: Mapping[str, Iri]) -> None:
        cells = (it.name for it in table.distinct_terms if type(it) is Symbol) if named else ()
        if word := next((each for each in cells if each in named), None):
            message = f"the cell {word} is a symbol, which does not match <{named[word].value}>"
            hint = "to mean that IRI, write it in full or with its prefix"
            self._log.add(Diagnostic("note", "table-symbol", message, table.position, hint))

    def _add(self, name: str | None, data: Any) -> None:
        scope = f"facts {len(self._graphs)}"
        if hasattr(data, "namespaces"):
            from interchange.ontology.graphs import graph_triples

            graph = Triples(graph_triples(data, scope), {k: str(v) for k, v in data.namespaces()})
            self._graphs.append((graph, Position("<graph>")))
        elif isinstance(data, Source) and _is_graph(data):
            if name:
                message = "a graph names its own predicates"
                raise UsageError.of("usage", message, Position(data.name), f"leave out {name}=")
            self._graphs.append((read_rdf(data, self._log, scope), Position(data.name)))
        elif name or (isinstance(data, Source) and data.path):
            self._tables.append((name or data.path.stem, data))
        else:
            hint = "give NAME=FILE, or in Python facts={'name': rows}"
            raise UsageError.of("usage", "these facts have no predicate name", hint=hint)

    def _from_file(
        self, name: str, source: Source, prefixes: Mapping[str, str]
    ) -> FactTable | None:
        sheet = read_sheet(source, self._header, self._log)
        if not sheet.columns:
            self._log.warn("empty-table", "the table has no rows of data", Position(source.name))
            return None
        place = Position(source.name, sheet.lines[0])
        columns, distinct = sheet_terms(sheet, prefixes, place, self._log)
        table = FactTable(name_term(name, prefixes), tuple(columns), sheet.lines, position=place)
        return table.with_distinct_terms(distinct)

    def _predicate(self, name: str, table: FactTable, used: Mapping[Term, set[int]]) -> Term:
        """The rules' own predicate of that name, be it a symbol or the end of an IRI."""
        namesakes = [each for each in used if _word(each) == name]
        predicate = table.predicate
        if predicate not in used and len(namesakes) == 1:
            predicate = namesakes[0]
        arities, width = used.get(predicate), len(table.columns)
        if arities and width not in arities:
            message = (
                f"the table has {width} columns, but the rules give {name} {min(arities)} arguments"
            )
            self._log.warn("table-arity", message, table.position, "none of its rows can match")
        return predicate


def _named(given: Any) -> tuple[str | None, Any]:
    """Splits NAME=FILE, unless a file has that whole name."""
    if isinstance(given, str) and "=" in given and not Path(given).exists():
        name, _, path = given.partition("=")
        return name, path
    return None, given


def _is_graph(source: Source) -> bool:
    suffix = Path(source.name).suffix.lower()
    return suffix in GRAPH_EXTENSIONS or source.text[:200].lstrip().startswith(_RDF_STARTS)


def _signatures(rules: Document) -> dict[Term, set[int]]:
    found: dict[Term, set[int]] = {}
    for statement in rules.leaves():
        for node in [statement] if isinstance(statement, FactTable) else walk(statement, (Atom,)):
            if isinstance(node, Atom | FactTable):
                found.setdefault(node.predicate, set()).add(node.signature[1])
    return found


def _word(predicate: Term) -> str | None:
    if isinstance(predicate, Iri):
        return local_name(predicate.value)
    return predicate.name if isinstance(predicate, Symbol) else None


def _iris_by_word(rules: Document, types: TypeSystem) -> dict[str, Iri]:
    individuals = (each for members in types.individuals.values() for each in members)
    iris = (each for each in (*individuals, *walk(rules.statements)) if type(each) is Iri)
    return {local_name(each.value): each for each in iris if not is_reserved(each)}


def _in_default_namespace(name: Symbol, rules: Document) -> Term:
    """WSML has no other way to say a name without a prefix."""
    namespace = rules.prefixes.get("", OURS) if Theory.WSML in rules.theories else OURS
    return name if namespace.startswith(OURS) else Iri(namespace + name.name)


def _as_molecules(graph: Triples, place: Position) -> Iterator[FactTable]:
    if graph.rows:
        yield table_of(graph.rows, place)
    for predicate, molecule in ((TYPE, meta.MEMBER), (SUBCLASS, meta.SUBCLASS)):
        if rows := graph.having(predicate):
            subjects, _, objects = zip(*rows, strict=True)
            yield FactTable(molecule, (subjects, objects), position=place)


def _from_rows(name: str, rows: Iterable[Any], prefixes: Mapping[str, str]) -> FactTable | None:
    cells = [tuple(row) if isinstance(row, tuple | list) else (row,) for row in rows]
    if not cells:
        return None
    place = Position(f"<{name}>", 1)
    for number, row in enumerate(cells, 1):
        if not row or len(row) != len(cells[0]):
            message = f"this row has {len(row)} values, and the first has {len(cells[0])}"
            raise InvalidInput.of("bad-table", message, place._replace(line=number))
    terms: dict[tuple[type, object], Term] = {}

    def term(value: object) -> Term:
        try:
            key = type(value), value  # True and 1 are equal in Python
            if key not in terms:
                terms[key] = _from_python(value, prefixes)
        except (TypeError, ValueError):
            hint = "use text, numbers, booleans, dates, None or rdflib terms"
            raise InvalidInput.of(
                "bad-table", f"{value!r} is not a constant", place, hint
            ) from None
        return terms[key]

    columns = tuple([term(value) for value in column] for column in zip(*cells, strict=True))
    return FactTable(name_term(name, prefixes), columns, range(1, len(cells) + 1), position=place)


def _from_python(value: Any, prefixes: Mapping[str, str]) -> Term:
    if hasattr(value, "n3"):
        from interchange.ontology.graphs import from_rdflib

        return from_rdflib(value)
    if value is None or isinstance(value, str):
        return name_term(value or "", prefixes)
    return values.from_python(value)
