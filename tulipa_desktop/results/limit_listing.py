"""A result's limits, each with its shadow price in its own unit."""

from __future__ import annotations

from tulipa_desktop.results.result import Listing, Result

LIMITS = "limits"


def limit_listing(result: Result) -> Listing:
    table, declared = result.tables[LIMITS].reset_index(), next(t for t in result.declarations if t.name == LIMITS)
    prices = table.pop("shadow_price")
    columns = [(declared.column(str(name)).heading(result.money), cells.to_numpy()) for name, cells in table.items()]
    for unit in table["unit"].unique():
        heading = f"Shadow price ({result.money}/{unit}{'/year' * (unit == 'MW')})"
        columns.append((heading, prices.where(table["unit"] == unit).to_numpy()))
    help = f"{declared.help} The shadow price is what loosening it by one unit would save."
    return Listing(declared.label, columns, help=help)
