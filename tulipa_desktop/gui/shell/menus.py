"""The menus and the main tool bar, and when each of their actions is available."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QMenu, QPlainTextEdit, QToolButton

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.commands.exchange import ExchangeCommands
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.examples import examples
from tulipa_desktop.gui.shell import about, study_commands
from tulipa_desktop.gui.shell.navigation import (
    COMPARE,
    NETWORK,
    RESOLUTION,
    RESULTS,
    SWEEPS,
    VARIANTS,
    tables_with_a_page,
)
from tulipa_desktop.gui.shell.workspace import Workspace
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import (
    Chooser,
    Shortcut,
    action,
    label,
    literal,
    menu_item,
    set_property,
    tool_bar,
    tooltip,
)
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.variants.tables import BASE, variant_names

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
# What these commands are called in a text field, which gets them while it has the focus.
_TEXT_COMMANDS = {"cut": "cut", "copy": "copy", "paste": "paste", "select_all": "selectAll"}
_LONGEST_STEP_NAME = 60


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        files: FileCommands,
        exchange: ExchangeCommands,
        open_workspace: Callable[[], Workspace],
        show_manual: Callable[[], object],
        show_tutorial: Callable[[], object],
        search: Callable[[], object],
    ) -> None:
        self._window, self._files, self._exchange, self._open_workspace = window, files, exchange, open_workspace
        self.actions: dict[str, QAction] = {}
        self._table_actions: dict[str, QAction] = {}
        self._need_a_study: list[QAction] = []
        for name, (text, icon, keys) in _PAGE_COMMANDS.items():
            made = self.actions[name] = action(window, text, partial(self._run_on_page, name), icon, keys)
            # Delete, pressed in the list of problems, must not delete what is selected on the page.
            made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.actions["find"].setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"))
        self._edit_menu(bar.addMenu("&Edit"))
        self._view_menu(bar.addMenu("&View"))
        self._study_menu(bar.addMenu("S&tudy"))
        self._solve_menu(bar.addMenu("&Solve"))
        add = partial(self._add, bar.addMenu("&Help"), always=True)
        add("search", "&Search…", search, "magnify", "Ctrl+K").setIconText("Search")
        add("manual", "&Manual", show_manual, "book-open-outline", "F1")
        add("tutorial", "&Tutorial", show_tutorial, "school-outline")
        add("keys", "Mouse and &keys", partial(about.show_keys, window), "keyboard", "Ctrl+/")
        add("about", "&About Tulipa Desktop", partial(about.show_about, window))
        self._tool_bar()

    @property
    def page_actions(self) -> list[QAction]:
        return [self.actions[name] for name in _PAGE_COMMANDS]

    def _add(
        self, menu: QMenu, name: str, text: str, run: Callable[[], object], icon: str = "", keys: Shortcut = "",
        always: bool = False,
    ) -> QAction:  # fmt: skip
        """Unless it is `always` available, it needs an open study."""
        self.actions[name] = made = action(self._window, text, run, icon, keys)
        menu.addAction(made)
        if not always:
            self._need_a_study.append(made)
        return made

    def _add_on_study(
        self, menu: QMenu, name: str, text: str, run: Callable[[Workspace], object], icon: str = "", keys: Shortcut = ""
    ) -> QAction:
        return self._add(menu, name, text, partial(self._run_on_study, run), icon, keys)

    def _run_on_study(self, run: Callable[[Workspace], object]) -> None:
        run(self._open_workspace())

    def _run_on_page(self, command: str) -> None:
        focused = QApplication.focusWidget()
        if isinstance(focused, QLineEdit | QPlainTextEdit) and command in _TEXT_COMMANDS:
            getattr(focused, _TEXT_COMMANDS[command])()
        else:
            self._open_workspace().page.commands[command]()

    def _add_page_commands(self, menu: QMenu, *groups: str) -> None:
        for group in groups:
            menu.addSeparator()
            menu.addActions([self.actions[name] for name in group.split()])

    def _file_menu(self, menu: QMenu) -> None:
        files, add = self._files, partial(self._add, menu)
        for at, (name, kind) in enumerate(KINDS.items()):
            new, keys = partial(files.new, kind), "" if at else "Ctrl+N"
            add(f"new_{name}", f"&New {kind.label.lower()}", new, "file-plus-outline", keys, always=True)
        add("open", "&Open…", files.choose_file, "folder-open-outline", _Key.Open, always=True)
        add("open_folder", "Open a CSV &folder…", files.choose_folder, "", "Ctrl+Shift+O", always=True)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        samples = menu.addMenu("Open an e&xample")
        for example in examples():
            menu_item(samples, literal(example.title), partial(files.open_example, example))
        add("recover", "Recover &unsaved work…", partial(files.offer_recovery, on_request=True), always=True)
        menu.addSeparator()
        add("save", "&Save", files.save, "content-save-outline", _Key.Save)
        add("save_as", "Save &as…", files.save_as, "", "Ctrl+Shift+S")
        menu.addSeparator()
        self._imports = menu.addMenu(theme.icon("import"), "&Import")
        self._exports = menu.addMenu(theme.icon("export"), "&Export")
        self._exchange_menus()
        add("reload", "Re&load from workbook", self._exchange.reload, "refresh", "Ctrl+R").setIconText("Reload")
        menu.addSeparator()
        add("close", "&Close", files.close, "", "Ctrl+W")
        add("quit", "&Quit", self._window.close, "", "Ctrl+Q", always=True)

    def _exchange_menus(self) -> None:
        exchange, add = self._exchange, partial(self._add, self._imports)
        add("import_file", "Tables from a &workbook or CSV file…", exchange.import_file, "", "Ctrl+I")
        add("import_folder", "Tables from a CSV &folder…", exchange.import_folder)
        add("import_series", "&Time series…", exchange.import_series, "import").setIconText("Import time series…")
        add = partial(self._add, self._exports)
        add("export_workbook", "Study to a &workbook…", exchange.export_workbook, "", "Ctrl+E")
        add("export_folder", "Study to a CSV &folder…", exchange.export_folder)
        add("export_tulipa", "Study for &Tulipa 0.22…", partial(exchange.export_for, "tulipa-0.22", "Tulipa 0.22"))
        add("export_pypsa", "Study for P&yPSA…", partial(exchange.export_for, "pypsa", "PyPSA"))
        add("results_workbook", "&Results to a workbook…", partial(exchange.export_results, True))
        add("results_folder", "Results to a &CSV folder…", partial(exchange.export_results, False))
        add("report", "Re&port…", exchange.export_report, "file-pdf-box", "Ctrl+P").setIconText("Report")
        add("export_model", "&Model as LP or MPS…", exchange.export_model)
        self._add_page_commands(self._exports, "picture")
        for name, kind in KINDS.items():
            text = f"Empty workbook: {kind.label.lower()}…"
            add(f"template_{name}", text, partial(exchange.export_template, kind), always=True)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            menu_item(self._recent, literal(str(path)), partial(self._files.open, path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _edit_menu(self, menu: QMenu) -> None:
        add = partial(self._add_on_study, menu)
        add("undo", "Undo", lambda workspace: workspace.document.undo(), "undo", _Key.Undo)
        add("redo", "Redo", lambda workspace: workspace.document.redo(), "redo", "Ctrl+Y; Ctrl+Shift+Z")
        self._add_page_commands(menu, "cut copy copy_with_headings paste duplicate delete select_all")
        self._add_page_commands(menu, "rename connect keep", "add_row delete_rows fill_down scale reset")
        self._add_page_commands(menu, "find filter sort")

    def _view_menu(self, menu: QMenu) -> None:
        add = partial(self._add_on_study, menu)
        add("network", "&Network", _page(NETWORK), "graph-outline", "Ctrl+1")
        self._tables = menu.addMenu(theme.icon("table"), "&Table")
        add("results", "&Results", _page(RESULTS), "chart-box-outline", "Ctrl+9")
        add("variants", "&Variants", _page(VARIANTS), "source-branch")
        add("compare", "&Compare", _page(COMPARE), "compare-horizontal")
        add("sweeps", "S&weeps", _page(SWEEPS), "chart-bell-curve-cumulative")
        menu.addSeparator()
        add("inspector", "Go to the in&spector", lambda workspace: workspace.inspector.focus_first_field(), "", "F4")
        add("problems", "Go to the &problems", lambda workspace: workspace.focus_panel(workspace.problems), "", "F8")
        add("runs", "Go to the r&uns", lambda workspace: workspace.focus_panel(workspace.runs), "", "F7")
        add("log", "Go to the solver &log", lambda workspace: workspace.focus_panel(workspace.log))
        add("page", "&Back to the page", Workspace.focus_page, "", "F6")
        self._add_page_commands(menu, "zoom_in zoom_out fit arrange map")
        menu.addSeparator()
        themes, group = menu.addMenu("T&heme"), QActionGroup(self._window)
        for name, text in (("system", "As the &system"), ("light", "&Light"), ("dark", "&Dark")):
            choice = group.addAction(self._add(themes, name, text, partial(_choose_theme, name), always=True))
            choice.setCheckable(True)
            choice.setChecked(name == (preferences.text("theme") or "system"))

    def list_tables(self, workspace: Workspace) -> None:
        self._tables.clear()
        self._table_actions = {}
        tables = sorted(tables_with_a_page(workspace.document.schema), key=lambda table: bool(table.feature))
        for number, table in enumerate(tables, start=2):
            keys, show = f"Ctrl+{number}" if number < 9 else "", partial(self._run_on_study, _page(table.name))
            self._table_actions[table.name] = menu_item(self._tables, table.label, show, "", keys)

    def _study_menu(self, menu: QMenu) -> None:
        add = partial(self._add_on_study, menu)
        series = menu.addMenu("&Time series")
        icon = "weather-partly-cloudy"
        make = self._add_on_study(series, "make_profile", "&Make a profile…", study_commands.make_profile, icon)
        make.setToolTip("From the weather, or from a typical shape")
        self._add_page_commands(series, "add_series rename_series delete_series", "scale fill normalise")
        add("monthly_time", "Plan by &month…", study_commands.set_monthly_time, "calendar-month-outline")
        add("resolution", "Time r&esolution", _page(RESOLUTION), "view-week-outline")
        add("reduce", "&Reduce to representative periods…", study_commands.reduce, "calendar-collapse-horizontal")
        add("restore", "Go back to the &full profiles", study_commands.restore, "calendar-expand-horizontal")
        menu.addSeparator()
        icon = "source-branch-plus"
        add("new_variant", "New &variant…", lambda workspace: workspace.what_if.new_variant(), icon, "Ctrl+Shift+N")
        add("choose_variant", "&Choose the variant", lambda _: self.variant.showPopup(), "", "Ctrl+Shift+V")
        menu.addSeparator()
        add("propose", "&Propose technologies and regions", study_commands.propose_labels, "tag-multiple-outline")
        add("settings", "&Settings", _page(SETTINGS), "cog-outline", "Ctrl+,")

    def _solve_menu(self, menu: QMenu) -> None:
        add = partial(self._add_on_study, menu)
        add("solve", "&Solve", Workspace.solve, "play", "F5")
        add("quick_check", "&Quick check…", study_commands.quick_check, "play-speed", "Ctrl+F5")
        add("solve_variants", "Solve &variants…", study_commands.solve_variants, "playlist-play", "Ctrl+Shift+F5")
        add("sweep", "S&weep…", study_commands.sweep, "chart-bell-curve-cumulative")
        add("sensitivity", "Se&nsitivity…", lambda workspace: workspace.what_if.sensitivity(), "chart-gantt")
        add("full_year", "Check on the &full year", lambda workspace: workspace.what_if.check_on_full_year())
        add("train", "&Train the policy further", study_commands.solve_from_policy)
        add("run_policy", "&Run by the saved policy", study_commands.solve_from_policy)
        add("stop", "Stop and &keep", lambda workspace: workspace.runner.stop(), "flag-checkered", "Ctrl+.")
        add("cancel", "&Cancel", lambda workspace: workspace.runner.cancel(), "stop", "Shift+F5")
        add("solver_settings", "Solver s&ettings", _page(SETTINGS))

    def _tool_bar(self) -> None:
        named, menus = self.actions, [self._imports.menuAction(), self._exports.menuAction()]
        self._solve_button = solve = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        solve.setObjectName("solve")
        solve.setText("Solve")
        solve.setToolTip(named["solve"].toolTip())
        solve.setIcon(theme.icon("play", theme.ON_ACCENT))
        solve.clicked.connect(named["solve"].trigger)
        self.variant = VariantChooser()
        self.variant.activated.connect(named["page"].trigger)
        named["new_variant"].setIconText("New")
        files = named["open"], named["save"], *menus, named["reload"], named["report"]
        edits = named["undo"], named["redo"], named["search"]
        variants = label("Variant ", "muted"), self.variant, named["new_variant"]
        self.tools = tools = tool_bar(*files, *edits, None, *variants, named["cancel"], solve)
        for first_of_group in (menus[0], named["undo"], named["cancel"]):
            tools.insertSeparator(first_of_group)
        for button in map(tools.widgetForAction, menus):
            assert isinstance(button, QToolButton)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        tools.toggleViewAction().setVisible(False)
        self._window.addToolBar(tools)

    def update(self, workspace: Workspace | None) -> None:
        named = self.actions
        available = _available(workspace) if workspace else dict.fromkeys(_PAGE_COMMANDS)
        steps = {"undo": "", "redo": ""}
        if workspace:
            document = workspace.document
            steps = {"undo": document.history.undoText(), "redo": document.history.redoText()}
            for name, each in self._table_actions.items():
                each.setVisible(name in document.schema.by_name and document.inputs.is_offered(name))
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


class VariantChooser(Chooser):
    """In the tool bar: which variant is in view."""

    def __init__(self) -> None:
        super().__init__(name="Variant", letters=16)
        self._document: Document | None = None
        self._names: list[str] = []
        self.setToolTip("The variant that you see, edit and solve")
        self.activated.connect(self._choose)

    def follow(self, document: Document | None) -> None:
        self._document, self._names = document, ["", *variant_names(document.base)] if document else []
        with QSignalBlocker(self):
            self.offer(name or BASE for name in self._names)
            self.setCurrentIndex(self._names.index(document.variant_name) if document else -1)
        set_property(self, "role", "changed" if document and document.variant else "")

    def _choose(self, at: int) -> None:
        if self._document:
            self._document.choose_variant(self._names[at])


def _page(key: str) -> Callable[[Workspace], None]:
    return lambda workspace: workspace.show_page(key)


def _available(workspace: Workspace) -> dict[str, object]:
    """The commands that need more than an open study, each with something true if it has that."""
    document, runner, page = workspace.document, workspace.runner, workspace.page
    kind, policy = document.kind, None if runner.direct else runner.saved_policy()
    return {
        **{name: name in page.commands for name in _PAGE_COMMANDS},
        **dict.fromkeys(("solve", "quick_check"), not runner.direct),
        **dict.fromkeys(("report", "results_workbook", "results_folder"), document.results.result),
        **dict.fromkeys(("restore", "full_year"), kind.reduction and kind.reduction.is_reduced(document.inputs)),
        **dict.fromkeys(("export_tulipa", "export_pypsa"), document.schema.kind == "planning"),
        "undo": document.history.canUndo(),
        "redo": document.history.canRedo(),
        "reload": document.file.source,
        "reset": "reset" in page.commands and document.variant,
        "inspector": page.has_inspector,
        "cancel": runner.is_running,
        "stop": runner.can_stop,
        "train": policy and not document.is_stale(policy),
        "run_policy": policy and document.is_stale(policy) and document.inputs.setting("mode") == "policy",
        "resolution": kind.resolution,
        "reduce": kind.reduction,
        "propose": kind.propose_labels,
        "make_profile": kind.profiles,
        "monthly_time": kind.monthly_time,
    }


def _choose_theme(name: str) -> None:
    preferences.remember("theme", name)
    theme.apply(name)
