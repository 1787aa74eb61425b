"""Everything that shows one open study: its pages, the inspector, the problems and the log."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QSplitter, QStackedWidget, QTabWidget, QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.canvas.page import CanvasPage
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.dialogs.messages import DialogAsker
from tulipa_desktop.gui.dialogs.rule_switch import switch_rules
from tulipa_desktop.gui.document.autosave import Autosave
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.inspector.panel import Inspector, SettingsPage
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.runs.panel import RunsPanel
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.runs.status import RunStatus, SolverLog
from tulipa_desktop.gui.shell.navigation import COMPARE, NETWORK, RESOLUTION, RESULTS, SWEEPS, VARIANTS, Navigation
from tulipa_desktop.gui.tables.page import TablePage
from tulipa_desktop.gui.tasks import timer
from tulipa_desktop.gui.time.resolution_page import ResolutionPage
from tulipa_desktop.gui.variants.commands import WhatIfCommands
from tulipa_desktop.gui.variants.variants_page import VariantsPage
from tulipa_desktop.gui.widgets.controls import Banner, column, focus_on, forget_typing, holder, is_in_mid_gesture
from tulipa_desktop.gui.widgets.problem_list import NONE_FOUND, ProblemList
from tulipa_desktop.kind_registry import memory_warning
from tulipa_desktop.procedures.full_year_check import FullYearCheck
from tulipa_desktop.results.result import STATUS_LABELS
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, Remedy, counted, remedies_of
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.variants.tables import variant_names

if TYPE_CHECKING:
    from tulipa_desktop.report.contents import Exhibit

_TABLE_MENU = (
    "cut", "copy", "copy_with_headings", "paste", "fill_down", "add_row", "duplicate", "delete_rows", "sort",
    "rename_series", "delete_series", "scale", "fill", "normalise", "reset", "sweep",
)  # fmt: skip
_CANVAS_MENU = ("rename", "connect", "cut", "copy", "paste", "duplicate", "delete", "keep", "arrange", "fit", "picture")
_INFO_MILLISECONDS = 7000
_BLANK = "The study is empty. Drag its first element to the network, or choose File > Import."


class _Pages(QStackedWidget):
    """The pages, with a notice that floats over their foot."""

    def __init__(self) -> None:
        super().__init__()
        self.notice = Banner(self)
        self.setMinimumWidth(480)  # or the widest page so far, in sight or not, would widen the window
        self._timer = timer(self, _INFO_MILLISECONDS, self.notice.hide)

    def say(self, severity: str, message: str) -> None:
        self.notice.say(severity, message)
        self._timer.start() if severity == "info" else self._timer.stop()
        self._place_notice()

    def _place_notice(self) -> None:
        width = min(640, self.width() - 30)
        height = self.notice.heightForWidth(width)
        self.notice.setGeometry((self.width() - width) // 2, self.height() - height - 44, width, height)
        self.notice.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_notice()


class Workspace(QWidget):
    page_changed = Signal()

    def __init__(self, document: Document, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        document.setParent(self)
        self.document, self._actions = document, actions
        self.autosave, self.runner = Autosave(document), Runner(document)
        self.navigation, self.stack, self.inspector = Navigation(document), _Pages(), Inspector(document)
        self.problems, self.log, self.panel = ProblemList(document.schema), SolverLog(self.runner), QTabWidget()
        self.status, self.file_banner = RunStatus(document, self.runner), Banner()
        self.runs, self.what_if = RunsPanel(document, self.runner), WhatIfCommands(self, document, self.runner)
        self.chart_choices: dict[tuple[str, str], str] = {}  # by chart and drop-down
        self.pages: dict[str, Page] = {}
        self._solved_on: Page | None = None
        self._batch_began_on: tuple[Page, Inputs] | None = None
        self._own_height: int | None = None  # of the panel, while it is taller for one tab
        self._lay_out()
        self.navigation.chosen.connect(self.open_page)
        self.navigation.itemClicked.connect(self.focus_page)
        self.problems.chosen.connect(self.go_to)
        document.asker = DialogAsker(self)
        self.problems.remedies_of = self._remedies_of
        document.problems_changed.connect(self._list_problems)
        document.changed.connect(self.stack.notice.hide)
        document.cell_wanted.connect(self.show_cell)
        document.typing_ends.connect(forget_typing)
        document.said.connect(self.stack.say)
        self.runner.started.connect(self._solve_started)
        self.runner.advanced.connect(self._follow_training)
        self.runner.ended.connect(self._solve_ended)
        self.runner.batch_ended.connect(self._batch_ended)
        self.runner.queue_changed.connect(self._follow_queue)
        document.sweep_wanted.connect(self.what_if.sweep)
        self.runs.opened.connect(self._open_run)
        self.runs.compared.connect(self._compare)
        self.runs.wanted_again.connect(self.what_if.solve_again)
        self.runs.followed.connect(self.log.follow)
        self.open_page(NETWORK)

    def _lay_out(self) -> None:
        self.problems.setFrameShape(QFrame.Shape.NoFrame)
        self.panel.addTab(self.problems, "Problems")
        self.panel.addTab(self.runs, "Runs")
        self.panel.addTab(self.log, "Solver log")
        self.panel.setCornerWidget(self.runs.tools)
        self.runs.tools.hide()
        self.panel.currentChanged.connect(lambda: self.runs.tools.setVisible(self.panel.currentWidget() is self.runs))
        self.panel.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.panel.setMinimumHeight(self.panel.tabBar().sizeHint().height())
        across, down = QSplitter(), QSplitter(Qt.Orientation.Vertical)
        middle = holder(column(self.file_banner, self.stack, grow=1))
        self._splitters = {"across": across, "down": down}
        for splitter, parts in ((across, (self.navigation, middle, self.inspector)), (down, (across, self.panel))):
            splitter.setHandleWidth(1)
            splitter.setChildrenCollapsible(False)
            for at, part in enumerate(parts):
                splitter.addWidget(part)
                splitter.setStretchFactor(at, int(part in (middle, across)))
        across.setSizes([244, 805, 315])
        down.setSizes([550, 112])
        for name, splitter in self._splitters.items():
            splitter.restoreState(preferences.state(f"splitter/{name}"))
        down.splitterMoved.connect(self._keep_height)
        self.panel.currentChanged.connect(self._lower_panel)
        self.setLayout(column(down))

    def shut(self) -> None:
        self.runner.cancel()
        self.autosave.close()
        self._lower_panel()
        self.inspector.show()  # or its width would be remembered as nothing
        for name, splitter in self._splitters.items():
            preferences.remember(f"splitter/{name}", splitter.saveState())

    @property
    def page(self) -> Page:
        page = self.stack.currentWidget()
        assert isinstance(page, Page)
        return page

    def open_page(self, key: str) -> Page:
        self.document.typing_ends.emit()
        if key not in self.pages:
            self.pages[key] = self._make_page(key)
            self.stack.addWidget(self.pages[key])
        self.stack.notice.hide()
        self.inspector.setVisible(self.pages[key].has_inspector)
        left, focused = self.stack.currentWidget(), self.window().focusWidget()
        self.stack.setCurrentWidget(self.pages[key])
        if focused and left and left is not self.page and left.isAncestorOf(focused):
            self.focus_page()  # Qt would choose the page's first field, which is its filter
        self.navigation.show_as_current(key)
        self.page_changed.emit()
        return self.pages[key]

    def solve(self) -> None:
        self.document.typing_ends.emit()
        crowded = memory_warning(self.document.inputs)
        if not crowded or messages.ask(self, "Not enough memory", crowded.message, "Solve anyway"):
            self.runner.solve()

    def focus_page(self) -> None:
        focus_on(self.page)

    def show_page(self, key: str) -> None:
        self.open_page(key)
        self.focus_page()

    def focus_panel(self, tab: QWidget) -> None:
        self.show_panel(tab)
        tab.setFocus()

    def _make_page(self, key: str) -> Page:
        """Pages with charts are imported here, because pyqtgraph would slow the start."""
        document = self.document
        if key == NETWORK:
            return CanvasPage(document, [self._actions[name] for name in _CANVAS_MENU])
        if key == SETTINGS:
            return SettingsPage(document)
        if key == RESOLUTION:
            assert document.kind.resolution
            return ResolutionPage(document, document.kind.resolution)
        if key == RESULTS:
            from tulipa_desktop.gui.charts.results_page import ResultsPage

            return ResultsPage(document, self.runner, self.solve, self.chart_choices)
        if key == VARIANTS:
            return VariantsPage(document, self.what_if)
        if key in (COMPARE, SWEEPS):
            from tulipa_desktop.gui.variants.compare_page import ComparePage
            from tulipa_desktop.gui.variants.sweep_page import SweepPage

            return (ComparePage if key == COMPARE else SweepPage)(document, self.what_if.solve_again)
        table, menu = document.schema[key], [self._actions[name] for name in _TABLE_MENU]
        if not table.series and key not in document.kind.previews:
            return TablePage(document, table, menu)
        from tulipa_desktop.gui.time.series_page import PlottedPage, SeriesPage

        page = (SeriesPage if table.series else PlottedPage)(document, table, menu)
        if table.step_hours:
            names = ["import_series", "make_profile", "reduce"] if document.kind.profiles else ["import_series"]
            page.offer([self._actions[name] for name in names])
        return page

    def go_to(self, problem: Problem) -> None:
        self.show_cell(problem.table or "", problem.row - 1 if problem.row else None, problem.column)

    def show_cell(self, name: str, row: int | None, column: str | None) -> None:
        """`row` counts from 0."""
        if not (table := self.document.schema.by_name.get(name)):
            return
        if table.is_what_if:
            owners = self.document.base.values(name, table.key[0])
            if row is not None and row < len(owners) and owners[row] in variant_names(self.document.base):
                self.document.choose_variant(owners[row])
            self.open_page(VARIANTS)
            return
        page = self.open_page(name)
        if isinstance(page, TablePage):
            page.go_to(row, column)
        elif isinstance(page, SettingsPage) and column in page.form.fields:
            page.show_field(str(column))

    def exhibits(self) -> list[Exhibit]:
        """The comparison and the sweep that the analyst has looked at."""
        pages: list[Any] = [self.pages[key] for key in (COMPARE, SWEEPS) if key in self.pages]
        return [exhibit for page in pages if (exhibit := page.exhibit())]

    def _compare(self, runs: list[Run]) -> None:
        page: Any = self.open_page(COMPARE)
        page.compare(runs)

    def _open_run(self, run: Run) -> None:
        if run.has_solution:
            self.document.results.open_run(run)
            self.open_page(RESULTS)
        else:
            messages.refuse(self, f"{run.name} has no solution", run.result.problems)

    def show_panel(self, tab: QWidget, height: int = 130) -> None:
        self.panel.setCurrentWidget(tab)
        if (sizes := self._splitters["down"].sizes())[1] < height - 40:
            self._own_height = self._own_height or sizes[1]
            self._splitters["down"].setSizes([sum(sizes) - height, height])

    def _lower_panel(self) -> None:
        height, self._own_height, down = self._own_height, None, self._splitters["down"]
        if height:
            down.setSizes([sum(down.sizes()) - height, height])

    def _keep_height(self) -> None:
        self._own_height = None

    def _remedies_of(self, problem: Problem) -> list[tuple[str, Callable[[], object]]]:
        document, rule_sets = self.document, self.document.kind.rule_sets
        if rule_sets and (problem.severity, problem.table, problem.column) == ("warning", SETTINGS, rule_sets.setting):
            rules, name = next(iter(rule_sets.names.items()))
            return [(f"Switch to {name}…", lambda: switch_rules(self, document, rules))]
        return [(each.label, partial(self._mend, each, problem.table)) for each in remedies_of(problem)]

    def _mend(self, remedy: Remedy, table: str | None) -> None:
        def change(draft: Draft) -> None:
            remedy.edit(draft)

        declared = self.document.schema.by_name.get(table or "")
        is_about_variants = declared is not None and declared.is_what_if  # only the base study has those
        (self.document.edit_base if is_about_variants else self.document.edit)(remedy.label, change)

    def _list_problems(self) -> None:
        problems = self.document.problems
        self.problems.show_problems(problems, _BLANK if self.document.is_blank else NONE_FOUND)
        self.panel.setTabText(0, f"Problems ({len(problems):,})" if problems else "Problems")

    def _follow_queue(self) -> None:
        if not self._batch_began_on and self.runner.has_batch:
            self._batch_began_on = self.page, self.document.inputs
            self.show_panel(self.runs, 170)

    def _batch_ended(self, runs: list[Run], outcome: object) -> None:
        began_on, self._batch_began_on = self._batch_began_on, None
        if not runs:
            return
        is_awaited = began_on == (self.page, self.document.inputs) and not is_in_mid_gesture()
        if is_awaited and isinstance(outcome, FullYearCheck) and outcome.full.has_solution:
            self._compare(list(outcome))
            return
        unsolved, key = sum(not run.has_solution for run in runs), SWEEPS if runs[-1].job.sweep else COMPARE
        if is_awaited and len(runs) > max(1, unsolved):
            page: Any = self.open_page(key)
            if key == COMPARE:
                page.compare_new(sorted(runs, key=lambda run: run.job.variant))
        why = f" {unsolved:,} gave no solution: double-click one under Runs to see why." if unsolved else ""
        self.stack.say("warning" if unsolved else "info", f"{counted(len(runs), 'run')} done.{why}")

    def _solve_started(self) -> None:
        self._solved_on = self.page
        self.stack.notice.hide()
        if self.panel.currentWidget() is not self.runs:
            self.panel.setCurrentWidget(self.log)

    def _follow_training(self) -> None:
        activity = self.runner.direct
        if activity and len(activity.training) == 1 and self.page is self._solved_on and not is_in_mid_gesture():
            self._solved_on = self.open_page(RESULTS)

    def _solve_ended(self, run: Run | None) -> None:
        if run is None:
            return
        result = run.result
        if result.objective is None:
            self.show_panel(self.problems)
            # Problems lists only what holds for the study as it is now.
            why = result.problems[0].message if self.document.is_stale(result) else "See Problems below."
            self.stack.say("error", f"{STATUS_LABELS[result.status]}, so there are no results. {why}")
            return
        if self.document.problems:
            self.panel.setCurrentWidget(self.problems)
        if self.page is self._solved_on and not self.document.is_stale(result) and not is_in_mid_gesture():
            self.open_page(RESULTS).setFocus()
        else:  # the analyst has gone on working
            self.stack.say("info", "The solve has finished. Open Results to see it.")
