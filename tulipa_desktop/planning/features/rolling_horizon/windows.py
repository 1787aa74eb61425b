"""A rolling horizon: the study as a row of windows, and their first timesteps joined into one solution."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.planning.features.commitment.expressions import Way, held_by_minimum_time, ramping, shortest_blocks
from tulipa_desktop.planning.features.rolling_horizon.window_inputs import Window, WindowInputs
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.model.year_index import YearIndex
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.time.axes import series_on
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS

_held_in_whole_study = cached(held_by_minimum_time)


@cached
def _ramp_steps(system: System) -> np.ndarray:
    """For each asset: the timesteps that a ramp counts."""
    blocks, _, _ = ramping(system)
    return np.bincount(blocks.elements.rows, shortest_blocks(system, blocks)[blocks.is_first], system.asset_count)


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
        self._cycle_levels = np.empty(0)  # at which the year's first window has its cyclic stores begin
        self._duals = {family.name: np.full(len(family.index), np.nan) for family in self._program.constraints}

    def __len__(self) -> int:
        return len(self._windows)

    def describe(self, window: int) -> str:
        system, first = self._windows[window]
        words = f"the window that starts at timestep {first + 1:,}"
        return f"{words} of {system.year}" if system.year else words

    def attempts(self, window: int) -> Iterator[Inputs]:
        """Under physical rules, a window that cannot meet its own aim for the stores tries with less."""
        system, first = self._windows[window]
        if not system.is_physical:
            yield self._in_tulipa(system, first)
            return
        length = min(self._length, system.timesteps.length - first)
        stores, done = system.blocks_of("storage_level").elements, (first + length) / system.timesteps.length
        is_cyclic = np.isnan(initial := stores["initial_storage_level"])
        if first:
            initial = np.where(is_cyclic, self._cycle_levels, initial)
        final = np.where(np.isnan(stores["final_storage_level"]), initial, stores["final_storage_level"])
        closing, none = is_cyclic & (first > 0), np.zeros(len(stores), dtype=bool)
        if done < 1:  # a store that heeds only the end would be empty long before it
            aims = [(np.where(is_cyclic, final, initial + (final - initial) * done), none)]
            if (aims[0][0] > 0).any():
                aims.append((np.zeros(len(stores)), none))
        else:
            aims = [(np.where(closing, initial, final), closing)]
            if closing.any():
                aims.append((np.fmax(final, initial * closing), none))
        for levels, is_exact in aims:
            draft = self._shortened(system, first, length)
            self._set_levels(draft, system, self._levels(system, first) if first else initial, levels)
            yield WindowInputs(draft.inputs, self._window(system, first, stores.rows[is_exact]))

    def _in_tulipa(self, system: System, first: int) -> Inputs:
        """Every window is as long as the first, ends at the final level, and takes over only the levels."""
        draft, stores = self._shortened(system, first, self._length), system.blocks_of("storage_level").elements
        if first:
            initial, final = stores["initial_storage_level"], stores["final_storage_level"]
            least = np.nan_to_num(np.where(np.isnan(final), initial, final))
            self._set_levels(draft, system, self._levels(system, first), least)
        return draft.inputs

    @staticmethod
    def _shortened(system: System, first: int, length: int) -> Draft:
        """That year alone, with its profiles from the window's start on, wrapping round at the end."""
        inputs, timesteps, draft = system.inputs, system.timesteps, Draft(system.inputs)
        names, number = inputs.series_names("profiles"), float(timesteps.numbers[0])
        series = series_on(timesteps, inputs, "profiles", names)[:, (first + np.arange(length)) % timesteps.length]
        draft.replace("profiles", {"rep_period": np.full(length, number), **dict(zip(names, series, strict=True))})
        draft.replace(
            "rep_periods", {"rep_period": [number], "num_timesteps": [length], "resolution": timesteps.hours[:1]}
        )
        draft.put("rep_periods", "first_timestep", [0], [first + 1])  # for the dates in messages
        draft.replace("rep_periods_mapping", {})
        draft.keep("scenarios", [])
        draft.keep("years", np.flatnonzero(inputs.values("years", "year") == system.year))
        return draft

    def _levels(self, system: System, step: int) -> np.ndarray:
        """Of the stores, after so many timesteps."""
        levels = self._values[system.variables["storage_level"].columns]
        return np.maximum(levels[system.blocks_of("storage_level").end == step], 0.0)

    @staticmethod
    def _set_levels(draft: Draft, system: System, initial: np.ndarray, final: np.ndarray) -> None:
        draft.put(SETTINGS, STORAGE, [0], [True])
        for column, levels in (("initial_storage_level", initial), ("final_storage_level", final)):
            draft.put("assets", column, system.blocks_of("storage_level").elements.rows, levels)
            draft.put("asset_years", column, range(count := draft.length("asset_years")), [None] * count)

    def _window(self, system: System, first: int, ending_exactly: np.ndarray) -> Window:
        count, (ramps, above, _) = system.asset_count, ramping(system)

        def before(blocks: Blocks, amounts: Linear) -> np.ndarray:
            last = np.flatnonzero(blocks.end == first)
            return np.bincount(blocks.rows[last], amounts[last].value(self._values), count)

        return Window(
            not first,
            before(ramps, above),
            before(system.blocks_of("units_on"), system.each("units_on")),
            _ramp_steps(system),
            {way: self._held(system, first, way) for way in ("up", "down")},
            np.isin(np.arange(count), ending_exactly),
        )

    def _held(self, system: System, first: int, way: Way) -> np.ndarray:
        """What has not been solved yet is still 0, so only earlier switches count."""
        blocks, held = system.blocks_of("start_up"), np.zeros((system.asset_count, self._length))
        if blocks.elements[f"min_{way}_time"].any():
            own = np.flatnonzero((blocks.start >= first) & (blocks.start < first + self._length))
            units = _held_in_whole_study(system, way)[own].value(self._values)
            held[blocks.rows[own], blocks.start[own] - first] = units
        return held

    def keep(self, window: int, formulation: Formulation, solution: Solution) -> None:
        (system, first), own = self._windows[window], formulation.context
        assert isinstance(own, Pathway)
        for name, variables in own.first.variables.items():
            source, target = self._kept(variables.index, system.variables[name].index, first)
            self._values[system.variables[name].first + target] = solution.values[variables.first + source]
        if not first:
            levels = solution.values[own.first.variables["storage_level"].columns]
            self._cycle_levels = np.maximum(levels[own.first.blocks_of("storage_level").is_last], 0.0)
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
        objective = float(program.cost @ self._values) + program.constant_cost
        return Solution(objective, self._values, self._duals)
