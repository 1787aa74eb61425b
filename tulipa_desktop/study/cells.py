"""How cells are held in a frame, and shown.

Numbers are floats, with NaN for empty. Yes-or-no cells are True, False or None. Text is `str`, with "" for empty.
A cell that could not be read keeps its text, as in a spreadsheet: the checks report it and saving preserves it.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from numbers import Real

import numpy as np
import pandas as pd

from tulipa_desktop.study.schema import Cell, CellType, Column

_UNWRITABLE = re.compile("[\\x00-\\x08\\x0b-\\x1f\\x7f\\ud800-\\udfff\\ufeff\\ufffe\\uffff\\u200b]")


def is_empty(value: object) -> bool:
    return value is None or value is pd.NA or value == "" or (isinstance(value, float) and math.isnan(value))


def as_cell(column: Column, value: object) -> Cell:
    """Any value that a script or a reader may supply, in the form in which the column holds it."""
    if is_empty(value):
        return "" if column.type is CellType.TEXT else None
    if column.type is CellType.BOOLEAN and isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    if column.is_numeric and isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    return tidy_text(exact_text(value)) or as_cell(column, None)


def tidy_text(text: str) -> str:
    """Text as every file format can hold it: trimmed, with plain line ends and no control characters."""
    if not text.isprintable():
        text = _UNWRITABLE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    return text.strip()


def as_stored(column: Column, values: Iterable[object]) -> np.ndarray:
    if isinstance(values, pd.Series):
        values = values.to_numpy()
    if column.is_numeric and isinstance(values, np.ndarray) and values.dtype.kind in "fiu":
        return values.astype(float, copy=False)
    nothing = as_cell(column, None)  # most cells of most tables are empty
    cells = [nothing if value is None or value is nothing else as_cell(column, value) for value in values]
    all_numbers = column.is_numeric and not any(isinstance(cell, str) for cell in cells)
    return np.array(cells, dtype=float if all_numbers else object)


def unreadable(column: Column, stored: np.ndarray) -> np.ndarray:
    if column.type is CellType.TEXT or stored.dtype != object:
        return np.zeros(len(stored), dtype=bool)
    return np.array([isinstance(cell, str) for cell in stored], dtype=bool)


def empty(stored: np.ndarray) -> np.ndarray:
    if stored.dtype != object:
        return np.isnan(stored)
    return np.array([cell is None or cell == "" or cell != cell for cell in stored.tolist()], dtype=bool)


def with_defaults(column: Column, stored: np.ndarray) -> np.ndarray:
    """Plain typed values to compute with. An unreadable number is NaN."""
    blank, bad = empty(stored), unreadable(column, stored)
    if column.type is CellType.BOOLEAN:
        return np.where(blank | bad, bool(column.default), stored).astype(bool)
    values = np.where(bad, np.nan, stored).astype(float) if bad.any() else stored
    if column.default is None or not blank.any():
        return values
    values = values.copy()
    values[blank] = column.default
    return values


def scaled_cells(column: Column, stored: np.ndarray, factors: np.ndarray | float) -> np.ndarray:
    """An empty cell counts as its default. An unreadable one stays, for the checks to report."""
    with np.errstate(all="ignore"):  # the checks report what overflows
        products = with_defaults(column, stored) * factors + 0.0
    return np.where(unreadable(column, stored) | (empty(stored) & (not column.default)), stored, products)


def exact_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    if is_empty(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def rounded_text(value: float, digits: int = 6) -> str:
    """A figure for people to read: grouped thousands and about `digits` significant digits."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if abs(value) < 1e-9:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return f"{value:.3g}"
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def same_cells(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray((first == second) | (empty(first) & empty(second)), dtype=bool)
