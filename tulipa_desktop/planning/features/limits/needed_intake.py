"""What converters cannot avoid taking of a carrier, because they are the only supply of another demand."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.expressions.carriers import carries, takers_of
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.expressions.efficiency import block_gains
from tulipa_desktop.planning.model.expressions.flows import is_two_way
from tulipa_desktop.planning.model.expressions.storage import has_inflow
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES

_NONE = -1


def needed_intake(system: System, carrier: str, within: np.ndarray) -> np.ndarray:
    """MW in each timestep, if each demand were served as it occurs, by the way that takes least of the carrier."""
    converters, consumers = system.fine(takers_of(system, carrier, within), IN), consumer_blocks(system)
    steps = np.arange(system.timesteps.length)
    if not len(converters):
        return np.zeros(len(steps))
    per_mwh, through = _least_intake(system, carrier, converters.elements.rows)
    asked = consumers.by_step(demand_of(system).constant * (consumers["consumer_balance_sense"] != "<="))
    intake = np.zeros((len(converters.elements), len(steps)))
    for row, demand in zip(consumers.elements.rows, asked.T, strict=True):
        own = through[row] != _NONE
        intake[through[row, own], steps[own]] += demand[own] * per_mwh[row, own]
    in_blocks = converters.summed(intake, np.arange(len(intake))) / converters.size
    return converters.by_step(in_blocks).sum(axis=1)


def _least_intake(system: System, carrier: str, converters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By asset and timestep: the least intake for each MWh that it gets, and which of these converters takes it."""
    types, blocks, is_carrier = system.asset("type"), system.flow_blocks, carries(system, carrier)
    is_there = ~np.isin(types, SIZED_TYPES) | (system.program.highest(installed_capacity(system)) > 0)
    per_mwh = np.full((len(types), system.timesteps.length), np.inf)
    per_mwh[np.isin(types, ("producer", "market")) | has_inflow(system)] = 0.0
    through = np.full(per_mwh.shape, _NONE)
    gains, ways = block_gains(system), []
    for flow, (source, target) in enumerate(zip(system.asset_at[OUT], system.asset_at[IN], strict=True)):
        if not (is_there[source] and is_there[target]) or (is_carrier[flow] and types[target] != "conversion"):
            continue
        own = slice(*blocks.offsets[flow : flow + 2])
        added, taken = (gains[end][own].repeat(blocks.end[own] - blocks.start[own]) for end in (IN, OUT))
        if not (added > 0).all():
            continue
        if not is_carrier[flow]:
            ways.append((source, target, taken / added))
            if is_two_way(system)[flow]:
                ways.append((target, source, taken / added))
        elif target in converters:
            per_mwh[target] = np.minimum(per_mwh[target], 1 / added)
            through[target] = np.searchsorted(converters, target)
        else:
            per_mwh[target] = 0.0
    for _ in ways:  # Bellman-Ford, with products for sums: no chain is longer than that
        improved = [_take_if_less(per_mwh, through, *way) for way in ways]
        if not any(improved):
            break
    return per_mwh, through


def _take_if_less(per_mwh: np.ndarray, through: np.ndarray, source: int, target: int, factor: np.ndarray) -> bool:
    offered = np.multiply(per_mwh[source], factor, out=per_mwh[source].copy(), where=np.isfinite(per_mwh[source]))
    is_less = offered < per_mwh[target]
    per_mwh[target, is_less], through[target, is_less] = offered[is_less], through[source, is_less]
    return bool(is_less.any())
