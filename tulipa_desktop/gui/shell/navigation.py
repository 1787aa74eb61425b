"""The list of pages, with each table's size and its worst problem."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import tooltip
from tulipa_desktop.study.schema import SETTINGS, Schema, Table
from tulipa_desktop.study.variants.tables import VARIANT_TABLES, variant_names

# Other pages go by their table's name.
NETWORK, RESOLUTION, RESULTS = "network page", "resolution page", "results page"
VARIANTS, COMPARE, SWEEPS = "variants page", "compare page", "sweeps page"
TIME_SECTION = "Time"


def tables_with_a_page(schema: Schema) -> list[Table]:
    return [table for table in schema.tables if table.name != SETTINGS and not table.is_what_if]


class Navigation(QTreeWidget):
    chosen = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.entries: dict[str, QTreeWidgetItem] = {}
        self._opened: set[str] = set()
        self.shows_all = False
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setIndentation(0)
        self.setIconSize(QSize(18, 18))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(170)
        self.setAccessibleName("Pages")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self._headings: dict[str, QTreeWidgetItem] = {}
        self._fill()
        self.currentItemChanged.connect(self._choose)
        self.itemClicked.connect(self._toggle_all)
        for signal in (document.changed, document.problems_changed, document.result_changed, theme.announcer.changed):
            signal.connect(self.refresh)
        self.refresh()

    def _fill(self) -> None:
        tables = tables_with_a_page(self._document.schema)
        self._add(NETWORK, "Network", "graph-outline")
        self._add(SETTINGS, "Settings", "cog-outline")
        self._add(RESULTS, "Results", "chart-box-outline")
        self._add(VARIANTS, "Variants", "source-branch", "What-ifs, and what each changes.")
        self._add(COMPARE, "Compare", "compare-horizontal", "Runs side by side.")
        self._add(SWEEPS, "Sweeps", "chart-bell-curve-cumulative", "How results depend on a number.")
        for section in dict.fromkeys(table.section for table in tables):
            self._add_heading(section)
            for table in (each for each in tables if each.section == section):
                self._add(table.name, table.label, "chart-line" if table.series else "table", table.help)
            if section == TIME_SECTION and self._document.kind.resolution:
                self._add(RESOLUTION, "Resolution", "view-week-outline", "Give flows blocks of several timesteps.")
        self.more = QTreeWidgetItem(self)
        self.more.setIcon(0, theme.icon("dots-horizontal", theme.MUTED))
        self.more.setFlags(Qt.ItemFlag.ItemIsEnabled)

    def _add_heading(self, text: str) -> None:
        item, font = QTreeWidgetItem(self, [text.upper()]), self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        font.setBold(True)
        item.setFont(0, font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(0, QSize(0, 32))
        item.setTextAlignment(0, Qt.AlignmentFlag.AlignBottom)
        self._headings[text] = item

    def _add(self, key: str, text: str, icon: str, help: str = "") -> None:
        item = self.entries[key] = QTreeWidgetItem(self, [text])
        item.setIcon(0, theme.icon(icon))
        item.setToolTip(0, tooltip(f"{text}. {help}" if help else ""))
        item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def refresh(self) -> None:
        document = self._document
        worst = {problem.table: problem.severity for problem in reversed(document.problems)}
        if document.results.result and (document.results.failure or document.is_stale(document.results.result)):
            worst[RESULTS] = "warning"
        for name in (table.name for table in VARIANT_TABLES if table.name in worst):
            worst[VARIANTS] = worst[name]
        self.entries[VARIANTS].setText(1, str(len(variant_names(document.base)) or ""))
        self.entries[SWEEPS].setHidden(SWEEPS not in self._opened and not any(r.job.sweep for r in document.runs.all))
        for key, item in self.entries.items():
            item.setIcon(1, theme.severity_icon(worst[key]) if key in worst else QIcon())
            item.setForeground(1, theme.MUTED)
            if key != SETTINGS and (table := document.schema.by_name.get(key)):
                size = len(document.inputs.series_names(key)) if table.series else document.inputs.length(key)
                item.setText(1, f"{size:,}" if size else "")
                # The palette offers every sort of element, so the list need not.
                is_basic = not table.advanced and (table.required or not table.named_by)
                is_used = is_basic or (size > 0 and not table.is_backstage) or key in worst or key in self._opened
                is_on = document.inputs.is_on(table.feature) and (size > 0 or not table.is_backstage)
                item.setHidden(not (is_used or (is_on and (self.shows_all or table.comes_with_feature))))
        for section, heading in self._headings.items():
            tables = (table for table in tables_with_a_page(document.schema) if table.section == section)
            heading.setHidden(all(self.entries[table.name].isHidden() for table in tables))
        self.more.setText(0, "Fewer tables" if self.shows_all else "More tables")
        for item in (self.more, *self._headings.values()):
            item.setForeground(0, theme.MUTED)

    def show_as_current(self, key: str) -> None:
        self._opened = {key}
        self.refresh()
        with QSignalBlocker(self):
            self.setCurrentItem(self.entries[key])

    def _choose(self, item: QTreeWidgetItem) -> None:
        for key in [key for key, each in self.entries.items() if each is item]:
            self.chosen.emit(key)

    def _toggle_all(self, item: QTreeWidgetItem) -> None:
        if item is self.more:
            self.shows_all = not self.shows_all
            for key in set(self._opened):
                self.show_as_current(key)
