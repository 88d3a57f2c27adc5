"""Reading statements and directives."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import TypeVar

from interchange.builtins.vocabularies import name_for
from interchange.formats.datalog.facts import FactRun
from interchange.formats.datalog.formulas import FormulaParser
from interchange.formats.datalog.prolog_habits import warn_of_library
from interchange.formats.datalog.vocabulary import DIRECTIVES, FAMILY
from interchange.formats.scanner import END
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.document import SETTINGS, Assertion, Document, Import, Query, Statement
from interchange.model.formulas import FALSE, Formula, Implies, conjoin, conjuncts, rule
from interchange.model.terms import Blank, Iri, Term
from interchange.model.traversal import rewrite, walk
from interchange.sources.text import Source

T = TypeVar("T")

_PROLOG_DIRECTIVES = frozenset(
    {"use_module", "module", "initialization", "set_prolog_flag", "ensure_loaded", "consult", "op"}
)


def read(source: Source, log: Log) -> Document:
    return _Reader(source, log).document()


def read_query(source: Source, base: Document, log: Log) -> Query:
    """A goal, with or without `?-` and the full stop."""
    parser = FormulaParser(source, base.prefixes, "")
    position = parser.position
    parser.accept("?-")
    formula = parser.condition()
    parser.accept(".")
    if parser.kind != END:
        raise parser.unexpected("',' or the end of the query")
    query = Query(_with_blanks_of(base, formula), position=position)
    warn_of_library([query], base.leaves(), log)
    return query


def _with_blanks_of(base: Document, formula: Formula) -> Formula:
    """In a query, `_:b` is the individual that the rule base calls so."""
    if not any(isinstance(node, Blank) for node in walk(formula)):
        return formula
    scopes = {node.name: node.scope for node in walk(base.statements) if isinstance(node, Blank)}
    return rewrite(
        formula,
        lambda node: (
            node._replace(scope=scopes.get(node.name, "")) if isinstance(node, Blank) else node
        ),
    )


class _Reader(FormulaParser):
    def __init__(self, source: Source, log: Log) -> None:
        super().__init__(source, {}, str(source.path or source.name))
        self._log = log
        self._settings: dict[str, str] = {}
        self._ontologies: list[Import] = []
        self._tabled: list[tuple[Term, int]] = []
        self._no_run_before = 0

    def document(self) -> Document:
        read = self.statements(self._statement, lambda dropped: dropped == ".", "end_of_file")
        statements = tuple(chain.from_iterable(read))
        warn_of_library(statements, statements, self._log)
        return Document(
            statements=statements,
            families=frozenset({FAMILY}),
            prefixes=self.prefixes,
            ontologies=tuple(self._ontologies),
            reasoner=self._settings.get("reasoner"),
            typing=self._settings.get("typing"),
            tabled=tuple(dict.fromkeys(self._tabled)),
        )

    def _statement(self) -> Sequence[Statement]:
        if self.start >= self._no_run_before and (tables := self._fact_tables()):
            return tables
        position = self.position
        statements: Sequence[Statement]
        if self.accept("?-"):
            statements = [Query(self.condition(), position=position)]
        elif self.accept(":-"):
            statements = self._directive_or_constraint(position)
        else:
            head = self.conclusion()
            body = conjuncts(self.condition()) if self.accept(":-") else ()
            formula = Implies(conjoin(body), head) if head == FALSE else rule(head, body)
            statements = [Assertion(formula, position=position)]
        if not self.accept("."):
            hint = "end each statement with a full stop, and put commas between its conditions"
            raise self.unexpected("'.'", hint)
        return statements

    def _fact_tables(self) -> Sequence[Statement]:
        run = FactRun(self)
        self._no_run_before = run.end
        # Where something is wrong, reading the facts one by one says what and where.
        try:
            tables = run.tables()
        except InvalidInput:
            return ()
        if any(isinstance(t.predicate, Iri) and name_for(t.predicate.value) for t in tables):
            return ()
        if tables:
            self.seek(run.end)
        return tables

    def _directive_or_constraint(self, position: Position) -> Sequence[Statement]:
        word = self.text
        if word in _PROLOG_DIRECTIVES:
            message = f"{word} is not a directive of Datalog, so this is read as a constraint"
            hint = 'remove it; to take in another file, write :- include("file.dl").'
            self._log.warn("prolog-directive", message, position, hint)
        if word not in DIRECTIVES:
            return [Assertion(Implies(self.condition(), FALSE), position=position)]
        self.advance()
        if word == "include":
            return [Import(self._bracketed(self._location), position=position)]
        if word == "ontology":
            self._ontologies.append(Import(self._bracketed(self._location), position=position))
        elif word == "prefix":
            self._bracketed(self._prefix)
        elif word in SETTINGS:
            self._settings[word] = self._bracketed(lambda: self._choice(word))
        else:
            signatures = (
                self._bracketed(self._signatures) if self.text == "(" else self._signatures()
            )
            self._tabled += signatures if word == "table" else ()
        return ()

    def _bracketed(self, parse: Callable[[], T]) -> T:
        self.expect("(")
        inside = parse()
        self.expect(")")
        return inside

    def _location(self) -> str:
        return self.quoted_text() if self.kind == "iri" else self.name("a name in quotes")

    def _prefix(self) -> None:
        name = self.name("the name of the prefix")
        self.expect(",")
        self.prefixes[name] = self._location()

    def _choice(self, setting: str) -> str:
        at, choice = self.start, self.name(f"the name of a {setting}")
        while self.accept("-"):
            choice += "-" + self.name(f"the name of a {setting}")
        if choice not in SETTINGS[setting]:
            hint = f"choose one of {', '.join(SETTINGS[setting])}"
            raise self.invalid(f"there is no {setting} '{choice}'", hint, at)
        return choice

    def _signatures(self) -> list[tuple[Term, int]]:
        return self.separated(self._signature)

    def _signature(self) -> tuple[Term, int]:
        predicate = self.simple_term()
        self.expect("/", "name a predicate with its number of arguments, as in path/2")
        if not (self.kind == "number" and self.text.isdigit() and len(self.text) < 10):
            raise self.unexpected("a number of arguments")
        return predicate, int(self.advance())
