"""Terms and atoms as text. Turtle spells its constants the same way."""

import re
from collections.abc import Collection, Mapping

from interchange.builtins.vocabularies import iri_for
from interchange.formats.escapes import escaper
from interchange.formats.naming import Prefixes, variable_names
from interchange.formats.swrl.rules import Rule
from interchange.formats.swrl.text_terms import ESCAPES, NUMBERS, WORD
from interchange.formats.swrl.vocabulary import DATA_RANGE, PREFIXES, SPECIAL_PROPERTIES, ShortName
from interchange.model import datatypes, values
from interchange.model.formulas import (
    And,
    Atom,
    BuiltinAtom,
    Equal,
    Exists,
    Forall,
    Formula,
    Implies,
    Or,
    conjuncts,
)
from interchange.model.terms import Blank, Iri, ListTerm, Literal, Symbol, Term, Var
from interchange.model.traversal import walk
from interchange.ontology.triples import written_datatype
from interchange.ontology.vocabulary import DIFFERENT_FROM, SAME_AS, TYPE, as_iri

_PREFIX = r"(?:[A-Za-z][A-Za-z0-9_-]*(?<!-))?"
_LOCAL = r"[A-Za-z0-9_]+(?:-[A-Za-z0-9_]+)*"
_MANCHESTER = "not|inverse|and|or"
_KEYWORDS = re.compile("|".join((_MANCHESTER, "true|false|(?i:prefix)", *SPECIAL_PROPERTIES)))
_IN_QUOTES = {
    quote: escaper(rf"[\\{quote}\x00-\x1f\x7f\x85\u2028\u2029]", ESCAPES) for quote in "'\""
}
_IN_BRACKETS = escaper(r'[\s\x00-\x1f<>"{}|^`\\]|^=', {})
_SPECIAL_WORDS: dict[Term, str] = {SAME_AS: "sameAs", DIFFERENT_FROM: "differentFrom"}
_LONGEST_BRIEF = 70


def quoted(text: str, quote: str = '"') -> str:
    return quote + _IN_QUOTES[quote](text) + quote


def bracketed(iri: str) -> str:
    return f"<{_IN_BRACKETS(iri)}>"


def is_word(text: str) -> bool:
    return bool(re.fullmatch(WORD, text)) and not _KEYWORDS.fullmatch(text)


def legal_variable(name: str) -> str:
    return re.sub(r"\W", "_", name) or "v"


def unnamed_class(atom: Formula) -> tuple[Term, Term, bool] | None:
    """The member, the class or data range, and whether it is the latter."""
    match atom:
        case Atom(predicate, (member, Blank() as node)) if predicate == TYPE:
            return member, node, False
        case BuiltinAtom(name, (member, Blank() as node)) if name == DATA_RANGE:
            return member, node, True
    return None


class Constants:
    """Names and values as Turtle writes them."""

    def __init__(self, declared: Mapping[str, str], invent: bool = True) -> None:
        # A namespace's own prefix comes first, but no standard prefix may get another meaning.
        own = {name: iri for name, iri in declared.items() if PREFIXES.get(name, iri) == iri}
        self.prefixes = Prefixes({**own, **PREFIXES}, _PREFIX, _LOCAL, invent)

    def iri(self, iri: str) -> str:
        short = None if iri.startswith("file:") else self.prefixes.abbreviate(iri)
        return ":".join(short) if short else bracketed(iri)

    def literal(self, term: Literal) -> str:
        text, datatype = values.lexical(term), written_datatype(term)
        if term.lang:
            return f"{quoted(str(term.value))}@{term.lang}"
        if term.datatype == datatypes.STRING:
            return quoted(text)
        if term.datatype == datatypes.BOOLEAN:
            return text
        if term.datatype in NUMBERS and re.fullmatch(NUMBERS[term.datatype], text):
            return text
        return f"{quoted(text)}^^{self.iri(datatype)}"


class Speller(Constants):
    def __init__(
        self, declared: Mapping[str, str], taken: Collection[str] = (), invent: bool = True
    ) -> None:
        """`taken` are the short names that would be read as an ontology's, not as symbols."""
        super().__init__(declared, invent)
        self._taken = taken
        self.blanks: dict[Term, str] = {}
        self._variables: dict[str, str] = {}
        self.datatypes: Collection[Term] = ()  # that the document declares
        self.expressions: dict[Term, str] = {}  # for unnamed classes

    def rule(self, rule: Rule) -> tuple[list[str], list[str]]:
        self._variables = variable_names((rule.body, rule.head), legal_variable)
        return list(map(self.formula, rule.body)), list(map(self.formula, rule.head))

    def term(self, term: Term) -> str:
        match term:
            case Var(name):
                return "?" + (self._variables.get(name) or legal_variable(name.replace("#", "")))
            case Iri(value):
                text = self.iri(value)
                return text[1:] if text[0] == ":" and is_word(text[1:]) else text
            case Symbol(name) if name in self._taken:
                return self.iri(as_iri(term).value)
            case Symbol(name) | ShortName(name, None):
                return name if is_word(name) else quoted(name, "'")
            case ShortName(name, prefix):
                return f"{prefix}:{name}"
            case Blank():
                return self.blanks.setdefault(term, f"_:b{len(self.blanks) + 1}")
            case Literal():
                return self.literal(term)
            case ListTerm(items, None, (), None):
                return f"[{', '.join(map(self.term, items))}]"
        return _foreign(term)

    def formula(self, formula: Formula) -> str:
        if (found := unnamed_class(formula)) and found[1] in self.expressions:
            return self._applied(self.expressions[found[1]], found[:1])
        match formula:
            case Atom(predicate, arguments) if formula.positional:
                special = _SPECIAL_WORDS.get(predicate) if len(arguments) == 2 else None
                return self._applied(special or self.term(predicate), arguments)
            case BuiltinAtom(name, (value, Iri(range))) if name == DATA_RANGE and (
                datatypes.is_datatype(range) or Iri(range) in self.datatypes
            ):
                return self._applied(self.term(Iri(range)), (value,))
            case BuiltinAtom(name, arguments):
                return self._applied(self.iri(iri_for(name)), arguments)
            case Equal(left, right):
                return self.formula(BuiltinAtom("equal", (left, right)))
            case And(parts):
                return " ^ ".join(map(self.formula, parts)) or "true"
            case Or(()):
                return "false"
            case Exists(_, inner) | Forall(_, inner):
                return self.formula(inner)
            case Implies(condition, conclusion):
                body = " ^ ".join(map(self.formula, conjuncts(condition)))
                return f"{body} -> {self.formula(conclusion)}".lstrip()
        return _foreign(formula)

    def _applied(self, predicate: str, arguments: tuple[Term, ...]) -> str:
        return f"{predicate}({', '.join(map(self.term, arguments))})"


def _foreign(node: Term | Formula) -> str:
    """What SWRL lacks can still turn up in a report, if rules of another format are loaded too."""
    from interchange.formats.datalog.spelling import spell

    return spell(node, {})


def spell(node: Term | Formula, prefixes: Mapping[str, str]) -> str:
    speller = Speller(prefixes, invent=False)
    # A report spells many things apart, so numbering them anew would give them all one label.
    blanks = (each for each in walk(node) if type(each) is Blank)
    speller.blanks.update((each, f"_:{legal_variable(each.name)}") for each in blanks)
    return speller.formula(node) if isinstance(node, Formula) else speller.term(node)


def brief(rule: Rule) -> str:
    """Enough of a rule without a name to know it by."""
    body, head = Speller({}).rule(rule)
    text = f"{' ^ '.join(body)} -> {' ^ '.join(head)}".strip()
    return text if len(text) <= _LONGEST_BRIEF else text[: _LONGEST_BRIEF - 3] + "..."
