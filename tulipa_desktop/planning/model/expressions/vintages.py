"""Flows that are split by the vintage that they come from."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.tables.years import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.planning.time.blocks import Blocks, Elements


@cached
def follows_vintages(system: System) -> np.ndarray:
    """For each asset: whether vintages that are kept apart limit its output. In Tulipa only a producer's do."""
    is_apart = system.asset("vintage_method") != AGGREGATED
    return is_apart & ((system.asset("type") == "producer") | system.is_physical)


@cached
def is_split(system: System) -> np.ndarray:
    """For each asset: whether each vintage has its own part of the flows out of it."""
    return follows_vintages(system) & (system.asset("vintage_method") == BY_EFFICIENCY)


@cached
def has_vintage_flows(system: System) -> np.ndarray:
    """For each flow in use."""
    return (system.asset("vintage_method") == BY_EFFICIENCY)[system.asset_at[OUT]]


@cached
def vintage_blocks(system: System) -> Blocks:
    """Each flow out of an asset with compact efficiencies, once for each of its vintages."""
    flows, held = system.flow_blocks, system.years.cohorts("assets", system.year, "initial_capacity")
    split = np.flatnonzero(is_split(system)[system.asset_at[OUT]])
    which, cohorts = np.nonzero(system.asset_at[OUT][split, None] == held.rows)
    parts = Elements(system.inputs, "flows", flows.elements.rows[split[which]], held.vintages[cohorts])
    return Blocks(parts, system.partitions, flows.numbers[split[which]])
