import numpy as np

from tulipa_desktop.planning.model.costs.objective import scenario_costs
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def tail_cost(pathway: Pathway) -> Rows:
    """A scenario's excess is at least its running cost less the value at risk."""
    program, excess = pathway.program, pathway.tail_excess
    count = len(excess.index)
    costs = scenario_costs(pathway) if count else program.zeros(0)
    threshold = program.each(pathway.value_at_risk)[np.zeros(count, dtype=np.int64)]
    return Rows(excess.index, program.each(excess).at_least(costs - threshold))
