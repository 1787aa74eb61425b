"""Each chosen input down and up by a percentage, and how far a figure then moves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.procedures.driving import Procedure
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.procedures.sweep.axes import Target, sweep_jobs
from tulipa_desktop.procedures.sweep.procedure import RunFigures
from tulipa_desktop.results.charts import BarChart, ChartView, Choice, Series
from tulipa_desktop.results.result import Listing
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.results.summary import Presenter
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.problems import counted, in_sentence, listed
from tulipa_desktop.study.units.display import Display
from tulipa_desktop.study.variants.resolving import without_variants
from tulipa_desktop.study.variants.tables import BASE

SENSITIVITY = "sensitivity"


def sensitivity(
    inputs: Inputs, targets: Sequence[Target], share: float, name: str, variant: str = ""
) -> Procedure[SensitivityResults]:
    """The study as it is, and then each input down and up by that share."""
    jobs = [Job(f"{name}: as it is", without_variants(inputs).study, variant, sweep=name)]
    for target in targets:
        pair = sweep_jobs(inputs, [(target, [1 - share, 1 + share])], name, variant)
        jobs += [replace(job, name=f"{name}: {target.label} {job.swept[0].text}") for job in pair]
    runs = yield from solve_all([replace(job, procedure=SENSITIVITY) for job in jobs])
    return SensitivityResults(runs, kind_of(inputs.study))


class SensitivityResults(RunFigures):
    def __init__(self, runs: Sequence[Run], kind: Presenter) -> None:
        labels = list(dict.fromkeys(swept.label for run in runs for swept in run.job.swept))
        super().__init__(
            sorted(runs, key=lambda run: labels.index(run.job.swept[0].label) if run.job.swept else -1), kind
        )
        self._base = next((at for at, run in enumerate(self.runs) if not run.job.swept and run.has_solution), None)

    def findings(self, heading: Measure, display: Display) -> list[str]:
        """Which input moves that figure most. Nothing is said if a run has no value, as its input may be the one."""
        values, moved = self.figures.get(heading), defaultdict[str, dict[str, float]](dict)
        if values is None or self._base is None or not np.isfinite(values).all():
            return []
        for run, value in zip(self.runs, values.tolist(), strict=True):
            for swept in run.job.swept:
                moved[swept.label][swept.text] = value
        base = float(values[self._base])
        swings = {label: float(np.ptp([base, *own.values()])) for label, own in moved.items()}
        if len(swings) < 2 or max(swings.values()) <= 1e-6 * abs(base):
            return []
        most = max(swings, key=swings.__getitem__)
        shown = partial(display.text, unit=heading.unit, carrier=heading.carrier)
        ends = listed([f"{shown(value)} at {step}" for step, value in moved[most].items()])
        return [
            f"Of the {counted(len(swings), 'input')} varied in {self.runs[0].job.variant or BASE}, '{most}' matters "
            f"most. It moves the {in_sentence(heading.name)} from {shown(base)} to {ends}."
        ]

    def listing(self, charted: Measure | None = None) -> Listing:
        swept = [
            (run.job.swept[0].label, run.job.swept[0].text) if run.job.swept else ("As it is", "") for run in self.runs
        ]
        keys = list(zip(("Input", "Change"), np.array(swept, dtype=object).T, strict=True))
        return self._listing(SENSITIVITY, "Sensitivity", keys, charted)

    def view(self) -> ChartView:
        base, headings = self._base, list(self.figures)

        def chart(figure: int) -> BarChart:
            values, changes = self.figures[headings[figure]], defaultdict[str, dict[str, float]](dict)
            for run, value in zip(self.runs, values, strict=True):
                for swept in run.job.swept:
                    changes[swept.label][swept.text] = value - values[base]
            steps = sorted({step for own in changes.values() for step in own}, reverse=True)
            table = np.array([[own.get(step, np.nan) for step in steps] for own in changes.values()])
            gaps = np.isnan(table).any(axis=1)
            names = [f"{name} (a run has no value)" if gap else name for name, gap in zip(changes, gaps, strict=True)]
            table = np.nan_to_num(table)
            order = np.argsort(-np.ptp(np.column_stack([table, np.zeros(len(table))]), axis=1), kind="stable")
            parts = tuple(Series(f"Input {step}", table[order, at]) for at, step in enumerate(steps))
            heading = headings[figure]
            label = Measure(f"Change in {in_sentence(heading.name)}", heading.unit, heading.carrier)
            return BarChart(label, tuple(names[at] for at in order), parts, is_grouped=True)

        is_plottable = base is not None and len(self.runs) > 1
        why = "The study as it is has no solution, or its run was deleted, so there is nothing to measure from."
        return ChartView(
            "sensitivity", "Sensitivity", (Choice("Figure", tuple(headings)),), chart if is_plottable else None, why
        )
