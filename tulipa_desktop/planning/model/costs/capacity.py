"""Investment and fixed costs."""

from __future__ import annotations

from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.tables.years import YEARS
from tulipa_desktop.solver.modelling.linear import Linear


def capacity_costs(pathway: Pathway, year: int) -> list[tuple[str, Linear]]:
    """Those of one milestone year, as they count in the objective."""
    years, is_on = pathway.years, pathway.years.inputs.is_on
    labels = ("Investment in assets", "Investment in transport", "Investment in storage energy")
    costs = [
        (label, fleet.overnight_cost(year) * years.investment_weight(fleet.sizing.table, year))
        for label, fleet in list(zip(labels, pathway.fleets, strict=True))[: 2 + is_on(STORAGE)]
    ]
    fixed = (fleet.fixed_cost(year) * years.operating_weight(year) for fleet in pathway.fleets if is_on(YEARS))
    return costs + [("Fixed costs", each) for each in fixed]
