"""One box that finds any command, page, field, element or chart by its name."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from anyascii import anyascii
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QHeaderView, QMainWindow, QMenu, QTreeWidget, QTreeWidgetItem

from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.pages.result_choosers import BUSINESS_TAB, LIMITS_TAB, STATISTICS_TAB, SUMMARY_TAB, TABLES_TAB
from tulipa_desktop.gui.shell.navigation import NETWORK, RESULTS
from tulipa_desktop.gui.shell.workspace import Workspace
from tulipa_desktop.gui.widgets.controls import column, label, search_box
from tulipa_desktop.results.business_case import BUSINESS_CASE
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.schema import POSITION, SETTINGS, Column, Table

_MOST_SHOWN = 40
_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_LEVELISED = "lcoe lcoh lcos levelized levelised cost of energy, electricity, heat, hydrogen or storage"

# Other words by which analysts look for a command or a tab, by the name that the search shows.
_SYNONYMS = {
    "Reduce to representative periods": "typical days, typical weeks, representative days, clustering, aggregation",
    "Go back to the full profiles": "full year, hourly, 8760",
    "Plan by month": "monthly reservoirs, water values, sddp",
    "Make a profile": "weather, wind, solar pv, load shape",
    "New variant": "what-if, what if, scenario, case",
    "Solve": "run, calculate, optimise, optimize",
    "Sweep": "data table, parameter range",
    "Sensitivity": "tornado",
    "Report": "pdf, word, print",
    "Tables from a workbook or CSV file": "excel xlsx spreadsheet",
    "Study to a workbook": "excel xlsx spreadsheet",
    "Results to a workbook": "excel xlsx spreadsheet",
    "Settings": "options, preferences",
    "Mouse and keys": "keyboard shortcuts",
    BUSINESS_TAB: "npv, net present value, irr, payback, cash flow",
    "Levelised costs": _LEVELISED,
    STATISTICS_TAB: f"capacity factor, full load hours, curtailment, {_LEVELISED}",
}


def _plain(text: str) -> str:
    return anyascii(text).casefold()


@dataclass(frozen=True)
class Entry:
    name: str
    where: str
    go: Callable[[], object]
    help: str = ""

    @cached_property
    def _texts(self) -> tuple[str, str, str]:
        name, where = _plain(self.name), _plain(self.where)
        return name, f"{name} {where}", f"{name} {where} {_plain(self.help)} {_SYNONYMS.get(self.name, '')}"

    def rank(self, words: list[str]) -> int | None:
        """Lower is better: the whole name, its start, a part of it, its place, and last its help or synonyms."""
        name, typed = self._texts[0], " ".join(words)
        fits = [name == typed, name.startswith(typed), *(all(word in text for word in words) for text in self._texts)]
        return fits.index(True) if any(fits) else None


def _commands(actions: list[QAction], path: str) -> Iterator[Entry]:
    for each in (each for each in actions if each.isEnabled() and each.isVisible() and each.text()):
        name = each.text().replace("&&", "\0").replace("&", "").replace("\0", "&").rstrip("…")
        if isinstance(menu := each.menu(), QMenu):
            yield from _commands(menu.actions(), f"{path} > {name}" if path else name)
        else:
            keys = each.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            yield Entry(name, f"{path}  ({keys})" if keys else path, each.trigger)


def _show_field(workspace: Workspace, table: Table, field: Column | None) -> None:
    """What belongs to a feature that is off leads to its switch."""
    document = workspace.document
    if off := [each for each in (table.feature, field and field.feature) if each and not document.inputs.is_on(each)]:
        workspace.show_cell(SETTINGS, None, document.schema.switch_of(off[0]))
        workspace.stack.say("info", f"Tick '{document.schema.label_of(off[0])}' to use '{(field or table).label}'.")
    else:
        chosen = [row for name, row in document.selection if name == table.name]
        workspace.show_cell(table.name, chosen[0] if chosen else None, field.name if field else None)


def _show_element(workspace: Workspace, table: Table, row: int) -> None:
    """The network stays in view if it is."""
    if POSITION[0] in table.declared and workspace.page is workspace.pages.get(NETWORK):
        workspace.document.select([(table.name, row)])
        workspace.focus_page()
    else:
        workspace.show_cell(table.name, row, None)


def _show_chart(workspace: Workspace, title: str) -> None:
    page: Any = workspace.open_page(RESULTS)
    if title in page.titles:  # a solve may have ended meanwhile
        page.open_tab(title)


def _other_tabs(result: Result | None) -> list[str]:
    """Before a solve, they lead to the page that asks for one."""
    needs = {BUSINESS_TAB: ("investments", BUSINESS_CASE), LIMITS_TAB: ("limits",)}
    filled = {table.name for table in result.filled_tables} if result else set()
    return [SUMMARY_TAB, STATISTICS_TAB, TABLES_TAB, *(tab for tab, tables in needs.items() if filled & set(tables))]


def _of_study(workspace: Workspace) -> Iterator[Entry]:
    document, inputs = workspace.document, workspace.document.inputs
    tables = [each for each in document.schema.tables if not each.is_what_if and not each.is_backstage]
    for table in tables:
        names = inputs.names(table.name) if table.named_by and not table.belongs_to else []
        for row, name in enumerate(names):
            yield Entry(name, table.label, partial(_show_element, workspace, table, row))
        for name in inputs.series_names(table.name):
            yield Entry(name, table.label, partial(workspace.show_cell, table.name, None, name))
    shown = document.results
    for view in document.kind.charts(shown.result, shown.scope, shown.facet) if shown.result else ():
        if view.chart:
            yield Entry(view.title, "Chart in Results", partial(_show_chart, workspace, view.title))
    for title in _other_tabs(document.results.part):
        yield Entry(title, "Tab in Results", partial(_show_chart, workspace, title))
    for table in tables:
        if not inputs.is_on(table.feature):
            yield Entry(table.label, "Table", partial(_show_field, workspace, table, None), table.help)
        # The tables by year and by technology repeat the fields of others.
        fields = [] if table.overrides else table.columns
        where = "Setting" if table.name == SETTINGS else f"Field of {table.label}"
        for field in (field for field in fields if not field.is_handed_down and field.name not in POSITION):
            yield Entry(field.label, where, partial(_show_field, workspace, table, field), f"{field.name} {field.help}")


class SearchDialog(QDialog):
    def __init__(self, window: QMainWindow, entries: list[Entry]) -> None:
        super().__init__(window)
        self._entries, self.found = entries, list[Entry]()
        self.setWindowTitle("Search")
        self.box, self.list = search_box("A command, a field or a name"), QTreeWidget()
        self.box.setMaximumWidth(10_000)
        self.box.installEventFilter(self)
        self.list.setColumnCount(2)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setAccessibleName("Matches")
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._note = label(role="muted")
        self.setLayout(column(self.box, self.list, self._note, margin=12, spacing=8))
        self.resize(680, 420)
        self.box.textChanged.connect(self._match)
        self.box.returnPressed.connect(lambda: self.accept() if self.found else None)
        self.list.itemClicked.connect(self.accept)
        self._match("")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _MOVES:
            return QApplication.sendEvent(self.list, event)
        return False

    def _match(self, text: str) -> None:
        words = _plain(text).split()
        ranked = [(rank, at) for at, each in enumerate(self._entries) if (rank := each.rank(words)) is not None]
        self.found = [self._entries[at] for _, at in sorted(ranked)[:_MOST_SHOWN]]
        self.list.clear()
        for entry in self.found:
            QTreeWidgetItem(self.list, [entry.name, entry.where])
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        note = "Choose with the arrow keys, and press Enter." if self.found else "Nothing has these words. Try fewer."
        self._note.setText(note)

    @property
    def chosen(self) -> Entry:
        return self.found[self.list.currentIndex().row()]


def search(window: QMainWindow, workspace: Workspace | None) -> None:
    if workspace:
        workspace.document.typing_ends.emit()
    entries = [*_commands(window.menuBar().actions(), ""), *(_of_study(workspace) if workspace else ())]
    dialog, chosen = SearchDialog(window, entries), list[Entry]()
    dialog.accepted.connect(lambda: chosen.append(dialog.chosen))
    if messages.run(dialog):
        chosen[0].go()
