"""In the inspector: a series that belongs to the selected element, such as a demand's load."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QGridLayout

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.inspector.fields import LineField, Remark
from tulipa_desktop.gui.inspector.sparkline import Sparkline
from tulipa_desktop.gui.widgets.controls import label, push_button, set_property, tooltip
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import series_edits
from tulipa_desktop.study.parsing import parse_cell, why_unreadable
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.schema import Table
from tulipa_desktop.study.units.quantities import CellUnit, parse_quantity

_VARIES = "varies"


class OwnSeries:
    def __init__(self, document: Document, table: Table, grid: QGridLayout) -> None:
        assert table.series
        self._document, self._table, self._column = document, table, table.series
        self._names: list[str] = []
        self.field = LineField(table.name, replace(table.series, empty_means=_VARIES), self._enter)
        self._caption, self._plot = label(wrap=True), Sparkline()
        self.remark: Remark | None = None
        self.opener = push_button(f"Open {table.label}", self._open_table)
        self.field.setToolTip(tooltip(table.series.help, "A number that you enter here holds for the whole horizon."))
        self.field.setAccessibleName(table.series.label)
        at = grid.rowCount()
        grid.addWidget(self._caption, at, 0)
        grid.addWidget(self.field, at, 1)
        grid.addWidget(self._plot, at + 1, 0, 1, 2)
        grid.addWidget(self.opener, at + 2, 1)
        document.typing_ends.connect(self.field.hand_in)

    def _open_table(self) -> None:
        self._document.cell_wanted.emit(self._table.name, None, self._names[0])

    def show_for(self, rows: list[int]) -> bool:
        """Whether any of these elements needs the series."""
        inputs, table = self._document.inputs, self._table.name
        names, wanted = inputs.names(str(self._table.series_of)), set(inputs.series_wanted(table))
        self._names = [names[row] for row in rows if names[row] in wanted]
        for widget in (self._caption, self.field, self.opener):
            widget.setVisible(bool(self._names))
        given = [inputs.values(table, name) for name in self._names if name in inputs.cells(table)]
        levels = np.unique(np.concatenate([np.empty(0), *given]))
        is_whole = len(given) == len(self._names) and len(levels) > 0 and not np.isnan(levels).any()
        is_whole = is_whole and series_edits.rows_lacking(inputs, table) == 0
        self._caption.setText(self._column.heading(self._document.money))
        self.field.show_cells(inputs, [float(levels[0]) if is_whole and len(levels) == 1 else None])
        self.field.setPlaceholderText(_VARIES if is_whole else "one value for all")
        advice = f"{self._column.label}: Enter one value, or open its table to paste a series."
        self.remark = Remark("error", advice) if self._names and not is_whole else None
        for widget in (self._caption, self.field):
            set_property(widget, "role", "error" if self.remark else "")
        self._plot.setVisible(varies := len(given) == 1 and len(levels) > 1)
        if varies:
            self._plot.show_values(given[0][inputs.in_time_order(table)])
        return bool(self._names)

    def _enter(self, typed: object) -> None:
        names, value = self._names, parse_cell(self._column, typed, preferences.typing_mark())

        def change(draft: Draft) -> None:
            measure = CellUnit(self._column.unit_in(self._document.money), self._document.money)
            number = parse_quantity(value, measure, preferences.typing_mark()) if isinstance(value, str) else value
            if isinstance(value, str) and number is None:
                raise StudyError(f"This is {why_unreadable(self._column, value)}")
            if number is not None:
                series_edits.fill(draft, self._table.name, names, None, number)

        self._document.edit(f"Change {self._column.label} of {listed(names)}", change)
        self._document.selection_changed.emit()  # so that a refused value does not stay in the field
