"""Each statistic, on studies whose answers are worked out by hand."""

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, operation, thermal
from tests.studies import (
    COUPLED,
    STARTER,
    VALLEY,
    consumer,
    conversion,
    flow,
    hub,
    line,
    producer,
    solved,
    storage,
    study,
)

UNSERVED, LISTED = {"technology": "Shed"}, {"technologies": [{"name": "Shed", "is_unserved": True}]}


def figures(result, name):
    return pytest.approx(result.tables["statistics"].xs(name).iloc[0].dropna().to_dict(), abs=1e-6)


@pytest.mark.parametrize("folder", [STARTER, COUPLED, VALLEY], ids=lambda folder: folder.name)
def test_the_cost_breakdown_adds_up_to_the_objective(folder):
    result = td.solve(td.load(folder))
    assert "Added by script" not in result.tables["costs"].index
    assert result.tables["costs"]["cost"].sum() == pytest.approx(result.objective, rel=1e-12)


def test_planning_statistics():
    """Two steps of 2 h that count 10 times. Wind is cut off by the line at first, and then gas sets the price."""
    assets = [
        producer("wind", initial_capacity=20, availability_profile="wind", technology="Wind"), hub("coast"),
        consumer("town", 10, demand_profile="load"),
        producer("gas", initial_capacity=0, investable=True, capacity=1, investment_cost=80),
        producer("ENS", **UNSERVED),
        storage("cell", initial_capacity=3, initial_storage_capacity=4),
    ]  # fmt: skip
    flows = [
        flow("wind", "coast", 1), line("coast", "town", 8, 0), flow("gas", "town", 6), flow("ENS", "town", 900),
        flow("town", "cell", efficiency=0.5), flow("cell", "town"),
    ]  # fmt: skip
    time = {
        "rep_periods": [{"rep_period": 1, "num_timesteps": 2, "resolution": 2}],
        "rep_periods_mapping": [{"period": 1, "rep_period": 1, "weight": 10}],
    }
    result = solved(
        study(
            assets,
            flows,
            profiles={"wind": [1, 0.1], "load": [0.6, 1]},
            **time,
            technologies=[*LISTED["technologies"], {"name": "Wind", "follows_weather": True}],
        )
    )
    # The 2 MW that the line has to spare charge the cell, which gives 1 MW later. Gas is built for the other 7 MW.
    assert result.tables["prices"].to_numpy() == pytest.approx(np.array([[5, 1], [10, 10]]))
    assert figures(result, "wind") == {
        "capacity": 20, "energy": 200, "capacity_factor": 0.25, "curtailment": 240, "revenue": 560, "cost": 200,
        "market_value": 2.8,
    }  # fmt: skip
    assert figures(result, "gas") == {
        "capacity": 7, "energy": 140, "capacity_factor": 0.5, "revenue": 1400, "cost": 1400, "market_value": 10,
        "built": 7,
    }  # fmt: skip
    assert figures(result, "cell") == {
        "capacity": 3, "energy": 20, "capacity_factor": 1 / 6, "revenue": 200, "cost": 200, "market_value": 10,
        "cycles": 5,
    }  # fmt: skip
    assert figures(result, "town") == {"energy": 320, "cost": 2600, "market_value": 8.125}
    assert figures(result, "coast → town") == {
        "capacity": 8, "energy": 200, "capacity_factor": 0.625, "revenue": 640, "cost": 0, "hours_congested": 20,
    }  # fmt: skip
    named = ["Existing capacity", "Capacity built", "Demand", "Curtailment", "Unserved energy", "Average price"]
    assert result.tables["key_figures"]["value"][named].tolist() == pytest.approx([23, 7, 320, 240, 0, 8.125])


def test_fuel_that_goes_straight_to_a_converter_is_traded_at_its_marginal_value():
    assets = [producer("well"), conversion("boiler"), consumer("homes", 8), producer("load shedding", **UNSERVED)]
    flows = [flow("well", "boiler", 3, efficiency=0.5), flow("boiler", "homes"), flow("load shedding", "homes", 50)]
    result = solved(study([assets[0] | {"initial_capacity": 10}, *assets[1:]], flows, steps=1, **LISTED))
    assert result.tables["statistics"].loc[("well", "producer"), ["revenue", "cost"]].tolist() == pytest.approx(
        [250, 30]
    )
    assert result.tables["statistics"].loc[("boiler", "conversion"), ["revenue", "cost"]].tolist() == pytest.approx(
        [250, 250]
    )
    assert result.tables["key_figures"].loc["Unserved energy", "value"] == pytest.approx(3)


def test_operation_statistics_are_means_over_the_scenarios():
    """Scenario 1 has a sunny first subperiod. Scenario 2 has no sun, and in the second subperiod too little power."""
    cable = {"name": "cable", "from_bus": "a", "to_bus": "b", "forward_capacity_mw": 12, "reverse_capacity_mw": 0}
    cell = {"name": "cell", "bus": "b", "max_power_mw": 1, "max_storage_mwh": 4, "initial_storage_mwh": 0}
    result = solved(
        operation(
            (2, 2), scenarios=2, buses=[{"name": name, "zone": "z"} for name in "ab"], dc_lines=[cable],
            renewable_units=[{"name": "sun", "bus": "a", "max_generation_mw": 20}], battery_units=[cell],
            thermal_units=[thermal("gas", 40, 15, "b")], demands=[demand("town", bus="b")],
            renewable_availability_pu={"sun": [1, 0, 0, 0]}, demand_mw={"town": [10, 10, 10, 20]},
            settings={"annual_discount_rate": 0.1},
        )
    )  # fmt: skip
    assert figures(result, "sun") == {
        "capacity": 20, "energy": 11, "capacity_factor": 11 / 80, "curtailment": 9, "revenue": 0, "cost": 0,
        "market_value": 0,
    }  # fmt: skip
    assert figures(result, "gas") == {
        "capacity": 15, "energy": 35, "capacity_factor": 35 / 60, "revenue": 8300, "cost": 1400,
        "market_value": 8300 / 35,
    }  # fmt: skip
    assert figures(result, "cell") == {
        "capacity": 1, "energy": 2, "capacity_factor": 0.5, "revenue": 540, "cost": 40, "market_value": 270,
        "cycles": 0.5,
    }  # fmt: skip
    named = ["Capacity", "Demand served", "Curtailment", "Unserved energy", "Average price"]
    assert result.tables["key_figures"]["value"][named].tolist() == pytest.approx([36, 46, 9, 4, 8800 / 46])


def test_an_operation_line_earns_its_congestion_rent():
    cable = {"name": "cable", "from_bus": "a", "to_bus": "b", "forward_capacity_mw": 20, "reverse_capacity_mw": 5}
    result = solved(
        operation(
            (3, 1), buses=[{"name": name, "zone": "z"} for name in "ab"], dc_lines=[cable], demands=[demand("town")],
            thermal_units=[thermal("dear", 30), thermal("cheap", 10, bus="b")], demand_mw={"town": [9, 1]},
        )
    )  # fmt: skip
    assert figures(result, "cable") == {
        "capacity": 20,
        "energy": 16,
        "capacity_factor": 0.2,
        "revenue": 300,
        "hours_congested": 3,
    }
