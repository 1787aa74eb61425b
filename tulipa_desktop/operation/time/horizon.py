"""Time as the model sees it: copies of the period, each after its parent, and their subperiods end to end."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from tulipa_desktop.operation.tables.policy import cycles_of
from tulipa_desktop.operation.tables.time import extent
from tulipa_desktop.operation.time.dates import durations_of, step_starts
from tulipa_desktop.operation.time.stages import Stage, stages_of
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.inputs import Inputs

# So that 0.8 + 1.3 + 0.9 hours count as exactly 3.
HOUR_TOLERANCE = 1e-9


def rows_by_step(inputs: Inputs, table: str) -> np.ndarray:
    """The row of a table of series for each period, scenario and subperiod, or -1."""
    key = inputs.schema[table].key
    sizes, numbers = extent(inputs, key), np.array([inputs.values(table, name) for name in key]) - 1
    within = np.flatnonzero(((numbers >= 0) & (numbers < np.array(sizes)[:, None])).all(axis=0))
    rows = np.full(sizes, -1)
    rows[tuple(numbers[:, within].astype(np.int64))] = within
    return rows


class Horizon:
    """With perfect foresight, a copy for each period and scenario. In the tree, one for each sequence of draws.

    A policy has the copies of perfect foresight. If its horizon is cyclic, they repeat after `cycle` periods.
    The arrays that are not named after copies have an entry for each step. Everything counts from 0.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, setting = inputs, inputs.setting
        self.cycle, self.scenarios, self.subperiods = _, scenarios, subperiods = extent(inputs)
        self.periods = periods = self.cycle * cycles_of(inputs)
        self.is_tree = setting("mode") == "stochastic"
        widths = scenarios ** (np.arange(periods) + 1) if self.is_tree else np.full(periods, scenarios)
        firsts = np.cumsum(widths) - widths
        period = np.repeat(np.arange(periods), widths)
        rank = np.arange(len(period)) - firsts[period]
        self.copy_parents = np.where(period > 0, firsts[period - 1] + (rank // scenarios if self.is_tree else rank), -1)
        # Scenario s is reported along the path that draws it every time.
        strides = np.cumsum(widths // scenarios) if self.is_tree else np.ones(periods, dtype=np.int64)
        reported = firsts[:, None] + strides[:, None] * np.arange(scenarios)
        self.reported = (reported[..., None] * subperiods + np.arange(subperiods)).ravel()

        self.copy = np.repeat(np.arange(len(period)), subperiods)
        self.steps = np.arange(len(self.copy))
        self.period, self.subperiod, self._rank = period[self.copy], self.steps % subperiods, rank[self.copy]
        self.season = self.period % self.cycle  # the study's period that gives it its data
        self.scenario = self._rank % scenarios
        self.durations = durations_of(inputs)
        self.hours = self.durations[self.subperiod]
        self.starts = np.concatenate([[0.0], np.cumsum(self.durations)])  # of each subperiod, and the period's end
        self.discount = (1 - setting("annual_discount_rate")) ** (self.period / setting("periods_per_year"))
        self.probability = 1 / widths[self.period]
        self.weight = self.discount * self.probability
        self.last_steps = self.steps[subperiods - 1 :: subperiods]
        self.ends = self.last_steps[period == periods - 1]  # the last step of each path

    def __len__(self) -> int:
        return len(self.steps)

    @cached_property
    def stages(self) -> list[Stage]:
        return stages_of(self.inputs)

    @cached_property
    def stage(self) -> np.ndarray:
        return self._stage_in(self.season)

    @cached_property
    def next_stage(self) -> np.ndarray:
        """That of the period that follows. The last of a finite horizon keeps its own."""
        return self._stage_in((self.season + 1) % self.cycle if self.periods > self.cycle else self.season + 1)

    def _stage_in(self, seasons: np.ndarray) -> np.ndarray:
        return np.searchsorted([stage.first_period for stage in self.stages], seasons + 1, side="right") - 1

    def series_rows(self, table: str) -> np.ndarray:
        key = self.inputs.schema[table].key
        numbers = {"period": self.season, "scenario": self.scenario, "subperiod": self.subperiod}
        return rows_by_step(self.inputs, table)[tuple(numbers[name] for name in key)]

    def key_columns(self, steps: np.ndarray) -> list[np.ndarray]:
        """In the tree, the place of the scenario is taken by the number of the path among those of its period."""
        return [self.period[steps] + 1, self._rank[steps] + 1, self.subperiod[steps] + 1]

    def describe_period(self, step: int) -> str:
        return f"period {self.period[step] + 1}, scenario {self.scenario[step] + 1}"

    def describe(self, step: int) -> str:
        period, subperiod = self.period[step] + 1, self.subperiod[step] + 1
        calendar, keys = calendar_of(self.inputs), {"period": np.array([period]), "subperiod": np.array([subperiod])}
        hours = step_starts(self.inputs, keys) if calendar else None
        date = f" ({calendar.text(hours[0])})" if calendar and hours is not None else ""
        return f"{self.describe_period(step)}, subperiod {subperiod}{date}"
