"""The declarations of a planning study's results."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from tulipa_desktop.results.business_case import BUSINESS_CASE_TABLES
from tulipa_desktop.results.dates import START_COLUMN
from tulipa_desktop.results.declarations import (
    COSTS,
    ELEMENT_COSTS,
    ELEMENT_ENERGY,
    ELEMENT_KEY,
    ELEMENTS,
    KEY_FIGURES,
    STATISTICS,
)
from tulipa_desktop.results.result import SCENARIO_COSTS
from tulipa_desktop.study.schema import CellType, Column, Table

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)

_STEP = (
    Column("rep_period", "Representative period", CellType.INTEGER, "The representative period's number."),
    Column("timestep", "Timestep", CellType.INTEGER, "The timestep's number in it."),
)
_STEP_KEY = ("rep_period", "timestep")


def _by_timestep(name: str, label: str, unit: str, help: str) -> Table:
    return Table(name, label, "series", help, _STEP, key=_STEP_KEY, series=_number("", "", help=help, unit=unit))


_YEAR = Column("year", "Year", CellType.INTEGER, "The milestone year.")
_FACETS = (
    replace(_YEAR, help="The milestone year, if the study has any.", is_facet=True),
    _text("scenario", "Scenario", help="A scenario or Expected, if the study has several.", is_facet=True),
)
_BY_SCENARIO = {"key_figures", "statistics", "element_costs", "element_energy", "flow_totals", "levelised_costs"}
_BY_SCENARIO |= {"trade", "reserves", "losses", "seasonal_levels", "seasonal_levels_by_hour", "mapping", "time"}
_LEFT_OUT_IF_EMPTY = {"element_costs", "outlays", "levelised_costs", "binding_limits", "limits", "trade", "reserves"}
_LEFT_OUT_IF_EMPTY |= {"reserve_held", "reserve_prices"}
_EQUIVALENT = "For emissions: the CO2 price that would have the same effect, with the study's own price in it."
_amount = partial(_number, unit="MW or MWh")

_OF_THE_WHOLE = (
    COSTS,
    Table(
        "annual_costs",
        "Cost of one year",
        "cost",
        "The instalments, fixed costs and running costs that are paid in each milestone year, before discounting.",
        (_YEAR, *COSTS.columns),
        key=("year", "item"),
    ),
    Table(
        "costs_by_year",
        "Costs by year",
        "cost",
        "What each milestone year adds to the total: its investments, and the years that it stands for, discounted.",
        (_YEAR, *COSTS.columns),
        key=("year", "item"),
    ),
    Table(
        SCENARIO_COSTS,
        "Costs by scenario",
        "scenario",
        "The total cost if a scenario comes true in every year.",
        (
            Column("scenario", "Scenario", CellType.INTEGER, "Its number."),
            _number("probability", "Probability", help="As it was given."),
            _number("cost", "Cost", help="Investment, fixed and running costs, discounted.", unit="{money}"),
        ),
        key=("scenario",),
    ),
    Table(
        "capacities",
        "Capacity by year",
        "element",
        "How each year's capacity follows from the year before.",
        (
            _YEAR,
            _text("measure", "Measure", help="Power, or transport, in MW; or the energy of storage in MWh."),
            _text("name", "Name", help="The asset or flow."),
            _amount("capacity", "Capacity", help="All that is there; forward, for a flow."),
            _amount("built", "Built", help="What the model builds."),
            _amount("added", "Otherwise added", help="Existing capacity that appears, net of what expires."),
            _amount("retired", "Retired", help="What the model retires."),
            _amount("expired", "Expired", help="What reaches the end of its life, net of what appears."),
        ),
        key=("year", "measure", "name"),
    ),
    Table(
        "emissions",
        "Emissions by year",
        "year",
        "Averaged over any scenarios, and before discounting.",
        (
            _YEAR,
            _number("emissions", "Emissions", help="Of all flows.", unit="t"),
            _number("cap", "Cap", help="The year's CO2 cap.", unit="t"),
            _number("price", "Price", help="The year's CO2 price.", unit="{money}/t"),
            _number("shadow_price", "Shadow price", help="What one more tonne of cap would save.", unit="{money}/t"),
        ),
        key=("year",),
    ),
)
_OF_EACH_YEAR = (
    KEY_FIGURES,
    STATISTICS,
    Table(
        "investments",
        "Investments",
        "investment",
        "What is built, for every investable asset and transport flow.",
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
        "flow_totals",
        "Flow totals",
        "flow",
        "Each flow over the whole timeframe, with the periods' weights.",
        (
            _text("from_asset", "From", help="The asset that the flow leaves."),
            _text("to_asset", "To", help="The asset that the flow reaches."),
            _text("circuit", "Circuit", help="Its own name, if any flow has one."),
            _text("carrier", "Carrier", help="What flows."),
            _number("energy", "Energy forward", help="The energy that moves from 'From' to 'To'.", unit="MWh"),
            _number("energy_backward", "Energy backward", help="The energy that moves the other way.", unit="MWh"),
            _number("cost", "Variable cost", help="With any fuel and CO2 price.", unit="{money}"),
            _number("emissions", "Emissions", help="The energy sent times the emission factor.", unit="t"),
        ),
        key=("from_asset", "to_asset", "circuit"),
    ),
    ELEMENT_COSTS,
    ELEMENT_ENERGY,
    Table(
        "levelised_costs",
        "Levelised costs",
        "element",
        "What a MWh costs: an asset's with its inputs and less its by-products, both at marginal prices, and a "
        "consumer's at marginal prices. With one product, also the total cost over that product.",
        (
            *ELEMENT_KEY,
            _text("carrier", "Carrier", help="Its product."),
            _number("energy", "Energy", help="How much of that it puts out, or receives.", unit="MWh"),
            _number("levelised_cost", "Levelised cost", help="Of its new capacity, if it has any.", unit="{money}/MWh"),
            _number("new_share", "New share", help="How much of its capacity is new.", unit="fraction"),
            _number("cost", "Cost", help="What is divided by the energy, or by the new share of it.", unit="{money}"),
        ),
        key=("name", "type"),
    ),
    Table(
        "trade",
        "Trade",
        "market",
        "What is bought from each market and sold to it, over the whole timeframe.",
        (
            _text("name", "Name", help="The market."),
            _number("bought", "Bought", help="The flows out of it.", unit="MWh"),
            _number("sold", "Sold", help="The flows into it.", unit="MWh"),
            _number("paid", "Paid", help="For the purchases, without the peak charge.", unit="{money}"),
            _number("earned", "Earned", help="By the sales.", unit="{money}"),
            _number("peak", "Highest purchase", help="In any timestep.", unit="MW"),
            _number("peak_cost", "Peak charges", help="On the highest purchases.", unit="{money}"),
        ),
        key=("name",),
    ),
    Table(
        "outlays",
        "Outlays",
        "element",
        "What building costs when it is paid at once, and what is paid for it each year instead.",
        (
            *ELEMENT_KEY,
            _number("outlay", "Outlay", help="The overnight cost of what is built.", unit="{money}"),
            _number("instalments", "Instalments", help="What is paid off in a year.", unit="{money}"),
            _number("yearly_only", "Yearly only", help="An investment cost with no overnight cost.", unit="{money}"),
            _number("lifetime", "Lifetime", help="Its technical lifetime.", unit="years"),
            _number("built", "Built", help="The power that the outlay buys.", unit="MW"),
            _number("storage_built", "Storage built", help="The energy capacity that has its own cost.", unit="MWh"),
            _number("storage_outlay", "Storage outlay", help="That part of the outlay.", unit="{money}"),
        ),
        key=("name", "type"),
    ),
    Table(
        "binding_limits",
        "Limits that bind",
        "limit",
        "The limits that the solution presses against. A large change is worth less for each unit.",
        (
            _text("name", "Name", help="The element."),
            _text("limit", "Limit", help="Which of its limits."),
            _number("worth", "Worth", help="What loosening it by one unit would save."),
            _text("unit", "Unit", help="Of that saving."),
            _text("kind", "Kind", help="One of co2_cap, limit, line and element."),
            _text("per", "Per", help="The unit that it is loosened by."),
            _number("equivalent_price", "Equivalent price", help=_EQUIVALENT, unit="{money}/t"),
        ),
        key=("name", "limit"),
    ),
    Table(
        "limits",
        "Limits",
        "limit",
        "What each limit's sum came to in the year. One that holds over all years has no bounds of its own in it.",
        (
            _text("name", "Name", help="The limit."),
            _text("measure", "Of", help="What it adds up."),
            _number("amount", "Amount", help="The sum."),
            _number("share", "Share", help="Of the demand, or of the peak demand.", unit="fraction"),
            _number("at_least", "At least", help="Its lower bound."),
            _number("at_most", "At most", help="Its upper bound."),
            _text("unit", "Unit", help="Of the sum and its bounds."),
            _number("shadow_price", "Shadow price", help="What loosening it by one unit would save.", unit="{money}"),
            _number("equivalent_price", "Equivalent price", help=_EQUIVALENT, unit="{money}/t"),
        ),
        key=("name",),
    ),
    Table(
        "reserves",
        "Reserves",
        "reserve",
        "Each reserve over the whole timeframe. A MW that is held for an hour counts as a MWh.",
        (
            _text("name", "Name", help="The reserve."),
            _number("required", "Required", help="What had to be held.", unit="MWh"),
            _number("shortfall", "Shortfall", help="What was lacking.", unit="MWh"),
            _number("hours_short", "Hours short", help="In which any was lacking.", unit="h"),
            _number("price", "Mean price", help="Weighted by the requirement.", unit="{money}/MWh"),
        ),
        key=("name",),
    ),
    Table(
        "losses",
        "Losses",
        "asset",
        "What is lost in each asset, or on the lines that reach it, over the whole timeframe.",
        (
            _text("name", "Name", help="The asset."),
            _text("type", "Type", help="Its type."),
            _number("losses", "Losses", help="Negative where an efficiency is above 1.", unit="MWh"),
        ),
        key=("name",),
    ),
    _by_timestep("flows", "Flows", "MW", "The average power of each flow. A transport flow is negative backwards."),
    _by_timestep(
        "loading",
        "Loading",
        "p.u.",
        "A transport flow as a share of what it can carry that way. Any other, of the capacity of the asset it leaves.",
    ),
    _by_timestep("output", "Output", "MW", "What each producer, converter and store puts out."),
    _by_timestep("units_on", "Units on", "", "How many units of each asset with commitment are on."),
    _by_timestep(
        "demand",
        "Demand",
        "MW",
        "What each consumer receives, and any shortfall, averaged over the blocks of its balance.",
    ),
    _by_timestep("shortfall", "Shortfall", "MW", "What each consumer with a value of lost load goes short of."),
    _by_timestep("reserve_held", "Reserve held", "MW", "What each asset holds of each reserve."),
    _by_timestep("reserve_prices", "Reserve prices", "{money}/MWh", "The cost of holding one more MW for an hour."),
    _by_timestep("spill", "Spill", "MW", "The inflow that each store lets go."),
    _by_timestep("line_losses", "Line losses", "MW", "What is lost on the way to each hub and consumer."),
    _by_timestep(
        "storage_levels",
        "Storage levels",
        "MWh",
        "The level at the end of each timestep. Within a block of several, it is interpolated.",
    ),
    Table(
        "seasonal_levels",
        "Seasonal levels",
        "series",
        "The level of seasonal storage at the end of each period. Within a block of several, it is interpolated.",
        (Column("period", "Period", CellType.INTEGER, "The period's number."),),
        key=("period",),
        series=_number("", "", help="The level.", unit="MWh"),
    ),
    Table(
        "seasonal_levels_by_hour",
        "Seasonal levels by hour",
        "series",
        "The level of seasonal storage at the end of each timestep of the whole timeframe, under physical rules.",
        (_number("hour", "Hour", help="The hours since the start."),),
        key=("hour",),
        series=_number("", "", help="The level.", unit="MWh"),
    ),
    _by_timestep(
        "prices",
        "Prices",
        "{money}/MWh",
        "The cost of one more MWh at each consumer and hub. Empty in a representative period without weight.",
    ),
    Table(
        "mapping",
        "Period mapping",
        "row",
        "The mapping that the study was solved with.",
        (
            Column("period", "Period", CellType.INTEGER, "The period's number."),
            _STEP[0],
            _number("weight", "Weight", help="How many times the representative period counts in it."),
        ),
        key=("period", "rep_period"),
    ),
    Table(
        "time",
        "Timesteps",
        "timestep",
        "How long each timestep lasts, and how often it counts.",
        (
            *_STEP,
            _number("hours", "Length", help="The timestep's length.", unit="h"),
            _number("weight", "Weight", help="The weight of its representative period."),
            START_COLUMN,
        ),
        key=_STEP_KEY,
    ),
)


def _with_facets(table: Table) -> Table:
    facets = _FACETS[: 1 + (table.name in _BY_SCENARIO)]
    key, is_rare = (*(each.name for each in facets), *table.key), table.name in _LEFT_OUT_IF_EMPTY
    return replace(table, columns=(*facets, *table.columns), key=key, is_rare=is_rare)


RESULT_TABLES = (
    *map(_with_facets, _OF_EACH_YEAR[:2]),
    *_OF_THE_WHOLE,
    *map(_with_facets, _OF_EACH_YEAR[2:]),
    ELEMENTS,
    *BUSINESS_CASE_TABLES,
)
