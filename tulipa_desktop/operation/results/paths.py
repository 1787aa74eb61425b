"""A set of paths through the periods, and how they differ: bands, exceedance and the risk of a deficit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR, production_downstream
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.results.path_declarations import (
    FILLING,
    LEVELS,
    PRICE,
    STORED_ENERGY,
    THERMAL_OUTPUT,
    VOLUME,
    WHOLE_SYSTEM,
)
from tulipa_desktop.operation.tables.time import periods_in_a_year
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.solver.modelling.program import Solution

_SHARES = np.arange(201) / 200


class Reservoirs:
    """Their useful volume lies between the widest of their limits, so that a filling means the same in every period."""

    def __init__(self, system: System) -> None:
        every, horizon = system.water.periods, system.horizon
        self.entries = own = every.only(every.in_service & (every["operation"] == "reservoir"))
        self.rows, self.names = own.rows, own.names()
        self.lowest = own["min_volume_hm3"].reshape(own.shape).min(axis=1)
        self.useful = own["max_volume_hm3"].reshape(own.shape).max(axis=1) - self.lowest
        firsts = horizon.copy[horizon.reported[:: horizon.scenarios * horizon.subperiods]]
        # By period and reservoir, through its own turbines and all those below.
        self.mwh_per_hm3 = own.by_stage(production_downstream).reshape(own.shape)[:, firsts].T / HM3_PER_M3S_HOUR

    def filling(self, volumes: np.ndarray) -> np.ndarray:
        return 100 * ratio(volumes - self.lowest, self.useful)

    def energy(self, volumes: np.ndarray) -> np.ndarray:
        return np.asarray((volumes - self.lowest) * self.mwh_per_hm3)

    def filling_of_all(self, volumes: np.ndarray) -> np.ndarray:
        return 100 * ratio(self.energy(volumes).sum(axis=-1), self.mwh_per_hm3 @ self.useful)


class Paths:
    """Each array is by path and period, and then by element."""

    def __init__(self, system: System, count: int) -> None:
        self._system, self.reservoirs, shape = system, Reservoirs(system), (count, system.horizon.periods)
        self.volumes = np.zeros((*shape, len(self.reservoirs.rows)))
        self.prices = np.zeros((*shape, len(system.locations.rows)))
        self.thermal, self.spill, self.deficit = np.zeros((3, *shape))
        self.costs = np.zeros(count)

    @classmethod
    def of_scenarios(cls, system: System, solution: Solution, costs: np.ndarray) -> Paths:
        horizon, paths = system.horizon, cls(system, system.horizon.scenarios)
        families, count = {each.name: each for each in system.program.variables}, len(horizon.last_steps)
        prices = system.prices(solution).reshape(-1, count, horizon.subperiods)
        reported = horizon.copy[horizon.reported[:: horizon.subperiods]].reshape(horizon.periods, -1)

        def of_copies(copies: np.ndarray) -> Callable[[str], np.ndarray]:
            def values(name: str) -> np.ndarray:
                own = solution.values[families[name].columns]
                per_copy = len(system.water.steps.steps) // count if name == "volume" else horizon.subperiods
                return own.reshape(-1, count, per_copy)[:, copies].transpose(1, 0, 2)

            return values

        for period, copies in enumerate(reported):
            paths.record(period, of_copies(copies), prices[:, copies].transpose(1, 0, 2))
        paths.costs = costs
        return paths

    def record(self, period: int, values: Callable[[str], np.ndarray], prices: np.ndarray) -> None:
        """`values` gives a family of variables by path, element and subperiod, as the prices are."""
        hours = self._system.horizon.durations
        self.volumes[:, period] = values("volume")[:, self.reservoirs.rows, -1]
        self.prices[:, period] = prices @ hours / hours.sum()
        self.thermal[:, period] = values("thermal_generation").sum(axis=1) @ hours / hours.sum()
        self.spill[:, period] = values("spill").sum(axis=1) @ hours / hours.sum()
        deficit = values("deficit")
        self.deficit[:, period] = np.where(deficit > NOISE, deficit, 0.0).sum(axis=1) @ hours

    def _prices(self) -> Iterator[tuple[str, str, str, np.ndarray]]:
        unit = f"{self._system.horizon.inputs.study.money}/MWh"
        for at, name in enumerate(self._system.locations.names()):
            yield PRICE, name, unit, self.prices[:, :, at]

    def by_period(self) -> Iterator[tuple[str, str, str, np.ndarray]]:
        """Each quantity, with its element and unit."""
        own, volumes = self.reservoirs, self.volumes
        for quantity, unit, each, whole in (
            (STORED_ENERGY, "MWh", own.energy(volumes), own.energy(volumes).sum(axis=2)),
            (FILLING, "% full", own.filling(volumes), own.filling_of_all(volumes)),
            (VOLUME, "hm³", volumes, volumes.sum(axis=2)),
        ):
            if len(own.names) > 1 and WHOLE_SYSTEM not in own.names:
                yield quantity, WHOLE_SYSTEM, unit, whole
            yield from ((quantity, name, unit, each[:, :, at]) for at, name in enumerate(own.names))
        yield from self._prices()
        if len(self._system.thermal):
            yield THERMAL_OUTPUT, WHOLE_SYSTEM, "MW", self.thermal
        if len(self._system.hydro):
            yield "Spill", WHOLE_SYSTEM, "m³/s", self.spill

    def outcomes(self) -> Iterator[tuple[str, str, str, np.ndarray]]:
        yield "Cost", WHOLE_SYSTEM, self._system.horizon.inputs.study.money, self.costs
        yield from self._prices()
        yield "Deficit", WHOLE_SYSTEM, "MWh", self.deficit.sum(axis=1)

    def deficit_by_year(self) -> np.ndarray:
        years = np.floor(np.arange(self.deficit.shape[1]) / periods_in_a_year(self._system.horizon.inputs) + 1e-9)
        return np.asarray(np.add.reduceat(self.deficit, np.unique(years, return_index=True)[1], axis=1))


def stacked_frame(parts: Mapping[Any, Mapping[str, Any]], key: tuple[str, ...]) -> pd.DataFrame:
    """One frame of many short ones. Each is named by the first columns of the key, and holds the last one."""
    sizes = [np.size(part[key[-1]]) for part in parts.values()]
    columns = {
        name: np.repeat(np.array([k[at] for k in parts], dtype=object), sizes) for at, name in enumerate(key[:-1])
    }
    for name, first in next(iter(parts.values())).items():
        cells = [part[name] for part in parts.values()]
        is_text = isinstance(first, str)
        columns[name] = np.repeat(np.array(cells, dtype=object), sizes) if is_text else np.hstack(cells)
    index = pd.MultiIndex.from_arrays([columns.pop(name) for name in key], names=key)
    return pd.DataFrame({name: pd.Series(cells, index, dtype=cells.dtype) for name, cells in columns.items()})


def path_tables(sets: Mapping[str, Paths]) -> dict[str, pd.DataFrame]:
    bands, exceedance = {}, {}
    for label, paths in sets.items():
        for quantity, name, unit, values in paths.by_period():
            levels = dict(zip(LEVELS, np.quantile(values, list(LEVELS.values()), axis=0) + 0.0, strict=True))
            periods = np.arange(values.shape[1]) + 1
            bands[label, quantity, name] = {"period": periods, "mean": values.mean(axis=0), **levels, "unit": unit}
        for quantity, name, unit, values in paths.outcomes():
            highest_first = -np.sort(-values.ravel()) + 0.0
            reached = highest_first[np.ceil(_SHARES * values.size - 1e-9).astype(np.int64).clip(1) - 1]
            exceedance[label, quantity, name] = {"share": _SHARES, "value": reached, "unit": unit}

    def risk(step: str, of_paths: Callable[[Paths], np.ndarray]) -> pd.DataFrame:
        deficits = {label: of_paths(paths) for label, paths in sets.items()}
        parts = {
            (label,): {step: np.arange(d.shape[1]) + 1, "probability": (d > 0).mean(axis=0), "deficit": d.mean(axis=0)}
            for label, d in deficits.items()
        }
        return stacked_frame(parts, ("paths", step))

    return {
        "bands": stacked_frame(bands, ("paths", "quantity", "name", "period")),
        "exceedance": stacked_frame(exceedance, ("paths", "quantity", "name", "share")),
        "deficit_risk": risk("period", lambda paths: paths.deficit),
        "deficit_risk_by_year": risk("year", Paths.deficit_by_year),
    }
