"""Investment and fixed costs."""

from __future__ import annotations

from dataclasses import dataclass

from tulipa_desktop.planning.model.expressions.storage import energy_by_ratio
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.sizing import ENERGY, LINES, POWER
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.time.instalments import investment_weight
from tulipa_desktop.results.costs import CostItem, CostKind
from tulipa_desktop.solver.modelling.linear import Linear

FIXED = CostItem("Fixed costs", CostKind.FIXED)
_INVESTMENTS = {
    POWER: CostItem("Investment in assets", CostKind.INVESTMENT),
    LINES: CostItem("Investment in transport", CostKind.INVESTMENT),
    ENERGY: CostItem("Investment in storage energy", CostKind.INVESTMENT),
}


@dataclass(frozen=True)
class CapacityCost:
    """For each row of a table: what is paid in one year, and what that milestone year adds to the objective."""

    item: CostItem
    table: str
    yearly: Linear
    weighted: Linear


@cached
def capacity_costs(system: System) -> list[CapacityCost]:
    years, year, costs = system.years, system.year, []
    for fleet in system.fleets:
        if fleet.sizing is not ENERGY or system.inputs.is_on(STORAGE):
            table = fleet.sizing.table
            weighted = fleet.investment_cost(year) * investment_weight(years, table, year)
            costs.append(CapacityCost(_INVESTMENTS[fleet.sizing], table, fleet.instalments(year), weighted))
    for table, yearly in fixed_costs(system):
        if yearly.matrix.count_nonzero() or yearly.constant.any():
            costs.append(CapacityCost(FIXED, table, yearly, yearly * years.operating_weight(year)))
    return costs


def fixed_costs(system: System) -> list[tuple[str, Linear]]:
    """Of one year, for each row of the table that is named with them."""
    year = system.year
    of_fleets = [(fleet.sizing.table, fleet.by_row(year, fleet.fixed_cost(year))) for fleet in system.fleets]
    rates = system.asset("fixed_cost_storage_energy") * system.is_physical  # in Tulipa, MWh that come with MW are free
    return [*of_fleets, ("assets", energy_by_ratio(system) * rates)]


def sunk_cost(pathway: Pathway) -> float:
    """The fixed costs of what exists and cannot be retired."""
    total = 0.0
    for cost in (each for system in pathway.systems.values() for each in capacity_costs(system)):
        total += cost.weighted.constant[~ever(pathway.years.inputs, cost.table, "decommissionable")].sum()
    return float(total)
