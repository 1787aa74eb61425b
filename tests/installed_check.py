"""Run by `.ci/run` away from the checkout, in an environment that holds only the wheel and what it requires."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import tulipa_desktop as td
from tulipa_desktop.gui import tasks
from tulipa_desktop.gui.application import prepare
from tulipa_desktop.gui.examples import examples
from tulipa_desktop.gui.window import MainWindow
from tulipa_desktop.study.time_tools import ReductionOptions

assert "site-packages" in td.__file__, td.__file__
with tempfile.TemporaryDirectory() as scratch:
    os.environ["TULIPA_DESKTOP_HOME"] = scratch
    workbook = Path(scratch, "starter.xlsx")
    td.save(td.load(examples()[0].folder), workbook)
    command = [Path(sys.executable).with_name("tulipa-desktop"), "solve", workbook, "--json"]
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    faults = []
    sys.excepthook = lambda *fault: (faults.append(fault), sys.__excepthook__(*fault))
    application = QApplication([])
    prepare(application)
    assert not application.windowIcon().pixmap(32, 32).isNull()
    window = MainWindow()
    window.show()
    window.files.open_example(examples()[0])
    loop = QEventLoop()
    window.workspace.runner.ended.connect(loop.quit)
    window.workspace.runner.solve()
    loop.exec()
    assert abs(window.document.result.objective / answer["objective"] - 1) < 1e-9
    for key in window.workspace.navigation.entries:
        window.show_page(key)
        application.processEvents()
    reduced = window.document.kind.reduction.reduce(window.document.inputs, ReductionOptions(24, 2, False, False))
    assert reduced.steps == 48
    window.show_document(None)
    tasks.finish_all()
    assert not faults
print("The installed package solves and shows its examples.")
