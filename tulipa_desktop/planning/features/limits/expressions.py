"""What each limit adds up in a year, and the bounds that it sets."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from tulipa_desktop.planning.features.limits import tables as limits
from tulipa_desktop.planning.features.limits.firm_capacity import firm_capacity
from tulipa_desktop.planning.features.limits.needed_intake import needed_intake
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, LINE_COLUMNS, TERMS
from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.expressions.carriers import (
    carrier_demand,
    carrier_per_mw,
    counted_carriers,
    only_passes_on,
)
from tulipa_desktop.planning.model.expressions.efficiency import block_gains
from tulipa_desktop.planning.model.expressions.flows import sent_total
from tulipa_desktop.planning.model.expressions.lines import line_capacity
from tulipa_desktop.planning.model.expressions.storage import best_gain, has_inflow, storage_capacity
from tulipa_desktop.planning.model.sizing import FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.technologies import is_renewable, is_unserved
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.solver.modelling.linear import Linear, stacked
from tulipa_desktop.study.labels import REGION, TECHNOLOGY


@dataclass(frozen=True)
class Margin:
    """A capacity that is held against the demand of each timestep, in MW."""

    capacity: Linear
    demand: Linear
    is_counted: np.ndarray  # whether the timestep has any weight
    is_peak: np.ndarray  # of what the consumers ask for, with what converters must take to serve them


@dataclass(frozen=True)
class Sums:
    """Of the limits that count in a year, also those that hold over all years."""

    rows: np.ndarray
    amounts: Linear
    references: Linear  # the demand or the peak that a share is of; NaN if it has none
    margins: dict[int, Margin]  # by row, in place of a minimum share. Firm capacity has its minimum amount there too


@dataclass(frozen=True)
class _Part:
    """A weight for each row of the assets and of the flows. Only if some asset is named do markets and stores count."""

    assets: np.ndarray
    flows: np.ndarray
    names_assets: bool


class _Summing:
    """For one row of the limits."""

    def __init__(self, system: System, row: int) -> None:
        self._system, self._inputs, self._row, self._carriers = system, system.inputs, row, counted_carriers(system)
        self._own = {name: system.inputs.values(LIMIT_TABLE, name)[row] for name in system.inputs.cells(LIMIT_TABLE)}
        periods = system.periods
        shares = np.array(periods.scenarios) == self._own["scenario"]
        self._shares = shares.astype(float) if shares.any() else periods.probabilities
        self._weights = self._shares @ periods.scenario_weights
        self._carrier = carrier = next(iter(self._carriers.of_limit(row) or ()), None)
        self._asset_fits = np.ones(system.asset_count, dtype=bool)
        self._flow_fits = np.ones(system.inputs.length("flows"), dtype=bool)
        if carrier is not None:
            takes = self._carriers.touches(carrier, IN) & (system.asset("type") != "conversion")
            self._asset_fits = self._carriers.touches(carrier, OUT) | takes
            self._flow_fits = self._carriers.of_flows == carrier

    @cached_property
    def _by_step(self) -> Linear:
        """One sum, or with firm capacity one for each timestep."""
        inputs, within = self._inputs, self._carriers.within(LIMIT_TABLE, self._row, TECHNOLOGY, REGION)
        every_flow, is_named = np.ones(inputs.length("flows")), bool(self._own[TECHNOLOGY])
        terms = np.flatnonzero(inputs.owners(TERMS) == self._row).tolist()
        if not terms:
            return self._of(self._own["measure"], _Part(within * 1.0, every_flow, is_named))
        sums, lines = [], inputs.rows_named(TERMS, LINE_COLUMNS, "flows")
        for term in terms:
            chosen = within & self._carriers.within(TERMS, term, TECHNOLOGY, REGION, "asset")
            names_assets = is_named or any(inputs.values(TERMS, column)[term] for column in ("asset", TECHNOLOGY))
            part = _Part(chosen * 1.0, every_flow, names_assets)
            if lines[term] >= 0:
                part = replace(part, flows=(np.arange(len(every_flow)) == lines[term]) * 1.0, names_assets=True)
            measure = inputs.values(TERMS, "measure")[term] or self._own["measure"]
            sums.append(self._of(measure, part) * inputs.values(TERMS, "weight")[term])
        length = max(map(len, sums))
        return sum((_spread(each, length) for each in sums), self._system.program.zeros(length))

    def amount(self) -> Linear:
        return self._by_step if len(self._by_step) == 1 else self._at_peak(self._by_step)

    def _of(self, measure: str, part: _Part) -> Linear:
        system, types = self._system, self._system.asset("type")
        if measure == limits.EMITTED:
            return self._emitted(part)
        if measure == limits.ENERGY:
            return self._energy(part)
        if measure == limits.RENEWABLE:
            return self._renewable(part)
        if measure == limits.LINE_CAPACITY:
            touches = np.maximum(*(part.assets[self._inputs.referenced("flows", end)] for end in (OUT, IN)))
            is_counted = self._flow_fits & self._inputs.counts("flows", "initial_export_capacity")
            return _weighted(line_capacity(system)[FORWARD], part.flows * touches * is_counted)
        weights = part.assets * (np.isin(types, SIZED_TYPES) & (self._is_plain_source | part.names_assets))
        if measure == limits.STOCK:
            return self._stock_used(weights * self._asset_fits)
        if measure == limits.STORAGE_CAPACITY:
            return _weighted(storage_capacity(system), weights * self._asset_fits * (types == "storage"))
        if measure == limits.FIRM:
            return firm_capacity(system, self._carrier or "", weights * ~is_unserved(self._inputs))
        capacity = system.power_fleet.built(system.year) if measure == limits.NEW else installed_capacity(system)
        return _weighted(capacity, weights * self._per_mw(part))

    @cached_property
    def _is_plain_source(self) -> np.ndarray:
        """For each asset: whether it counts without being named."""
        passes_on = self._carrier is not None and only_passes_on(self._system, self._carrier)
        return ~(is_unserved(self._inputs) | passes_on)

    def _per_mw(self, part: _Part) -> np.ndarray | float:
        """A named converter that takes the carrier counts with its intake."""
        if self._carrier is None:
            return 1.0
        given, taken = (carrier_per_mw(self._system, self._carrier, end).most for end in (OUT, IN))
        takes = part.names_assets & (self._system.asset("type") == "conversion") & (taken > 0)
        return np.where(given > 0, given, np.where(takes, taken, self._asset_fits))

    @cached_property
    def _hours(self) -> np.ndarray:
        """What each flow block counts for."""
        blocks = self._system.flow_blocks
        return self._system.hours(blocks) * self._weights[self._system.span(blocks)]

    def _emitted(self, part: _Part) -> Linear:
        """As in the results, emissions belong to a plant at either end, or else to a market or the source."""
        system, blocks, types = self._system, self._system.flow_blocks, self._system.asset("type")
        rank = 2 * np.isin(types, SIZED_TYPES) + (types == "market")
        at = np.where(rank[system.asset_at[IN]] > rank[system.asset_at[OUT]], system.asset_at[IN], system.asset_at[OUT])
        flows = blocks.elements
        weights = (part.assets * self._asset_fits)[at] * part.flows[flows.rows] * flows["emission_factor"]
        return sent_total(system, weights[blocks.element] * self._hours)

    def _output(self, part: _Part, counts: np.ndarray) -> Linear:
        system, blocks = self._system, self._system.flow_blocks
        weights = (part.assets * counts)[system.asset_at[OUT]] * (part.flows * self._flow_fits)[blocks.elements.rows]
        return system.program.total(system.flow, weights[blocks.element] * self._hours)

    def _energy(self, part: _Part) -> Linear:
        system, types = self._system, self._system.asset("type")
        counts = np.isin(types, ("producer", "conversion")) & self._is_plain_source
        counts |= part.names_assets & (np.isin(types, (*SIZED_TYPES, "market")) | (part.flows.sum() == 1))
        total = self._output(part, counts)
        if not self._own[TECHNOLOGY] or not (is_unserved(self._inputs) & (part.assets > 0)).any():
            return total
        # Or demand would go short at its value of lost load instead, past the limit.
        blocks = system.blocks_of("shortfall")
        is_within = (self._carriers.within(LIMIT_TABLE, self._row, REGION) & self._asset_fits)[blocks.rows]
        hours = system.hours(blocks) * self._weights[system.span(blocks)]
        return total + system.program.total(system.variables["shortfall"], hours * is_within)

    def _renewable(self, part: _Part) -> Linear:
        """A store gives back what it has taken in, and only the rest is its own."""
        system, blocks = self._system, self._system.flow_blocks
        is_store = system.asset("type") == "storage"
        only_shifts = is_store & system.has_flows(IN) & ~has_inflow(system)
        counts = is_renewable(self._inputs) & ~is_unserved(self._inputs) & ~only_shifts
        weights, drawn = part.assets * (counts & is_store & self._asset_fits), best_gain(system, OUT)
        returned = np.divide(weights, drawn, out=drawn * 0, where=drawn > 0)
        stored = returned[system.asset_at[IN]][blocks.element] * block_gains(system)[IN] * self._hours
        return self._output(part, counts) - system.program.total(system.flow, stored)

    def _stock_used(self, weights: np.ndarray) -> Linear:
        """A cyclic store uses none."""
        system, total = self._system, self._system.program.zeros(1)
        averaging = system.periods.averaging if system.is_physical else 1.0
        for level in ("storage_level", "seasonal_level"):
            blocks = system.blocks_of(level)
            initial = blocks["initial_storage_level"]
            if level == "storage_level":
                often = self._weights[system.span(blocks)]
            else:
                often = (self._shares * averaging)[system.periods.span[blocks.start]]
            used = -system.each(level) + np.nan_to_num(initial)
            total += _weighted(used, weights[blocks.rows] * often * (blocks.is_last & np.isfinite(initial)))
        return total

    @cached_property
    def _demand(self) -> Linear:
        """MW in each timestep, in the limit's region and carrier."""
        return carrier_demand(self._system, self._carrier or "", self._carriers.within(LIMIT_TABLE, self._row, REGION))

    @cached_property
    def _step_weights(self) -> np.ndarray:
        return self._weights[self._system.timesteps.span] * self._system.timesteps.hours

    @cached_property
    def _is_peak(self) -> np.ndarray:
        within = self._carriers.within(LIMIT_TABLE, self._row, REGION)
        needed = self._demand.constant + needed_intake(self._system, self._carrier or "", within)
        asked = np.where(self._step_weights > 0, needed, -np.inf)
        return np.isclose(asked, asked.max(), rtol=1e-9, atol=0)

    def _at_peak(self, by_step: Linear) -> Linear:
        return _weighted(by_step, self._is_peak / self._is_peak.sum())

    def reference(self) -> Linear:
        if self._carrier is None or self._own["measure"] not in (*limits.OF_DEMAND, *limits.OF_PEAK):
            return self._system.program.zeros(1) + np.nan
        if self._own["measure"] in limits.OF_DEMAND:
            return _weighted(self._demand, self._step_weights)
        return self._at_peak(self._demand)

    def margin(self) -> Margin | None:
        """Unless one row at the peak says it all."""
        if self._own["is_budget"] or self._carrier is None or self._own["measure"] not in limits.OF_PEAK:
            return None
        if self._own["measure"] != limits.FIRM and not self._demand.has_terms.any():
            return None
        return Margin(_spread(self._by_step, len(self._demand)), self._demand, self._step_weights > 0, self._is_peak)


def _weighted(amounts: Linear, weights: np.ndarray) -> Linear:
    return amounts.combined(sparse.csr_array(np.asarray(weights, dtype=float)[None]))


def _spread(amounts: Linear, length: int) -> Linear:
    return amounts if len(amounts) == length else amounts[np.zeros(length, dtype=np.int64)]


@cached
def limit_sums(system: System) -> Sums:
    rows = system.rows_in_year(LIMIT_TABLE).rows
    each_limit, width = [_Summing(system, row) for row in rows.tolist()], system.program.width
    return Sums(
        rows,
        stacked([each.amount() for each in each_limit], width),
        stacked([each.reference() for each in each_limit], width),
        {row: margin for row, each in zip(rows.tolist(), each_limit, strict=True) if (margin := each.margin())},
    )


def bounds_of(chosen: Elements, references: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The tighter of the amount and the share, or NaN."""
    least = np.fmax(chosen["min_amount"], chosen["min_share"] * references)
    return least, np.fmin(chosen["max_amount"], chosen["max_share"] * references)


def times_in_budget(system: System, chosen: Elements) -> np.ndarray:
    """What runs counts for every year that the milestone year stands for, and what is built only once."""
    return np.where(chosen["measure"] == limits.NEW, 1.0, system.years.duration(system.year))
