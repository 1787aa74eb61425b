"""A rolling horizon: the study as a row of windows, and their first timesteps joined into one solution."""

from __future__ import annotations

from typing import Any

import numpy as np

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.year_index import YearIndex
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.time.axes import series_on
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS


class RollingHorizon:
    """The checks have made sure that each year has one representative period, and that nothing is built."""

    def __init__(self, whole: Formulation) -> None:
        assert isinstance(whole.context, Pathway)
        self._pathway, self._program = whole.context, whole.program
        setting = self._pathway.years.inputs.setting
        self._length, self._step = int(setting("rolling_window")), int(setting("rolling_step"))
        systems = self._pathway.systems.values()
        self._windows = [(each, first) for each in systems for first in range(0, each.timesteps.length, self._step)]
        self._values = np.zeros(self._program.width)
        self._duals = {family.name: np.full(len(family.index), np.nan) for family in self._program.constraints}

    def __len__(self) -> int:
        return len(self._windows)

    def describe(self, window: int) -> str:
        system, first = self._windows[window]
        return f"the window that starts at timestep {first + 1:,}" + f" of {system.year}" * bool(system.year)

    def inputs(self, window: int) -> Inputs:
        """That year alone, with its profiles from the window's start on, wrapping round at the end."""
        (system, first), draft = self._windows[window], Draft(self._windows[window][0].inputs)
        inputs, timesteps = system.inputs, system.timesteps
        names, number = inputs.series_names("profiles"), float(timesteps.numbers[0])
        series = series_on(timesteps, inputs, "profiles", names)[
            :, (first + np.arange(self._length)) % timesteps.length
        ]
        draft.replace(
            "profiles", {"rep_period": np.full(self._length, number), **dict(zip(names, series, strict=True))}
        )
        draft.replace(
            "rep_periods", {"rep_period": [number], "num_timesteps": [self._length], "resolution": timesteps.hours[:1]}
        )
        draft.put("rep_periods", "first_timestep", [0], [first + 1])  # for the dates in messages
        draft.replace("rep_periods_mapping", {})
        draft.keep("scenarios", [])
        draft.keep("years", np.flatnonzero(inputs.values("years", "year") == system.year))
        if first:
            blocks, stores = system.blocks_of("storage_level"), system.blocks_of("storage_level").elements
            levels = np.maximum(self._values[system.variables["storage_level"].columns][blocks.end == first], 0.0)
            final = np.where(
                np.isnan(stores["final_storage_level"]), stores["initial_storage_level"], stores["final_storage_level"]
            )
            draft.put(SETTINGS, STORAGE, [0], [True])
            draft.put("assets", "initial_storage_level", stores.rows, levels)
            draft.put("assets", "final_storage_level", stores.rows, np.nan_to_num(final))
            for column in ("initial_storage_level", "final_storage_level"):
                draft.put("asset_years", column, range(count := draft.length("asset_years")), [None] * count)
        return draft.inputs

    def keep(self, window: int, formulation: Formulation, solution: Solution) -> None:
        (system, first), own = self._windows[window], formulation.context
        assert isinstance(own, Pathway)
        for name, variables in own.first.variables.items():
            source, target = self._kept(variables.index, system.variables[name].index, first)
            self._values[system.variables[name].first + target] = solution.values[variables.first + source]
        # A window counts once and is not discounted, and duals carry such weights.
        weight = system.periods.rep_period_weights[0] * self._pathway.years.operating_weight(system.year)
        weight /= own.years.operating_weight(system.year)
        for ours, theirs in zip(self._program.constraints, own.program.constraints, strict=True):
            if isinstance(ours.index, YearIndex) and isinstance(theirs.index, YearIndex):
                source, target = self._kept(theirs.index.parts[system.year], ours.index.parts[system.year], first)
                share = self._duals[ours.name][ours.index.shares[system.year]]
                share[target] = solution.duals[ours.name][source] * weight

    def _kept(self, window: Any, whole: Any, first: int) -> tuple[np.ndarray, np.ndarray]:
        """The entries of the window's first timesteps, and the whole study's for the same blocks."""
        if not isinstance(window, Blocks) or not len(window):
            return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
        length = whole.partitions.axis.length
        source = np.flatnonzero(window.start < min(self._step, length - first))
        wanted = window.element[source] * length + window.start[source] + first
        return source, np.searchsorted(whole.element * length + whole.start, wanted)

    def joined(self) -> Solution:
        program = self._program
        objective = sum(float(cost @ self._values) for cost in program.costs.values()) + sum(program.constants.values())
        return Solution(objective, self._values, self._duals)
