"""The same system, drawn another way, has the same cost and shows the same figures."""

import functools
import itertools
import random

import pytest

import tulipa_desktop as td
from tests.operation.properties import redrawings
from tests.operation.properties.features import FEATURES, NEEDS, completed, covering, system_with
from tests.operation.systems import operation
from tests.studies import headlines

SETS = covering(FEATURES)
NOT_CYCLIC = {"reservoir", "battery", "carry_over", "iara"}
CYCLIC = [each for each in FEATURES if not NOT_CYCLIC & {each, *NEEDS.get(each, ())}]
CYCLIC_SETS = [each | {"wraparound"} for each in covering(CYCLIC)]
# It costs the same whichever load is shed, and at whichever time a store can move the shortage to.
TIED = ("served_flexible_demand", "Hours of shortage")
REDRAWINGS = (
    redrawings.renamed, redrawings.shuffled, redrawings.halved, redrawings.with_own_buses,
    redrawings.with_unused_things, redrawings.with_each_scenario_twice,
)  # fmt: skip


def shown(features, number, redraw=None):
    system = system_with(features, number)
    if redraw:
        redraw(system, random.Random(number))
    study = operation(**system)
    if redraw is redrawings.shuffled:
        study.tables.update({name: table.sample(frac=1, random_state=number) for name, table in study.tables.items()})
    result = td.solve(study, mip_gap=0)
    assert result.tables, result.problems
    figures = {"cost": result.objective, "bound": result.bound}
    figures |= headlines(result)
    figures |= result.tables["key_figures"]["value"].to_dict()
    figures |= result.tables["totals"].mean().to_dict()
    figures |= result.tables["costs"]["cost"].to_dict()
    return {name: value for name, value in figures.items() if name not in TIED and value and abs(value) > 1e-6}


as_drawn = functools.cache(shown)


def numbered(sets):
    return [pytest.param(each, at, marks=[pytest.mark.long] if at else [], id=str(at)) for at, each in enumerate(sets)]


@pytest.mark.parametrize("redraw", REDRAWINGS, ids=lambda each: each.__name__)
@pytest.mark.parametrize(("features", "number"), numbered(SETS))
def test_another_drawing_has_the_same_answer(features, number, redraw):
    assert shown(features, number, redraw) == pytest.approx(as_drawn(features, number), rel=1e-6), sorted(features)


@pytest.mark.parametrize(("features", "number"), numbered(CYCLIC_SETS))
def test_a_period_that_repeats_may_begin_later(features, number):
    assert shown(features, number, redrawings.begun_later) == pytest.approx(shown(features, number), rel=1e-6), sorted(
        features
    )


def test_every_pair_of_features_is_in_some_study():
    for features, sets in ((FEATURES, SETS), (CYCLIC, CYCLIC_SETS)):
        pairs = [set(pair) for pair in itertools.combinations(features, 2) if completed(pair)]
        assert [pair for pair in pairs if not any(pair <= each for each in sets)] == []
