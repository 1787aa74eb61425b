"""Partitions of an axis into blocks. Most elements share one, so each is kept once and known by its number."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMIT_NAMES
from tulipa_desktop.planning.time.axes import Axis, Periods, Timesteps
from tulipa_desktop.planning.time.milestone_years import in_year
from tulipa_desktop.study.inputs import Inputs

_EXAMPLES = {"uniform": "3", "explicit": "4;2;6", "math": "2x3+1x6"}
_WHOLE = re.compile(r"\s*0*([1-9][0-9]{0,17})(?:\.0*)?\s*")


class PartitionError(ValueError):
    pass


@lru_cache(maxsize=4096)
def block_lengths(specification: str, text: str, total: int, noun: str = "timesteps") -> np.ndarray:
    """The lengths of the blocks, which must add up to `total`."""
    runs = _runs(specification, text)
    if specification == "uniform":
        length = runs[0][1]
        count, rest = divmod(total, length)
        if rest:
            nearby = " or ".join(f"{blocks * length:,}" for blocks in (count, count + 1) if blocks)
            raise PartitionError(
                f"blocks of {length:,} cover {nearby} {noun}, but there are {total:,}. Choose a length that divides "
                f"{total:,}, or use math: {f'{count}x{length}+' if count else ''}1x{rest}."
            )
        runs = [(count, length)]
    # Before expanding, so that 999999999x1 costs nothing.
    covered = sum(count * length for count, length in runs)
    if covered != total:
        raise PartitionError(f"the blocks cover {covered:,} {noun}, but there are {total:,}. Make them add up.")
    lengths = np.repeat([length for _, length in runs], [count for count, _ in runs])
    lengths.flags.writeable = False
    return lengths


def _runs(specification: str, text: str) -> list[tuple[int, int]]:
    """(How many blocks, their length) for each term."""
    if specification == "math":
        terms = [re.split("[xX×*]", term) for term in text.split("+")]
    else:
        terms = [["1", term] for term in (text.split(";") if specification == "explicit" else [text])]
    runs = []
    for term in terms:
        numbers = [int(match[1]) for match in map(_WHOLE.fullmatch, term) if match]
        if len(numbers) != 2 or len(term) != 2:
            raise PartitionError(
                f"'{text}' is not a valid {specification} partition. Write whole numbers from 1, "
                f"as in {_EXAMPLES[specification]}, or choose another specification."
            )
        runs.append((numbers[0], numbers[1]))
    return runs


class Partitions:
    """`edges[number]` runs from 0 to the axis's length; block i covers the steps from edge i up to edge i + 1."""

    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.edges: list[np.ndarray] = []
        self._numbers: dict[bytes, int] = {}
        self._merged: dict[tuple[bool, frozenset[int]], int] = {}
        self.single_steps = self.add(np.arange(axis.length + 1))
        self.whole_spans = self.add(axis.span_edges)

    def add(self, edges: np.ndarray) -> int:
        edges = edges.astype(np.int64)
        number = self._numbers.setdefault(edges.tobytes(), len(self.edges))
        if number == len(self.edges):
            self.edges.append(edges)
        return number

    def of_lengths(self, lengths: Iterable[np.ndarray]) -> int:
        return self.add(np.cumsum(np.concatenate([[0], *lengths])))

    def fine(self, numbers: Iterable[int]) -> int:
        """Cuts wherever any of them cuts."""
        return self._merge(frozenset(numbers), is_fine=True)

    def coarse(self, numbers: Iterable[int]) -> int:
        """Each block ends at the latest end among the blocks that hold its first step."""
        return self._merge(frozenset(numbers), is_fine=False)

    def _merge(self, numbers: frozenset[int], is_fine: bool) -> int:
        if len(numbers) <= 1:
            return next(iter(numbers), self.single_steps)
        if (is_fine, numbers) not in self._merged:
            edges = [self.edges[number] for number in numbers]
            self._merged[is_fine, numbers] = self.add(np.unique(np.concatenate(edges)) if is_fine else _greedy(edges))
        return self._merged[is_fine, numbers]


def _greedy(partitions: list[np.ndarray]) -> np.ndarray:
    latest_end = np.max([np.repeat(edges[1:], np.diff(edges)) for edges in partitions], axis=0).tolist()
    edges = [0]
    while edges[-1] < len(latest_end):
        edges.append(latest_end[edges[-1]])
    return np.array(edges)


def timestep_partitions(inputs: Inputs, table: str, timesteps: Timesteps, partitions: Partitions) -> np.ndarray:
    """The partition of each asset or flow. A row for one representative period overrides a row for all."""
    rows = inputs.table(table)
    spans = timesteps.spans_of(rows["rep_period"].to_numpy()).tolist()  # -1 for all
    written: dict[int, dict[int, tuple[str, str]]] = defaultdict(dict)
    notations, owners = inputs.keys(table, ("specification", "partition")), inputs.owners(table).tolist()
    is_of_year = np.isnan(inputs.values(table, "rep_period")) | (np.array(spans) >= 0)
    for row in np.flatnonzero(inputs.in_use(table) & is_of_year).tolist():
        written[owners[row]][spans[row]] = notations[row]
    numbers = np.full(inputs.length(str(inputs.schema[table].belongs_to)), partitions.single_steps)
    for owner, by_span in written.items():
        general = by_span.get(-1, ("uniform", "1"))
        lengths = enumerate(timesteps.lengths.tolist())
        numbers[owner] = partitions.of_lengths(block_lengths(*by_span.get(span, general), n) for span, n in lengths)
    return numbers


def seasonal_partition_rows(inputs: Inputs, year: int) -> np.ndarray:
    """The rows that hold in that year for seasonal storage or an energy limit; the others do nothing."""
    table, limits = "timeframe_partitions", [inputs.values("assets", name) for name in ENERGY_LIMIT_NAMES]
    is_limited = np.isfinite(limits).any(axis=0) & inputs.in_use("assets")
    owners, is_own = inputs.owners(table), inputs.values(table, "year") == year
    has_blocks = np.append(inputs.counts("assets", "max_seasonal_level_profile") | is_limited, False)[owners]
    return has_blocks & (is_own | (in_year(inputs, table, year) & ~np.isin(owners, owners[is_own])))


def period_partitions(inputs: Inputs, periods: Periods, partitions: Partitions) -> np.ndarray:
    """The partition of the periods for each asset."""
    numbers = np.full(inputs.length("assets"), partitions.single_steps)
    notations = inputs.keys("timeframe_partitions", ("specification", "partition"))
    for row in np.flatnonzero(seasonal_partition_rows(inputs, periods.year)).tolist():
        lengths = (block_lengths(*notations[row], length) for length in periods.lengths.tolist() if length)
        numbers[inputs.owners("timeframe_partitions")[row]] = partitions.of_lengths(lengths)
    return numbers
