"""Investment and fixed costs."""

from __future__ import annotations

from tulipa_desktop.planning.model.expressions.storage import energy_fixed_cost
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.time.instalments import investment_weight
from tulipa_desktop.solver.modelling.linear import Linear

FIXED = "Fixed costs"
_LABELS = ("Investment in assets", "Investment in transport", "Investment in storage energy")


def labelled_fleets(pathway: Pathway) -> list[tuple[str, Fleet]]:
    return list(zip(_LABELS, pathway.fleets, strict=True))[: 2 + pathway.years.inputs.is_on(STORAGE)]


def capacity_costs(pathway: Pathway, year: int) -> list[tuple[str, Linear]]:
    """Those of one milestone year, as they count in the objective."""
    years, is_on = pathway.years, pathway.years.inputs.is_on
    costs = [
        (label, fleet.overnight_cost(year) * investment_weight(years, fleet.sizing.table, year))
        for label, fleet in labelled_fleets(pathway)
    ]
    fixed = [(FIXED, each * years.operating_weight(year)) for each in fixed_costs(pathway, year)]
    return costs + [each for each in fixed if is_on(YEARS) or each[1].has_terms.any() or each[1].constant.any()]


def fixed_costs(pathway: Pathway, year: int) -> list[Linear]:
    """Of one year, before discounting."""
    return [*(fleet.fixed_cost(year) for fleet in pathway.fleets), energy_fixed_cost(pathway.systems[year])]
