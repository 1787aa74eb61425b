"""Checks that the horizon is of a size that can be solved, and that the time series cover it."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from tulipa_desktop.operation.tables.policy import CHOOSE_POLICY, USE_POLICY, cycles_of
from tulipa_desktop.operation.tables.rules import is_physical
from tulipa_desktop.operation.tables.time import CHANGEABLE, MOST_STEPS, SERIES_TABLES, extent
from tulipa_desktop.operation.time.horizon import rows_by_step
from tulipa_desktop.operation.time.stages import Stage
from tulipa_desktop.study.cells import empty, exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.problems import Remedy, counted, listed, nearest
from tulipa_desktop.study.schema import SETTINGS, Table
from tulipa_desktop.study.validation import ValidationReport

MOST_COPIES_IN_TREE = 10_000
# Elements times steps. The tree is one problem, while foresight gives one for each scenario.
MOST_ENTRIES_IN_TREE = 3_000_000
MOST_ENTRIES = 30_000_000
MOST_DISTRIBUTION_FACTORS = 200_000_000
_OF_RESPONSIVE = ("elastic_price_per_mwh", "flexible_windows")
_AVAILABILITY = "renewable_availability_pu"
# Of a maximum output. Between the two lies a profile that a sweep has scaled up.
_DOUBTFUL_SHARE, _IMPOSSIBLE_SHARE = 1.05, 2.0


def check_horizon(report: ValidationReport) -> bool:
    """Whether the series can be checked against it."""
    inputs = report.inputs
    numbers = inputs.values("subperiods", "subperiod")
    if not len(numbers):
        report.add("error", "subperiods", None, None, "There are no subperiods. Add at least one, with its duration.")
    message = f"the {counted(len(numbers), 'subperiod')} must be numbered from 1, without a gap. Renumber this one."
    report.each("error", "subperiods", numbers > len(numbers), "subperiod", message)
    if not (report.is_sound(SETTINGS, ("periods", "scenarios")) and report.is_sound("subperiods", ("subperiod", None))):
        return False
    periods, scenarios, subperiods = extent(inputs)
    cycles = cycles_of(inputs)
    steps, elements = cycles * periods * scenarios * subperiods, max(1, sum(map(inputs.length, CHANGEABLE)))
    if steps > MOST_STEPS or steps * elements > MOST_ENTRIES:
        repeats = f" × {cycles} cycles" if cycles > 1 else ""
        message = (
            f"Periods × scenarios × subperiods{repeats} is {steps:,}, for {counted(elements, 'element')}. "
            f"The limits are {MOST_STEPS:,}, and {MOST_ENTRIES:,} times the elements. Use fewer of one of them."
        )
        report.add("error", SETTINGS, 0, "periods", message)
        return False
    if inputs.setting("mode") == "stochastic" and scenarios > 1:
        steps = _check_tree(report, periods, scenarios, subperiods * elements) * subperiods
    branches = inputs.length("branches") if inputs.setting("network") == "nodal" else 0
    loops = max(0, branches - inputs.length("buses") + 1)
    if inputs.setting("power_flow") == "ptdf" and loops * branches * steps > MOST_DISTRIBUTION_FACTORS:
        message = "The grid is too large for PTDF over this horizon. Choose angles, which gives the same optimum."
        report.add("error", SETTINGS, 0, "power_flow", message)
    return True


def _check_tree(report: ValidationReport, periods: int, scenarios: int, entries_per_copy: int) -> int:
    """Gives the number of copies, or 0 if they are too many."""
    most, copies = min(MOST_COPIES_IN_TREE, MOST_ENTRIES_IN_TREE // entries_per_copy), 0
    for period in range(periods):
        copies += scenarios ** (period + 1)
        if copies > most:
            fewer = f", or use at most {counted(period, 'period')}" if period else ""
            message = (
                f"The stochastic tree of {scenarios} scenarios over {counted(periods, 'period')} is too large: "
                f"the limit for this study is {most:,} copies of the period. "
                f"{CHOOSE_POLICY}, which solves the same problem without the tree. Or choose perfect foresight "
                f"(perfect_foresight){fewer}."
            )
            report.add("error", SETTINGS, 0, "mode", message, remedies=[USE_POLICY])
            return 0
    return copies


def check_series(report: ValidationReport, stages: list[Stage]) -> None:
    for table in SERIES_TABLES:
        inputs, owner = report.inputs, str(table.series_of)
        needing = dict.fromkeys(name for stage in stages for name in stage.inputs.series_wanted(table.name))
        given, names = inputs.series_names(table.name), inputs.names(owner)
        strays = [name for name in given if name not in names]
        for name in (each for each in needing if each not in given):
            hint = f" Is '{meant}' meant for it? Then rename that column." if (meant := nearest(name, strays)) else ""
            remedy = hint or " Enter its values here, or one for all in the inspector."
            report.add("error", table.name, None, name, f"{name} has no column in {table.label}.{remedy}")
        if strays:
            message = f"There is no {inputs.schema[owner].noun} called {listed(strays)}, so that is not used."
            report.add("warning", table.name, None, strays[0], message)
        taken = np.isin(np.array(names, dtype=object), np.array(table.key, dtype=object))
        report.each("error", owner, taken, "name", f"that is the name of a column of {table.label}. Choose another.")
        if (used := [name for name in needing if name in given]) and report.is_sound(table.name, table.key):
            _check_values(report, table, used, stages)


def _check_values(report: ValidationReport, table: Table, names: list[str], stages: list[Stage]) -> None:
    inputs, rows = report.inputs, rows_by_step(report.inputs, table.name)
    if len(lacking := np.argwhere(rows < 0)):
        first = ", ".join(f"{name} {number + 1}" for name, number in zip(table.key, lacking[0], strict=True))
        more = f", nor {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
        message = f"{table.label} has no row for {first}{more}. Paste or fill the whole series, or shorten the horizon."
        report.add("error", table.name, None, table.key[-1], message)
    within = np.zeros(inputs.length(table.name), dtype=bool)
    within[rows[rows >= 0]] = True
    for row in np.flatnonzero(~within)[:1]:
        horizon = " × ".join(counted(size, name) for name, size in zip(table.key, rows.shape, strict=True))
        message = f"From here, {counted(int((~within).sum()), 'row')} outside the {horizon} will not be used."
        report.add("warning", table.name, row, table.key[0], message)
    responsive = {name for s in stages for other in _OF_RESPONSIVE for name in s.inputs.series_wanted(other)}
    for name in names:
        values = inputs.values(table.name, name)
        if len(gaps := np.flatnonzero(within & empty(inputs.cells(table.name)[name]))):
            message = f"{name} lacks {counted(len(gaps), 'value')}, from here. Fill them in."
            report.add("error", table.name, gaps[0], name, message)
        if table.name == "demand_mw" and name in responsive:
            report.each("error", table.name, within & (values < 0), name, "only an inelastic load can be negative.")
        if table.name == _AVAILABILITY:
            _check_availability(report, name, values, within)


def _check_availability(report: ValidationReport, name: str, values: np.ndarray, within: np.ndarray) -> None:
    inputs, peak = report.inputs, values[within & np.isfinite(values)].max(initial=-math.inf)
    if peak <= _DOUBTFUL_SHARE:
        return
    capacity = inputs.values("renewable_units", "max_generation_mw")[inputs.names("renewable_units").index(name)]
    wholes = {"It is in MW": float(capacity), "It is in %": 100.0}
    remedies = [
        Remedy(label, partial(_divide_availability, name, whole))
        for label, whole in wholes.items()
        if whole > 1 and peak <= _IMPOSSIBLE_SHARE * whole
    ] or [Remedy("Scale its peak to 1", partial(_divide_availability, name, float(peak)))]
    message = f"{name} reaches {exact_text(peak)} times its maximum output. If it is in MW or %, scale it."
    place = _AVAILABILITY, int(np.argmax(values == peak)), name
    if peak > _IMPOSSIBLE_SHARE and is_physical(inputs):
        report.add("error", *place, message, remedies=remedies)
    else:
        report.add("warning", *place, message)


def _divide_availability(name: str, whole: float, draft: Draft) -> None:
    values = draft.inputs.values(_AVAILABILITY, name)
    rows = np.flatnonzero(np.isfinite(values))
    draft.put(_AVAILABILITY, name, rows, values[rows] / whole)
