"""On random programs the SLD engine gives the well-founded model of the reference evaluator."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from interchange.engines.sld import SldEngine
from interchange.model.formulas import Atom, Naf
from interchange.model.program import Clause
from interchange.ontology.type_system import TypeSystem
from tests.datalog_engine import reference
from tests.datalog_engine.random_programs import (
    CLARET,
    DRY,
    FINO,
    MEDOC,
    MERLOT,
    RED,
    WINE,
    Generator,
)

# Where any two types are comparable, typed unification is the same as testing each value.
CHAIN = (CLARET, RED, DRY, WINE)
TYPES = TypeSystem(
    ancestors={name: frozenset(CHAIN[at:]) for at, name in enumerate(CHAIN)},
    individuals={
        CLARET: (MEDOC,),
        RED: (MEDOC, MERLOT),
        DRY: (MEDOC, MERLOT),
        WINE: (MEDOC, MERLOT, FINO),
    },
)


def in_running_order(rule):
    """The clause or goal as a script would have it, with each input bound before its use."""

    def rank(literal):
        is_function = getattr(literal, "name", None) in ("max", "mod")
        return isinstance(literal, Naf), not isinstance(literal, Atom), not is_function

    return replace(rule, body=tuple(sorted(rule.body, key=rank)), ordered=True)


def check(random, kind, scripted):
    generator = Generator(random, kind)
    program = generator.program()
    if scripted:
        rules = (in_running_order(it) if isinstance(it, Clause) else it for it in program.rules)
        program = replace(program, rules=tuple(rules))
    engine = SldEngine(program, TYPES, print)
    for goal in (generator.goal() for _ in range(3)):
        asked = replace(in_running_order(goal), repeats=True) if scripted else goal
        found = list(engine.solve(asked))
        rows = [{it.values for it in found if it.undefined == flag} for flag in (False, True)]
        assert rows == reference.answers(program, goal, generator.universe, TYPES)
        assert scripted or len(found) == sum(map(len, rows))


@pytest.mark.parametrize("kind", ["names", "numbers", "structures", "individuals"])
@settings(max_examples=12)
@given(st.randoms(use_true_random=True))
def test_rules_in_any_order(kind, random):
    check(random, kind, scripted=False)


@pytest.mark.parametrize("kind", ["names", "individuals"])
@settings(max_examples=10)
@given(st.randoms(use_true_random=True))
def test_scripts(kind, random):
    check(random, kind, scripted=True)
