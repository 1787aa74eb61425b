"""A seasonal store's level, timestep by timestep through the whole timeframe. Tulipa's rules do not follow it."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from tulipa_desktop.planning.model.expressions.seasonal import gain_blocks, start_level
from tulipa_desktop.planning.model.system import System

_MOST_STEPS = 200_000


def levels_by_hour(system: System, values: np.ndarray) -> list[pd.DataFrame]:
    """A frame for each scenario, indexed by the hours since the start."""
    blocks, periods = gain_blocks(system), system.periods
    steps = (periods.passes.ceil() @ system.timesteps.lengths).sum() / len(periods.scenarios)
    if not len(blocks) or not 0 < steps <= _MOST_STEPS:
        return [pd.DataFrame(index=pd.Index([], name="hour", dtype=float))] * len(periods.scenarios)
    ends = system.each("seasonal_gain").value(values)
    gains = blocks.interpolated(np.where(blocks.is_first, 0.0, ends[blocks.previous]), ends)
    starts = system.blocks_of("seasonal_level").by_step(start_level(system).value(values))
    return [
        _through(system, np.flatnonzero(periods.span == scenario), starts, gains)
        for scenario in range(len(periods.scenarios))
    ]


def mean_by_hour(frames: list[pd.DataFrame], shares: np.ndarray) -> pd.DataFrame:
    """At the hours of the likeliest scenario."""
    likeliest = frames[int(shares.argmax())]
    hours, counted = likeliest.index, [(share, each) for share, each in zip(shares, frames, strict=True) if len(each)]
    columns = {n: sum(share * np.interp(hours, each.index, each[n]) for share, each in counted) for n in likeliest}
    return pd.DataFrame(columns, hours) / sum(share for share, _ in counted)


def _through(system: System, periods: np.ndarray, starts: np.ndarray, gains: np.ndarray) -> pd.DataFrame:
    stores = gain_blocks(system).elements
    kept = 1 - stores["storage_loss_from_stored_energy"]
    hours, levels, now = [np.empty(0)], [np.empty((0, len(stores)))], 0.0
    for period in periods:
        level = starts[period]
        for elapsed, gain in _passes(system, period, gains):
            hours.append(now + elapsed)
            levels.append(level * kept ** elapsed[:, None] + gain)
            now, level = hours[-1][-1], levels[-1][-1]
    return pd.DataFrame(np.vstack(levels) + 0.0, pd.Index(np.concatenate(hours), name="hour"), stores.names())


def _passes(system: System, period: int, gains: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The hours and gains of each. Representative periods of one shape are blended, and others follow one another."""
    timesteps, mapping, alike = system.timesteps, system.periods.passes, defaultdict(list)
    entries, passes = slice(*mapping.indptr[period : period + 2]), []
    for span, weight in zip(mapping.indices[entries], mapping.data[entries], strict=True):
        first, end = timesteps.span_edges[span : span + 2]
        if weight > 0:
            alike[timesteps.hours[first:end].tobytes()].append((weight, gains[first:end]))
    for hours, parts in alike.items():
        total = sum(weight for weight, _ in parts)
        count = max(1, math.ceil(total - 1e-6))  # 30.4 repeats are 31 that are a little smaller
        elapsed = np.cumsum(np.frombuffer(hours)) * total / count
        passes += [(elapsed, np.sum([weight / count * gain for weight, gain in parts], axis=0))] * count
    return passes
