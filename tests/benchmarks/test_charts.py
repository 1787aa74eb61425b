import itertools

import numpy as np

from tests.benchmarks.test_window import seconds
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.results.charts import Series, StackChart


def test_a_year_of_twenty_stacked_series(application, qtbot, figure):
    values, panel = np.random.default_rng(0).random((20, 8760)), ChartPanel("")
    series = tuple(Series(f"Series {at}", each) for at, each in enumerate(values))
    chart = StackChart("Hours", "Power (MW)", np.arange(8761.0), series, (), Series("Demand", values.sum(axis=0)))
    qtbot.addWidget(panel)
    panel.resize(1120, 520)
    panel.show()
    figure("a stacked year drawn", 1000 * seconds(lambda: (panel.show_chart(chart), panel.grab())), "ms", 300)
    for hours in (8000, 700, 48):
        starts = itertools.count()
        taken = seconds(lambda: (panel.plot.setXRange(at := next(starts), at + hours), panel.grab()))  # noqa: B023
        figure(f"zoomed to {hours:,} hours", 1000 * taken, "ms", 50)
