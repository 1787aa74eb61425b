"""Questions that an empty cell leaves open, and the edits of several cells that answer them."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.draft import Draft, filling
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import Remedy
from tulipa_desktop.study.validation import ValidationReport

Remedies = Callable[[int], Iterable[Remedy]]


def ask(report: ValidationReport, table: str, rows: np.ndarray, column: str, message: str, remedies: Remedies) -> None:
    """An error for each row. Tulipa has an answer of its own, so under its rules one warning is enough."""
    if is_physical(report.inputs):
        report.each("error", table, rows, column, message, remedies)
    else:
        report.grouped(table, rows, column, message)


def choices(table: str, column: str, answers: dict[str, float | bool | str]) -> Remedies:
    """A button for each value that the row's cell may be given."""
    return lambda row: [filling(label, table, column, [row], value) for label, value in answers.items()]


def say_of_technology(row: int, column: str, value: bool, draft: Draft) -> None:
    """An asset without a technology gets one of its own name."""
    inputs = draft.inputs
    known = inputs.names(TECHNOLOGIES)
    if not (name := inputs.values("assets", TECHNOLOGY)[row]):
        name = edits.unused_name(inputs.names("assets")[row], {*known, *inputs.values("assets", TECHNOLOGY)})
        draft.put("assets", TECHNOLOGY, [row], [name])
    if name in known:
        draft.put(TECHNOLOGIES, column, [known.index(name)], [value])
    else:
        draft.append(TECHNOLOGIES, 1, {"name": [name], column: [value]})


def scale_profile(name: str, factor: float, draft: Draft) -> None:
    series_edits.scale(draft, "profiles", [name], range(draft.length("profiles")), factor)


def profile_has(inputs: Inputs, names: np.ndarray, test: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """For each name: whether it is of a profile that passes the test in some timestep."""
    known = set(names) & set(inputs.series_names("profiles"))
    return np.isin(names, [name for name in known if test(inputs.values("profiles", name)).any()])
