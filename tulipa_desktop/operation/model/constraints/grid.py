"""Supply meets demand everywhere, and AC flows follow the voltage law."""

import numpy as np
from scipy import sparse

from tulipa_desktop.operation.model.power_flow import obeys_voltage_law
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def energy_balance(system: System) -> Rows:
    """At each bus or zone, what the units give and the lines bring is what the demands are served."""
    first, *others = system.supplies(by_zone=not system.is_nodal).values()
    return Rows(system.locations, sum(others, first).equals(0.0))


@family()
def voltage_law(system: System) -> Rows:
    """An AC branch's flow times its reactance is the difference between the angles at its ends."""
    every = system.lines["branch_flow"]
    lines = every.only(every.by_stage(obeys_voltage_law) & system.uses_angles)
    source, target = (system["angle"][system.location_of(lines, end)] for end in ("from_bus", "to_bus"))
    drop = system["branch_flow"][every.find(lines)] * lines["reactance_pu"]
    return Rows(lines, drop.equals(source - target), where=lines.by_stage(obeys_voltage_law))


@family()
def flow_distribution(system: System) -> Rows:
    """A branch that closes a loop carries its share of what each bus puts into the AC grid."""
    lines, horizon, flow = system.lines["branch_flow"], system.horizon, system["branch_flow"]
    closes_loop, shares = np.zeros(len(lines), dtype=bool), flow * 0.0
    for stage, grid in enumerate(() if system.uses_angles else system.grids):
        steps, factors = np.flatnonzero(horizon.stage == stage), grid.distributed()
        entries = grid.branches[:, None] * len(horizon) + steps
        loops = entries[grid.closing_loops]
        places = (loops[factors.row].ravel(), entries[factors.col].ravel())
        shares += flow.combined(sparse.csr_array((factors.data.repeat(len(steps)), places), shape=(len(lines),) * 2))
        closes_loop[loops.ravel()] = True
    return Rows(lines, flow.equals(shares), where=closes_loop)


@family()
def renewable_availability(system: System) -> Rows:
    """What a renewable unit has available is either used or curtailed."""
    units = system.costly_renewables
    at = system.renewables.find(units)
    total = system["renewable_generation"][at] + system["renewable_curtailment"]
    return Rows(units, total.equals(system.available[at]))
