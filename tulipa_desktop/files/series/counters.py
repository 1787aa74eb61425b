"""Tells from its numbers whether a column counts time. A heading alone cannot: HR is Croatia too, and SP a pressure."""

from __future__ import annotations

import numpy as np

STEPS_IN_A_DAY = (*range(23, 26), *range(46, 51), *range(92, 101), 144, 288)
_LATEST_START = 100  # one o'clock, written 0100


def _numbers(cells: np.ndarray) -> np.ndarray:
    return np.array([each for each in cells.tolist() if not isinstance(each, str) and each == each], dtype=float)


def _are_whole(numbers: np.ndarray, least: float, most: float) -> bool:
    is_numeric = numbers.dtype != object and len(numbers) > 0 and bool(np.isfinite(numbers).all())
    return is_numeric and bool(((numbers >= least) & (numbers <= most) & (numbers % 1 == 0)).all())


def _seldom_changes(numbers: np.ndarray) -> bool:
    return bool(10 * np.count_nonzero(np.diff(numbers)) < len(numbers))


def counts(cells: np.ndarray, least: float, most: float, unit: float = 1) -> bool:
    """Whether it moves between these bounds in even steps of whole units, apart from starting again."""
    numbers = _numbers(cells) / unit
    if not _are_whole(numbers, least / unit, most / unit):
        return False
    changes = np.diff(numbers)
    times = np.sort(np.unique(changes[changes != 0], return_counts=True)[1])
    return _seldom_changes(numbers) or bool(times[-2:].sum() >= 0.85 * times.sum())


def counts_steps(cells: np.ndarray, unit: float = 1) -> bool:
    """Whether it counts as hours and step numbers do, which start low and never stand still for good."""
    numbers = _numbers(cells)
    return counts(numbers, 0, np.inf, unit) and bool(numbers.min() <= min(_LATEST_START, numbers.max() - unit))


def numbers_the_day(numbers: np.ndarray) -> bool:
    """Whether it runs through the hours, half-hours or quarter-hours of a day."""
    if not _are_whole(numbers, 0, max(STEPS_IN_A_DAY)):
        return False
    distinct = np.unique(numbers)
    return len(distinct) in STEPS_IN_A_DAY and distinct[0] <= 1 and distinct[-1] - distinct[0] == len(distinct) - 1


def are_a_date(years: np.ndarray, months: np.ndarray, days: np.ndarray) -> bool:
    return (
        _are_whole(years, 1900, 2200)
        and _are_whole(months, 1, 12)
        and _are_whole(days, 1, 31)
        and all(map(_seldom_changes, (years, months)))
        and counts(days, 1, 31)
    )
