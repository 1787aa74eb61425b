"""Each chosen input down and up by a percentage, and how far a figure then moves."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tulipa_desktop.analysis.sweep_results import figures_of_runs
from tulipa_desktop.analysis.sweeps import Target, relative, sweep_jobs, target_of
from tulipa_desktop.results.charts import BarChart, ChartView, Choice, Series
from tulipa_desktop.results.result import STATUS_LABELS, Listing, Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.labels import TECHNOLOGY
from tulipa_desktop.study.schema import SETTINGS, Table
from tulipa_desktop.study.settings import SOLVER_GROUP
from tulipa_desktop.study.variants.resolving import without_variants

_MOST_SERIES = 12


def _sorts(inputs: Inputs, table: Table) -> list[str]:
    """What each row is known by: its technology, those at its ends, or else its name."""
    ends = [each for each in table.columns if each.name in table.key and each.refers_to]
    if table.inherits and ends:
        known = np.array([*_sorts(inputs, inputs.schema[str(ends[0].refers_to)]), ""], dtype=object)
        return [
            ARROW.join(each)
            for each in zip(*(known[inputs.referenced(table.name, end.name)] for end in ends), strict=True)
        ]
    names = inputs.names(table.name)
    return [own or name for own, name in zip(inputs.cells(table.name).get(TECHNOLOGY, names), names, strict=True)]


def candidates(inputs: Inputs) -> list[tuple[Target, bool]]:
    """Every number that is given, with those of one technology together; and whether it is about money."""
    found = []
    for table in (each for each in inputs.schema.tables if inputs.length(each.name) and not each.is_backstage):
        if table.series:
            names = inputs.series_names(table.name)
            for name in (
                each
                for each in names
                if len(names) <= _MOST_SERIES and np.nan_to_num(inputs.values(table.name, each)).any()
            ):
                rows, label = tuple(range(inputs.length(table.name))), f"{name} ({table.label.lower()})"
                found.append(
                    (Target(table.name, rows, name, f"{table.name}/*/{name}", label, True), _is_price(inputs, name))
                )
        elif table.name == SETTINGS or (table.named_by and not table.belongs_to and not table.is_what_if):
            found += _of_table(inputs, table)
    counts = Counter(target.label for target, _ in found)
    for at, (target, is_money) in enumerate(found):
        if counts[target.label] > 1:  # the results tell the inputs apart by their labels
            found[at] = replace(target, label=f"{target.label} ({inputs.schema[target.table].label.lower()})"), is_money
    return sorted(found, key=lambda each: not each[1])


def _is_price(inputs: Inputs, series: str) -> bool:
    columns = ((t.name, c.name) for t in inputs.schema.tables for c in t.columns if c.name.endswith("price_profile"))
    return any(series in inputs.values(*each) for each in columns)


def _of_table(inputs: Inputs, table: Table) -> list[tuple[Target, bool]]:
    found, sorts = [], _sorts(inputs, table)
    for column in table.columns:
        if not column.is_numeric or column.is_remark or column.is_handed_down or column.group == SOLVER_GROUP:
            continue
        values, rows = inputs.values(table.name, column.name), defaultdict(list)
        is_given = ~empty(inputs.given(table.name, column.name)) & np.isfinite(values) & (values != 0)
        for row in np.flatnonzero(is_given & inputs.counts(table.name, column.name) & (column.unit != "")).tolist():
            rows[sorts[row]].append(row)
        for sort, own in rows.items():
            target = relative(inputs, target_of(inputs, table.name, own, column.name))
            target = replace(target, label=f"{column.label} of {sort}") if len(own) > 1 else target
            found.append((target, "{money}" in column.unit or column.name == "discount_rate"))
    return found


def sensitivity_jobs(
    inputs: Inputs, targets: Sequence[Target], share: float, name: str, variant: str = ""
) -> list[Job]:
    """The study as it is, and then each input down and up by that share."""
    jobs = [Job(f"{name}: as it is", without_variants(inputs).study, variant, sweep=name)]
    for target in targets:
        pair = sweep_jobs(inputs, [(target, [1 - share, 1 + share])], name, variant)
        jobs += [replace(job, name=f"{name}: {target.label} {job.swept[0].text}") for job in pair]
    return [replace(job, is_sensitivity=True) for job in jobs]


class SensitivityResults:
    def __init__(self, runs: Sequence[Run], time_axes_of: Callable[[Result], TimeAxes]) -> None:
        self._runs, self._figures = runs, figures_of_runs(runs, time_axes_of)

    def listing(self) -> Listing:
        swept = [
            (run.job.swept[0].label, run.job.swept[0].text) if run.job.swept else ("As it is", "") for run in self._runs
        ]
        statuses = [STATUS_LABELS[run.result.status] for run in self._runs]
        texts = np.array([(*each, status) for each, status in zip(swept, statuses, strict=True)], dtype=object).T
        return Listing(
            "Sensitivity", [*zip(("Input", "Change", "Status"), texts, strict=True), *self._figures.items()], 2
        )

    def view(self) -> ChartView:
        base = next((at for at, run in enumerate(self._runs) if not run.job.swept and run.has_solution), None)
        headings = sorted(self._figures, key=lambda each: not each.startswith("Net present value"))

        def chart(figure: int) -> BarChart:
            values, changes = self._figures[headings[figure]], defaultdict[str, dict[str, float]](dict)
            for run, value in zip(self._runs, values, strict=True):
                for swept in run.job.swept:
                    changes[swept.label][swept.text] = value - values[base]
            steps = sorted({step for own in changes.values() for step in own}, reverse=True)
            table = np.array([[own.get(step, np.nan) for step in steps] for own in changes.values()])
            names = [
                n + " (a run has no value)" * bool(np.isnan(row).any()) for n, row in zip(changes, table, strict=True)
            ]
            table = np.nan_to_num(table)
            order = np.argsort(-np.ptp(np.column_stack([table, np.zeros(len(table))]), axis=1), kind="stable")
            parts = tuple(Series(f"Input {step}", table[order, at]) for at, step in enumerate(steps))
            label = headings[figure][:1].lower() + headings[figure][1:]
            return BarChart(f"Change in {label}", tuple(names[at] for at in order), parts, is_grouped=True)

        is_plottable = base is not None and len(self._runs) > 1
        why = "The study as it is has no solution, or its run was deleted, so there is nothing to measure from."
        return ChartView("Sensitivity", (Choice("Figure", tuple(headings)),), chart if is_plottable else None, why)
