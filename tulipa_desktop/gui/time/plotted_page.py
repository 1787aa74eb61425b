"""A table with a chart of it beside it."""

from __future__ import annotations

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction

from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tables.page import TablePage
from tulipa_desktop.gui.widgets.controls import column, holder, tool_bar
from tulipa_desktop.results.charts import Chart
from tulipa_desktop.study.schema import Table


class PlottedPage(TablePage):
    def __init__(self, document: Document, table: Table, menu_actions: list[QAction]) -> None:
        super().__init__(document, table, menu_actions)
        self.panel = ChartPanel(table.label)
        self._side = column(self.panel)
        self.body.addWidget(holder(self._side))
        self.body.setSizes([1000, 1000])
        self.commands["picture"] = self.panel.save_picture
        # Later, so that a held arrow key is not slowed down by drawing.
        self.redraw = QTimer(self, singleShot=True, interval=30)
        self.redraw.timeout.connect(self._draw)

    def offer(self, actions: list[QAction]) -> None:
        """Further tools, above the chart."""
        self._side.insertWidget(0, tool_bar(*actions))

    def refresh(self) -> None:
        super().refresh()
        self.redraw.start()

    def chart(self) -> Chart | str:
        """Or what to do to get one."""
        return self.document.kind.previews[self.table.name](self.document.inputs) or "Add rows to see them here."

    def _draw(self) -> None:
        self.panel.show_chart(self.chart())
