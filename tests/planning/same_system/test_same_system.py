"""The same system, drawn another way, has the same cost and shows the same figures."""

import os
from functools import cache

import pytest

from tests.planning.same_system.comparison import faults
from tests.planning.same_system.design import covering_sets, is_compatible, pairs_in, with_needs
from tests.planning.same_system.features import FEATURES, random_sketch
from tests.planning.same_system.redrawings import REDRAWINGS
from tests.studies import solved

FEATURES_AT_ONCE = 48
FIRST, END = map(int, os.environ.get("SAME_SYSTEM_SEEDS", "1:2").split(":"))


def studies_of(name):
    """The seed and the features of each."""
    redrawing = REDRAWINGS[name]
    return [
        (1000 * design + number, features)
        for design in range(FIRST, END)
        for number, features in enumerate(covering_sets(design, FEATURES_AT_ONCE, redrawing.needs, redrawing.apart))
    ]


@pytest.mark.parametrize(
    ("name", "seed", "features"),
    [
        pytest.param(name, seed, features, id=f"{name}-{seed}", marks=[pytest.mark.long] if seed % 1000 > 1 else [])
        for name in REDRAWINGS
        for seed, features in studies_of(name)
    ],
)
def test_a_redrawn_study_has_the_same_answer(name, seed, features):
    assert faults(seed, features, name) == {}, sorted(features)


@pytest.mark.parametrize("name", REDRAWINGS)
def test_every_pair_of_features_that_can_stand_together_is_redrawn(name):
    redrawing = REDRAWINGS[name]
    covered = set().union(*(pairs_in(features) for _, features in studies_of(name)))
    for pair in pairs_in(FEATURES):
        assert (pair in covered) == is_compatible(with_needs(pair + redrawing.needs), redrawing.apart), pair


@cache
def cost(seed, features):
    return solved(random_sketch(seed, features).as_study()).objective


@pytest.mark.long
@pytest.mark.parametrize("name", FEATURES)
def test_each_feature_changes_the_cost(name):
    """Its numbers are random, so it has a few tries. The length of a timestep matters only with a store."""
    features = with_needs([name, "standing_losses"] if name in ("long_steps", "calendar_year") else [name])
    assert any(abs(cost(seed, features) - cost(seed, features - {name})) > 1 for seed in range(3))
