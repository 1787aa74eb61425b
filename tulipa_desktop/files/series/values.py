"""The numbers in a download's columns, under names of their own and with their units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tulipa_desktop.files import progress
from tulipa_desktop.files.series.layout import Layout
from tulipa_desktop.files.series.roles import VALUE, Role
from tulipa_desktop.files.series.units import is_unit, split_unit, tidy_unit, unit_in_notes
from tulipa_desktop.files.series.words import SENTINELS, is_missing
from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.study.cells import exact_text, tidy_text
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.parsing import Mark, marks_in, parse_column, parse_number, settled_mark, why_unreadable
from tulipa_desktop.study.problems import MOST_ALIKE, Problem, StudyError, error

_MARKER = re.compile(r"\n([^0-9\n]*)(?=\n)")
_NOT_PLAIN = {True: re.compile(r"[^0-9eE+\-\n, ]"), False: re.compile(r"[^0-9eE+\-\n. ]")}
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_STAND_IN = re.compile(r"(?<![0-9])-999([.,])000(?![0-9]|[.,][0-9])")
_STOCK_PHRASE = re.compile(r" - Actual Aggregated$")


@dataclass
class Values:
    """`groups` tells the rows of a long file apart, and `labels` names each group."""

    columns: dict[str, np.ndarray]
    units: dict[str, str]
    groups: np.ndarray
    labels: list[str]
    group_units: list[str]  # from a column of units
    remarks: list[str]

    def series(self) -> list[tuple[str, str, np.ndarray, np.ndarray]]:
        """Each one's name, unit, rows and column."""
        rows_of, found, taken = pd.Series(self.groups).groupby(self.groups).indices, [], set[str]()
        for group, label in enumerate(self.labels):
            for heading, numbers in self.columns.items():
                name = unused_name(label if label and len(self.columns) == 1 else f"{label} {heading}".strip(), taken)
                taken.add(name)
                found.append((name, self.units[heading] or self.group_units[group], rows_of[group], numbers))
        return found


def read_values(
    layout: Layout, roles: Sequence[Role], name_of_file: str, mark: Mark | None, warnings: list[str]
) -> Values:
    slots = [at for at, role in enumerate(roles) if role is Role.SLOT]
    positions = slots or [at for at, role in enumerate(roles) if role is Role.SERIES]
    if not positions:
        raise StudyError(f"{layout.grid.source} has no column of numbers besides its times. Mark one as a series.")
    mark = mark or _decimal_mark(layout, positions, warnings)
    numbers, problems, remarks = [], list[Problem](), list[str]()
    for done, at in enumerate(positions):
        progress.tell(f"Reading {layout.grid.source}", done / len(positions))
        numbers.append(_numbers(layout, at, mark, problems, remarks))
    if problems:
        raise StudyError(problems[:MOST_ALIKE])
    groups, labels = _groups(layout, [at for at, role in enumerate(roles) if role is Role.NAME])
    group_units = _group_units(layout, roles, groups)
    if slots or (layout.origins and len(positions) == 1):
        stated = (split_unit(each)[1] for each in (layout.headings[positions[0]], *layout.notes, name_of_file))
        unit = next(filter(None, stated), unit_in_notes("", layout.notes))
        name = split_unit(name_of_file)[0] or "Series"
        columns = {name: np.column_stack(numbers).ravel()}
        return Values(columns, {name: unit}, groups.repeat(len(positions)), labels, group_units, remarks)
    names, units = _names(layout, positions), {}
    for at, name in zip(positions, names, strict=True):
        has_signs = any(isinstance(cell, str) and "%" in cell for cell in layout.columns[at][:50])
        units[name] = "p.u." if has_signs else split_unit(layout.headings[at])[1] or unit_in_notes(name, layout.notes)
    return Values(dict(zip(names, numbers, strict=True)), units, groups, labels, group_units, remarks)


def _numbers(layout: Layout, at: int, mark: Mark, problems: list[Problem], remarks: list[str]) -> np.ndarray:
    cells = layout.columns[at]
    if not layout.grid.is_sheet and mark != "unknown":
        with suppress(TypeError, ValueError):  # the quick way, for plain numbers and markers
            text = _MARKER.sub(_as_nan, "\n" + "\n".join(cells) + "\n")
            if not _NOT_PLAIN[mark == ","].search(text.replace("nan", "")):
                cells = np.array(text[1:-1].replace(",", ".").split("\n"), dtype=float).reshape(len(cells))  # type: ignore[assignment]
    numbers = parse_column(VALUE, cells, mark)
    is_bad = np.zeros(len(numbers), bool)
    if numbers.dtype == object:
        numbers = np.array([np.nan if is_missing(cell) else cell for cell in numbers], dtype=object)
        is_bad = np.array([isinstance(cell, str) for cell in numbers])
    values = np.where(is_bad, np.inf, numbers).astype(float)
    for row in np.flatnonzero(np.isinf(values))[:MOST_ALIKE].tolist():
        text = exact_text(cells[row]).strip()
        if is_bad[row] and None not in (parse_number(text, "."), parse_number(text, ",")):
            raise StudyError(
                f"{layout.place(row, at)} holds '{text}', which is ambiguous: its mark could stand for thousands or "
                "for decimals. Choose point or comma in the 'Decimal mark' box (in Python, decimal_mark='.' or ',')."
            )
        why = layout.fault(row, at) or f"holds {why_unreadable(VALUE, text)}"
        problems.append(error(f"{layout.place(row, at)} {why}"))
    is_stand_in = np.isin(values, SENTINELS)
    if is_stand_in.any() and not (values[~is_stand_in] < -300).any():
        remarks.append(f"In {layout.called(at)}, {values[is_stand_in][0]:g} is taken to mark a missing value.")
        values[is_stand_in] = np.nan
    return values


def _as_nan(line: re.Match[str]) -> str:
    return "\nnan" if is_missing(line[1]) else line[0]


def _decimal_mark(layout: Layout, positions: list[int], warnings: list[str]) -> Mark:
    """A column that goes from 998 to 1.002 shows that its points group thousands."""
    spread = [layout.columns[at][:: max(1, len(layout.lines) // 500)] for at in positions]
    found = set().union(*map(marks_in, spread)) or set().union(*(marks_in(layout.columns[at]) for at in positions))
    found = found or _marks_of_stand_ins(layout, positions)
    for cells in spread if not found else ():
        texts = [cell.strip() for cell in cells if isinstance(cell, str) and not is_missing(cell)]
        grouped = [text[-4] for text in texts if _GROUPED.fullmatch(text)]
        if len(set(grouped)) == 1 and sum(text.isdigit() and len(text) == 3 for text in texts) > 1:
            warnings.append(
                f"Numbers such as 1{grouped[0]}500 are read as 1500, since the others in their column are whole."
            )
            return "," if grouped[0] == "." else "."
    return settled_mark(found, layout.grid.mark)


def _marks_of_stand_ins(layout: Layout, positions: list[int]) -> set[str]:
    """River gauges write three decimals, also in the -999.000 with which they mark a gap."""
    notes = [each for each in layout.notes if re.search("(?i)missing", each)]
    cells = (cell for at in positions for cell in layout.columns[at] if isinstance(cell, str))
    return set(_STAND_IN.findall("\n".join([*notes, *cells])))


def _groups(layout: Layout, positions: list[int]) -> tuple[np.ndarray, list[str]]:
    if not positions:
        return np.zeros(len(layout.lines), dtype=np.int64), [""]
    groups, keys = pd.factorize(pd.Series(list(zip(*(layout.columns[at] for at in positions), strict=True))))
    return groups, [tidy_text(" ".join(map(exact_text, key))) or "Unnamed" for key in keys]


def _group_units(layout: Layout, roles: Sequence[Role], groups: np.ndarray) -> list[str]:
    firsts = np.unique(groups, return_index=True)[1].tolist()
    for at, cells in ((at, layout.columns[at]) for at, role in enumerate(roles) if role is Role.UNUSED):
        if all(isinstance(cell, str) and len(cell) > 1 and is_unit(cell) for cell in map(cells.__getitem__, firsts)):
            units = [tidy_unit(cells[row]) for row in firsts]
            stated = {cell: tidy_unit(cell) for cell in set(cells) if isinstance(cell, str) and is_unit(cell)}
            for row, (cell, group) in enumerate(zip(cells, groups.tolist(), strict=True)):
                if stated.get(cell) not in (None, "", units[group]):
                    raise StudyError(
                        f"{layout.place(row, at)}: the unit changes from {units[group]} to {stated[cell]}. Give each "
                        "series one unit, or mark the column that names the series."
                    )
            return units
    return [""] * len(firsts)


def _names(layout: Layout, positions: list[int]) -> list[str]:
    """The series' names, as short as they can be and still differ."""
    parts = [split_unit(layout.headings[at]) for at in positions]
    short = [_STOCK_PHRASE.sub("", before) or after for before, _, after in parts]
    counts, names = Counter(short), list[str]()
    for at, name in zip(positions, short, strict=True):
        wanted = name if name and counts[name] == 1 else layout.headings[at]
        names.append(unused_name(wanted or f"Column {column_letters(at)}", names))
    return names
