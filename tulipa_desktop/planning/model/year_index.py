"""Joins the variables and rows of all milestone years, so that the model has one component for each family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from tulipa_desktop.planning.time.milestone_years import NO_YEAR
from tulipa_desktop.solver.modelling.linear import Relation, Values, stacked
from tulipa_desktop.solver.modelling.program import Index, Place, Program, Rows, Variables

_SEGMENTS_APART = 1_000_000  # more than any year has


class YearIndex:
    """One year's entries after another's. The year ends each key."""

    def __init__(self, parts: Mapping[int, Index]) -> None:
        self.parts = parts
        edges = [0, *accumulate(map(len, parts.values()))]
        self.shares = {year: slice(edges[at], edges[at + 1]) for at, year in enumerate(parts)}
        self._length = edges[-1]

    def __len__(self) -> int:
        return self._length

    def keys(self) -> list[Any]:
        if NO_YEAR in self.parts:
            return self.parts[NO_YEAR].keys()
        own = ((key, year) for year, part in self.parts.items() for key in part.keys())  # noqa: SIM118 - no mapping
        return [(*key, year) if isinstance(key, tuple) else (key, year) for key, year in own]

    def place(self, entry: int) -> Place:
        year, share = next(each for each in self.shares.items() if entry < each[1].stop)
        return self.parts[year].place(entry - share.start)

    def segments(self) -> np.ndarray:
        return np.concatenate([in_year_at(part.segments(), at) for at, part in enumerate(self.parts.values())])


def in_year_at(segments: np.ndarray, position: int) -> np.ndarray:
    """One year's time segments, numbered through all years."""
    return np.where(segments < 0, -1, segments + position * _SEGMENTS_APART)


@dataclass(frozen=True)
class VariableSpec:
    index: Index
    lower: Values = 0.0
    upper: Values = np.inf
    integer: np.ndarray | bool = False


def _joined(parts: list[tuple[Any, int]]) -> np.ndarray:
    return np.concatenate([np.broadcast_to(values, count) for values, count in parts])


def add_yearly(
    program: Program, name: str, description: str, parts: Mapping[int, VariableSpec]
) -> dict[int, Variables]:
    """Gives each year's share of the new variables."""
    index = YearIndex({year: part.index for year, part in parts.items()})
    lower, upper, integer = (
        _joined([(getattr(part, field), len(part.index)) for part in parts.values()])
        for field in ("lower", "upper", "integer")
    )
    whole = program.add_variables(name, description, index, lower, upper, integer)
    return {
        year: replace(
            whole,
            index=parts[year].index,
            first=whole.first + share.start,
            lower=whole.lower[share],
            upper=whole.upper[share],
            integer=whole.integer[share],
        )
        for year, share in index.shares.items()
    }


def joined_rows(parts: Mapping[int, Rows]) -> Rows:
    index, rows = YearIndex({year: part.index for year, part in parts.items()}), list(parts.values())
    if len(rows) == 1:
        return replace(rows[0], index=index)
    body = stacked([each.relation.body for each in rows], rows[0].relation.body.matrix.shape[1])
    lower, upper = (
        _joined([(getattr(each.relation, side), len(each.index)) for each in rows]) for side in ("lower", "upper")
    )
    where = _joined([(True if each.where is None else each.where, len(each.index)) for each in rows])
    return Rows(index, Relation(body, lower, upper), where)
