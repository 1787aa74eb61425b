"""Each chosen input down and up by a percentage, and how far a figure then moves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tulipa_desktop.analysis.sweep_results import figures_of_runs
from tulipa_desktop.analysis.sweeps import Target, sweep_jobs
from tulipa_desktop.results.charts import BarChart, ChartView, Choice, Series
from tulipa_desktop.results.result import STATUS_LABELS, Listing, Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import counted, listed
from tulipa_desktop.study.units.display import Display
from tulipa_desktop.study.variants.resolving import without_variants
from tulipa_desktop.study.variants.tables import BASE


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
    def __init__(
        self, runs: Sequence[Run], time_axes_of: Callable[[Result], TimeAxes], display: Display | None = None
    ) -> None:
        labels = list(dict.fromkeys(swept.label for run in runs for swept in run.job.swept))
        self._runs = sorted(runs, key=lambda run: labels.index(run.job.swept[0].label) if run.job.swept else -1)
        self._figures = figures_of_runs(self._runs, time_axes_of, display)
        self._base = next((at for at, run in enumerate(self._runs) if not run.job.swept and run.has_solution), None)

    def findings(self, heading: str, display: Display) -> list[str]:
        """Which input moves that figure most. Nothing is said if a run has no value, as its input may be the one."""
        values, moved = self._figures.get(heading), defaultdict[str, dict[str, float]](dict)
        if values is None or self._base is None or not np.isfinite(values).all():
            return []
        for run, value in zip(self._runs, values.tolist(), strict=True):
            for swept in run.job.swept:
                moved[swept.label][swept.text] = value
        base = float(values[self._base])
        swings = {label: float(np.ptp([base, *own.values()])) for label, own in moved.items()}
        if len(swings) < 2 or max(swings.values()) <= 1e-6 * abs(base):
            return []
        most = max(swings, key=swings.__getitem__)
        name, _, unit = heading.removesuffix(")").rpartition(" (") if heading.endswith(")") else (heading, "", "")
        ends = listed([f"{display.text(value, unit)} at {step}" for step, value in moved[most].items()])
        return [
            f"Of the {counted(len(swings), 'input')} varied in {self._runs[0].job.variant or BASE}, '{most}' matters "
            f"most. It moves the {name[:1].lower() + name[1:]} from {display.text(base, unit)} to {ends}."
        ]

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
        base = self._base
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
