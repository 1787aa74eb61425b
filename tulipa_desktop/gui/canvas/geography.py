"""Positions from latitude and longitude, with room around each place for what hangs on it."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.gui.canvas import layout
from tulipa_desktop.gui.canvas.layout import LINK, STRETCH, Pairs


def homes(neighbours: list[set[int]], placed: list[int]) -> dict[int, int]:
    """For each node that can reach one: the nearest of the placed nodes, counted in edges."""
    found, waiting = {node: node for node in placed}, list(placed)
    for node in waiting:
        for other in sorted(neighbours[node] - found.keys()):
            found[other] = found[node]
            waiting.append(other)
    return found


def on_the_map(places: np.ndarray, pairs: Pairs) -> np.ndarray:
    """Positions for the nodes that have a place, and for those that hang on one; else NaN."""
    positions, placed = np.full_like(places, np.nan), np.flatnonzero(np.isfinite(places[:, 0]))
    neighbours, core = layout.neighbours_in(len(places), pairs), set(placed.tolist())
    children = {node: list[int]() for node in placed.tolist()}
    for node, home in homes(neighbours, placed.tolist()).items():
        if node not in core:
            children[home].append(node)
    counts = np.array([len(each) for each in children.values()])
    rings = np.maximum(0.75 * LINK, counts * 17.0)
    north, east = places[placed].T
    points = np.stack([east * math.cos(math.radians(north.mean())), -north], axis=1)
    positions[placed] = _with_room(points - points.mean(axis=0), rings * np.minimum(1, counts / 2) + 0.5 * LINK)
    for (node, own), ring in zip(children.items(), rings.tolist(), strict=True):
        taken = [math.atan2(*(positions[each] - positions[node])[::-1]) for each in neighbours[node] & core]
        for child, angle in zip(own, layout.free_angles(taken, len(own)), strict=True):
            positions[child] = positions[node] + ring * STRETCH * layout.direction(angle)
    known = np.isfinite(positions[:, 0])
    positions[known] = layout.spread(positions[known])
    return np.round(positions)


def _with_room(points: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The map is as large as all that room needs, and places that are still too close are moved apart."""
    span = np.ptp(points, axis=0)
    area = max(span.prod(), span.max() ** 2 / len(points), 1e-12)
    points = points * math.sqrt(2 * float(((2 * room) ** 2).sum()) / area)
    points += np.random.default_rng(0).normal(size=points.shape)  # two on one spot need a direction to part in
    return layout.separate(points, 1.1 * (room[:, None] + room[None])) if len(points) <= layout.MOST_IN_CORE else points
