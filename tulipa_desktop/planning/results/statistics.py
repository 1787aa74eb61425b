"""What a planning solution means for each asset and line, in one year and before discounting."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.emissions.tables import EMISSIONS
from tulipa_desktop.planning.features.limits.payments import limit_payments
from tulipa_desktop.planning.features.markets.results import Trade
from tulipa_desktop.planning.features.reserves.results import reserve_revenue
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks
from tulipa_desktop.planning.model.expressions.efficiency import backflow_gains, block_gains
from tulipa_desktop.planning.model.expressions.flows import has_backflow
from tulipa_desktop.planning.model.expressions.storage import storage_capacity
from tulipa_desktop.planning.model.sizing import WAYS
from tulipa_desktop.planning.model.system import IN, OUT, End
from tulipa_desktop.planning.results.elements import bearers, owners
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.carriers import makes_together
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.results.costs import CostKind
from tulipa_desktop.results.declarations import Owner
from tulipa_desktop.results.statistics import AT_LIMIT, ratio, statistics_of


class Totals:
    """With a weight for each scenario.

    Arrays are by flow block, by flow in use, or by row of the assets.
    """

    def __init__(self, solved: YearSolution, shares: np.ndarray) -> None:
        self._solved, self._system, self._shares = solved, solved.system, shares
        self._weights = weights = shares @ solved.system.periods.scenario_weights
        system, self._blocks = solved.system, solved.system.flow_blocks
        self._types, self._names = system.asset("type"), np.array(system.inputs.names("assets"), dtype=object)
        self._is_sized, self._at = np.isfinite(solved.capacity), system.asset_at
        self.net_energy, self._forward, self._backward = (
            self._by_element(self._blocks, power * self._hours(self._blocks))
            for power in (solved.power, solved.forward, solved.backward)
        )
        is_net = self._blocks.elements["counts_net_flow"] & ~has_backflow(system) | (not system.is_physical)
        sent = np.where(is_net, self.net_energy, self._forward + self._backward)
        self._emitted = sent * self._blocks.elements["emission_factor"]
        self._all_hours = float((weights[system.timesteps.span] * system.timesteps.hours).sum())
        self._running = solved.costs.of_running("flows", shares)[self._blocks.elements.rows]

    @cached_property
    def trade(self) -> Trade:
        return Trade(self._solved, self._shares)

    def _hours(self, blocks: Blocks) -> np.ndarray:
        return np.asarray(self._system.hours(blocks) * self._weights[self._system.span(blocks)])

    def _weighted(self, blocks: Blocks, amounts: np.ndarray) -> np.ndarray:
        """A period without weight has no prices, and counts for nothing."""
        weights = self._weights[self._system.span(blocks)]
        return np.where(weights > 0, amounts * weights, 0.0)

    @staticmethod
    def _by_element(blocks: Blocks, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(blocks.element, amounts, len(blocks.elements)).astype(float)

    def _by_asset(self, amounts: np.ndarray, end: End) -> np.ndarray:
        return np.bincount(self._at[end], amounts, len(self._types)).astype(float)

    @cached_property
    def _worth(self) -> tuple[np.ndarray, np.ndarray]:
        """What each flow's energy is worth where it leaves and where it arrives. At a market, that is its price."""
        arriving, leaving = (
            self._by_element(self._blocks, self._weighted(self._blocks, self._solved.worth[end])) for end in (IN, OUT)
        )
        return leaving + self.trade.payments[OUT], arriving - self.trade.payments[IN]

    @cached_property
    def traded(self) -> np.ndarray:
        """A flow changes hands at the market, consumer or hub that it touches; failing that, where it arrives."""
        rank = 2 * (self._types == "market") + np.isin(self._types, ("consumer", "hub"))
        return np.where(rank[self._at[OUT]] > rank[self._at[IN]], *self._worth)

    def statistics(self) -> pd.DataFrame:
        leaving, arriving = self._worth
        lines = self._of_lines(arriving - leaving)
        table = pd.concat([self._of_assets(self.traded), self._of_consumers(), self._of_markets(), lines])
        served = table["energy"][table.index.get_level_values("type") == "consumer"].to_dict()
        by_owner = {"emissions": self._emissions_by_bearer(), "limit_payments": limit_payments(self._solved, served)}
        if others := [owner for amounts in by_owner.values() for owner in amounts if owner not in table.index]:
            table = pd.concat([table, statistics_of(list(dict.fromkeys(others)))])
        for column, amounts in by_owner.items():
            table[column] = [amounts.get(owner, np.nan) for owner in table.index]
        return table

    def _emissions_by_bearer(self) -> dict[Owner, float]:
        emitters, tonnes = bearers(self._system.inputs, "flows"), defaultdict[Owner, float](float)
        for flow in np.flatnonzero(self._emitted).tolist():
            tonnes[emitters[self._blocks.elements.rows[flow]]] += self._emitted[flow]
        return tonnes

    def _owners(self, elements: Elements) -> list[Owner]:
        every = owners(self._system.inputs, elements.table)
        return [every[row] for row in elements.rows]

    def _owning(self, table: str) -> np.ndarray:
        return self._solved.costs.of_capacity(table, CostKind.INVESTMENT, CostKind.FIXED)

    def _of_markets(self) -> pd.DataFrame:
        """As seen from the market: its output is what is bought from it."""
        trade, markets = self.trade, self._system.assets("market")
        revenue, energy = (trade.paid + trade.peak_cost)[markets.rows], trade.bought[markets.rows]
        cost = trade.earned[markets.rows]
        return statistics_of(
            self._owners(markets), energy=energy, revenue=revenue, cost=cost, market_value=ratio(revenue, energy)
        )

    def _of_assets(self, traded: np.ndarray) -> pd.DataFrame:
        solved, is_sized, running = self._solved, self._is_sized, self._running
        energy, revenue = self._by_asset(self.net_energy, OUT), self._by_asset(traded, OUT)
        cost = self._by_asset(running, OUT) + self._by_asset(traded + running * ~is_sized[self._at[OUT]], IN)
        (varying, offered), available = solved.offered, np.full(len(energy), np.nan)
        available[varying.elements.rows] = self._by_element(varying, offered * self._hours(varying))
        used = sum(self._by_asset(self.net_energy * rated, end) for end, rated in self._system.rated.items())
        taken = solved.power * block_gains(self._system)[OUT] * self._hours(self._blocks)
        drawn = self._by_asset(self._by_element(self._blocks, taken), OUT)
        room = storage_capacity(self._system).value(solved.values)
        columns = {
            "capacity": solved.capacity,
            "energy": energy,
            "revenue": revenue + reserve_revenue(solved, self._weights),
            "market_value": ratio(revenue, energy),
            "capacity_factor": ratio(used, solved.capacity * self._all_hours),
            "cost": cost + solved.costs.of_running("assets", self._shares) + self._owning("assets"),
            "curtailment": np.maximum(available - used, 0.0),
            "cycles": ratio(drawn, room),
        }
        chosen = {name: each[is_sized] for name, each in columns.items()}
        return statistics_of(list(compress(owners(self._system.inputs, "assets"), is_sized)), **chosen)

    def _of_consumers(self) -> pd.DataFrame:
        blocks, solved = consumer_blocks(self._system), self._solved
        served = solved.demand - solved.shortfall
        energy = self._by_element(blocks, served * self._hours(blocks))
        paid = served * self._system.hours(blocks) * solved.prices("consumer_balance")
        cost = self._by_element(blocks, self._weighted(blocks, paid))
        return statistics_of(self._owners(blocks.elements), energy=energy, cost=cost, market_value=ratio(cost, energy))

    def _of_lines(self, rent: np.ndarray) -> pd.DataFrame:
        blocks, flows, solved = self._blocks, self._blocks.elements, self._solved
        capacity, other_way = (solved.line_capacity[way][flows.rows] for way in WAYS)
        energy, larger = self._forward + self._backward, np.fmax(capacity, other_way)
        return statistics_of(
            self._owners(flows),
            capacity=capacity,
            energy=energy,
            revenue=rent,
            capacity_factor=ratio(energy, larger * self._all_hours),
            cost=self._running + self._owning("flows")[flows.rows],
            hours_congested=self._by_element(blocks, self._hours(blocks) * (solved.loading >= AT_LIMIT)),
        )[flows["is_transport"]]

    def flow_totals(self) -> pd.DataFrame:
        flows = self._blocks.elements
        columns = {
            "carrier": flows["carrier"],
            "energy": self._forward + 0.0,
            "energy_backward": self._backward + 0.0,
            "cost": self._running + 0.0,
        }
        columns |= {"emissions": self._emitted + 0.0} if self._system.inputs.is_on(EMISSIONS) else {}
        keys = flows.key_columns()
        return pd.DataFrame(
            columns, pd.MultiIndex.from_arrays(keys, names=flows.inputs.schema["flows"].key[: len(keys)])
        )

    def conversions(self) -> pd.DataFrame:
        """Each asset's type, and what its efficiencies take from, or add to, what passes through or reaches it."""
        system, levels = self._system, self._system.blocks_of("storage_level")
        losses = self._solved.seasonal_losses(self._shares)
        for end, sign in ((IN, 1), (OUT, -1)):
            sent = self._solved.forward * (1 - block_gains(system)[end]) * self._hours(self._blocks)
            lost = self._by_element(self._blocks, sent) - self._backward * (1 - backflow_gains(system)[end])
            losses += self._by_asset(sign * lost, end)
        balance = self._by_asset(self.net_energy, IN) - self._by_asset(self.net_energy, OUT)
        losses = np.where(makes_together(system.inputs), balance, losses)
        losses += np.bincount(levels.rows, self._weighted(levels, self._solved.standing_losses), len(losses))
        used = system.inputs.in_use("assets")
        index = pd.Index(self._names[used], name="name", dtype=object)
        return pd.DataFrame({"type": pd.Series(self._types[used], index, dtype=object), "losses": losses[used]}, index)
