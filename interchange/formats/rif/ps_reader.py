"""The reader of RIF's presentation syntax."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from interchange.formats.rif import building, vocabulary
from interchange.formats.rif.building import Builder, Rule
from interchange.formats.rif.notes import NO_NOTE, Note, annotate, bare
from interchange.formats.rif.vocabulary import BRACKETED, LOCAL_PART, NAME, NAME_TAIL, PREFIX
from interchange.formats.scanner import END, Scanner, lexicon
from interchange.model import datatypes
from interchange.model.diagnostics import InvalidInput, Log, Position
from interchange.model.document import Document, Group, Import, Query, Statement
from interchange.model.formulas import (
    TRUE,
    And,
    Atom,
    Equal,
    Exists,
    Formula,
    Frame,
    Implies,
    Member,
    Or,
    Subclass,
    conjoin,
)
from interchange.model.productions import (
    Action,
    ActionVariable,
    AssertFact,
    Execute,
    Modify,
    Production,
    RetractFact,
    RetractObject,
)
from interchange.model.terms import Call, Compound, ListTerm, Slot, Symbol, Term, Var
from interchange.sources.text import Source

T = TypeVar("T")

_STRING = r'"(?:[^"\\]|\\.)*+"'
_TOKENS = lexicon(
    r"\s+",
    mark=r"\(\*|\*\)|->|:-|\#\#|\^\^|[()\[\]=#|]",
    variable=rf"\?(?:\w{NAME_TAIL}|{_STRING})",
    curie=rf"{PREFIX}:(?!-)(?:{LOCAL_PART})?",
    local=rf"_\w{NAME_TAIL}",
    word=NAME,
    iri=f"<{BRACKETED}>",
    string=_STRING,
    language=r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*",
    double=r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+",
    decimal=r"[+-]?(?:[0-9]+\.[0-9]*|\.[0-9]+)",
    integer=r"[+-]?[0-9]+",
)
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_NUMBERS = {"integer": datatypes.INTEGER, "decimal": datatypes.DECIMAL, "double": datatypes.DOUBLE}
_CONNECTIVES = {"And": And, "Or": Or}
_RELATIONS = {"=": Equal, "#": Member, "##": Subclass}
_HINTS = {
    ",": "RIF separates items with spaces, not commas",
    ".": "RIF puts no full stop after a rule",
    "%": "RIF has no comments; an annotation (* ... *) holds an IRI and frames",
    "<": "an IRI is <text without spaces>; to compare use External(pred:numeric-less-than(a b))",
}


def read(source: Source, log: Log, scope: str = "") -> Document:
    return _Parser(source, log, scope, {}).whole_document()


def read_query(source: Source, base: Document, log: Log) -> Query:
    """A query sees the local names of the files given, or it could not ask about them."""
    return Query(_Parser(source, log, "", base.prefixes).question(), position=source.position(0))


def read_questions(source: Source, base: Document, log: Log) -> Document:
    parser = _Parser(source, log, building.scope_of(source), base.prefixes)
    if parser.at_document():
        return building.as_question(parser.whole_document(), source)
    return building.question(parser.question(), source.position(0))


class _Parser(Builder):
    def __init__(self, source: Source, log: Log, scope: str, borrowed: Mapping[str, str]) -> None:
        super().__init__(source, log, scope)
        self._tokens = Scanner(source, _TOKENS)
        self._declared: dict[str, str] = {}
        self._prefixes = {**vocabulary.PREFIXES, **borrowed}
        self._base: str | None = None
        self._item_start = 0
        self._margin = 0  # the column of the sentence being read
        self._in_pattern = False

    def place(self) -> Position:
        return self.source.position(self._item_start)

    def base(self) -> str | None:
        return self._base

    def at_document(self) -> bool:
        start = self._tokens.start
        self._note()
        found = self._tokens.text == "Document"
        self._tokens.seek(start)
        return found

    def whole_document(self) -> Document:
        tokens = self._tokens
        note_start = tokens.start
        # The document's annotation may use the prefixes that are declared after it.
        if tokens.text == "(*":
            while tokens.kind != END and tokens.text != "Document":
                tokens.advance()
        tokens.expect("Document", "a RIF file is Document( Prefix(...) Group( rules ) )")
        tokens.expect("(")
        self._declarations()
        body_start = tokens.start
        tokens.seek(note_start)
        own_note = self._note()
        tokens.expect("Document")
        tokens.seek(body_start)
        imports, note = [], self._note()
        while tokens.text == "Import":
            imports.append(self._import(note))
            self._declarations()
            note = self._note()
        payload = self._group(note) if tokens.text == "Group" or note != NO_NOTE else None
        tokens.expect(")", "a document holds Base, Prefix and Import, then one Group( ... )")
        if tokens.kind != END:
            raise tokens.unexpected("the end of the file", "look for a surplus ')' above")
        return self.document(own_note, self._declared, imports, payload)

    def question(self) -> Formula:
        self._declarations()
        parts = [self._formula()]
        while self._tokens.kind != END:
            parts.append(self._formula())
        return parts[0] if len(parts) == 1 else conjoin(parts)

    def _declarations(self) -> None:
        tokens = self._tokens
        while tokens.text in ("Base", "Prefix"):
            is_base = tokens.advance() == "Base"
            tokens.expect("(")
            name = "" if is_base else tokens.take("word", "the prefix, without a colon")
            self._item_start = tokens.start
            iri = self.iri(tokens.take("iri", "an IRI in angle brackets")[1:-1])
            if is_base:
                self._base = iri
            else:
                self._declared[name] = self._prefixes[name] = iri
            tokens.expect(")")

    def _import(self, note: Note) -> Import:
        tokens = self._tokens
        position = tokens.position
        tokens.advance()
        tokens.expect("(")
        location = building.resolve(tokens.take("iri", "a location like <a.rif>")[1:-1], self._base)
        profile = None if tokens.text == ")" else self._iri()
        tokens.expect(")")
        return Import(location, profile, position=position, **note._asdict())

    def _group(self, note: Note) -> Group:
        tokens = self._tokens
        position = tokens.position
        tokens.expect("Group")
        strategy = self._iri() if tokens.kind in ("iri", "curie") else None
        priority = None
        if tokens.kind == "integer":
            if len(tokens.text) > 20 or (priority := int(tokens.text)) not in vocabulary.PRIORITIES:
                raise tokens.invalid("this priority is out of range", "use -10000 to 10000")
            tokens.advance()
        tokens.expect("(")
        sentences = list(tokens.statements(self._sentence, self._at_sentence, until=")"))
        tokens.expect(")")
        return self.group(sentences, note, position, strategy, priority)

    def _at_sentence(self, _dropped: str) -> bool:
        """Nothing ends a sentence but its brackets, so after an error the indentation decides."""
        tokens = self._tokens
        if "\n" not in self.source.text[tokens.previous_end : tokens.start]:
            return False
        column = tokens.position.column or 0
        return column < self._margin or (column == self._margin and tokens.text != ")")

    def _sentence(self) -> Statement:
        tokens = self._tokens
        margin = self._margin = tokens.position.column or 0
        note = self._note()
        if tokens.text != "Group":
            position = tokens.position
            return self.sentence(self._rule(), note, position)
        try:
            return tokens.nested(lambda: self._group(note))
        finally:
            self._margin = margin

    def _rule(self) -> Rule:
        tokens = self._tokens
        if tokens.accept("Forall"):
            variables, patterns = self._variables(), self._patterns()
            tokens.expect("(")
            note, rule = self._note(), tokens.nested(self._rule)
            tokens.expect(")")
            if isinstance(rule, Production):
                self.keep_for_statement(note)
                return self.forall(variables, patterns, rule)
            return self.forall(variables, patterns, annotate(rule, note))
        if tokens.accept("If"):
            condition = self._formula()
            tokens.expect("Then")
            return self.implication(condition, self._block())
        block = self._block()
        if isinstance(block, Formula) and tokens.accept(":-"):
            return Implies(self._formula(), block)
        return block

    def _patterns(self) -> list[Formula]:
        tokens = self._tokens
        if not tokens.accept("such"):
            return []
        tokens.expect("that")
        self._in_pattern = True
        try:
            patterns = [self._bracketed(self._formula) if tokens.text == "(" else self._formula()]
            while tokens.text != "(" or self._at_bracketed_pattern():
                patterns.append(
                    self._bracketed(self._formula) if tokens.text == "(" else self._formula()
                )
        finally:
            self._in_pattern = False
        return patterns

    def _at_bracketed_pattern(self) -> bool:
        """The bracket that holds the rule is the last; one that holds a pattern has another after."""
        tokens = self._tokens
        start = tokens.start
        try:
            self._bracketed(self._formula)
            return tokens.text == "("
        except InvalidInput:
            return False
        finally:
            tokens.seek(start)

    def _block(self) -> Rule:
        tokens = self._tokens
        start, note = tokens.start, self._note()
        if tokens.accept("Do"):
            self.keep_for_statement(note)
            return self._actions()
        block = annotate(self._formula(), note)
        facts = bare(block).parts if isinstance(bare(block), And) else (block,)
        if not all(isinstance(bare(each), (Atom, Frame, *_RELATIONS.values())) for each in facts):
            hint = "Or, Exists, Not and External belong in a condition, after :-"
            message = "a conclusion is an atom, a frame, =, # or ##, or an And of them"
            raise tokens.invalid(message, hint, start)
        return block  # type: ignore[no-any-return]

    def _actions(self) -> Production:
        tokens = self._tokens
        tokens.expect("(")
        declared = []
        while tokens.text == "(":
            declared.append(self._bracketed(self._action_variable))
        actions = [self._action(), *self._until(")", self._action)]
        return Production((), TRUE, tuple(actions), tuple(declared))

    def _action_variable(self) -> ActionVariable:
        tokens = self._tokens
        variable = self._variable()
        self.keep_for_statement(self._note())
        if not tokens.accept("New"):
            return ActionVariable(variable, self._only(Frame, "New() or a frame"))
        if tokens.accept("("):
            tokens.expect(")")
        return ActionVariable(variable)

    def _action(self) -> Action:
        self.keep_for_statement(self._note())
        readers: dict[str, Callable[[], Action]] = {
            "Assert": lambda: AssertFact(self._only((Atom, Frame, Member), "an atom, frame or #")),
            "Retract": self._retraction,
            "Modify": lambda: Modify(self._only(Frame, "a frame")),
            "Execute": lambda: Execute(self._only(Atom, "a call such as act:print(...)")),
        }
        if self._tokens.text not in readers:
            raise self._tokens.unexpected("Assert, Retract, Modify or Execute")
        return self._bracketed(readers[self._tokens.advance()])

    def _retraction(self) -> Action:
        tokens = self._tokens
        start, first = tokens.start, self._term()
        if tokens.text == "[" or type(bare(first)) is Compound:
            tokens.seek(start)
            return RetractFact(self._only((Atom, Frame), "an atom or a frame"))
        return RetractObject(first, None if tokens.text == ")" else self._term())

    def _only(self, allowed: type | tuple[type, ...], what: str) -> Any:
        start, formula = self._tokens.start, self.unannotated(self._formula())
        if not isinstance(formula, allowed):
            raise self._tokens.invalid(f"expected {what}", "nothing else can stand here", start)
        return formula

    def _formula(self) -> Formula:
        tokens = self._tokens
        note, word = self._note(), tokens.text
        formula: Formula
        if word in _CONNECTIVES:
            tokens.advance()
            tokens.expect("(")
            formula = _CONNECTIVES[word](tuple(self._until(")", self._formula)))
        elif tokens.accept("Exists"):
            formula = Exists(tuple(self._variables()), self._bracketed(self._formula))
        elif tokens.accept("Not") or tokens.accept("INEG"):
            formula = self.negation(self._bracketed(self._formula))
        else:
            formula = self._atomic()
        return formula if note is NO_NOTE else annotate(formula, note)

    def _atomic(self) -> Formula:
        tokens = self._tokens
        left = self._term()
        if tokens.accept("["):
            return Frame(left, tuple(self._until("]", self._slot)))
        if tokens.text in _RELATIONS:
            # In `such that ?x # ex:C ( rule )` the bracket does not hold arguments.
            relation = _RELATIONS[tokens.advance()]
            return relation(left, self._term(may_call=not self._in_pattern))  # type: ignore[no-any-return]
        call = bare(left)
        if type(call) not in (Compound, Call):
            hint = _HINTS.get(tokens.text, "an atom has brackets even if empty, as in ex:ok()")
            raise tokens.unexpected("'(', '[', '=', '#' or '##'", hint)
        formula = self.atom(call) if type(call) is Compound else self.external_atom(call)
        return formula if call is left else annotate(formula, Note(None, left.annotations))  # type: ignore[union-attr]

    def _slot(self) -> Slot:
        key = self._term()
        self._tokens.expect("->")
        return Slot(key, self._term())

    def _term(self, may_call: bool = True) -> Term:
        tokens = self._tokens
        note, start = self._note(), tokens.start
        term: Term
        if tokens.kind == "variable":
            term = self._variable()
        elif tokens.accept("List"):
            term = self._list()
        elif tokens.accept("External"):
            call = self.unannotated(self._bracketed(self._term))
            if type(call) is not Compound:
                raise tokens.invalid("External holds one call", "write External(f(...))", start)
            self._item_start = start
            term = self.external(call)
        else:
            term = self._constant()
            if may_call and tokens.accept("("):
                named = tokens.text != ")" and tokens.peek() == "->"
                items: list[Any] = self._until(")", self._argument if named else self._term)
                self._item_start = start
                term = self.call(term, (), items) if named else self.call(term, items, ())
        return term if note is NO_NOTE else annotate(term, note)

    def _argument(self) -> Slot:
        tokens = self._tokens
        if tokens.kind not in ("word", "local", "string"):
            hint = "name all arguments of a call, as in p(price -> 5), or none"
            raise tokens.unexpected("an argument's name, without a prefix", hint)
        name = self._string() if tokens.kind == "string" else tokens.advance()
        tokens.expect("->")
        return Slot(Symbol(name), self._term())

    def _list(self) -> ListTerm:
        tokens = self._tokens
        tokens.expect("(")
        items = []
        while tokens.text != ")" and not (items and tokens.text == "|"):
            items.append(tokens.nested(self._term))
        rest = tokens.nested(self._term) if tokens.accept("|") else None
        tokens.expect(")")
        return ListTerm(tuple(items), rest)

    def _variables(self) -> list[Var]:
        found = []
        while not found or self._tokens.kind == "variable" or self._tokens.text == "(*":
            self.keep_for_statement(self._note())
            found.append(self._variable())
        return found

    def _variable(self) -> Var:
        if self._tokens.text.startswith('?"'):
            return self.variable(self._string())
        return Var(self._tokens.take("variable", "a variable such as ?x")[1:])

    def _constant(self) -> Term:
        tokens = self._tokens
        kind, self._item_start = tokens.kind, tokens.start
        if kind in ("iri", "curie"):
            return self.constant(self._iri(), vocabulary.IRI)
        if kind in _NUMBERS:
            return self.constant(tokens.advance(), _NUMBERS[kind])
        if kind == "local":
            return self.constant(tokens.advance()[1:], vocabulary.LOCAL)
        if kind != "string":
            spellings = f'a name needs a prefix (ex:{tokens.text}), a leading _, or quotes "..."'
            hint = spellings if kind == "word" else _HINTS.get(tokens.text)
            raise tokens.unexpected("a term", hint)
        text = self._string()
        if tokens.kind == "language":
            return self.constant(text + tokens.advance(), datatypes.PLAIN_LITERAL)
        return self.constant(text, self._iri() if tokens.accept("^^") else datatypes.STRING)

    def _iri(self) -> str:
        tokens = self._tokens
        if tokens.kind != "curie":
            return self.iri(tokens.take("iri", "an IRI, as <...> or prefix:name")[1:-1])
        prefix, _, local = tokens.text.partition(":")
        if prefix not in self._prefixes:
            near = get_close_matches(prefix, self._prefixes, 1)
            hint = f"declare it with Prefix({prefix} <...>)" + "".join(
                f", or use {n}" for n in near
            )
            message = f"the prefix {prefix} is not declared"
            raise InvalidInput.of("unknown-prefix", message, tokens.position, hint)
        tokens.advance()
        return self._prefixes[prefix] + local

    def _string(self) -> str:
        start, text = self._tokens.start, self._tokens.advance().removeprefix("?")[1:-1]

        def unescape(found: re.Match[str]) -> str:
            code = int(found[1][1:], 16) if len(found[1]) > 1 else None
            if code is not None and code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
                return chr(code)
            if found[1] in vocabulary.ESCAPES or found[1] == "'":
                return vocabulary.ESCAPES.get(found[1], "'")
            hint = r"write a backslash as \\"
            raise self._tokens.invalid(f"{found[0]} is not an escape", hint, start)

        return _ESCAPE.sub(unescape, text) if "\\" in text else text

    def _note(self) -> Note:
        tokens = self._tokens
        if not tokens.accept("(*"):
            return NO_NOTE
        start, name = tokens.start, None
        if tokens.kind in ("iri", "curie", "local", "string"):
            name = self._constant()
            if tokens.text == "[":
                tokens.seek(start)
                name = None
            elif bare(name).kind == "literal":
                hint = 'put text into a frame: (* _rule[rdfs:comment -> "..."] *)'
                raise tokens.invalid("an annotation starts with an IRI or a frame", hint, start)
        frames: list[Frame] = []
        if tokens.accept("And"):
            tokens.expect("(")
            frames = self._until(")", lambda: self._only(Frame, "a frame"))
        elif tokens.text != "*)":
            frames = [tokens.nested(lambda: self._only(Frame, "a frame"))]
        tokens.expect("*)", "an annotation holds an IRI, then a frame or an And of frames")
        return Note.read(name, frames)

    def _bracketed(self, parse: Callable[[], T]) -> T:
        self._tokens.expect("(")
        inside = self._tokens.nested(parse)
        self._tokens.expect(")", _HINTS.get(self._tokens.text, "join conditions with And( ... )"))
        return inside

    def _until(self, closing: str, parse: Callable[[], T]) -> list[T]:
        tokens = self._tokens
        items = []
        while not tokens.accept(closing):
            if tokens.kind == END or tokens.text in (")", "]", ":-"):
                raise tokens.unexpected(f"'{closing}'")
            items.append(tokens.nested(parse))
        return items
