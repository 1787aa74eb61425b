"""Solves a sweep, and sets the figures of its runs against the values that it tried."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.procedures.driving import Procedure
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.procedures.sweep.axes import SWEEP, Axis, sweep_jobs
from tulipa_desktop.results.business_case import NET_PRESENT_VALUE
from tulipa_desktop.results.charts import ChartView, Choice, LineChart, Series
from tulipa_desktop.results.figures import DELIVERED_COST, TOTAL_COST
from tulipa_desktop.results.result import STATUS_LABELS, Listing, Result
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.summary import Figure, Presenter, Summary, Value, side_by_side
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.units.display import Display, is_hydrogen


def sweep(inputs: Inputs, axes: Sequence[Axis], name: str, variant: str = "") -> Procedure[SweepResults]:
    runs = yield from solve_all(sweep_jobs(inputs, axes, name, variant))
    return SweepResults(runs, kind_of(inputs.study))


def figures_of_runs(runs: Sequence[Run], kind: Presenter) -> dict[Measure, np.ndarray]:
    """Every figure that is not 0 throughout, with a value for each run. The one that the study asks for comes first."""
    solved = [run.result for run in runs if run.has_solution]
    carriers = frozenset(carrier for result in solved for carrier in kind.ledger(result).carriers)

    def values(result: Result) -> list[Value]:
        return Summary(result, kind).with_each_year(lambda summary: summary.values(kind.figures, carriers))

    # The window asks again as each run ends.
    known = {result: result.remembered((Value, carriers), partial(values, result)) for result in solved}
    rows = side_by_side([known.get(run.result) for run in runs])
    products = [value.subject for value, _ in rows if value.figure is DELIVERED_COST]
    # The cost of hydrogen, or of one carrier that is made from others, is what such a study asks for.
    makes_one = any(is_hydrogen(each) or (len(carriers) > 1 and each.casefold() != "electricity") for each in products)
    leading = [NET_PRESENT_VALUE, DELIVERED_COST, TOTAL_COST] if makes_one else [NET_PRESENT_VALUE, TOTAL_COST]
    figures = {}
    for value, numbers in sorted(rows, key=lambda row: _place(row[0], leading)):
        if value.figure in leading or value.figure.of == "element" or np.nan_to_num(numbers).any():
            is_share, measure = value.measure.unit == "fraction", value.measure
            heading = Measure(measure.name, "%", measure.carrier) if is_share else measure
            figures[heading] = 100 * numbers if is_share else numbers
    return figures


def _place(value: Value, leading: list[Figure]) -> int:
    return leading.index(value.figure) if value.figure in leading and not value.year else len(leading)


class RunFigures:
    """What a sweep and a sensitivity have in common."""

    def __init__(self, runs: Sequence[Run], kind: Presenter) -> None:
        self.runs, self._kind = runs, kind

    @cached_property
    def figures(self) -> dict[Measure, np.ndarray]:
        return figures_of_runs(self.runs, self._kind)

    def _listing(self, id: str, title: str, keys: list[tuple[str, np.ndarray]], charted: Measure | None) -> Listing:
        """With `charted`, what fits on paper: that figure and the total cost."""
        statuses = np.array([STATUS_LABELS[run.result.status] for run in self.runs], dtype=object)
        figures = self.figures
        if charted:
            solved = next(run.result for run in self.runs if run.has_solution)
            cost = Summary(solved, self._kind).values([TOTAL_COST])[0].measure
            figures = {name: figures[name] for name in (charted, cost)}
        return Listing(id, title, [*keys, ("Status", statuses), *figures.items()], len(keys))


class SweepResults(RunFigures):
    def _values(self, axis: int) -> np.ndarray:
        return np.array([run.job.swept[axis].value for run in self.runs], dtype=object)

    def findings(self, heading: Measure, display: Display) -> list[str]:
        return []

    def listing(self, charted: Measure | None = None) -> Listing:
        swept = [
            (each.heading if each.scaled_rows is None else f"{each.label} (factor)", self._values(at))
            for at, each in enumerate(self.runs[0].job.swept)
        ]
        return self._listing(SWEEP, "Sweep", swept, charted)

    def view(self) -> ChartView:
        """A line for each value of the other cells. A run without a solution leaves a gap."""
        swept, headings = self.runs[0].job.swept, tuple(self.figures)
        axes = [at for at in range(len(swept)) if all(isinstance(each, float) for each in self._values(at))]

        def chart(figure: int, along: int) -> LineChart:
            axis, lines = axes[along], dict[str, np.ndarray]()
            x, places = np.unique(self._values(axis).astype(float), return_inverse=True)
            for run, place, value in zip(self.runs, places, self.figures[headings[figure]], strict=True):
                others = (f"{s.heading}: {s.text}" for at, s in enumerate(run.job.swept) if at != axis)
                lines.setdefault(", ".join(others) or headings[figure], np.full(len(x), np.nan))[place] = value
            shown = tuple(Series(name, values[np.isfinite(x)]) for name, values in lines.items())
            x, x_label = x[np.isfinite(x)], swept[axis].heading
            if swept[axis].scaled_rows is not None:
                x, x_label = 100 * (x - 1), Measure(f"Change in {swept[axis].label}", "%")
            return LineChart(x_label, headings[figure], x, shown, has_markers=True)

        choices = (
            Choice("Figure", headings),
            Choice("Against", tuple(swept[at].heading for at in axes), is_numbered=True),
        )
        is_plottable = headings and axes and all(np.isfinite(self._values(at).astype(float)).any() for at in axes)
        why = "Only finite numbers can be plotted against." if headings else "No run of this sweep has a solution."
        return ChartView(SWEEP, "Sweep", choices, chart if is_plottable else None, why)
