"""Studies in which every planning column applies somewhere, and ways to change one cell of them."""

from functools import partial

import numpy as np

from tests.studies import consumer, conversion, flow, hub, line, market, producer, storage, study, switched_on
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import CellType

FEATURES = ("emissions", "fuel_prices", "storage_details", "commitment", "coefficients", "energy_limits", "groups")
FEATURES += ("power_flow", "limits", "reserves")
PROFILES = {"shape": [0.9, 0.6, 1.0, 0.8], "other": [0.2, 0.3, 0.1, 0.4], "signed": [-0.2, 0.1, 0.0, 0.1]}
WHOLE_YEAR = [{"period": 1, "rep_period": 1, "weight": 2190}]  # of four hours
BUILT = {"investable": True, "capacity": 5, "investment_cost": 7, "technical_lifetime": 20}
QUOTED = {"investable": True, "capacity": 5, "overnight_cost": 90, "technical_lifetime": 20}
ON_OR_OFF = {"unit_commitment": "basic", "capacity": 10, "initial_capacity": 10, "min_operating_point": 0.2}
RAMPS = {"ramping": True, "max_ramp_up": 0.3, "max_ramp_down": 0.3}
OWN_ENERGY = {"storage_method_energy": "optimize_storage_capacity", "capacity_storage_energy": 2}


def _elements():
    assets = [
        *map(hub, ("north", "south", "east")),
        consumer("town", 20, demand_profile="shape"),
        producer("wind", initial_capacity=10, technology="Turbine", **BUILT),
        producer(
            "sun", initial_capacity=10, max_energy_timeframe_partition=30, min_energy_timeframe_partition=1, **QUOTED
        ),
        producer("coal", **ON_OR_OFF, **RAMPS, initial_units_on=1, min_up_time=3),
        conversion("chp", initial_capacity=10, output_mode="alternatives"),
        storage("battery", initial_capacity=5, initial_storage_capacity=None, energy_to_power_ratio=2, **BUILT),
        storage("lake", initial_capacity=5, storage_inflows=2, may_spill=True, **BUILT, **OWN_ENERGY),
        market("exchange", 9, sell_price=1, buy_limit=30),
    ]
    flows = [
        flow("north", "town"),
        flow("wind", "north"),
        flow("sun", "north"),
        flow("coal", "south", 3, emission_factor=0.8, commodity_price=2),
        flow("south", "chp", carrier="power"),
        flow("chp", "east", carrier="power", efficiency=0.4),
        flow("chp", "town", carrier="heat", efficiency=0.5),
        *(flow(*ends, efficiency=0.9) for each in ("battery", "lake") for ends in (("north", each), (each, "north"))),
        flow("exchange", "east"),
        flow("east", "exchange"),
        line("north", "south", 8, 8, dc_opf=True, reactance=0.2),
        line("south", "east", 8, 6, variable_cost=1, **BUILT),
        line("east", "north", 0, 0, dc_opf=True, reactance=0.1, **BUILT),
    ]
    return assets, flows


def _study(assets, flows, *features, **tables):
    ends = {"flow_1_from_asset": "wind", "flow_1_to_asset": "north", "flow_2_from_asset": "coal"}
    tied = [{"name": "share", "sense": "<=", "constant": 9, "flow_2_to_asset": "south", **ends}]
    tables = {"rep_periods_mapping": WHOLE_YEAR} | tables
    tables = {"profiles": PROFILES, "technologies": [{"name": "Turbine"}], "flow_relationships": tied} | tables
    return switched_on(study(assets, flows, **tables), *FEATURES, *features, discount_rate=0.05, co2_price=1)


def one_year():
    return _study(*_elements(), steps=4)


def pathway():
    """Its rows by year are for the second, which a writer that looks only at the first would miss."""
    assets, flows = _elements()
    assets[4]["vintage_method"] = "compact_profiles"
    return _study(
        assets,
        flows,
        "years",
        years={"year": [2030, 2040]},
        asset_years=[{"asset": each["name"], "year": 2040} for each in assets],
        flow_years=[{"from_asset": each["from_asset"], "to_asset": each["to_asset"], "year": 2040} for each in flows],
        asset_vintages=[{"asset": "wind", "year": 2030, "commission_year": 2020, "initial_capacity": 5}],
        investment_groups=[{"name": "land", "max_investment": 30}],
        group_members=[{"group": "land", "asset": "wind"}],
        timeframe_profiles={"period": [1], "season": [0.5]},
    )


def seasons():
    """With a row in each table that the others lack."""
    assets, flows = _elements()
    assets[9] |= {"is_seasonal": True, "storage_loss_from_stored_energy": 0.01}
    mapping = [{"period": at, "rep_period": 1, "weight": 1095, "scenario": each} for at in (1, 2) for each in (1, 2)]
    return _study(
        assets,
        flows,
        "scenarios",
        steps=4,
        rep_periods_mapping=mapping,
        scenarios=[{"scenario": 1, "probability": 0.4}, {"scenario": 2, "probability": 0.6}],
        asset_scenarios=[{"asset": name, "scenario": 2} for name in ("lake", "sun")],
        timeframe_profiles={"period": [1, 2], "season": [0.5, 0.6]},
        periods=[{"period": 1, "num_timesteps": 6}],
        flow_partitions=[{"from_asset": "sun", "to_asset": "north", "specification": "uniform", "partition": "4"}],
        asset_partitions=[{"asset": "battery", "partition": "4"}],
        timeframe_partitions=[{"asset": "lake", "partition": "2"}],
        limits=[{"name": "clean", "measure": "emissions", "max_amount": 90}],
        limit_terms=[{"limit": "clean", "asset": "coal"}],
        reserves=[{"name": "spinning", "requirement": 1, "carrier": "power"}],
        reserve_offers=[{"asset": "coal", "reserve": "spinning"}],
    )


def windows():
    assets = [producer("gas"), consumer("town", 5, demand_profile="shape")]
    case = study(assets, [flow("gas", "town", 2)], profiles=PROFILES)
    return switched_on(case, "rolling_horizon", rolling_window=2, rolling_step=1)


def _small(asset=None, link=None, settings=None, **tables):
    """A plant and a store on either side of a line, with cells for the plant, the line and the settings."""
    plant = producer("gas", **{"initial_capacity": 10, "min_operating_point": 0.1, **RAMPS} | (asset or {}))
    assets = [plant, hub("west"), hub("east"), consumer("town", 5), storage("tank")]
    flows = [
        flow("gas", "west", 2),
        line("west", "east", 9, 9, **link or {}),
        flow("east", "town"),
        flow("tank", "east"),
    ]
    tables = {"rep_periods": [{"rep_period": 1, "num_timesteps": 4}], "flows": flows} | tables
    return switched_on(study(tables.pop("assets", assets), **tables), *FEATURES, **settings or {})


def _period(profiles=None, **cells):
    return _small(rep_periods=[{"rep_period": 1, "num_timesteps": 4} | cells], profiles=profiles or {})


def _in_2030(asset=None, link=None, **tables):
    return _small(asset, link, {"use_years": True, "discount_rate": 0.05}, **{"years": {"year": [2030]}} | tables)


def _store(**cells):
    assets = [producer("gas"), consumer("town", 5), storage("tank", **cells)]
    return {"assets": assets, "flows": [flow("gas", "town"), line("town", "tank", 5, 0), flow("tank", "town")]}


def _store_in_2030(column, value, **cells):
    by_year = [{"asset": "tank", "year": 2030, column: value}]
    seasonal = {"period": [1], "season": [0.5], "other": [0.4]}
    return _in_2030(**_store(**cells), asset_years=by_year, timeframe_profiles=seasonal, rep_periods_mapping=WHOLE_YEAR)


def _tied(column, end):
    ends = {
        "flow_1_from_asset": "gas",
        "flow_1_to_asset": "west",
        "flow_2_from_asset": "gas",
        "flow_2_to_asset": "east",
    }
    flows = [flow("gas", each) for each in ("west", "east", "town")] + [
        flow(each, "town") for each in ("west", "east", "tank")
    ]
    return _small(flows=flows, flow_relationships=[{"name": "tie", **ends} | ({column: end} if end else {})])


def _scenarios(first):
    periods = [{"rep_period": each, "num_timesteps": 2} for each in (1, 2)]
    return _small(
        settings={"use_scenarios": True},
        rep_periods=periods,
        rep_periods_mapping=[{"period": 1, "rep_period": each, "scenario": each} for each in (1, 2)],
        scenarios=[{"scenario": 1, "probability": first}, {"scenario": 2, "probability": 1 - first}],
    )


def _own_periods(first, second):
    periods = [
        {"rep_period": 1, "num_timesteps": 2, "year": first},
        {"rep_period": 2, "num_timesteps": 3, "year": second},
    ]
    return _in_2030(rep_periods=periods, years={"year": [2030, 2040]})


def _tariff(period):
    assets = [market("grid", 3, peak_charge=9, peak_charge_period=period), consumer("town", 5)]
    case = study(
        assets, [flow("grid", "town")], rep_periods=[{"rep_period": 1, "num_timesteps": 12, "resolution": 730}]
    )
    return case.with_settings(start_date="2030-01-01")


_WHOLE_ENERGY = BUILT | OWN_ENERGY | {"investment_integer_storage_energy": True}
_RETIRING = {"dc_opf": True, "reactance": 0.1, "decommissionable": True, "capacity": 1}
_TECHNOLOGIES = [{"name": "Old", "fixed_cost": 1}, {"name": "New", "fixed_cost": 2}]
# For the columns that matter only beside others: a study for a value, and two values.
SPECIAL = {
    "settings.use_scenarios": (
        lambda v: _small(settings={"use_scenarios": v, "risk_aversion_weight_lambda": 0.5}),
        False,
        True,
    ),
    "scenarios.probability": (_scenarios, 0.4, 0.3),
    "assets.technology": (lambda v: _small({"technology": v}, technologies=_TECHNOLOGIES), "Old", "New"),
    "assets.peak_charge_period": (_tariff, "year", "month"),
    "assets.capacity_storage_energy": (
        lambda v: _small(**_store(**_WHOLE_ENERGY | {"capacity_storage_energy": v})),
        2,
        4,
    ),
    "assets.forbids_backflow": (lambda v: _small(**_store(forbids_backflow=v)), False, True),
    "flows.capacity": (lambda v: _small(link=BUILT | {"investment_integer": True, "capacity": v}), 2, 4),
    "flows.may_run_both_ways": (lambda v: _small(link={"efficiency": 0.9, "may_run_both_ways": v}), False, True),
    "flows.ties_angles_if_absent": (lambda v: _in_2030(link=_RETIRING | {"ties_angles_if_absent": v}), False, True),
    **{
        f"flow_relationships.{name}": (partial(_tied, name), None, "town")
        for name in ("flow_1_to_asset", "flow_2_to_asset")
    },
    "rep_periods.num_timesteps": (lambda v: _period(num_timesteps=v), 4, 5),
    "rep_periods.resolution": (lambda v: _period(resolution=v), 1, 2),
    "rep_periods.length_profile": (lambda v: _period(PROFILES, length_profile=v), None, "shape"),
    "rep_periods.repeats": (lambda v: _period(repeats=v), False, True),
    "rep_periods.year": (lambda v: _own_periods(*v), (2030, 2040), (2040, 2030)),
    "years.weight": (lambda v: _in_2030(years={"year": [2030], "weight": [v]}), None, 3),
    **{
        f"asset_years.{name}": (partial(_store_in_2030, name, **BUILT, **OWN_ENERGY), 2, 3)
        for name in ("investment_cost_storage_energy", "overnight_cost_storage_energy")
    },
    **{
        f"asset_years.{name}": (partial(_store_in_2030, name, is_seasonal=True), None, "season")
        for name in ("min_seasonal_level_profile", "max_seasonal_level_profile")
    },
    **{
        f"asset_years.{name}": (
            lambda v, name=name: _in_2030(asset_years=[{"asset": "gas", "year": 2030, name: v}]),
            9,
            8,
        )
        for name in ("min_energy_timeframe_partition", "max_energy_timeframe_partition")
    },
}


def _other_values(inputs, table, column, row):
    now = inputs.values(table, column.name)[row]
    if column.type is CellType.BOOLEAN:
        return [not now, bool(now)]  # an empty cell may stand for either
    if column.refers_to:
        named = inputs.series_names(column.refers_to) or inputs.values(
            column.refers_to, inputs.schema[column.refers_to].key[0]
        )
        options = list(named)
    elif column.is_numeric:
        options = [each for each in (now * 0.9, now + 1, 2.0, 0.5, 30.0, 2040.0) if np.isfinite(each)]
    else:
        options = column.choices or (
            column.options_by_row(inputs, row) if column.options_by_row else ["2", "1", "UTC", "2030-01-01"]
        )
    return [each for each in options if each != now]


def changes(inputs, table, column, row):
    """The study with other values in one cell. Some may have errors."""
    for value in _other_values(inputs, table, column, row):
        draft = Draft(inputs)
        draft.put(table, column.name, [row], [value])
        if column.instead_of in draft.cells(table):
            draft.put(table, column.instead_of, [row], [None])
        yield Inputs(draft.inputs.study)
