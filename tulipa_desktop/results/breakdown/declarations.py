"""The result tables that say what each element is and what it costs."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import pandas as pd

from tulipa_desktop.study.schema import CellType, Column, Table

_text = partial(Column, type=CellType.TEXT)
ELEMENT_KEY = (_text("name", "Name", help="The element."), _text("type", "Type", help="What sort of element it is."))
UNSERVED, BETWEEN_REGIONS, NO_REGION, ENERGY = "Unserved energy", "Between regions", "No region", "energy"
RESERVE_OFFER = "reserve offer"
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
ELEMENT_COSTS = Table(
    "element_costs",
    "Costs by element",
    "cost",
    "One year's cost, shared out. The running cost of a flow is that of the plant or store at its end.",
    (
        *ELEMENT_KEY,
        _text("item", "Item", help="A part of the total."),
        Column("cost", "Cost", CellType.NUMBER, "Its size, before discounting.", unit="{money}"),
    ),
    key=("name", "type", "item"),
)


def elements_table(rows: Iterable[tuple[str, str, str, str, str, bool]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(ELEMENTS.declared), dtype=object).set_index(list(ELEMENTS.key))


def region_of_line(source: str, target: str) -> str:
    return source if source == target else BETWEEN_REGIONS
