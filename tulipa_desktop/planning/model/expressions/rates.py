"""A running cost, as a rate for each variable of a family."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.model.expressions.flows import with_backflow
from tulipa_desktop.planning.model.expressions.vintages import has_vintage_flows
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.results.costs import CostItem
from tulipa_desktop.solver.modelling.program import Variables


@dataclass(frozen=True)
class RunningCost:
    """What one unit of each variable costs, each time that its span of time comes round."""

    item: CostItem
    table: str
    rows: np.ndarray  # of the table, for each variable
    variables: Variables
    rates: np.ndarray
    spans: np.ndarray  # for each variable
    times: np.ndarray  # by scenario and span: how often it comes round in a year

    def weighted(self, shares: np.ndarray) -> np.ndarray:
        """The rates for a year, given a weight for each scenario."""
        return self.rates * (shares @ self.times)[self.spans]


def per_block(system: System, item: CostItem, variable: str, rates: np.ndarray) -> RunningCost:
    blocks, times = system.blocks_of(variable), system.periods.scenario_weights
    return RunningCost(
        item, blocks.elements.table, blocks.rows, system.variables[variable], rates, system.span(blocks), times
    )


def per_hour(system: System, item: CostItem, variable: str, rates: np.ndarray) -> RunningCost:
    return per_block(system, item, variable, rates * system.hours(system.blocks_of(variable)))


def per_mwh_sent(system: System, item: CostItem, rates: np.ndarray, is_by_vintage: bool) -> Iterator[RunningCost]:
    """A flow that is split by vintage may pay through its parts. Backflow pays twice, as the net power credits it."""
    is_whole = ~(has_vintage_flows(system)[system.flow_blocks.element] & is_by_vintage)
    yield per_hour(system, item, "flow", rates * is_whole)
    yield per_hour(system, item, "backflow", 2 * rates[with_backflow(system)])
