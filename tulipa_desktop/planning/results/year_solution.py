"""One year of a planning solution, block by block: what is sent, what it is worth and what it costs."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import available_capacity, installed_capacity
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of, hub_blocks, shortfall_of
from tulipa_desktop.planning.model.expressions.efficiency import backflow_gains, changes_energy, flow_gains
from tulipa_desktop.planning.model.expressions.flows import has_backflow, has_toll, net_power, with_backflow
from tulipa_desktop.planning.model.expressions.lines import line_availability, line_capacity
from tulipa_desktop.planning.model.expressions.storage import energy_stored, level_kept, previous_level
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.sizing import WAYS
from tulipa_desktop.planning.model.system import IN, OUT, End
from tulipa_desktop.planning.model.year_index import YearIndex
from tulipa_desktop.planning.results.cost_ledger import YearCosts
from tulipa_desktop.planning.tables.carriers import rated_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.technologies import follows_weather, has_availability
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.results.costs import CostKind
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.solver.modelling.program import Solution

# The sign with which a flow stands in each balance of the asset that it reaches.
_ARRIVING = {
    "consumer_balance": 1,
    "hub_balance": 1,
    "conversion_balance": 1,
    "joint_output": 1,
    "storage_balance": -1,
    "seasonal_balance": -1,
    "seasonal_gain_balance": -1,
}


class YearSolution:
    """One year's solution, for one pass through each representative period."""

    def __init__(self, pathway: Pathway, year: int, solution: Solution) -> None:
        self._pathway, self.solution, self.values = pathway, solution, solution.values
        self.system = system = pathway.systems[year]
        self.setting = system.inputs.setting
        self.power = self.values[system.flow.columns]
        self.balances = {"consumer_balance": consumer_blocks(system), "hub_balance": hub_blocks(system)}
        # A dual carries the weight that its period has in the objective, which risk aversion shifts to the worst.
        shares = (1 - pathway.risk.weight) * pathway.probabilities
        shares = shares + solution.duals["tail_cost"] if pathway.risk.counts else shares
        self._weights = pathway.years.operating_weight(year) * (shares @ system.periods.scenario_weights)
        is_sized = np.isin(system.asset("type"), SIZED_TYPES) & system.inputs.in_use("assets")
        self.capacity = np.where(is_sized, installed_capacity(system).value(self.values), np.nan)
        self.line_capacity = {way: each.value(self.values) for way, each in line_capacity(system).items()}

    @cached_property
    def backward(self) -> np.ndarray:
        """The MW that each flow block sends backwards. Sending both ways for nothing is the same as not doing so."""
        system, least = self.system, np.maximum(-self.power, 0.0)
        sent = np.zeros(len(least))
        sent[with_backflow(system)] = self.values[system.variables["backflow"].columns]
        return np.asarray(np.maximum(sent * has_toll(system)[system.flow_blocks.element], least))

    @cached_property
    def forward(self) -> np.ndarray:
        return np.asarray(self.power + self.backward)

    @cached_property
    def demand(self) -> np.ndarray:
        """What consumers receive, and any shortfall, in MW."""
        system, blocks = self.system, consumer_blocks(self.system)
        asked = demand_of(system).value(self.values)
        if (is_exact := blocks["consumer_balance_sense"] == "==").all():
            return asked
        return np.where(is_exact, asked, net_power(system, blocks).value(self.values) + self.shortfall)

    @cached_property
    def shortfall(self) -> np.ndarray:
        """In each of the consumers' blocks."""
        return shortfall_of(self.system).value(self.values)

    def duals_of(self, family: str) -> tuple[Any, np.ndarray]:
        """That year's index of the family, or the whole if it spans the years, and its duals."""
        index: Any = next(each.index for each in self.system.program.constraints if each.name == family)
        if not isinstance(index, YearIndex):
            return index, self.solution.duals[family]
        return index.parts[self.system.year], self.solution.duals[family][index.shares[self.system.year]]

    @cached_property
    def reduced_costs(self) -> np.ndarray:
        """Of every variable: what one more of it would cost in all. Zero if the solver gave no prices."""
        program, duals = self.system.program, self.solution.duals
        priced = [each.matrix.T @ duals[each.name][each.entries] for each in program.constraints if len(each.entries)]
        costs = program.cost
        reduced = np.nan_to_num(costs - sum(priced))
        # Prices from an interior point pay for each size to about six digits, and the rest is no limit's worth.
        return np.where(np.abs(reduced) > 1e-5 * np.abs(costs), reduced, 0.0)

    @cached_property
    def line_losses(self) -> tuple[Blocks, np.ndarray]:
        """The MW that are lost on the way to each hub and consumer that a line with losses can reach."""
        system = self.system
        is_reached = system.has_flows(IN, where=changes_energy(system)[IN])
        is_reached |= system.has_flows(OUT, where=has_backflow(system) & (backflow_gains(system)[OUT] != 1))
        blocks = system.fine(system.assets("hub", "consumer", where=is_reached), IN, OUT)
        lost = system.power(blocks, IN) - system.power(blocks, OUT) - net_power(system, blocks)
        return blocks, lost.value(self.values)

    def _unweighted(self, blocks: Blocks, duals: np.ndarray) -> np.ndarray:
        weights = self._weights[self.system.span(blocks)]
        return np.divide(duals, weights, out=np.full(len(blocks), np.nan), where=weights > 1e-12)

    def prices(self, balance: str) -> np.ndarray:
        blocks, duals = self.duals_of(balance)
        return self._unweighted(blocks, duals) / self.system.hours(blocks)

    @cached_property
    def cap_price(self) -> float:
        """What one more tonne under the CO2 cap would save in that year."""
        _, duals = self.duals_of("emission_cap")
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
                found[end] += terms.T @ self.solution.duals[family.name][family.entries]
        blocks = system.flow_blocks
        for end, worth in found.items():
            forward, backward = flow_gains(system)[end], backflow_gains(system)[end]
            share = np.divide(backward, forward, out=np.ones(len(forward)), where=forward != 0)[blocks.element]
            found[end] = self._unweighted(blocks, worth) * (self.forward - share * self.backward)
        return found

    @cached_property
    def loading(self) -> np.ndarray:
        """A transport flow's share of what it can carry that way; another flow's of its source's capacity."""
        system, blocks = self.system, self.system.flow_blocks
        ways = (self.line_capacity[way][blocks.rows] * line_availability(system, blocks, way) for way in WAYS)
        own = np.where(self.power >= 0, *ways)
        is_unrated = (rated_carriers(system.inputs) != "")[system.asset_at[OUT]] & (system.rated[OUT] == 0)
        source = np.where(is_unrated, np.nan, self.capacity[system.asset_at[OUT]])[blocks.element]
        return ratio(np.maximum(self.forward, self.backward), np.where(blocks["is_transport"], own, source))

    @cached_property
    def costs(self) -> YearCosts:
        return YearCosts(self.system, self.values)

    @cached_property
    def new_shares(self) -> np.ndarray:
        """For each row of the assets: how much of its capacity the model has built. All, if only its storage is new."""
        fleet, year = self.system.power_fleet, self.system.year
        new = fleet.by_row(year, fleet.of_cohorts(year) + fleet.retirement.missing(year, only_existing=True))
        shares = np.clip(np.nan_to_num(ratio(new.value(self.values), self.capacity)), 0, 1)
        return np.where(shares > 1e-9, shares, self.costs.of_capacity("assets", CostKind.INVESTMENT) > 1e-9)

    @cached_property
    def offered(self) -> tuple[Blocks, np.ndarray]:
        """The MW that the weather offers."""
        inputs = self.system.years.inputs
        blocks = self.system.fine(self.system.assets(where=follows_weather(inputs) & has_availability(inputs)), OUT)
        return blocks, available_capacity(self.system, blocks).value(self.values)

    @cached_property
    def standing_losses(self) -> np.ndarray:
        return (previous_level(self.system, "storage_level") - level_kept(self.system)).value(self.values)

    def seasonal_losses(self, shares: np.ndarray) -> np.ndarray:
        """What standing losses take from each row of the assets, given a weight for each scenario."""
        system, periods, levels = self.system, self.system.periods, self.system.blocks_of("seasonal_level")
        count, is_lossy = len(self.capacity), system.asset("storage_loss_from_stored_energy") > 0
        if not is_lossy[levels.rows].any():
            return np.zeros(count)
        spans = system.whole_spans(levels.elements)
        taken = (
            energy_stored(system, spans).value(self.values) * (shares @ periods.scenario_weights)[system.span(spans)]
        )
        kept = (system.each("seasonal_level") - previous_level(system, "seasonal_level")).value(self.values)
        kept = kept * (shares * periods.averaging)[periods.span[levels.start]]
        return np.asarray((np.bincount(spans.rows, taken, count) - np.bincount(levels.rows, kept, count)) * is_lossy)
