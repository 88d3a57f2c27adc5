"""How bindings pass from a rule's head through its body, and which calls can run at all.

A call names a predicate and the arguments that the caller gives. It can run if each rule that
matches it has an order in which every condition finds its inputs bound and the head ends up ground.
"""

from collections import defaultdict
from typing import NamedTuple

from interchange.engines.datalog.compiler import QUERY, USE_SLD
from interchange.engines.datalog.components import Components
from interchange.engines.datalog.factoring import factored
from interchange.engines.datalog.rules import (
    Compute,
    Condition,
    Pattern,
    Positions,
    Predicate,
    Read,
    Rule,
    Sense,
    names_in,
)
from interchange.model.diagnostics import EngineUnsupported, InterchangeError, InvalidInput
from interchange.model.document import FactTable
from interchange.model.limits import check_time
from interchange.model.terms import Var


class Call(NamedTuple):
    predicate: Predicate
    pattern: Pattern
    given: Positions

    def rules(self) -> list[Rule]:
        return self.predicate.rules_matching(self.pattern)


class Variant(NamedTuple):
    """A rule, run for the callers that give these arguments."""

    rule: Rule
    given: Positions


class Stage(NamedTuple):
    """A condition in its turn. It has a `call` if rules must run to answer it."""

    condition: Condition
    call: Call | None = None


# Lower ranks go first. Tests come before all that could grow, as they are what ends a recursion.
_TEST, _JOINED_FACTS, _INVENTION, _JOINED_CALL, _CONSTANTS, _FACTS, _CALL, _LAST = range(8)
_FEW_FACTS = 32


class Bindings:
    def __init__(self, components: Components) -> None:
        self._components = components
        self._orders: dict[Variant, list[Stage] | None] = {}
        self._factored: dict[tuple[Predicate, Positions], Predicate | None] = {}
        self._checked: set[Call] = set()
        self._errors: dict[Call | Variant, InterchangeError] = {}

    def require(self, call: Call) -> None:
        """Raise whatever keeps `call` from running."""
        for rule in call.rules():
            if self.order(Variant(rule, call.given)) is None:
                raise self._errors[Variant(rule, call.given)]

    def order(self, variant: Variant) -> list[Stage] | None:
        """The body in the order in which it passes bindings on, or None if there is none."""
        if variant not in self._orders:
            self._explore(variant)
        return self._orders[variant]

    def _explore(self, root: Variant) -> None:
        """Take every call to be able to run, and order its callers anew if it turns out not to."""
        orders: dict[Variant, list[Stage] | None] = {}
        callers: dict[Call, list[Variant]] = defaultdict(list)
        served: dict[Variant, list[Call]] = defaultdict(list)
        pending = [root]

        def fail(call: Call, error: InterchangeError) -> None:
            if call not in self._errors:
                self._errors[call] = error
                pending.extend(callers[call])

        while pending:
            check_time()
            variant = pending.pop()
            stages = orders[variant] = self._arrange(variant)
            if stages is None:
                for call in served[variant]:
                    fail(call, self._errors[variant])
            for call in (stage.call for stage in stages or () if stage.call):
                callers[call].append(variant)
                if call in self._checked or len(callers[call]) > 1:
                    continue
                for callee in (Variant(rule, call.given) for rule in call.rules()):
                    if callee in self._errors:
                        fail(call, self._errors[callee])
                    elif callee not in self._orders and callee not in served:
                        pending.append(callee)
                    served[callee].append(call)
        self._orders.update(orders)
        self._checked.update(callers)

    def _arrange(self, variant: Variant) -> list[Stage] | None:
        rule = variant.rule
        if rule.fault:
            raise rule.fault
        for read in rule.reads():
            same = self._components[read.source] is self._components[rule.predicate]
            if same and read.sense is Sense.COUNT:
                message = f"{rule.predicate.subject} counts facts that depend on its own conclusion"
                hint = "count a predicate that does not depend on this rule"
                raise EngineUnsupported.because(message, rule.position, hint)
        bound = set(names_in(rule.head[place] for place in variant.given))
        stages, stuck = self._pass_bindings(rule, bound)
        if not stuck and names_in(rule.head) <= bound:
            return [self._factor(rule, stage, stages[:at]) for at, stage in enumerate(stages)]
        self._errors[variant] = self._explain(rule, stuck, bound)
        return None

    def _factor(self, rule: Rule, stage: Stage, earlier: list[Stage]) -> Stage:
        """Call the factored form instead, if there is one and the call has few starting points."""
        read, call = stage
        if call is None or not call.given or isinstance(read, Compute):
            return stage
        component = self._components[call.predicate]
        if component is self._components[rule.predicate] or not component.recursive:
            return stage
        if not all(_is_narrow(each) for each in earlier if each.condition.names & read.names):
            return stage
        key = call.predicate, call.given
        if key not in self._factored:
            self._factored[key] = factored(component, call.given)
        predicate = self._factored[key]
        if predicate is None or (call := call._replace(predicate=predicate)) in self._errors:
            return stage
        return Stage(Read(predicate, read.args, read.sense, read.result), call)

    def _pass_bindings(self, rule: Rule, bound: set[str]) -> tuple[list[Stage], list[Condition]]:
        stages: list[Stage] = []
        waiting = list(rule.body)
        while waiting:
            ranked = [
                (*choice, each)
                for each in (_next_in_order(waiting) if rule.ordered else waiting)
                if (choice := self._rank(each, bound))
            ]
            if not ranked:
                break
            # Tests bind nothing, so all that are ready can go at once.
            chosen = [each for each in ranked if each[2].names <= bound]
            chosen.sort(key=lambda each: each[0])
            if not chosen or chosen[0][0] != _TEST:
                best = min(ranked, key=lambda each: each[0])
                chosen = chosen if chosen and chosen[0] is best else [best]
            for _, stage, condition in chosen:
                stages.append(stage)
                bound |= condition.names
            taken = {condition for _, _, condition in chosen}
            waiting = [each for each in waiting if each not in taken]
        return stages, waiting

    def _rank(self, condition: Condition, bound: set[str]) -> tuple[int, Stage] | None:
        if isinstance(condition, Compute):
            mode = condition.mode_for(bound)
            if mode is None:
                return None
            grows = mode.operation.invents and not condition.names <= bound
            rank = _LAST if mode.last_resort else _INVENTION if grows else _TEST
            return rank, Stage(condition if condition.floats else Compute(mode))
        call = _call_of(condition, bound)
        if call in self._errors:
            return None
        if condition.sense is not Sense.PRESENT:
            return (_TEST, Stage(condition, call)) if names_in(condition.args) <= bound else None
        if not condition.names or not condition.names.isdisjoint(bound):
            return _JOINED_CALL if call else _JOINED_FACTS, Stage(condition, call)
        rank = _CONSTANTS if condition.pattern else _CALL if call else _FACTS
        return rank, Stage(condition, call)

    def _explain(self, rule: Rule, stuck: list[Condition], bound: set[str]) -> InterchangeError:
        subject = rule.predicate.subject
        for read in (each for each in stuck if isinstance(each, Read)):
            call = _call_of(read, bound)
            if call and call in self._errors:
                return self._errors[call]
        # A rule is at fault itself if no caller could help it.
        given = set() if subject == QUERY else set(names_in(rule.head))
        given.update(*(read.names for read in rule.reads() if read.sense is Sense.PRESENT))
        hopeless = [each for each in self._pass_bindings(rule, given)[1] if _needs_ground(each)]
        if hopeless and not rule.ordered and (name := _unbound(hopeless, given)):
            message = f"nothing in {subject} binds {name}, which a built-in or a negation needs"
            hint = f"add a condition that gives {name} a value"
            return InvalidInput.of("unsafe-rule", message, rule.position, hint)
        name = _unbound(stuck, bound) or _first_named(names_in(rule.head) - bound)
        wanted, left = (name, "it") if name else ("every variable", "one")
        message = f"the Datalog engine needs a value for {wanted}, and {subject} leaves {left} open"
        return EngineUnsupported.because(message, rule.position, USE_SLD)


def _call_of(read: Read[Predicate], bound: set[str]) -> Call | None:
    if not read.source.rules:
        return None
    return Call(read.source, read.pattern, read.bound_positions(bound))


def _is_narrow(stage: Stage) -> bool:
    """Whether the stage is likely to give few rows."""
    read = stage.condition
    if isinstance(read, Compute) or read.sense is not Sense.PRESENT:
        return True
    sizes = (len(f.columns[0]) if isinstance(f, FactTable) else 1 for f in read.source.facts)
    return stage.call is None and (bool(read.pattern) or sum(sizes) <= _FEW_FACTS)


def _next_in_order(waiting: list[Condition]) -> list[Condition]:
    floating: list[Condition] = [c for c in waiting if isinstance(c, Compute) and c.floats]
    return floating + [each for each in waiting if each not in floating][:1]


def _needs_ground(condition: Condition) -> bool:
    if isinstance(condition, Compute):
        return not condition.floats
    return condition.sense is not Sense.PRESENT


def _unbound(stuck: list[Condition], bound: set[str]) -> str | None:
    """The variable that the others wait for."""
    needed: set[str] = set()
    produced: set[str] = set()
    for each in stuck:
        needed |= names_in(each.modes[0].inputs if isinstance(each, Compute) else each.args)
        if isinstance(each, Compute) and not each.floats:
            produced |= names_in(each.modes[0].outputs)
    everything = set().union(*(each.names for each in stuck))
    choices = (needed - produced, needed, everything)
    return next(filter(None, (_first_named(names - bound) for names in choices)), None)


def _first_named(names: set[str] | frozenset[str]) -> str | None:
    return min((name for name in names if not Var(name).anonymous), default=None)
