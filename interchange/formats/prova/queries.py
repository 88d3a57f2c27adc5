"""Reading a query as it is typed after -q."""

import re
from collections import defaultdict
from typing import Any

from interchange.formats.prova.clauses import ClauseParser
from interchange.formats.prova.logic import all_statements, as_logic
from interchange.formats.prova.nodes import FAMILY, VERBATIM
from interchange.formats.scanner import END
from interchange.model import values
from interchange.model.diagnostics import Log
from interchange.model.document import Assertion, Document, FactTable, Query, Statement
from interchange.model.formulas import Atom, conjoin
from interchange.model.namespaces import WELL_KNOWN_PREFIXES, local_name
from interchange.model.program import Signature
from interchange.model.terms import Iri, Literal, Symbol, Term
from interchange.model.traversal import walk
from interchange.sources.text import Source

_BUILTIN_PREFIXES = ("swrlb", "func", "pred", "builtin")
_QUALIFIED = re.compile(r"(\w+):([\w-]+)")


def read_query(source: Source, base: Document, log: Log) -> Query:
    """One goal or several. `?-`, `:- solve(...)` and the final full stop are optional."""
    statements = list(all_statements(base))
    ordered = any(isinstance(each, Assertion) and each.ordered for each in statements)
    if FAMILY in base.families:
        parser = ClauseParser(source)
        parser.namespaces = dict(base.prefixes)
        parser.exact_kinds = len(base.families) == 1 and any(
            isinstance(each, Assertion) and not each.ordered for each in statements
        )
    else:
        parser = _VisitorParser(source, base, statements)
    parser.well_founded = not ordered
    position = parser.position
    if source.text.startswith("?-", parser.start):
        parser.seek(parser.start + 2)
    wrapped = parser.accept(":-")
    if wrapped:
        parser.expect("solve")
        parser.expect("(")
    goals = parser.goals()
    if wrapped:
        parser.expect(")")
    parser.accept(".")
    if parser.kind != END:
        raise parser.unexpected("',' or the end of the query")
    query = Query(conjoin(goals), ordered=True, position=position)
    return query if ordered else as_logic(query, _predicates(statements))


def _predicates(statements: list[Statement]) -> set[Signature]:
    nodes = walk(tuple(statements), stop_at=(Atom,))
    return {node.signature for node in nodes if isinstance(node, Atom | FactTable)}


class _VisitorParser(ClauseParser):
    """For a rule base in another format, whose kinds of constant Prova's syntax cannot tell apart.

    A name, a quoted text or a number stands for the constant of the base that is spelled like it.
    """

    def __init__(self, source: Source, base: Document, statements: list[Statement]) -> None:
        super().__init__(source)
        builtins = {name: WELL_KNOWN_PREFIXES[name] for name in _BUILTIN_PREFIXES}
        self.namespaces = {**builtins, **base.prefixes}
        self._constants = {
            node._replace(type=None)
            for node in walk(tuple(statements))
            if type(node) in (Symbol, Iri, Literal)
        }
        self._iris: dict[str, set[str]] = defaultdict(set)
        for constant in self._constants:
            if isinstance(constant, Iri):
                for spelling in {constant.value, local_name(constant.value), constant.label}:
                    self._iris[spelling or ""].add(constant.value)
        self._has_symbols = any(type(each) is Symbol for each in self._constants)

    def term(self, colon_separates: bool = False) -> Term:
        start, kind = self.start, self.kind
        if kind == "word" and self._at_foreign_name():
            return self._foreign_name()
        term = super().term(colon_separates)
        if isinstance(term, Literal) and kind != "quoted" and term.datatype == values.DOUBLE:
            written = self.source.text[start : self.previous_end]
            if term not in self._constants and written.lstrip("-").replace(".", "").isdigit():
                return values.literal(written, values.DECIMAL)
        if kind == "quoted" and not self._has_symbols and term == Symbol(getattr(term, "name", "")):
            return values.from_python(term.name)
        return term

    def name(self, text: str) -> Any:
        if Symbol(text) in self._constants:
            return Symbol(text, scope=VERBATIM) if "_" in text else Symbol(text)
        quoted = self.source.text[self.previous_end - 1] in "'\""
        if quoted and self.text != "(" and values.from_python(text) in self._constants:
            return values.from_python(text)
        if len(iris := sorted(self._iris.get(text, ()))) > 1:
            hint = "write it with its prefix, or in full between quotes"
            raise self.invalid(
                f"'{text}' could be {' or '.join(iris)}", hint, self.previous_end - 1
            )
        return Iri(iris[0]) if iris else super().name(text)

    def _at_foreign_name(self) -> bool:
        """`Adult(X)` and `family:hasChild(X, Y)`, which are not Prova but can mean nothing else."""
        found = _QUALIFIED.match(self.source.text, self.start)
        if found and found[1] in self.namespaces and not self.text[0].isupper():
            return True
        return self.text[0].isupper() and self.peek() == "("

    def _foreign_name(self) -> Term:
        found = _QUALIFIED.match(self.source.text, self.start)
        if found:
            self.seek(found.end())
        return self.applied(
            Iri(self.namespaces[found[1]] + found[2]) if found else self.name(self.advance())
        )
