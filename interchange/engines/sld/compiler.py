"""Compiles one clause to Python functions over frames.

`start` unifies the head and runs the body up to its first call. After each call another function
takes over, whose frame carries the variables that are still needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import TYPE_CHECKING, Any, NamedTuple

from interchange.engines.sld import calls
from interchange.engines.sld.emitter import Emitter
from interchange.engines.sld.list_maps import emit_list_map, list_map
from interchange.engines.sld.machine import Callee, Step
from interchange.engines.sld.ordering import body_order, inputs, shared_variables
from interchange.model.formulas import Atom, BuiltinAtom, Count, Cut, Equal, Formula, Naf
from interchange.model.program import Clause, Unrunnable
from interchange.model.terms import ListTerm, Literal, Term, Var, anonymous_variable
from interchange.model.traversal import rewrite, variables, walk
from interchange.model.values import INTEGER

if TYPE_CHECKING:
    from interchange.engines.sld.procedures import Procedure

# What built-ins come to for two integers, and the condition under which they do.
_NATURAL = " and {0} >= 0 and {1} > 0"
_SMALL = " and {0}.bit_length() + {1}.bit_length() < 256"
_INTEGER_FUNCTIONS = {
    "add": ("{0} + {1}", _SMALL),
    "subtract": ("{0} - {1}", _SMALL),
    "multiply": ("{0} * {1}", _SMALL),
    "integer_divide": ("{0} // {1}", _NATURAL),
    "truncating_divide": ("{0} // {1}", _NATURAL),
    "mod": ("{0} % {1}", _NATURAL),
    "floor_mod": ("{0} % {1}", " and {1}"),
}
_INTEGER_TESTS = {
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "==",
    "identical": "==",
    "not_equal": "!=",
    "differ": "!=",
}


class ForList(NamedTuple):
    """Makes a clause the entry of its procedure, for calls with a list cell at `position`."""

    position: int
    otherwise: Step
    if_empty: Callee | None  # the only clause for the empty list


class _Call(NamedTuple):
    callee: Callee
    args: Sequence[Term]


def compile_clause(clause: Clause, procedure: Procedure, for_list: ForList | None = None) -> Step:
    emitter = _Compiler(clause, procedure, for_list).run()
    namespace = emitter.namespace
    exec(_code("\n".join(emitter.lines)), namespace)
    for value in namespace.values():
        if getattr(value, "__globals__", None) is namespace:
            value.clause = clause
    return namespace["start"]  # type: ignore[no-any-return]


@lru_cache(maxsize=1024)
def _code(source: str) -> CodeType:
    return compile(source, "<clause>", "exec")


def _has_slots(root: object) -> bool:
    return any(getattr(node, "slots", None) for node in walk(root))


def _is_integer(term: Term) -> bool:
    return isinstance(term, Literal) and term.datatype == INTEGER and not term.type


class _Compiler:
    def __init__(self, clause: Clause, procedure: Procedure, for_list: ForList | None) -> None:
        self.clause = clause
        self.procedure = procedure
        self.list_at = for_list.position if for_list else None
        self.for_list = for_list
        self.database = procedure.database
        self.machine = procedure.database.machine
        self.out = Emitter(self.machine)
        self.head = list(clause.head.args)
        self.steps: list[Any] = []
        self.dereferenced: set[str] = set()

    def run(self) -> Emitter:
        self._plan()
        ends = [index for index, step in enumerate(self.steps) if isinstance(step, _Call)]
        if not ends or ends[-1] < len(self.steps) - 1:
            ends.append(len(self.steps) - 1)
        self.last_use = {
            name: index
            for index, step in enumerate(self.steps)
            for name in variables(step.args if isinstance(step, _Call) else step)
        }
        cuts = [index for index, step in enumerate(self.steps) if isinstance(step, Cut)]
        self.last_cut = max(cuts, default=-1)
        self.cuts_across_calls = ends[0] < self.last_cut
        self._start(ends[0])
        for previous, end in pairwise(ends):
            with self.out.block(f"def after{previous}(frame)"):
                self.out.line(f"{', '.join(['_, d, k', *self._live(previous)])} = frame")
                self._steps(previous + 1, end)
        return self.out

    def _plan(self) -> None:
        clause = self.clause
        for position, term in enumerate(self.head):
            if _has_slots(term):
                self.head[position] = given = anonymous_variable(("argument", position))
                self.steps.append(_Call(calls.Unification(self.machine, False), (given, term)))
        if not clause.body and not self.machine.loose:
            sort_of = self.machine.sorts.of
            typed = [each for each in variables(clause.head).values() if sort_of(each.type)]
            self.steps += [_Call(self.database.individuals, (each,)) for each in typed]
        self.shared = shared_variables(clause) if clause.body else set()
        body = body_order(clause, self._is_finite)
        for index, literal in enumerate(body):
            inline = isinstance(literal, Equal) and not _has_slots(literal)
            if inline or isinstance(literal, Cut) or self._is_arithmetic(literal):
                self.steps.append(literal)
            else:
                self.steps.append(self._call(literal, body[index + 1 :]))

    def _is_finite(self, atom: Atom) -> bool:
        return self.database.procedure(atom.signature).analysed().growing_clause is None

    def _is_arithmetic(self, literal: Formula) -> bool:
        if not isinstance(literal, BuiltinAtom):
            return False
        table = _INTEGER_TESTS if len(literal.args) == 2 else _INTEGER_FUNCTIONS
        operands = (isinstance(arg, Var) or _is_integer(arg) for arg in literal.args)
        return literal.name in table and len(literal.args) in (2, 3) and all(operands)

    def _call(self, literal: Formula, later: Sequence[Formula] = ()) -> _Call:
        database, clause = self.database, self.clause
        match literal:
            case Atom():
                return _Call(database.procedure(literal.signature), literal.args)
            case BuiltinAtom(_, args):
                atoms = tuple(each for each in later if isinstance(each, Atom))
                patient = not clause.ordered and bool(variables(args[1:]).keys() & variables(atoms))
                return _Call(database.builtin(literal, clause, patient), args)
            case Equal(left, right):
                return _Call(calls.Unification(self.machine, True), (left, right))
            case Naf(inner):
                callee, arguments = self._call(inner)
                needed = [] if clause.ordered else inputs(literal, self.shared)
                target = database.procedure(inner.signature) if isinstance(inner, Atom) else None
                negation = calls.Negation(
                    self.machine, callee, clause, needed, self.procedure, target
                )
                return _Call(negation, (*needed, *arguments))
            case Count(result, counted, atom):
                return self._count(literal, result, *_renamed_apart(counted, atom))
        assert isinstance(literal, Unrunnable), literal
        return _Call(calls.Refusal(literal, clause), ())

    def _count(self, literal: Count, result: Term, counted: tuple[Var, ...], atom: Atom) -> _Call:
        target = self.database.procedure(atom.signature)
        needed = inputs(literal, self.shared)
        count = calls.Count(self.machine, target, self.clause, needed, self.procedure, target)
        return _Call(count, (*needed, result, ListTerm(counted), *atom.args))

    def _start(self, end: int) -> None:
        out = self.out
        self.parameters = out.targets(self.head)
        last = self.steps[end] if self.steps else None
        calls_itself = isinstance(last, _Call) and last.callee is self.procedure
        is_entry = self.list_at is not None
        self.loops = calls_itself and is_entry and end == len(self.steps) - 1
        with out.block("def start(frame)"):
            out.line(f"{', '.join(['_, d, k', *self.parameters])} = frame")
            if self.for_list and (mapping := list_map(self.clause, self.for_list.position)):
                emit_list_map(out, mapping, self.parameters)
            with out.block("while True"):
                self._head()
                self._steps(0, end)

    def _pass_on_unless_cell(self, for_list: ForList) -> None:
        out, chosen = self.out, self.parameters[for_list.position]
        frame = f"({', '.join(['None, d, k', *self.parameters])})"
        with out.block(f"if type({chosen}) is not tuple"):
            out.deref(chosen)
            if for_list.if_empty:
                with out.block(f"if type({chosen}) is {out.constant(ListTerm)}"):
                    out.line("m.barrier = len(m.choices)")
                    out.line(f"return {out.constant(for_list.if_empty)}.entry({frame})")
            dispatch = out.constant(for_list.otherwise)
            out.line(f"if type({chosen}) is not tuple: return {dispatch}({frame})")

    def _head(self) -> None:
        out = self.out
        if self.for_list:
            self._pass_on_unless_cell(self.for_list)
        if self.last_cut >= 0:
            out.line(f"barrier = {'m.barrier' if self.list_at is None else 'len(m.choices)'}")
        if self.cuts_across_calls:
            # A cut cannot reach a call that tabling has suspended, so those calls run on their own.
            out.line("session = m.session")
            out.line("if session: m.assign('session', None)")
        for position, (name, term) in enumerate(zip(self.parameters, self.head, strict=True)):
            out.match(name, term, is_cell=position == self.list_at and isinstance(term, ListTerm))
        if self.procedure.may_recurse(self.clause):
            out.line("d -= 1")
            out.line(f"if not d & 1023: m.tick(d, {out.constant(self.clause)})")

    def _live(self, index: int) -> list[str]:
        """The locals that the steps after this one need."""
        live = [
            self.out.local(name) for name in self.out.known if self.last_use.get(name, 0) > index
        ]
        if index < self.last_cut:
            live += ["barrier", "session"]
        return sorted(live)

    def _steps(self, first: int, last: int) -> None:
        self.dereferenced.clear()
        for index in range(first, last + 1):
            step = self.steps[index]
            if isinstance(step, _Call):
                self._leave(step, index)
                return
            if isinstance(step, Cut):
                self._cut(index)
            elif isinstance(step, Equal):
                self._equation(step.left, step.right)
            elif len(step.args) == 2:
                self._test(step)
            else:
                self._function(step)
        self.out.line("return k")

    def _leave(self, call: _Call, index: int) -> None:
        out = self.out
        args = [out.build(arg) for arg in call.args]
        continuation = "k"
        if index < len(self.steps) - 1:
            continuation = f"({', '.join([f'after{index}, d, k', *self._live(index)])})"
        frame = f"({', '.join([f'{out.constant(call.callee)}.entry, d', continuation, *args])})"
        out.line(f"if m.waiting: return m.wake({frame})")
        if self.loops:
            out.line(f"{', '.join(self.parameters)} = {', '.join(args)}")
        else:
            out.line(f"return {frame}")

    def _cut(self, index: int) -> None:
        self.out.line("del m.choices[barrier:]")
        if index == self.last_cut and self.cuts_across_calls:
            self.out.line("if session: m.assign('session', session)")

    def _equation(self, left: Any, right: Any) -> None:
        out = self.out
        for variable, term in ((left, right), (right, left)):
            is_alias = isinstance(variable, Var) and variable.name not in variables(term)
            if is_alias and out.is_new(variable):
                value = out.build(term)
                out.line(f"{out.claim(variable)} = {value}")
                return
        out.require(f"m.equate({out.build(left)}, {out.build(right)})")

    def _operands(self, terms: Sequence[Term]) -> tuple[list[str], str]:
        """Their names, and the condition that they are integers."""
        names = [self.out.build(term) for term in terms]
        unknown = [name for name, term in zip(names, terms, strict=True) if isinstance(term, Var)]
        for name in unknown:
            if name not in self.dereferenced:
                self.dereferenced.add(name)
                self.out.deref(name)
        return names, " and ".join(f"type({name}) is int" for name in unknown) or "True"

    def _attempt(self, literal: BuiltinAtom, names: Sequence[str]) -> str:
        builtin = self.database.builtin(literal, self.clause)
        return f"{self.out.constant(builtin)}.attempt({', '.join(names)})"

    def _test(self, literal: BuiltinAtom) -> None:
        names, integers = self._operands(literal.args)
        test = f" {_INTEGER_TESTS[literal.name]} ".join(names)
        self.out.require(f"{test} if {integers} else {self._attempt(literal, names)}")

    def _function(self, literal: BuiltinAtom) -> None:
        out = self.out
        result, *operands = literal.args
        names, integers = self._operands(operands)
        expression, condition = (part.format(*names) for part in _INTEGER_FUNCTIONS[literal.name])
        # A step of fixed size cannot outgrow the limit on digits before the limit on depth.
        if literal.name in ("add", "subtract") and any(map(_is_integer, operands)):
            condition = ""
        if isinstance(result, Var) and out.is_new(result):
            out.line(f"if {integers}{condition}: {out.local(result.name)} = {expression}")
            self.dereferenced.discard(out.local(result.name))
        else:
            name = out.build(result)
            if isinstance(result, Var):
                out.deref(name)
            with out.block(f"if {integers}{condition} and type({name}) is int"):
                out.require(f"{name} == {expression}")
            with out.block(f"elif {integers}{condition} and type({name}) is Ref"):
                out.require(f"m.bind({name}, {expression})")
        with out.block("else"):
            out.require(self._attempt(literal, [out.build(result), *names]))


def _renamed_apart(counted: tuple[Var, ...], atom: Atom) -> tuple[tuple[Var, ...], Atom]:
    """A count's own variables are not those of the same name outside it."""
    names = {variable.name for variable in counted}

    def rename(node: Any) -> Any:
        is_counted = isinstance(node, Var) and node.name in names
        return anonymous_variable(("counted", node.name), node.type) if is_counted else node

    return rewrite((counted, atom), rename)
