"""The result tables that every kind of study has: its elements, its ledger, its statistics and its key figures."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import pandas as pd

from tulipa_desktop.study.schema import CellType, Column, Table

_text = partial(Column, type=CellType.TEXT)
_number = partial(Column, type=CellType.NUMBER)
_money = partial(_number, unit="{money}")
ELEMENT_KEY = (_text("name", "Name", help="The element."), _text("type", "Type", help="What sort of element it is."))
UNSERVED, BETWEEN_REGIONS, NO_REGION, ENERGY = "Unserved energy", "Between regions", "No region", "energy"
RESERVE_OFFER, LIMIT = "reserve offer", "limit"
Owner = tuple[str, str]  # an element's name and type
WHOLE_STUDY: Owner = ("The whole study", "total")
ELEMENTS = Table(
    "elements",
    "Elements",
    "element",
    "The technology, region and carrier by which each element's results are grouped.",
    (
        *ELEMENT_KEY,
        _text("technology", "Technology", help="As it was when the study was solved."),
        _text("region", "Region", help="The same. A line from one region to another is between regions."),
        _text("carrier", "Carrier", help="The one that its capacity refers to."),
        Column("is_unserved", "Stands for unserved energy", CellType.BOOLEAN, "What it supplies is a shortage."),
    ),
    key=("name", "type"),
)
_ITEM = _text("item", "Item", help="A part of the total.")
_ABOUT_COSTS = "The parts of the total cost: over all years, discounted, and averaged over any scenarios."
COSTS = Table("costs", "Costs", "cost", _ABOUT_COSTS, (_ITEM, _money("cost", "Cost", help="Its size.")), key=("item",))
ELEMENT_COSTS = Table(
    "element_costs",
    "Ledger of costs",
    "cost",
    "Every cost, once, with its element. The running cost of a flow is that of the plant or store at its end.",
    (
        *ELEMENT_KEY,
        _ITEM,
        _text("kind", "Kind", help="What sort of cost it is. Those of unserved, penalty and risk are no cash."),
        _money("cost", "Cost", help="Before discounting: of one year, or of an operation study's whole horizon."),
        _money("present_value", "Part of the total", help="What it adds to the total cost. These add up to that."),
        _text("carrier", "Carrier", help="The element's."),
    ),
    key=("name", "type", "item"),
    is_rare=True,
)
ELEMENT_ENERGY = Table(
    "element_energy",
    "Ledger of energy",
    "entry",
    "Every MWh, once, where an element supplies or takes it.",
    (
        *ELEMENT_KEY,
        _text("role", "Kind", help="Plant, store, market, demand, shortage or loss."),
        _text("table", "Table", help="The result table that has its power in each step."),
        _text("series", "Series", help="Its column in that table."),
        _text("carrier", "Carrier", help="What is supplied or taken."),
        _number("sign", "Sign", help="1 if that series is what it supplies, and -1 if it is what it takes."),
        _number("supplied", "Supplied", help="Over the whole time, weighted.", unit="MWh"),
        _number("taken", "Taken", help="The same.", unit="MWh"),
    ),
    key=("name", "type", "role", "table", "series"),
)
KEY_FIGURES = Table(
    "key_figures",
    "Key figures",
    "figure",
    "The study in a few numbers. Energy, capacity and prices are given for each carrier.",
    (
        _text("item", "Item", help="The figure, with its carrier if there are several."),
        _number("value", "Value", help="Its size."),
        _text("unit", "Unit", help="Its unit."),
        _text("figure", "Id", help="The figure's name for scripts."),
        _text("carrier", "Carrier", help="Empty if it is of none."),
    ),
    key=("item",),
)


def elements_table(rows: Iterable[tuple[object, ...]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(ELEMENTS.declared), dtype=object).set_index(list(ELEMENTS.key))


def region_of_line(source: str, target: str) -> str:
    return source if source == target else BETWEEN_REGIONS


STATISTICS = Table(
    "statistics",
    "Statistics",
    "element",
    "Each element over the whole time, weighted, and averaged over any scenarios.",
    (
        _text("name", "Name", help="The element."),
        _text("type", "Type", help="What sort of element it is."),
        _number("capacity", "Capacity", help="With what is built; forward, for a line.", unit="MW"),
        _number("energy", "Energy", help="What it puts out, is served, or carries either way.", unit="MWh"),
        _number(
            "capacity_factor",
            "Capacity factor",
            help="Its energy, as a share of running at capacity.",
            unit="p.u.",
        ),
        _number("curtailment", "Curtailment", help="What its availability profile offers and is not used.", unit="MWh"),
        _number(
            "revenue",
            "Revenue",
            help="Its output at marginal prices; for a line, the congestion rent.",
            unit="{money}",
        ),
        _number(
            "cost",
            "Cost",
            help="Its running and investment costs, and what it takes in at marginal prices.",
            unit="{money}",
        ),
        _number(
            "market_value",
            "Market value",
            help="The mean price of its output, or of a demand.",
            unit="{money}/MWh",
        ),
        _number("cycles", "Storage cycles", help="What is drawn from a store, over its storage capacity."),
        _number("hours_congested", "Hours congested", help="How long a line runs at its limit.", unit="h"),
        _number("built", "Built", help="The new capacity of that year.", unit="MW"),
        _number("storage_built", "Storage built", help="The energy that it can hold.", unit="MWh"),
        _number("outlay", "Outlay", help="The overnight cost of what is built.", unit="{money}"),
        _number("emissions", "Emissions", help="Of its flows.", unit="t"),
        _number(
            "limit_payments",
            "Paid under limits",
            help="Permits less certificates, at the shadow prices of the limits that bind.",
            unit="{money}",
        ),
    ),
    key=("name", "type"),
)
