"""What consumers ask for, and the blocks on which consumers and hubs balance."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def consumer_blocks(system: System) -> Blocks:
    return system.fine(system.assets("consumer"), IN, OUT)


@cached
def hub_blocks(system: System) -> Blocks:
    return system.fine(system.assets("hub", where=system.has_flows(IN, OUT)), IN, OUT)


@cached
def demand_of(system: System) -> Linear:
    """MW in each of the consumers' blocks. A bid's flow to itself takes the place of its profile."""
    blocks, flows = consumer_blocks(system), system.flow_blocks
    loops = np.flatnonzero(system.asset_at[OUT] == system.asset_at[IN])
    _, rows, entries, _ = system.meet(blocks, system.asset_at[OUT][loops], flows, loops)
    is_same = (blocks.start[rows] == flows.start[entries]) & (blocks.end[rows] == flows.end[entries])
    shares = system.mean(blocks, "demand_profile", 1.0)
    shares[rows[is_same]] = 0.0
    accepted = system.program.terms(len(blocks), rows[is_same], system.flow, entries[is_same])
    return (accepted + shares) * blocks["peak_demand"]


@cached
def may_go_short(system: System) -> np.ndarray:
    """For each asset."""
    is_needy = (system.asset("consumer_balance_sense") != "<=") & ~system.is_committed
    return np.isfinite(system.asset("value_of_lost_load")) & is_needy


@cached
def shortfall_of(system: System) -> Linear:
    """MW in each of the consumers' blocks."""
    blocks = consumer_blocks(system)
    rows = np.flatnonzero(may_go_short(system)[blocks.rows])
    return system.program.terms(len(blocks), rows, system.variables["shortfall"], np.arange(len(rows)))
