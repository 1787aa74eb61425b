import pandas as pd
import pytest

import tulipa_desktop as td
from tests.conftest import CASES
from tests.studies import expected_rows

NAMES = sorted(path.name for path in CASES.glob("operation/*") if path.is_dir()) or ["none"]
OUR_NAMES = {
    "attended_elastic_demand": "served_elastic_demand", "attended_flexible_demand": "served_flexible_demand",
    "demand_curtailment": "curtailed_demand",
}  # fmt: skip


def near(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)


@pytest.fixture(scope="module")
def expected(cases):
    return [pd.read_csv(cases / "operation" / f"expected{part}.csv") for part in ("", "_totals", "_prices")]


def test_every_expected_row_belongs_to_a_case(expected):
    assert set(pd.concat(expected)["case"]) == set(NAMES)
    assert set(pd.concat(expected)["mode"]) == {"perfect_foresight", "stochastic"}


@pytest.mark.parametrize("case", NAMES)
@pytest.mark.long
def test_operation_case(cases, expected, case):
    study = td.load(cases / "operation" / case)
    for mode in sorted({mode for frame in expected for mode in frame["mode"][frame["case"] == case]}):
        costs, totals, prices = (frame[(frame["case"] == case) & (frame["mode"] == mode)] for frame in expected)
        result = td.solve(study, mip_gap=0, mode=mode)
        assert result.status == "optimal", result.problems
        for row in costs.itertuples():
            cost = result.objective if row.scenario == "expected" else result.scenario_objectives[int(row.scenario)]
            if row.unique == "yes":
                assert cost == near(row.objective), row
            else:
                assert min(max(cost, row.objective_min), row.objective_max) == near(cost), row
        for row in totals.itertuples():
            assert result.tables["totals"].loc[row.scenario, OUR_NAMES.get(row.quantity, row.quantity)] == near(
                row.value
            ), row
        for row in prices.itertuples():
            assert result.tables["prices"].loc[(row.period, row.scenario, row.subperiod), row.location] == near(
                row.value
            ), row


@pytest.mark.long
def test_angles_and_ptdf_agree_on_the_rts_week(cases):
    study, row = td.load(cases / "rts-gmlc" / "week"), expected_rows(cases / "rts-gmlc")["week"]
    for way in ("angles", "ptdf"):
        result = td.solve(study.with_settings(power_flow=way))
        assert result.objective == pytest.approx(float(row["objective"]), rel=float(row["relative_tolerance"]))
        branches, angles = study.tables["branches"], result.tables["angles"]
        drops = angles[branches["from_bus"]].to_numpy() - angles[branches["to_bus"]].to_numpy()
        assert result.tables["branch_flow"].to_numpy() * branches["reactance_pu"].to_numpy() == pytest.approx(
            drops, abs=1e-5
        )
