"""What each limit adds up in a year, and the bounds that it sets."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.model.expressions.capacity import available_capacity, installed_capacity
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.expressions.flows import sent_total
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import storage_capacity
from tulipa_desktop.planning.model.expressions.weather import follows_weather
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.tables import limits
from tulipa_desktop.planning.tables.carriers import asset_carriers, flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.converters import folded
from tulipa_desktop.planning.tables.limits import LIMIT_TABLE, LINE_COLUMNS, TERMS
from tulipa_desktop.planning.tables.technologies import is_unserved, technology_says
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.planning.time.milestone_years import in_year
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.study.labels import REGION, TECHNOLOGY


@dataclass(frozen=True)
class Sums:
    """Of the limits that count in a year, also those that hold over all years."""

    rows: np.ndarray
    amounts: Linear
    references: np.ndarray  # the demand or the peak that a share is of


@dataclass(frozen=True)
class _Part:
    """A weight for each row of the assets and of the flows. Only if some asset is named do markets and stores count."""

    assets: np.ndarray
    flows: np.ndarray
    names_assets: bool


class _Summing:
    """For one row of the limits."""

    def __init__(self, system: System, row: int) -> None:
        self._system, self._inputs, self._row = system, system.inputs, row
        self._own = {name: system.inputs.values(LIMIT_TABLE, name)[row] for name in system.inputs.cells(LIMIT_TABLE)}
        periods, carrier = system.periods, self._own["carrier"].casefold()
        shares = np.array(periods.scenarios) == self._own["scenario"]
        self._shares = shares.astype(float) if shares.any() else periods.probabilities
        self._weights = self._shares @ periods.scenario_weights
        of_assets, of_flows = _carriers(system)
        self._asset_fits, self._flow_fits = ((each == carrier) | (not carrier) for each in (of_assets, of_flows))

    def _where(self, table: str, row: int, *columns: str) -> np.ndarray:
        """The assets that fit these cells."""
        fits = self._inputs.in_use("assets").copy()
        for column in columns:
            if wanted := self._inputs.values(table, column)[row]:
                fits &= self._system.asset("name" if column == "asset" else column) == wanted
        return fits

    def amount(self) -> Linear:
        inputs, within = self._inputs, self._where(LIMIT_TABLE, self._row, TECHNOLOGY, REGION)
        every_flow, is_named = np.ones(inputs.length("flows")), bool(self._own[TECHNOLOGY])
        terms = np.flatnonzero(inputs.owners(TERMS) == self._row).tolist()
        if not terms:
            return self._of(self._own["measure"], _Part(within * 1.0, every_flow, is_named))
        total, lines = self._system.program.zeros(1), inputs.rows_named(TERMS, LINE_COLUMNS, "flows")
        for term in terms:
            chosen = within & self._where(TERMS, term, TECHNOLOGY, REGION, "asset")
            part = _Part(
                chosen * 1.0, every_flow, is_named or any(inputs.values(TERMS, n)[term] for n in ("asset", TECHNOLOGY))
            )
            if lines[term] >= 0:
                part = replace(part, flows=(np.arange(len(every_flow)) == lines[term]) * 1.0, names_assets=True)
            measure = inputs.values(TERMS, "measure")[term] or self._own["measure"]
            total += self._of(measure, part) * inputs.values(TERMS, "weight")[term]
        return total

    def _of(self, measure: str, part: _Part) -> Linear:
        system = self._system
        if measure in (limits.EMITTED, limits.ENERGY, limits.RENEWABLE):
            return self._of_flows(measure, part)
        if measure == limits.LINE_CAPACITY:
            touches = np.maximum(*(part.assets[self._inputs.referenced("flows", end)] for end in (OUT, IN)))
            return _weighted(
                line_capacity(system)[FORWARD],
                part.flows * touches * self._flow_fits * self._inputs.counts("flows", "initial_export_capacity"),
            )
        weights = (
            part.assets * self._asset_fits * np.isin(system.asset("type"), SIZED_TYPES) * ~is_unserved(self._inputs)
        )
        if measure == limits.STOCK:
            return self._stock_used(weights)
        if measure == limits.FIRM:
            return self._firm(weights)
        if measure == limits.STORAGE_CAPACITY:
            return _weighted(storage_capacity(system), weights * (system.asset("type") == "storage"))
        return _weighted(
            system.power_fleet.built(system.year) if measure == limits.NEW else installed_capacity(system), weights
        )

    def _of_flows(self, measure: str, part: _Part) -> Linear:
        system, blocks = self._system, self._system.flow_blocks
        flows, types = blocks.elements, system.asset("type")
        hours = system.hours(blocks) * self._weights[system.span(blocks)]
        if measure == limits.EMITTED:
            # As in the results, they belong to a plant at either end, or else to a market or the source.
            rank = 2 * np.isin(types, SIZED_TYPES) + (types == "market")
            at = np.where(
                rank[system.asset_at[IN]] > rank[system.asset_at[OUT]], system.asset_at[IN], system.asset_at[OUT]
            )
            weights = (part.assets * self._asset_fits)[at] * part.flows[flows.rows] * flows["emission_factor"]
            return sent_total(system, weights[blocks.element] * hours)
        counts = np.isin(types, ("producer", "conversion")) & ~is_unserved(self._inputs)
        counts |= part.names_assets & (np.isin(types, ("storage", "market")) | (part.flows.sum() == 1))
        if measure == limits.RENEWABLE:
            is_ticked, is_said = technology_says(self._inputs, "is_renewable")
            counts = np.where(is_said, is_ticked, follows_weather(system))
        weights = (part.assets * counts)[system.asset_at[OUT]] * (part.flows * self._flow_fits)[flows.rows]
        return system.program.total(system.flow, weights[blocks.element] * hours)

    def _stock_used(self, weights: np.ndarray) -> Linear:
        """A cyclic store uses none."""
        system, total = self._system, self._system.program.zeros(1)
        for level in ("storage_level", "seasonal_level"):
            blocks = system.blocks_of(level)
            initial = blocks["initial_storage_level"]
            often = (
                self._weights[system.span(blocks)]
                if level == "storage_level"
                else self._shares[system.periods.span[blocks.start]]
            )
            total += _weighted(
                -system.each(level) + np.nan_to_num(initial),
                weights[blocks.rows] * often * (blocks.is_last & np.isfinite(initial)),
            )
        return total

    def _firm(self, weights: np.ndarray) -> Linear:
        system, credits = self._system, self._system.asset("capacity_credit")
        blocks = system.steps(system.assets(where=(weights != 0) & np.isnan(credits)))
        at_peak = weights[blocks.rows] * (
            blocks.start == np.argmax(self._demand * (self._weights[system.timesteps.span] > 0))
        )
        return _weighted(installed_capacity(system), weights * np.nan_to_num(credits)) + _weighted(
            available_capacity(system, blocks), at_peak
        )

    @cached_property
    def _demand(self) -> np.ndarray:
        """MW in each timestep, in the limit's region and carrier."""
        blocks, chosen = consumer_blocks(self._system), self._where(LIMIT_TABLE, self._row, REGION) & self._asset_fits
        return np.asarray(blocks.by_step(demand_of(self._system).constant * chosen[blocks.rows]).sum(axis=1))

    def reference(self) -> float:
        weights = self._weights[self._system.timesteps.span]
        if self._own["measure"] in limits.OF_DEMAND:
            return float(self._demand @ (weights * self._system.timesteps.hours))
        return float(self._demand[weights > 0].max(initial=0)) if self._own["measure"] in limits.OF_PEAK else np.nan


def _weighted(amounts: Linear, weights: np.ndarray) -> Linear:
    return amounts.combined(sparse.csr_array(np.asarray(weights, dtype=float)[None]))


@cached
def _carriers(system: System) -> tuple[np.ndarray, np.ndarray]:
    return folded(np.array(asset_carriers(system.inputs), dtype=object)), folded(flow_carriers(system.inputs))


@cached
def limit_sums(system: System) -> Sums:
    rows = np.flatnonzero(in_year(system.inputs, LIMIT_TABLE, system.year))
    amounts, references = system.program.zeros(len(rows)), np.zeros(len(rows))
    for at, row in enumerate(rows.tolist()):
        summing = _Summing(system, row)
        amounts += summing.amount().summed(len(rows), np.array([at]), np.array([0]))
        references[at] = summing.reference()
    return Sums(rows, amounts, references)


def bounds_of(chosen: Elements, references: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The tighter of the amount and the share."""
    least = np.fmax(chosen["min_amount"], chosen["min_share"] * references)
    most = np.fmin(chosen["max_amount"], chosen["max_share"] * references)
    return np.where(np.isnan(least), -np.inf, least), np.where(np.isnan(most), np.inf, most)


def times_in_budget(system: System, chosen: Elements) -> np.ndarray:
    """What runs counts for every year that the milestone year stands for, and what is built only once."""
    return np.where(chosen["measure"] == limits.NEW, 1.0, system.years.duration(system.year))
