"""Checks the study in the background after each edit."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from tulipa_desktop.gui.tasks import Task, timer
from tulipa_desktop.kind_registry import find_problems
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, places_of

_PAUSE_MILLISECONDS = 120


def _tables_of(problem: Problem) -> set[str | None]:
    return {problem.table, *(table for table, _, _ in places_of(problem))}


class Checker(QObject):
    done = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.problems: list[Problem] = []
        self._by_row: dict[tuple[str, int], list[Problem]] = {}
        self._wanted: Inputs | None = None
        self._checked: Inputs | None = None
        self._under_way: Inputs | None = None
        self._timer = timer(self, _PAUSE_MILLISECONDS, self._start)

    @property
    def is_current(self) -> bool:
        return self._checked is self._wanted

    def check(self, inputs: Inputs) -> None:
        earlier, self._wanted = self._wanted, inputs
        # Until the new ones are in, no mark may land on a row that has moved up.
        shrunk = {name for name in inputs.schema.by_name if earlier and inputs.length(name) < earlier.length(name)}
        if shrunk:
            self._keep([problem for problem in self.problems if shrunk.isdisjoint(_tables_of(problem))])
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    def in_row(self, table: str, row: int) -> list[Problem]:
        """Errors first. `row` counts from 0."""
        return self._by_row.get((table, row), [])

    def in_cell(self, table: str, row: int, column: str) -> Problem | None:
        return next((problem for problem in self.in_row(table, row) if problem.column == column), None)

    def _start(self) -> None:
        if self._under_way or not (inputs := self._wanted):
            return
        self._under_way = inputs
        own = inputs.fork()  # so that what the checks work out is not kept for as long as the undo step
        Task(lambda _: find_problems(own), self._finish)

    def _finish(self, task: Task) -> None:
        checked, self._under_way = self._under_way, None
        if checked is not self._wanted:
            self._timer.start()
            return
        self._keep(task.outcome())
        self._checked = checked
        self.done.emit()

    def _keep(self, problems: list[Problem]) -> None:
        self.problems, self._by_row = problems, {}
        for problem in problems:
            for table, row, column in places_of(problem):
                self._by_row.setdefault((table, row - 1), []).append(replace(problem, column=column))
