"""Shows that an installation is whole, by doing once each job that needs another library or process."""

from __future__ import annotations

import math
import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from tulipa_desktop import api
from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.gui.application import prepare, shut_down
from tulipa_desktop.gui.canvas.map.outlines import LAND, outlines
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.examples import examples
from tulipa_desktop.gui.manual import viewer
from tulipa_desktop.gui.report.writing import report_writer, subject_of
from tulipa_desktop.gui.shell.window import MainWindow
from tulipa_desktop.kind.time_tools import ReductionOptions
from tulipa_desktop.profiles.weather import solar_output
from tulipa_desktop.report.sections import Layout
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.process import parent
from tulipa_desktop.study.countries import place_of_country
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.study import Study

_PATIENCE = 120  # seconds


class _Failed(Exception):
    pass


def self_test() -> bool:
    """Prints a line for each job. Preferences and unsaved work are left alone."""
    faults: list[BaseException] = []
    sys.excepthook = lambda _, fault, __: faults.append(fault)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ["TULIPA_DESKTOP_HOME"] = scratch
        prepare(QApplication(sys.argv[:1]))
        window, passed = MainWindow(), True
        for name, job in _JOBS.items():
            try:
                job(window, Path(scratch))
            except Exception as fault:
                faults.append(fault)
            print(f"{'FAILED' if faults else 'ok':6} {name}", flush=True)
            passed = passed and not faults
            while faults:
                traceback.print_exception(faults.pop())
        window.show_document(None)
        shut_down()
    return passed


def _expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise _Failed(otherwise)


def _wait_until(condition: Callable[[], object], patience: float = _PATIENCE) -> None:
    deadline = time.monotonic() + patience
    while not condition():
        _expect(time.monotonic() < deadline, "It took too long.")
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        time.sleep(0.005)


def _show(window: MainWindow, study: Study) -> None:
    window.show_document(Document(Project(study), "Self-test"))


def _open_window(window: MainWindow, _: Path) -> None:
    window.show()
    _wait_until(window.windowHandle().isExposed)
    _expect(not window.windowIcon().pixmap(32, 32).isNull(), "The icon cannot be drawn.")


def _solve_examples(window: MainWindow, scratch: Path) -> None:
    for example in examples():
        study = api.load(example.folder)
        is_policy = study.schema.kind == "operation" and study.setting("mode") == "policy"
        _show(window, study.with_settings(iteration_limit=3, sampled_paths=10) if is_policy else study)
        workspace = window.open_workspace
        workspace.runner.solve()
        _wait_until(lambda: not window.open_workspace.runner.is_running)
        result = window.document.results.failure or window.document.results.result
        _expect(result and (result.is_settled or result.has_policy), f"{example.title}: {result and result.problems}")
        for key in workspace.navigation.entries:
            workspace.open_page(key).repaint()


def _write_report(window: MainWindow, scratch: Path) -> None:
    for suffix, start in ((".pdf", b"%PDF"), (".docx", b"PK")):
        write = report_writer(window.document, suffix, Layout([]), subject_of(window.document, {}))
        write(path := scratch / f"report{suffix}")
        _expect(path.read_bytes().startswith(start), f"It is no {suffix} file.")


def _long_study(weeks: int) -> Study:
    """The first example, with its week repeated in other weather."""
    study = api.load(examples()[0].folder)
    profiles = pd.concat([study.tables["profiles"]] * weeks, ignore_index=True)
    names = Inputs(study).series_names("profiles")
    profiles[names] *= np.random.default_rng(0).uniform(0.5, 1, (len(profiles), len(names)))
    profiles["timestep"] = np.arange(len(profiles)) + 1
    study.tables["profiles"] = profiles
    study.tables["rep_periods"] = study.tables["rep_periods"].assign(num_timesteps=len(profiles))
    return study


def _cancel_a_solve(window: MainWindow, _: Path) -> None:
    """Its process is suspended, so that no machine is quick enough to finish first."""
    _show(window, api.load(examples()[0].folder))
    runner = window.open_workspace.runner
    parent.end_idle()
    others = set(psutil.Process().children())
    with parent.SolverProcess(Cancellation()):  # which then waits for the next solve
        solvers = set(psutil.Process().children()) - others
    for solver in solvers:
        solver.suspend()
        for behind_a_launcher in solver.children(recursive=True):
            behind_a_launcher.suspend()
    runner.solve()
    _wait_until(lambda: not runner.direct or runner.direct.phase == "load")
    _expect(runner.direct and solvers, "The solver did not start.")
    runner.cancel()
    _wait_until(lambda: not any(each.is_running() for each in solvers), patience=5)
    _expect(not window.document.runs.all, "The solve went on.")


def _cluster(window: MainWindow, _: Path) -> None:
    _show(window, _long_study(4))
    reduction = window.document.kind.reduction
    assert reduction
    reduced = reduction.reduce(window.document.inputs, ReductionOptions(24, 3, False, False))
    _expect(reduced.steps == 72, f"Three days came to {reduced.steps} steps.")


def _round_trip(_: MainWindow, scratch: Path) -> None:
    for name in ("résumé 1.xlsx", "résumé 1.tulipa"):
        api.save(study := api.load(examples()[0].folder), scratch / name)
        again = api.load(scratch / name)
        _expect(Inputs(again).fingerprint == Inputs(study).fingerprint, f"{name} came back changed.")
    costs = [api.solve(each).objective or math.nan for each in (study, again)]
    _expect(math.isclose(*costs, rel_tol=1e-9), f"The costs differ: {costs}")


def _export_model(_: MainWindow, scratch: Path) -> None:
    (folder := scratch / "Müller 日本").mkdir()
    api.export_model(api.load(examples()[0].folder), folder / "modèle.lp")
    _expect(b"consumer_balance(" in (folder / "modèle.lp").read_bytes(), "The model file lacks its rows.")


def _open_network(_: MainWindow, scratch: Path) -> None:
    import h5py  # slow to import

    with (path := scratch / "réseau.nc").open("w+b") as handle, h5py.File(handle, "w") as file:
        for name in ("buses_i", "loads_i", "loads_bus", "generators_i", "generators_bus"):
            file[name] = [b"town"]
        file["loads_p_set"], file["generators_p_nom"], file["generators_marginal_cost"] = [2.0], [5.0], [3.0]
    _expect(api.solve(api.load(path)).objective == 6, "Its cost is wrong.")


def _use_data(_: MainWindow, __: Path) -> None:
    _expect(outlines(-10, 35, 30, 60)[LAND], "The map has no coasts.")
    _expect(place_of_country("NL"), "The countries are not known.")
    noon = pd.DatetimeIndex(["2030-06-21 12:00"], tz="Europe/Amsterdam")
    _expect(solar_output(noon, np.array([800.0]), (52, 5), 30, 180, 0.1)[0] > 0.5, "The sun does not shine.")


def _read_manual(window: MainWindow, _: Path) -> None:
    reader = viewer.Manual(window)
    for page in viewer.PAGES:
        reader.open_page(page)
        _expect(len(reader.browser.toPlainText()) > 100, f"{page} is empty.")


_JOBS = {
    "opens a window": _open_window,
    "solves and shows every example": _solve_examples,
    "writes a report": _write_report,
    "cancels a solve": _cancel_a_solve,
    "clusters profiles": _cluster,
    "gets a study back from a workbook and a project": _round_trip,
    "writes a model file": _export_model,
    "opens a PyPSA network": _open_network,
    "knows coasts, countries, time zones and the sun": _use_data,
    "shows the manual": _read_manual,
}
