"""Policies reach the published and the independently computed figures."""

import re

import pandas as pd
import pytest

import tulipa_desktop as td
from tests.operation.test_reference_cases import NAMES
from tests.studies import expected_rows

QUICK = ("one_dam", "one_dam_risk", "valley_sales", "flood_limit", "battery_room", "commitment_gap")
QUICK += ("iara_thermal", "iara_run_of_river", "iara_cyclic", "iara_reservoir")
LONG = ("cycle_one_period", "cycle_three_periods", "brazil_tree", "brazil_tree_risk", "brazil_3")


def check_policy_case(cases, case):
    """The note gives the iterations, and where the optimum is only bracketed, the top of the bracket."""
    row = expected_rows(cases / "policy")[case]
    iterations, objective = int(row["note"].split()[0]), float(row["objective"])
    result = td.solve(td.load(cases / "policy" / case), mode="policy", iterations=iterations)
    assert (result.status, result.iterations) == ("stopped_early", iterations), result.problems
    assert abs(result.bound - objective) <= float(row["relative_tolerance"]) * max(1, abs(objective))
    if "must not exceed" in row["note"]:
        assert result.bound <= objective * (1 + 1e-6)
    if top := re.search(r"between .* and ([\d.e]+)", row["note"]):
        assert result.bound <= float(top[1])
    return result


@pytest.mark.parametrize("case", [*QUICK, *(pytest.param(each, marks=pytest.mark.long) for each in LONG)])
def test_policy_case(cases, case):
    check_policy_case(cases, case)


@pytest.mark.parametrize("case", NAMES)
@pytest.mark.long
def test_a_policy_reaches_the_stochastic_figure(cases, case):
    study, rows = td.load(cases / "operation" / case), pd.read_csv(cases / "operation" / "expected.csv")
    given = rows.query("case == @case and mode == 'stochastic' and scenario == 'expected'")["objective"].tolist()
    optimum = given[0] if given else td.solve(study, mode="stochastic", mip_gap=0).objective
    result = td.solve(study.with_settings(sampled_paths=2), mode="policy", iterations=100)
    tolerance = 1e-6 * max(1, abs(optimum))
    assert result.bound <= optimum + tolerance
    if not any(result.tables[name].shape[1] for name in ("thermal_on", "hydro_on")):
        assert result.bound >= optimum - tolerance
