"""What is bought from markets and sold to them, and at which prices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.features.markets.billing import billing_periods
from tulipa_desktop.planning.features.markets.tables import MONTHLY
from tulipa_desktop.planning.model.expressions.flows import gross_power
from tulipa_desktop.planning.model.system import IN, OUT, End, System, cached
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.study.calendar import calendar_of

BUY, SELL = "buy", "sell"


@cached
def market_prices(system: System) -> dict[tuple[str, End], np.ndarray]:
    """For each flow block: the buy and sell price of the market at each of its ends, or 0 if there is none."""
    blocks, prices = system.flow_blocks, {}
    for end, at in system.asset_at.items():
        is_market = system.asset("type")[at] == "market"
        for side in (BUY, SELL):
            names = np.where(is_market, system.asset(f"{side}_price_profile")[at], "")
            fixed = np.where(is_market, system.asset(f"{side}_price")[at], 0.0)[blocks.element]
            prices[side, end] = fixed + system.mean(blocks, "", 0.0, names)
    return prices


def traded_power(system: System, blocks: Blocks, side: str) -> Linear:
    """Of markets, on blocks that are at least as fine as their flows'."""
    return gross_power(system, blocks, OUT if side == BUY else IN, np.ones(len(system.flow_blocks.elements)))


@dataclass(frozen=True)
class Peaks:
    """The highest purchases that are charged for: one for each market, scenario and billing period."""

    markets: Elements  # tagged with 100 × the scenario's position, plus the month or 0, plus a million for each year
    scenarios: np.ndarray
    rates: np.ndarray  # money per MW
    steps: list[np.ndarray]  # those that occur in each


@cached
def charged_peaks(system: System) -> Peaks:
    markets = system.assets("market", where=(system.asset("peak_charge") > 0) & system.has_flows(IN, OUT))
    is_monthly, calendar = (markets["peak_charge_period"] == MONTHLY).tolist(), calendar_of(system.inputs)
    known = {each: billing_periods(calendar, system.timesteps, system.periods, each) for each in set(is_monthly)}
    billed = [period for by_month in is_monthly for period in known[by_month]]
    rows = markets.rows.repeat([len(known[by_month]) for by_month in is_monthly])
    tags = np.array([1_000_000 * each.year + 100 * each.scenario + each.month for each in billed], dtype=np.int64)
    return Peaks(
        Elements(system.inputs, "assets", rows, tags),
        np.array([each.scenario for each in billed], dtype=np.int64),
        system.asset("peak_charge")[rows] * np.array([each.share for each in billed]),
        [each.steps for each in billed],
    )
