"""Sums of flows at an asset. A two-way flow's `flow` is its net power, so it sends `flow + backflow` forward."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.efficiency import backflow_gains, flow_gains, gain_factors
from tulipa_desktop.planning.model.sizing import BACKWARD
from tulipa_desktop.planning.model.system import IN, OUT, End, System, cached
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES, ever
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def is_two_way(system: System) -> np.ndarray:
    """For each flow in use."""
    flows = system.flow_blocks.elements
    is_investable = ever(system.years.inputs, "flows", "investable")[flows.rows]
    return flows["is_transport"] & ((flows[BACKWARD] > 0) | is_investable)


@cached
def is_traded(system: System) -> np.ndarray:
    """For each flow in use: whether it touches a market."""
    return np.any([system.asset("type")[at] == "market" for at in system.asset_at.values()], axis=0)


@cached
def has_toll(system: System) -> np.ndarray:
    """For each flow in use: whether sending both ways at once would cost, emit or lose something."""
    flows, forward, backward = system.flow_blocks.elements, flow_gains(system), backflow_gains(system)
    rates = [flows[column] != 0 for column in ("variable_cost", "commodity_price", "emission_factor")]
    return np.any([*rates, is_traded(system), forward[IN] != backward[IN], forward[OUT] != backward[OUT]], axis=0)


@cached
def has_backflow(system: System) -> np.ndarray:
    """For each flow in use: whether its two directions must be told apart. Most lines need only their net power."""
    source, target = (system.asset("type")[system.asset_at[end]] for end in (OUT, IN))
    is_limited = np.isin(target, SIZED_TYPES) | (source == "storage")
    is_apart = (has_toll(system) | is_limited) & system.is_physical & ~system.flow_blocks.elements["counts_net_flow"]
    return is_two_way(system) & (is_apart | is_traded(system))


@cached
def with_backflow(system: System) -> np.ndarray:
    """The entry of `flow` for each entry of `backflow`."""
    return np.flatnonzero(has_backflow(system)[system.flow_blocks.element])


def _summed(
    system: System,
    blocks: Blocks,
    end: End,
    forward: np.ndarray,
    backward: np.ndarray,
    as_energy: bool = False,
    by_block: np.ndarray | None = None,
) -> Linear:
    """Σ forward × what is sent forward − backward × what is sent backward, with a factor for each flow in use."""
    flows, rows, entries, steps = system.meetings(blocks, end)
    hours = steps * system.timesteps.resolutions[blocks.start][rows] if as_energy else np.ones(len(rows))
    hours = hours if by_block is None else hours * by_block[entries]
    net = system.program.terms(len(blocks), rows, system.flow, entries, hours * forward[flows])
    if not (own := has_backflow(system)[flows]).any():
        return net
    back, factors = np.searchsorted(with_backflow(system), entries[own]), (hours * (forward - backward)[flows])[own]
    return net + system.program.terms(len(blocks), rows[own], system.variables["backflow"], back, factors)


def _gained(system: System, blocks: Blocks, as_energy: bool) -> Linear:
    factors = gain_factors(system) or {}
    arriving, leaving = (
        _summed(system, blocks, end, flow_gains(system)[end], backflow_gains(system)[end], as_energy, factors.get(end))
        for end in (IN, OUT)
    )
    return arriving - leaving


def net_power(system: System, blocks: Blocks) -> Linear:
    """What arrives at each hub or consumer less what it sends, on blocks that are at least as fine as its flows'."""
    return _gained(system, blocks, as_energy=False)


def net_energy(system: System, blocks: Blocks) -> Linear:
    """What each asset gains in each block: energy in × efficiency − energy out / efficiency."""
    return _gained(system, blocks, as_energy=True)


def gross_rated_power(system: System, blocks: Blocks, end: End) -> Linear:
    """All that an asset takes in, or all that it gives out, by whichever flow, as it counts towards its capacity."""
    return gross_power(system, blocks, end, system.flow_blocks.elements["capacity_coefficient"])


def power_both_ways(system: System, blocks: Blocks) -> Linear:
    """A store's output + intake × availability / charging availability: the two share the time of a block."""
    charging = system.mean(blocks, "charging_availability_profile", 0.0)
    available = system.mean(blocks, "availability_profile", 1.0)
    share = np.divide(available, charging, out=np.ones(len(blocks)), where=charging > 0)
    return gross_rated_power(system, blocks, IN) * share + gross_rated_power(system, blocks, OUT)


def gross_power(system: System, blocks: Blocks, end: End, counted: np.ndarray) -> Linear:
    """The same with a weight for each flow in use."""
    nothing, other_end = np.zeros(len(counted)), OUT if end == IN else IN
    return _summed(system, blocks, end, counted, nothing) + _summed(system, blocks, other_end, nothing, -counted)


def sent_total(system: System, rates: np.ndarray) -> Linear:
    """One expression: Σ rate × what is sent either way, with a rate for each flow block."""
    backward = system.program.total(system.variables["backflow"], 2 * rates[with_backflow(system)])
    return system.program.total(system.flow, rates) + backward
