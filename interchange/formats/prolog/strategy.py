"""How each predicate runs in SWI-Prolog: plainly, tabled, or computed while the file loads."""

from collections import Counter, defaultdict

from interchange.engines.datalog.components import Component
from interchange.formats.outside.program import OutsideProgram, makes_terms
from interchange.model.formulas import Atom, Cut, Equal, Naf
from interchange.model.program import Clause, Signature
from interchange.model.terms import Compound, ListTerm, Var
from interchange.model.traversal import is_ground, variables, walk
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
        # For each predicate that is computed in advance, its turn.
        self.stages = self._stages()
        roots = [*(answer.signature for answer in program.answers), *self.stages]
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
                tabled.update([signature] if component.recursive else [])
            elif component.three_valued:
                what = "a cut together with a recursion through negation"
                raise program.refusal(what, self._chosen_from[signature])
        for clause in program.clauses():
            negated = (called_atom(each) for each in clause.body if isinstance(each, Naf))
            signatures = (atom.signature for atom in negated if atom)
            tabled.update(each for each in signatures if program.component(each).three_valued)
        return tabled - self.stages.keys()

    def needs_occurs_check(self) -> bool:
        """A term can come to contain itself only through an equation or a repeated variable."""
        structures = (it for it in self._program.nodes if isinstance(it, Compound | ListTerm))
        if all(map(is_ground, structures)):
            return False
        for clause in self._program.clauses():
            uses = Counter(node.name for node in walk(clause.head) if type(node) is Var)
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
            if all(map(self._gives_ground_facts, rules[each]))
        )
        return {it.head.signature: turn for turn, each in enumerate(large, 1) for it in each}

    def _gives_ground_facts(self, clause: Clause) -> bool:
        schedule = self._program.groundness.schedule(clause, free(clause.head.signature))
        return not schedule.stuck and variables(clause.head).keys() <= schedule.ground
