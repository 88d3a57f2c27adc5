"""Giving variables and IRIs names that are legal in a target, without two ever merging."""

import re
from collections.abc import Callable, Mapping

from interchange.model.namespaces import WELL_KNOWN_PREFIXES, split_iri
from interchange.model.terms import Blank, Var
from interchange.model.traversal import occurrences

_ADDRESS_WORDS = frozenset({"http", "https", "www", "org", "com", "net"})


def variable_names(
    statement: object, legalise: Callable[[str], str], anonymous: str | None = None
) -> dict[str, str]:
    """A distinct spelling for each variable of a statement. Legal names stay as they are.

    `legalise` makes any name legal, and keeps it so when digits are appended. An anonymous
    variable that occurs once is spelled `anonymous`, if the target has such a thing.
    """
    uses = occurrences(statement)
    names = {name: name for name in uses if not Var(name).anonymous and legalise(name) == name}
    taken = set(names)
    for name, count in uses.items():
        if name in names:
            continue
        if Var(name).anonymous and count == 1 and anonymous is not None:
            names[name] = anonymous
        else:
            names[name] = unused(legalise("V" if Var(name).anonymous else name), taken)
    return names


def unused(stem: str, taken: set[str]) -> str:
    """`stem`, numbered if need be. It is added to `taken`."""
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}{number}"
    taken.add(name)
    return name


class BlankNames:
    """A spelling for each unnamed individual. Those of different scopes stay apart."""

    def __init__(self, legalise: Callable[[str], str] = str) -> None:
        self._legalise = legalise
        self._spellings: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def of(self, blank: Blank) -> str:
        key = blank.name, blank.scope
        if key not in self._spellings:
            self._spellings[key] = unused(self._legalise(blank.name), self._taken)
        return self._spellings[key]


def capitalised(name: str) -> str:
    """A variable's name in the style of Prolog."""
    name = re.sub(r"[^0-9A-Za-z_]", "_", name)
    return name[0].upper() + name[1:] if name[:1].isalpha() else "V" + name


class Prefixes:
    """Abbreviates IRIs, with the author's prefixes where it can. `used` is what to declare."""

    def __init__(
        self, declared: Mapping[str, str], prefix: str, local: str, invent: bool = True
    ) -> None:
        """`prefix` and `local` are patterns for what the target allows on either side."""
        self._legal_prefix = re.compile(prefix).fullmatch
        self._legal_local = re.compile(local).fullmatch
        self._invent = invent
        self._known: dict[str, str] = {}
        self._taken: set[str] = set()
        for name, namespace in (*declared.items(), *WELL_KNOWN_PREFIXES.items()):
            if self._legal_prefix(name) and name not in self._taken:
                self._known.setdefault(namespace, name)
                self._taken.add(name)
        self._used: dict[str, str] = {}

    @property
    def used(self) -> dict[str, str]:
        return dict(sorted(self._used.items()))

    def abbreviate(self, iri: str) -> tuple[str, str] | None:
        """The prefix and the local name, or None if the IRI must be written in full."""
        namespace, local = split_iri(iri)
        if not namespace or not self._legal_local(local):
            return None
        if namespace not in self._known:
            if not self._invent:
                return None
            self._known[namespace] = unused(self._suggest(namespace), self._taken)
        self._used[self._known[namespace]] = namespace
        return self._known[namespace], local

    def _suggest(self, namespace: str) -> str:
        words = [
            it for it in re.findall(r"[a-z]{2,}", namespace.lower()) if it not in _ADDRESS_WORDS
        ]
        return words[-1] if words and self._legal_prefix(words[-1]) else "ns"
