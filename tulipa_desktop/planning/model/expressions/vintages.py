"""Flows that are split by the vintage that they come from."""

from __future__ import annotations

from typing import Any

import numpy as np

from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.tables.years import BY_EFFICIENCY
from tulipa_desktop.planning.time.blocks import Blocks, Elements


@cached
def has_vintage_flows(system: System) -> np.ndarray:
    """For each flow in use."""
    return np.asarray((system.asset("vintage_method") == BY_EFFICIENCY)[system.asset_at[OUT]])


@cached
def vintage_blocks(system: System) -> Blocks:
    """Each flow out of a producer with compact efficiencies, once for each of its vintages."""
    flows, pairs = system.flow_blocks, list[tuple[Any, Any]]()
    for flow in np.flatnonzero(has_vintage_flows(system) & (system.asset("type") == "producer")[system.asset_at[OUT]]):
        held = system.years.cohorts("assets", system.year, "initial_capacity")
        pairs += [(flow, vintage) for vintage in held.vintages[held.rows == system.asset_at[OUT][flow]]]
    chosen, vintages = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return Blocks(
        Elements(system.inputs, "flows", flows.elements.rows[chosen], vintages),
        system.partitions,
        flows.numbers[chosen],
    )
