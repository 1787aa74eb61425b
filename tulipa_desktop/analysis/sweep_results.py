"""The figures of a sweep's runs, against the values that it tried."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from tulipa_desktop.analysis.comparison import mean_prices
from tulipa_desktop.analysis.product_costs import DELIVERED, carriers_in, makes_one_product, product_costs
from tulipa_desktop.results.business_case import business_figures
from tulipa_desktop.results.charts import ChartView, Choice, LineChart, Series
from tulipa_desktop.results.result import STATUS_LABELS, Listing, Result
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.study.units.display import Display

_STATISTICS = {"capacity": "Capacity of {} (MW)", "energy": "Energy of {} (MWh)"}
_OF_ALL_CARRIERS = re.compile(
    r"((?:\d+: )?(?:Existing capacity|Capacity built|Demand|Curtailment|Unserved energy|Average price)) (\(.*\))"
)


def _figures(result: Result, time_axes_of: Callable[[Result], TimeAxes]) -> dict[str, float]:
    if result.objective is None:
        return {}
    figures = {f"Total cost ({result.money})": result.objective}
    figures |= {item + f" ({unit})" * bool(unit): v for item, v, unit in result.tables["key_figures"].itertuples()}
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


def figures_of_runs(
    runs: Sequence[Run], time_axes_of: Callable[[Result], TimeAxes], display: Display | None = None
) -> dict[str, np.ndarray]:
    """By heading, with a value for each run. Without a display, the headings are those that programs rely on."""
    own = [_of_all_parts(run.result, time_axes_of) | _of_money(run.result) for run in runs]
    own = _for_a_reader(runs, own, display) if display else own
    headings = dict.fromkeys(heading for figures in own for heading in figures)
    # A result leaves out the parts of the cost that are 0.
    return {
        heading: np.array([each.get(heading, 0.0 if each and heading.startswith("Cost:") else np.nan) for each in own])
        for heading in headings
    }


def _for_a_reader(runs: Sequence[Run], own: list[dict[str, float]], display: Display) -> list[dict[str, float]]:
    """The figure that the study asks for comes first, and sums over unlike carriers say what they are."""
    has_several = any(len(carriers_in(run.result)) > 1 for run in runs)
    leading = ["Net present value", *[DELIVERED] * any(makes_one_product(run.result) for run in runs), "Total cost"]
    found = []
    for run, figures in zip(runs, own, strict=True):
        named = product_costs(run.result, display)
        for heading, value in figures.items():
            parts = _OF_ALL_CARRIERS.fullmatch(heading) if has_several else None
            named[f"{parts[1]}, all carriers {parts[2]}" if parts else heading] = value
        found.append({name: named[name] for start in leading for name in named if name.startswith(start)} | named)
    return found


def brief_listing(whole: Listing, charted: str) -> Listing:
    """What fits on paper: each run's values and status, the figure in the chart, and the total cost."""
    lead, figures = whole.columns[: whole.keys + 1], whole.columns[whole.keys + 1 :]
    shown = [each for each in figures if each[0] == charted]
    shown += [each for each in figures if each[0].startswith("Total cost") and each[0] != charted]
    return Listing("Runs", [*lead, *shown], whole.keys)


def _of_money(result: Result) -> dict[str, float]:
    figures = {
        f"{each.name} ({each.unit.replace('fraction', '%')})": each.value * (100 if each.unit == "fraction" else 1)
        for each in business_figures(result)
    }
    if "levelised_costs" in result.tables and "year" not in result.facets:
        costs = result.part({}).tables["levelised_costs"]["levelised_cost"].droplevel("type")
        figures |= {f"Levelised cost of {name} ({result.money}/MWh)": cost for name, cost in costs.items()}
    return figures


class SweepResults:
    def __init__(
        self, runs: Sequence[Run], time_axes_of: Callable[[Result], TimeAxes], display: Display | None = None
    ) -> None:
        self._runs, self._labels = runs, [each.label for each in runs[0].job.swept]
        self._figures = figures_of_runs(runs, time_axes_of, display)
        self._is_relative = [each.scaled_rows is not None for each in runs[0].job.swept]

    def _values(self, axis: int) -> np.ndarray:
        return np.array([run.job.swept[axis].value for run in self._runs], dtype=object)

    def listing(self) -> Listing:
        statuses = np.array([STATUS_LABELS[run.result.status] for run in self._runs], dtype=object)
        swept = [
            (label + " (factor)" * self._is_relative[at], self._values(at)) for at, label in enumerate(self._labels)
        ]
        return Listing("Sweep", [*swept, ("Status", statuses), *self._figures.items()], keys=len(swept))

    def view(self) -> ChartView:
        """A line for each value of the other cells. A run without a solution leaves a gap."""
        axes = [at for at in range(len(self._labels)) if all(isinstance(each, float) for each in self._values(at))]
        headings = tuple(self._figures)

        def chart(figure: int, along: int) -> LineChart:
            axis, lines = axes[along], dict[str, np.ndarray]()
            x, places = np.unique(self._values(axis).astype(float), return_inverse=True)
            for run, place, value in zip(self._runs, places, self._figures[headings[figure]], strict=True):
                others = (f"{s.label}: {s.text}" for at, s in enumerate(run.job.swept) if at != axis)
                lines.setdefault(", ".join(others) or headings[figure], np.full(len(x), np.nan))[place] = value
            shown = tuple(Series(name, values[np.isfinite(x)]) for name, values in lines.items())
            x, along_label = x[np.isfinite(x)], self._labels[axis]
            x, along_label = (
                (100 * (x - 1), f"Change in {along_label} (%)") if self._is_relative[axis] else (x, along_label)
            )
            return LineChart(along_label, headings[figure], x, shown, has_markers=True)

        choices = Choice("Figure", headings), Choice("Against", tuple(self._labels[at] for at in axes))
        is_plottable = headings and axes and all(np.isfinite(self._values(at).astype(float)).any() for at in axes)
        why = "Only finite numbers can be plotted against." if headings else "No run of this sweep has a solution."
        return ChartView("Sweep", choices, chart if is_plottable else None, why)
