"""The scanner that every text reader is built on."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from interchange.model.diagnostics import MOST_ERRORS, Diagnostic, InvalidInput, Position, error
from interchange.model.limits import active_limits, exceeded
from interchange.model.terms import Slot, Term
from interchange.sources.text import Source

T = TypeVar("T")

END = "end"
STRAY = "stray"


class Arguments(NamedTuple):
    """What stands between brackets, in the order of the fields of atoms, compounds and lists."""

    args: tuple[Term, ...] = ()
    rest: Term | None = None
    slots: tuple[Slot, ...] = ()
    slot_rest: Term | None = None


def lexicon(skip: str, **tokens: str) -> re.Pattern[str]:
    """One pattern for a language. Tokens are tried in order, and `skip` matches between them."""
    named = {**tokens, END: r"\Z", STRAY: "."}
    alternatives = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in named.items())
    return re.compile(f"(?:{skip})*+(?:{alternatives})", re.DOTALL)


class Scanner:
    """A cursor over tokens, for recursive descent. `kind`, `text` and `start` are the current one.

    Compare `text` only with words and marks: a quoted token keeps its quotes, so it cannot pass
    for one.
    """

    def __init__(self, source: Source, tokens: re.Pattern[str]) -> None:
        self.source = source
        self._match = tokens.match
        self._input = source.text
        self._depth = 0
        self._most_depth = active_limits().nesting
        self.kind = self.text = ""
        self.start = self.end = self.previous_end = 0
        self.advance()

    def advance(self) -> str:
        """Move on, and return the text of the token left behind."""
        text = self.text
        self.previous_end = self.end
        found = self._match(self._input, self.end)
        self.kind = kind = found.lastgroup  # type: ignore[union-attr,assignment]
        self.text = found[kind]  # type: ignore[index]
        self.start, self.end = found.span(kind)  # type: ignore[union-attr,arg-type]
        return text

    def seek(self, offset: int) -> None:
        """Go on from `offset`. To backtrack, seek an earlier `start`."""
        self.end = offset
        self.advance()

    def peek(self) -> str:
        """The text of the token after the current one."""
        found = self._match(self._input, self.end)
        return found[found.lastgroup]  # type: ignore[index,union-attr]

    def accept(self, text: str) -> bool:
        if self.text != text:
            return False
        self.advance()
        return True

    def expect(self, text: str, hint: str | None = None) -> None:
        if self.text != text:
            raise self.unexpected(f"'{text}'", hint)
        self.advance()

    def take(self, kind: str, what: str) -> str:
        """The text of the current token, which must be of this kind; `what` names it for users."""
        if self.kind != kind:
            raise self.unexpected(what)
        return self.advance()

    def separated(self, parse: Callable[[], T], separator: str = ",") -> list[T]:
        """One or more of what `parse` reads."""
        items = [parse()]
        while self.text == separator:
            self.advance()
            items.append(parse())
        return items

    def nested(self, parse: Callable[[], T]) -> T:
        """Run `parse` one level deeper. Every cycle in a grammar must pass through here."""
        self._depth += 1
        try:
            if self._depth > self._most_depth:
                raise exceeded("nesting", "terms or formulas are nested too deeply", self.position)
            return parse()
        finally:
            self._depth -= 1

    @property
    def position(self) -> Position:
        return self.source.position(self.start)

    def invalid(self, message: str, hint: str | None = None, at: int | None = None) -> InvalidInput:
        """A syntax error at the current token, or at the offset `at`."""
        place = self.source.position(self.start if at is None else at)
        return InvalidInput(error("syntax", message, place, hint))

    def unexpected(self, wanted: str, hint: str | None = None) -> InvalidInput:
        if self.kind == END:
            message = f"expected {wanted}, but the text ends here"
            return self.invalid(message, hint or "is it cut off?", self.previous_end)
        if self.text in ('"', "'"):
            return self.invalid("this quote is never closed", f"end the text with {self.text}")
        if self._input.startswith("/*", self.start):
            return self.invalid("this comment is never closed", "end it with */")
        shown = self.text if len(self.text) <= 40 else self.text[:37] + "..."
        hint = hint or f"write {wanted} here, or look for a missing mark just before"
        return self.invalid(f"expected {wanted}, found '{shown}'", hint)

    def statements(
        self, parse: Callable[[], T], at_boundary: Callable[[str], bool], until: str | None = None
    ) -> Iterator[T]:
        """What `parse` reads, again and again, up to the end or the token `until`.

        After an error, tokens are dropped until `at_boundary`, which is given the last one
        dropped, says that a statement may start. All the errors are raised together at the end.
        """
        errors: list[Diagnostic] = []
        while self.kind != END and self.text != until and len(errors) < MOST_ERRORS:
            try:
                yield parse()
            except InvalidInput as failure:
                errors += failure.diagnostics
                while self.kind != END and not at_boundary(self.advance()):
                    pass
        if errors:
            raise InvalidInput(*errors)
