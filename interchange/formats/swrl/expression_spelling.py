"""Unnamed classes and data ranges in the Manchester syntax, where that says all of them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from interchange.formats.swrl.class_expressions import BOUNDS, FACETS, QUANTIFIERS
from interchange.formats.swrl.restating import is_fact
from interchange.formats.swrl.rules import Rule
from interchange.formats.swrl.spelling import Speller, unnamed_class
from interchange.model import datatypes
from interchange.model.formulas import Atom
from interchange.model.terms import Blank, Iri, Literal, Term
from interchange.model.traversal import walk
from interchange.ontology.atoms import triple_of
from interchange.ontology.vocabulary import FIRST, NIL, REST, TYPE, Triple, owl, rdfs

_CONNECTIVES = {owl("unionOf"): " or ", owl("intersectionOf"): " and "}
_COMPLEMENTS = (owl("complementOf"), owl("datatypeComplementOf"))
_FACET_WORDS: dict[Term, str] = {Iri(iri): word for word, iri in FACETS.items()}
_DEEPEST = 30


class _Unspellable(Exception):
    """The triples say more, or something else, than an expression could."""


class ExpressionSpeller:
    _is_exact = True  # a reader must get the same triples back

    def __init__(self, rules: Sequence[Rule], speller: Speller) -> None:
        self._speller = speller
        self._about: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        self._uses: Counter[Term] = Counter()
        for rule in rules:
            atom = rule.head[0] if is_fact(rule) else None
            if isinstance(atom, Atom) and type(atom.args[0]) is Blank:
                subject, predicate, value = triple_of(atom.predicate, atom.args)
                self._about[subject].append((predicate, value))
                self._uses[value] += 1
            else:
                self._uses.update(it for it in walk((rule.body, rule.head)) if type(it) is Blank)
        self._visited: list[Term] = []
        self.absorbed: set[Term] = set()  # the subjects whose facts an expression now states
        for atom in (each for rule in rules for each in (*rule.body, *rule.head)):
            if (found := unnamed_class(atom)) and not is_fact(Rule((), (atom,))):
                self._spell(*found[1:])

    def _spell(self, node: Term, is_data: bool) -> None:
        self._visited = []
        try:
            text, holds_data = self._expression(node, 0)
        except _Unspellable:
            return
        if holds_data == is_data:
            self._speller.expressions[node] = text
            self.absorbed.update(self._visited)

    def _parts(self, node: Term) -> dict[Term, Term]:
        pairs = self._about.get(node, [])
        if self._uses[node] != 1 or not pairs or len(dict(pairs)) < len(pairs):
            raise _Unspellable
        self._visited.append(node)
        return dict(pairs)

    def _items(self, cell: Term) -> list[Term]:
        items = []
        while cell != NIL:
            if (parts := self._parts(cell)).keys() != {FIRST, REST}:
                raise _Unspellable
            items.append(parts[FIRST])
            cell = parts[REST]
        return items

    def _name(self, term: Term) -> str:
        if type(term) is Blank:
            raise _Unspellable
        return self._speller.term(term)

    def _expression(self, node: Term, depth: int) -> tuple[str, bool]:
        """The text, and whether a reader would take it for a data range."""
        if type(node) is not Blank:
            return self._name(node), isinstance(node, Iri) and datatypes.is_datatype(node.value)
        parts = self._parts(node)
        kind = parts.pop(TYPE, None)
        if depth > _DEEPEST:
            raise _Unspellable
        if kind == owl("Restriction") and owl("onProperty") in parts:
            property = self._name(parts.pop(owl("onProperty")))
            return f"({property} {self._restriction(parts, depth + 1)})", False
        text, is_data = self._combination(parts, depth + 1)
        if self._is_exact and kind != (rdfs("Datatype") if is_data else owl("Class")):
            raise _Unspellable
        return text, is_data

    def _combination(self, parts: dict[Term, Term], depth: int) -> tuple[str, bool]:
        if parts.keys() == {owl("onDatatype"), owl("withRestrictions")}:
            if facets := ", ".join(map(self._facet, self._items(parts[owl("withRestrictions")]))):
                return f"{self._name(parts[owl('onDatatype')])}[{facets}]", True
        elif len(parts) == 1:
            ((key, value),) = parts.items()
            if key in _COMPLEMENTS:
                text, is_data = self._expression(value, depth)
                return f"(not {text})", is_data
            items = self._items(value) if key in (*_CONNECTIVES, owl("oneOf")) else []
            if key == owl("oneOf") and items:
                return f"{{{', '.join(map(self._name, items))}}}", type(items[0]) is Literal
            if isinstance(key, Iri) and len(items) > 1:
                operands = [self._expression(each, depth) for each in items]
                return f"({_CONNECTIVES[key].join(text for text, _ in operands)})", operands[0][1]
        raise _Unspellable

    def _facet(self, node: Term) -> str:
        (key, bound), *others = self._parts(node).items()
        if others or key not in _FACET_WORDS or type(bound) is not Literal:
            raise _Unspellable
        return f"{_FACET_WORDS[key]} {self._name(bound)}"

    def _restriction(self, parts: dict[Term, Term], depth: int) -> str:
        for word, key in QUANTIFIERS.items():
            if parts.keys() == {key}:
                return f"{word} {self._expression(parts[key], depth)[0]}"
        for word, (plain, qualified) in BOUNDS.items():
            if parts.keys() == {plain}:
                return f"{word} {self._name(parts[plain])}"
            if parts.keys() == {qualified, owl("onClass")}:
                filler, _ = self._expression(parts[owl("onClass")], depth)
                return f"{word} {self._name(parts[qualified])} {filler}"
        if parts.keys() == {owl("hasValue")}:
            return f"value {self._name(parts[owl('hasValue')])}"
        raise _Unspellable


class ReportedExpressions(ExpressionSpeller):
    """For reports, where an expression may be shared and need not say all that its triples do."""

    _is_exact = False

    def __init__(self, triples: Iterable[Triple], spell: Callable[[Term], str]) -> None:
        super().__init__((), Speller({}))
        self._spell_name = spell
        for subject, predicate, value in triples:
            self._about[subject].append((predicate, value))
            self._uses[subject] = 1

    def text(self, node: Term) -> str | None:
        try:
            return self._expression(node, 0)[0]
        except _Unspellable:
            return None

    def _name(self, term: Term) -> str:
        return super()._name(term) if type(term) is Blank else self._spell_name(term)
