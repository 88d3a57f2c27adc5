"""The relations that a production rule reads and writes, for ordering such rules."""

from collections.abc import Hashable, Iterator

from interchange.model import meta
from interchange.model.formulas import Atom, Frame, Member, Naf, Subclass, bare
from interchange.model.productions import Production
from interchange.model.terms import Iri, Symbol, Term
from interchange.model.traversal import walk


class Relations:
    """Each slot name and each class counts apart, unless a variable somewhere stands for any."""

    def __init__(self, rules: tuple[object, ...]) -> None:
        self._whole = {name for name, part in _parts(rules) if type(part) not in (Iri, Symbol)}

    def of(self, root: object) -> set[Hashable]:
        return {name if name in self._whole else (name, part) for name, part in _parts(root)}

    def negated_in(self, rule: Production) -> set[Hashable]:
        return self.of(tuple(each for each in walk(rule.condition) if type(each) is Naf))


def _parts(root: object) -> Iterator[tuple[Hashable, Term | None]]:
    for node in walk(root, stop_at=(Atom, Frame)):
        match node:
            case Frame(_, slots):
                yield from ((meta.VALUE, bare(key)) for key, _ in slots)
            case Atom(meta.VALUE, (_, key, _)):
                yield meta.VALUE, bare(key)
            case Member(_, concept) | Atom(meta.MEMBER, (_, concept)):
                yield meta.MEMBER, bare(concept)
            case Subclass() | Atom(meta.SUBCLASS, (_, _)):
                # It carries members from any class to any other.
                yield meta.MEMBER, None
            case Atom():
                yield node.signature, None
