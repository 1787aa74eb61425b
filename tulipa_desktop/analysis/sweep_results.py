"""The figures of a sweep's runs, against the values that it tried."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from tulipa_desktop.analysis.comparison import mean_prices, summary_figures
from tulipa_desktop.results.charts import ChartView, Choice, LineChart, Series
from tulipa_desktop.results.result import STATUS_LABELS, Listing, Result
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.study.cells import exact_text

_STATISTICS = {"capacity": "Capacity of {} (MW)", "energy": "Energy of {} (MWh)"}


def _figures(result: Result, time_axes_of: Callable[[Result], TimeAxes]) -> dict[str, float]:
    if not (figures := summary_figures(result)):
        return {}
    figures |= {f"Cost: {item} ({result.money})": cost for item, cost in result.tables["costs"]["cost"].items()}
    statistics = result.tables["statistics"]
    is_shared = statistics.index.get_level_values("name").duplicated(keep=False)
    names = [
        f"{name}, {kind}" if shared else name for (name, kind), shared in zip(statistics.index, is_shared, strict=True)
    ]
    for column, heading in _STATISTICS.items():
        figures |= {heading.format(n): v for n, v in zip(names, statistics[column], strict=True) if np.isfinite(v)}
    prices = mean_prices(result, time_axes_of(result))
    return figures | {f"Mean price at {name} ({result.money}/MWh)": price for name, price in prices.items()}


def _of_all_parts(result: Result, time_axes_of: Callable[[Result], TimeAxes]) -> dict[str, float]:
    """Of each year, with the expected values of any scenarios."""
    found = {}
    for year in result.facets.get("year", [""]):
        for heading, value in _figures(result.part({"year": year}), time_axes_of).items():
            found[heading if not year or heading.startswith(("Total cost", "Cost:")) else f"{year}: {heading}"] = value
    return found


class SweepResults:
    def __init__(self, runs: Sequence[Run], time_axes_of: Callable[[Result], TimeAxes]) -> None:
        self._runs, self._labels = runs, [each.label for each in runs[0].job.swept]
        own = [_of_all_parts(run.result, time_axes_of) for run in runs]
        headings = dict.fromkeys(heading for figures in own for heading in figures)
        self._figures = {heading: np.array([figures.get(heading, np.nan) for figures in own]) for heading in headings}

    def _values(self, axis: int) -> np.ndarray:
        return np.array([run.job.swept[axis].value for run in self._runs], dtype=object)

    def listing(self) -> Listing:
        statuses = np.array([STATUS_LABELS[run.result.status] for run in self._runs], dtype=object)
        swept = [(label, self._values(at)) for at, label in enumerate(self._labels)]
        return Listing("Sweep", [*swept, ("Status", statuses), *self._figures.items()], keys=len(swept))

    def view(self) -> ChartView:
        """A line for each value of the other cells. A run without a solution leaves a gap."""
        axes = [at for at in range(len(self._labels)) if all(isinstance(each, float) for each in self._values(at))]
        headings = tuple(self._figures)

        def chart(figure: int, along: int) -> LineChart:
            axis, lines = axes[along], dict[str, np.ndarray]()
            x, places = np.unique(self._values(axis).astype(float), return_inverse=True)
            for run, place, value in zip(self._runs, places, self._figures[headings[figure]], strict=True):
                others = (f"{s.label}: {exact_text(s.value)}" for at, s in enumerate(run.job.swept) if at != axis)
                lines.setdefault(", ".join(others) or headings[figure], np.full(len(x), np.nan))[place] = value
            shown = tuple(Series(name, values[np.isfinite(x)]) for name, values in lines.items())
            return LineChart(self._labels[axis], headings[figure], x[np.isfinite(x)], shown, has_markers=True)

        choices = Choice("Figure", headings), Choice("Against", tuple(self._labels[at] for at in axes))
        is_plottable = headings and axes and all(np.isfinite(self._values(at).astype(float)).any() for at in axes)
        why = "Only finite numbers can be plotted against." if headings else "No run of this sweep has a solution."
        return ChartView("Sweep", choices, chart if is_plottable else None, why)
