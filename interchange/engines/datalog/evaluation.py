"""Semi-naive evaluation, component by component, of the rules that callers have asked for.

Only a recursion that invents terms can go on for ever. Such a component pauses once it has invented
more than its allowance, which leaves it and its callers unfinished. What they have derived is true
all the same, and the engine looks at that before it raises the allowance.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from interchange.engines.datalog.bindings import Bindings, Call, Variant
from interchange.engines.datalog.components import Component, Components
from interchange.engines.datalog.dictionary import Dictionary, Overgrown
from interchange.engines.datalog.executor import Executor
from interchange.engines.datalog.grounding import Grounding
from interchange.engines.datalog.magic import Job, JobWriter, Request
from interchange.engines.datalog.relation import Relation
from interchange.engines.datalog.rules import Compute, Positions, Predicate, Read, Rule, Sense
from interchange.engines.datalog.store import Store
from interchange.engines.datalog.tasks import News, Triggers
from interchange.model.diagnostics import LimitReached
from interchange.model.limits import active_limits, enforcing, exceeded, timed_out

_GROWTH = {
    "facts": "keeps deriving new facts",
    "rounds": "keeps making new terms, round after round",
    "nesting": "keeps building deeper terms",
}
# Magic sets cost more than they save where a recursion calls one predicate in this many ways,
_MANY_WAYS = 3
# and, even if the whole model might be infinite, where that takes this many variants of rules.
_MANY_VARIANTS = 60
# They also do once callers have asked for more values than this share of all terms.
_LARGE_SHARE = 1 / 4
_FEW_DEMANDS = 64
_SALVAGED_FACTS = 100_000
_SALVAGE_SECONDS = 0.5


class Evaluation:
    """All that has been derived from one program, kept for later goals."""

    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.components = Components()
        self.bindings = Bindings(self.components)
        self.executor = Executor(dictionary)
        self.store = Store(self.components, self.executor)
        self.allowance = 0.0
        self.goals = 0
        self.running: Rule | None = None
        self._solvers: dict[Component, _Solver] = {}

    def solver(self, predicate: Predicate) -> _Solver:
        component = self.components[predicate]
        if component not in self._solvers:
            self._solvers[component] = _Solver(component, self)
        return self._solvers[component]

    def begin_goal(self, most_facts: int) -> None:
        """Limits hold for each goal by itself."""
        self.dictionary.room = most_facts
        self.goals += 1

    def derive(self, predicate: Predicate, allowance: float) -> bool:
        """Work on all facts of `predicate`, and say whether they are complete."""
        self.allowance = allowance
        solver = self.solver(predicate)
        solver.activate(Call(predicate, (), ()))
        stack = [solver.run()]  # not Python's, because chains of components can be long
        try:
            while stack:
                if below := next(stack[-1], None):
                    stack.append(below.run())
                else:
                    stack.pop()
        except (Overgrown, LimitReached) as cause:
            raise self._blame(cause) from None
        return solver.finished

    def salvage(self, predicate: Predicate) -> None:
        """After a limit, spend a moment on what follows for `predicate` from the facts so far."""
        (rule,) = predicate.rules
        if any(read.sense is not Sense.PRESENT and read.source.rules for read in rule.reads()):
            return
        self.dictionary.room, self.dictionary.counts_repeats = _SALVAGED_FACTS, False
        deadline = time.monotonic() + _SALVAGE_SECONDS
        with suppress(Overgrown, LimitReached), enforcing(active_limits(), deadline):
            stages = self.bindings.order(Variant(rule, ())) or ()
            for read in (stage.condition for stage in stages):
                if isinstance(read, Read):
                    self.store[read.source].true.publish()
            writer = JobWriter(Variant(rule, ()), self.components, self.store)
            writer.write(stages, lambda _: False).conclusions[-1].fire(self.executor, None)
        self.store[predicate].true.publish()

    def forget(self, predicate: Predicate) -> None:
        self._solvers.pop(self.components[predicate], None)
        self.store.pop(predicate, None)

    def _blame(self, cause: Overgrown | LimitReached) -> LimitReached:
        """Name the rule that is at work or, if that is no recursion, the last one that paused."""
        paused = [each.growing for each in self._solvers.values() if each.growing]
        rule = self.running
        if paused and not (rule and self.components[rule.predicate].recursive):
            rule = paused[-1]
        subject, position = (rule.predicate.subject, rule.position) if rule else ("a rule", None)
        if isinstance(cause, Overgrown):
            return exceeded(cause.limit, f"{subject} {_GROWTH[cause.limit]}", position)
        reason = cause.diagnostics[0]
        if reason.code == "timeout":
            return timed_out(f"while {subject} was still deriving facts", position)
        return LimitReached.of(
            reason.code, f"in {subject}, {reason.message}", position, reason.hint
        )


class _Solver:
    """Runs one component. Callers activate rules and add demands; it catches up with both."""

    def __init__(self, component: Component, evaluation: Evaluation) -> None:
        self._component = component
        self._evaluation = evaluation
        self._variants: set[Variant] = set()
        self._calls: dict[Call, bool] = {}  # whether each has rules that wait for demands
        self._triggers: Triggers[Job] = Triggers()
        self._grounding = Grounding(evaluation.store, evaluation.executor)
        self._unstarted: list[Job] = []
        self._misinformed: dict[Job, None] = {}  # they read from a component that was unfinished
        self._grown: dict[Relation, None] = {}
        self._allowance = 0.0  # with which it last ran
        self._invented = self._rounds = self._goal = 0  # the counts are those of one goal
        self.growing: Rule | None = None  # set while it is paused
        self.finished = True

    def activate(self, call: Call, eager: bool = False) -> None:
        """Start the rules that `call` needs. An `eager` rule ignores demands if it can."""
        if call in self._calls and not (eager and self._calls[call]):
            return
        calls, variants = self._reach(call, eager or (self._component.finite and not call.given))
        if not eager and self._is_wasteful(calls, variants):
            calls, variants = self._reach(call, eager=True)
        self._calls.update(calls)
        self._variants.update(variants)
        evaluation = self._evaluation
        for variant in variants:
            writer = JobWriter(variant, evaluation.components, evaluation.store)
            job = writer.write(evaluation.bindings.order(variant) or (), self._calls.__getitem__)
            self._triggers.add(job, job.tasks())
            self._unstarted.append(job)
            if job.instances:
                self._grounding.add(job.instances)

    def _reach(self, root: Call, eager: bool) -> tuple[dict[Call, bool], dict[Variant, None]]:
        """The calls inside the component that `root` leads to, and the new variants they need."""
        bindings, components = self._evaluation.bindings, self._evaluation.components
        calls: dict[Call, bool] = {}
        variants: dict[Variant, None] = {}
        pending = [root]
        while pending:
            call = pending.pop()
            if call in calls or (call in self._calls and not (eager and self._calls[call])):
                continue
            calls[call] = False
            for rule in call.rules():
                variant = whole = Variant(rule, ())
                running = whole in self._variants or whole in variants
                if not running and not (eager and bindings.order(whole) is not None):
                    variant = Variant(rule, call.given)
                    calls[call] = bool(call.given)
                if variant not in self._variants and variant not in variants:
                    variants[variant] = None
                    pending += [
                        callee
                        for _, callee in bindings.order(variant) or ()
                        if callee and components[callee.predicate] is self._component
                    ]
        return calls, variants

    def _is_wasteful(self, calls: dict[Call, bool], variants: dict[Variant, None]) -> bool:
        ways: dict[Predicate, set[Positions]] = defaultdict(set)
        for call in calls:
            ways[call.predicate].add(call.given)
        if not self._component.finite:
            return len(variants) > _MANY_VARIANTS and max(map(len, ways.values())) >= _MANY_WAYS
        if any(len(each) >= _MANY_WAYS or () in each for each in ways.values()):
            return any(calls.values())
        return any(map(self._invents_demands, variants))

    def _invents_demands(self, variant: Variant) -> bool:
        """Whether its demands could grow without end, although the model cannot."""
        invented = False
        for condition, call in self._evaluation.bindings.order(variant) or ():
            if isinstance(condition, Compute):
                invented |= any(mode.operation.invents for mode in condition.modes)
            elif invented and call and self._evaluation.solver(call.predicate) is self:
                return True
        return False

    def _has_work(self) -> bool:
        if self.finished or self._allowance == self._evaluation.allowance:
            return bool(self._unstarted or self._grown) and not self._is_spent()
        return True

    def _is_spent(self) -> bool:
        if self._goal != self._evaluation.goals:
            self._invented, self._rounds, self._goal = 0, 0, self._evaluation.goals
        return self._invented > self._evaluation.allowance

    def run(self) -> Iterator[_Solver]:
        """Go on to the fixpoint or a pause. Yields each lower solver that must run first."""
        evaluation, dictionary = self._evaluation, self._evaluation.dictionary
        executor, grown = evaluation.executor, self._grown
        endless = self._component.recursive and not self._component.finite
        if self._allowance != evaluation.allowance:
            self._allowance = evaluation.allowance
            self._unstarted += self._misinformed
            self._misinformed = {}
        self.growing = None
        while self._unstarted or grown:
            if self._is_spent():
                self.growing = evaluation.running
                break
            news, waiting = self._triggers.collect(grown)
            grown.clear()
            jobs: dict[Job, News | None] = dict.fromkeys(waiting, news)
            if self._unstarted:
                jobs.update(dict.fromkeys(self._unstarted))
                self._unstarted = []
            invented = dictionary.invented
            for job, seen in jobs.items():
                for request in job.requests:
                    evaluation.running, dictionary.counts_repeats = job.rule, endless
                    if not request.below:
                        request.task.fire(executor, seen)
                        self._note_growth(request.task.target)
                        continue
                    callee = evaluation.solver(request.call.predicate)
                    callee._receive(request, seen)
                    if callee._has_work():
                        yield callee
                    if not callee.finished or callee._grown or callee._unstarted:
                        self._misinformed[job] = None
                        if request.exhaustive:
                            break
                else:
                    evaluation.running, dictionary.counts_repeats = job.rule, endless
                    for task in job.conclusions:
                        task.fire(executor, seen)
                        self._note_growth(task.target)
            if dictionary.invented > invented and self._component.recursive:
                self._invented += dictionary.invented - invented
                self._rounds += 1
                if self._rounds > active_limits().rounds:
                    raise Overgrown("rounds")
        for relation in grown:
            relation.publish()
        self.finished = not (self.growing or self._misinformed)
        if self.finished and self._component.unstratified:
            self._grounding.decide()

    def _receive(self, request: Request, news: News | None) -> None:
        """Take a higher component's demands."""
        call, demands = request.call, request.task.target
        if self._calls.get(call) is False or not request.task.fire(self._evaluation.executor, news):
            return
        many = demands.size > _FEW_DEMANDS + _LARGE_SHARE * len(self._evaluation.dictionary)
        self.activate(call, eager=many and self._component.finite)
        self._note_growth(demands)

    def _note_growth(self, relation: Relation) -> None:
        if relation.size > relation.visible:
            self._grown[relation] = None
