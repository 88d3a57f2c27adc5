"""A proof tree for an answer, found after the answer so that running costs nothing.

The search goes back from the answer, breadth first, through true instances of the clauses. An
atom counts as proved once all the atoms of one instance are, so no proof is circular.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from interchange.explanation.inquiry import Bindings, Inquiry
from interchange.explanation.steps import Step
from interchange.explanation.type_paths import has_type
from interchange.model import meta
from interchange.model.document import FactTable
from interchange.model.formulas import Atom, Cut, Equal, Formula, Naf
from interchange.model.immutable import stateful
from interchange.model.limits import check_time
from interchange.model.program import Clause, Goal
from interchange.model.terms import Symbol, Term, Var
from interchange.model.traversal import substitute, variables

_INSTANCES_AT_A_TIME = 8
_MOST_ATOMS = 50_000
_DEEPEST = 200


@stateful()
class _Instance:
    conclusion: Atom
    clause: Clause
    bindings: Bindings
    body: tuple[Formula, ...]
    missing: int = 0


class Prover:
    def __init__(self, inquiry: Inquiry, goal: Goal) -> None:
        self._inquiry = inquiry
        head = Atom(Symbol("", scope="query"), goal.variables)
        self._query = Clause(head, goal.body, goal.ordered)
        self._proofs: dict[Atom, _Instance] = {}
        self._rows: dict[int, dict[tuple[Term, ...], int]] = {}

    def explain(self, values: Sequence[Term], text: str) -> Step:
        root = replace(self._query.head, args=tuple(values))
        self._search(root)
        if root not in self._proofs:
            return Step("omitted", text)
        reasons = self._reasons(self._proofs[root], set(), 0)
        if len(reasons) == 1:
            return reasons[0]
        bindings = dict(
            zip(variables(self._query.head), map(self._inquiry.text, values), strict=True)
        )
        return Step("query", text, bindings=bindings, children=reasons)

    def _search(self, root: Atom) -> None:
        waiting: dict[Atom, list[_Instance]] = defaultdict(list)
        pending = deque([(root, self._instances(root))])
        while pending and root not in self._proofs and len(waiting) < _MOST_ATOMS:
            check_time("while looking for a proof")
            atom, instances = pending.popleft()
            taken = 0
            while atom not in self._proofs and taken < _INSTANCES_AT_A_TIME:
                if (instance := next(instances, None)) is None:
                    break
                taken += 1
                atoms = (each for each in instance.body if isinstance(each, Atom))
                for needed in dict.fromkeys(each for each in atoms if each not in self._proofs):
                    if needed not in waiting:
                        pending.append((needed, self._instances(needed)))
                    waiting[needed].append(instance)
                    instance.missing += 1
                if not instance.missing:
                    self._conclude(instance, waiting)
            if taken == _INSTANCES_AT_A_TIME:
                pending.append((atom, instances))

    def _conclude(self, first: _Instance, waiting: dict[Atom, list[_Instance]]) -> None:
        ready = [first]
        for instance in ready:  # grows as it goes
            if instance.conclusion not in self._proofs:
                self._proofs[instance.conclusion] = instance
                for user in waiting.get(instance.conclusion, ()):
                    user.missing -= 1
                    if not user.missing:
                        ready.append(user)

    def _instances(self, atom: Atom) -> Iterator[_Instance]:
        is_query = atom.predicate == self._query.head.predicate
        definitions = [self._query] if is_query else self._inquiry.definitions[atom.signature]
        # A fact is the shortest proof, and the author's rules say more than the axioms do.
        if not self._query.ordered:
            definitions = sorted(
                definitions,
                key=lambda it: (bool(getattr(it, "body", ())), not self._inquiry.is_users(it)),
            )
        for each in definitions:
            clause = self._row(each, atom) if isinstance(each, FactTable) else each
            if clause is None or clash(clause.head, atom):
                continue
            if clause.head == atom and not clause.body:
                yield _Instance(atom, clause, {}, ())
                return
            found = self._inquiry.solutions(clause, atom, clause.body)
            commits = Cut() in clause.body
            # All at once, since an engine works on one goal at a time.
            for bindings in list(islice(found, 1 if clause.ordered else _MOST_ATOMS)):
                yield _Instance(atom, clause, bindings, substitute(clause.body, bindings))
                if commits:
                    return

    def _row(self, table: FactTable, atom: Atom) -> Clause | None:
        if id(table) not in self._rows:
            self._rows[id(table)] = {row: number for number, row in enumerate(table.rows())}
        number = self._rows[id(table)].get(atom.args)
        return None if number is None else Clause(atom, position=table.position_of(number))

    def _reasons(self, instance: _Instance, shown: set[Atom], depth: int) -> tuple[Step, ...]:
        inquiry = self._inquiry
        steps: list[Step] = []
        is_axiom = instance.clause.position and not inquiry.is_users(instance.clause)
        for literal in instance.body:
            if isinstance(literal, Atom):
                if not (is_axiom and inquiry.is_structure(literal)):
                    steps += self._proof(literal, shown, depth + 1)
            elif not isinstance(literal, Cut) and not _is_trivial(literal):
                kind = "negation" if isinstance(literal, Naf) else "builtin"
                steps.append(Step(kind, inquiry.text(inquiry.unfolded(literal))))
        for name, variable in variables(instance.clause).items():
            value = instance.bindings.get(name, variable)
            if variable.type and not isinstance(value, Var):
                steps.append(has_type(value, variable.type, inquiry))
        return tuple(steps)

    def _proof(self, atom: Atom, shown: set[Atom], depth: int) -> tuple[Step, ...]:
        inquiry, instance = self._inquiry, self._proofs[atom]
        clause, text = instance.clause, inquiry.text(atom)
        if clause.body and (atom in shown or depth > _DEEPEST):
            kind = "repeated" if atom in shown else "omitted"
            return () if inquiry.is_scaffolding(atom) else (Step(kind, text),)
        shown.add(atom)
        reasons = self._reasons(instance, shown, depth)
        # A step that only changes the encoding reads the same as its reason.
        is_about_equality = clause.name == meta.SAME and inquiry.is_equation(atom)
        if (
            is_about_equality
            or inquiry.is_scaffolding(atom)
            or [each.text for each in reasons] == [text]
        ):
            return reasons
        is_users = inquiry.is_users(clause)
        if clause.body:
            helpers = (it for it in clause.body if isinstance(it, Atom) and not is_users)
            rule = None if any(map(inquiry.is_scaffolding, helpers)) else inquiry.rule_text(clause)
            kind = "rule" if is_users else "axiom"
        else:
            source = "axiom" if clause.position else inquiry.origin
            kind, rule = "fact" if is_users else source, None
        file, line, _ = (clause.name != meta.SAME and clause.position) or (None, None, None)
        return (Step(kind, text, rule, file, line, children=reasons),)


def clash(head: Atom, goal: Atom) -> bool:
    """Whether two constants differ, which saves asking an engine."""
    pairs = zip(head.args, goal.args, strict=True)
    return any(_is_plain(one) and _is_plain(other) and one != other for one, other in pairs)


def _is_plain(term: Term) -> bool:
    return getattr(term, "kind", None) in ("symbol", "iri", "literal") and not term.type  # type: ignore[union-attr]


def _is_trivial(literal: Formula) -> bool:
    return isinstance(literal, Equal) and literal.left == literal.right
