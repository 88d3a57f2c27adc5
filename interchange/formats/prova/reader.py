"""Reading a script: its statements, and the declarations among them."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from interchange.formats.prova.clauses import ClauseParser, plain_name
from interchange.formats.prova.logic import (
    NOT,
    as_logic,
    customary_negation,
    defined_predicates,
    goals_of,
    with_goals,
)
from interchange.formats.prova.nodes import FAMILY
from interchange.formats.prova.terms import text_of
from interchange.formats.prova.vocabulary import (
    BOOLEANS,
    PROCEDURAL_SEMANTICS,
    REASONERS,
    WELL_FOUNDED,
)
from interchange.model import values
from interchange.model.diagnostics import InvalidInput, Log
from interchange.model.document import (
    TYPINGS,
    Assertion,
    Document,
    Import,
    Query,
    Report,
    Statement,
)
from interchange.model.formulas import Atom, BuiltinAtom, Formula, Implies
from interchange.model.limits import check_time
from interchange.model.namespaces import PRIMITIVE
from interchange.model.program import Signature
from interchange.model.terms import Annotation, Iri, Literal, Symbol, Term, Var
from interchange.model.traversal import rewrite
from interchange.sources.text import Source

LABEL, REPORT, DETAIL = Symbol("label"), Symbol("report"), Symbol("detail")

_CONSTANT = r"""[a-z]\w*+|-?[0-9]{1,18}+|"[^"\\]*+"|'[^'\\]*+'"""
_CONSTANTS = re.compile(_CONSTANT)
_SIMPLE_FACT = re.compile(rf"([a-z]\w*+)\(((?:{_CONSTANT})(?:, ?(?:{_CONSTANT}))*+)\)\.\s+")
# Facts of these predicates may mean more than they say.
_SPECIAL_FACTS = frozenset({"import", "reasoner", "equals", *BOOLEANS})


def read(source: Source, log: Log) -> Document:
    return _ScriptParser(source).document()


class _ScriptParser(ClauseParser):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._ontologies: dict[str, Import] = {}
        self._reasoner: str | None = None
        self._typing: str | None = None
        self._tabled: list[Signature] = []
        self._simple_constant = cache(self._convert_constant)
        self._declarations: dict[tuple[str, int], Callable[..., None]] = {
            ("namespace", 2): self._declare_namespace,
            ("semantics", 1): self._declare_semantics,
            ("typing", 1): self._declare_typing,
            ("table", 2): self._declare_table,
        }
        self._where = self.position

    def document(self) -> Document:
        batches = self.statements(self._statements, lambda dropped: dropped == ".")
        statements = [statement for batch in batches for statement in batch]
        defined = defined_predicates(statements)
        if NOT in defined and (definition := customary_negation(statements)):
            defined.remove(NOT)
            # Under the well-founded semantics it is there only for Prova itself.
            needless = {id(each) for each in definition if not each.ordered}
            statements = [each for each in statements if id(each) not in needless]
        return Document(
            statements=tuple(_settle(each, defined) for each in statements),
            families=frozenset({FAMILY}),
            prefixes=self.namespaces,
            ontologies=tuple(self._ontologies.values()),
            reasoner=self._reasoner,
            typing=self._typing,
            tabled=tuple(self._tabled),
        )

    def _statements(self) -> list[Statement]:
        self._where = self.position
        check_time("while reading", self._where)
        if facts := self._simple_facts():
            return facts
        self.start_statement()
        metadata = self.metadata()
        statement = self._directive() if self.accept(":-") else self._assertion()
        if self.text != ".":
            raise self.unexpected("',' or '.'")
        self.advance()
        return [_described(statement, metadata, self.well_founded)] if statement else []

    def _simple_facts(self) -> list[Statement]:
        """A run of ground facts, which large files consist of, without going token by token."""
        facts: list[Statement] = []
        text, offset, constant = self.source.text, self.start, self._simple_constant
        while (found := _SIMPLE_FACT.match(text, offset)) and found[1] not in _SPECIAL_FACTS:
            atom = Atom(constant(found[1]), tuple(map(constant, _CONSTANTS.findall(found[2]))))
            position = self.source.position(offset)
            facts.append(Assertion(atom, not self.well_founded, position=position))
            offset = found.end()
            if len(facts) == 10_000:  # so that the clock is looked at
                break
        if facts:
            self.seek(offset)
        return facts

    def _convert_constant(self, text: str) -> Term:
        return (
            values.from_python(int(text)) if text[0] in "-0123456789" else self.word_or_text(text)
        )

    def _assertion(self) -> Assertion | None:
        statement = Assertion(self.clause(), not self.well_founded, position=self._where)
        if isinstance(statement.formula, Implies):
            goals = goals_of(statement)
            others = [goal for goal in goals if not self._loads_ontology(goal)]
            return statement if len(others) == len(goals) else with_goals(statement, others)
        match declaration(statement.formula):
            case "import", location:
                self._add_ontology(location)
            case "reasoner", name:
                self._reasoner = self._reasoner or REASONERS.get(name, "owl-rl")
            case _:
                return statement
        # Prova lets a script query these two like any other facts.
        return None if self.well_founded else statement

    def _directive(self) -> Statement | None:
        if self.text not in ("solve", "eval"):
            raise self.unexpected("'solve' or 'eval'", "write :- solve(Goal). or :- eval(Goal).")
        silent = self.advance() == "eval"
        self.expect("(")
        goal = self.goal()
        self.expect(")", "a directive takes one goal; give a rule the others")
        if silent and self._declares(goal):
            return None
        if silent and (location := _consulted(goal)) is not None:
            return Import(location, position=self._where)
        ordered = not self.well_founded
        return Query(
            goal, ordered, repeats=ordered and not silent, silent=silent, position=self._where
        )

    def _declares(self, goal: Formula) -> bool:
        if not isinstance(goal, Atom):
            return False
        declare = self._declarations.get((plain_name(goal.predicate), len(goal.args)))
        if declare:
            declare(*goal.args)
        return bool(declare) or self._loads_ontology(goal)

    def _loads_ontology(self, goal: Formula) -> bool:
        match goal:
            case Atom(Symbol("owl_typing") | Iri(), (file, *more)) if len(more) < 2:
                if goal.predicate == self.name("owl_typing") and (location := text_of(file)):
                    self._add_ontology(location)
                    return True
        return False

    def _add_ontology(self, location: str) -> None:
        self._ontologies.setdefault(location, Import(location, position=self._where))

    def _declare_namespace(self, prefix: Term, namespace: Term) -> None:
        name, iri = text_of(prefix) or "", text_of(namespace)
        if not (iri and re.fullmatch(r"[a-z][^\W_]*", name)):
            raise self._misdeclared('namespace(ex, "http://example.org/")')
        self.namespaces[name] = iri
        self._simple_constant.cache_clear()

    def _declare_semantics(self, name: Term) -> None:
        chosen = self._choice("semantics", name, WELL_FOUNDED, PROCEDURAL_SEMANTICS)
        self.well_founded = self.exact_kinds = chosen == WELL_FOUNDED
        self._simple_constant.cache_clear()

    def _declare_typing(self, name: Term) -> None:
        self._typing = self._choice("typing", name, *TYPINGS)

    def _declare_table(self, predicate: Term, arity: Term) -> None:
        if isinstance(predicate, Var) or not (
            isinstance(arity, Literal) and type(arity.value) is int
        ):
            raise self._misdeclared("table(path, 2)")
        self._tabled.append((predicate, arity.value))

    def _choice(self, declaration: str, given: Term, *choices: str) -> str:
        name = next((each for each in choices if self.name(each) == given), None)
        if name is None:
            raise self._misdeclared(" or ".join(f"{declaration}({each})" for each in choices))
        return name

    def _misdeclared(self, form: str) -> InvalidInput:
        message = "this declaration has the wrong arguments"
        return InvalidInput.of("syntax", message, self._where, f"write it like {form}")


def declaration(formula: Formula) -> tuple[str, str] | None:
    """The name and the text of a fact `import("wine.owl")` or `reasoner("dl")`."""
    if isinstance(formula, Atom) and len(formula.args) == 1 and formula.positional:
        name = plain_name(formula.predicate)
        text = text_of(formula.args[0]) if name in ("import", "reasoner") else None
        # `import(oil)` is a fact about trade.
        if text is not None and (name == "reasoner" or re.search(r"[./:\\]", text)):
            return name, text
    return None


def _consulted(goal: Formula) -> str | None:
    match goal:
        case BuiltinAtom(name, (file,)) if name == PRIMITIVE + "consult":
            return text_of(file)
        case Atom(Symbol("add"), (file,)) if (text_of(file) or "").endswith(".prova"):
            return text_of(file)  # ContractLog's wrapper
    return None


def _described(
    statement: Statement, metadata: tuple[Annotation, ...], well_founded: bool
) -> Statement:
    """A single label is the statement's name, and a constraint may say how to report it."""
    if not metadata:
        return statement
    details = []
    for annotation in metadata:
        given: Any = annotation.values
        changes: dict[str, Any] = {}
        if annotation.key == LABEL and len(given) == 1 and statement.name is None:
            changes = {"name": _as_word(given[0])}
        elif well_founded and annotation.key == DETAIL and len(given) == 2:
            details.append((getattr(given[0], "name", ""), given[1]))
        elif well_founded and annotation.key == REPORT and _is_report(statement, given):
            changes = {"report": Report(given[0].name, given[1].name)}
        else:
            words = Annotation(annotation.key, rewrite(given, _as_word))
            changes = {"annotations": (*statement.annotations, words)}
        statement = replace(statement, **changes)
    if isinstance(statement, Assertion) and statement.report:
        return replace(statement, report=replace(statement.report, details=tuple(details)))
    return statement


def _is_report(statement: Statement, given: tuple[Term, ...]) -> bool:
    return isinstance(statement, Assertion) and [*map(type, given)] == [Symbol, Symbol]


def _as_word(term: Any) -> Any:
    """On a clause, `@author(Smith)` has a word and not a variable."""
    return Symbol(term.name) if isinstance(term, Var) else term


def _settle(statement: Statement, defined: set[Signature]) -> Statement:
    if isinstance(statement, Query) and not statement.ordered:
        return as_logic(statement, defined)
    if isinstance(statement, Assertion) and not statement.ordered:
        return as_logic(statement, defined) if isinstance(statement.formula, Implies) else statement
    return statement
