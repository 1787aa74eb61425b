"""The time tables of a Tulipa 0.22 case, as ours. Our representative periods are numbered across the years."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.tulipa.layout import YEAR, fallback_of
from tulipa_desktop.files.tulipa.reading.records import Records, place_of
from tulipa_desktop.planning.tables.time import MOST_TIMESTEPS
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.problems import Problem, counted, suggestion, warning

Rows = list[dict[str, Any]]
_KEYS = ("rep_period", "timestep", "period")


class Time:
    def __init__(self, records: Records, problems: list[Problem]) -> None:
        self._records, self._problems = records, problems
        self._periods = periods = records["rep-periods-data"].sort_values([YEAR, "rep_period"])
        self.years: list[float] = sorted(set(periods[YEAR]))
        is_unique = periods["rep_period"].is_unique and (periods["rep_period"] >= 1).all()
        numbers = periods["rep_period"] if is_unique else np.arange(1.0, len(periods) + 1)
        self.numbers = dict(zip(zip(periods[YEAR], periods["rep_period"], strict=True), numbers, strict=True))
        given = records["stochastic-scenario"]["scenario"]
        self.scenarios: list[float] = sorted({*given, *records["rep-periods-mapping"]["scenario"]})
        self._series: dict[str, dict[float, np.ndarray]] = defaultdict(dict)  # by name and representative period
        self._by_period: dict[tuple[str, float], np.ndarray] = {}
        self._names: dict[tuple[str, str], str] = {}
        self._seasonal_names: dict[tuple[str, float], str] = {}
        self._gather_profiles()

    def year_of(self, year: float) -> float | None:
        return year if len(self.years) > 1 else None

    def _gather_profiles(self) -> None:
        """Tulipa takes values by their order, whatever their timesteps are numbered."""
        rows = self._records["profiles-rep-periods"].sort_values("timestep", kind="stable")
        values, unused = rows["value"].to_numpy(), 0
        for (name, year, number), own in rows.groupby(["profile_name", YEAR, "rep_period"], sort=False).indices.items():
            if (year, number) in self.numbers:
                self._series[name][self.numbers[year, number]] = values[own]
            else:
                unused += len(own)
        if unused:
            message = f"{counted(unused, 'profile value')} belong to no representative period, and are not used."
            self._problems.append(warning(message, "profiles"))
        rows = self._records["profiles-timeframe"].sort_values("period", kind="stable")
        for (name, year), own in rows.groupby(["profile_name", YEAR], sort=False).indices.items():
            self._by_period[name, year] = rows["value"].to_numpy()[own]
        for name in [each for each in self._series if each in _KEYS]:
            self._names[name, ""] = unused_name(name, {*_KEYS, *self._series})
            self._series[self._names[name, ""]] = self._series.pop(name)

    def profile(self, link: Any, years: list[float]) -> str:
        """Our name for a linked profile, which then has values for these years."""
        name, fallback = self._names.get((link.profile_name, ""), link.profile_name), fallback_of(link.profile_type)
        own = self._series.get(name, {})
        lengths = zip(self.numbers.items(), self._periods["num_timesteps"], strict=True)
        lacking = {number: steps for ((year, _), number), steps in lengths if year in years and number not in own}
        if lacking or not own:
            self._tell_of_fallback(link, " for some representative periods" if own else "", list(self._series))
        if not own or not lacking:
            return name if own else ""
        # A copy, because a link of another type would fill the same gaps otherwise.
        unused = unused_name(f"{name} ({link.profile_type})", self._series)
        copy = self._names.setdefault((name, link.profile_type), unused)
        self._series[copy] |= own
        for number, steps in lacking.items():
            self._series[copy][number] = np.full(int(np.clip(steps, 0, MOST_TIMESTEPS)), fallback)
        return copy

    def seasonal_profile(self, link: Any) -> str:
        key = link.profile_name, link.milestone_year
        if key not in self._by_period:
            self._tell_of_fallback(link, f" for {link.milestone_year:.0f}", [name for name, _ in self._by_period])
            return ""
        return self._seasonal_name(*key)

    def _seasonal_name(self, name: str, year: float) -> str:
        if (name, year) not in self._seasonal_names:
            wanted = f"{name} in {year:.0f}" if len(self.years) > 1 else name
            self._seasonal_names[name, year] = unused_name(wanted, {*_KEYS, *self._seasonal_names.values()})
        return self._seasonal_names[name, year]

    def _tell_of_fallback(self, link: Any, when: str, known: list[str]) -> None:
        name = link.profile_name
        near = "" if name in known else suggestion(name, known)
        fallback = fallback_of(link.profile_type)
        message = f"{place_of(link)}: the profile '{name}' has no values{when}, so Tulipa takes {fallback:g}."
        self._problems.append(warning(message + near, "profiles"))

    def tables(self) -> dict[str, Any]:
        """Once all links have been followed."""
        periods = self._periods
        rep_periods = {name: periods[name].tolist() for name in ("num_timesteps", "resolution")}
        rep_periods |= {"rep_period": list(self.numbers.values()), "year": list(map(self.year_of, periods[YEAR]))}
        longest = max(map(len, self._by_period.values()), default=0)
        seasonal = {self._seasonal_name(*key): _padded(values, longest) for key, values in self._by_period.items()}
        return {
            "rep_periods": rep_periods,
            "profiles": self._profiles(),
            "timeframe_profiles": seasonal,
            "rep_periods_mapping": self._mapping(),
        }

    def _profiles(self) -> dict[str, np.ndarray]:
        lengths = {
            number: max((len(own.get(number, ())) for own in self._series.values()), default=0)
            for number in self.numbers.values()
        }
        columns = {"rep_period": np.repeat(list(lengths), list(lengths.values()))}
        for name, own in self._series.items():
            parts = [_padded(own.get(number, np.empty(0)), length) for number, length in lengths.items()]
            columns[name] = np.concatenate(parts)
        return columns

    def _mapping(self) -> dict[str, Any]:
        """A row for an absent representative period is skipped, but its period still belongs to the timeframe."""
        given = self._records["rep-periods-mapping"]
        rows = given[given[YEAR].isin(self.years)]
        numbers = np.array([self.numbers.get(key, np.nan) for key in zip(rows[YEAR], rows["rep_period"], strict=True)])
        for row in rows[np.isnan(numbers) & (rows["weight"] != 0)][:1].itertuples():
            message = f"{place_of(row)}: {row.milestone_year:.0f} has no representative period {row.rep_period:.0f}"
            self._problems.append(warning(f"{message}, so such rows are not used.", "rep_periods_mapping"))
        first = {year: number for (year, _), number in reversed(self.numbers.items())}
        rows = rows.assign(
            rep_period=np.where(np.isnan(numbers), rows[YEAR].map(first), numbers),
            weight=rows["weight"].where(~np.isnan(numbers), 0.0),
        )
        mapped, scenario = set(rows[YEAR]), min(self.scenarios, default=1)
        unmapped = [(1.0, first[year], 0.0, scenario) for year in self.years if year not in mapped]
        columns = ["period", "rep_period", "weight", "scenario"]
        rows = pd.concat([rows[columns], pd.DataFrame(unmapped, columns=columns, dtype=float)])
        rows = rows.groupby(["scenario", "period", "rep_period"], sort=False, as_index=False)["weight"].sum()
        return {
            name: rows[name].to_numpy(dtype=float) for name in (columns if len(self.scenarios) > 1 else columns[:3])
        }

    def partition(self, row: Any) -> dict[str, Any] | None:
        """None if it changes nothing."""
        if (row.specification, row.partition) == ("uniform", "1"):
            return None
        cells = {"specification": row.specification, "partition": row.partition}
        if not hasattr(row, "rep_period"):
            return cells | {"year": self.year_of(row.milestone_year)} if row.milestone_year in self.years else None
        if (number := self.numbers.get((row.milestone_year, row.rep_period))) is None:
            message = f"{place_of(row)}: there is no such representative period, so this row is not used."
            self._problems.append(warning(message))
            return None
        return cells | {"rep_period": number}


def _padded(values: np.ndarray, length: int) -> np.ndarray:
    return np.concatenate([values, np.full(length - len(values), np.nan)])
