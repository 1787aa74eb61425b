"""The open study, with its undo history, selection, problems and results. Every view edits through this."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tulipa_desktop.files.importing import Choice
from tulipa_desktop.files.project import Project
from tulipa_desktop.files.recovery import Stamp
from tulipa_desktop.gui.checker import Checker
from tulipa_desktop.gui.colours import Colours
from tulipa_desktop.kinds import kind_of
from tulipa_desktop.study.courses import Courses
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.edits import Element
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.network import Network
from tulipa_desktop.study.problems import Problem, StudyError, errors_first, sentence
from tulipa_desktop.study.results import Result
from tulipa_desktop.study.schema import SETTINGS

# It may give the elements that are to be selected afterwards.
Change = Callable[[Draft], Iterable[Element] | None]

# Results that come back sooner than this are not worth a question about saving.
_SECONDS_WORTH_SAVING = 10


@dataclass(frozen=True)
class _State:
    inputs: Inputs
    selection: tuple[Element, ...]


class _Step(QUndoCommand):
    def __init__(self, name: str, show: Callable[[_State], None], before: _State, after: _State) -> None:
        super().__init__(" ".join(name.split()))
        self._show, self._before, self._after = show, before, after

    def undo(self) -> None:
        self._show(self._before)

    def redo(self) -> None:
        self._show(self._after)


class Document(QObject):
    changed = Signal()
    selection_changed = Signal()
    problems_changed = Signal()
    result_changed = Signal()
    file_changed = Signal()
    said = Signal(str, str)  # a severity and a message
    cell_wanted = Signal(str, str)  # a table and a column to go to
    typing_ends = Signal()  # editors hand in what they hold

    def __init__(self, project: Project, name: str) -> None:
        super().__init__()
        self.kind, self.schema = kind_of(project.study), project.study.schema
        self.inputs = Inputs(project.study)
        self.selection: tuple[Element, ...] = ()
        self.history = QUndoStack(self)
        has_solution = project.result is not None and project.result.objective is not None
        self.result = project.result if has_solution else None
        self.failure = None if has_solution else project.result  # a later run that gave no solution
        self.name = name
        self.path: Path | None = None  # of its project file
        self.stamp: Stamp | None = None
        self.source: Path | None = None  # the workbook or folder that it was last exchanged with
        self.inputs_at_source = self.inputs
        self.last_import: Choice | None = None
        self._saved_inputs: Inputs | None = self.inputs
        self._saved_result = self.result
        self._courses: tuple[Result, Courses] | None = None
        self.checker = Checker(self)
        self.checker.done.connect(self.problems_changed)
        self.checker.check(self.inputs)

    @cached_property
    def money(self) -> str:
        return self.inputs.study.money

    @cached_property
    def network(self) -> Network:
        return self.kind.network(self.inputs)

    @cached_property
    def colours(self) -> Colours:
        return Colours(self.network)

    @property
    def has_unsaved_edits(self) -> bool:
        return self.inputs is not self._saved_inputs

    @property
    def is_modified(self) -> bool:
        if self.result is None or self.result is self._saved_result:
            return self.has_unsaved_edits
        return self.has_unsaved_edits or bool(self.path) or sum(self.result.seconds.values()) > _SECONDS_WORTH_SAVING

    def courses(self, result: Result) -> Courses:
        if self._courses is None or self._courses[0] is not result:
            self._courses = result, self.kind.courses(result)
        return self._courses[1]

    def is_stale(self, result: Result) -> bool:
        return result.fingerprint != self.inputs.fingerprint

    @property
    def problems(self) -> list[Problem]:
        """What the checks find, and what the last run said of this very study."""
        run = self.failure or self.result
        if run is None or self.is_stale(run):
            return self.checker.problems
        # A run repeats the checks, perhaps with the place in a file that has since been forgotten.
        faulty = {(each.table, each.row, each.column) for each in self.checker.problems if each.severity == "error"}
        own = [each for each in run.problems if each.table is None or each.severity == "error"]
        own = [each for each in own if each.table is None or (each.table, each.row, each.column) not in faulty]
        own = [each for each in own if each.table != SETTINGS]  # those of the solver may since have been corrected
        return errors_first(dict.fromkeys([*own, *self.checker.problems]))

    def edit(self, name: str, change: Change) -> bool:
        """Makes one undo step. If the change is refused, says why and leaves the study as it is."""
        self.typing_ends.emit()
        before, draft = _State(self.inputs, self.selection), Draft(self.inputs)
        try:
            chosen = change(draft)
        except StudyError as refusal:
            messages = [sentence(problem.message) for problem in refusal.problems]
            more = [f"And {len(messages) - 3:,} more."] * (len(messages) > 3)
            self.said.emit("error", "\n".join(messages[:3] + more))
            return False
        after = draft.inputs
        if chosen is None:
            chosen = (each for each in self.selection if after.length(each[0]) >= before.inputs.length(each[0]))
        if after is before.inputs:
            self.select(chosen)
        else:
            self.history.push(_Step(name, self._show, before, _State(after, tuple(chosen))))
        return True

    def undo(self) -> None:
        self.typing_ends.emit()
        self.history.undo()

    def redo(self) -> None:
        self.typing_ends.emit()
        self.history.redo()

    def _show(self, state: _State) -> None:
        self.inputs, self.selection = state.inputs, state.selection
        for derived in ("money", "network", "colours"):
            vars(self).pop(derived, None)
        self.checker.check(self.inputs)
        self.changed.emit()
        self.selection_changed.emit()
        self.file_changed.emit()

    def select(self, elements: Iterable[Element]) -> None:
        chosen = tuple(dict.fromkeys(elements))
        if chosen != self.selection:
            self.typing_ends.emit()
            self.selection = chosen
            self.selection_changed.emit()

    def take(self, run: Result) -> None:
        """A run without a solution leaves the earlier results, marked as such."""
        self.result, self.failure = (self.result, run) if run.objective is None else (run, None)
        self.result_changed.emit()
        self.problems_changed.emit()
        self.file_changed.emit()

    def mark_saved(self, path: Path, stamp: Stamp | None, inputs: Inputs, result: Result | None) -> None:
        self.path, self.name, self.stamp = path, path.stem, stamp
        self._saved_inputs, self._saved_result = inputs, result
        self.file_changed.emit()

    def mark_unsaved(self) -> None:
        """No file holds the study as it is."""
        self._saved_inputs = None
        self.file_changed.emit()

    def link_to(self, source: Path, imported: Choice | None = None) -> None:
        """The study has just been exported there, or imported from there."""
        self.source, self.inputs_at_source, self.last_import = source, self.inputs, imported
        self.file_changed.emit()
