"""The two problems that show why a model has no optimum: one with penalised slacks, and one for a runaway direction."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.messages import direction_bounds
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.linear import Values
from tulipa_desktop.solver.modelling.program import Program


@dataclass(frozen=True)
class Slack:
    """A way in which a family's rows may be missed. The cheapest that helps takes the blame."""

    family: str
    sign: float  # with 1, its expression may be too low
    penalty: Values  # by entry of the family's index, like `most`
    column: str | None  # the cell to look at
    words: Callable[[int, float, str], str]  # of an entry, the amount and the time; it follows the element's name
    most: Values = np.inf


@dataclass(frozen=True)
class Explanation:
    """`causes` words a binding row by its family, and a binding bound by its variable and side, for an element."""

    slacks: tuple[Slack, ...]
    causes: Mapping[str | tuple[str, str], str | Callable[[int], str]]
    # Variables that cannot follow the rows of these families where they span several.
    too_coarse: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Relaxed:
    """The model with penalised slack columns added, and for each its row, its `Slack`'s position and its entry."""

    arrays: Arrays
    rows: np.ndarray
    slacks: np.ndarray
    entries: np.ndarray


def relaxed(arrays: Arrays, program: Program, slacks: tuple[Slack, ...]) -> Relaxed:
    families, firsts = {each.name: each for each in program.constraints}, {s.name: s.first for s in arrays.row_spans}
    parts = []
    for number, slack in enumerate(slacks):
        entries, size = families[slack.family].entries, len(families[slack.family].index)
        # Of equal ways, the latest: a store overflows when it is full, although spilling sooner would do as well.
        lateness = 1.01 - 0.01 * np.arange(len(entries)) / max(1, len(entries))
        penalty, most = (np.broadcast_to(each, size)[entries] for each in (slack.penalty, slack.most))
        rows = firsts[slack.family] + np.arange(len(entries))
        numbers, signs = np.full(len(rows), number), np.full(len(rows), slack.sign)
        parts.append((rows, numbers, entries, signs, penalty * lateness, most))
    rows, numbers, entries, signs, penalties, most = (np.concatenate(each) for each in zip(*parts, strict=True))
    added = sparse.csr_array((signs, (rows, np.arange(len(rows)))), shape=(len(arrays.row_lower), len(rows)))
    return Relaxed(arrays.with_slacks(added, penalties, most), rows, numbers, entries)


def without_integers(arrays: Arrays) -> Arrays:
    return replace(arrays, integer=np.zeros_like(arrays.integer))


def directions(arrays: Arrays) -> Arrays:
    return replace(without_integers(arrays), offset=0.0, **direction_bounds(arrays))
