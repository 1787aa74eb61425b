"""Tables of results, to read, sort and copy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.tables.sheet_model import Look, SheetModel
from tulipa_desktop.gui.tables.view import SheetView
from tulipa_desktop.gui.widgets.controls import Chooser, action, column, label, tool_bar
from tulipa_desktop.results.dates import row_starts
from tulipa_desktop.results.result import WHOLE_UNIT_PRICES, Listing, Result, has_whole_units
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.measure import Measure, unit_of
from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.units.display import Display, short_text


@dataclass(frozen=True)
class _Content:
    columns: list[Column]
    cells: list[np.ndarray]
    keys: int
    help: str
    money: str = ""
    row_units: Sequence[Measure] = ()


def _of_result(result: Result, table: Table) -> _Content:
    frame = result.tables[table.name]
    cells = [frame.index.get_level_values(key).to_numpy() for key in frame.index.names]
    cells += [each.to_numpy() for _, each in frame.items()]
    columns = [table.column(name) for name in (*frame.index.names, *frame.columns)]
    keys = frame.index.nlevels
    if result.calendar and (starts := row_starts(result, table.name)) is not None:
        columns.insert(keys, Column("date", result.calendar.heading, CellType.TEXT, "When the step begins."))
        cells.insert(keys, result.calendar.sortable_texts(starts))
        keys += 1
    is_priced = table.name in ("prices", "statistics", "key_figures") and has_whole_units(result)
    help = f"{table.help} {WHOLE_UNIT_PRICES}" if is_priced else table.help
    return _Content(columns, cells, keys, help, result.money)


def _of_listing(listing: Listing) -> _Content:
    types = (CellType.NUMBER if cells.dtype.kind == "f" else CellType.TEXT for _, cells in listing.columns)
    columns = [Column(heading, heading, each, heading) for heading, each in zip(listing.headings, types, strict=True)]
    cells = [cells for _, cells in listing.columns]
    return _Content(columns, cells, listing.keys, listing.help, row_units=listing.row_units)


class ResultModel(SheetModel):
    """Numbers are shown with three or four digits, at a readable size. They are copied as they are."""

    def __init__(self, parent: QObject, display: Display) -> None:
        super().__init__(parent)
        self._display, self._scales = display, dict[int, tuple[str, float]]()
        self._row_units: Sequence[Measure] = ()
        self._cells: list[np.ndarray] = []

    def show(self, content: _Content) -> None:
        self.money, self.sorting, self.frozen, self.columns = content.money, None, content.keys, content.columns
        self._cells = [cells.astype(float) if cells.dtype.kind in "iu" else cells for cells in content.cells]
        self._scales, self._row_units = {}, content.row_units
        self.number_width = 15 if content.row_units else 7
        self._is_label = [each.type is CellType.INTEGER for each in content.columns]
        self.rearrange()

    def rearrange(self) -> None:
        self.order = self.sorted_rows(np.arange(len(self._cells[0])))
        self.reshape(len(self.order), len(self.columns))

    def cells(self, column: int) -> np.ndarray:
        return self._cells[column]

    def heading(self, column: int) -> str:
        label = self.columns[column].label
        return label if isinstance(label, Measure) else super().heading(column)

    def _scale(self, column: int) -> tuple[str, float]:
        if column not in self._scales:
            cells = self._cells[column]
            size = np.abs(cells[np.isfinite(cells)]).max(initial=0) if cells.dtype.kind == "f" else 0.0
            self._scales[column] = self._display.for_heading(self.heading(column), size)
        return self._scales[column]

    def shown_heading(self, column: int) -> str:
        return self._scale(column)[0]

    def widest_numbers(self, column: int) -> list[str]:
        cells, texts = self._cells[column], super().widest_numbers(column)
        if cells.dtype.kind != "f" or not len(numbers := cells[np.isfinite(cells) & (cells != 0)]):
            return texts
        extremes = (numbers.min(), numbers.max(), numbers[np.abs(numbers).argmin()])
        return texts + [short_text(each * self._scale(column)[1]) for each in extremes if not self._row_units]

    def look(self, row: int, column: int) -> Look:
        if row >= len(self.order) or column >= len(self.columns):
            return Look()
        cell = self._cells[column][self.order[row]]
        is_figure = isinstance(cell, float) and not self._is_label[column]  # a year has no thousands
        if self._row_units and not unit_of(self.heading(column)):
            measure = self._row_units[self.order[row]]
            text = self._display.text(cell, measure.unit, measure.carrier) if is_figure else measure.name
            return Look(text, is_figure)
        text = short_text(cell * self._scale(column)[1]) if is_figure else exact_text(cell)
        return Look(text, isinstance(cell, float))


class Numbers(QWidget):
    def __init__(self, titles: list[str], contents: list[Callable[[], _Content]], display: Display) -> None:
        super().__init__()
        self._contents, self.chooser, self._help = contents, Chooser(titles, "Table"), label(role="muted", wrap=True)
        self.model = ResultModel(self, display)
        self.view = SheetView(self.model)
        self.view.sort_on_click()
        copy = action(self, "Copy table", self._copy, "content-copy", tip="Copy the whole table, to paste into Excel")
        tools = tool_bar(self.chooser, copy) if len(titles) > 1 else tool_bar(copy)
        self.setLayout(column(tools, self.view, self.view.bar, column(self._help, margin=6)))
        self.chooser.currentIndexChanged.connect(self._show)
        self._show(0)

    @classmethod
    def of_result(cls, result: Result, tables: Sequence[Table], display: Display) -> Numbers:
        return cls([each.label for each in tables], [partial(_of_result, result, each) for each in tables], display)

    @classmethod
    def of_listings(cls, listings: Sequence[Listing], display: Display) -> Numbers:
        return cls([each.title for each in listings], [partial(_of_listing, each) for each in listings], display)

    def _show(self, at: int) -> None:
        self.view.selectionModel().clear()
        self.model.show(content := self._contents[at]())
        self._help.setText(content.help)

    def _copy(self) -> None:
        self.view.selectAll()
        self.view.copy(with_headings=True)
