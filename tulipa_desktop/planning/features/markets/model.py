"""The variables, constraints and costs of markets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tulipa_desktop.planning.features.markets.expressions import BUY, SELL, charged_peaks, market_prices, traded_power
from tulipa_desktop.planning.model.expressions.flows import with_backflow
from tulipa_desktop.planning.model.expressions.rates import RunningCost, per_hour
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.results.costs import CostItem, CostKind
from tulipa_desktop.solver.modelling.program import Rows, family


def _limit(system: System, side: str) -> Rows:
    is_limited = np.isfinite(system.asset(f"{side}_limit")) & system.has_flows(IN, OUT)
    blocks = system.fine(system.assets("market", where=is_limited), IN, OUT)
    power = traded_power(system, blocks, side)
    return Rows(blocks, power.at_most(blocks[f"{side}_limit"]), where=power.has_terms)


@family(is_limit=True)
def purchase_limit(system: System) -> Rows:
    """The flows out of a market add up to at most its buy limit."""
    return _limit(system, BUY)


@family(is_limit=True)
def sale_limit(system: System) -> Rows:
    """The flows into a market add up to at most its sell limit."""
    return _limit(system, SELL)


@family()
def peak_purchase_floor(system: System) -> Rows:
    """A market's highest purchase in a billing period is at least every purchase in it."""
    peaks, axis = charged_peaks(system), system.timesteps
    plain = system.fine(system.assets(where=np.isin(np.arange(system.asset_count), peaks.markets.rows)), IN, OUT)
    # The time outside a billing period is left in long blocks, so that many years take no more rows than they need.
    numbers, entries, is_billed = [], [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=bool)]
    for market, steps in zip(np.searchsorted(plain.elements.rows, peaks.markets.rows), peaks.steps, strict=True):
        edges = system.partitions.edges[plain.numbers[market]]
        billed = np.unique(np.searchsorted(edges, steps, side="right") - 1)
        own = np.unique(np.concatenate([edges[billed], edges[billed + 1], axis.span_edges]))
        numbers.append(system.partitions.add(own))
        entries.append(plain.offsets[market] + np.searchsorted(edges, own[:-1]))
        is_billed.append(np.isin(own[:-1], edges[billed]))
    blocks = Blocks(peaks.markets, system.partitions, np.array(numbers, dtype=np.int64))
    bought, highest = traded_power(system, plain, BUY), system.each("peak_purchase")[blocks.element]
    return Rows(blocks, bought[np.concatenate(entries)].at_most(highest), where=np.concatenate(is_billed))


def peak_purchase(system: System) -> VariableSpec:
    """The highest purchase from a market in a billing period, MW."""
    return VariableSpec(charged_peaks(system).markets)


_PURCHASES, _SALES = CostItem("Purchases", CostKind.PURCHASES), CostItem("Sales", CostKind.SALES)
_PEAK_CHARGES = CostItem("Peak charges", CostKind.PEAK_CHARGE)


def trade_costs(system: System) -> Iterator[RunningCost]:
    """A flow buys from a market at its start, and sells to one at its end. Backflow is a deal the other way."""
    blocks, back = system.flow_blocks, with_backflow(system)
    for end, at in system.asset_at.items():
        if not (system.asset("type")[at] == "market").any():
            continue
        prices, markets = market_prices(system), at[blocks.element]
        purchase, sale = (_PURCHASES, prices[BUY, end]), (_SALES, -prices[SELL, end])
        (item, rates), (back_item, back_rates) = (purchase, sale) if end == OUT else (sale, purchase)
        yield replace(per_hour(system, item, "flow", rates), table="assets", rows=markets)
        if len(back):  # the net power has credited it at the forward rate, which is taken back
            yield replace(per_hour(system, item, "backflow", rates[back]), table="assets", rows=markets[back])
            yield replace(per_hour(system, back_item, "backflow", back_rates[back]), table="assets", rows=markets[back])


def peak_charges(system: System) -> Iterator[RunningCost]:
    peaks, once = charged_peaks(system), np.eye(len(system.periods.scenarios))
    if len(peaks.rates):
        variables = system.variables["peak_purchase"]
        yield RunningCost(_PEAK_CHARGES, "assets", peaks.markets.rows, variables, peaks.rates, peaks.scenarios, once)
