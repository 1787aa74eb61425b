"""What differs between two studies, row by row and cell by cell."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from tulipa_desktop.study.cells import empty, exact_text, rounded_text, same_cells
from tulipa_desktop.study.editing.edits import key_in_words
from tulipa_desktop.study.editing.merging import Columns
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import counted, listed
from tulipa_desktop.study.schema import POSITION, Table
from tulipa_desktop.study.units.display import Display, Shown
from tulipa_desktop.study.variants.tables import RowKey, rows_by_key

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

    def add_summary(self, noun: str, change: Change) -> None:
        self.counts[noun, change.action] += 1
        self.changes.append(change)

    @property
    def unlisted(self) -> int:
        return self.counts.total() - len(self.changes)


def compare(before: Inputs, after: Inputs, name: str, briefly: bool = False) -> Differences:
    """`briefly` leaves out notes and positions, and sums up a column in which many values differ."""
    table, old, new, found = before.schema[name], before.cells(name), after.cells(name), Differences()
    old_rows, new_rows = rows_by_key(table, old), rows_by_key(table, new)
    noun = "row" if table.series else table.noun

    def list_unmatched(action: Action, cells: Columns, others: Columns, rows: dict[RowKey, int]) -> None:
        def note(row: str, column: str, text: str) -> None:
            texts = ("", text) if action == "added" else (text, "")
            found.changes.append(Change(action, row, column, *texts))

        if briefly and len(rows) > _MOST_OF_A_SERIES:
            who = "" if table.series else f": {listed([_called(table, key) for key in rows])}"
            found.add_summary(noun, Change(action, counted(len(rows), noun) + who))
        else:
            for key in list(rows)[: found.room_for(noun, action, len(rows))]:
                note(_called(table, key), "", _row_in_words(table, cells, rows[key]))
        series = [column for column in cells if column not in others]
        for column in series[: found.room_for(table.noun, action, len(series))]:
            note("", column, counted(int((~empty(cells[column])).sum()), "value"))

    list_unmatched("added", new, old, {key: row for key, row in new_rows.items() if key not in old_rows})
    list_unmatched("removed", old, new, {key: row for key, row in old_rows.items() if key not in new_rows})
    display = Display.of(after.study)
    shared = [key for key in new_rows if key in old_rows]
    was, now = (np.array([rows[key] for key in shared], dtype=np.int64) for rows in (old_rows, new_rows))
    for column in (column for column in new if column in old and column not in table.key):
        if briefly and table.column(column).is_remark:
            continue
        differing = np.flatnonzero(~same_cells(old[column][was], new[column][now]))
        is_declared = column in table.declared
        label, shown = display.for_column(after.column(name, column)) if is_declared else (column, Shown(""))
        if briefly and not is_declared and len(differing) > _MOST_OF_A_SERIES:
            texts = _summed_up(before.values(name, column)[was], after.values(name, column)[now])
            found.add_summary(table.noun, Change("changed", counted(len(differing), "value"), label, *texts))
        elif briefly and is_declared and len(differing) >= _LEAST_BULK:
            texts = _in_bulk(old[column][was[differing]], new[column][now[differing]], shown)
            who = listed([_called(table, shared[at]) for at in differing.tolist()], 2)
            found.add_summary("cell", Change("changed", f"{counted(len(differing), noun)}: {who}", label, *texts))
        else:
            for at in differing[: found.room_for("cell", "changed", len(differing))].tolist():
                texts = exact_text(shown.cell(old[column][was[at]])), exact_text(shown.cell(new[column][now[at]]))
                found.changes.append(Change("changed", _called(table, shared[at]), label, *texts))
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
    times = f" (× {factor:.6g})" if is_scaled else ""
    return f"mean {rounded_text(means[0])}", f"mean {rounded_text(means[1])}{times}"


def _called(table: Table, key: RowKey) -> str:
    named = len(table.named_by)
    numbers = zip(table.key[named:], key[named:-1], strict=True)
    parts = [key_in_words(key[:named]), *(f"{table.column(n).label} {exact_text(v)}" for n, v in numbers if v)]
    return ", ".join(part for part in parts if part)


def _row_in_words(table: Table, cells: Columns, row: int) -> str:
    names = [name for name in cells if name not in table.key and name not in POSITION][:40]
    texts = ((table.declared[n].label if n in table.declared else n, exact_text(cells[n][row])) for n in names)
    return ", ".join(f"{label}: {text}" for label, text in texts if text)
