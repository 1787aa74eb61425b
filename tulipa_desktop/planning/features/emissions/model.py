"""The cap on CO2, and its price."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from tulipa_desktop.planning.model.expressions.flows import sent_total
from tulipa_desktop.planning.model.expressions.rates import RunningCost, per_mwh_sent
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import StudyWide
from tulipa_desktop.results.costs import CostItem
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def emission_cap(system: System) -> Rows:
    """A year's emissions, averaged over any scenarios, are at most the CO2 cap."""
    cap, flows, program = system.inputs.setting("co2_cap"), system.flow_blocks, system.program
    if cap is None or math.isinf(cap):
        return Rows(StudyWide({}), program.zeros(0).at_most(np.empty(0)))
    tonnes = flows["emission_factor"] * system.hours(flows) * system.periods.rep_period_weights[system.span(flows)]
    return Rows(StudyWide({"CO2": str(system.year or "the year")}), sent_total(system, tonnes).at_most(cap))


def co2_costs(system: System) -> Iterator[RunningCost]:
    price = system.inputs.setting("co2_price")
    yield from per_mwh_sent(system, CostItem("CO2"), system.flow_blocks["emission_factor"] * price, is_by_vintage=False)
