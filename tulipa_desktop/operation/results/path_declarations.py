"""The declarations of the results that describe many paths at once, and of those that describe a policy."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.tables.columns import number, text
from tulipa_desktop.results.result import TRAINING
from tulipa_desktop.study.schema import CellType, Column, Table

SCENARIO_PATHS, SAMPLED_PATHS = "Scenario paths", "Sampled paths"
WHOLE_SYSTEM = "All"
FILLING, STORED_ENERGY, VOLUME, PRICE, THERMAL_OUTPUT = "Filling", "Stored energy", "Volume", "Price", "Thermal output"
LEVELS = {"p5": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}

_whole = partial(Column, type=CellType.INTEGER)
_PATHS = text("paths", "Paths", help="The study's own scenarios, or the paths that a policy was sampled on.")
_PERIOD = _whole("period", "Period", help="The period's number.")
_QUANTITY = text("quantity", "Quantity", help="What is described.")
_NAME = text("name", "Of", help="The reservoir, bus or zone; or the whole system.")
_UNIT = text("unit", "Unit", help="The unit of the row's figures.")
_RISK = (
    number("probability", "Chance", help="The share of the paths that have any deficit.", unit="fraction"),
    number("deficit", "Mean deficit", help="Over all the paths.", unit="MWh"),
)
_money = partial(number, unit="{money}")

PATH_TABLES = (
    Table(
        "bands",
        "Bands",
        "band",
        "How each period differs between paths. Stocks are at its end, and the rest are its means.",
        (
            *(_PATHS, _QUANTITY, _NAME, _PERIOD),
            number("mean", "Mean", help="Over all the paths."),
            *(
                number(n, f"{v:.0%} level", help="That share of the paths lies at or below it.")
                for n, v in LEVELS.items()
            ),
            _UNIT,
        ),
        key=("paths", "quantity", "name", "period"),
    ),
    Table(
        "exceedance",
        "Exceedance",
        "level",
        "What is reached or passed on a share of the paths; for a price, in a share of all their periods.",
        (
            *(_PATHS, _QUANTITY, _NAME),
            number("share", "Share", help="How often the value is reached or passed.", unit="fraction"),
            number("value", "Value", help="The cost or deficit of a whole path, or the mean price of a period."),
            _UNIT,
        ),
        key=("paths", "quantity", "name", "share"),
    ),
    Table(
        "deficit_risk",
        "Deficit risk by period",
        "period",
        "How likely a deficit is in each period.",
        (_PATHS, _PERIOD, *_RISK),
        key=("paths", "period"),
    ),
    Table(
        "deficit_risk_by_year",
        "Deficit risk by year",
        "year",
        "How likely a deficit is at any time in each year, counted from the first period.",
        (_PATHS, _whole("year", "Year", help="The year's number, from 1."), *_RISK),
        key=("paths", "year"),
    ),
    Table(
        "water_value_curves",
        "Water values by filling",
        "series",
        "What a reservoir's water is worth at the end of a period, for each MWh that it gives on its way down. It is "
        "empty where that is not known.",
        (_PERIOD, number("filling", "Filling", help="Of its useful volume.", unit="%")),
        key=("period", "filling"),
        series=number("", "", help="The water value, before discounting.", unit="{money}/MWh"),
    ),
)

POLICY_TABLES = (
    Table(
        TRAINING,
        "Training",
        "iteration",
        "The bound and the gap as the policy was trained. The last row is the policy's own.",
        (
            _whole("iteration", "Iteration", help="How many were done."),
            _money("bound", "Bound", help="No policy costs less."),
            _money("gap", "Gap", help="How far the policy's cost is estimated to lie above the bound."),
            _money("gap_low", "Gap, from", help="The foot of the gap's 95% interval."),
            _money("gap_high", "Gap, to", help="The top of the gap's 95% interval."),
            number("seconds", "Time", help="Since training began.", unit="s"),
        ),
        key=("iteration",),
    ),
    Table(
        "sampled_costs",
        "Costs by sampled path",
        "path",
        "The discounted cost of each sampled path. In a cycle, it includes all that follows the cycles shown.",
        (
            _whole("path", "Path", help="The path's number."),
            _money("cost", "Cost", help="Over the whole horizon."),
            number("deficit", "Deficit", help="Load that is not served.", unit="MWh"),
        ),
        key=("path",),
    ),
    Table(
        "inflow_fit",
        "Inflow fit",
        "figure",
        "The inflows of the scenarios, beside those that the policy was trained on.",
        (
            text("statistic", "Statistic", help="What is compared."),
            text("name", "Of", help="The hydro unit, or the energy of all their inflows."),
            _PERIOD,
            number("scenarios", "Scenarios", help="Over the study's scenarios."),
            number("model", "Model", help="Over paths that are drawn as in training."),
            _UNIT,
        ),
        key=("statistic", "name", "period"),
    ),
    Table(
        "cuts",
        "Cuts",
        "series",
        "The policy. What follows a period costs at least a cut's constant, plus its slopes times the closing state. "
        "Cut 0 is the floor.",
        (_PERIOD, _whole("cut", "Cut", help="The cut's number.")),
        key=("period", "cut"),
        series=number("", "", help="The constant in money, and slopes in money for each hm³, MWh or m³/s."),
    ),
    Table(
        "visited_states",
        "Visited states",
        "series",
        "The range of the closing states at which training made cuts.",
        (_PERIOD, text("extreme", "Extreme", help="The lowest or the highest.")),
        key=("period", "extreme"),
        series=number("", "", help="Volumes in hm³, charges in MWh and inflows in m³/s."),
    ),
)
