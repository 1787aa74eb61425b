import gc
import threading

import pytest
from PySide6.QtCore import QEvent

from tests.gui.analyst import PATIENCE, Analyst
from tests.studies import COUPLED, STARTER
from tulipa_desktop.gui import tasks
from tulipa_desktop.gui.application import prepare
from tulipa_desktop.runs.executors import LocalExecutor


@pytest.fixture(scope="session")
def application(qapp):
    prepare(qapp)
    yield qapp
    qapp.clipboard().clear()  # off screen, Qt would free what was copied after Python has gone, and crash
    gc.enable()


@pytest.fixture
def analyst(application, qtbot, tmp_path, monkeypatch):
    """At the start page."""
    monkeypatch.setenv("TULIPA_DESKTOP_HOME", str(tmp_path / "home"))
    gc.disable()
    made = Analyst(qtbot, monkeypatch)
    yield made
    made.leave()
    tasks.finish_all()
    application.processEvents()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    tasks.finish_all()  # those events may have started a check
    gc.collect()
    gc.freeze()  # or each collection would go through all the libraries again
    gc.enable()
    made.check_dialogs()


@pytest.fixture
def gate(analyst, monkeypatch):
    """No solve begins until this is set."""
    opened, solve = threading.Event(), LocalExecutor.solve

    def waiting(*arguments):
        assert opened.wait(PATIENCE / 1000), "The gate was not opened."
        return solve(*arguments)

    monkeypatch.setattr(LocalExecutor, "solve", waiting)
    yield opened
    opened.set()


@pytest.fixture
def blank(analyst):
    analyst.press("Ctrl+N")
    return analyst


@pytest.fixture
def starter(analyst):
    return analyst.open(STARTER)


@pytest.fixture
def coupled(analyst):
    return analyst.open(COUPLED)
