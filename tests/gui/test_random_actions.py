"""Thousands of random clicks, keys and commands raise nothing and lose no edit.

RANDOM_SEEDS=10:40 tries other seeds.
"""

import os
import random
import shutil
import time

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QMenu,
    QProgressDialog,
    QScrollBar,
    QSplitterHandle,
    QWidget,
)
from shiboken6 import isValid

import tulipa_desktop as td
from tests.files.pypsa.test_networks import network
from tests.files.test_round_trips import SAMPLES
from tests.gui.analyst import LEFT, PLAIN, SHIFT, has_saved
from tests.gui.document.test_undo import TYPED
from tests.studies import COUPLED, PATHWAY, STARTER, VALLEY, contents
from tulipa_desktop.files.project.recovery import recover
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.shell.navigation import COMPARE, RESULTS
from tulipa_desktop.gui.style import theme
from tulipa_desktop.home import home
from tulipa_desktop.study.inputs import Inputs

ACTIONS = 600
KEYS = [
    "Tab", "Tab", "Shift+Tab", "Return", "Return", "Esc", "Del", "Space", "Up", "Down", "Down", "Left", "Right", "Home",
    "End", "PgDown", "Shift+Down", "Shift+Right", "F2", "Ctrl+A", "Ctrl+C", "Ctrl+V", "Ctrl+X", "Ctrl+Z", "Ctrl+Y",
    "Ctrl+D", "Ctrl+Right", "Alt+Down", "Backspace",
]  # fmt: skip
WORDS = [*TYPED, *["0", "1", "2", "3", "0.5", "0.9", "12", "24", "-1", "1e9", "2030"] * 3]
FULL = ("format-2", "format-2-operation")
LEAVING = ("new_planning", "new_operation", "open", "open_folder", "close")


class Monkey:
    def __init__(self, analyst, monkeypatch, folder, seed):
        self.analyst, self.window, self.chance, self.folder = analyst, analyst.window, random.Random(seed), folder
        self.seed, self.done, self.states, self.was_let_go = seed, [], {}, False
        self.busy_with = []
        analyst.stop_answering()
        self.watch = QTimer(interval=1)
        self.watch.timeout.connect(lambda: QTimer.singleShot(0, self.meet_dialog))
        self.watch.start()
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(folder / f"file {len(self.done)}"), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (self.some_file(), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: self.some_folder())
        ask, show, remember = messages.ask, self.window.show_document, preferences.remember
        monkeypatch.setattr(messages, "ask", lambda *words, **more: self.heard(ask(*words, **more)))
        monkeypatch.setattr(self.window, "show_document", lambda document: self.replace(show, document))
        # A random word must not be taken for the name of a host.
        monkeypatch.setattr(preferences, "remember", lambda key, value: key == "scheduler" or remember(key, value))

    def some_file(self):
        return str(self.chance.choice([*sorted(self.folder.rglob("*.*")), ""]))

    def some_folder(self):
        (folder := self.folder / f"folder {self.chance.randrange(2)}").mkdir(exist_ok=True)
        return str(folder)

    def heard(self, answer):
        self.was_let_go = answer in ("Discard", "Reload")
        return answer

    def replace(self, show, document):
        if self.window.workspace:
            old = self.window.document
            self.check_history()
            if old.history.index() and not self.was_let_go:
                assert contents(td.load(old.file.path)) == contents(old.base.study), "closed without saving"
        show(document)
        if document:
            self.states, self.was_let_go = {0: document.base}, False
            document.history.indexChanged.connect(lambda at: isValid(document) and self.note_state(document, at))

    def note_state(self, document, at):
        command = document.history.command(at - 1) if at else 0
        assert self.states.setdefault(command, document.base) is document.base

    def check_history(self):
        """Nothing changed the study behind the history's back, or changed a study that the history holds."""
        document = self.window.document
        at = document.history.index()
        assert document.base is self.states[document.history.command(at - 1) if at else 0]
        assert all(Inputs(each.study).fingerprint == each.fingerprint for each in list(self.states.values())[-3:])

    def meet_dialog(self):
        dialog = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        if not dialog or dialog in self.busy_with or isinstance(dialog, QProgressDialog):
            return
        self.busy_with.append(dialog)
        try:
            if isinstance(dialog, QDialog):
                self.work_dialog(dialog)
            else:
                items = [each for each in dialog.actions() if each.isEnabled() and each.text() and not each.menu()]
                if isinstance(dialog, QMenu) and items and dialog.parent() is not self.window.menuBar():
                    QTest.mouseClick(dialog, LEFT, PLAIN, dialog.actionGeometry(self.chance.choice(items)).center())
                elif not isinstance(dialog, QMenu):
                    for key in [Qt.Key.Key_Down] * self.chance.randrange(3) + [Qt.Key.Key_Return]:
                        QTest.keyClick(dialog.focusWidget() or dialog, key)
        finally:
            if isValid(dialog) and dialog.isVisible():
                dialog.close()
            self.busy_with.pop()

    def work_dialog(self, dialog):
        if self.done[-1:] == ["search"]:
            self.done[-1] += f" {(letters := ''.join(self.chance.choices('aeilnorst', k=2)))}"
            QTest.keyClicks(dialog.focusWidget() or dialog, letters)
            for key in [Qt.Key.Key_Down] * self.chance.randrange(9) + [Qt.Key.Key_Return]:
                QTest.keyClick(dialog.focusWidget() or dialog, key)
            return
        for _ in range(self.chance.randrange(6)):
            if isValid(dialog) and dialog.isVisible():
                self.act(self.chance.choice([self.click, self.type, self.key]), dialog)
        if isValid(dialog) and (buttons := self.widgets(dialog, QAbstractButton)):
            usual = [each for each in buttons if getattr(each, "isDefault", bool)()]
            QTest.mouseClick(self.chance.choice(buttons + usual * len(buttons)), LEFT)

    @staticmethod
    def widgets(root, kind=QWidget):
        found = (each for each in root.findChildren(kind) if each.isVisible() and each.isEnabled())
        return [each for each in found if not isinstance(each, QScrollBar | QSplitterHandle)]

    def aim(self, root):
        """What is under a random point, or under a point of a random control."""
        controls = [each for each in self.widgets(root) if each.focusPolicy() != Qt.FocusPolicy.NoFocus]
        area = self.chance.choice([*controls, *[root] * (len(controls) + 1)])
        spot = QPoint(self.chance.randint(0, area.width()), self.chance.randint(0, area.height()))
        target = area.childAt(spot) or area
        if isinstance(target, QSplitterHandle) or target is self.window.menuBar():
            target = area
        self.done[-1] += f" {type(target).__name__} in {type(target.parent()).__name__}"
        return target, target.mapFrom(area, spot)

    def click(self, root):
        target, spot = self.aim(root)
        QTest.mouseClick(target, LEFT, self.chance.choice([PLAIN] * 5 + [SHIFT]), spot)

    def double_click(self, root):
        target, spot = self.aim(root)
        QTest.mouseDClick(target, LEFT, PLAIN, spot)

    def right_click(self, root):
        target, spot = self.aim(root)
        QTest.mouseClick(target, Qt.MouseButton.RightButton, PLAIN, spot)
        if isValid(target):
            QApplication.sendEvent(
                target, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, target.mapToGlobal(spot))
            )

    def drag(self, root):
        target, spot = self.aim(root)
        end = spot + QPoint(self.chance.randint(-200, 200), self.chance.randint(-200, 200))
        QTest.mousePress(target, LEFT, PLAIN, spot)
        QTest.mouseMove(target, end)
        QTest.mouseRelease(target, LEFT, PLAIN, end)

    def wheel(self, root):
        target, spot = self.aim(root)
        turn, still = QPoint(0, self.chance.choice([-600, -120, 120, 600])), Qt.ScrollPhase.NoScrollPhase
        place = QPointF(spot), QPointF(target.mapToGlobal(spot))
        QApplication.sendEvent(
            target, QWheelEvent(*place, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, still, False)
        )

    def key(self, root, name=None):
        chord = QKeySequence(name := name or self.chance.choice(KEYS))[0]
        self.done[-1] += f" {name}"
        QTest.keyClick(root.focusWidget() or root, chord.key(), chord.keyboardModifiers())

    def type(self, root):
        self.done[-1] += f" {(word := self.chance.choice(WORDS))!r}"
        for letter in word[:12]:
            QTest.keyClicks(root.focusWidget() or root, letter)

    def paste(self, root):
        rows = ("\t".join(self.chance.choices(WORDS, k=2)) for _ in range(self.chance.randint(1, 3)))
        QApplication.clipboard().setText("\n".join(rows))
        self.key(root, "Ctrl+V")

    def command(self, _):
        actions = self.window.menus.actions
        names = [
            name for name, each in actions.items() if each.isEnabled() and name not in ("quit", "manual", "tutorial")
        ]
        rare = (*LEAVING, "report", "light", "dark", "system")
        (name,) = self.chance.choices(names, [0.15 if name in rare else 4 if name == "solve" else 1 for name in names])
        self.done[-1] += f" {name}"
        actions[name].trigger()

    def search(self, _):
        self.window.menus.actions["search"].trigger()

    def turn_tab(self, _):
        if getattr(self.analyst.go_to(self.chance.choice([RESULTS, COMPARE])), "titles", None):
            self.done[-1] += f" {(title := self.chance.choice(self.analyst.page.titles))}"
            self.analyst.open_tab(title)

    def turn_page(self, _):
        entries = self.window.workspace.navigation.entries
        self.done[-1] += f" {(key := self.chance.choice([k for k, each in entries.items() if not each.isHidden()]))}"
        self.analyst.go_to(key)

    def leave_while_typing(self, root):
        """A number that was typed and not yet entered must survive going elsewhere."""
        document, table = self.window.document, "flows" if "flows" in self.window.document.schema.by_name else "buses"
        name = "variable_cost" if table == "flows" else "latitude"
        page = self.analyst.go_to(table)
        if not document.inputs.length(table) or name not in [each.name for each in page.model.columns]:
            return
        self.analyst.click_cell(0, name)
        number = f"0.{len(self.done)}1"
        if self.analyst.page is page:  # a solve that ends may have led to its results
            self.analyst.type(number)
        if page.view.delegate.editor and page.model.rowCount() > 1:
            actions = self.window.menus.actions
            ways = [each for each in ("network", "results", "settings", "solve", "save") if actions[each].isEnabled()]
            self.done[-1] += f" {(command := self.chance.choice(ways))}"
            actions[command].trigger()
            assert float(number) in self.analyst.cells(table, name)

    def act(self, action, root):
        self.done.append(action.__name__)
        action(root)
        QApplication.processEvents()

    def roam(self, example):
        weights = {
            self.click: 28, self.key: 18, self.command: 16, self.type: 10, self.turn_page: 9, self.drag: 5,
            self.double_click: 4, self.right_click: 4, self.paste: 3, self.wheel: 2, self.leave_while_typing: 1,
            self.search: 2, self.turn_tab: 4,
        }  # fmt: skip
        self.window.files.open(example)
        self.analyst.solve()
        while len(self.done) < ACTIONS:
            if not self.window.workspace:
                self.window.files.open(example)
            self.analyst.settle()
            self.act(self.chance.choices(list(weights), list(weights.values()))[0], self.window)
            self.meet_dialog()
            time.sleep(0.001)  # lets the checks and solves in the background get on


SEEDS = range(*map(int, os.environ.get("RANDOM_SEEDS", "0:2").split(":")))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.long
def test_random_actions(analyst, monkeypatch, tmp_path, seed):
    (folder := tmp_path / "files").mkdir()
    monkey = Monkey(analyst, monkeypatch, folder, seed)
    try:
        # The samples have limits, a market, variants, runs, a sweep and a policy, and so every page.
        saved = [shutil.copy(SAMPLES / name / "study.tulipa", tmp_path / f"{name}.tulipa") for name in FULL]
        monkey.roam([*saved, network(tmp_path / "pypsa"), STARTER, VALLEY, PATHWAY, COUPLED][seed % 7])
        if not analyst.workspace:
            return
        document = analyst.document
        document.typing_ends.emit()
        analyst.workspace.runner.cancel()
        last, steps = contents(document.base.study), document.history.index()
        for move in [document.undo] * steps + [document.redo] * steps:
            move()
        assert contents(document.base.study) == last
        analyst.wait_for(lambda: has_saved(analyst.workspace.autosave))
        if document.has_unsaved_edits:
            (journal,) = home().glob("unsaved/*/state.json")
            assert contents(recover(journal.parent)) == last
        assert analyst.window.files.save_as()
        assert contents(td.load(document.file.path)) == last
    finally:
        print(f"{len(monkey.states)} states. The last actions:", *monkey.done[-25:], sep="\n")
        monkey.watch.stop()
        monkey.was_let_go = True
        theme.apply("")
