"""The open study, with its undo history, selection, problems and results. Every view edits through this."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tulipa_desktop.analysis.outdated_runs import PresentStudy
from tulipa_desktop.files.importing import Choice
from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.files.project.contents import PACKED_RUNS
from tulipa_desktop.files.safety.seals import Stamp, stamp_of
from tulipa_desktop.gui.document.checker import Checker
from tulipa_desktop.gui.document.run_list import RunList
from tulipa_desktop.gui.style.colours import Colours
from tulipa_desktop.kind.network import Network
from tulipa_desktop.kind_registry import find_problems, kind_of
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.business_case import CASH_FLOW, NOTHING_BUILT
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Run
from tulipa_desktop.results.time_axis import TimeAxes
from tulipa_desktop.runs.business_case import add_business_case
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.asking import Asker
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, by_table
from tulipa_desktop.study.editing.features import confirm_what_follows
from tulipa_desktop.study.editing.recording import record
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, counted, errors_first, sentence
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.units.display import Display, Shown
from tulipa_desktop.study.variants.resolving import Variant, matching_rows, resolve
from tulipa_desktop.study.variants.tables import variant_names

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
    cell_wanted = Signal(str, str)  # a table and a column to go to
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
        self.opened_run: Run | None = None  # shown on request, in place of the latest
        self.result: Result | None = None
        self.failure: Result | None = None  # of a later run that gave no solution
        self.facet: dict[str, str] = {}  # the year and scenario in view
        self.scope = EVERYTHING  # the filter and the grouping of all results
        self.zooms: dict[float, tuple[float, float]] = {}  # of the charts, by the length of their time axis
        self._part: tuple[Result, dict[str, str], Result] | None = None
        self.name = name
        self.path: Path | None = None  # of its project file
        self.stamp: Stamp | None = None
        self.source: Path | None = None  # the workbook or folder that it was last exchanged with
        self.source_stamp: Stamp | None = None  # as it was then, if the study has had all that it held
        self.inputs_at_source = self.base
        self.last_import: Choice | None = None
        self._saved_inputs: Inputs | None = self.base
        self._time_axes: tuple[Result, TimeAxes] | None = None
        self.checker = Checker(self)
        self.checker.done.connect(self.problems_changed)
        self.checker.check(self.inputs)
        self.runs.changed.connect(self._follow_runs)
        self._choose_results()

    @property
    def variant_name(self) -> str:
        """Empty for the base study."""
        return self.variant.name if self.variant else ""

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (self.inputs.setting("title") or self.name, self.variant_name)))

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
        return self.base is not self._saved_inputs

    @property
    def is_modified(self) -> bool:
        return self.has_unsaved_edits or self.runs.is_worth_saving(has_file=bool(self.path))

    @property
    def part(self) -> Result | None:
        """The result for the year and scenario in view."""
        if self.result is None:
            return None
        chosen = self.result.settled(self.facet)
        if self._part is None or self._part[:2] != (self.result, chosen):
            self._part = self.result, chosen, self.result.part(chosen)
        return self._part[2]

    def choose_facet(self, name: str, option: str) -> None:
        self.facet[name] = option
        self.result_changed.emit()

    def choose_scope(self, scope: Scope) -> None:
        if scope != self.scope:
            self.scope = scope
            self.result_changed.emit()

    @property
    def run(self) -> Run | None:
        """The one whose results are in view."""
        return next((each for each in self.runs.all if each.result is self.result), None)

    def judge_against(self, run: Run, reference: Result, called: str = NOTHING_BUILT) -> None:
        """Gives a run its business case."""
        # The project years can change without putting a run out of date.
        study = run.job.study if self.is_stale(run.result) else self.inputs.study
        add_business_case(run.result, study, reference, called)
        PACKED_RUNS.pop(run, None)
        self._part = None
        self.runs.mark_saved([])
        self.runs.changed.emit()

    @property
    def business_case_warning(self) -> str:
        """Empty unless the one in view was worked out for other project years. A pathway has its own years."""
        result = self.result
        if not result or CASH_FLOW not in result.tables or len(result.facets.get("year", ())) > 1:
            return ""
        years = len(result.tables[CASH_FLOW]) - 1
        if self.is_stale(result) or years == self.inputs.setting("project_years"):
            return ""
        return (
            f"The business case is over {counted(years, 'year')}, but Project years has changed since. "
            "Press Work it out under Results > Business case."
        )

    def time_axes(self, result: Result) -> TimeAxes:
        if self._time_axes is None or self._time_axes[0] is not result:
            self._time_axes = result, self.kind.time_axes(result)
        return self._time_axes[1]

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
        run = self.failure or self.result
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
        more = [f"And {len(messages) - 3:,} more."] * (len(messages) > 3)
        self.said.emit("error", "\n".join(messages[:3] + more))
        return False

    def undo(self) -> None:
        self.typing_ends.emit()
        self.history.undo()

    def redo(self) -> None:
        self.typing_ends.emit()
        self.history.redo()

    def _show(self, state: _State) -> None:
        self.base, self.selection, self.opened_run = state.base, state.selection, None
        self.variant = resolve(state.base, state.variant) if state.variant else None
        self.inputs = self.variant.inputs if self.variant else state.base
        for derived in ("money", "display", "network", "colours", "present"):
            vars(self).pop(derived, None)
        self.checker.check(self.inputs)
        has_other_results = self._choose_results()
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

    def take(self, run: Run, is_awaited: bool) -> None:
        self.opened_run = None if is_awaited else self.opened_run
        self.runs.add(run)

    def open_run(self, run: Run | None) -> None:
        if run and run.job.variant in ("", *variant_names(self.base)):
            self.choose_variant(run.job.variant)
        self.opened_run = run
        self._follow_runs()

    def _choose_results(self) -> bool:
        """Whether they are others than before. A run without a solution leaves the earlier results, marked as such."""
        self.opened_run = self.opened_run if self.opened_run in self.runs.all else None
        runs = self.runs.latest(self.variant_name, self.inputs.fingerprint) if self.runs.all else (None, None)
        result, failure = (
            run.result if run else None for run in ((self.opened_run, None) if self.opened_run else runs)
        )
        is_other = result is not self.result or failure is not self.failure
        self.result, self.failure = result, failure
        return is_other

    def _follow_runs(self) -> None:
        self._choose_results()
        self.result_changed.emit()
        self.problems_changed.emit()
        self.file_changed.emit()

    def mark_saved(self, path: Path, stamp: Stamp | None, base: Inputs) -> None:
        self.path, self.name, self.stamp, self._saved_inputs = path, path.stem, stamp, base
        self.file_changed.emit()

    def mark_unsaved(self) -> None:
        """No file holds the study as it is."""
        self._saved_inputs = None
        self.file_changed.emit()

    def link_to(self, source: Path, imported: Choice | None = None) -> None:
        """The study has just been exported there, or imported from there."""
        self.source, self.inputs_at_source, self.last_import = source, self.base, imported
        self.source_stamp = stamp_of(source) if imported in (None, Choice(frozenset(), True)) else None
        self.file_changed.emit()


def _same_elements(elements: Iterable[Element], old: Inputs, new: Inputs) -> tuple[Element, ...]:
    elements = list(elements)
    rows = {table: matching_rows(old, new, table) for table in by_table(elements)}
    return tuple((table, int(rows[table][row])) for table, row in elements if rows[table][row] >= 0)
