"""The declarations of an operation study's results."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.results.path_declarations import PATH_TABLES, POLICY_TABLES
from tulipa_desktop.operation.tables.columns import number, text
from tulipa_desktop.results.dates import START_COLUMN
from tulipa_desktop.results.declarations import COSTS, ELEMENT_COSTS, ELEMENT_ENERGY, ELEMENTS, KEY_FIGURES, STATISTICS
from tulipa_desktop.results.result import SCENARIO_COSTS
from tulipa_desktop.study.schema import CellType, Column, Table

_SCENARIO = Column(
    "scenario", "Scenario", CellType.INTEGER, "In the tree or under a policy, the path that draws it every time."
)
_STEP = (
    Column("period", "Period", CellType.INTEGER, "The period's number."),
    _SCENARIO,
    Column("subperiod", "Subperiod", CellType.INTEGER, "The subperiod's number in it."),
)
STEP_KEY = ("period", "scenario", "subperiod")
_energy = partial(number, unit="MWh")
_power = partial(number, unit="MW")


def _by_step(name: str, label: str, unit: str, help: str) -> Table:
    return Table(name, label, "series", help, _STEP, key=STEP_KEY, series=number("", "", help=help, unit=unit))


def _lines(name: str, label: str) -> tuple[Table, Table]:
    return (
        _by_step(f"{name}_flow", f"{label} flows", "MW", "Positive from 'From' to 'To'."),
        _by_step(
            f"{name}_loading", f"{label} loading", "p.u.", "The flow as a share of the capacity in its direction."
        ),
    )


_BALANCE = (
    _power("thermal", "Thermal", help="Thermal generation."),
    _power("hydro", "Hydro", help="Hydro generation."),
    _power("renewable", "Renewable", help="Renewable generation."),
    _power("battery", "Battery", help="Discharging less charging."),
    _power("net_import", "Net import", help="What arrives from elsewhere, less what leaves."),
    _power("deficit", "Deficit", help="Load that is not served."),
    _power("demand", "Demand", help="What is served, and the deficit: the sum of the other columns."),
)

RESULT_TABLES = (
    KEY_FIGURES,
    STATISTICS,
    ELEMENT_COSTS,
    ELEMENT_ENERGY,
    COSTS,
    Table(
        SCENARIO_COSTS,
        "Costs by scenario",
        "scenario",
        "The discounted cost of each scenario. In the tree or under a policy, their mean is not the expected cost.",
        (_SCENARIO, number("cost", "Cost", help="Over the whole horizon.", unit="{money}")),
        key=("scenario",),
    ),
    Table(
        "totals",
        "Totals by scenario",
        "scenario",
        "Sums over the whole horizon.",
        (
            _SCENARIO,
            _energy("thermal_generation", "Thermal generation", help="Of all thermal units."),
            _energy("hydro_generation", "Hydro generation", help="Of all hydro units."),
            _energy("renewable_generation", "Renewable generation", help="Of all renewable units."),
            _energy("renewable_curtailment", "Renewable curtailment", help="Available and not used."),
            _energy("deficit", "Deficit", help="Load that is not served."),
            _energy("served_elastic_demand", "Elastic demand served", help="Of all elastic demands."),
            _energy("served_flexible_demand", "Flexible demand served", help="Of all flexible demands."),
            _energy("curtailed_demand", "Flexible demand curtailed", help="Of all flexible demands."),
            number("spill", "Spill", help="Water that passes the turbines.", unit="hm³"),
            number("emergency_water", "Emergency water", help="Water that the model had to invent.", unit="hm³"),
            number("outflow_shortfall", "Outflow shortfall", help="Missing from minimum outflows.", unit="hm³"),
        ),
        key=("scenario",),
    ),
    *PATH_TABLES,
    *POLICY_TABLES,
    _by_step("step_costs", "Costs by subperiod", "{money}", "Each part of the cost, before discounting."),
    Table(
        "balance",
        "Generation by type",
        "step",
        "The balance of the whole system.",
        (*_STEP, *_BALANCE),
        key=STEP_KEY,
    ),
    Table(
        "zone_balance",
        "Generation by zone",
        "step",
        "The balance of each zone.",
        (text("zone", "Zone", help="The zone's name."), *_STEP, *_BALANCE),
        key=("zone", *STEP_KEY),
    ),
    Table(
        "bus_balance",
        "Generation by bus",
        "step",
        "The balance of each bus, in a nodal network.",
        (text("bus", "Bus", help="The bus's name."), *_STEP, *_BALANCE),
        key=("bus", *STEP_KEY),
    ),
    _by_step(
        "prices", "Marginal costs", "{money}/MWh", "The cost of one more MWh at each bus or zone, before discounting."
    ),
    _by_step("thermal_generation", "Thermal generation", "MW", "The average output of each unit."),
    _by_step("thermal_on", "Thermal commitment", "", "1 while a unit with commitment is on."),
    _by_step("start", "Starts", "", "1 if the unit starts at the beginning of the subperiod."),
    _by_step("stop", "Stops", "", "1 if the unit stops at the beginning of the subperiod."),
    _by_step("hydro_generation", "Hydro generation", "MW", "The average output of each unit."),
    _by_step("hydro_on", "Hydro commitment", "", "1 while a unit with commitment is on."),
    _by_step("volume", "Volumes", "hm³", "At the end of the subperiod. With an aggregated balance, only of the last."),
    _by_step("opening_volume", "Opening volumes", "hm³", "At the start of the period."),
    _by_step("turbining", "Turbining", "m³/s", "The water through the turbines."),
    _by_step("spill", "Spill", "m³/s", "The water that passes them."),
    _by_step("emergency_water", "Emergency water", "m³/s", "Water that the model had to invent to keep a balance."),
    _by_step("outflow_shortfall", "Outflow shortfall", "m³/s", "What is missing from the minimum outflow."),
    _by_step("water_values", "Water values", "{money}/hm³", "What one more hm³ would save, before discounting."),
    _by_step(
        "water_values_per_mwh", "Water values per MWh", "{money}/MWh", "The same, for each MWh that the water gives."
    ),
    _by_step("renewable_generation", "Renewable generation", "MW", "The average output of each unit."),
    _by_step("renewable_curtailment", "Renewable curtailment", "MW", "What is available and not used."),
    _by_step("battery_output", "Battery output", "MW", "Negative while charging."),
    _by_step("battery_charge", "Battery charge", "MWh", "At the end of the subperiod."),
    _by_step("served_demand", "Served demand", "MW", "What each demand takes from the grid."),
    _by_step(
        "shifted_demand",
        "Shifted demand",
        "MW",
        "What a flexible demand is served, curtailed or in deficit, less its load. It adds up to 0 over a window.",
    ),
    _by_step(
        "curtailed_demand",
        "Curtailed demand",
        "MW",
        "What a flexible demand gives up, spread over the subperiods of the window in which it falls short.",
    ),
    _by_step("deficit", "Deficit", "MW", "The load of each demand that is not served."),
    _by_step("reserve_held", "Reserve held", "MW", "What each unit holds of each reserve."),
    _by_step("reserve_shortfall", "Reserve shortfall", "MW", "What is lacking of each reserve."),
    _by_step(
        "reserve_prices", "Reserve prices", "{money}/MW per h", "The cost of one more MW of it, before discounting."
    ),
    *_lines("branch", "Branch"),
    *_lines("dc_line", "DC line"),
    *_lines("interconnection", "Interconnection"),
    _by_step("angles", "Angles", "MW·p.u.", "The voltage angle of each bus. Divide by the base MVA for radians."),
    Table(
        "time",
        "Subperiods",
        "step",
        "How long each subperiod lasts, and how much it counts.",
        (
            *_STEP,
            number("hours", "Duration", help="The subperiod's length.", unit="h"),
            number("discount", "Discount factor", help="What its costs are multiplied by."),
            START_COLUMN,
        ),
        key=STEP_KEY,
    ),
    ELEMENTS,
)
