"""The menus and the main tool bar, and when each of their actions is available."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.commands.exchange import ExchangeCommands
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.examples import examples
from tulipa_desktop.gui.shell import about
from tulipa_desktop.gui.shell.navigation import COMPARE, NETWORK, RESOLUTION, RESULTS, SWEEPS, VARIANTS
from tulipa_desktop.gui.shell.workspace import Workspace
from tulipa_desktop.gui.shell.workspace_commands import WorkspaceCommands
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.variants.chooser import VariantChooser
from tulipa_desktop.gui.widgets.controls import Shortcut, action, label, literal, spare_room, tool_bar, tooltip
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.study.schema import SETTINGS

_Key = QKeySequence.StandardKey

# What the open page does with these is in its `commands`.
_PAGE_COMMANDS: dict[str, tuple[str, str, Shortcut]] = {
    "cut": ("Cu&t", "content-cut", _Key.Cut),
    "copy": ("&Copy", "content-copy", _Key.Copy),
    "copy_with_headings": ("Copy with headin&gs", "", "Ctrl+Shift+C"),
    "paste": ("&Paste", "content-paste", _Key.Paste),
    "duplicate": ("D&uplicate", "content-duplicate", "Ctrl+Shift+D"),
    "delete": ("&Delete", "delete-outline", "Del; Backspace"),
    "select_all": ("Select &all", "", _Key.SelectAll),
    "rename": ("Re&name or edit", "rename-box", "F2"),
    "connect": ("C&onnect the selection", "vector-line", "Ctrl+L"),
    "add_row": ("Add a ro&w", "table-row-plus-after", "Ctrl++; Ctrl+="),
    "delete_rows": ("D&elete rows", "table-row-remove", "Ctrl+-"),
    "fill_down": ("Fi&ll down", "", "Ctrl+D"),
    "reset": ("Reset to the in&herited value", "restore", "Ctrl+Backspace"),
    "find": ("&Find", "magnify", _Key.Find),
    "filter": ("F&ilter rows", "filter-outline", "Ctrl+Shift+L"),
    "sort": ("&Sort by this column", "sort", ""),
    "add_series": ("&Add a profile…", "table-column-plus-after", ""),
    "rename_series": ("&Rename the profile…", "", ""),
    "delete_series": ("&Delete the series", "table-column-remove", ""),
    "scale": ("&Scale…", "multiplication", ""),
    "fill": ("&Fill…", "format-color-fill", ""),
    "normalise": ("&Normalise to per unit", "arrow-collapse-up", ""),
    "zoom_in": ("Zoom &in", "magnify-plus-outline", "Ctrl++; Ctrl+="),
    "zoom_out": ("Zoom &out", "magnify-minus-outline", "Ctrl+-"),
    "fit": ("&Fit the network", "fit-to-screen-outline", "Ctrl+0"),
    "map": ("&Map or network", "map-outline", "Ctrl+M"),
    "keep": ("&Keep as my own technology…", "bookmark-plus-outline", ""),
    "arrange": ("&Arrange the network", "auto-fix", ""),
    "picture": ("&Picture of this page…", "image-outline", ""),
}
_LONGEST_STEP_NAME = 60


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        files: FileCommands,
        exchange: ExchangeCommands,
        on_study: WorkspaceCommands,
        show_manual: Callable[[], object],
        show_tutorial: Callable[[], object],
        search: Callable[[], object],
    ) -> None:
        self._window, self._files, self._exchange, self._on_study = window, files, exchange, on_study
        self.actions: dict[str, QAction] = {}
        self._table_actions: dict[str, QAction] = {}
        self._need_a_study: list[QAction] = []
        for name, (text, icon, keys) in _PAGE_COMMANDS.items():
            made = self.actions[name] = action(window, text, partial(on_study.run_on_page, name), icon, keys)
            # Delete, pressed in the list of problems, must not delete what is selected on the page.
            made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.actions["find"].setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        bar = window.menuBar()
        imports, exports = self._file_menu(bar.addMenu("&File"))
        self._edit_menu(bar.addMenu("&Edit"))
        self._view_menu(bar.addMenu("&View"))
        self._study_menu(bar.addMenu("S&tudy"))
        self._solve_menu(bar.addMenu("&Solve"))
        helping = bar.addMenu("&Help")
        self._add(helping, "search", "&Search…", search, "magnify", "Ctrl+K", always=True)
        self.actions["search"].setIconText("Search")
        self._add(helping, "manual", "&Manual", show_manual, "book-open-outline", "F1", always=True)
        self._add(helping, "tutorial", "&Tutorial", show_tutorial, "school-outline", always=True)
        gestures = partial(about.show_keys, window)
        self._add(helping, "keys", "Mouse and &keys", gestures, "keyboard", "Ctrl+/", always=True)
        self._add(helping, "about", "&About Tulipa Desktop", partial(about.show_about, window), always=True)
        self._tool_bar(imports, exports)

    @property
    def page_actions(self) -> list[QAction]:
        return [self.actions[name] for name in _PAGE_COMMANDS]

    def _add(
        self, menu: QMenu, name: str, text: str, run: Callable[[], object], icon: str = "", keys: Shortcut = "",
        always: bool = False,
    ) -> None:  # fmt: skip
        self.actions[name] = made = action(self._window, text, run, icon, keys)
        menu.addAction(made)
        self._need_a_study += [] if always else [made]

    def _add_page_commands(self, menu: QMenu, *groups: str) -> None:
        for group in groups:
            menu.addSeparator()
            menu.addActions([self.actions[name] for name in group.split()])

    def _file_menu(self, menu: QMenu) -> tuple[QMenu, QMenu]:
        files, exchange, add = self._files, self._exchange, self._add
        for at, (name, kind) in enumerate(KINDS.items()):
            new, keys = partial(files.new, kind), "" if at else "Ctrl+N"
            add(menu, f"new_{name}", f"&New {kind.label.lower()}", new, "file-plus-outline", keys, always=True)
        add(menu, "open", "&Open…", files.choose_file, "folder-open-outline", _Key.Open, always=True)
        add(menu, "open_folder", "Open a CSV &folder…", files.choose_folder, "", "Ctrl+Shift+O", always=True)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        samples = menu.addMenu("Open an e&xample")
        for example in examples():
            samples.addAction(action(samples, literal(example.title), partial(files.open_example, example)))
        add(menu, "recover", "Recover &unsaved work…", files.recover_on_request, always=True)
        menu.addSeparator()
        add(menu, "save", "&Save", files.save, "content-save-outline", _Key.Save)
        add(menu, "save_as", "Save &as…", files.save_as, "", "Ctrl+Shift+S")
        menu.addSeparator()
        imports, exports = menu.addMenu(theme.icon("import"), "&Import"), menu.addMenu(theme.icon("export"), "&Export")
        add(imports, "import_file", "Tables from a &workbook or CSV file…", exchange.import_file, "", "Ctrl+I")
        add(imports, "import_folder", "Tables from a CSV &folder…", exchange.import_folder)
        add(imports, "import_series", "&Time series…", exchange.import_series, "import")
        self.actions["import_series"].setIconText("Import time series…")
        add(exports, "export_workbook", "Study to a &workbook…", exchange.export_workbook, "", "Ctrl+E")
        add(exports, "export_folder", "Study to a CSV &folder…", exchange.export_folder)
        add(
            exports,
            "export_tulipa",
            "Study for &Tulipa 0.22…",
            partial(exchange.export_for, "tulipa-0.22", "Tulipa 0.22"),
        )
        add(exports, "export_pypsa", "Study for P&yPSA…", partial(exchange.export_for, "pypsa", "PyPSA"))
        add(exports, "results_workbook", "&Results to a workbook…", partial(exchange.export_results, True))
        add(exports, "results_folder", "Results to a &CSV folder…", partial(exchange.export_results, False))
        add(exports, "report", "Re&port…", exchange.export_report, "file-pdf-box", "Ctrl+P")
        self.actions["report"].setIconText("Report")
        add(exports, "export_model", "&Model as LP or MPS…", exchange.export_model)
        self._add_page_commands(exports, "picture")
        for name, kind in KINDS.items():
            text = f"Empty workbook: {kind.label.lower()}…"
            add(exports, f"template_{name}", text, partial(exchange.export_template, kind), always=True)
        add(menu, "reload", "Re&load from workbook", exchange.reload, "refresh", "Ctrl+R")
        self.actions["reload"].setIconText("Reload")
        menu.addSeparator()
        add(menu, "close", "&Close", files.close, "", "Ctrl+W")
        add(menu, "quit", "&Quit", self._window.close, "", "Ctrl+Q", always=True)
        return imports, exports

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            self._recent.addAction(action(self._recent, literal(str(path)), partial(self._files.open, path)))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _edit_menu(self, menu: QMenu) -> None:
        self._add(menu, "undo", "Undo", lambda: self._on_study.workspace.document.undo(), "undo", _Key.Undo)
        self._add(
            menu, "redo", "Redo", lambda: self._on_study.workspace.document.redo(), "redo", "Ctrl+Y; Ctrl+Shift+Z"
        )
        editing = "cut copy copy_with_headings paste duplicate delete select_all"
        self._add_page_commands(
            menu, editing, "rename connect keep", "add_row delete_rows fill_down scale reset", "find filter sort"
        )

    def _view_menu(self, menu: QMenu) -> None:
        on_study = self._on_study
        self._add(menu, "network", "&Network", partial(on_study.show_page, NETWORK), "graph-outline", "Ctrl+1")
        self._tables = menu.addMenu(theme.icon("table"), "&Table")
        self._add(menu, "results", "&Results", partial(on_study.show_page, RESULTS), "chart-box-outline", "Ctrl+9")
        self._add(menu, "variants", "&Variants", partial(on_study.show_page, VARIANTS), "source-branch")
        self._add(menu, "compare", "&Compare", partial(on_study.show_page, COMPARE), "compare-horizontal")
        self._add(menu, "sweeps", "S&weeps", partial(on_study.show_page, SWEEPS), "chart-bell-curve-cumulative")
        menu.addSeparator()
        self._add(menu, "inspector", "Go to the in&spector", on_study.focus_inspector, "", "F4")
        self._add(menu, "problems", "Go to the &problems", partial(on_study.focus_panel, 0), "", "F8")
        self._add(menu, "runs", "Go to the r&uns", partial(on_study.focus_panel, 1), "", "F7")
        self._add(menu, "log", "Go to the solver &log", partial(on_study.focus_panel, 2))
        self._add(menu, "page", "&Back to the page", lambda: on_study.workspace.focus_page(), "", "F6")
        self._add_page_commands(menu, "zoom_in zoom_out fit arrange map")
        menu.addSeparator()
        themes, group = menu.addMenu("T&heme"), QActionGroup(self._window)
        for name, text in (("system", "As the &system"), ("light", "&Light"), ("dark", "&Dark")):
            self._add(themes, name, text, partial(_choose_theme, name), always=True)
            self.actions[name].setCheckable(True)
            self.actions[name].setChecked(name == (preferences.text("theme") or "system"))
            group.addAction(self.actions[name])

    def list_tables(self) -> None:
        self._tables.clear()
        self._table_actions = {}
        tables = [
            table
            for table in self._on_study.workspace.document.schema.tables
            if table.name != SETTINGS and not table.is_what_if
        ]
        for number, table in enumerate(sorted(tables, key=lambda each: bool(each.feature)), start=2):
            keys, show = f"Ctrl+{number}" if number < 9 else "", partial(self._on_study.show_page, table.name)
            self._table_actions[table.name] = action(self._tables, table.label, show, "", keys)
        self._tables.addActions(list(self._table_actions.values()))

    def _study_menu(self, menu: QMenu) -> None:
        on_study = self._on_study
        series = menu.addMenu("&Time series")
        self._add(series, "make_profile", "&Make a profile…", on_study.make_profile, "weather-partly-cloudy")
        self.actions["make_profile"].setToolTip("From the weather, or from a typical shape")
        self._add_page_commands(series, "add_series rename_series delete_series", "scale fill normalise")
        self._add(menu, "monthly_time", "Plan by &month…", on_study.set_monthly_time, "calendar-month-outline")
        self._add(menu, "resolution", "Time r&esolution", partial(on_study.show_page, RESOLUTION), "view-week-outline")
        self._add(menu, "reduce", "&Reduce to representative periods…", on_study.reduce, "calendar-collapse-horizontal")
        self._add(menu, "restore", "Go back to the &full profiles", on_study.restore, "calendar-expand-horizontal")
        menu.addSeparator()
        self._add(
            menu,
            "new_variant",
            "New &variant…",
            lambda: on_study.workspace.what_if.new_variant(),
            "source-branch-plus",
            "Ctrl+Shift+N",
        )
        self._add(menu, "choose_variant", "&Choose the variant", lambda: self.variant.showPopup(), "", "Ctrl+Shift+V")
        menu.addSeparator()
        self._add(menu, "propose", "&Propose technologies and regions", on_study.propose_labels, "tag-multiple-outline")
        self._add(menu, "settings", "&Settings", partial(on_study.show_page, SETTINGS), "cog-outline", "Ctrl+,")

    def _solve_menu(self, menu: QMenu) -> None:
        on_study = self._on_study
        self._add(menu, "solve", "&Solve", lambda: on_study.workspace.solve(), "play", "F5")
        self._add(menu, "quick_check", "&Quick check…", on_study.quick_check, "play-speed", "Ctrl+F5")
        self._add(
            menu,
            "solve_variants",
            "Solve &variants…",
            lambda: on_study.workspace.what_if.solve_variants(),
            "playlist-play",
            "Ctrl+Shift+F5",
        )
        self._add(menu, "sweep", "S&weep…", on_study.sweep, "chart-bell-curve-cumulative")
        self._add(menu, "sensitivity", "Se&nsitivity…", lambda: on_study.workspace.what_if.sensitivity(), "chart-gantt")
        self._add(menu, "full_year", "Check on the &full year", lambda: on_study.workspace.what_if.check_on_full_year())
        for name, text in (("train", "&Train the policy further"), ("run_policy", "&Run by the saved policy")):
            self._add(
                menu, name, text, lambda: (runner := on_study.workspace.runner).solve(policy=runner.saved_policy())
            )
        self._add(menu, "stop", "Stop and &keep", lambda: on_study.workspace.runner.stop(), "flag-checkered", "Ctrl+.")
        self._add(menu, "cancel", "&Cancel", lambda: on_study.workspace.runner.cancel(), "stop", "Shift+F5")
        self._add(menu, "solver_settings", "Solver s&ettings", partial(on_study.show_page, SETTINGS))

    def _tool_bar(self, imports: QMenu, exports: QMenu) -> None:
        named, self._imports = self.actions, imports
        self.tools = tools = tool_bar(named["open"], named["save"])
        tools.addSeparator()
        tools.addActions([imports.menuAction(), exports.menuAction(), named["reload"], named["report"]])
        tools.addSeparator()
        tools.addActions([named["undo"], named["redo"], named["search"]])
        solve = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        solve.setObjectName("solve")
        self._solve_button = solve
        solve.setText("Solve")
        solve.setToolTip(named["solve"].toolTip())
        solve.setIcon(theme.icon("play", theme.ON_ACCENT))
        solve.clicked.connect(named["solve"].trigger)
        tools.addWidget(spare_room())
        self.variant = VariantChooser()
        self.variant.activated.connect(named["page"].trigger)
        tools.addWidget(label("Variant ", "muted"))
        tools.addWidget(self.variant)
        named["new_variant"].setIconText("New")
        tools.addAction(named["new_variant"])
        tools.addSeparator()
        tools.addAction(named["cancel"])
        tools.addWidget(solve)
        for menu in (imports, exports):
            button = tools.widgetForAction(menu.menuAction())
            assert isinstance(button, QToolButton)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        tools.toggleViewAction().setVisible(False)
        self._window.addToolBar(tools)

    def update(self, workspace: Workspace | None) -> None:
        named = self.actions
        available: dict[str, object] = {name: workspace and name in workspace.page.commands for name in _PAGE_COMMANDS}
        steps = {"undo": "", "redo": ""}
        if workspace:
            document, history = workspace.document, workspace.document.history
            steps = {"undo": history.undoText(), "redo": history.redoText()}
            available |= {"undo": history.canUndo(), "redo": history.canRedo(), "reload": document.file.source}
            available |= {"solve": not workspace.runner.direct, "cancel": workspace.runner.is_running}
            policy = None if workspace.runner.direct else workspace.runner.saved_policy()
            available["train"] = policy and not document.is_stale(policy)
            available["run_policy"] = (
                policy and document.is_stale(policy) and document.inputs.setting("mode") == "policy"
            )
            available["stop"] = workspace.runner.can_stop
            available |= {"quick_check": not workspace.runner.direct, "report": document.results.result}
            available |= {"results_workbook": document.results.result, "results_folder": document.results.result}
            available |= {"resolution": document.kind.resolution, "reduce": document.kind.reduction}
            available["restore"] = document.kind.reduction and document.kind.reduction.is_reduced(document.inputs)
            available["full_year"], available["propose"] = available["restore"], document.kind.propose_labels
            available["make_profile"], available["monthly_time"] = document.kind.profiles, document.kind.monthly_time
            for name, each in self._table_actions.items():
                each.setVisible(name in document.schema.by_name and document.inputs.is_offered(name))
            available["export_tulipa"] = available["export_pypsa"] = document.schema.kind == "planning"
            available["reset"] = available["reset"] and document.variant
            available["inspector"] = workspace.page.has_inspector
            source = document.file.source.name if document.file.source else "workbook"
            named["reload"].setText(f"Re&load from {literal(source)}")
            named["reload"].setToolTip(f"Reload from {source} (Ctrl+R)")
        for name, each in named.items():
            each.setEnabled(bool(available.get(name, workspace or each not in self._need_a_study)))
        for name in ("train", "run_policy", "monthly_time"):
            named[name].setVisible(bool(available.get(name)))
        for name, step in steps.items():
            short = step if len(step) <= _LONGEST_STEP_NAME else f"{step[:_LONGEST_STEP_NAME]}…"
            named[name].setText(f"&{name.capitalize()}{': ' if step else ''}{literal(short)}")
            named[name].setToolTip(tooltip(named[name].text()[1:].replace("&&", "&")))
        for part in (self._tables, self._imports):
            part.setEnabled(workspace is not None)
        self._solve_button.setEnabled(named["solve"].isEnabled())
        self.variant.follow(workspace.document if workspace else None)
        self.tools.setVisible(workspace is not None)


def _choose_theme(name: str) -> None:
    preferences.remember("theme", name)
    theme.apply(name)
