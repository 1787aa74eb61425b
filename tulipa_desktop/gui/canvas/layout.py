"""Automatic positions. The meshed core is laid out by stress majorisation, and what hangs on it in rings around it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import scipy  # its parts load on first use, after the window is up

Pairs = tuple[tuple[int, int], ...]

LINK = 150.0
# Labels make nodes wider than they are high.
STRETCH = np.array([1.3, 1.0])
CLEARANCE = np.array([135.0, 85.0])
_ROOM_ON_RING = 88.0
MOST_IN_CORE = 1500


@lru_cache(maxsize=4)
def arrange(count: int, pairs: Pairs) -> np.ndarray:
    neighbours, positions = neighbours_in(count, pairs), np.zeros((count, 2))
    _, labels = scipy.sparse.csgraph.connected_components(_graph(count, pairs, np.ones(len(pairs))), directed=False)
    parts = sorted((np.flatnonzero(labels == label) for label in np.unique(labels)), key=lambda part: -len(part))
    for part in parts:
        _arrange_connected(part.tolist(), neighbours, positions)
        positions[part] = spread(positions[part] * STRETCH)
    _pack(parts, positions)
    positions = np.round(positions)
    positions.flags.writeable = False
    return positions


def neighbours_in(count: int, pairs: Pairs) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for a, b in pairs:
        neighbours[a].add(b)
        neighbours[b].add(a)
    return neighbours


def _graph(count: int, pairs: Sequence[tuple[int, int]], lengths: np.ndarray) -> scipy.sparse.csr_array:
    ends = np.array(pairs, dtype=np.int32).reshape(-1, 2)
    return scipy.sparse.csr_array((lengths, (ends[:, 0], ends[:, 1])), shape=(count, count))


def _arrange_connected(nodes: list[int], neighbours: list[set[int]], positions: np.ndarray) -> None:
    core, children = set(nodes), {node: list[int]() for node in nodes}
    for _ in range(2):  # deeper trees are better off in the core
        for node in [each for each in sorted(core) if len(neighbours[each] & core) == 1]:
            is_twig = len(children[node]) <= 2 and not any(children[each] for each in children[node])
            if is_twig and (parents := neighbours[node] & core):
                children[parents.pop()].append(node)
                core.remove(node)
    order = sorted(core)
    counts = np.array([len(children[node]) for node in order])
    rings = np.maximum(0.85 * LINK, counts * _ROOM_ON_RING / 5)
    number = {node: at for at, node in enumerate(order)}
    links = [(number[a], number[b]) for a in order for b in sorted(neighbours[a] & core) if a < b]
    positions[order] = _core_positions(links, rings * np.minimum(1, counts / 6))
    for node, ring in zip(order, rings.tolist(), strict=True):
        for child, angle in _free_angles(positions, node, neighbours[node] & core, children[node]):
            positions[child] = positions[node] + ring * direction(angle)
            for at, leaf in enumerate(children[child]):
                turn = 0.9 * (at - (len(children[child]) - 1) / 2)
                positions[leaf] = positions[child] + 0.7 * LINK * direction(angle + turn)


def direction(angle: float) -> np.ndarray:
    return np.array([math.cos(angle), math.sin(angle)])


def _free_angles(positions: np.ndarray, node: int, linked: set[int], children: list[int]) -> list[tuple[int, float]]:
    """Each child with its direction from the node, in the gaps between the links to other nodes."""
    if not linked:
        return [(child, math.pi + 2 * math.pi * at / len(children)) for at, child in enumerate(children)]
    starts = np.sort([math.atan2(*(positions[other] - positions[node])[::-1]) for other in linked])
    gaps, shares = np.diff(starts, append=starts[0] + 2 * math.pi), np.zeros(len(starts), dtype=int)
    for _ in children:
        shares[np.argmax(gaps / (shares + 2))] += 1
    angles = [s + gap * (at + 1) / (n + 1) for s, gap, n in zip(starts, gaps, shares, strict=True) for at in range(n)]
    return list(zip(children, angles, strict=True))


def _core_positions(links: list[tuple[int, int]], room: np.ndarray) -> np.ndarray:
    count = len(room)
    if count == 1:
        return np.zeros((1, 2))
    graph = _graph(count, links, np.array([LINK + room[a] + room[b] for a, b in links]))
    if count > MOST_IN_CORE:  # in rows, with neighbours near one another
        rank = np.argsort(scipy.sparse.csgraph.reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True))
        return np.asarray(np.stack(np.divmod(rank, math.isqrt(count)), axis=1) * (LINK + 2 * room.max()))
    distances = scipy.sparse.csgraph.shortest_path(graph, directed=False)
    least = room[:, None] + room[None] + 0.8 * LINK
    weights = 1 / np.maximum(distances, 1) ** 2
    np.fill_diagonal(weights, 0)
    solver = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + weights.mean())
    squares = distances**2 - (distances**2).mean(axis=0)
    values, vectors = np.linalg.eigh(-0.5 * (squares - squares.mean(axis=1, keepdims=True)))
    start, random = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])), np.random.default_rng(0)
    tries = []
    for attempt in range(12 if count <= 60 and len(links) <= 200 else 1):
        points = start + random.normal(size=(count, 2)) * (distances.mean() * 0.6 if attempt else 5)
        for _ in range(80 if count <= 400 else 20):
            pulls = weights * distances / np.maximum(_distances(points), 1e-6)
            points = solver @ (pulls.sum(axis=1, keepdims=True) * points - pulls @ points)
        tries.append(separate(points, least))
    best = min(tries, key=lambda points: _clutter(points, np.array(links))) if len(tries) > 1 else tries[0]
    best = best - best.mean(axis=0)
    return np.asarray(best @ np.linalg.eigh(best.T @ best)[1][:, ::-1])  # the long way across the screen


def _distances(points: np.ndarray) -> np.ndarray:
    squares = (points**2).sum(axis=1)
    return np.asarray(np.sqrt(np.maximum(squares[:, None] + squares[None] - 2 * points @ points.T, 0)))


def separate(points: np.ndarray, least: np.ndarray | float) -> np.ndarray:
    for _ in range(60 if len(points) <= 200 else 15):
        distances = np.maximum(_distances(points), 1e-3)
        pushes = np.maximum(least - distances, 0) / distances
        np.fill_diagonal(pushes, 0)
        if pushes.max() < 0.02:
            break
        points = points + 0.4 * (pushes.sum(axis=1, keepdims=True) * points - pushes @ points)
    return points


def _clutter(points: np.ndarray, links: np.ndarray) -> float:
    """Links that cross, and worse, links that run through a node."""
    start, along = points[links[:, 0]], points[links[:, 1]] - points[links[:, 0]]
    offsets, lengths = points[None] - start[:, None], np.maximum(np.hypot(*along.T), 1e-6)[:, None]
    sides = (along[:, None, 0] * offsets[..., 1] - along[:, None, 1] * offsets[..., 0]) / lengths
    shares = (offsets * along[:, None]).sum(axis=2) / lengths**2
    straddles = sides[:, links[:, 0]] * sides[:, links[:, 1]] < -1e-6
    through = (np.abs(sides) < 32) & (np.abs(shares - 0.5) < 0.45)
    return float((straddles & straddles.T).sum() / 2 + 3 * through.sum())


def spread(points: np.ndarray) -> np.ndarray:
    return separate(points / CLEARANCE, 1.0) * CLEARANCE if 1 < len(points) <= MOST_IN_CORE else points


def _pack(parts: list[np.ndarray], positions: np.ndarray) -> None:
    """Unconnected parts go side by side, in rows."""
    sizes = [np.ptp(positions[part], axis=0) + LINK * STRETCH for part in parts]
    width = max([math.sqrt(1.8 * sum(size.prod() for size in sizes)), *(size[0] for size in sizes)])
    x = y = bottom = 0.0
    for part, size in zip(parts, sizes, strict=True):
        if x + size[0] > width:
            x, y = 0.0, bottom
        positions[part] += (x, y) - positions[part].min(axis=0)
        x, bottom = x + size[0], max(bottom, y + size[1])


def homes(neighbours: list[set[int]], placed: list[int]) -> dict[int, int]:
    """For each node that can reach one: the nearest of the placed nodes, counted in edges."""
    found, waiting = {node: node for node in placed}, list(placed)
    for node in waiting:
        for other in sorted(neighbours[node] - found.keys()):
            found[other] = found[node]
            waiting.append(other)
    return found


def on_the_map(places: np.ndarray, pairs: Pairs) -> np.ndarray:
    """Positions from latitude and longitude, with a ring around each place for what hangs on it. NaN for the rest."""
    positions, placed = np.full_like(places, np.nan), np.flatnonzero(np.isfinite(places[:, 0]))
    neighbours, core = neighbours_in(len(places), pairs), set(placed.tolist())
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
        for child, angle in _free_angles(positions, node, neighbours[node] & core, own):
            positions[child] = positions[node] + ring * STRETCH * direction(angle)
    known = np.isfinite(positions[:, 0])
    positions[known] = spread(positions[known])
    return np.round(positions)


def _with_room(points: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The map is as large as all that room needs, and places that are still too close are moved apart."""
    span = np.ptp(points, axis=0)
    area = max(span.prod(), span.max() ** 2 / len(points), 1e-12)
    points = points * math.sqrt(2 * float(((2 * room) ** 2).sum()) / area)
    points += np.random.default_rng(0).normal(size=points.shape)  # two on one spot need a direction to part in
    return separate(points, 1.1 * (room[:, None] + room[None])) if len(points) <= MOST_IN_CORE else points
