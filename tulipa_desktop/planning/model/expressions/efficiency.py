"""What flows add to, and take from, the converters and stores at their ends."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, End, System, cached
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def flow_gains(system: System) -> dict[End, np.ndarray]:
    """For each flow in use: what a MWh of it adds to the converter or store at one end, or takes from it."""
    flows, types = system.flow_blocks.elements, system.asset("type")
    counted = {
        end: np.where(types[at] == "conversion", flows["conversion_coefficient"], 1.0)
        for end, at in system.asset_at.items()
    }
    taken = system.asset("conversion_efficiency") * system.asset("storage_charging_efficiency")
    given = flows["efficiency"] * system.asset("storage_discharging_efficiency")[system.asset_at[OUT]]
    return {
        IN: counted[IN] * flows["efficiency"] * taken[system.asset_at[IN]],
        OUT: np.divide(counted[OUT], given, out=np.zeros(len(given)), where=given > 0),
    }


def net_energy(system: System, blocks: Blocks) -> Linear:
    """What each asset gains in each block: energy in × efficiency − energy out / efficiency."""

    def energy(end: End) -> Linear:
        flows, rows, entries, steps = system.meetings(blocks, end)
        hours = steps * system.timesteps.hours[blocks.start][rows]
        return system.program.terms(len(blocks), rows, system.flow, entries, hours * flow_gains(system)[end][flows])

    return energy(IN) - energy(OUT)
