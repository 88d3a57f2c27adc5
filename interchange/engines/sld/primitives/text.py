"""Primitives on text. In Prova a text is a symbol."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from interchange.builtins.domains import check_length
from interchange.engines.sld.extension import Context, Outcome
from interchange.engines.sld.primitives.arguments import each_of, items, pair
from interchange.engines.sld.terms import NOT_ATOMIC, Value, is_ground, make_list
from interchange.model import values
from interchange.model.diagnostics import InvalidInput
from interchange.model.terms import Compound, Iri, ListTerm, Literal, Symbol, Term

_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|([0-3]?[0-7]{1,2})|(.))", re.DOTALL)
_CONTROLS = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f"}


def _shown(term: Term) -> str:
    """As Prova prints it."""
    match term:
        case Compound(functor, args, rest):
            return _shown(ListTerm((functor, *args), rest))
        case ListTerm((), None, slots) if slots:
            return "{" + ", ".join(f"{_shown(key)}={_shown(value)}" for key, value in slots) + "}"
        case ListTerm(args, rest):
            return f"[{','.join(map(_shown, args))}{'|' + _shown(rest) if rest else ''}]"
        case Literal(float(number)) if number == 0 or 1e-3 <= abs(number) < 1e7:
            return repr(number)
        case Literal():
            return values.lexical(term)
    return term.value if isinstance(term, Iri) else getattr(term, "name", "")


def _text(context: Context, value: Value) -> str | None:
    return None if value is None or type(value) in NOT_ATOMIC else _shown(context.export(value))


def _joined(context: Context, parts: list[Value], separator: str = "") -> str:
    whole = context.export(make_list(parts))
    assert isinstance(whole, ListTerm)
    texts = [_shown(each) for each in whole.args]
    check_length(sum(map(len, texts)))
    return separator.join(texts)


def _print(context: Context, parts: Value, separator: Value = None, end: str = "") -> bool:
    if (found := items(parts)) is not None:
        context.write(_joined(context, found, _text(context, separator) or "") + end)
    return found is not None


def _concat(context: Context, parts: Value, result: Value) -> bool:
    found = items(parts) if is_ground(parts) else None
    return found is not None and context.unify(result, Symbol(_joined(context, found)))


def _unescaped(found: re.Match[str]) -> str:
    code, octal, other = found.groups()
    if other is not None:
        return _CONTROLS.get(other, other)
    return chr(int(code, 16) if code else int(octal, 8))


def _unescape(context: Context, escaped: Value, result: Value) -> bool:
    if (text := _text(context, escaped)) is None:
        return False
    # Java spells a character beyond 16 bits as two halves.
    halves = _ESCAPE.sub(_unescaped, text).encode("utf-16", "surrogatepass")
    return context.unify(result, Symbol(halves.decode("utf-16", "replace")))


def _compiled(context: Context, pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(re.sub(r"\(\?<(?=[A-Za-z])", "(?P<", pattern), re.ASCII)
    except (re.error, OverflowError, ValueError) as failure:
        message = f"'{pattern}' is not a regular expression that can be run: {failure}"
        hint = "put a backslash before a mark that stands for itself"
        raise InvalidInput.of("invalid-pattern", message, context.position, hint) from None


def _searching(
    solutions: Callable[[str, re.Pattern[str]], Iterator[Value]],
) -> Callable[..., Outcome]:
    """A primitive whose first argument is a text and a regular expression."""

    def run(context: Context, inputs: Value, result: Value) -> Outcome:
        text, pattern = (_text(context, each) for each in pair(inputs))
        if text is None or pattern is None:
            return False
        return each_of(context, result, solutions(text, _compiled(context, pattern)))

    return run


def _tokens(text: str, separator: re.Pattern[str]) -> Iterator[Value]:
    """As Java splits: with no empty pieces at the end, nor one before an empty separator."""
    pieces = separator.split(text)[:: separator.groups + 1]
    while text and pieces and not pieces[-1]:
        pieces.pop()
    first = separator.match(text)
    return map(Symbol, pieces[1:] if text and first and not first[0] else pieces)


def _captures(text: str, pattern: re.Pattern[str]) -> Iterator[Value]:
    return (make_list([*map(Symbol, found.groups(""))]) for found in pattern.finditer(text))


def _first_capture(text: str, pattern: re.Pattern[str]) -> Iterator[Value]:
    if (found := next(_captures(text, pattern), None)) is not None:
        yield found


def _names_and_values(text: str, pattern: re.Pattern[str]) -> Iterator[Value]:
    if pattern.groups >= 2:
        rows = [found.groups("") for found in pattern.finditer(text)]
        yield make_list([make_list([Symbol(row[column]) for row in rows]) for column in (0, 1)])


PURE: dict[str, Callable[..., Outcome]] = {
    "concat": _concat,
    "unescape": _unescape,
    "tokenize_enum": _searching(_tokens),
    "tokenize_list": _searching(lambda *inputs: iter([make_list([*_tokens(*inputs)])])),
    "capture_enum": _searching(_captures),
    "parse_list": _searching(_first_capture),
    "parse_nv": _searching(_names_and_values),
}
EFFECTS: dict[str, Callable[..., Outcome]] = {"print": _print, "println": partial(_print, end="\n")}
