"""The window on the European hourly year. Each figure includes the drawing, and is a median."""

import itertools
import statistics
import subprocess
import sys
import time

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.analyst import has_saved
from tests.gui.runs.test_solving import solver_processes
from tulipa_desktop.gui.shell.navigation import NETWORK

START = """
import os
from tulipa_desktop import cli
from tulipa_desktop.gui.commands.files import FileCommands
FileCommands.begin = lambda files, _: (files.parent().repaint(), os._exit(0))
cli.main([])
"""


def seconds(work, times=9, between=lambda: None):
    taken = []
    for _ in range(times):
        between()
        started = time.perf_counter()
        work()
        QApplication.processEvents()
        taken.append(time.perf_counter() - started)
    return statistics.median(taken)


def test_start_and_open(analyst, year_project, figure, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # an installed package is compiled
    figure("window up", seconds(lambda: subprocess.run([sys.executable, "-c", START], check=True), 5), "s", 2)
    figure("project open", seconds(lambda: analyst.open(year_project), 1), "s", 2)


def test_editing(analyst, year_project, figure):
    analyst.open(year_project)
    series, digits = analyst.document.inputs.series_names("profiles"), itertools.count(4321)
    for table, column in (("assets", "initial_capacity"), ("profiles", series[0])):
        analyst.go_to(table)
        analyst.click_cell(1, column)
        # Straight after the last edit, while it is being checked and written to the journal.
        taken = seconds(
            lambda: analyst.press("Return"), between=lambda: (analyst.pause(250), analyst.type(f"0.{next(digits)}"))
        )
        figure(f"edit in {table}", 1000 * taken, "ms", 100)
        analyst.problems()
        figure(f"page of {table}", 1000 * seconds(analyst.page.view.viewport().repaint), "ms", 33)
    figure("next page of profiles", 1000 * seconds(lambda: analyst.press("PgDown")), "ms", 33)

    block, steps = "".join(f"0,{row:05}\t0,5\t1\n" for row in range(10_000)), len(analyst.steps)
    analyst.click_cell(0, series[0])
    figure("paste of 10,000 rows", seconds(lambda: analyst.paste(block), 1), "s", 1)
    assert (len(analyst.steps), analyst.cells("profiles", series[0])[9999]) == (steps + 1, 0.09999)
    journal = seconds(lambda: analyst.wait_for(lambda: has_saved(analyst.workspace.autosave)), 1)
    figure("from that paste to the journal", journal, "s", 1)

    analyst.press("Ctrl+Z")
    canvas = analyst.go_to(NETWORK).canvas
    analyst.page.shows_map.trigger()  # a large network opens on its map
    analyst.settle()
    assert canvas.isVisible()
    analyst.problems()
    for view, zoom in (("whole network", 1), ("zoomed in", 6)):
        canvas.zoom(zoom)
        figure(f"canvas pan, {view}", 1000 * seconds(lambda: (canvas.pan((3, 2)), canvas.repaint())), "ms", 33)
    analyst.document.select([("assets", 0)])
    canvas.setFocus()
    figure("move on the canvas", 1000 * seconds(lambda: analyst.press("Ctrl+Right")), "ms", 100)
    assert "Move" in analyst.steps[-1]


def test_edit_and_solve(analyst, europe, figure):
    """From the key to the results on screen."""
    analyst.open(europe("month")[0])
    gas = next(at for at, name in enumerate(analyst.cells("flows", "from_asset")) if name.endswith("_Gas"))
    first, costs, results = seconds(analyst.solve, 1), itertools.count(21), set()

    def edit():
        results.add(analyst.document.results.result.objective)
        analyst.go_to("flows")
        analyst.enter(gas, "variable_cost", f"0.0{next(costs)}")
        analyst.problems()

    again = seconds(analyst.solve, 3, between=edit)
    assert len(results) == 3
    figure("month, the first solve in the window", first, "s")
    figure("month, a solve after changing a cost", again, "s", first / 5)


@pytest.mark.parametrize("phase", ["check", "build", "load", "solve"])
def test_cancel(analyst, europe, figure, phase):
    """From the start of the phase, so that a window too busy to take the key counts too."""
    runner, began = analyst.open(europe("month")[0]).workspace.runner, []
    for signal in (runner.started, runner.advanced):
        signal.connect(lambda: runner.direct and runner.direct.phase == phase and began.append(time.perf_counter()))
    analyst.press("F5")
    while not began:
        QApplication.processEvents()
    analyst.press("Shift+F5")
    assert not runner.is_running
    analyst.wait_for(lambda: not solver_processes())
    figure(f"cancel during {phase}, until the solver has gone", time.perf_counter() - began[0], "s", 1)
