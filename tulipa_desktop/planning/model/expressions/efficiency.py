"""What flows add to, and take from, the assets at their ends."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.system import IN, OUT, End, System, cached
from tulipa_desktop.planning.tables.conditions import is_line


def _ends(system: System, *types: str) -> dict[End, np.ndarray]:
    return {end: np.isin(system.asset("type"), types)[at] for end, at in system.asset_at.items()}


def _as_plain_flow(system: System, end: End, is_arriving: bool) -> np.ndarray:
    """What a MWh that arrives at the asset at that end adds to it, or what one that leaves it takes."""
    flows, at = system.flow_blocks.elements, system.asset_at[end]
    counted = np.where(_ends(system, "conversion")[end], flows["conversion_coefficient"], 1.0)
    if is_arriving:
        own = (system.asset("conversion_efficiency") * system.asset("storage_charging_efficiency"))[at]
        converted = counted * flows["efficiency"] * own
        plain = np.where(is_line(system.inputs)[flows.rows] & system.is_physical, flows["efficiency"], 1.0)
    else:
        given = flows["efficiency"] * system.asset("storage_discharging_efficiency")[at]
        converted, plain = np.divide(counted, given, out=np.zeros(len(given)), where=given > 0), np.ones(len(given))
    return np.where(_ends(system, "storage", "conversion")[end], converted, plain)


@cached
def flow_gains(system: System) -> dict[End, np.ndarray]:
    """For each flow in use: what a MWh of it adds to the asset that it reaches, and takes from the one it leaves."""
    return {IN: _as_plain_flow(system, IN, is_arriving=True), OUT: _as_plain_flow(system, OUT, is_arriving=False)}


@cached
def gain_factors(system: System) -> dict[End, np.ndarray] | None:
    """For each flow block: what an efficiency profile multiplies those gains by. None if no flow has one.

    A steady flow out takes its power over the efficiency in each timestep, and those intakes add up.
    """
    blocks = system.flow_blocks
    if not (blocks.elements["efficiency_profile"] != "").any():
        return None
    shares, converts = system.mean(blocks, "efficiency_profile", 1.0), _ends(system, "storage", "conversion")
    arrives = converts[IN] | is_line(system.inputs)[blocks.elements.rows]
    inverses = system.total(blocks, "efficiency_profile", 1.0, power=-1) / blocks.size
    return {
        IN: np.where(arrives[blocks.element], shares, 1.0),
        OUT: np.where(converts[OUT][blocks.element], inverses, 1.0),
    }


@cached
def block_gains(system: System) -> dict[End, np.ndarray]:
    """The gains of each flow block."""
    factors, element = gain_factors(system), system.flow_blocks.element
    return {end: gains[element] * (factors[end] if factors else 1.0) for end, gains in flow_gains(system).items()}


@cached
def changes_energy(system: System) -> dict[End, np.ndarray]:
    """For each flow in use: whether its gain at that end is ever other than 1."""
    blocks = system.flow_blocks
    if not gain_factors(system):
        return {end: gains != 1 for end, gains in flow_gains(system).items()}
    return {end: np.bincount(blocks.element, gains != 1) > 0 for end, gains in block_gains(system).items()}


@cached
def backflow_gains(system: System) -> dict[End, np.ndarray]:
    """The same for a MWh that runs backwards: what it takes from the `IN` end, and adds to the `OUT` end.

    It is as a plain flow the other way, except that going there and back must gain nothing.
    """
    forward = flow_gains(system)
    if not system.is_physical:
        return forward
    backward = {
        IN: np.maximum(_as_plain_flow(system, IN, is_arriving=False), forward[IN]),
        OUT: np.minimum(_as_plain_flow(system, OUT, is_arriving=True), forward[OUT]),
    }
    flows = system.flow_blocks.elements
    is_net = flows["counts_net_flow"] & flows["is_transport"]
    return {end: np.where(is_net, forward[end], gains) for end, gains in backward.items()}
