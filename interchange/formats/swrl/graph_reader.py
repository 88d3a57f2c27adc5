"""Reading rules, and the ontology around them, from RDF in any syntax or from OWL/XML."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from interchange.formats.naming import unused
from interchange.formats.swrl import vocabulary as names
from interchange.formats.swrl.rules import Rule, builtin_atom, class_atom, statement_of
from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Log, Position
from interchange.model.document import Document, Import, Statement, Theory
from interchange.model.formulas import Atom, BuiltinAtom, Formula
from interchange.model.limits import active_limits, exceeded
from interchange.model.namespaces import SYMBOLS, local_name
from interchange.model.terms import Annotation, Blank, Iri, ListTerm, Literal, Symbol, Term, Var
from interchange.model.traversal import rewrite
from interchange.ontology.atoms import tables_of
from interchange.ontology.syntaxes import read_rdf
from interchange.ontology.triples import Triples, place_of
from interchange.ontology.vocabulary import (
    DIFFERENT_FROM,
    FIRST,
    IMPORTS,
    NIL,
    ONTOLOGY,
    RULE,
    SAME_AS,
    TYPE,
    Triple,
    as_symbol,
    is_standard,
    owl,
)
from interchange.sources.text import Source

_SETTINGS = (names.TYPE_SYSTEM, names.REASONER)
_RULE_MARK = re.compile(r"(?:[:#;<]Imp|[:<]DLSafeRule)(?![\w-])")
_CLOSING_TAG = re.compile(r"</[\w.-]*\Z")


def read(source: Source, log: Log) -> Document:
    graph = read_graph(source, log)
    reader = _RuleReader(graph, source, log)
    rules = reader.rules()
    header = next(iter(graph.instances(ONTOLOGY)), None)
    notes = [row for row in graph.about(header) if _is_note(row)] if header else []
    variables = ((each, TYPE, names.VARIABLE) for each in graph.instances(names.VARIABLE))
    aside = {*notes, *graph.having(IMPORTS), *variables}
    facts = (row for row in graph.rows if row[0] not in reader.used and row not in aside)
    imports = (each for each in graph.imports if not is_standard(each))
    settings = {key: [str(value[0]) for _, p, value in notes if p == key] for key in _SETTINGS}  # type: ignore[index]
    return Document(
        statements=(
            *(Import(each, position=place_of(each, source)) for each in imports),
            *tables_of(facts, Position(source.name)),
            *rules,
        ),
        families=frozenset({names.FAMILY}),
        identifiers=graph.identifiers,
        name=None if isinstance(header, Blank) else header,
        annotations=_annotations([r for r in notes if r[1] not in (TYPE, IMPORTS, *_SETTINGS)]),
        prefixes=graph.prefixes,
        theories=frozenset({Theory.SWRL}),
        ontologies=tuple(
            Import(each, position=place_of(each, source)) for each in settings[names.TYPE_SYSTEM]
        ),
        reasoner=next(iter(settings[names.REASONER]), None),
    )


def read_graph(source: Source, log: Log) -> Triples:
    graph = read_rdf(source, log, scope=source.name)
    if SYMBOLS.rstrip("#") not in source.text:
        return graph
    rows = tuple((as_symbol(s), as_symbol(p), as_symbol(o)) for s, p, o in graph.rows)
    return Triples(rows, graph.prefixes)


def _is_note(row: Triple) -> bool:
    return not isinstance(row[2], Blank) and (row[1] != TYPE or row[2] == ONTOLOGY)


def _annotations(rows: list[Triple]) -> tuple[Annotation, ...]:
    found = defaultdict(list)
    for _, key, value in rows:
        found[key].append(value)
    return tuple(Annotation(key, tuple(values)) for key, values in found.items())


class _RuleReader:
    def __init__(self, graph: Triples, source: Source, log: Log) -> None:
        self._graph, self._source, self._log = graph, source, log
        self._variables = set(graph.instances(names.VARIABLE))
        self.used: set[Term] = set()  # the subjects of the rules' own triples
        self._place = Position(source.name)
        self._title = ""
        self._data: list[Term] = []  # the current rule's arguments that can only be data
        self._atoms: dict[Term, Callable[[Term], Formula]] = {
            names.CLASS_ATOM: self._class_atom,
            names.OBJECT_ATOM: self._property_atom,
            names.DATA_ATOM: self._data_atom,
            names.SAME_ATOM: partial(self._pair, SAME_AS),
            names.DIFFERENT_ATOM: partial(self._pair, DIFFERENT_FROM),
            names.BUILTIN_ATOM: self._builtin_atom,
            names.RANGE_ATOM: self._range_atom,
        }

    def rules(self) -> list[Statement]:
        graph = self._graph
        untyped = (row[0] for part in (names.BODY, names.HEAD) for row in graph.having(part))
        nodes = list(dict.fromkeys((*graph.instances(RULE), *untyped)))
        statements: list[Statement] = []
        errors: list[Diagnostic] = []
        for node, self._place in zip(nodes, self._places(nodes), strict=True):  # noqa: B020
            try:
                statements.append(statement_of(self._rule(node), self._place))
            except InvalidInput as failure:
                errors += failure.diagnostics
        if errors:
            raise InvalidInput(*errors[:MOST_ERRORS])
        return statements

    def _places(self, nodes: list[Term]) -> Iterator[Position]:
        """Parsers give no lines, but they give the rules in the order of the text."""
        source, text = self._source, self._source.text
        marks = [
            found.start()
            for found in _RULE_MARK.finditer(text)
            if not _CLOSING_TAG.search(text, max(0, found.start() - 40), found.start())
        ]
        if len(marks) == len(nodes):
            return (Position(source.name, source.position(each).line) for each in marks)
        return (place_of(self._name_in_text(node), source) for node in nodes)

    def _name_in_text(self, node: Term) -> str:
        label = self._graph.object(node, names.LABEL)
        if isinstance(node, Iri):
            return local_name(node.value)
        return str(label.value) if isinstance(label, Literal) else ""

    def _rule(self, node: Term) -> Rule:
        self.used.add(node)
        self._data = []
        self._title = (
            f"the rule {self._name_in_text(node)}" if self._name_in_text(node) else "a rule"
        )
        body, head = (
            tuple(map(self._atom, self._items(self._one(node, part, self._title))))
            for part in (names.BODY, names.HEAD)
        )
        notes = [
            row
            for row in self._graph.about(node)
            if row[1] not in (TYPE, names.BODY, names.HEAD, names.ENABLED)
            and not (isinstance(row[2], Literal) and row[2].value == "")
        ]
        name = None if isinstance(node, Blank) else node
        labels = [row for row in notes if row[1] == names.LABEL]
        if name is None and len(labels) == 1:
            label = labels[0][2]
            if isinstance(label, Literal) and not label.lang:
                name = Symbol(str(label.value))
                notes.remove(labels[0])
        switches = self._graph.objects(node, names.ENABLED)
        off = any(type(each) is Literal and each.value in (False, "false") for each in switches)
        body, head = self._with_variables((body, head))
        return Rule(body, head, name, _annotations(notes), not off)

    def _with_variables(
        self, parts: tuple[tuple[Formula, ...], tuple[Formula, ...]]
    ) -> tuple[tuple[Formula, ...], tuple[Formula, ...]]:
        found: dict[Term, Var] = {}
        taken: set[str] = set()

        def variable(node: object) -> object:
            if not isinstance(node, Iri | Blank):
                return node
            if node not in found:
                spelling = local_name(node.value) if isinstance(node, Iri) else "v"
                if node not in self._variables and not node[0].startswith("urn:swrl"):
                    if node not in self._data or isinstance(node, Blank):
                        return node
                    message = f"{self._title} has {spelling} in place of a value; it is a variable"
                    hint = "declare it to be a swrl:Variable"
                    self._log.warn("undeclared-variable", message, self._place, hint)
                found[node] = Var(unused(spelling, taken))
            return found[node]

        def in_arguments(node: object) -> object:
            if isinstance(node, Atom | BuiltinAtom):
                fields = node.name if isinstance(node, BuiltinAtom) else node.predicate
                return type(node)(fields, rewrite(node.args, variable))  # type: ignore[arg-type]
            return node

        return rewrite(parts, in_arguments)

    def _atom(self, node: Term) -> Formula:
        self.used.add(node)
        kinds = [kind for kind in self._graph.objects(node, TYPE) if kind in self._atoms]
        if len(kinds) != 1:
            known = ", ".join(local_name(str(kind[0])) for kind in self._atoms)  # type: ignore[index]
            raise self._invalid(f"an atom of {self._title} is not of one kind of atom", known)
        return self._atoms[kinds[0]](node)

    def _class_atom(self, node: Term) -> Formula:
        return class_atom(self._one(node, names.CLASS), self._one(node, names.ARGUMENT_1))

    def _pair(self, predicate: Term, node: Term) -> Atom:
        first, second = self._one(node, names.ARGUMENT_1), self._one(node, names.ARGUMENT_2)
        return Atom(predicate, (first, second))

    def _property_atom(self, node: Term) -> Formula:
        predicate = self._one(node, names.PROPERTY)
        first, second = self._pair(predicate, node).args
        if isinstance(predicate, Blank):
            predicate, first, second = self._one(predicate, owl("inverseOf")), second, first
        if not isinstance(predicate, Iri | Symbol):
            raise self._invalid(f"an atom of {self._title} has no named property", "an IRI")
        return Atom(predicate, (first, second))

    def _data_atom(self, node: Term) -> Formula:
        self._data.append(self._one(node, names.ARGUMENT_2))
        return self._property_atom(node)

    def _range_atom(self, node: Term) -> Formula:
        self._data.append(value := self._one(node, names.ARGUMENT_1))
        return BuiltinAtom(names.DATA_RANGE, (value, self._one(node, names.RANGE)))

    def _builtin_atom(self, node: Term) -> Formula:
        name = self._one(node, names.BUILTIN)
        if not isinstance(name, Iri):
            raise self._invalid(f"a built-in of {self._title} has no name", "an IRI")
        arguments = self._items(self._one(node, names.ARGUMENTS))
        return builtin_atom(name.value, [self._argument(each, 1) for each in arguments])

    def _argument(self, node: Term, depth: int) -> Term:
        if depth > active_limits().nesting:
            raise exceeded("nesting", "lists are nested too deeply", self._place)
        if node == NIL or (isinstance(node, Blank) and self._graph.objects(node, FIRST)):
            return ListTerm(tuple(self._argument(each, depth + 1) for each in self._items(node)))
        return node

    def _items(self, head: Term) -> list[Term]:
        if (cells := self._graph.cells(head)) is None:
            wanted = "one rdf:first and one rdf:rest in each cell, and rdf:nil at the end"
            raise self._invalid(f"a list in {self._title} is broken", wanted)
        self.used.update(cells)
        return list(cells.values())

    def _one(self, node: Term, property: Iri, owner: str | None = None) -> Term:
        found = self._graph.objects(node, property)
        if len(found) != 1:
            owner = owner or f"an atom of {self._title}"
            name = local_name(property.value)
            raise self._invalid(f"{owner} has {len(found) or 'no'} {name}", f"exactly one {name}")
        return found[0]

    def _invalid(self, message: str, wanted: str) -> InvalidInput:
        return InvalidInput.of("malformed-rule", message, self._place, f"SWRL expects {wanted}")
