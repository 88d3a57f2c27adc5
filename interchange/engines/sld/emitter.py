"""Python source that builds terms and matches them.

The source holds only names made here. Whatever comes from the rules is bound to such a name.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from interchange.engines.sld.conversion import load, needs_record
from interchange.engines.sld.machine import Machine
from interchange.engines.sld.terms import NIL, NOT_ATOMIC, STRUCTURES, Record, Ref, make_list
from interchange.model.terms import Compound, ListTerm, Var
from interchange.model.traversal import is_ground, variables

# Deeper patterns are built and then unified, which keeps the source linear in the clause.
_DEEPEST_PATTERN = 3


class Emitter:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.lines: list[str] = []
        self.namespace: dict[str, Any] = {
            "m": machine,
            "FAIL": machine.fail,
            "unify": machine.unify,
            "Ref": Ref,
            "Record": Record,
            "NOT_ATOMIC": NOT_ATOMIC,
            "STRUCTURES": STRUCTURES,
            "make_list": make_list,
        }
        self.known: set[str] = set()  # the rule's variables that have a value by now
        self._locals: dict[str, str] = {}
        self._temporaries = 0
        self._indent = 0

    def line(self, text: str) -> None:
        self.lines.append("    " * self._indent + text)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(f"{header}:")
        self._indent += 1
        yield
        self._indent -= 1

    def require(self, condition: str) -> None:
        self.line(f"if not ({condition}): return FAIL")

    def constant(self, value: object) -> str:
        name = f"c{len(self.namespace)}"
        self.namespace[name] = value
        return name

    def local(self, variable: str) -> str:
        return self._locals.setdefault(variable, f"v{len(self._locals)}")

    def temporary(self, expression: str | None = None) -> str:
        self._temporaries += 1
        name = f"t{self._temporaries}"
        if expression:
            self.line(f"{name} = {expression}")
        return name

    def is_new(self, term: object) -> bool:
        """Whether the term is a variable that can take any value without a check."""
        return isinstance(term, Var) and term.name not in self.known and not self._sort(term)

    def claim(self, variable: Var) -> str:
        """The local of a new variable, which the caller is about to assign."""
        self.known.add(variable.name)
        return self.local(variable.name)

    def deref(self, name: str) -> None:
        self.line(f"while type({name}) is Ref and {name}.value is not None: {name} = {name}.value")

    def build(self, term: Any) -> str:
        """A name for the term's value."""
        if isinstance(term, Var):
            if term.name not in self.known:
                name, sort = self.claim(term), self._sort(term)
                self.line(f"{name} = Ref(); {name}.value = None; {name}.sort = {sort}")
            return self.local(term.name)
        if term is None:
            return "None"
        if is_ground(term):
            return self.constant(load(term, self.machine.sorts, {}))
        functor = self.build(getattr(term, "functor", None))
        arguments = [self.build(argument) for argument in term.args]
        is_record = needs_record(term)
        if isinstance(term, Compound) and not is_record:
            return self.temporary(f"[{', '.join([functor, *arguments])}]")
        items = self.build(term.rest or NIL)
        if len(arguments) == 1:
            items = f"({arguments[0]}, {items})"
        elif arguments:
            items = f"make_list(({', '.join(arguments)}), {items})"
        if not is_record:
            return self.temporary(items)
        slots = "".join(
            f"({self.build(name)}, {self.build(value)}), " for name, value in term.slots
        )
        fields = f"({slots}), {self.build(term.slot_rest)}, {self.constant(term.type)}"
        return self.temporary(f"Record({functor}, {items}, {fields})")

    def match(self, source: str, term: Any, depth: int = 0, is_cell: bool = False) -> None:
        """Unify the goal's value in the local `source` with a term of the head.

        With `is_cell`, the value is known to be a list cell.
        """
        if isinstance(term, Var) and term.name not in self.known:
            self._receive(source, term)
        elif not isinstance(term, Var | Compound | ListTerm) or term == NIL:
            name = self.build(term)
            self.require(f"{source} == {name} or unify({source}, {name})")
        elif isinstance(term, Var):
            self._match_known(source, self.build(term))
        elif depth == _DEEPEST_PATTERN or not _is_plain_pattern(term):
            self.require(f"unify({source}, {self.build(term)})")
        elif is_cell:
            self._take_apart(source, term, depth)
        else:
            self._match_structure(source, term, depth)

    def _receive(self, source: str, variable: Var) -> None:
        name = self.claim(variable)
        if name != source:
            self.line(f"{name} = {source}")
        if sort := self.machine.sorts.of(variable.type):
            wanted, admitted = self.constant(sort), self.constant(sort.admitted)
            fits = f"{name} in {admitted} if type({name}) not in NOT_ATOMIC"
            fits += f" else type({name}) is Ref and {name}.sort is {wanted}"
            if sort.takes_integers:
                fits = f"type({name}) is int or ({fits})"
            with self.block(f"if not ({fits})"):
                self.deref(name)
                self.require(f"m.restrict({name}, {wanted})")

    def _match_known(self, source: str, name: str) -> None:
        """A constant, or a list of one, goes into a free variable without an occurs check."""
        is_free = f"type({source}) is Ref and {source}.value is None and {source}.sort is None"
        is_single = f"type({name}) is tuple and NOT_ATOMIC.isdisjoint(map(type, {name}))"
        with self.block(f"if {is_free} and (type({name}) not in NOT_ATOMIC or {is_single})"):
            self.line(f"{source}.value = {name}; m.trail.append({source})")
        self.line(f"elif not unify({source}, {name}): return FAIL")

    def _match_structure(self, source: str, term: Compound | ListTerm, depth: int) -> None:
        before = set(self.known)
        old = [self.local(name) for name in variables(term) if name in before]
        self.deref(source)
        shape = f"type({source}) is tuple"
        if isinstance(term, Compound):
            shape = f"type({source}) is list and len({source}) == {len(term.args) + 1}"
        with self.block(f"if {shape}"):
            self._take_apart(source, term, depth)
        # A term whose old variables all hold constants needs no occurs check.
        self.known = set(before)
        constants = "".join(f" and type({name}) not in NOT_ATOMIC" for name in old)
        with self.block(f"elif type({source}) is Ref and {source}.sort is None{constants}"):
            self.line(f"{source}.value = {self.build(term)}; m.trail.append({source})")
        self.known = before
        with self.block("else"):
            for name in old:
                self.deref(name)
            self.require(f"unify({source}, {self.build(term)})")

    def _take_apart(self, source: str, term: Compound | ListTerm, depth: int) -> None:
        if isinstance(term, Compound):
            patterns = [term.functor, *term.args]
        elif len(term.args) == 1:
            patterns = [term.args[0], term.rest or NIL]
        else:
            patterns = [term.args[0], term._replace(args=term.args[1:])]
        names = self.targets(patterns)
        self.line(f"{', '.join(names)}, = {source}")
        for name, pattern in zip(names, patterns, strict=True):
            self.match(name, pattern, depth + 1)

    def targets(self, patterns: list[Any]) -> list[str]:
        """Locals to unpack values into: a variable's own, where that is its first occurrence."""
        names, met = [], set(self.known)
        for pattern in patterns:
            is_first = isinstance(pattern, Var) and pattern.name not in met
            names.append(self.local(pattern.name) if is_first else self.temporary())
            met.update(variables(pattern))
        return names

    def _sort(self, variable: Var) -> str | None:
        sort = self.machine.sorts.of(variable.type)
        return self.constant(sort) if sort else None


def _is_plain_pattern(term: Compound | ListTerm) -> bool:
    return not needs_record(term) and not is_ground(term)
