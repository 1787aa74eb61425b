"""What variables and rows are indexed by: elements, or the time blocks of elements."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from tulipa_desktop.planning.time.axes import Timesteps, size_between
from tulipa_desktop.planning.time.partitions import Partitions
from tulipa_desktop.solver.modelling.program import Place, segment_of_steps
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS


class Elements:
    """Some rows of a table, in order. A row may stand once for each of its vintages, which `tags` then gives."""

    def __init__(self, inputs: Inputs, table: str, rows: np.ndarray, tags: np.ndarray | None = None) -> None:
        self.inputs, self.table, self.rows, self.tags = inputs, table, rows, tags

    def chosen(self, which: np.ndarray) -> Elements:
        return Elements(self.inputs, self.table, self.rows[which])

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: str) -> np.ndarray:
        return self.inputs.values(self.table, column)[self.rows]

    def key_columns(self) -> list[np.ndarray]:
        table = self.inputs.schema[self.table]
        is_apart = bool(table.told_apart_by) and any(self.inputs.values(self.table, table.told_apart_by))
        own = [self[column] for column in table.key if is_apart or column != table.told_apart_by]
        return own if self.tags is None else [*own, self.tags]

    def keys(self) -> list[Any]:
        columns = [column.tolist() for column in self.key_columns()]
        return columns[0] if len(columns) == 1 else list(zip(*columns, strict=True))

    def names(self) -> list[str]:
        names = self.inputs.names(self.table)
        return [names[row] for row in self.rows.tolist()]

    def place(self, entry: int) -> Place:
        return Place(self.table, int(self.rows[entry]))

    def segments(self) -> np.ndarray:
        return np.full(len(self), -1)


class StudyWide:
    """Entries that belong to the study as a whole, each with its time in words."""

    def __init__(self, entries: Mapping[Any, str]) -> None:
        self._entries = entries

    def __len__(self) -> int:
        return len(self._entries)

    def keys(self) -> list[Any]:
        return list(self._entries)

    def place(self, entry: int) -> Place:
        return Place(SETTINGS, 0, list(self._entries.values())[entry])

    def segments(self) -> np.ndarray:
        return np.full(len(self), -1)


class Blocks:
    """An entry for each block of each element, element by element. `numbers` gives each element's partition."""

    def __init__(self, elements: Elements, partitions: Partitions, numbers: np.ndarray) -> None:
        self.elements, self.partitions, self.numbers = elements, partitions, numbers
        counts = np.array([len(edges) - 1 for edges in partitions.edges])[numbers]
        self.offsets = np.concatenate(([0], np.cumsum(counts))).astype(np.int64)
        self.element = np.repeat(np.arange(len(elements)), counts)

    def __len__(self) -> int:
        return len(self.element)

    def __getitem__(self, column: str) -> np.ndarray:
        return self.elements[column][self.element]

    def chosen(self, which: np.ndarray) -> Blocks:
        """Those of some of the elements."""
        return Blocks(self.elements.chosen(which), self.partitions, self.numbers[which])

    @cached_property
    def rows(self) -> np.ndarray:
        return self.elements.rows[self.element]

    @cached_property
    def start(self) -> np.ndarray:
        return self._gathered(slice(None, -1))

    @cached_property
    def end(self) -> np.ndarray:
        return self._gathered(slice(1, None))

    @cached_property
    def size(self) -> np.ndarray:
        """In steps, each with what it counts for."""
        return size_between(self.partitions.axis, self.start, self.end)

    def _gathered(self, part: slice) -> np.ndarray:
        edges = self.partitions.edges
        return np.concatenate([np.empty(0, dtype=np.int64), *(edges[number][part] for number in self.numbers)])

    @cached_property
    def is_first(self) -> np.ndarray:
        """Whether each block opens a representative period, or the timeframe."""
        return np.isin(self.start, self.partitions.axis.span_edges)

    @cached_property
    def is_last(self) -> np.ndarray:
        return np.isin(self.end, self.partitions.axis.span_edges)

    @cached_property
    def previous(self) -> np.ndarray:
        """The entry before each. A first block has the last of its span."""
        previous = np.arange(len(self)) - 1
        previous[self.is_first] = np.flatnonzero(self.is_last)
        return previous

    def groups(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """For each partition in use: its edges, its elements, and their entries with a row for each element."""
        for number in np.unique(self.numbers):
            edges, elements = self.partitions.edges[number], np.flatnonzero(self.numbers == number)
            yield edges, elements, self.offsets[elements, None] + np.arange(len(edges) - 1)

    def summed(self, series: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        """The sum over each block of its element's series, which is row `chosen[element]` of `series`."""
        sums, sizes = np.empty(len(self)), self.partitions.axis.sizes
        series = series if sizes is None else series * sizes
        for edges, elements, entries in self.groups():
            used, positions = np.unique(chosen[elements], return_inverse=True)
            sums[entries] = np.add.reduceat(series[used], edges[:-1], axis=1)[positions]
        return sums

    def interpolated(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """As `by_step`, of amounts that change evenly within each block: at the end of each step."""
        axis = self.partitions.axis
        to_go = size_between(axis, np.arange(1, axis.length + 1)[:, None], self.by_step(self.end))
        return self.by_step(ends) - to_go * self.by_step((ends - starts) / self.size)

    def by_step(self, values: np.ndarray) -> np.ndarray:
        """The entries' values with a row for each step and a column for each element."""
        shape = (len(self.elements), self.partitions.axis.length)
        return np.repeat(values, self.end - self.start).reshape(shape).T

    def keys(self) -> list[Any]:
        columns = [column[self.element] for column in self.elements.key_columns()]
        columns += self.partitions.axis.key_columns(self.start)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def place(self, entry: int) -> Place:
        when = self.partitions.axis.describe(int(self.start[entry]), int(self.end[entry]))
        return Place(self.elements.table, int(self.rows[entry]), when)

    def segments(self) -> np.ndarray:
        axis = self.partitions.axis
        return segment_of_steps(axis.lengths)[self.start] if isinstance(axis, Timesteps) else np.full(len(self), -1)


def overlaps(
    outer: Blocks, outer_elements: np.ndarray, inner: Blocks, inner_elements: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Where the blocks of paired elements meet: the pair, the outer entry, the inner entry and the steps shared."""
    partitions = outer.partitions
    numbers = np.stack([outer.numbers[outer_elements], inner.numbers[inner_elements]], axis=1)
    parts = [(np.empty(0, dtype=np.int64),) * 3 + (np.empty(0),)]
    for outer_number, inner_number in sorted(set(map(tuple, numbers.tolist()))):
        pairs = np.flatnonzero((numbers == (outer_number, inner_number)).all(axis=1))
        cuts = partitions.edges[partitions.fine((outer_number, inner_number))]
        outer_block = np.searchsorted(partitions.edges[outer_number], cuts[:-1], side="right") - 1
        inner_block = np.searchsorted(partitions.edges[inner_number], cuts[:-1], side="right") - 1
        parts.append(
            (
                np.repeat(pairs, len(cuts) - 1),
                (outer.offsets[outer_elements[pairs], None] + outer_block).ravel(),
                (inner.offsets[inner_elements[pairs], None] + inner_block).ravel(),
                np.tile(size_between(partitions.axis, cuts[:-1], cuts[1:]), len(pairs)),
            )
        )
    pair, outer_entry, inner_entry, shared = (np.concatenate(column) for column in zip(*parts, strict=True))
    return pair, outer_entry, inner_entry, shared


def own_overlaps(outer: Blocks, inner: Blocks, elements: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The outer and inner entries that meet and are of the same row of the table. `elements` narrows the outer ones."""
    elements = np.arange(len(outer.elements)) if elements is None else elements
    return overlaps(outer, elements, inner, np.searchsorted(inner.elements.rows, outer.elements.rows[elements]))[1:3]
