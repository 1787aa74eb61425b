"""A breakdown as tables to read, copy and export."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.basis import basis_notes
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.scope import GROUPING_LABELS
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.result import Listing

_STATISTICS = {
    "capacity": "Capacity (MW)",
    "built": "New (MW)",
    "supplied": "Supplied (MWh)",
    "taken": "Taken (MWh)",
    "carried": "Carried (MWh)",
    "capacity_factor": "Capacity factor (%)",
    "curtailment": "Curtailment (MWh)",
    "revenue": "Revenue ({money})",
    "cost": "Cost ({money})",
    "levelised_cost": "Levelised cost ({money}/MWh)",
    "market_value": "Market value ({money}/MWh)",
    "emissions": "Emissions (t)",
    "cycles": "Storage cycles",
    "hours_congested": "Hours congested (h)",
}
REGION_FIGURES = {
    "demand": "Demand (MWh)",
    "net_imports": "Net imports (MWh)",
    "price": "Average price ({money}/MWh)",
    "self_sufficiency": "Self-sufficiency (%)",
    "unserved": "Unserved energy (MWh)",
    "hours_short": "Hours of shortage (h)",
    "deepest": "Deepest shortage (MW)",
}


def with_headings(table: pd.DataFrame, headings: dict[str, str], money: str) -> pd.DataFrame:
    """Without the columns that say nothing. Shares become percentages."""
    kept = [name for name in headings if name in table and (table[name].abs() > NOISE).any()]
    return pd.DataFrame(
        {headings[n].replace("{money}", money): table[n] * (100 if "%" in headings[n] else 1) for n in kept},
        table.index,
    )


def listing_of(title: str, keys: list[str], table: pd.DataFrame, help: str = "") -> Listing:
    columns = [(key, table.index.get_level_values(at).to_numpy(dtype=object)) for at, key in enumerate(keys)]
    columns += [(str(name), cells.to_numpy(dtype=np.float64)) for name, cells in table.items()]
    return Listing(title, columns, len(keys), help)


def statistics_listing(breakdown: Breakdown) -> Listing:
    return listing_of(
        "Statistics",
        [
            GROUPING_LABELS[breakdown.scope.grouping] if breakdown.scope.grouping != "carrier" else "Group",
            "Type",
            "Carrier",
        ],
        with_headings(breakdown.statistics, _STATISTICS, breakdown.money),
        "Revenue and cost count energy at marginal prices, or at a market's own. A market's cost is what is paid "
        "to it. Money is on the row of the carrier that the capacity refers to. Cycles and hours congested are "
        "means over a row's elements." + "".join(f" {each}" for each in basis_notes(breakdown.ledger)),
    )


def listings_of(breakdown: Breakdown) -> list[Listing]:
    group, money = GROUPING_LABELS[breakdown.scope.grouping], breakdown.money
    found = [statistics_listing(breakdown)]
    if len(costs := breakdown.costs):
        costs = costs.assign(Total=costs.sum(axis=1)) if costs.shape[1] > 1 else costs
        found.append(listing_of(f"Costs by {group.lower()}", [group], costs.add_suffix(f" ({money})")))
    if not (carriers := breakdown.carriers):
        return found
    regions = pd.concat({each: breakdown.regions(each) for each in carriers})
    regions = regions[(regions["demand"].abs() > NOISE) | (regions["net_imports"].abs() > NOISE)].swaplevel()
    if breakdown.has_regions and len(regions):
        help = "Self-sufficiency is the share of its use that is neither imported, bought nor unserved, step by step."
        found.append(listing_of("Regions", ["Region", "Carrier"], with_headings(regions, REGION_FIGURES, money), help))
    if breakdown.ledger.months:
        monthly = pd.concat({each: breakdown.monthly(each) for each in carriers}).swaplevel().add_suffix(" (MWh)")
        keys = [group if group != "Carrier" else "Group", "Carrier"]
        found.append(listing_of("Energy by month", keys, monthly.fillna(0.0), "What it supplies, less what it takes."))
    return found
