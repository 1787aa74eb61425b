"""What differs between two studies, row by row and cell by cell."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from tulipa_desktop.study.cells import empty, exact_text, rounded_text, same_cells
from tulipa_desktop.study.editing.edits import key_in_words
from tulipa_desktop.study.editing.merging import Columns
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import counted, listed
from tulipa_desktop.study.schema import POSITION, Table
from tulipa_desktop.study.units.display import Display, Shown
from tulipa_desktop.study.variants.tables import row_keys

Action = Literal["added", "changed", "removed"]

# Of each action in a table. Past that, a list shows nothing that the counts do not.
MOST_LISTED = 2000
_MOST_OF_A_SERIES = 10
_LEAST_BULK = 4


@dataclass(frozen=True)
class Change:
    action: Action
    row: str
    column: str = ""
    old: str = ""
    new: str = ""


@dataclass
class Differences:
    """`counts` is complete, by noun and action. `changes` lists the first few thousand."""

    counts: Counter[tuple[str, Action]] = field(default_factory=Counter)
    changes: list[Change] = field(default_factory=list)

    def __str__(self) -> str:
        return ", ".join(f"{counted(count, noun)} {action}" for (noun, action), count in self.counts.items() if count)

    def room_for(self, noun: str, action: Action, count: int) -> int:
        room = max(0, MOST_LISTED - self.counts[noun, action])
        self.counts[noun, action] += count
        return room

    @property
    def unlisted(self) -> int:
        return self.counts.total() - len(self.changes)


def compare(before: Inputs, after: Inputs, name: str, briefly: bool = False) -> Differences:
    """`briefly` leaves out notes and positions, and sums up a column in which many values differ."""
    table, old, new, found = before.schema[name], before.cells(name), after.cells(name), Differences()
    old_rows, new_rows = _rows_by_key(table, old), _rows_by_key(table, new)
    noun = "row" if table.series else table.noun
    for action, rows, others, cells in (("added", new_rows, old_rows, new), ("removed", old_rows, new_rows, old)):
        done: Action = "added" if action == "added" else "removed"
        only = [(key, row) for key, row in rows.items() if key not in others]
        if briefly and len(only) > _MOST_OF_A_SERIES:
            found.room_for(noun, done, 1)
            who = "" if table.series else f": {listed([_called(table, key[0]) for key, _ in only])}"
            found.changes.append(Change(done, counted(len(only), noun) + who))
            only = []
        for key, row in only[: found.room_for(noun, done, len(only))]:
            text = _row_in_words(table, cells, row)
            found.changes.append(
                Change(done, _called(table, key[0]), "", *(("", text) if cells is new else (text, "")))
            )
        series = [each for each in cells if each not in (old if cells is new else new)]
        for each in series[: found.room_for(table.noun, done, len(series))]:
            text = counted(int((~empty(cells[each])).sum()), "value")
            found.changes.append(Change(done, "", each, *(("", text) if cells is new else (text, ""))))
    display = Display.of(after.study)
    shared = [key for key in new_rows if key in old_rows]
    was, now = (np.array([rows[key] for key in shared], dtype=np.int64) for rows in (old_rows, new_rows))
    for column in (each for each in new if each in old and each not in table.key):
        differing = np.flatnonzero(~same_cells(old[column][was], new[column][now]))
        label, shown = (
            display.for_column(after.column(name, column)) if column in table.declared else (column, Shown(""))
        )
        if briefly and table.column(column).is_remark:
            continue
        if briefly and column not in table.declared and len(differing) > _MOST_OF_A_SERIES:
            texts = _summed_up(*(inputs.values(name, column)[rows] for inputs, rows in ((before, was), (after, now))))
            found.room_for(table.noun, "changed", 1)
            found.changes.append(Change("changed", counted(len(differing), "value"), label, *texts))
            continue
        if briefly and column in table.declared and len(differing) >= _LEAST_BULK:
            texts = _in_bulk(old[column][was[differing]], new[column][now[differing]], shown)
            found.room_for("cell", "changed", 1)
            who = listed([_called(table, shared[at][0]) for at in differing.tolist()], 2)
            found.changes.append(Change("changed", f"{counted(len(differing), noun)}: {who}", label, *texts))
            continue
        for at in differing[: found.room_for("cell", "changed", len(differing))].tolist():
            texts = exact_text(shown.cell(old[column][was[at]])), exact_text(shown.cell(new[column][now[at]]))
            found.changes.append(Change("changed", _called(table, shared[at][0]), label, *texts))
    return found


def _in_bulk(old: np.ndarray, new: np.ndarray, shown: Shown) -> tuple[str, str]:
    """What many cells held and hold: their one value, their range, or the factor between them."""

    def said(cells: np.ndarray) -> str:
        if len(texts := list(dict.fromkeys(map(exact_text, map(shown.cell, cells.tolist()))))) == 1:
            return texts[0]
        if cells.dtype == object or np.isnan(cells).any():
            return "various"
        return f"{rounded_text(shown.of(cells.min()))} to {rounded_text(shown.of(cells.max()))}"

    is_numbers = old.dtype != object and new.dtype != object and (np.isfinite(old) & (old != 0)).all()
    is_scaled = is_numbers and len(set(old)) > 1 and np.allclose(new / old, new[0] / old[0], rtol=1e-9, atol=0)
    return said(old), said(new) + (f" (× {new[0] / old[0]:.6g})" if is_scaled else "")


def _summed_up(old: np.ndarray, new: np.ndarray) -> tuple[str, str]:
    means = [float(each[np.isfinite(each)].sum() / max(1, np.isfinite(each).sum())) for each in (old, new)]
    factor = means[1] / means[0] if means[0] else np.nan
    is_scaled = np.allclose(old * factor, new, rtol=1e-9, atol=0, equal_nan=True) and np.isfinite(factor)
    return f"mean {rounded_text(means[0])}", f"mean {rounded_text(means[1])}" + f" (× {factor:.6g})" * bool(is_scaled)


def _rows_by_key(table: Table, cells: Columns) -> dict[tuple[tuple[Any, ...], int], int]:
    """Rows with the same key are told apart by their order."""
    return {(key[:-1], key[-1]): row for row, key in enumerate(row_keys(table, cells))}


def _called(table: Table, key: tuple[Any, ...]) -> str:
    named = len(table.named_by)
    numbers = zip(table.key[named:], key[named:], strict=True)
    parts = [key_in_words(key[:named]), *(f"{table.column(n).label} {exact_text(v)}" for n, v in numbers if v)]
    return ", ".join(part for part in parts if part)


def _row_in_words(table: Table, cells: Columns, row: int) -> str:
    names = [name for name in cells if name not in table.key and name not in POSITION][:40]
    texts = ((table.declared[n].label if n in table.declared else n, exact_text(cells[n][row])) for n in names)
    return ", ".join(f"{label}: {text}" for label, text in texts if text)
