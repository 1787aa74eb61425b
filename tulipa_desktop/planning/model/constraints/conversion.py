"""What a converter makes of what it takes in."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.efficiency import block_gains
from tulipa_desktop.planning.model.expressions.flows import net_energy
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.tables.carriers import folded, makes_together
from tulipa_desktop.planning.time.blocks import Elements, overlaps
from tulipa_desktop.solver.modelling.program import Rows, family


def _is_joint(system: System) -> np.ndarray:
    counted = system.flow_blocks.elements["conversion_coefficient"] > 0
    return makes_together(system.inputs) & system.has_flows(OUT, where=counted)


@family()
def conversion_balance(system: System) -> Rows:
    """The energy that a converter takes in equals the energy that it gives out, after the efficiencies."""
    counted = system.flow_blocks.elements["conversion_coefficient"] > 0
    converters = system.assets("conversion", where=system.has_flows(IN, OUT, where=counted) & ~_is_joint(system))
    blocks = system.coarse(converters, flows=counted)
    return Rows(blocks, net_energy(system, blocks).equals(0.0))


@family()
def joint_output(system: System) -> Rows:
    """Where outputs are made together, that holds for the outputs of each carrier on their own."""
    flows, at = system.flow_blocks, system.asset_at
    counted, carriers = flows.elements["conversion_coefficient"] > 0, folded(flows.elements["carrier"])
    products: dict[tuple[int, object], list[int]] = {}
    for flow in np.flatnonzero(_is_joint(system)[at[OUT]] & counted).tolist():
        products.setdefault((at[OUT][flow], carriers[flow] or flow), []).append(flow)
    keys = sorted(products, key=lambda key: key[0])
    rows = np.array([row for row, _ in keys], dtype=np.int64)
    numbers = np.arange(len(rows)) - np.searchsorted(rows, rows) + 1
    blocks = system.coarse(Elements(system.inputs, "assets", rows, numbers), flows=counted)
    balance = system.program.zeros(len(blocks))
    for end, sign in ((IN, 1), (OUT, -1)) if keys else ():
        own = [products[key] if end == OUT else np.flatnonzero((at[IN] == key[0]) & counted).tolist() for key in keys]
        owners, chosen = np.array([(n, f) for n, each in enumerate(own) for f in each], dtype=np.int64).reshape(-1, 2).T
        _, into, entries, steps = overlaps(blocks, owners, flows, chosen)
        gains = sign * steps * system.timesteps.resolutions[blocks.start][into] * block_gains(system)[end][entries]
        balance += system.program.terms(len(blocks), into, system.flow, entries, gains)
    return Rows(blocks, balance.equals(0.0))
