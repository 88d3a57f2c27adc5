"""How each predicate runs in SWI-Prolog: plainly, tabled, or computed while the file loads."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from interchange.engines.datalog.components import Component
from interchange.formats.outside.program import OutsideProgram, makes_terms
from interchange.model.formulas import Atom, Cut, Equal, Formula, Naf
from interchange.model.program import Clause, Signature
from interchange.model.terms import Compound, ListTerm, Var
from interchange.model.traversal import is_ground, occurrences, variables, walk
from interchange.passes.groundness import Mode, called_atom

# Tabling keeps a table for each way of calling each predicate. In a recursion of this many rules
# that can take minutes, where deriving all its facts takes a second.
_LARGE_RECURSION = 100


def free(signature: Signature) -> Mode:
    return (False,) * signature[1]


class Strategy:
    def __init__(self, program: OutsideProgram) -> None:
        self._program = program
        self._chosen_from = self._below_cuts()
        self._run_free: set[Signature] = set()
        # For each predicate that is computed in advance, its turn.
        self.stages = self._stages()
        roots = [*(answer.signature for answer in program.answers), *self._called_in_stages()]
        self._modes = program.groundness.weakest_modes({each: free(each) for each in roots})

    def mode(self, clause: Clause) -> Mode:
        """The arguments that callers give. Where no query calls, as few as the rule needs."""
        signature = clause.head.signature
        if signature in self._modes:
            return self._modes[signature]
        stuck = self._program.groundness.schedule(clause, free(signature)).stuck
        return (bool(stuck),) * signature[1]

    def tabled(self) -> set[Signature]:
        """Tabling ends recursions, gives negation its well-founded meaning, and drops repeats.

        It also reorders answers, so it must keep off what a cut chooses from.
        """
        program = self._program
        tabled = {answer.signature for answer in program.answers}
        tabled |= {each for each in program.program.tabled if program.definitions.get(each)}
        for signature in program.definitions:
            component = program.component(signature)
            if signature not in self._chosen_from:
                if component.recursive or self._overlaps(signature):
                    tabled.add(signature)
            elif component.three_valued:
                what = "a cut together with a recursion through negation"
                raise program.refusal(what, self._chosen_from[signature])
        for clause in program.clauses():
            negated = (called_atom(each) for each in clause.body if isinstance(each, Naf))
            signatures = (atom.signature for atom in negated if atom)
            tabled.update(each for each in signatures if program.component(each).three_valued)
        return tabled - self.stages.keys()

    def _overlaps(self, signature: Signature) -> bool:
        """Whether several rules may give one answer, so that repeats multiply in a join."""
        rules = self._program.definitions[signature]
        return len(rules) > 1 and any(isinstance(each, Clause) and each.body for each in rules)

    def needs_occurs_check(self) -> bool:
        """A term can come to contain itself only through an equation or a repeated variable."""
        structures = (it for it in self._program.nodes if isinstance(it, Compound | ListTerm))
        if all(map(is_ground, structures)):
            return False
        for clause in self._program.clauses():
            uses = occurrences(clause.head)
            if max(uses.values(), default=0) > 1 or Equal in map(type, walk(clause.body)):
                return True
        return False

    def _below_cuts(self) -> dict[Signature, Clause]:
        """Each predicate that has a cut or is called before one, with the clause of that cut."""
        cutting: dict[Signature, Clause] = {}
        called: dict[Signature, Clause] = {}
        pending: list[tuple[Atom | None, Clause]] = []
        for clause in self._program.clauses():
            if cuts := [at for at, each in enumerate(clause.body) if isinstance(each, Cut)]:
                cutting[clause.head.signature] = clause
                pending += ((called_atom(each), clause) for each in clause.body[: cuts[-1]])
        while pending:
            atom, cut = pending.pop()
            if atom and atom.signature not in called:
                called[atom.signature] = cut
                for clause in self._program.groundness.clauses(atom.signature):
                    pending += ((called_atom(each), cut) for each in clause.body)
        return cutting | called

    def _stages(self) -> dict[Signature, int]:
        program = self._program
        rules: dict[Component, list[Clause]] = defaultdict(list)
        for signature in program.definitions:
            if (component := program.component(signature)).recursive:
                rules[component] += program.groundness.clauses(signature)
        if self._chosen_from or any(makes_terms(it) for each in rules.values() for it in each):
            return {}
        large = (
            rules[each]
            for each in program.components_from_below()
            if len(rules[each]) >= _LARGE_RECURSION and not each.three_valued
            if all(map(self._runs_forwards, rules[each]))
        )
        return {it.head.signature: turn for turn, each in enumerate(large, 1) for it in each}

    def _runs_forwards(self, clause: Clause) -> bool:
        """Whether it gives ground facts, with its atoms called in any order."""
        groundness = self._program.groundness
        schedule = groundness.schedule(clause, free(clause.head.signature))
        if schedule.stuck or variables(clause.head).keys() - schedule.ground:
            return False
        callees = {signature for signature, _ in schedule.calls}
        if not callees <= self._run_free:
            below = (each for name in callees - self._run_free for each in groundness.clauses(name))
            if any(groundness.schedule(it, free(it.head.signature)).stuck for it in below):
                return False
            self._run_free |= callees
        return True

    def _called_in_stages(self) -> Iterator[Signature]:
        for signature in self.stages:
            for clause in self._program.groundness.clauses(signature):
                yield from (it.signature for it in map(called_atom, clause.body) if it)

    def steps(self, clause: Clause) -> Iterator[tuple[Atom | None, Clause]]:
        """A rule of a stage, once for each of its conditions that a new fact can match."""
        turn = self.stages[clause.head.signature]
        triggers = [
            each
            for each in clause.body
            if isinstance(each, Atom) and self.stages.get(each.signature) == turn
        ]
        for trigger in dict.fromkeys(triggers) or [None]:
            given = tuple(variables(trigger).values())
            others = _joined_first([each for each in clause.body if each != trigger], given)
            step = Clause(Atom(clause.head.predicate, given), others, position=clause.position)
            yield (
                trigger,
                replace(clause, body=self._program.ordered_body(step, (True,) * len(given))),
            )


def _joined_first(waiting: list[Formula], given: Iterable[Var]) -> tuple[Formula, ...]:
    bound = {each.name for each in given}

    def cost(literal: Formula) -> tuple[bool, bool]:
        names = variables(literal).keys()
        return not names <= bound, bound.isdisjoint(names)

    body = []
    while waiting:
        body.append(min(waiting, key=cost))
        waiting.remove(body[-1])
        bound.update(variables(body[-1]))
    return tuple(body)
