"""Typical shapes of electricity demand. They are synthetic: drawn for this project, and fitted to no measurements."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

Day = dict[float, float]  # the level at some hours of the clock


@dataclass(frozen=True)
class _Shape:
    workday: Day
    weekend: Day
    winter: float  # how much higher it is in midwinter


SHAPES = {
    "Households": _Shape(
        {1: 0.36, 4: 0.3, 7: 0.62, 10: 0.54, 13: 0.6, 16: 0.58, 19: 1.0, 22: 0.68},
        {1: 0.4, 5: 0.3, 9: 0.66, 12: 0.84, 16: 0.68, 19: 0.98, 22: 0.7},
        0.2,
    ),
    "Offices and shops": _Shape(
        {5: 0.28, 7: 0.45, 9: 0.95, 12: 1.0, 16: 0.92, 19: 0.5, 22: 0.3}, {6: 0.28, 11: 0.45, 16: 0.42, 21: 0.28}, 0.08
    ),
    "Factory, two shifts": _Shape({5: 0.25, 7: 0.97, 12: 1.0, 14: 0.92, 20: 0.9, 23: 0.25}, {0: 0.22}, 0.03),
    "Factory, day and night": _Shape({3: 0.88, 10: 1.0, 16: 0.98, 22: 0.9}, {3: 0.85, 13: 0.9}, 0.02),
    "Cars charged at home": _Shape(
        {2: 0.3, 6: 0.06, 12: 0.14, 16: 0.4, 19: 1.0, 23: 0.62}, {3: 0.25, 7: 0.06, 13: 0.4, 18: 0.7, 23: 0.5}, 0.15
    ),
}


def load_shape(name: str, times: pd.DatetimeIndex, is_southern: bool = False) -> np.ndarray:
    """A share of the peak, at the middle of each step."""
    shape, hours = SHAPES[name], (times.hour + times.minute / 60).to_numpy()
    workday = np.interp(hours, list(shape.workday), list(shape.workday.values()), period=24)
    weekend = np.interp(hours, list(shape.weekend), list(shape.weekend.values()), period=24)
    season = np.cos(2 * np.pi * (times.dayofyear.to_numpy() - 15) / 365.25) * (-1 if is_southern else 1)
    demand = np.where(times.dayofweek < 5, workday, weekend) * (1 + shape.winter * season)
    return demand / demand.max()
