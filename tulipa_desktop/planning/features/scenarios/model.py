"""The risk: the cost of the worst scenarios."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.costs.running import running_costs
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def tail_cost(pathway: Pathway) -> Rows:
    """A scenario's excess is at least its running cost less the value at risk."""
    program, excess = pathway.program, pathway.risk.tail_excess
    count = len(excess.index)
    costs = scenario_costs(pathway) if count else program.zeros(0)
    threshold = program.each(pathway.risk.value_at_risk)[np.zeros(count, dtype=np.int64)]
    return Rows(excess.index, program.each(excess).at_least(costs - threshold))


def scenario_costs(pathway: Pathway) -> Linear:
    """The running cost of each scenario, over all years and discounted."""
    total = pathway.program.zeros(len(pathway.scenarios))
    for year, system in pathway.systems.items():
        for cost in running_costs(system):
            paid, spans = np.flatnonzero(cost.rates), cost.times.shape[1]
            by_span = pathway.program.terms(spans, cost.spans[paid], cost.variables, paid, cost.rates[paid])
            total += by_span.combined(sparse.csr_array(cost.times * pathway.years.operating_weight(year)))
    return total


def tail_weights(pathway: Pathway) -> np.ndarray:
    """The most that each scenario can count in the CVaR: its probability over the share that is the tail."""
    tail = pathway.probabilities / (1 - pathway.years.inputs.setting("risk_aversion_confidence_level_alpha"))
    # Probabilities that fall just short of 1 must not let the value at risk sink.
    return tail / pathway.probabilities.sum() if pathway.years.is_physical else tail


def risk_cost(pathway: Pathway) -> Linear:
    """λ × CVaR, which is the value at risk plus the tail's mean excess over it (Rockafellar and Uryasev, 2000)."""
    program = pathway.program
    cvar = program.each(pathway.risk.value_at_risk) + program.total(pathway.risk.tail_excess, tail_weights(pathway))
    return cvar * pathway.risk.weight


def risk_shares(pathway: Pathway, scenario_costs: np.ndarray, values: np.ndarray) -> np.ndarray | None:
    """What each scenario's running cost counts for in the risk. The dearest fill the tail first."""
    if not pathway.risk.counts:
        return None
    dearest_first, shares = np.argsort(-scenario_costs, kind="stable"), np.zeros(len(scenario_costs))
    shares[dearest_first] = np.diff(np.minimum(np.cumsum(tail_weights(pathway)[dearest_first]), 1), prepend=0)
    if not pathway.years.is_physical:  # Tulipa's value at risk is at least 0
        shares *= scenario_costs > 0
    # A search that was cut short may leave the value at risk a little above its best.
    return shares * np.nan_to_num(ratio(risk_cost(pathway).value(values)[0], shares @ scenario_costs))
