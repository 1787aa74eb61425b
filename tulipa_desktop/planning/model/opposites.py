"""Amounts that no real plant has at once: a store's intake and output, and the two directions of a line or a meter.

Only those are listed that would lose or earn something by it. For the others, both at once is just the difference.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.features.markets.expressions import BUY, SELL
from tulipa_desktop.planning.model.costs.running import running_costs
from tulipa_desktop.planning.model.expressions.capacity import available_capacity, charging_capacity
from tulipa_desktop.planning.model.expressions.efficiency import changes_energy, flow_gains
from tulipa_desktop.planning.model.expressions.flows import (
    gross_power,
    has_backflow,
    has_toll,
    is_traded,
    is_two_way,
    power_both_ways,
)
from tulipa_desktop.planning.model.expressions.lines import line_availability, line_capacity
from tulipa_desktop.planning.model.expressions.storage import best_gain, has_inflow, level_kept, storage_capacity
from tulipa_desktop.planning.model.expressions.vintages import vintage_blocks
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.tables.conditions import is_line
from tulipa_desktop.planning.time.blocks import Blocks, overlaps, own_overlaps
from tulipa_desktop.solver.modelling.linear import Linear


@dataclass(frozen=True)
class Opposites:
    """MW each way, in each of the blocks."""

    blocks: Blocks
    one: Linear
    other: Linear
    is_allowed: np.ndarray
    is_profitable: np.ndarray
    bounds: Callable[[], tuple[np.ndarray, np.ndarray]]
    cuts: Callable[[], list[Linear]] = list  # each is at most 0 while they run one way at a time


@cached
def opposites(system: System) -> list[Opposites]:
    return [each for each in (_of_stores(system), _of_two_way_flows(system), _of_opposite_flows(system)) if each]


@cached
def _cost_per_mwh(system: System, variable: str) -> np.ndarray:
    """All the running costs of each entry of these variables."""
    blocks, variables = system.blocks_of(variable), system.variables[variable]
    return sum(cost.rates for cost in running_costs(system) if cost.variables is variables) / system.hours(blocks)


@cached
def _flow_costs(system: System) -> np.ndarray:
    """Of a MWh along each flow block. One that is split by vintage takes its cheapest part."""
    flows, parts = system.flow_blocks, vintage_blocks(system)
    entries, flow_entries = own_overlaps(parts, flows)
    cheapest = np.full(len(flows), np.inf)
    np.minimum.at(cheapest, flow_entries, _cost_per_mwh(system, "vintage_flow")[entries])
    return _cost_per_mwh(system, "flow") + np.nan_to_num(cheapest, posinf=0.0)


def _pays(round_trip: np.ndarray, scale: np.ndarray) -> np.ndarray:
    return round_trip < -1e-9 * np.abs(scale)


def _of_stores(system: System) -> Opposites | None:
    flows = system.flow_blocks.elements
    matters = [system.has_flows(end, where=loses) for end, loses in changes_energy(system).items()]
    matters.append(system.least(flows["variable_cost"], IN) + system.least(flows["variable_cost"], OUT) < 0)
    if not len(stores := system.assets("storage", where=np.any(matters, axis=0))):
        return None
    blocks, every = system.fine(stores, IN, OUT), np.ones(len(flows))
    is_uncounted = system.has_flows(IN, OUT, where=flows["capacity_coefficient"] == 0)[blocks.rows]

    def bounds() -> tuple[np.ndarray, np.ndarray]:
        counted = np.where(flows["capacity_coefficient"] > 0, flows["capacity_coefficient"], 1.0)
        least = np.minimum(np.minimum(system.least(counted, IN), system.least(counted, OUT)), 1.0)
        most = (system.program.highest(each(system, blocks)) for each in (charging_capacity, available_capacity))
        into, out = (np.where(is_uncounted, np.inf, each / least[blocks.rows]) for each in most)
        return into, out

    into, out = (gross_power(system, blocks, end, every) for end in (IN, OUT))
    is_allowed = blocks["may_run_both_ways"] | (blocks["use_binary_storage_method"] != "") | (not system.is_physical)
    no_profit = np.zeros(len(blocks), dtype=bool)
    return Opposites(blocks, into, out, is_allowed, no_profit, bounds, lambda: _store_cuts(system, blocks, into, out))


def _store_cuts(system: System, blocks: Blocks, into: Linear, out: Linear) -> list[Linear]:
    """They leave a fraction of the binary little to gain, which shortens the search many times over."""
    levels, stores = system.blocks_of("storage_level"), blocks.elements
    is_plain = ~stores["is_seasonal"] & ~stores["may_go_negative"] & ~has_inflow(system)[stores.rows]
    is_plain &= ~system.has_flows(IN, OUT, where=system.flow_blocks.elements["efficiency_profile"] != "")[stores.rows]
    plain = np.flatnonzero(is_plain & (stores["max_storage_level_profile"] == ""))
    rows, entries = own_overlaps(blocks, levels, plain)
    is_same = (blocks.start[rows] == levels.start[entries]) & (blocks.end[rows] == levels.end[entries])
    is_same &= ~levels.is_first[entries]
    before = level_kept(system).summed(len(blocks), rows[is_same], entries[is_same])
    holds = np.isin(np.arange(len(blocks)), rows[is_same])
    least_gain, hours = system.least(flow_gains(system)[IN], IN), system.hours(blocks)
    stored = into * (hours * np.nan_to_num(least_gain, posinf=0.0)[blocks.rows])
    drawn = out * (hours * best_gain(system, OUT)[blocks.rows])
    holds &= ~system.has_flows(IN, OUT, where=has_backflow(system))[blocks.rows]
    room = storage_capacity(system)[blocks.rows] - before
    excess = power_both_ways(system, blocks) - available_capacity(system, blocks)
    return [excess, (stored - room) * holds, (drawn - before) * holds]


def _most_sent(system: System, blocks: Blocks, way: str) -> np.ndarray:
    """Of flows, by their own capacity and that of a market at either end."""
    most = system.program.highest(line_capacity(system)[way][blocks.rows] * line_availability(system, blocks, way))
    most, ends = np.where(blocks["is_transport"], most, np.inf), (OUT, IN) if way == FORWARD else (IN, OUT)
    for side, end in zip((BUY, SELL), ends, strict=True):
        limits = np.where(system.asset("type") == "market", system.asset(f"{side}_limit"), np.nan)
        most = np.fmin(most, limits[system.inputs.referenced("flows", end)[blocks.rows]])
    return most


def _of_two_way_flows(system: System) -> Opposites | None:
    if not (is_chosen := has_backflow(system) & has_toll(system)).any():
        return None
    blocks, net = system.flows(is_chosen)
    entries = np.flatnonzero(is_chosen[has_backflow(system)][system.blocks_of("backflow").element])
    back = system.each("backflow")[entries]
    round_trip = _cost_per_mwh(system, "backflow")[entries]  # at the same net flow, it is also sent forward
    return Opposites(
        blocks,
        net + back,
        back,
        blocks["may_run_both_ways"] | (not system.is_physical),
        _pays(round_trip, _flow_costs(system)[is_chosen[system.flow_blocks.element]]),
        lambda: (_most_sent(system, blocks, FORWARD), _most_sent(system, blocks, BACKWARD)),
    )


def _opposite_pairs(system: System) -> np.ndarray:
    """Two one-way flows that make a line, or a market's meter: a row for each pair."""
    every, types = system.flow_blocks, system.asset("type")
    at_plant = np.isin([types[at] for at in system.asset_at.values()], ("producer", "conversion")).any(axis=0)
    is_one_way = (is_line(system.inputs)[every.elements.rows] | (is_traded(system) & ~at_plant)) & ~is_two_way(system)
    by_ends: dict[tuple[int, int], list[int]] = defaultdict(list)
    for flow in np.flatnonzero(is_one_way).tolist():
        by_ends[system.asset_at[OUT][flow], system.asset_at[IN][flow]].append(flow)
    pairs = [(there, back) for (a, b), flows in by_ends.items() for there in flows for back in by_ends.get((b, a), ())]
    return np.array(sorted(each for each in pairs if each[0] < each[1]), dtype=np.int64).reshape(-1, 2)


def _of_opposite_flows(system: System) -> Opposites | None:
    """The first flow of each pair is named."""
    if not len(pairs := _opposite_pairs(system)):
        return None
    every, costs = system.flow_blocks, _flow_costs(system)

    def on_shared_blocks(chosen: np.ndarray) -> tuple[list[Blocks], list[np.ndarray]]:
        numbers = np.array([system.partitions.fine(each) for each in every.numbers[chosen].tolist()], dtype=np.int64)
        sides = [Blocks(every.elements.chosen(flows), system.partitions, numbers) for flows in chosen.T]
        met = (overlaps(sides[0], np.arange(len(chosen)), every, flows) for flows in chosen.T)
        return sides, [entries[np.argsort(rows)] for _, rows, entries, _ in met]

    (blocks, _), (there, back) = on_shared_blocks(pairs)
    ever_pays = np.bincount(blocks.element, _pays(costs[there] + costs[back], costs[there])) > 0
    is_lossy = (changes_energy(system)[IN] & ~is_traded(system))[pairs].any(axis=1)
    if not len(pairs := pairs[ever_pays | is_lossy]):
        return None
    (blocks, returning), (there, back) = on_shared_blocks(pairs)
    return Opposites(
        blocks,
        system.each("flow")[there],
        system.each("flow")[back],
        blocks["may_run_both_ways"] | returning["may_run_both_ways"] | (not system.is_physical),
        _pays(costs[there] + costs[back], costs[there]),
        lambda: (_most_sent(system, blocks, FORWARD), _most_sent(system, returning, FORWARD)),
    )
