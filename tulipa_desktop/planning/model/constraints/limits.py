"""Limits on sums of capacity, energy and emissions."""

import numpy as np

from tulipa_desktop.planning.model.expressions.limits import bounds_of, limit_sums, times_in_budget
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.solver.modelling.linear import Relation
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def limit(system: System) -> Rows:
    """In each of its years, a limit's sum lies within its bounds."""
    sums = limit_sums(system)
    own = np.flatnonzero(~system.inputs.values(LIMIT_TABLE, "is_budget")[sums.rows])
    chosen = Elements(system.inputs, LIMIT_TABLE, sums.rows[own])
    return Rows(chosen, Relation(sums.amounts[own], *bounds_of(chosen, sums.references[own])))


@family()
def budget(pathway: Pathway) -> Rows:
    """For a limit over all years, that holds for the sum over the years that the milestone years stand for."""
    inputs = pathway.years.inputs
    chosen = Elements(
        inputs, LIMIT_TABLE, np.flatnonzero(inputs.in_use(LIMIT_TABLE) & inputs.values(LIMIT_TABLE, "is_budget"))
    )
    total, references = pathway.program.zeros(len(chosen)), np.zeros(len(chosen))
    for system in pathway.systems.values():
        sums, times = limit_sums(system), times_in_budget(system, chosen)
        own = np.searchsorted(sums.rows, chosen.rows)
        total, references = total + sums.amounts[own] * times, references + sums.references[own] * times
    return Rows(chosen, Relation(total, *bounds_of(chosen, references)))
