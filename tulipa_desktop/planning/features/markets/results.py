"""What is bought from each market and sold to it, over the whole timeframe."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.markets.expressions import BUY, SELL, market_prices, traded_power
from tulipa_desktop.planning.model.system import IN, OUT, End
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.results.costs import CostKind


class Trade:
    """Purchases, sales and peak charges of each market, weighted by scenario. Arrays are by row of the assets."""

    def __init__(self, solved: YearSolution, shares: np.ndarray) -> None:
        self._solved, self._system = solved, (system := solved.system)
        self._weights = shares @ system.periods.scenario_weights
        self._markets, count = system.assets("market"), system.inputs.length("assets")
        self.bought, self.sold = np.zeros((2, count))
        self.paid = solved.costs.of_running("assets", shares, CostKind.PURCHASES)
        self.earned = -solved.costs.of_running("assets", shares, CostKind.SALES)
        self.peak_cost = solved.costs.of_running("assets", shares, CostKind.PEAK_CHARGE)
        # For each flow in use: what the asset at its other end pays the market at this one, net.
        self.payments: dict[End, np.ndarray] = {end: np.zeros(len(at)) for end, at in system.asset_at.items()}
        if not len(self._markets):
            return
        blocks, prices = system.flow_blocks, market_prices(system)
        hours = system.hours(blocks) * self._weights[system.span(blocks)]
        for end, out, into in ((OUT, solved.forward, solved.backward), (IN, solved.backward, solved.forward)):
            is_market = system.asset("type")[system.asset_at[end]] == "market"
            bought, sold, paid, earned = (
                np.bincount(blocks.element, each * hours, len(is_market)) * is_market
                for each in (out, into, out * prices[BUY, end], into * prices[SELL, end])
            )
            self.payments[end] = paid - earned
            self.bought += np.bincount(system.asset_at[end], bought, count)
            self.sold += np.bincount(system.asset_at[end], sold, count)

    def table(self) -> pd.DataFrame:
        system, rows = self._system, self._markets.rows
        blocks, peak = system.fine(self._markets, IN, OUT), np.zeros(len(self.paid))
        if len(rows):
            power = traded_power(system, blocks, BUY).value(self._solved.values)
            np.maximum.at(peak, blocks.rows, power * (self._weights[system.span(blocks)] > 0))
        columns = {"bought": self.bought, "sold": self.sold, "paid": self.paid, "earned": self.earned}
        columns |= {"peak": peak, "peak_cost": self.peak_cost}
        index = pd.Index(self._markets.names(), name="name", dtype=object)
        return pd.DataFrame({name: each[rows] + 0.0 for name, each in columns.items()}, index)
