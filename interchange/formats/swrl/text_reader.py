"""Reading rules as Protégé shows them: `Person(?p) ^ hasAge(?p, ?a) -> Aged(?p)`."""

import re
from collections.abc import Iterator

from interchange.builtins.vocabularies import name_for
from interchange.formats.scanner import END
from interchange.formats.swrl.class_expressions import ExpressionReader
from interchange.formats.swrl.rules import (
    IdleRule,
    Rule,
    builtin_atom,
    class_atom,
    statement_of,
)
from interchange.formats.swrl.text_terms import NAME_KINDS, TermReader, unescaped
from interchange.formats.swrl.vocabulary import (
    COMMENT,
    DATA_RANGE,
    FAMILY,
    SELECT,
    SPECIAL_PROPERTIES,
)
from interchange.model import datatypes
from interchange.model.diagnostics import InvalidInput, Log
from interchange.model.document import Assertion, Document, Import, Query, Statement, Theory
from interchange.model.formulas import Atom, BuiltinAtom, Formula
from interchange.model.terms import Annotation, Blank, Iri, Literal, Symbol, Term
from interchange.model.traversal import is_ground, variables
from interchange.ontology.atoms import atom_of
from interchange.sources.text import Source

_ARROWS = ("->", "→")
_CONJUNCTIONS = ("^", "∧", ",")
_COMMENT_ABOVE = re.compile(r"(?:^[ \t]*#.*\n)+[ \t]*\Z", re.MULTILINE)
_EMPTY_LINE = re.compile(r"\n[ \t]*\n")


def read(source: Source, log: Log) -> Document:
    return _Reader(source, {}).document()


def read_query(source: Source, base: Document, log: Log) -> Query:
    # Without the default namespace, a short name is looked for in all the ontologies.
    return _Reader(source, {name: iri for name, iri in base.prefixes.items() if name}).query()


class _Reader(TermReader):
    def __init__(self, source: Source, prefixes: dict[str, str]) -> None:
        super().__init__(source, prefixes)
        self._expressions = ExpressionReader(self)
        self._ontologies: list[Import] = []
        self._reasoner: str | None = None

    def document(self) -> Document:
        groups = list(self.statements(self._statement, self._starts_statement))
        return Document(
            statements=tuple(each for group in groups for each in group),
            families=frozenset({FAMILY}),
            prefixes=self.prefixes,
            theories=frozenset({Theory.SWRL}),
            ontologies=tuple(self._ontologies),
            reasoner=self._reasoner,
        )

    def query(self) -> Query:
        place, body = self.position, self._atoms()
        head: tuple[Formula, ...] = (BuiltinAtom(SELECT, tuple(variables(body).values())),)
        if self.text in _ARROWS:
            self.advance()
            head = self._atoms()
        self.accept(".")
        if self.kind != END:
            raise self.unexpected("'^' or the end of the query")
        if self._expressions.triples:
            hint = "name the class in a rule or in the ontology, and ask for that"
            raise self.invalid("a query cannot have a class expression", hint, 0)
        statement = statement_of(Rule(body, head), place)
        if isinstance(statement, Query):
            return statement
        fault = statement.fault if isinstance(statement, IdleRule) else "it is a rule"
        hint = "write conditions, and to choose the variables end with -> sqwrl:select(?x)"
        raise InvalidInput.of("unrunnable-rule", f"the query cannot be run: {fault}", place, hint)

    def _starts_statement(self, dropped: str) -> bool:
        at_margin = self.source.text[self.start - 1] == "\n"
        return at_margin and dropped not in _CONJUNCTIONS and self.text not in _CONJUNCTIONS

    def _statement(self) -> list[Statement]:
        is_sparql_prefix = self.text.upper() == "PREFIX" and self.peek() not in ("(", ":")
        if is_sparql_prefix or (self.kind == "keyword" and self.text != "@disabled"):
            statements = list(self._declaration())
        else:
            place = self.position
            self._expressions.triples.clear()
            rule = statement_of(self._rule(), place)
            triples = self._expressions.triples
            statements = [*(Assertion(atom_of(*each), position=place) for each in triples), rule]
        self.accept(".")
        return statements

    def _declaration(self) -> Iterator[Statement]:
        place, start, keyword = self.position, self.start, self.advance().lstrip("@").lower()
        if keyword == "prefix":
            prefix = self.advance() if self.kind == "word" else ""
            self.expect(":")
            self.prefixes[prefix] = self._location()
        elif keyword == "ontology":
            self._ontologies.append(Import(self._location(), position=place))
        elif keyword == "import":
            yield Import(self._location(), position=place)
        elif keyword == "reasoner":
            self._reasoner = self.take("word", "the name of a reasoner")
        else:
            hint = "the declarations are @prefix, @import, @ontology and @reasoner"
            raise self.invalid(f"there is no declaration @{keyword}", hint, start)

    def _location(self) -> str:
        return unescaped(self.take("iri", "an address in <angle brackets>")[1:-1])

    def _rule(self) -> Rule:
        notes = self._comment()
        enabled, name = not self.accept("@disabled"), self._rule_name()
        body = () if self.text in _ARROWS else self._atoms()
        if self.text not in _ARROWS:
            # Without a full stop, atoms alone could be a rule that was cut off.
            if is_ground(body) and self.text == ".":
                return Rule((), body, name, notes, enabled)
            raise self.unexpected("'^' or '->'", "a rule is written A(?x) ^ B(?x) -> C(?x)")
        arrow = self.start
        self.advance()
        if self.accept("false"):
            return Rule(body, (), name, notes, enabled)
        if self.kind == END or _EMPTY_LINE.search(self.source.text, arrow, self.start):
            self.seek(arrow)
            raise self.invalid("the rule has no head", "write a constraint with -> false")
        rule = Rule(body, self._atoms(), name, notes, enabled)
        if not self._ends_line():
            raise self.unexpected("'^' or a new line")
        return rule

    def _ends_line(self) -> bool:
        gap = self.source.text[self.previous_end : self.start]
        return self.kind == END or self.text == "." or "\n" in gap

    def _comment(self) -> tuple[Annotation, ...]:
        """The lines of comment just above a rule are its own."""
        text = self.source.text
        if text.find("#", self.previous_end, self.start) < 0:
            return ()
        found = _COMMENT_ABOVE.search(text, self.previous_end, self.start)
        lines = found[0].rstrip().split("\n") if found else ()
        comment = "\n".join(line.strip()[1:].removeprefix(" ") for line in lines).strip()
        return (Annotation(COMMENT, (Literal(comment, datatypes.STRING),)),) if comment else ()

    def _rule_name(self) -> Term | None:
        if self.kind not in (*NAME_KINDS, "string") or self.peek() != ":":
            return None
        name: Term
        if self.kind in ("iri", "prefixed"):
            name = self.name()
        else:
            name = Symbol(
                self.advance() if self.kind == "word" else unescaped(self.advance()[1:-1])
            )
        self.expect(":")
        return name

    def _atoms(self) -> tuple[Formula, ...]:
        atoms = [self._atom()]
        while self.text in _CONJUNCTIONS:
            self.advance()
            atoms.append(self._atom())
        return tuple(atoms)

    def _atom(self) -> Formula:
        start, word = self.start, self.text
        if word == "not" and self.peek() == "(":
            hint = "for the complement of a class, write (not Class)(?x)"
            raise self.invalid("SWRL has no negation of atoms", hint)
        inverted = word == "inverse" and self.accept("inverse")
        predicate = self._expressions.primary()
        self.expect("(")
        arguments = () if self.text == ")" else tuple(self.separated(self.term))
        self.expect(")")
        if len(arguments) == 1 and self._expressions.is_data(predicate):
            return BuiltinAtom(DATA_RANGE, (*arguments, predicate))
        if isinstance(predicate, Iri) and name_for(predicate.value):
            return builtin_atom(predicate.value, arguments)
        if len(arguments) == 1:
            return class_atom(predicate, arguments[0])
        if len(arguments) == 2 and not isinstance(predicate, Blank):
            predicate = SPECIAL_PROPERTIES.get(word, predicate)
            return Atom(predicate, arguments[::-1] if inverted else arguments)
        hint = "a class has one and a property two; a built-in needs its prefix, as in swrlb:add"
        raise self.invalid(f"this atom has {len(arguments)} arguments", hint, start)
