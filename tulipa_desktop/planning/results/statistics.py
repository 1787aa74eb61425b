"""What a planning solution means for each asset and line, in one year and before discounting."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.costs.running import running_cost_rates
from tulipa_desktop.planning.model.expressions.capacity import available_capacity, installed_capacity
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of, hub_blocks
from tulipa_desktop.planning.model.expressions.efficiency import flow_gains
from tulipa_desktop.planning.model.expressions.storage import level_kept, previous_level, storage_capacity
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import IN, OUT, End
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES, is_unserved_energy
from tulipa_desktop.planning.tables.emissions import EMISSIONS
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.results.statistics import AT_LIMIT, key_figures, ratio, statistics_of
from tulipa_desktop.solver.modelling.program import Solution

# The sign with which a flow stands in each balance of the asset that it reaches.
_ARRIVING = {
    "consumer_balance": 1,
    "hub_balance": 1,
    "conversion_balance": 1,
    "storage_balance": -1,
    "seasonal_balance": -1,
}


class YearSolution:
    """One year's solution, for one pass through each representative period."""

    def __init__(self, pathway: Pathway, year: int, solution: Solution) -> None:
        self._pathway, self._solution, self.values = pathway, solution, solution.values
        self.system = system = pathway.systems[year]
        self.setting = system.inputs.setting
        self.power, self.demand = self.values[system.flow.columns], demand_of(system).value(self.values)
        self.balances = {"consumer_balance": consumer_blocks(system), "hub_balance": hub_blocks(system)}
        # A dual carries the weight that its period has in the objective, which risk aversion shifts to the worst.
        shares = (1 - pathway.risk_weight) * pathway.probabilities
        shares = shares + solution.duals["tail_cost"] if len(pathway.tail_excess.index) else shares
        self._weights = pathway.years.operating_weight(year) * (shares @ system.periods.scenario_weights)
        is_sized = np.isin(system.asset("type"), SIZED_TYPES) & system.inputs.in_use("assets")
        self.capacity = np.where(is_sized, installed_capacity(system).value(self.values), np.nan)
        self.line_change = system.line_fleet.change(year).value(self.values)

    def _unweighted(self, blocks: Blocks, duals: np.ndarray) -> np.ndarray:
        weights = self._weights[self.system.span(blocks)]
        return np.divide(duals, weights, out=np.full(len(blocks), np.nan), where=weights > 1e-12)

    def prices(self, balance: str) -> np.ndarray:
        blocks, duals = self.balances[balance], self._pathway.duals(self._solution, balance, self.system.year)
        return self._unweighted(blocks, duals) / self.system.hours(blocks)

    @cached_property
    def cap_price(self) -> float:
        """What one more tonne under the CO2 cap would save in that year."""
        duals = self._pathway.duals(self._solution, "emission_cap", self.system.year)
        return float(0.0 - duals[0] / self._pathway.years.operating_weight(self.system.year)) if len(duals) else np.nan

    @cached_property
    def worth(self) -> dict[End, np.ndarray]:
        """What each flow block's energy is worth where it arrives and where it leaves."""
        system, found = self.system, {IN: np.zeros(len(self.power)), OUT: np.zeros(len(self.power))}
        for family in (each for each in system.program.constraints if each.name in _ARRIVING):
            terms = family.matrix[:, system.flow.columns]
            data = terms.data
            for end, sign in ((IN, 1), (OUT, -1)):
                terms.data = np.where(data * sign * _ARRIVING[family.name] > 0, data * sign, 0.0)
                found[end] += terms.T @ self._solution.duals[family.name][family.entries]
        return {end: self._unweighted(system.flow_blocks, each) * self.power for end, each in found.items()}

    @cached_property
    def loading(self) -> np.ndarray:
        """A transport flow's share of what it can carry that way; another flow's of its source's capacity."""
        system, blocks = self.system, self.system.flow_blocks
        existing = np.where(self.power >= 0, blocks["initial_export_capacity"], blocks["initial_import_capacity"])
        own = (existing + self.line_change[blocks.rows]) * system.mean(blocks, "availability_profile", 1.0)
        source = self.capacity[system.asset_at[OUT]][blocks.element]
        return ratio(np.abs(self.power), np.where(blocks["is_transport"], own, source))

    @cached_property
    def spent(self) -> list[tuple[Blocks, np.ndarray]]:
        return [
            (each.blocks, each.rates * self.values[each.variables.columns]) for each in running_cost_rates(self.system)
        ]

    @cached_property
    def offered(self) -> tuple[Blocks, np.ndarray]:
        """The MW that producers with an availability profile could put out."""
        system, held = self.system, self.system.power_fleet.cohorts[self.system.year]
        names = system.years.of_vintages("assets", "availability_profile", held.rows, held.vintages)
        blocks = system.fine(
            system.assets("producer", where=np.bincount(held.rows, names != "", len(self.capacity)) > 0), OUT
        )
        return blocks, available_capacity(system, blocks).value(self.values)

    @cached_property
    def standing_losses(self) -> np.ndarray:
        return (previous_level(self.system, "storage_level") - level_kept(self.system)).value(self.values)

    @cached_property
    def owning_costs(self) -> dict[str, np.ndarray]:
        """Instalments and fixed costs, for each row of the assets and of the flows."""

        def of(fleet: Fleet) -> np.ndarray:
            fixed = np.bincount(
                fleet.cohorts[year].rows, fleet.fixed_cost(year).value(self.values), len(fleet.unit_size)
            )
            return np.asarray(fleet.instalments(year).value(self.values) + fixed)

        system, year = self.system, self.system.year
        return {"assets": of(system.power_fleet) + of(system.energy_fleet), "flows": of(system.line_fleet)}


class Totals:
    """With a weight for each representative period.

    Arrays are by flow block, by flow in use, or by row of the assets.
    """

    def __init__(self, solved: YearSolution, weights: np.ndarray) -> None:
        self._solved, self._system, self._weights = solved, solved.system, weights
        system, self._blocks = solved.system, solved.system.flow_blocks
        self._types, self._names = system.asset("type"), np.array(system.inputs.names("assets"), dtype=object)
        self._is_sized, self._at = np.isfinite(solved.capacity), system.asset_at
        self._energy = solved.power * self._hours(self._blocks)
        self._net = self._by_element(self._blocks, self._energy)
        self._all_hours = float((weights[system.timesteps.span] * system.timesteps.hours).sum())
        self._running = self._spent("flows")[self._blocks.elements.rows]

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

    def _spent(self, table: str) -> np.ndarray:
        length, own = (
            self._system.inputs.length(table),
            (each for each in self._solved.spent if each[0].elements.table == table),
        )
        return sum((np.bincount(b.rows, self._weighted(b, amounts), length) for b, amounts in own), np.zeros(length))

    @property
    def emissions(self) -> float:
        return float(self._net @ self._blocks.elements["emission_factor"])

    def statistics(self) -> pd.DataFrame:
        arriving, leaving = (
            self._by_element(self._blocks, self._weighted(self._blocks, self._solved.worth[end])) for end in (IN, OUT)
        )
        is_market = np.isin(self._types, ("consumer", "hub"))
        # A flow changes hands at the consumer or hub that it touches; failing that, where it arrives.
        traded = np.where(is_market[self._at[OUT]] & ~is_market[self._at[IN]], leaving, arriving)
        return pd.concat([self._of_assets(traded), self._of_consumers(), self._of_lines(arriving - leaving)])

    def _of_assets(self, traded: np.ndarray) -> pd.DataFrame:
        solved, is_sized, running = self._solved, self._is_sized, self._running
        energy, revenue = self._by_asset(self._net, OUT), self._by_asset(traded, OUT)
        cost = self._by_asset(running, OUT) + self._by_asset(traded + running * ~is_sized[self._at[OUT]], IN)
        (varying, offered), available = solved.offered, np.full(len(energy), np.nan)
        available[varying.elements.rows] = self._by_element(varying, offered * self._hours(varying))
        used = self._by_asset(self._net * self._blocks.elements["capacity_coefficient"], OUT)
        drawn, room = (
            self._by_asset(self._net * flow_gains(self._system)[OUT], OUT),
            storage_capacity(self._system).value(solved.values),
        )
        columns = {
            "capacity": solved.capacity,
            "energy": energy,
            "revenue": revenue,
            "market_value": ratio(revenue, energy),
            "capacity_factor": ratio(used, solved.capacity * self._all_hours),
            "cost": cost + self._spent("assets") + solved.owning_costs["assets"],
            "curtailment": np.maximum(available - used, 0.0),
            "cycles": ratio(drawn, room),
        }
        chosen = {name: each[is_sized] for name, each in columns.items()}
        return statistics_of(self._names[is_sized].tolist(), self._types[is_sized], **chosen)

    def _of_consumers(self) -> pd.DataFrame:
        blocks, solved = consumer_blocks(self._system), self._solved
        energy = self._by_element(blocks, solved.demand * self._hours(blocks))
        paid = solved.demand * self._system.hours(blocks) * solved.prices("consumer_balance")
        cost = self._by_element(blocks, self._weighted(blocks, paid))
        return statistics_of(
            blocks.elements.names(), "consumer", energy=energy, cost=cost, market_value=ratio(cost, energy)
        )

    def _of_lines(self, rent: np.ndarray) -> pd.DataFrame:
        blocks, flows, solved = self._blocks, self._blocks.elements, self._solved
        change, energy = solved.line_change[flows.rows], self._by_element(blocks, np.abs(self._energy))
        capacity = change + flows["initial_export_capacity"]
        larger = np.fmax(capacity, change + flows["initial_import_capacity"])
        return statistics_of(
            flows.names(),
            "transport",
            capacity=capacity,
            energy=energy,
            revenue=rent,
            capacity_factor=ratio(energy, larger * self._all_hours),
            cost=self._running + solved.owning_costs["flows"][flows.rows],
            hours_congested=self._by_element(blocks, self._hours(blocks) * (solved.loading >= AT_LIMIT)),
        )[flows["is_transport"]]

    def key_figures(self, statistics: pd.DataFrame) -> pd.DataFrame:
        system, money = self._system, self._system.inputs.study.money
        is_unserved = np.array(list(map(is_unserved_energy, self._names)), dtype=bool) & (self._types == "producer")
        real, names = self._is_sized & ~is_unserved, statistics.index.get_level_values("name")
        consumers = statistics[statistics.index.get_level_values("type") == "consumer"]
        built = system.power_fleet.built(system.year).value(self._solved.values)
        figures = {
            "Existing capacity": ((self._solved.capacity - built)[real].sum(), "MW"),
            "Capacity built": (built[real].sum(), "MW"),
            "Demand": (consumers["energy"].sum(), "MWh"),
            "Curtailment": (statistics["curtailment"].sum(), "MWh"),
            "Unserved energy": (statistics["energy"][names.isin(self._names[is_unserved])].sum(), "MWh"),
            "Average price": (
                float(ratio(consumers["cost"].sum(skipna=False), consumers["energy"].sum())),
                f"{money}/MWh",
            ),
        }
        if system.inputs.is_on(EMISSIONS):
            figures |= {"Emissions": (self.emissions, "t"), "CO2 shadow price": (self._solved.cap_price, f"{money}/t")}
        return key_figures(figures)

    def flow_totals(self) -> pd.DataFrame:
        flows = self._blocks.elements
        forward, backward = (
            self._by_element(self._blocks, np.maximum(sign * self._energy, 0.0)) + 0.0 for sign in (1, -1)
        )
        columns = {
            "carrier": flows["carrier"],
            "energy": forward,
            "energy_backward": backward,
            "cost": self._running + 0.0,
        }
        columns |= (
            {"emissions": self._net * flows["emission_factor"] + 0.0} if self._system.inputs.is_on(EMISSIONS) else {}
        )
        return pd.DataFrame(columns, pd.MultiIndex.from_arrays(flows.key_columns(), names=["from_asset", "to_asset"]))

    def conversions(self) -> pd.DataFrame:
        """Each asset's type, and what its efficiencies take from, or add to, what passes through."""
        system, gains, levels = self._system, flow_gains(self._system), self._system.blocks_of("storage_level")
        losses = self._by_asset(self._net * (1 - gains[IN]), IN) + self._by_asset(self._net * (gains[OUT] - 1), OUT)
        losses += np.bincount(levels.rows, self._weighted(levels, self._solved.standing_losses), len(losses))
        used = system.inputs.in_use("assets")
        losses = np.where(np.isin(self._types, ("storage", "conversion")), losses, 0.0)
        index = pd.Index(self._names[used], name="name", dtype=object)
        return pd.DataFrame({"type": pd.Series(self._types[used], index, dtype=object), "losses": losses[used]}, index)
