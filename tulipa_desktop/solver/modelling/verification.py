"""Checks on either side of the solver: that its numbers are sane, and that its answer satisfies the model."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.solver.highs.magnitude import typical_size
from tulipa_desktop.solver.highs.messages import SMALLEST_COEFFICIENT
from tulipa_desktop.solver.modelling.arrays import Arrays, Span, locate
from tulipa_desktop.solver.modelling.scaling import Scaled
from tulipa_desktop.study.cell_checks import TOO_LARGE
from tulipa_desktop.study.validation import ValidationReport

# A row may be missed by the solver's own tolerance on scaled rows, and by rounding in proportion to its terms.
ABSOLUTE_TOLERANCE = 1e-5
RELATIVE_TOLERANCE = 1e-6

_MOST_REPORTED = 200
_LARGE_COST = 1e6


def check_numbers(arrays: Arrays, report: ValidationReport) -> None:
    """HiGHS drops tiny coefficients and refuses huge ones, and either can end in a wrong 'optimal'."""
    columns, rows = arrays.column_spans, arrays.row_spans
    money = max(1.0, typical_size(arrays.cost) / _LARGE_COST)  # where most costs are huge, that is the currency
    _refuse(report, columns, "cost", arrays.cost, ~(np.abs(arrays.cost) < TOO_LARGE * money))
    for spans, lower, upper in (
        (columns, arrays.column_lower, arrays.column_upper),
        (rows, arrays.row_lower, arrays.row_upper),
    ):
        _refuse(report, spans, "limit", lower, ~(np.abs(lower) < TOO_LARGE) & (lower != -np.inf))
        _refuse(report, spans, "limit", upper, ~(np.abs(upper) < TOO_LARGE) & (upper != np.inf))
    size = np.abs(arrays.matrix.data)
    terms = np.flatnonzero(~(size < TOO_LARGE) | ((size > 0) & (size <= SMALLEST_COEFFICIENT)))
    if len(terms):
        worst = np.zeros(len(arrays.row_lower))
        worst[np.searchsorted(arrays.matrix.indptr, terms, side="right") - 1] = arrays.matrix.data[terms]
        _refuse(report, rows, "coefficient", worst, worst != 0)


def _refuse(report: ValidationReport, spans: list[Span], noun: str, values: np.ndarray, wrong: np.ndarray) -> None:
    for position in _sample(wrong):
        value = values[position]
        extent = "small" if abs(value) < 1 else "large"
        remedy = "Check the numbers that are multiplied here for a wrong unit or a stand-in for 'unlimited'."
        _report(report, spans, position, f"has a {noun} of {value:.3g}, too {extent} to solve reliably. {remedy}")


def check_solution(model: Scaled, values: np.ndarray, report: ValidationReport) -> None:
    """Reports each row and bound that the values break, in the units in which the model was solved."""
    arrays = model.arrays
    rows = (arrays.matrix @ values, abs(arrays.matrix) @ np.abs(values), arrays.row_lower, arrays.row_upper)
    columns = (values, np.abs(values), arrays.column_lower, arrays.column_upper)
    for spans, units, (level, scale, lower, upper) in (
        (arrays.row_spans, model.rows, rows),
        (arrays.column_spans, model.columns, columns),
    ):
        miss = np.maximum(lower - level, level - upper)
        for position in _sample(~(miss <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * scale)):
            complaint = (
                f"is missed by {miss[position] * units[position]:.3g} in the solver's answer, so that answer was "
                "rejected. Look for numbers of very different sizes, such as a stand-in for 'unlimited'."
            )
            _report(report, spans, position, complaint)


def _sample(wrong: np.ndarray) -> list[int]:
    """Some of the wrong positions, spread out so that one element's many blocks do not hide the next element."""
    positions = np.flatnonzero(wrong)
    return positions[:: max(1, len(positions) // _MOST_REPORTED)].tolist()


def _report(report: ValidationReport, spans: list[Span], position: int, complaint: str) -> None:
    name, place = locate(spans, position)
    component = name.replace("_", " ")
    if place:
        when = f" in {place.when}" if place.when else ""
        report.cell("error", place.table, place.position, None, f"its {component}{when} {complaint}")
    else:
        report.general("error", f"'{component}' {complaint}")
