"""The declarations of a planning study's results."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.statistics import KEY_FIGURES, STATISTICS

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)

_STEP = (
    Column("rep_period", "Representative period", CellType.INTEGER, "The representative period's number."),
    Column("timestep", "Timestep", CellType.INTEGER, "The timestep's number in it."),
)
_STEP_KEY = ("rep_period", "timestep")


def _by_timestep(name: str, label: str, unit: str, help: str) -> Table:
    return Table(name, label, "series", help, _STEP, key=_STEP_KEY, series=_number("", "", help=help, unit=unit))


RESULT_TABLES = (
    KEY_FIGURES,
    STATISTICS,
    Table(
        "costs", "Costs", "cost", "The parts of the total cost.",
        (_text("item", "Item", help="A part of the total."), _number("cost", "Cost", help="Its size.", unit="{money}")),
        key=("item",),
    ),
    Table(
        "investments", "Investments", "investment", "What is built, for every investable asset and transport flow.",
        (
            _text("name", "Name", help="The asset or flow."),
            _text("type", "Type", help="The asset's type, or transport."),
            _number("units", "New units", help="How many units are built."),
            _number("capacity", "New capacity", help="Units times unit size.", unit="MW"),
            _number("storage_capacity", "New storage capacity", help="The energy that they can hold.", unit="MWh"),
            _number("initial_capacity", "Existing capacity", help="What was there; forward, for a flow.", unit="MW"),
            _number("cost", "Cost", help="The yearly cost of what is built.", unit="{money}"),
        ),
        key=("name",),
    ),
    Table(
        "flow_totals", "Flow totals", "flow", "Each flow over the whole timeframe, with the periods' weights.",
        (
            _text("from_asset", "From", help="The asset that the flow leaves."),
            _text("to_asset", "To", help="The asset that the flow reaches."),
            _text("carrier", "Carrier", help="What flows."),
            _number("energy", "Energy forward", help="The energy that moves from 'From' to 'To'.", unit="MWh"),
            _number("energy_backward", "Energy backward", help="The energy that moves the other way.", unit="MWh"),
            _number("cost", "Variable cost", help="Net energy times the variable cost.", unit="{money}"),
        ),
        key=("from_asset", "to_asset"),
    ),
    Table(
        "losses", "Losses", "asset", "What efficiencies take in each asset, over the whole timeframe.",
        (
            _text("name", "Name", help="The asset."),
            _text("type", "Type", help="Its type."),
            _number("losses", "Losses", help="Negative where an efficiency is above 1.", unit="MWh"),
        ),
        key=("name",),
    ),
    _by_timestep("flows", "Flows", "MW", "The average power of each flow. A transport flow is negative backwards."),
    _by_timestep(
        "loading", "Loading", "p.u.",
        "A transport flow as a share of what it can carry that way. Any other, of the capacity of the asset it leaves.",
    ),
    _by_timestep("output", "Output", "MW", "What each producer, converter and store puts out."),
    _by_timestep("demand", "Demand", "MW", "Each consumer's demand, averaged over the blocks of its balance."),
    _by_timestep(
        "storage_levels", "Storage levels", "MWh",
        "The level at the end of each timestep. Within a block of several, it is interpolated.",
    ),
    Table(
        "seasonal_levels", "Seasonal levels", "series",
        "The level of seasonal storage at the end of each period. Within a block of several, it is interpolated.",
        (Column("period", "Period", CellType.INTEGER, "The period's number."),),
        key=("period",), series=_number("", "", help="The level.", unit="MWh"),
    ),
    _by_timestep(
        "prices", "Prices", "{money}/MWh",
        "The cost of one more MWh at each consumer and hub. Empty in a representative period without weight.",
    ),
    Table(
        "mapping", "Period mapping", "row", "The mapping that the study was solved with.",
        (
            Column("period", "Period", CellType.INTEGER, "The period's number."),
            _STEP[0],
            _number("weight", "Weight", help="How many times the representative period counts in it."),
        ),
        key=("period", "rep_period"),
    ),
    Table(
        "time", "Timesteps", "timestep", "How long each timestep lasts, and how often it counts.",
        (
            *_STEP,
            _number("hours", "Length", help="The timestep's length.", unit="h"),
            _number("weight", "Weight", help="The weight of its representative period."),
        ),
        key=_STEP_KEY,
    ),
)  # fmt: skip
