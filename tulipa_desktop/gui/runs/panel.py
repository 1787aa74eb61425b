"""The list of runs: those that wait, those under way and those that are done."""

from __future__ import annotations

import time

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTreeWidgetItem

from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import with_caveats
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.runs.status import activity_text, outcome_icon, outcome_parts, status_text
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.tasks import timer
from tulipa_desktop.gui.widgets.controls import List, action, set_headings, tool_bar, tooltip
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.problems import counted, sentence
from tulipa_desktop.study.variants.tables import BASE

_HEADINGS = {"Run": 290, "Variant": 170, "Status": 290, "Total cost": 220, "Took": 100, "Finished": 150}
_STATUS = 2


class RunsPanel(List):
    """`tools` go beside its tab."""

    opened = Signal(object)  # a run
    compared = Signal(list)
    wanted_again = Signal(list)
    followed = Signal(object)  # a run or a job, whose log is wanted

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__("Runs", "Each solve is kept here, to open again or to compare.")
        self._document, self._runner = document, runner
        self.items: dict[Job, QTreeWidgetItem] = {}
        self._runs: dict[Job, Run] = {}
        set_headings(self, _HEADINGS)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.commands = {
            "open": action(self, "Show results", self._open, "chart-box-outline"),
            "compare": action(self, "Compare", self._compare, "compare-horizontal", tip="Compare the selected runs"),
            "again": action(self, "Solve again", self._solve_again, "refresh", tip="Solve with the study as it is now"),
            "rename": action(self, "Rename…", self._rename, "rename-box", "F2"),
            "cancel": action(self, "Cancel", self._cancel, "stop", tip="Cancel the selected runs"),
            "delete": action(self, "Delete", self._delete, "delete-outline", "Del"),
        }
        self.offer(self.commands.values())
        self.tools = tool_bar(*self.commands.values())
        self.tools.setStyleSheet("QToolBar { border: none; padding: 0; }")
        self._later = timer(self, 0, self._rebuild)  # one rebuild for all that a run's end changes
        for signal in (document.runs.changed, runner.queue_changed, theme.announcer.changed):
            signal.connect(self._later.start)
        self._after_edits = timer(self, 250, self._mark_outdated)  # variants take time to resolve
        document.changed.connect(self._after_edits.start)
        self._clock = timer(self, 200, self._show_progress, repeats=True)
        self.itemSelectionChanged.connect(self._follow_selection)
        self.itemActivated.connect(self._open)
        self._rebuild()

    def _chosen(self) -> list[Job]:
        """The oldest first."""
        return [job for job, item in reversed(self.items.items()) if item.isSelected()]

    def _chosen_runs(self) -> list[Run]:
        return [self._runs[job] for job in self._chosen() if job in self._runs]

    def _rebuild(self) -> None:
        chosen, place = set(self._chosen()), self.verticalScrollBar().value()
        current = next((job for job, item in self.items.items() if item is self.currentItem()), None)
        self._runs = {run.job: run for run in reversed(self._document.runs.all)}
        with QSignalBlocker(self):
            self.clear()
            self.items = {job: self._item(job) for job in (*self._runner.activities, *self._runs)}
            if current in self.items:
                self.setCurrentItem(self.items[current])
            for job, item in self.items.items():
                item.setSelected(job in chosen)
        self.verticalScrollBar().setValue(place)
        self._clock.start() if self._runner.is_running else self._clock.stop()
        self._show_progress()
        self._mark_outdated()
        self._enable()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._mark_outdated()

    def _mark_outdated(self) -> None:
        for job, run in self._runs.items() if self.isVisible() else ():
            item, is_outdated = self.items[job], self._document.is_outdated(run)
            item.setText(_STATUS, with_caveats(status_text(run.result), is_outdated))
            item.setIcon(0, theme.icon("history", theme.WARNING) if is_outdated else outcome_icon(run.result))

    def _item(self, job: Job) -> QTreeWidgetItem:
        run = self._runs.get(job)
        item = QTreeWidgetItem(self, [run.name if run else sentence(job.name), job.variant or BASE, "Waiting"])
        item.setIcon(0, outcome_icon(run.result) if run else theme.icon("timer-sand", theme.MUTED))
        if run:
            result = run.result
            when = time.strftime("%Y-%m-%d %H:%M", time.localtime(run.finished))
            for at, text in enumerate((*outcome_parts(result), when)):
                item.setText(_STATUS + at, text)
            item.setToolTip(_STATUS, tooltip(*(each.message for each in result.problems[:5])))
        return item

    def _show_progress(self) -> None:
        for job, activity in self._runner.activities.items():
            if activity.task and job in self.items:
                self.items[job].setText(_STATUS, activity_text(activity))

    def _enable(self) -> None:
        chosen, runs = self._chosen(), self._chosen_runs()
        is_one = len(chosen) == len(runs) == 1
        wanted = {"open": is_one, "rename": is_one, "compare": len(runs) > 1, "delete": bool(runs), "again": bool(runs)}
        for name, each in self.commands.items():
            each.setEnabled(wanted.get(name, len(chosen) > len(runs)))

    def _follow_selection(self) -> None:
        self._enable()
        if len(chosen := self._chosen()) == 1:
            self.followed.emit(self._runs.get(chosen[0], chosen[0]))

    def _open(self) -> None:
        for run in self._chosen_runs()[:1]:
            self.opened.emit(run)

    def _compare(self) -> None:
        self.compared.emit(self._chosen_runs())

    def _solve_again(self) -> None:
        self.wanted_again.emit(self._chosen_runs())

    def _cancel(self) -> None:
        self._runner.cancel(self._chosen())

    def _rename(self) -> None:
        for run in self._chosen_runs()[:1]:
            if (name := messages.ask_text(self, "Rename", f"The new name of {run.name}:", run.name)) is not None:
                with messages.refusals_shown(self, "The run was not renamed"):
                    self._document.runs.rename(run, name)

    def _delete(self) -> None:
        runs = self._chosen_runs()
        what = f"the run {runs[0].name}" if len(runs) == 1 else counted(len(runs), "run")
        if messages.ask(self, "Delete", f"Delete {what}, with inputs and results? This cannot be undone.", "Delete"):
            self._document.runs.delete(runs)
