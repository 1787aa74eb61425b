"""The open study, with its undo history, selection, problems and results. Every view edits through this."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.gui.document.checker import Checker
from tulipa_desktop.gui.document.file_state import FileState
from tulipa_desktop.gui.document.results import ResultsInView
from tulipa_desktop.gui.document.run_list import RunList
from tulipa_desktop.gui.style.colours import Colours
from tulipa_desktop.kind.network import Network
from tulipa_desktop.kind_registry import find_problems, kind_of
from tulipa_desktop.procedures.outdated_runs import PresentStudy
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Run
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.asking import Asker
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, by_table
from tulipa_desktop.study.editing.features import confirm_what_follows
from tulipa_desktop.study.editing.recording import record
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, errors_first, sentence
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.units.display import Display, Shown
from tulipa_desktop.study.variants.resolving import Variant, matching_rows, resolve

# It may give the elements that are to be selected afterwards.
Change = Callable[[Draft], Iterable[Element] | None]


@dataclass(frozen=True)
class _State:
    base: Inputs
    variant: str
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
    cell_wanted = Signal(str, object, object)  # a table to go to, with a row and a column or None
    sweep_wanted = Signal(str, list)  # a table, and columns with their rows
    typing_ends = Signal()  # editors hand in what they hold

    def __init__(self, project: Project, name: str) -> None:
        super().__init__()
        self.kind, self.schema = kind_of(project.study), project.study.schema
        self.base = Inputs(project.study)  # what is saved: the base study, with its variants
        self.variant: Variant | None = None
        self.inputs = self.base  # what is in view
        self.selection: tuple[Element, ...] = ()
        self.asker = Asker()  # the workspace puts its dialogs here
        self.history = QUndoStack(self)
        self.runs = RunList(project.runs, self)
        self.results, self.file = ResultsInView(self), FileState(name, self.base, self)
        self.file.changed.connect(self.file_changed)
        self.checker = Checker(self)
        self.checker.done.connect(self.problems_changed)
        self.checker.check(self.inputs)
        self.runs.changed.connect(self.follow_runs)
        self.results.choose()

    @property
    def variant_name(self) -> str:
        """Empty for the base study."""
        return self.variant.name if self.variant else ""

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.inputs.setting("title") or self.file.name, self.variant_name)))

    @cached_property
    def money(self) -> str:
        return self.inputs.study.money

    @cached_property
    def display(self) -> Display:
        return Display.of(self.inputs.study)

    def shown(self, table: str, column: str, carrier: str = "") -> Shown:
        """The unit that a column is seen and typed in. Time series stay as they are stored."""
        unit = self.inputs.column(table, column).unit_in(self.money)
        return self.display.for_input(unit, carrier) if column in self.schema[table].declared else Shown(unit)

    def carrier_of(self, table: str, rows: Iterable[int]) -> str:
        """Of these elements, if they have the same."""
        known = self.network.carriers(table)
        carriers = {known[row] for row in rows if row in known}
        return carriers.pop() if len(carriers) == 1 else ""

    @cached_property
    def network(self) -> Network:
        return self.kind.network(self.inputs)

    @cached_property
    def colours(self) -> Colours:
        return Colours(self.network)

    @property
    def has_unsaved_edits(self) -> bool:
        return self.base is not self.file.saved

    @property
    def is_modified(self) -> bool:
        return self.has_unsaved_edits or self.runs.is_worth_saving(has_file=bool(self.file.path))

    def is_stale(self, result: Result) -> bool:
        return result.fingerprint != self.inputs.fingerprint

    @cached_property
    def present(self) -> PresentStudy:
        return PresentStudy(self.base)

    def is_outdated(self, run: Run) -> bool:
        """Whether its own variant has changed since, whichever is in view."""
        return self.present.is_outdated(run, self.runs.all)

    @property
    def is_blank(self) -> bool:
        return not self.network.nodes

    @cached_property
    def _problems_when_new(self) -> list[Problem]:
        return find_problems(Inputs(self.kind.new_study()))

    @property
    def problems(self) -> list[Problem]:
        """What the checks find, and what the last run said of this very study."""
        run = self.results.failure or self.results.result
        if run is None or self.is_stale(run):
            found = self.checker.problems
            if found and self.is_blank:  # to have drawn nothing yet is no fault, until the analyst solves
                return [each for each in found if each not in self._problems_when_new]
            return found
        # A run repeats the checks, perhaps with the place in a file that has since been forgotten.
        faulty = {(each.table, each.row, each.column) for each in self.checker.problems if each.severity == "error"}
        checked = {(each.table, each.row, each.column) for each in self.checker.problems}
        of_solution = [p for p in run.problems if p.row and not p.column and (p.table, p.row, None) not in checked]
        own = [each for each in run.problems if each.table is None or each.severity == "error" or each in of_solution]
        own = [each for each in own if each.table is None or (each.table, each.row, each.column) not in faulty]
        own = [each for each in own if each.table != SETTINGS]  # those of the solver may since have been corrected
        return errors_first(dict.fromkeys([*own, *self.checker.problems]))

    def edit(self, name: str, change: Change) -> bool:
        """Makes one undo step, in the variant that is in view. If the change is refused, says why and does nothing."""
        self.typing_ends.emit()
        earlier, draft, variant = self.inputs, Draft(self.inputs, self.asker), self.variant
        try:
            chosen = change(draft)
            confirm_what_follows(earlier, draft)
            after = draft.inputs
            base = record(self.base, variant, draft) if variant else after
        except Cancelled:
            return False
        except StudyError as refusal:
            return self._refuse(refusal)
        if chosen is None:
            chosen = (each for each in self.selection if after.length(each[0]) >= earlier.length(each[0]))
        if variant and base is not self.base:  # a row whose ends have changed is a new one, at the end
            chosen = _same_elements(chosen, after, resolve(base, variant.name).inputs)
        self._push(name, _State(base, self.variant_name, tuple(chosen)))
        return True

    def edit_base(self, name: str, change: Callable[[Draft], str | None]) -> bool:
        """The same for the variants themselves. The change may name the one that is then to be in view."""
        self.typing_ends.emit()
        draft = Draft(self.base)
        try:
            variant = change(draft)
        except StudyError as refusal:
            return self._refuse(refusal)
        self._push(name, self._state_of(draft.inputs, self.variant_name if variant is None else variant))
        return True

    def choose_variant(self, name: str) -> None:
        self.typing_ends.emit()
        if name != self.variant_name:
            self._show(self._state_of(self.base, name))

    def _state_of(self, base: Inputs, variant: str) -> _State:
        shown = resolve(base, variant).inputs if self.selection else self.inputs
        return _State(base, variant, _same_elements(self.selection, self.inputs, shown))

    def _push(self, name: str, after: _State) -> None:
        if after.base is self.base:
            self.select(after.selection)
        else:
            self.history.push(_Step(name, self._show, _State(self.base, self.variant_name, self.selection), after))

    def _refuse(self, refusal: StudyError) -> bool:
        messages = [sentence(problem.message) for problem in refusal.problems]
        if len(messages) > 3:
            messages[3:] = [f"And {len(messages) - 3:,} more."]
        self.said.emit("error", "\n".join(messages))
        return False

    def undo(self) -> None:
        self.typing_ends.emit()
        self.history.undo()

    def redo(self) -> None:
        self.typing_ends.emit()
        self.history.redo()

    def _show(self, state: _State) -> None:
        self.base, self.selection, self.results.opened_run = state.base, state.selection, None
        self.variant = resolve(state.base, state.variant) if state.variant else None
        self.inputs = self.variant.inputs if self.variant else state.base
        for derived in ("money", "display", "network", "colours", "present"):
            vars(self).pop(derived, None)
        self.checker.check(self.inputs)
        has_other_results = self.results.choose()
        self.changed.emit()
        if has_other_results:
            self.result_changed.emit()
        self.selection_changed.emit()
        self.file_changed.emit()

    def select(self, elements: Iterable[Element]) -> None:
        chosen = tuple(dict.fromkeys(elements))
        if chosen != self.selection:
            self.typing_ends.emit()
            self.selection = chosen
            self.selection_changed.emit()

    def follow_runs(self) -> None:
        self.results.choose()
        self.result_changed.emit()
        self.problems_changed.emit()
        self.file_changed.emit()


def _same_elements(elements: Iterable[Element], old: Inputs, new: Inputs) -> tuple[Element, ...]:
    elements = list(elements)
    rows = {table: matching_rows(old, new, table) for table in by_table(elements)}
    return tuple((table, int(rows[table][row])) for table, row in elements if rows[table][row] >= 0)
