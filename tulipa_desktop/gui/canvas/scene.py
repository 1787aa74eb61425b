"""Where everything on the canvas is, in the study's own coordinates."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from tulipa_desktop.gui.canvas import placing
from tulipa_desktop.gui.canvas.layout import Pairs, on_the_map
from tulipa_desktop.kind.network import Network
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import POSITION

RADIUS = 22.0
_FARTHEST = 1e7
_MOST_PATCHES = 12


@lru_cache(maxsize=2)
def _mapped(places: tuple[tuple[float, float] | None, ...], pairs: Pairs) -> np.ndarray:
    return on_the_map(np.array([place or (np.nan, np.nan) for place in places]), pairs)


class Scene:
    def __init__(self, inputs: Inputs, network: Network) -> None:
        self.nodes, self.edges = network.nodes, network.edges
        self.pairs = tuple((edge.source, edge.target) for edge in self.edges)
        self.ends = np.array(self.pairs, dtype=np.int64).reshape(-1, 2)
        stored = [[inputs.values(node.table, axis)[node.row] for axis in POSITION] for node in self.nodes]
        given = np.array(stored, dtype=float).reshape(-1, 2)
        given[~(np.abs(given) < _FARTHEST).all(axis=1)] = np.nan
        self._automatic = np.flatnonzero(np.isnan(given[:, 0])).tolist()
        self.positions = self._completed(given)
        self.node_at: dict[Element, int] = {(node.table, node.row): at for at, node in enumerate(self.nodes)}
        self.edge_at: dict[Element, int] = {
            (edge.table, edge.row): at for at, edge in enumerate(self.edges) if edge.is_element
        }

    def _completed(self, given: np.ndarray) -> np.ndarray:
        if np.isnan(given).all() and any(node.place for node in self.nodes):
            given = _mapped(tuple(node.place for node in self.nodes), self.pairs)
        return placing.complete(given, self.pairs)

    def arranged(self) -> np.ndarray:
        return self._completed(np.full((len(self.nodes), 2), np.nan))

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The nodes of each group, if there are a few."""
        members = defaultdict(list)
        for at, node in enumerate(self.nodes):
            members[node.group].append(at)
        members.pop("", None)
        return dict(members) if 1 < len(members) <= _MOST_PATCHES else {}

    def element(self, node: int) -> Element:
        return self.nodes[node].table, self.nodes[node].row

    @cached_property
    def lanes(self) -> np.ndarray:
        """How far each edge is moved sideways, so that those between the same nodes lie beside one another."""
        between = defaultdict(list)
        for at, pair in enumerate(self.pairs):
            between[frozenset(pair)].append(at)
        lanes = np.zeros(len(self.edges))
        for edges in between.values():
            for lane, at in enumerate(edges):
                lanes[at] = (lane - (len(edges) - 1) / 2) * (1 if self.pairs[at][0] < self.pairs[at][1] else -1)
        return lanes

    @cached_property
    def carriers(self) -> list[str]:
        """Of each node: what it mostly gives, or else what it takes."""
        seen: list[Counter[str]] = [Counter() for _ in self.nodes]
        for edge in self.edges:
            seen[edge.source][edge.carrier] += 1000
            seen[edge.target][edge.carrier] += 1
        usual = (counts.most_common(1)[0][0] if counts else "" for counts in seen)
        return [node.carrier or carrier for node, carrier in zip(self.nodes, usual, strict=True)]

    @cached_property
    def is_freer_above(self) -> list[bool]:
        """Of each node: whether fewer edges would cross its label above it than below it."""
        source, target = self.ends.T
        across, down = (self.positions[target] - self.positions[source]).T
        steep, count = np.sign(down) * (np.abs(down) > np.abs(across)), len(self.nodes)
        return list((np.bincount(source, steep, count) - np.bincount(target, steep, count) > 0).tolist())

    @cached_property
    def _degrees(self) -> np.ndarray:
        return np.bincount(self.ends.ravel(), minlength=len(self.nodes))

    @cached_property
    def is_landmark(self) -> np.ndarray:
        """The nodes to find one's way by from afar: the junctions where much comes together, or else all."""
        is_junction = np.array([node.type.is_junction for node in self.nodes], dtype=bool)
        choices = (is_junction & (self._degrees > 2), is_junction)
        return next((each for each in choices if each.any()), np.ones(len(self.nodes), dtype=bool))

    @cached_property
    def by_importance(self) -> list[int]:
        return list(np.lexsort((-self._degrees, ~self.is_landmark)).tolist())

    def store(self, draft: Draft, nodes: Sequence[int], positions: np.ndarray) -> None:
        """Also fixes the automatic positions, so that the rest of the picture stays as it is."""
        chosen = sorted({*nodes, *self._automatic})
        for table in {self.nodes[at].table for at in chosen}:
            own = [at for at in chosen if self.nodes[at].table == table]
            for axis, column in enumerate(POSITION):
                draft.put(table, column, [self.nodes[at].row for at in own], np.round(positions[own, axis]) + 0.0)

    def pin(self, draft: Draft) -> None:
        self.store(draft, (), self.positions)
