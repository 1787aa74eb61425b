"""A result's figures and breakdowns as tables to read, copy and export."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.scope import GROUPING_LABELS
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.declarations import UNSERVED
from tulipa_desktop.results.result import Listing, Result
from tulipa_desktop.results.summary import Summary, Value, side_by_side
from tulipa_desktop.study.measure import Measure

Headings = Mapping[str, tuple[str, str]]  # by column: its label and its unit
_STATISTICS: Headings = {
    "capacity": ("Capacity", "MW"),
    "built": ("New", "MW"),
    "supplied": ("Supplied", "MWh"),
    "taken": ("Taken", "MWh"),
    "carried": ("Carried", "MWh"),
    "capacity_factor": ("Capacity factor", "%"),
    "curtailment": ("Curtailment", "MWh"),
    "revenue": ("Revenue", "{money}"),
    "cost": ("Cost", "{money}"),
    "levelised_cost": ("Levelised cost", "{money}/MWh"),
    "market_value": ("Market value", "{money}/MWh"),
    "emissions": ("Emissions", "t"),
    "cycles": ("Storage cycles", ""),
    "hours_congested": ("Hours congested", "h"),
}
REGION_FIGURES: Headings = {
    "demand": ("Demand", "MWh"),
    "net_imports": ("Net imports", "MWh"),
    "price": ("Average price", "{money}/MWh"),
    "self_sufficiency": ("Self-sufficiency", "%"),
    "unserved": (UNSERVED, "MWh"),
    "hours_short": ("Hours of shortage", "h"),
    "deepest": ("Deepest shortage", "MW"),
}
_ABOUT_STATISTICS = (
    "Revenue and cost count energy at marginal prices, or at a market's own, and are not discounted. A market's cost "
    "is what is paid to it. Money is on the row of the carrier that the capacity refers to. Cycles and hours congested "
    "are means over a row's elements."
)


def _listing(
    id: str, title: str, keys: list[str], table: pd.DataFrame, headings: Headings, money: str, help: str = ""
) -> Listing:
    """Without the columns that say nothing. Shares become percentages."""
    columns = [(key, table.index.get_level_values(at).to_numpy(dtype=object)) for at, key in enumerate(keys)]
    for name, (label, unit) in headings.items():
        if (table[name].abs() > NOISE).any():
            cells = table[name].to_numpy(dtype=np.float64) * (100 if unit == "%" else 1)
            columns.append((Measure(label, unit.replace("{money}", money)), cells))
    return Listing(id, title, columns, len(keys), help)


def figure_listing(id: str, title: str, columns: Mapping[str, Sequence[Value]], help: str = "") -> Listing:
    """A row for each figure, and a column for each of several lists of their values."""
    rows = side_by_side([[replace(value, year="") for value in values] for values in columns.values()])
    measures, numbers = [value.measure for value, _ in rows], np.array([row for _, row in rows])
    cells = [("Figure", np.array(measures, dtype=object)), *zip(columns, numbers.T, strict=True)]
    return Listing(id, title, cells, help=help, row_units=measures)


def figures_by_part(whole: Summary) -> list[Listing]:
    """The headline figures of each year, and those of each scenario."""
    found = []
    if len(whole.parts) > 1:
        years = {year: whole.narrowed(year=year).headlines() for year in whole.parts}
        found.append(figure_listing("years", "Figures by year", years, "Each is of that one year, before discounting."))
    if scenarios := whole.result.facets.get("scenario", [])[1:]:
        columns = {f"Scenario {scenario}": whole.narrowed(scenario=scenario).headlines() for scenario in scenarios}
        found.append(figure_listing("scenarios", "Figures by scenario", columns))
    return found


def listings_of(whole: Summary, year: str = "") -> list[Listing]:
    """The costs are of all years, and the rest of that one."""
    breakdown = whole.parts.get(year) or next(iter(whole.parts.values()))
    group, money = GROUPING_LABELS[whole.scope.grouping], whole.money
    key = "Group" if whole.scope.grouping == "carrier" else group
    help = " ".join([_ABOUT_STATISTICS, *whole.narrowed(year=year).notes])
    keys = [key, "Type", "Carrier"]
    found = [_listing("statistics", "Statistics", keys, breakdown.statistics, _STATISTICS, money, help)]
    if len(costs := whole.costs):
        costs = costs.assign(Total=costs.sum(axis=1)) if costs.shape[1] > 1 else costs
        title = f"Costs by {group.lower()}{whole.cost_suffix}"
        found.append(_listing("costs", title, [group], costs, {item: (item, money) for item in costs}, money))
    if not (carriers := breakdown.carriers):
        return found
    regions = pd.concat({each: breakdown.regions(each) for each in carriers})
    regions = regions[(regions["demand"].abs() > NOISE) | (regions["net_imports"].abs() > NOISE)].swaplevel()
    if breakdown.has_regions and len(regions):
        help = "Self-sufficiency is the share of its use that is neither imported, bought nor unserved, step by step."
        found.append(_listing("regions", "Regions", ["Region", "Carrier"], regions, REGION_FIGURES, money, help))
    if breakdown.ledger.months:
        monthly = pd.concat({each: breakdown.monthly(each) for each in carriers}).swaplevel().fillna(0.0)
        headings, help = {month: (month, "MWh") for month in monthly}, "What it supplies, less what it takes."
        found.append(_listing("energy", "Energy by month", [key, "Carrier"], monthly, headings, money, help))
    return found


LIMITS = "limits"


def limit_listing(result: Result) -> Listing:
    table, declared = result.tables[LIMITS].reset_index(), next(t for t in result.declarations if t.name == LIMITS)
    prices, equivalent = table.pop("shadow_price"), table.pop("equivalent_price")
    columns = [(declared.column(str(name)).heading(result.money), cells.to_numpy()) for name, cells in table.items()]
    for unit in table["unit"].unique():
        heading = Measure("Shadow price", f"{result.money}/MW/year" if unit == "MW" else f"{result.money}/{unit}")
        columns.append((heading, prices.where(table["unit"] == unit).to_numpy()))
    if (equivalent > prices).any():
        columns.append((Measure("CO2 price with the same effect", f"{result.money}/t"), equivalent.to_numpy()))
    help = f"{declared.help} The shadow price is what loosening it by one unit would save."
    return Listing(LIMITS, declared.label, columns, help=help)
