"""Turns lists of values for some cells into a study for each combination."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fnmatch import fnmatchcase
from itertools import product
from typing import Any

import numpy as np

from tulipa_desktop.results.run import Job, SweptValue
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.parsing import Mark, parse_cell, parse_number, why_unreadable
from tulipa_desktop.study.problems import StudyError, counted, suggestion
from tulipa_desktop.study.schema import SETTINGS, Cell, CellType, Column
from tulipa_desktop.study.variants.resolving import without_variants
from tulipa_desktop.study.variants.tables import row_keys, row_text

SWEEP, MOST_RUNS = "sweep", 1000
_FACTOR = Column("factor", "Factor", CellType.NUMBER, "")


@dataclass(frozen=True)
class Target:
    """Cells of one column, which all take each value."""

    table: str
    rows: tuple[int, ...]
    column: str
    path: str
    label: Measure
    is_relative: bool = False  # each value is a factor for what the cell holds


Axis = tuple[Target, Sequence[Cell]]


def row_names(inputs: Inputs, table: str) -> list[str]:
    return [row_text(key).replace("→→", "→") for key in row_keys(inputs.schema[table], inputs.cells(table))]


def target_of(inputs: Inputs, table: str, rows: Sequence[int], name: str, path: str = "") -> Target:
    declared = inputs.schema[table]
    column, names = inputs.column(table, name), row_names(inputs, table)
    if name in declared.key or column.is_remark:
        raise StudyError(f"'{column.label}' names or describes a row, so it cannot be swept. Choose another column.")
    counts = inputs.counts(table, name) if name != "active" else [True] * len(names)
    if not (used := tuple(row for row in rows if counts[row])):
        why = f"is only for {column.applies.description}" if inputs.in_use(table)[rows[0]] and column.applies else ""
        why = why if inputs.is_on(column.feature) else f"needs '{inputs.schema.label_of(column.feature)}'"
        who = names[rows[0]] or "this study"
        raise StudyError(
            f"'{column.label}' has no effect on {who}: it {why or 'is switched off'}. Choose another cell."
        )
    who = names[used[0]] if len(used) == 1 else counted(len(used), "row" if declared.series else declared.noun)
    label = Measure(
        column.label if table == SETTINGS else f"{column.label} of {who}", column.unit_in(inputs.study.money)
    )
    return Target(table, used, name, path or f"{table}/{who.replace(ARROW, '->')}/{name}", label)


def relative(inputs: Inputs, target: Target) -> Target:
    column = inputs.schema[target.table].column(target.column)
    if not column.is_numeric or not np.nan_to_num(inputs.values(target.table, target.column)[list(target.rows)]).any():
        raise StudyError(f"{target.label} is empty or 0, so a percentage of it changes nothing. Enter values instead.")
    return replace(target, label=Measure(target.label.name), is_relative=True)


def put_swept(draft: Draft, table: str, column: str, rows: Sequence[int], value: Cell, is_factor: bool) -> None:
    """A cell that inherits its value, or has it from another way of quoting, gets one of its own."""
    cells: Any = [value] * len(rows)
    if is_factor and isinstance(value, float):
        cells = draft.inputs.values(table, column)[list(rows)] * value
        cells = cells.round() if draft.schema[table].column(column).type is CellType.INTEGER else cells
    draft.put(table, column, rows, cells)
    if other := draft.schema[table].column(column).instead_of:
        draft.fill(table, other, rows, None)


def swept_value(inputs: Inputs, target: Target, value: Cell) -> SweptValue:
    is_whole_series = inputs.schema[target.table].series and len(target.rows) == inputs.length(target.table)
    rows = [] if is_whole_series else list(target.rows)
    return SweptValue(target.path, target.label.name, value, rows if target.is_relative else None, target.label.unit)


def parse_axis(inputs: Inputs, text: str) -> Axis:
    """TABLE/NAME/COLUMN=VALUES. A * in the name stands for any text, and *= gives factors."""
    path, equals, values = text.rpartition("=")
    is_relative, path = path.endswith("*"), path.removesuffix("*")
    table, _, rest = path.partition("/")
    name, _, column = rest.rpartition("/")
    if not (equals and table and column):
        raise StudyError(f"'{text}' is not of the form TABLE/NAME/COLUMN=V1,V2, such as assets/wind/capacity=1,2.")
    tables = [each.name for each in inputs.schema.tables if not each.is_what_if]
    if table not in tables:
        raise StudyError(f"{path}: there is no table '{table}'.{suggestion(table, tables) or ' Check the name.'}")
    if column not in inputs.cells(table):
        near = suggestion(column, inputs.cells(table)) or " Check the name."
        raise StudyError(f"{path}: {inputs.schema[table].label} has no column '{column}'.{near}")
    names = [each.replace(ARROW, "->") for each in row_names(inputs, table)]
    name = name if name in names else re.sub(r"\s*(->|→)\s*", "->", name.strip())
    pattern = re.sub(r"[\[?]", r"[\g<0>]", name)
    rows = [names.index(name)] if name in names else [r for r, each in enumerate(names) if fnmatchcase(each, pattern)]
    if not rows:
        near = suggestion(name, names) or (f" Its first row is '{names[0]}'." if names else " It is empty.")
        raise StudyError(f"{path}: {inputs.schema[table].label} has no '{name}'.{near}")
    target = target_of(inputs, table, rows, column, path)
    try:
        if is_relative:
            return relative(inputs, target), parse_values(_FACTOR, values.split(","))
        return target, parse_values(inputs.schema[table].column(column), values.split(","))
    except StudyError as refusal:
        raise StudyError(f"{path}: {refusal.problems[0].message}") from None


def parse_values(column: Column, texts: Sequence[str], mark: Mark = "plain") -> list[Cell]:
    """Each text is a value, or a range FROM:TO:STEP."""
    values: list[Cell] = []
    for text in map(str.strip, texts):
        if column.is_numeric and not column.takes_percentage and "%" in text:
            raise StudyError(f"'{text}' is a share, and {column.label} is an amount. Enter it as a plain number.")
        if column.is_numeric and ":" in text:
            values += _stepped(text, mark)
        elif not text:
            raise StudyError("A value is missing. Enter one, or remove the extra separator.")
        elif isinstance(cell := parse_cell(column, text, mark), str) and column.type is not CellType.TEXT:
            raise StudyError(f"One value is {why_unreadable(column, cell)}")
        else:
            values.append(cell)
    return values


def _stepped(text: str, mark: Mark) -> list[Cell]:
    numbers = [parse_number(part, mark) for part in text.split(":")]
    if len(numbers) != 3 or not all(each is not None and math.isfinite(each) for each in numbers):
        raise StudyError(f"'{text}' is not a range. Write FROM:TO:STEP, such as 10:50:5.")
    first, last, step = (Decimal(repr(each)) for each in numbers)  # so that 0.1 three times is 0.3
    if not step:
        raise StudyError(f"The step of '{text}' is 0. Enter a larger one.")
    step = abs(step).copy_sign(last - first)
    _check_count(count := int((last - first) / step) + 1)
    return [float(first + at * step) + 0.0 for at in range(count)]


def spread(first: float, last: float, count: int) -> list[Cell]:
    """Evenly from the first to the last, without the noise of binary fractions."""
    _check_count(count)
    return [float(f"{first + (last - first) * at / max(1, count - 1):.12g}") for at in range(count)]


def _check_count(count: int) -> None:
    if count > MOST_RUNS:
        raise StudyError(f"That makes {count:,} runs, and a sweep has at most {MOST_RUNS:,}. Use fewer values.")


def check_axes(axes: Sequence[Axis]) -> int:
    """Gives the number of runs."""
    cells = [(target.table, row, target.column) for target, _ in axes for row in target.rows]
    if len(set(cells)) < len(cells):
        raise StudyError("The same cell is swept twice. Give all its values in one list.")
    _check_count(count := math.prod(len(values) for _, values in axes))
    return count


def sweep_jobs(inputs: Inputs, axes: Sequence[Axis], name: str, variant: str = "") -> list[Job]:
    """The last axis changes fastest."""
    check_axes(axes)
    plain, jobs = without_variants(inputs), []
    for point in product(*(values for _, values in axes)):
        draft, swept = Draft(plain), []
        for (target, _), value in zip(axes, point, strict=True):
            put_swept(draft, target.table, target.column, target.rows, value, target.is_relative)
            swept.append(swept_value(plain, target, value))
        called = f"{name}: {' / '.join(each.text for each in swept)}"
        jobs.append(Job(called, draft.inputs.study, variant, sweep=name, swept=tuple(swept), procedure=SWEEP))
    return jobs
