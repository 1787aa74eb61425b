"""What a planning solution means for each asset and line."""

from __future__ import annotations

import re
from functools import cached_property

import numpy as np
import pandas as pd

from tulipa_desktop.planning.element_tables import SIZED_TYPES
from tulipa_desktop.planning.system import IN, OUT, End, System
from tulipa_desktop.solver.program import Solution
from tulipa_desktop.study.statistics import AT_LIMIT, key_figures, ratio, statistics_of

# The sign with which a flow stands in each balance of the asset that it reaches.
_ARRIVING = {
    "consumer_balance": 1,
    "hub_balance": 1,
    "conversion_balance": 1,
    "storage_balance": -1,
    "seasonal_balance": -1,
}
_UNSERVED = re.compile(r"(?<![a-z])(ens|unserved|shed|shedding|deficit)(?![a-z])", re.IGNORECASE)


class Accounts:
    """Arrays by flow block, by flow in use, or by row of the assets."""

    def __init__(self, system: System, solution: Solution) -> None:
        self._system, self._solution, self._blocks = system, solution, system.flow_blocks
        inputs, blocks, values = system.inputs, system.flow_blocks, solution.values
        self._asset = lambda column: inputs.values("assets", column)
        self._types, self._names = self._asset("type"), np.array(inputs.names("assets"), dtype=object)
        self._ends = {end: inputs.referenced("flows", end)[blocks.rows] for end in (OUT, IN)}
        self.power, self._hours = values[system.flow.columns], system.weighted_hours(blocks)
        self._built = system.asset_investment.built().value(values)
        self._is_sized = np.isin(self._types, SIZED_TYPES) & inputs.in_use("assets")
        self._capacity = np.where(self._is_sized, self._built + self._asset("initial_capacity"), np.nan)
        self._line_built = system.flow_investment.built().value(values)
        self._all_hours = float(
            (system.periods.rep_period_weights[system.timesteps.span] * system.timesteps.hours).sum()
        )

    def _by_asset(self, amounts: np.ndarray, end: End) -> np.ndarray:
        return np.bincount(self._ends[end], amounts, len(self._types)).astype(float)

    def _by_flow(self, amounts: np.ndarray) -> np.ndarray:
        return np.bincount(self._blocks.element, amounts, len(self._blocks.elements)).astype(float)

    def _worth(self, sign: int) -> np.ndarray:
        """What each block's energy is worth where it arrives (1) or where it leaves (-1)."""
        system, worth = self._system, np.zeros(len(self.power))
        for family in (each for each in system.program.constraints if each.name in _ARRIVING):
            terms = family.matrix[:, system.flow.columns]
            terms.data = np.where(terms.data * sign * _ARRIVING[family.name] > 0, terms.data * sign, 0.0)
            worth += terms.T @ self._solution.duals[family.name][family.entries]
        return np.asarray(worth * self.power)

    @cached_property
    def loading(self) -> np.ndarray:
        """A transport flow's share of what it can carry that way; another flow's of its source's capacity."""
        blocks = self._blocks
        existing = np.where(self.power >= 0, blocks["initial_export_capacity"], blocks["initial_import_capacity"])
        own = (existing + self._line_built[blocks.rows]) * self._system.mean(blocks, "availability_profile", 1.0)
        return ratio(np.abs(self.power), np.where(blocks["is_transport"], own, self._capacity[self._ends[OUT]]))

    def statistics(self) -> pd.DataFrame:
        arriving, leaving = self._worth(1), self._worth(-1)
        is_market = np.isin(self._types, ("consumer", "hub"))
        # A flow changes hands at the consumer or hub that it touches; failing that, where it arrives.
        traded = np.where(is_market[self._ends[OUT]] & ~is_market[self._ends[IN]], leaving, arriving)
        running = self.power * self._hours * self._blocks["variable_cost"]
        return pd.concat(
            [self._of_assets(traded, running), self._of_consumers(), self._of_lines(arriving - leaving, running)]
        )

    def _of_assets(self, traded: np.ndarray, running: np.ndarray) -> pd.DataFrame:
        system, is_sized, asset = self._system, self._is_sized, self._asset
        energy, revenue = self._by_asset(self.power * self._hours, OUT), self._by_asset(traded, OUT)
        cost = self._by_asset(running, OUT) + self._by_asset(traded + running * ~is_sized[self._ends[OUT]], IN)
        varying = system.fine(system.assets("producer", where=asset("availability_profile") != ""))
        offered = system.available_capacity(varying).value(self._solution.values) * system.weighted_hours(varying)
        available = np.full(len(energy), np.nan)
        available[varying.elements.rows] = np.bincount(varying.element, offered, len(varying.elements))
        drawn = self._by_asset(ratio(self.power * self._hours, self._blocks["efficiency"]), OUT)
        room = asset("initial_storage_capacity") + self._built * np.nan_to_num(asset("energy_to_power_ratio"))
        columns = {
            "capacity": self._capacity, "energy": energy, "revenue": revenue, "market_value": ratio(revenue, energy),
            "capacity_factor": ratio(energy, self._capacity * self._all_hours),
            "cost": cost + np.where(self._built != 0, self._built * asset("investment_cost"), 0.0),
            "curtailment": np.maximum(available - energy, 0.0),
            "cycles": ratio(drawn, room * (self._types == "storage")),
        }  # fmt: skip
        chosen = {name: each[is_sized] for name, each in columns.items()}
        return statistics_of(self._names[is_sized].tolist(), self._types[is_sized], **chosen)

    def _of_consumers(self) -> pd.DataFrame:
        system, blocks = self._system, self._system.consumer_blocks
        energy, cost = (
            np.bincount(blocks.element, system.demand * each, len(blocks.elements))
            for each in (system.weighted_hours(blocks), self._solution.duals["consumer_balance"])
        )
        return statistics_of(
            blocks.elements.names(), "consumer", energy=energy, cost=cost, market_value=ratio(cost, energy)
        )

    def _of_lines(self, rent: np.ndarray, running: np.ndarray) -> pd.DataFrame:
        flows = self._blocks.elements
        built, energy = self._line_built[flows.rows], self._by_flow(np.abs(self.power) * self._hours)
        capacity = built + flows["initial_export_capacity"]
        larger = np.fmax(capacity, built + flows["initial_import_capacity"])
        return statistics_of(
            flows.names(), "transport", capacity=capacity, energy=energy, revenue=self._by_flow(rent),
            capacity_factor=ratio(energy, larger * self._all_hours),
            cost=self._by_flow(running) + np.where(built != 0, built * flows["investment_cost"], 0.0),
            hours_congested=self._by_flow(self._hours * (self.loading >= AT_LIMIT)),
        )[flows["is_transport"]]  # fmt: skip

    def key_figures(self, statistics: pd.DataFrame, money: str) -> pd.DataFrame:
        """The model always meets demand, so only a producer that is named so stands for unserved energy."""
        is_unserved = np.array([bool(_UNSERVED.search(name)) for name in self._names], dtype=bool)
        is_unserved &= self._types == "producer"
        real, names = self._is_sized & ~is_unserved, statistics.index.get_level_values("name")
        consumers = statistics[statistics.index.get_level_values("type") == "consumer"]
        unserved = statistics["energy"][names.isin(self._names[is_unserved])].sum()
        return key_figures(
            {
                "Existing capacity": (self._asset("initial_capacity")[real].sum(), "MW"),
                "Capacity built": (self._built[real].sum(), "MW"),
                "Demand": (consumers["energy"].sum(), "MWh"),
                "Curtailment": (statistics["curtailment"].sum(), "MWh"),
                "Unserved energy": (unserved, "MWh"),
                "Average price": (
                    float(ratio(consumers["cost"].sum(skipna=False), consumers["energy"].sum())),
                    f"{money}/MWh",
                ),
            }
        )

    def conversions(self) -> pd.DataFrame:
        """Each asset's type, and what the efficiencies of its flows take from, or add to, what passes through."""
        energy, efficiency = self.power * self._hours, self._blocks["efficiency"]
        losses = self._by_asset(energy * (1 - efficiency), IN) + self._by_asset(ratio(energy, efficiency) - energy, OUT)
        used = self._system.inputs.in_use("assets")
        losses = np.where(np.isin(self._types, ("storage", "conversion")), losses, 0.0)
        index = pd.Index(self._names[used], name="name", dtype=object)
        return pd.DataFrame({"type": pd.Series(self._types[used], index, dtype=object), "losses": losses[used]}, index)
