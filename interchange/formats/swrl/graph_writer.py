"""Writing rules and their ontology as Turtle or, by the output's extension, RDF/XML."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from interchange.formats.markup import escape_lines, quoted
from interchange.formats.naming import Prefixes
from interchange.formats.protocol import Output
from interchange.formats.swrl.graph_builder import GraphBuilder
from interchange.formats.swrl.restating import prepared
from interchange.formats.swrl.spelling import Constants, bracketed
from interchange.formats.swrl.vocabulary import PREFIXES, VARIABLES
from interchange.formats.templates import render
from interchange.model import datatypes, values
from interchange.model.diagnostics import NotExpressible, UsageError
from interchange.model.document import Document
from interchange.model.namespaces import RDF, local_name, split_iri
from interchange.model.terms import Blank, Iri, Literal, Symbol, Term
from interchange.model.traversal import walk
from interchange.ontology.triples import ranks_of, written_datatype
from interchange.ontology.vocabulary import FIRST, NIL, REST, TYPE, as_iri

_XML_EXTENSIONS = (".owl", ".rdf", ".xml")
_UNWRITTEN_EXTENSIONS = (".owx", ".nt", ".jsonld")
_DEEPEST = 12  # blank nodes within one another; deeper ones get labels
_WIDTH = 100
_FILTERS: dict[str, Callable[..., str]] = {"bracketed": bracketed, "attribute": quoted}
_XML_NAME = re.compile(r"[^\W\d][\w.-]*\Z")


class Node(NamedTuple):
    """A subject with what is said of it. One without a name stands where it is used."""

    name: Term | None
    properties: tuple[tuple[Term, "Value"], ...]


class Items(NamedTuple):
    items: tuple["Value", ...]


Value = Term | Node | Items


def write(document: Document, output: Output) -> str:
    suffix = output.path.suffix.lower() if output.path else ""
    if suffix in _UNWRITTEN_EXTENSIONS:
        hint = "name the output .ttl for Turtle, or .owl for RDF/XML; Protégé opens both"
        raise UsageError.of("unknown-format", f"SWRL is not written as {suffix}", hint=hint)
    document = prepared(document, output)
    nodes = _Nesting(GraphBuilder(document, output)).nodes()
    syntax = (_RdfXml if suffix in _XML_EXTENSIONS else _Turtle)(document)
    subjects = [syntax.subject(each) for each in nodes]
    prefixes = syntax.prefixes.used
    return render(
        "swrl", output, _FILTERS, syntax=syntax.title, prefixes=prefixes, subjects=subjects
    )


class _Nesting:
    """Triples have no order, so the facts get one that does not depend on how they were read."""

    def __init__(self, graph: GraphBuilder) -> None:
        facts = list(dict.fromkeys(graph.facts))
        ranks = ranks_of(facts)
        facts.sort(key=lambda row: (ranks[row[0]], row[1] != TYPE, ranks[row[1]], ranks[row[2]]))
        self._about: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        for subject, predicate, value in (*graph.own, *facts):
            self._about[subject].append((predicate, value))
        self._uses: Counter[Term] = Counter(
            row[2] for row in (*graph.own, *facts) if type(row[2]) is Blank
        )
        self._subjects = [graph.header, *(row[0] for row in facts), *graph.variables, *graph.rules]
        self._labels: dict[Term, Blank] = {}
        self._pending: list[Term] = []

    def nodes(self) -> Iterator[Node]:
        # What is left in the second round lies on a cycle.
        for nested in (False, True):
            for subject in self._subjects:
                if (self._uses[subject] == 1) == nested:
                    self._pending.append(subject)
                while self._pending:
                    if (next_one := self._pending.pop(0)) in self._about:
                        named = type(next_one) is not Blank or self._uses[next_one]
                        name = self._name(next_one) if named else None
                        yield Node(name, self._properties(next_one, 0))

    def _name(self, term: Term) -> Term:
        if isinstance(term, Blank):
            return self._labels.setdefault(term, Blank(f"b{len(self._labels) + 1}"))
        return as_iri(term) if isinstance(term, Symbol) else term

    def _properties(self, subject: Term, depth: int) -> tuple[tuple[Term, Value], ...]:
        pairs = self._about.pop(subject, ())
        return tuple((self._name(key), self._value(value, depth + 1)) for key, value in pairs)

    def _value(self, term: Term, depth: int) -> Value:
        if type(term) is not Blank or self._uses[term] != 1 or term in self._labels:
            return Items(()) if term == NIL else self._name(term)
        if depth > _DEEPEST:
            self._pending.append(term)
            return self._name(term)
        if (items := self._items(term)) is not None:
            return Items(tuple(self._value(each, depth + 1) for each in items))
        return Node(None, self._properties(term, depth))

    def _items(self, cell: Term) -> list[Term] | None:
        cells: dict[Term, Term] = {}
        while cell != NIL:
            pairs = self._about.get(cell, [])
            is_plain = self._uses[cell] == 1 and cell not in self._labels and cell not in cells
            if not is_plain or [key for key, _ in pairs] != [FIRST, REST]:
                return None
            cells[cell], cell = pairs[0][1], pairs[1][1]
        for each in cells:
            del self._about[each]
        return list(cells.values())


class _Turtle(Constants):
    title = "turtle"

    def __init__(self, document: Document) -> None:
        super().__init__({**document.prefixes, "var": VARIABLES}, invent=False)

    def subject(self, node: Node) -> str:
        name = self._value(node.name, "") if node.name else "[]"
        return f"{name} " + " ;\n    ".join(self._properties(node, "    ")) + " ."

    def _properties(self, node: Node, indent: str) -> list[str]:
        grouped = defaultdict(list)
        for key, value in node.properties:
            grouped["a" if key == TYPE else self._value(key, "")].append(self._value(value, indent))
        return [f"{key} {_joined(texts, ',', indent + '    ')}" for key, texts in grouped.items()]

    def _value(self, value: Value, indent: str) -> str:
        match value:
            case Node():
                return f"[ {_joined(self._properties(value, indent + '  '), ' ;', indent + '  ')} ]"
            case Items(items):
                inner = indent + "    "
                texts = [self._value(each, inner) for each in items]
                if not any(isinstance(each, Node) for each in items):
                    return f"({' '.join(texts)})"
                return "(" + "".join(f"\n{inner}{each}" for each in texts) + f"\n{indent})"
            case Literal():
                return self.literal(value)
            case Blank(name):
                return f"_:{name}"
        assert isinstance(value, Iri)
        return self.iri(value.value)


def _joined(texts: list[str], separator: str, indent: str) -> str:
    line = f"{separator} ".join(texts)
    fits = len(indent) + len(line) < _WIDTH and "\n" not in line
    return line if fits else f"{separator}\n{indent}".join(texts)


class _RdfXml:
    title = "xml"

    def __init__(self, document: Document) -> None:
        own = {name: iri for name, iri in document.prefixes.items() if name not in PREFIXES}
        self.prefixes = Prefixes({**PREFIXES, **own}, r"(?!xml)(?:[A-Za-z_][\w.-]*)?", r".*")
        # No reference can use a prefix, but the author's are there for queries and editors.
        used = {split_iri(it.value)[0] for it in walk(document.statements) if type(it) is Iri}
        for namespace in (RDF, *(iri for iri in own.values() if iri in used)):
            self.prefixes.abbreviate(namespace + "name")

    def subject(self, node: Node) -> str:
        try:
            return "\n".join(self._node(node, "  "))
        except NotExpressible as refusal:
            hint = "write Turtle instead: name the output .ttl"
            raise NotExpressible.because(refusal.diagnostics[0].message, None, hint) from None

    def _node(self, node: Node, indent: str) -> Iterator[str]:
        tag, properties = "rdf:Description", node.properties
        match properties:
            case ((key, Iri(kind)), *others) if key == TYPE and (name := self._tag(kind)):
                tag, properties = name, tuple(others)
        opening = tag + (_reference(node.name, "about") if node.name else "")
        yield f"{indent}<{opening}{'' if properties else '/'}>"
        if properties:
            for key, value in properties:
                yield from self._property(key, value, indent + "  ")
            yield f"{indent}</{tag}>"

    def _property(self, key: Term, value: Value, indent: str) -> Iterator[str]:
        assert isinstance(key, Iri)
        if (tag := self._tag(key.value)) is None:
            raise NotExpressible.by("RDF/XML", f"the property <{key.value}>")
        if isinstance(value, Items) and not all(map(_is_resource, value.items)):
            first, *others = value.items  # a collection holds no values
            value = Node(None, ((FIRST, first), (REST, Items(tuple(others)))))
        match value:
            case Items(()):
                yield f"{indent}<{tag}{_reference(NIL, 'resource')}/>"
            case Items(items):
                yield f'{indent}<{tag} rdf:parseType="Collection">'
                for item in items:
                    node = item if isinstance(item, Node) else Node(item, ())  # type: ignore[arg-type]
                    yield from self._node(node, indent + "  ")
                yield f"{indent}</{tag}>"
            case Node():
                yield f"{indent}<{tag}>"
                yield from self._node(value, indent + "  ")
                yield f"{indent}</{tag}>"
            case Literal():
                yield f"{indent}<{tag}{_content(value)}</{tag}>"
            case _:
                yield f"{indent}<{tag}{_reference(value, 'resource')}/>"

    def _tag(self, iri: str) -> str | None:
        short = self.prefixes.abbreviate(iri) if _XML_NAME.match(local_name(iri)) else None
        return ":".join(filter(None, short)) if short else None


def _is_resource(value: Value) -> bool:
    return not isinstance(value, Literal | Items)


def _reference(term: Term, attribute: str) -> str:
    if isinstance(term, Iri):
        return f" rdf:{attribute}={quoted(term.value)}"
    assert isinstance(term, Blank)
    return f' rdf:nodeID="{term.name}"'


def _content(term: Literal) -> str:
    text = escape_lines(str(term.value) if term.lang else values.lexical(term))
    if term.lang:
        return f" xml:lang={quoted(term.lang)}>{text}"
    if term.datatype == datatypes.STRING:
        return f">{text}"
    return f" rdf:datatype={quoted(written_datatype(term))}>{text}"
