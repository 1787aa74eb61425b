"""A result's limits, each with its shadow price in its own unit."""

from __future__ import annotations

from tulipa_desktop.results.result import Listing, Result
from tulipa_desktop.study.measure import Measure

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
