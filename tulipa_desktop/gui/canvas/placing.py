"""Finds room for new nodes among those that have their place."""

from __future__ import annotations

from itertools import count

import numpy as np

from tulipa_desktop.gui.canvas.layout import CLEARANCE, LINK, STRETCH, Pairs, arrange, neighbours_in

_MOST_FITTED_IN = 60  # past that, placing them one by one is slow, and untidy too


def complete(given: np.ndarray, pairs: Pairs) -> np.ndarray:
    """`given` with its empty rows filled: beside their placed neighbours, or else below everything."""
    positions, is_placed = given.copy(), np.isfinite(given).all(axis=1)
    if is_placed.all():
        return positions
    if not is_placed.any():
        return arrange(len(given), pairs).copy()
    neighbours = neighbours_in(len(given), pairs)
    waiting = np.flatnonzero(is_placed).tolist() if (~is_placed).sum() <= _MOST_FITTED_IN else []
    for placed in waiting:
        for node in sorted(neighbours[placed]):
            if not is_placed[node]:
                near = positions[[each for each in neighbours[node] if is_placed[each]]].mean(axis=0)
                positions[node], is_placed[node] = free_spot(positions[is_placed], near), True
                waiting.append(node)
    if rest := np.flatnonzero(~is_placed).tolist():
        number = {node: at for at, node in enumerate(rest)}
        apart = arrange(len(rest), tuple((number[a], number[b]) for a, b in pairs if a in number and b in number))
        corner = (positions[is_placed, 0].min(), positions[is_placed, 1].max() + LINK)
        positions[rest] = apart - apart.min(axis=0) + corner
    return positions


def _are_free(spots: np.ndarray, taken: np.ndarray) -> np.ndarray:
    return np.asarray(~(np.abs(spots[:, None] - taken[None]) < CLEARANCE).all(axis=2).any(axis=1))


def free_spot(taken: np.ndarray, near: np.ndarray) -> np.ndarray:
    def ring(number: int) -> np.ndarray:
        angles = np.pi + np.linspace(0, 2 * np.pi, max(1, 8 * number), endpoint=False)
        return np.asarray(np.round(near + number * 130 * STRETCH * np.stack([np.cos(angles), np.sin(angles)], axis=1)))

    return next(spot for spots in map(ring, count()) for spot in spots[_are_free(spots, taken)])


def free_shift(taken: np.ndarray, points: np.ndarray) -> tuple[float, float]:
    """How far down a copy must go to lie clear of what is there."""
    points, height = points[np.isfinite(points).all(axis=1)], 0.0
    while not _are_free(points + np.array([0, height]), taken).all():
        height += CLEARANCE[1] + (0 if height else np.ptp(points[:, 1]) + 25)
    return 0.0, float(height)
