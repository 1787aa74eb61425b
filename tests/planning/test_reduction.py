"""Which profiles decide a reduction, and which days it keeps."""

import numpy as np
import pytest

from tests.studies import consumer, cost, flow, producer, study
from tulipa_desktop.kind.time_tools import ReductionOptions
from tulipa_desktop.planning.editing.reduction import REDUCTION
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

RANDOM = np.random.default_rng(4)
LOAD, WIND = RANDOM.uniform(0.5, 0.8, 80), RANDOM.uniform(0.5, 1, 80)
LOAD[10], LOAD[50], WIND[50] = 1.0, 0.9, 0.0  # the peak of demand is windy, and a day later on is calm


def island(wind=None, **profiles):
    assets = [
        consumer("town", 10, demand_profile="load"),
        producer("wind", availability_profile="wind", **(wind or {"initial_capacity": 8})),
        producer("gas", initial_capacity=0, investable=True, investment_cost=1),
        producer("spare", availability_profile="idle" if "idle" in profiles else None, active=False),
    ]
    flows = [flow("wind", "town"), flow("gas", "town")]
    return study(assets, flows, profiles={"load": LOAD, "wind": WIND} | profiles)


def reduced(case, **options):
    outcome = REDUCTION.reduce(Inputs(case), ReductionOptions(4, 5, **options))
    outcome.apply(draft := Draft(Inputs(case)), [])
    return draft.inputs, outcome.errors


def kept_days(inputs):
    return sorted(inputs.values("rep_periods", "first_timestep")[inputs.values("rep_periods", "holds_peak")] // 4)


@pytest.mark.parametrize("blend", [False, True])
def test_neither_an_unused_profile_nor_a_unit_changes_the_choice(blend):
    cluttered = island(idle=RANDOM.uniform(0, 1, 80), stray=RANDOM.uniform(0, 900, 80), load=LOAD * 1024)
    other, other_errors = reduced(cluttered, blend=blend, keep_net_peak=False)
    plain, errors = reduced(island(), blend=blend, keep_net_peak=False)
    assert other.stored("rep_periods_mapping").equals(plain.stored("rep_periods_mapping"))
    assert other_errors == {name: pytest.approx(figures, abs=1e-9) for name, figures in errors.items()}
    assert other.values("profiles", "stray").size == 20


@pytest.mark.parametrize("wind", [None, {"initial_capacity": 0, "investable": True, "investment_cost": 0.1}])
def test_the_calm_day_is_kept_beside_the_peak_unless_that_is_declined(wind):
    assert kept_days(reduced(island(wind))[0]) == [2, 12]
    assert kept_days(reduced(island(wind), keep_net_peak=False)[0]) == [2]


def test_so_the_backup_is_as_large_as_the_full_profiles_need():
    assert cost(reduced(island())[0].study) == 9
