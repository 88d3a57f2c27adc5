"""The reader of RIF's presentation syntax."""

from collections.abc import Callable, Mapping

from interchange.formats.rif import building, vocabulary
from interchange.formats.rif.building import Rule
from interchange.formats.rif.notes import NO_NOTE, Note, annotate
from interchange.formats.rif.ps_formulas import RELATIONS, FormulaParser
from interchange.formats.scanner import END
from interchange.model.diagnostics import InvalidInput, Log
from interchange.model.document import Document, Group, Import, Query, Statement
from interchange.model.formulas import (
    TRUE,
    And,
    Atom,
    Formula,
    Frame,
    Implies,
    Member,
    bare,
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
from interchange.model.terms import Compound
from interchange.sources.text import Source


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


class _Parser(FormulaParser):
    def __init__(self, source: Source, log: Log, scope: str, borrowed: Mapping[str, str]) -> None:
        super().__init__(source, log, scope, borrowed)
        self._declared: dict[str, str] = {}
        self._margin = 0  # the column of the sentence being read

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
        self.refuse_bare_builtins()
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
        """The last bracket holds the rule, so one that holds a pattern has another after it."""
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
        tokens.seek(start)
        block = self._formula()
        facts = bare(block).parts if isinstance(bare(block), And) else (block,)
        if not all(isinstance(bare(each), (Atom, Frame, *RELATIONS.values())) for each in facts):
            hint = "Or, Exists, Not and External belong in a condition, after :-"
            message = "a conclusion is an atom, a frame, =, # or ##, or an And of them"
            raise tokens.invalid(message, hint, start)
        return block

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
