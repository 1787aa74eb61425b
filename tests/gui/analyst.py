"""Works the real window with the mouse, the keys and the clipboard."""

import os
from contextlib import contextmanager

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLabel,
    QPlainTextEdit,
    QProgressDialog,
    QScrollArea,
)

from tulipa_desktop.gui.shell.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier
PATIENCE = int(os.environ.get("PATIENCE", "120000"))  # milliseconds


def button_in(widget, text):
    found = [b for b in widget.findChildren(QAbstractButton) if b.isVisible() and b.text().replace("&", "") == text]
    assert found, f"no button '{text}' among {[b.text() for b in widget.findChildren(QAbstractButton)]}"
    return found[0]


def words_in(widget):
    texts = [each.text() for each in widget.findChildren(QLabel)]
    return "\n".join(texts + [each.toPlainText() for each in widget.findChildren(QPlainTextEdit)])


def point(at):
    return at if isinstance(at, QPoint) else QPoint(round(at[0]), round(at[1]))


class Analyst:
    def __init__(self, qtbot, monkeypatch):
        self._qtbot, self._replies, self._faults, self._answered = qtbot, [], [], []
        self.read = []  # what each dialog said
        self.next_path = None
        # The system's own file dialogs cannot be clicked from here.
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(self.next_path or ""), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(self.next_path or ""))
        self._watch = QTimer(interval=10)
        self._watch.timeout.connect(self._notice_dialog)
        self._watch.start()
        self.window = MainWindow()
        self.window.resize(1366, 730)
        self.window.show()
        self.settle()

    def stop_answering(self):
        self._watch.stop()

    def leave(self):
        self.stop_answering()
        self.window.show_document(None)
        QTest.mouseClick(self.window.statusBar(), LEFT)  # QTest's double click leaves the button down for the next test
        self.window.hide()
        self.window.deleteLater()

    def _notice_dialog(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QDialog) and not isinstance(dialog, QProgressDialog) and dialog not in self._answered:
            self._answered.append(dialog)
            QTimer.singleShot(0, lambda: self._answer(dialog))

    def _answer(self, dialog):
        self.read.append(words_in(dialog))
        try:
            assert self._replies, f"an unexpected dialog: {self.read[-1]}"
            reply = self._replies.pop(0)
            if (reply := reply(dialog) if callable(reply) else reply) is None:
                assert not dialog.isVisible(), "no button was named, and the dialog is still open"
                return
            assert button_in(dialog, reply).isEnabled(), f"'{reply}' is greyed: {words_in(dialog)}"
            self.click(button_in(dialog, reply))
        except BaseException as fault:
            self._faults.append(fault)
            dialog.done(0)

    @contextmanager
    def answering(self, *replies):
        """Each is the button to press in the next dialog, or a function that works the dialog and names one."""
        self._replies = list(replies)
        yield self.read
        self.wait_for(lambda: not self._replies or self._faults)
        self.check_dialogs()
        self.settle()

    def check_dialogs(self):
        if self._faults:
            raise self._faults.pop(0)

    def wait_for(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def pause(self, milliseconds):
        self._qtbot.wait(milliseconds)

    def settle(self):
        if not QApplication.activeModalWidget() and QApplication.activeWindow() is not self.window:
            self.window.activateWindow()
            QTest.qWaitForWindowActive(self.window)
        QApplication.processEvents()

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def document(self):
        return self.window.document

    @property
    def study(self):
        return self.document.inputs.study

    @property
    def page(self):
        return self.workspace.page

    @property
    def notice(self):
        return self.workspace.stack.notice.message

    @property
    def steps(self):
        history = self.document.history
        return [history.text(at) for at in range(history.index())]

    def cells(self, table, column):
        return [None if cell != cell else cell for cell in self.document.inputs.cells(table)[column].tolist()]

    def problems(self):
        self.wait_for(lambda: self.document.checker.is_current)
        return self.workspace.problems.problems

    def press(self, *keys):
        for each in keys:
            chord = QKeySequence(each)[0]
            target = QApplication.activePopupWidget() or QApplication.focusWidget() or self.window
            QTest.keyClick(target, chord.key(), chord.keyboardModifiers())
            self.settle()

    def type(self, text):
        for letter in text:
            if letter in "\t\n":
                self.press("Tab" if letter == "\t" else "Return")
            else:
                QTest.keyClicks(QApplication.focusWidget(), letter)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def click(self, widget, at=None, modifier=PLAIN):
        QTest.mouseClick(widget, LEFT, modifier, widget.rect().center() if at is None else point(at))
        self.settle()

    def click_item(self, tree, item):
        tree.scrollToItem(item)
        self.click(tree.viewport(), tree.visualItemRect(item).center())

    def drag(self, widget, start, end):
        start, end = point(start), point(end)
        QTest.mousePress(widget, LEFT, PLAIN, start)
        for at in ((start + end) / 2, end):
            QTest.mouseMove(widget, at)
        QTest.mouseRelease(widget, LEFT, PLAIN, end)
        self.settle()

    def command(self, name, path=None):
        """Chooses an item of the menus, and then `path` if it asks for one."""
        self.next_path, action = path, self.window.menus.actions[name]
        assert action.isEnabled(), f"{name} is greyed"
        action.trigger()
        self.settle()

    def open(self, path):
        self.command("open_folder" if path.is_dir() else "open", path)
        return self

    def go_to(self, key):
        navigation = self.workspace.navigation
        if navigation.entries[key].isHidden():
            self.click_item(navigation, navigation.more)
        self.click_item(navigation, navigation.entries[key])
        return self.page

    def open_tab(self, title):
        bar, at = self.page.tabs.tabBar(), self.page.titles.index(title)
        if bar.isTabVisible(at):
            self.click(bar, bar.tabRect(at).center())
        else:
            next(each for each in self.page.more.menu().actions() if each.text() == title).trigger()
        return self.page.content()

    def solve(self):
        self.press("F5")
        self.wait_for(lambda: not self.workspace.runner.is_running)
        self.settle()
        return self.document.results.failure or self.document.results.result

    def index_of(self, row, name):
        model = self.page.model
        return model.index(row, [column.name for column in model.columns].index(name))

    def click_cell(self, row, name, modifier=PLAIN):
        view, index = self.page.view, self.index_of(row, name)
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifier)

    def enter(self, row, name, text):
        self.click_cell(row, name)
        self.type(f"{text}\n")

    def field(self, table, name):
        """A field of the inspector, scrolled into view."""
        field = self.workspace.inspector.forms[table].fields[name]
        assert field.isVisible(), f"{name} is not shown"
        self.workspace.inspector.findChild(QScrollArea).ensureWidgetVisible(field)
        return field

    def fill(self, field, text):
        self.click(field)
        self.press("Ctrl+A")
        self.type(f"{text}\n")

    def tick(self, box):
        self.click(box, (8, box.height() / 2))

    def choose(self, chooser, text):
        at = chooser.findText(text)
        assert at >= 0, f"no option '{text}'"
        QTest.mouseClick(chooser, LEFT)
        for key in [Qt.Key.Key_Home, *[Qt.Key.Key_Down] * at, Qt.Key.Key_Return]:
            QTest.keyClick(chooser.view(), key)
        chooser.window().activateWindow()  # off screen, nothing gives it back the keys
        QTest.qWaitForWindowActive(chooser.window())
        self.settle()

    def node(self, name):
        return [node.name for node in self.page.canvas.scene.nodes].index(name)

    def spot(self, name):
        return self.page.canvas.points[self.node(name)]

    def click_node(self, name, modifier=PLAIN):
        self.click(self.page.canvas, self.spot(name), modifier)

    def place(self, kind, name, at):
        button = self.page.buttons[kind]
        self.drag(button, button.rect().center(), button.mapFromGlobal(self.page.canvas.mapToGlobal(point(at))))
        self.type(f"{name}\n")

    def connect(self, source, target):
        canvas = self.page.canvas
        QTest.mouseMove(canvas, point(self.spot(source)))
        self.click_node(source)
        self.drag(canvas, canvas.handle_of(self.node(source)), self.spot(target))


def has_saved(autosave):
    return autosave._task is None and not autosave._timer.isActive()
