"""How much may be bought and sold, and what the highest purchase is."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.markets import BUY, SELL, charged_peaks, traded_power
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.time.blocks import overlaps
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
    peaks = charged_peaks(system)
    blocks, each = system.fine(peaks.markets, IN, OUT), np.arange(len(peaks.markets))
    plain = system.fine(system.assets(where=np.isin(np.arange(len(system.is_committed)), peaks.markets.rows)), IN, OUT)
    _, rows, entries, _ = overlaps(blocks, each, plain, np.searchsorted(plain.elements.rows, peaks.markets.rows))
    bought = traded_power(system, plain, BUY).summed(len(blocks), rows, entries)
    highest = system.each("peak_purchase")[blocks.element]
    return Rows(blocks, bought.at_most(highest), where=blocks.summed(peaks.steps, each) > 0)
