"""The objective: capacity costs, running costs and the risk."""

from __future__ import annotations

from collections.abc import Iterator

from tulipa_desktop.planning.features.scenarios.model import risk_cost
from tulipa_desktop.planning.model.costs.capacity import capacity_costs
from tulipa_desktop.planning.model.costs.running import running_costs
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.solver.modelling.linear import Linear


def objective(pathway: Pathway) -> Iterator[Linear]:
    for year, system in pathway.systems.items():
        shares = pathway.probabilities * pathway.years.operating_weight(year) * (1 - pathway.risk_weight)
        yield from (cost.weighted for cost in capacity_costs(system))
        yield from (pathway.program.total(cost.variables, cost.weighted(shares)) for cost in running_costs(system))
    if len(pathway.tail_excess.index):
        yield risk_cost(pathway)
