"""The objective: capacity costs, running costs and the risk."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.costs.capacity import capacity_costs
from tulipa_desktop.planning.model.costs.running import running_costs
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.solver.modelling.linear import Linear


def scenario_costs(pathway: Pathway) -> Linear:
    """The running cost of each scenario, over all years and discounted."""
    total = pathway.program.zeros(len(pathway.scenarios))
    for year, system in pathway.systems.items():
        for cost in running_costs(system):
            paid = np.flatnonzero(cost.rates)
            by_span = pathway.program.terms(
                cost.times.shape[1], cost.spans[paid], cost.variables, paid, cost.rates[paid]
            )
            total += by_span.combined(sparse.csr_array(cost.times * pathway.years.operating_weight(year)))
    return total


def tail_weights(pathway: Pathway) -> np.ndarray:
    """The most that each scenario can count in the CVaR: its probability over the share that is the tail."""
    tail = pathway.probabilities / (1 - pathway.years.inputs.setting("risk_aversion_confidence_level_alpha"))
    # Probabilities that fall just short of 1 must not let the value at risk sink.
    return np.asarray(tail / pathway.probabilities.sum() if pathway.years.is_physical else tail)


def risk_cost(pathway: Pathway) -> Linear:
    """λ × CVaR, which is the value at risk plus the tail's mean excess over it (Rockafellar and Uryasev, 2000)."""
    program = pathway.program
    cvar = program.each(pathway.value_at_risk) + program.total(pathway.tail_excess, tail_weights(pathway))
    return cvar * pathway.risk_weight


def objective(pathway: Pathway) -> Iterator[Linear]:
    for year, system in pathway.systems.items():
        shares = pathway.probabilities * pathway.years.operating_weight(year) * (1 - pathway.risk_weight)
        yield from (cost.weighted for cost in capacity_costs(system))
        yield from (pathway.program.total(cost.variables, cost.weighted(shares)) for cost in running_costs(system))
    if len(pathway.tail_excess.index):
        yield risk_cost(pathway)
