"""Cuts the model of all periods and scenarios into one problem for each period, for a policy to be trained on.

The state that passes from one to the next is the stocks, and then the past inflows of every river, lag by lag.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from tulipa_desktop.operation.model.last_resorts import MISS_MARKUP, training_penalties
from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR
from tulipa_desktop.operation.model.system import Stock, System
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.operation.time.inflow_model import InflowModel
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.policy.problem import Period

INFLOW_STATE = "Inflow"  # how the names of those states begin, also in saved cuts


@dataclass(frozen=True)
class _Added:
    """Columns that a period has beyond the model's own. Each has `sign` in one of `rows`, or is in none."""

    rows: np.ndarray
    sign: float
    lower: np.ndarray | float
    upper: np.ndarray | float
    cost: float = 0.0


class _Layout:
    """Where each period's variables, or rows, are in the whole model."""

    def __init__(self, system: System, families: list[tuple[str, Any, np.ndarray]]) -> None:
        horizon, sizes = system.horizon, [len(entries) for _, _, entries in families]
        self.copy = np.concatenate([horizon.copy[index.step[entries]] for _, index, entries in families])
        order, counts = np.argsort(self.copy, kind="stable"), np.bincount(self.copy, minlength=len(horizon.last_steps))
        ends = np.cumsum(counts)
        self.place = np.empty(len(order), dtype=np.int32)  # within its own copy of the period
        self.place[order] = np.arange(len(order)) - (ends - counts)[self.copy[order]]
        parts = np.split(order, ends[horizon.scenarios - 1 : -1 : horizon.scenarios])
        self.of_period = [part.reshape(horizon.scenarios, -1) for part in parts]
        firsts = np.cumsum(sizes) - sizes
        self._families = {name: (first, entries) for (name, _, entries), first in zip(families, firsts, strict=True)}

    def places(self, family: str, entries: np.ndarray) -> np.ndarray:
        first, own = self._families[family]
        return self.place[first + np.searchsorted(own, entries)]

    def span(self, family: str, period: int) -> slice:
        first, own = self._families[family]
        return slice(*np.searchsorted(self.of_period[period][0], [first, first + len(own)]).tolist())


class Periods:
    def __init__(self, system: System, arrays: Arrays, memory: int) -> None:
        self.system, horizon, program = system, system.horizon, system.program
        self.columns = _Layout(system, [(v.name, v.index, np.arange(len(v.index))) for v in program.variables])
        self.rows = _Layout(system, [(each.name, each.index, each.entries) for each in program.constraints])
        water, charge, hydro = system.water.periods, system.charge.periods, system.hydro
        self.reservoirs = water.only(water.in_service & (water["operation"] == "reservoir"))
        self.batteries = charge.only(charge.in_service)
        self.rivers = rivers = hydro.only(hydro.in_service)
        shape = (len(rivers.rows), horizon.periods, horizon.scenarios, horizon.subperiods)
        self._inflows = rivers.series("inflow_m3s").reshape(shape)[:, : horizon.cycle].transpose(1, 3, 2, 0)
        means = np.average(self._inflows, axis=1, weights=horizon.durations)
        is_signed = np.asarray((self._inflows < 0).any(axis=(0, 1, 2)))
        self.inflow_model = InflowModel(means, is_signed, memory, system.setting("periods_per_year"))
        self.stocks = len(self.reservoirs.rows) + len(self.batteries.rows)
        self.states = self.stocks + memory * len(rivers.rows)
        # A battery may miss its opening charge, or a policy could lead to a period with no solution.
        self.miss_cost = MISS_MARKUP * max(system.setting("deficit_cost_per_mwh"), 1.0)
        self.penalties = training_penalties(system)
        self.arrays = replace(arrays, column_upper=self._loosened(arrays.column_upper))

    def _loosened(self, upper: np.ndarray) -> np.ndarray:
        """So that a later period has a solution whatever state it opens with."""
        system, model, upper = self.system, self.inflow_model, upper.copy()
        reserves, hydro = system.reserves, system.hydro
        is_later = system.horizon.period[reserves.step] > 0
        upper[system.columns("reserve_shortfall")][reserves.in_service & is_later] = np.inf
        may_fall_further = self.rivers.rows[model.is_signed & model.slopes.any(axis=(0, 1))]
        upper[system.columns("emergency_water")][hydro.in_service & np.isin(hydro.row, may_fall_further)] = np.inf
        return upper

    @property
    def state_names(self) -> list[str]:
        lags = [f" {lag} before" if lag else "" for lag in range(self.inflow_model.memory)]
        return [
            *(f"Volume: {name}" for name in self.reservoirs.names()),
            *(f"Charge: {name}" for name in self.batteries.names()),
            *(f"{INFLOW_STATE}{lag}: {name}" for lag in lags for name in self.rivers.names()),
        ]

    @property
    def initial(self) -> np.ndarray:
        stocks = ((self.reservoirs, "initial_volume_hm3"), (self.batteries, "initial_storage_mwh"))
        first = [entries[column].reshape(entries.shape)[:, 0] for entries, column in stocks]
        return np.concatenate([*first, np.zeros(self.states - self.stocks)])

    def misses(self, period: int, values: np.ndarray) -> np.ndarray:
        """By path and battery, the MWh by which the charge that it opens with is not the one that it was left."""
        first, count = self.columns.of_period[period].shape[1], len(self.batteries.rows)
        return values[:, first : first + count] + values[:, first + count : first + 2 * count]

    def _entries(self, every: Entries, some: Entries, period: int) -> np.ndarray:
        """Where these elements are among `every`, at the end of the period in the first scenario."""
        step = self.system.horizon.last_steps[period * self.system.horizon.scenarios]
        return every.find(Entries(some.horizon, some.table, some.rows, np.array([step])))

    def _stock_places(self, period: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The columns in which the stocks open and close, and the rows that carry them over."""

        def places(stock: Stock, some: Entries, family: str) -> list[np.ndarray]:
            whole, last = (self._entries(each, some, period) for each in (stock.periods, stock.steps))
            opening, closing = self.columns.places(stock.opening, whole), self.columns.places(stock.closing, last)
            return [opening, closing, self.rows.places(family, whole)]

        water = places(self.system.water, self.reservoirs, "water_carry_over")
        opening, closing, carrying = np.hstack([water, places(self.system.charge, self.batteries, "charge_carry_over")])
        return opening, closing, carrying

    def _own_part(self, period: int) -> Period:
        """The period as it is in the model, without its ties to the one before."""
        arrays, horizon, none = self.arrays, self.system.horizon, np.empty(0, dtype=np.int64)
        columns, rows = self.columns.of_period[period], self.rows.of_period[period]
        terms = arrays.matrix[rows[0]].tocoo()
        own = self.columns.copy[terms.col] == period * horizon.scenarios
        places = terms.row[own], self.columns.place[terms.col[own]]
        return Period(
            matrix=sparse.csr_array((terms.data[own], places), shape=(rows.shape[1], columns.shape[1])),
            cost=arrays.cost[columns] / self.weight(period) + self.penalties[columns],
            column_lower=arrays.column_lower[columns],
            column_upper=arrays.column_upper[columns],
            row_lower=arrays.row_lower[rows],
            row_upper=arrays.row_upper[rows],
            integer=arrays.integer[columns[0]],
            driven=none,
            base=none,
            gain=none,
            link=sparse.csr_array((0, self.states)),
            closing=none,
        )

    def weight(self, period: int) -> float:
        horizon = self.system.horizon
        return float(horizon.weight[period * horizon.scenarios * horizon.subperiods])

    def problem(self, period: int) -> Period:
        horizon, part, reservoirs = self.system.horizon, self._own_part(period), len(self.reservoirs.rows)
        opening, closing, carrying = self._stock_places(period)
        if horizon.periods > horizon.cycle or period + 1 < horizon.periods:
            later = (period + 1) % horizon.cycle
            next_opening = self.columns.of_period[later][0, self._stock_places(later)[0]]
            least, most = self.arrays.column_lower[next_opening], self.arrays.column_upper[next_opening]
            part.column_lower[:, closing] = part.column_lower[:, closing].clip(least)
            part.column_upper[:, closing] = np.minimum(part.column_upper[:, closing], most)
        limits = part.column_lower[0, opening], part.column_upper[0, opening]
        # The volume that a reservoir is left is within its limits, and at one of them they would blur its value.
        part.column_lower[:, opening[:reservoirs]], part.column_upper[:, opening[:reservoirs]] = -np.inf, np.inf
        part.row_lower[:, carrying] = part.row_upper[:, carrying] = 0.0
        changed_rows, base, gain, link = self._memory(period)
        most_missed, lags = np.inf if period else 0.0, self.states - self.stocks
        whole = _with_columns(
            part,
            *(_Added(carrying[reservoirs:], sign, 0.0, most_missed, self.miss_cost) for sign in (1.0, -1.0)),
            _Added(carrying, -1.0, *limits),
            _Added(changed_rows, -1.0, -np.inf, np.inf),
            _Added(np.full(lags, -1), 0.0, -np.inf, np.inf),
        )
        width, each_stock = len(whole.integer), np.ones((horizon.scenarios, self.stocks))
        return replace(
            whole,
            driven=np.arange(width - self.stocks - link.shape[0], width),
            base=np.hstack([0 * each_stock, base]),
            gain=np.hstack([each_stock, gain]),
            link=sparse.csr_array(sparse.vstack([sparse.eye_array(self.stocks, self.states), link])),
            closing=np.concatenate([closing, np.arange(width - lags, width)]),
        )

    def _memory(self, period: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, sparse.csr_array]:
        """How the past changes the inflow of these water balances, and then the past that the period leaves."""
        model, horizon, steps = self.inflow_model, self.system.horizon, self.system.water.steps
        season, count, lags = period % horizon.cycle, len(self.rivers.rows), self.states - self.stocks
        places = np.tile(np.arange(count), model.memory), self.stocks + np.arange(lags)
        forecast = sparse.csr_array((model.slopes[season].ravel(), places), shape=(count, self.states))
        if not lags:
            nothing = np.empty((horizon.scenarios, 0))
            return np.empty(0, dtype=np.int64), nothing, nothing, forecast[:0]
        per_period = len(steps.steps) // len(horizon.last_steps)
        entries = self._entries(steps, self.rivers, period)[:, None] + np.arange(1 - per_period, 1)
        rivers, parts = np.nonzero(steps.in_service[entries] & model.slopes[season].any(axis=0)[:, None])
        by_subperiod = np.array([model.gains(season, flows) for flows in self._inflows[season]])
        volumes = by_subperiod * HM3_PER_M3S_HOUR * horizon.durations[:, None, None]
        in_balances = volumes.reshape(per_period, -1, horizon.scenarios, count).sum(axis=1)[parts, :, rivers].T
        means, remembered = model.inflows[season], model.remembered[season]
        in_means, older = model.gains(season, means), np.ones((horizon.scenarios, lags - count))
        links = [forecast[rivers], forecast, sparse.eye_array(lags - count, self.states, k=self.stocks)]
        return (
            self.rows.places("water_balance", entries[rivers, parts]),
            np.hstack([-in_balances * remembered[:, rivers], means - in_means * remembered, 0 * older]),
            np.hstack([in_balances, in_means, older]),
            sparse.csr_array(sparse.vstack(links)),
        )


def _with_columns(period: Period, *added: _Added) -> Period:
    def widened(own: np.ndarray, name: str) -> np.ndarray:
        return np.hstack([own, *(np.broadcast_to(getattr(each, name), (len(own), len(each.rows))) for each in added)])

    rows, signs = np.concatenate([each.rows for each in added]), widened(np.empty((1, 0)), "sign")[0]
    columns = np.flatnonzero(rows >= 0)
    terms = sparse.csr_array((signs[columns], (rows[columns], columns)), shape=(period.matrix.shape[0], len(rows)))
    return replace(
        period,
        matrix=sparse.csr_array(sparse.hstack([period.matrix, terms])),
        cost=widened(period.cost, "cost"),
        column_lower=widened(period.column_lower, "lower"),
        column_upper=widened(period.column_upper, "upper"),
        integer=np.append(period.integer, np.zeros(len(rows), dtype=bool)),
    )
