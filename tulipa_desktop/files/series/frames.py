"""A download as a pandas frame, for scripts."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from tulipa_desktop.files.series.layout import NoNumbersError, find_layout
from tulipa_desktop.files.series.reading import Choices, read_series
from tulipa_desktop.files.series.roles import guess_roles
from tulipa_desktop.files.series.sources import read_grid, series_sources
from tulipa_desktop.files.series.time_series import TimeSeries, is_leap_day, means
from tulipa_desktop.files.series.units import is_per_step
from tulipa_desktop.study.parsing import Mark
from tulipa_desktop.study.problems import StudyError, listed

_MOST_STEPS = 10_000_000


def first_readable(path: Path, decimal_mark: Mark | None = None) -> TimeSeries:
    """Of a workbook, the first sheet with dated series, or else the first with any."""
    refusals, undated, sources = [], [], series_sources(path)
    for source in sources:
        try:
            layout = find_layout(read_grid(path, source))
            found = read_series(layout, guess_roles(layout), path.stem, Choices(decimal_mark=decimal_mark))
        except NoNumbersError:
            continue
        except StudyError as refusal:
            refusals.append(refusal)
            continue
        if others := [f"'{each.name}'" for each in sources if each is not source]:
            found.warnings.append(f"Only {source.called} is read, and not {listed(others)}.")
        if found.edges is not None:
            return found
        undated.append(found)
    if undated and not refusals:
        return undated[0]
    raise refusals[0] if refusals else StudyError(f"{path.name} holds no numbers. Choose a file with time series.")


def series_frame(found: TimeSeries, step_minutes: float | None) -> pd.DataFrame:
    step, edges, values = found.step, found.edges, found.values
    if step_minutes is not None and not (
        1 <= step_minutes * 60 < 1e9 and abs(step_minutes * 60 - round(step_minutes * 60)) < 1e-6
    ):
        raise StudyError("step_minutes has to be a whole number of seconds, such as 15 or 60.")
    if edges is None and not step and step_minutes:
        found.warnings.append("The file has no times, so step_minutes changes nothing.")
    if edges is None and step:
        edges = step * np.arange(len(next(iter(values.values()))) + 1)
    if edges is not None and step_minutes and (wanted := round(step_minutes * 60)) != step:
        first = edges[0] - (found.phase(edges[0], wanted) if wanted > step else 0)
        if (edges[-1] - first) / wanted > _MOST_STEPS:
            raise StudyError(f"That would be more than {_MOST_STEPS:,} steps. Choose a longer step.")
        new = np.arange(first, edges[-1] + wanted, wanted)
        values = {name: _resampled(edges, each, new, is_per_step(found.units[name])) for name, each in values.items()}
        if new[0] != edges[0] or new[-1] != edges[-1]:
            found.warnings.append("The file covers only a part of the first or the last step.")
        edges = new
    frame = pd.DataFrame(values)
    if found.edges is None or edges is None:
        frame.index = pd.RangeIndex(1, len(frame) + 1, name="timestep")
    else:
        times = found.times(edges[1:] if found.marks_end else edges[:-1])
        # A guessed zone is good for the clock changes, but it need not be the right one.
        frame.index = (times if found.is_zone_known else times[0].tz_localize(None) + (times - times[0])).rename("time")
        frame = frame[~(is_leap_day(found.times(edges[:-1])) & found.lacks_leap_day)]
    frame.attrs = {"units": found.units, "marks_end": found.marks_end, "remarks": [*found.warnings, *found.remarks]}
    return frame


def _resampled(edges: np.ndarray, values: np.ndarray, new: np.ndarray, is_amount: bool) -> np.ndarray:
    if not is_amount:
        return means(edges, values, new[:-1], new[1:])[0]
    shortest = np.diff(edges).min()
    mean, covered = means(edges, values * (shortest / np.diff(edges)), new[:-1], new[1:])
    return np.asarray(mean * (covered / shortest))
