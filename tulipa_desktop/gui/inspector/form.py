"""The fields of some rows of one table: only those that apply, in their groups."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QMenu, QWidget

from tulipa_desktop.gui import element_edits
from tulipa_desktop.gui.dialogs.rule_switch import switch_rules
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.inspector.fields import ChoiceField, Field, LineField, Remark, TextField, TickField, field_for
from tulipa_desktop.gui.inspector.own_series import OwnSeries
from tulipa_desktop.gui.inspector.sparkline import Sparkline
from tulipa_desktop.gui.widgets.controls import label, menu_item, pop_up, set_property, tooltip
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.column_help import empty_cell_text, full_help
from tulipa_desktop.study.entries import unit_of_rows
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import sentence
from tulipa_desktop.study.references import series_tables_of
from tulipa_desktop.study.schema import NOTES_COLUMN, POSITION, SETTINGS, Column, Table
from tulipa_desktop.study.units.display import Shown, short_text
from tulipa_desktop.study.variants.describing import inherited_in_words

_SERIES = "Time series"


@dataclass(frozen=True)
class _Line:
    column: Column
    caption: QLabel | None  # none if the heading of its group says it all
    field: Field
    note: QLabel | None  # the help if the form explains itself, or else the instalment; always there or never
    plot: Sparkline | None


def _add_heading(grid: QGridLayout, text: str) -> QLabel:
    grid.addWidget(heading := label(text, "section"), grid.rowCount(), 0, 1, 2)
    return heading


class Form(QWidget):
    def __init__(self, document: Document, table: Table, explains: bool = False) -> None:
        super().__init__()
        self._document, self._table, self._explains = document, table, explains
        self._rows: list[int] = []
        self._lines: list[_Line] = []
        self._headings: dict[str, QLabel] = {}
        self._remarks: dict[str, Remark] = {}  # by column
        self._seen: set[str] = set()  # once in sight, a field stays for as long as it applies and its rows are selected
        self.fields: dict[str, Field] = {}
        self.more = QCheckBox("Show advanced fields")
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(5)
        grid.setColumnMinimumWidth(0, 145)
        grid.setColumnStretch(1, 1)
        columns = [column for column in table.columns if column.name not in POSITION]
        self.series: dict[str, OwnSeries] = {}
        for group in dict.fromkeys(column.group for column in columns):
            if group == NOTES_COLUMN.group:
                self._headings[_SERIES] = _add_heading(grid, _SERIES)
                owned = series_tables_of(document.schema, table.name)
                self.series = {each.name: OwnSeries(document, each, grid) for each in owned}
            self._headings[group] = _add_heading(grid, group)
            for column in (each for each in columns if each.group == group):
                self._add_line(grid, column)
        grid.addWidget(self.more, grid.rowCount(), 0, 1, 2)
        self.more.toggled.connect(self._start_afresh)

    def _add_line(self, grid: QGridLayout, column: Column) -> None:
        field = self.fields[column.name] = field_for(self._table.name, column, partial(self._enter, column))
        is_profile = column.refers_to and self._document.schema[column.refers_to].series
        caption = None if column.label == column.group and isinstance(field, TextField) else label(wrap=True)
        note = label(role="muted", wrap=self._explains) if self._explains or column.yearly else None
        line, at = _Line(column, caption, field, note, Sparkline() if is_profile else None), grid.rowCount()
        if caption:
            grid.addWidget(caption, at, 0)
        grid.addWidget(field, at, int(bool(caption)), 1, 1 if caption else 2)
        if note:
            grid.addWidget(note, at + 1, int(self._explains), 1, 2 - self._explains)
        if line.plot:
            grid.addWidget(line.plot, at + 2, 0, 1, 2)
        if isinstance(field, LineField | TextField):
            self._document.typing_ends.connect(field.hand_in)
        field.setAccessibleName(column.label)
        field.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        field.customContextMenuRequested.connect(partial(self._show_menu, line))
        self._lines.append(line)

    def add_extra(self, group: str, caption: str, field: QWidget, help: str) -> None:
        """A field that is not a cell of the study."""
        _add_heading(self._grid, group)
        self._grid.addWidget(label(caption), at := self._grid.rowCount(), 0)
        self._grid.addWidget(field, at, 1)
        self._grid.addWidget(label(help, "muted", wrap=True), at + 1, 1)

    def _changed(self, column: Column) -> list[int]:
        variant = self._document.variant
        return [row for row in self._rows if variant and variant.differs(self._table.name, column.name)[row]]

    def _show_menu(self, line: _Line, at: QPoint) -> None:
        document, table, field, column = self._document, self._table.name, line.field, line.column
        menu = field.createStandardContextMenu() if isinstance(field, LineField | TextField) else QMenu(self)
        menu.addSeparator()
        if rows := self._changed(column):
            reset = partial(element_edits.reset, document, table, [(column.name, rows)])
            menu_item(menu, "Reset to the inherited value", reset, "restore")
        if column.is_numeric and not column.is_remark and column.name not in self._table.key:
            sweep = partial(document.sweep_wanted.emit, table, [(column.name, self._rows)])
            menu_item(menu, "Sweep…", sweep, "chart-bell-curve-cumulative")
        pop_up(menu, field, at)

    def show_rows(self, rows: list[int]) -> None:
        if rows != self._rows:
            self._seen.clear()
        self._rows = rows
        self.refresh()

    def _start_afresh(self) -> None:
        self._seen.clear()
        self.refresh()

    def _applying(self, column: Column) -> list[int]:
        """A value goes only to the selected rows that it means something for."""
        applies = self._document.inputs.applies(self._table.name, column.name)
        return [row for row in self._rows if applies[row]]

    def _enter(self, column: Column, value: object) -> None:
        rule_sets = self._document.kind.rule_sets
        if rule_sets and (self._table.name, column.name) == (SETTINGS, rule_sets.setting) and value in rule_sets.names:
            switch_rules(self, self._document, str(value))
        elif rows := self._applying(column) or self._rows:
            element_edits.enter(self._document, self._table.name, rows, column.name, value, self._shown(column))
        self.refresh()

    def _shown(self, column: Column) -> Shown:
        document, table = self._document, self._table.name
        if column.row_unit:
            return Shown(unit_of_rows(document.inputs, table, column.name, self._rows))
        carrier = document.carrier_of(table, self._rows) if document.display.weighs_hydrogen else ""
        return document.shown(table, column.name, carrier)

    def _is_aside(self, column: Column, rows: list[int]) -> bool:
        """Advanced, or said in another way already."""
        inputs, table = self._document.inputs, self._table.name
        is_said = bool(column.instead_of) and not empty(inputs.given(table, column.instead_of)[rows]).any()
        return (column.advanced or is_said) and bool(empty(inputs.given(table, column.name)[rows]).all())

    def _instalment(self, column: Column, rows: list[int]) -> str:
        inputs, table = self._document.inputs, self._table.name
        if not column.yearly or len(amounts := set(column.yearly(inputs, table)[rows].tolist())) != 1:
            return ""
        shown, amount = self._shown(column), amounts.pop()
        return f"That is {short_text(shown.of(amount))} {shown.unit} a year." if np.isfinite(amount) else ""

    def refresh(self) -> None:
        self._remarks = {}
        if not self._rows:
            return
        applying = {line.column.name: self._applying(line.column) for line in self._lines}
        unused = {name for name, rows in applying.items() if rows and self._is_aside(self._table.column(name), rows)}
        groups = {_SERIES for each in self.series.values() if each.show_for(self._rows)}
        for line in self._lines:
            name, rows = line.column.name, applying[line.column.name]
            if rows and (self.more.isChecked() or name not in unused):
                self._seen.add(name)
            if self._show_line(line, rows, is_wanted=bool(rows) and name in self._seen):
                groups.add(line.column.group)
        for group, heading in self._headings.items():
            heading.setVisible(group in groups)
        self.more.setVisible(bool(unused))

    def _show_line(self, line: _Line, rows: list[int], is_wanted: bool) -> bool:
        document, table, column = self._document, self._table, line.column
        found = (document.checker.in_cell(table.name, row, column.name) for row in self._rows)
        problem = next(filter(None, found), None)
        changed, is_shared_key = self._changed(column), len(self._rows) != 1 and column.name in table.key
        is_shown = bool(is_wanted or problem or changed) and not is_shared_key
        cells = document.inputs.cells(table.name)[column.name][rows or self._rows]
        shown = self._shown(column)
        worded = replace(document.inputs.column(table.name, column.name), unit=shown.unit)
        role, said = "", ""
        if problem:
            role, said = problem.severity, problem.message
            if len(self._rows) == 1:
                said = sentence(said.removeprefix(f"{document.inputs.names(table.name)[self._rows[0]]}: "))
        elif changed and (variant := document.variant):
            inherited = {inherited_in_words(document.base, variant, table.name, column, row, shown) for row in changed}
            role, said = "changed", inherited.pop() if len(inherited) == 1 else "Changed in this variant"
        if said:
            self._remarks[column.name] = Remark(role, said if worded.label in said else f"{worded.label}: {said}")
        if line.note:
            line.note.setVisible(is_shown)
        for widget in filter(None, (line.caption, line.field)):
            widget.setVisible(is_shown)
            widget.setToolTip(tooltip(said, full_help(worded, document.money)))
            set_property(widget, "role", role)
        if line.plot:
            self._plot(line.plot, column, document.inputs.given(table.name, column.name)[rows if is_shown else []])
        if is_shown:
            if line.caption:
                line.caption.setText(worded.heading(document.money))
            self._show_cells(line.field, worded, cells, rows or self._rows, shown)
            if line.note:
                # In some fonts an empty label is lower than a line of text, and the fields below would move.
                line.note.setText(worded.help if self._explains else self._instalment(column, rows) or " ")
        return is_shown

    def _show_cells(self, field: Field, column: Column, cells: np.ndarray, rows: list[int], shown: Shown) -> None:
        inputs, table = self._document.inputs, self._table.name
        given, is_blank = inputs.given(table, column.name)[rows], empty(cells).all()
        otherwise = empty_cell_text(inputs, table, column, rows, shown)
        if isinstance(field, ChoiceField):
            field.row, field.inherited = rows[0], otherwise if is_blank and not empty(given).all() else ""
        own = (inputs.ticks(table, column.name)[rows] if isinstance(field, TickField) else cells).tolist()
        field.show_cells(inputs, [shown.of(each) if isinstance(each, float) else each for each in own])
        if isinstance(field, LineField) and is_blank:
            stored = parse_number(empty_cell_text(inputs, table, column, rows)) if shown.unit == "kg/h" else None
            # Costs are quoted for each MW of hydrogen too, so a size says how many those are.
            hint = f"{short_text(shown.of(stored))} ({short_text(stored)} MW)" if stored else otherwise
            field.setPlaceholderText(hint)

    def _plot(self, plot: Sparkline, column: Column, cells: np.ndarray) -> None:
        inputs, table, names = self._document.inputs, str(column.refers_to), set(cells.tolist())
        is_known = len(names) == 1 and names <= set(inputs.series_names(table)) and inputs.length(table) > 0
        plot.setVisible(is_known)
        if is_known:
            plot.show_values(inputs.values(table, names.pop())[inputs.in_key_order(table)])

    def remarks(self, focused: QWidget | None) -> list[Remark]:
        """Those of the field that has the focus come first."""
        if not self._rows:
            return []
        own = [name for name, field in self.fields.items() if field is focused]
        found = [self._remarks[name] for name in (*own, *self._remarks) if name in self._remarks]
        found += [each.remark for each in self.series.values() if each.remark]
        for name in () if self._explains else own:
            column = self._document.inputs.column(self._table.name, name)
            found.append(Remark("muted", full_help(replace(column, unit=self._shown(column).unit), "")))
        return found
