import itertools
from functools import partial

import numpy as np
import pandas as pd
from PySide6.QtWidgets import QApplication

import tulipa_desktop as td
from tests.benchmarks.test_window import seconds
from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.shell.navigation import NETWORK, RESULTS
from tulipa_desktop.results.breakdown.scope import Scope
from tulipa_desktop.results.charts import HOURS, Series, StackChart
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.inputs import Inputs


def test_a_year_of_twenty_stacked_series(application, qtbot, figure):
    values, panel = np.random.default_rng(0).random((20, 8760)), ChartPanel("")
    series = tuple(Series(f"Series {at}", each) for at, each in enumerate(values))
    chart = StackChart(HOURS, "Power (MW)", np.arange(8761.0), series, (), Series("Demand", values.sum(axis=0)))
    qtbot.addWidget(panel)
    panel.resize(1120, 520)
    panel.show()
    figure("a stacked year drawn", 1000 * seconds(lambda: (panel.show_chart(chart), panel.grab())), "ms", 300)
    for hours in (8000, 700, 48):
        starts = itertools.count()
        taken = seconds(lambda: (panel.plot.setXRange(at := next(starts), at + hours), panel.grab()))  # noqa: B023
        figure(f"zoomed to {hours:,} hours", 1000 * taken, "ms", 50)


def test_the_european_year_is_filtered_and_panned(analyst, europe, figure):
    """The result is that of the first week, repeated: what is timed depends on its size alone."""
    week, year = (td.load(europe(name)[0]) for name in ("week", "year"))
    result = td.solve(week)
    for name, table in result.tables.items():
        if len(table) == 168 and "timestep" in table.index.names:
            index = pd.MultiIndex.from_product([[1], range(1, 8761)], names=table.index.names)
            result.tables[name] = table.iloc[np.arange(8760) % 168].set_axis(index)
    result.tables["mapping"] = result.tables["mapping"].assign(weight=1.0)
    result.fingerprint = Inputs(year).fingerprint
    analyst.window.show_document(Document(Project(year, [Run("Base", Job("Base", year), result)]), "Europe"))
    view, steps = analyst.go_to(NETWORK).map, itertools.cycle([(9.0, 4.0), (-9.0, -4.0)])
    assert view.isVisible() and view.figures.mixes
    figure("map panned", 1000 * seconds(lambda: (view.pan(np.array(next(steps))), view.repaint())), "ms", 33)
    page = analyst.go_to(RESULTS)

    def choose(scope):
        analyst.document.results.choose_scope(scope)
        QApplication.processEvents()
        page.repaint()

    for tab in ("Summary", "Dispatch", "Statistics"):
        analyst.open_tab(tab)
        for scope in (Scope(region="DE"), Scope(technology="Solar"), Scope()):
            figure(f"{tab}, filtered to {scope.in_words or 'all'}", seconds(partial(choose, scope), 1), "s", 0.3)
