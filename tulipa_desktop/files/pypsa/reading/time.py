"""Snapshots as representative periods: one for each investment period of each scenario."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.pypsa.reading.network import Network
from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.study.problems import StudyError

Row = dict[str, Any]


def _is_even(values: np.ndarray) -> bool:
    return bool(np.isfinite(values).all() and np.allclose(values, values[0], rtol=1e-9, atol=0))


def _times(stamps: list[object]) -> pd.DatetimeIndex | None:
    texts = pd.Series(list(map(str, stamps)))
    if texts.str.match(r"\d{4}-\d\d-\d\d").all():
        with suppress(ValueError):
            return pd.DatetimeIndex(pd.to_datetime(texts, format="ISO8601", utc=True))
    return None


class Time:
    """A snapshot's weight in the objective must be its length times one weight for the whole period."""

    def __init__(self, network: Network, has_storage: bool) -> None:
        self._network, count = network, len(network.stamps)
        periods = np.full(count, NO_YEAR) if network.snapshot_periods is None else network.snapshot_periods
        if not (np.diff(periods) >= 0).all() or not np.isfinite(periods).all():
            raise StudyError("The snapshots are not in the order of their investment periods. Sort them in PyPSA.")
        self.years: list[int] = np.unique(periods).astype(int).tolist()
        self.outcomes = max(len(network.scenarios), 1)
        self.year_of_step = np.tile(periods, self.outcomes)
        self._times, self._steps = _times(network.stamps), {year: periods == year for year in self.years}
        self._hours = {year: self._lengths(year, has_storage) for year in self.years}
        self.weight = {year: float(self._of("objective", year)[0] / self._hours[year][0]) for year in self.years}

    @property
    def is_pathway(self) -> bool:
        return self.years != [NO_YEAR]

    def _of(self, weighting: str, year: int) -> np.ndarray:
        return np.asarray(self._network.weights[weighting][self._steps[year]])

    def _gaps(self, year: int) -> np.ndarray | None:
        """The hours from each snapshot to the next."""
        return None if self._times is None else np.diff(self._times[self._steps[year]].as_unit("s").asi8) / 3600

    def _lengths(self, year: int, has_storage: bool) -> np.ndarray:
        """Only storage tells a length from a weight. Without any, the dates go first."""
        weights, stores, gaps = self._of("objective", year), self._of("stores", year), self._gaps(year)
        dated = [np.append(gaps, gaps[-1] * weights[-1] / (weights[-2] or 1))] if gaps is not None and len(gaps) else []
        for hours in [stores] if has_storage else [*dated, stores, weights]:
            if (hours > 0).all() and _is_even(weights / hours) and weights[0] > 0:
                return hours
        raise StudyError(
            "Snapshots, objective and stores: a study weights all timesteps of a period alike, so these two weights "
            "must be above 0 and have the same ratio in every snapshot. Make them so in PyPSA."
        )

    def hours_in(self, year: int) -> float:
        return float(self._of("objective", year).sum())

    def period_weights(self, year: int) -> tuple[float, float]:
        """Its weight in the objective, and its years."""
        return self._network.periods.get(year, (1.0, 1.0))

    def counted_share(self, years: list[int]) -> float | None:
        """What a MWh of ours counts for in PyPSA's sums of energy, unless that varies."""
        shares = np.concatenate([self._of("generators", year) / self._of("objective", year) for year in years])
        return float(shares[0]) if _is_even(shares) and shares[0] > 0 else None

    def step_hours(self, years: list[int]) -> float | None:
        """Unless they differ."""
        hours = np.concatenate([self._hours[year] for year in years or self.years])
        return float(hours[0]) if _is_even(hours) else None

    def calendar(self) -> Row:
        """Only if the snapshots follow one another as their lengths say."""
        gaps = self._gaps(first := self.years[0])
        if self._times is None or gaps is None or not np.allclose(gaps, self._hours[first][:-1]):
            return {}
        return {"start_date": self._times[0].strftime("%Y-%m-%d %H:%M").removesuffix(" 00:00")}

    def tables(self) -> dict[str, Any]:
        scenarios = self._network.scenarios
        spans = [(number if scenarios else None, year) for number in range(1, self.outcomes + 1) for year in self.years]
        periods, mapping, sizes = list[Row](), list[Row](), []
        for number, (scenario, year) in enumerate(spans, start=1):
            hours = self._hours[year]
            is_even = _is_even(hours)
            sizes.append(np.ones(len(hours)) if is_even else hours)
            periods.append(
                {"rep_period": number, "num_timesteps": len(hours), "resolution": hours[0] if is_even else 1.0}
                | {"year": year or None, "length_profile": None if is_even else "Timestep length"}
                | {"first_timestep": 1 if scenarios else None}
            )
            mapping.append({"period": 1, "rep_period": number, "weight": self.weight[year], "scenario": scenario})
        profiles = {
            "rep_period": np.repeat(np.arange(len(spans)) + 1.0, list(map(len, sizes))),
            "timestep": np.concatenate([np.arange(len(each)) + 1.0 for each in sizes]),
        }
        profiles |= {"Timestep length": np.concatenate(sizes)} if any(row["length_profile"] for row in periods) else {}
        return {
            "profiles": profiles,
            "rep_periods": periods,
            "rep_periods_mapping": mapping,
            "scenarios": [
                {"scenario": at, "probability": share, "notes": name}
                for at, (name, share) in enumerate(scenarios.items(), 1)
            ],
            "years": [
                dict(zip(("year", "weight", "duration"), (year, *self.period_weights(year)), strict=True))
                for year in self.years
                if year
            ],
        }
