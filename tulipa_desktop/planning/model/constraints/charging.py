"""Stores that do not charge while they discharge."""

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import available_capacity, charging_capacity, installed_capacity
from tulipa_desktop.planning.model.expressions.flows import gross_rated_power, power_both_ways
from tulipa_desktop.planning.model.system import IN, OUT, End, System
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


def _gate(system: System, end: End, where: np.ndarray | bool = True) -> tuple[Blocks, Linear, np.ndarray]:
    """Also the MW that exist, for each block."""
    is_gated = (system.asset("use_binary_storage_method") != "") & system.has_flows(end) & where
    blocks = system.fine(system.assets("storage", where=is_gated), end)
    charging = system.during(blocks, "is_charging")
    return blocks, charging if end == IN else -charging + 1.0, system.power_fleet.existing(system.year)[blocks.rows]


def _within_standing(system: System, end: End) -> Rows:
    """The gate is as wide as all that could stand, so it restricts nothing but the direction."""
    blocks, charging = system.blocks_of("is_charging"), system.each("is_charging")
    gate, capacity = (charging, charging_capacity) if end == IN else (-charging + 1.0, available_capacity)
    most = system.program.highest(capacity(system, blocks))
    return Rows(blocks, gross_rated_power(system, blocks, end).at_most(gate * most))


def _within_most(system: System, end: End) -> Rows:
    if system.is_physical:
        return _within_standing(system, end)
    blocks, gate, existing = _gate(system, end)
    is_investable = system.years.investable("assets", system.year)[blocks.rows]
    most = existing + np.where(is_investable, blocks["investment_limit"], 0)
    allowed = gate * (system.mean(blocks, "availability_profile", 1.0) * most)
    return Rows(blocks, system.rated_power(blocks, end).at_most(allowed))


def _within_built(system: System, end: End) -> Rows:
    is_investable = system.years.investable("assets", system.year)
    blocks, gate, existing = _gate(system, end, is_investable & (not system.is_physical))
    shares = system.mean(blocks, "availability_profile", 1.0)
    allowed = (gate * existing + installed_capacity(system)[blocks.rows]) * shares
    return Rows(blocks, system.rated_power(blocks, end).at_most(allowed))


@family()
def charging_only(system: System) -> Rows:
    """A store with a binary method charges only for the share of a block that is set aside for that."""
    return _within_most(system, IN)


@family()
def discharging_only(system: System) -> Rows:
    """It discharges only for the rest."""
    return _within_most(system, OUT)


@family()
def charging_only_if_built(system: System) -> Rows:
    """Under Tulipa's rules, an investable one charges at most that share of what exists, plus its capacity."""
    return _within_built(system, IN)


@family()
def discharging_only_if_built(system: System) -> Rows:
    """And it discharges at most the other share of what exists, plus its capacity."""
    return _within_built(system, OUT)


@family()
def shared_time(system: System) -> Rows:
    """Under physical rules, its charging and discharging together are at most its available capacity."""
    is_shared = (system.asset("use_binary_storage_method") != "") & system.has_flows(IN, OUT) & system.is_physical
    blocks = system.fine(system.assets("storage", where=is_shared), IN, OUT)
    return Rows(blocks, power_both_ways(system, blocks).at_most(available_capacity(system, blocks)))
