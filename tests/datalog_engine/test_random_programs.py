"""On random programs, both engines agree with each other and with the reference evaluator."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from interchange.engines.datalog import (
    DatalogEngine,
    block,
    column_steps,
    executor,
    grounding,
    indexes,
)
from interchange.engines.sld import SldEngine
from interchange.model.diagnostics import EngineUnsupported
from tests.datalog_engine import reference
from tests.datalog_engine.random_programs import TYPED, TYPES, Generator

RANDOMS = st.randoms(use_true_random=True)
# One seed is no simpler than another, so shrinking would only take time.
PHASES = [Phase.generate]
# Settings under which tiny programs take the paths that are meant for large ones.
PATHS = {
    "tuples": [],
    "grids": [
        (executor, "FEW_ROWS", 0),
        (executor, "FEW_ROWS_WITHOUT_NUMPY", 0),
        (grounding, "MANY_INSTANCES", 0),
    ],
    "sorted keys, small chunks, colliding hashes": [
        (executor, "FEW_ROWS", 1),
        (executor, "FEW_ROWS_WITHOUT_NUMPY", 1),
        (grounding, "MANY_INSTANCES", 3),
        (block, "_MOST_CELLS", 0),
        (indexes, "_MIXER", 1),
        (indexes, "CHUNK", 3),
        (column_steps, "CHUNK", 3),
    ],
}


def rows(engine, goal):
    answers = list(engine.solve(goal))
    assert len({answer.values for answer in answers}) == len(answers)
    return [{a.values for a in answers if a.undefined == undefined} for undefined in (False, True)]


def accepted_goals(generator, engine):
    """Several goals for one engine, so that later ones meet what earlier ones have left."""
    for goal in (generator.goal() for _ in range(3)):
        try:
            yield goal, rows(engine, goal)
        except EngineUnsupported as refusal:
            assert generator.kind in TYPED, refusal


@pytest.mark.parametrize("path", PATHS)
@settings(max_examples=20, phases=PHASES)
@given(RANDOMS, st.sampled_from(["names", "numbers", "structures", "individuals"]))
def test_datalog_agrees_with_the_reference(path, random, kind):
    generator = Generator(random, kind)
    program = generator.program()
    with pytest.MonkeyPatch.context() as patch:
        for setting in PATHS[path]:
            patch.setattr(*setting)
        engine = DatalogEngine(program, TYPES, print)
        for goal, found in accepted_goals(generator, engine):
            assert found == reference.answers(program, goal, generator.universe, TYPES)
            assert engine.count(goal) == len(found[0])


@pytest.mark.parametrize(
    ("kind", "typing"),
    [(kind, "paper") for kind in ("names", "numbers", "structures", *TYPED)]
    + [("typed constants", "oojdrew")],
)
@settings(max_examples=15, phases=PHASES)
@given(RANDOMS)
def test_the_engines_agree(kind, typing, random):
    generator = Generator(random, kind, typing)
    program = generator.program()
    sld = SldEngine(program, TYPES, print)
    for goal, found in accepted_goals(generator, DatalogEngine(program, TYPES, print)):
        assert rows(sld, goal) == found
