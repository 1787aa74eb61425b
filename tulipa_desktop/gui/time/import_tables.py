"""The two tables of the dialog that imports time series: the file's first rows, and the series found in it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from tulipa_desktop.files.series.layout import Layout
from tulipa_desktop.files.series.meaning import SHARE, Storing, useful_series
from tulipa_desktop.files.series.roles import Role
from tulipa_desktop.files.series.time_series import TimeSeries
from tulipa_desktop.files.series.units import tidy_unit
from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import Chooser, action, check_state
from tulipa_desktop.study.cells import exact_text, rounded_text, tidy_text
from tulipa_desktop.study.editing.series_edits import peak_of
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError

NAME, UNIT, DIVISOR, STORED = range(4)
_OWN_PEAK = "its peak"
_TICKED_AT_FIRST = 200
_ROWS, _COLUMNS = 60, 400


class FilePreview(QTableWidget):
    """A drop-down above each column says what it is."""

    role_chosen = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self.choosers: list[Chooser] = []
        self.setAccessibleName("The file")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def show_file(self, layout: Layout | None, roles: list[Role]) -> None:
        self.setRowCount(0)
        self.setColumnCount(min(len(roles), _COLUMNS))
        self.choosers = []
        if layout is None:
            return
        self.setRowCount(min(len(layout.lines), _ROWS) + 1)
        self.setVerticalHeaderLabels(["Is", *map(str, layout.lines[:_ROWS])])
        self.setRowHeight(0, self.fontMetrics().height() + 12)
        for at, role in enumerate(roles[:_COLUMNS]):
            heading = QTableWidgetItem(layout.headings[at] or column_letters(at))
            heading.setToolTip(heading.text())
            self.setHorizontalHeaderItem(at, heading)
            self.choosers.append(chooser := Chooser(Role, f"What {layout.called(at)} is"))
            chooser.setCurrentText(role)
            chooser.activated.connect(lambda chosen, at=at: self._choose(at, list(Role)[chosen]))
            self.setCellWidget(0, at, chooser)
            texts = [exact_text(cell) for cell in layout.columns[at][:_ROWS]]
            for row, text in enumerate(texts, start=1):
                self.setItem(row, at, QTableWidgetItem(text))
            widest = max(map(self.fontMetrics().horizontalAdvance, [*texts[:5], heading.text()[:24], f"{role}      "]))
            self.setColumnWidth(at, min(320, max(110, widest + 24)))
            self._shade(at, role)

    def _choose(self, at: int, role: Role) -> None:
        self._shade(at, role)
        self.role_chosen.emit(at, role)

    def _shade(self, at: int, role: Role) -> None:
        for item in filter(None, (self.item(row, at) for row in range(1, self.rowCount()))):
            item.setData(Qt.ItemDataRole.ForegroundRole, theme.MUTED if role is Role.UNUSED else None)


class SeriesList(QTableWidget):
    """Which series to take, under what name, and what to divide them by."""

    def __init__(self) -> None:
        super().__init__(0, 4)
        self.names: list[str] = []  # in the file
        self._suggested: dict[str, tuple[Storing, str]] = {}
        self._offered = ""  # the name that was last put in for a lone series
        self.setAccessibleName("Series")
        self.setHorizontalHeaderLabels(["Import as", "Unit in file", "Divide by", "Stored as"])
        self.horizontalHeader().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        for at, width in ((UNIT, 90), (DIVISOR, 80), (STORED, 170)):
            self.setColumnWidth(at, width)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.setFixedWidth(540)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(action(self, "Tick all", lambda: self._tick(Qt.CheckState.Checked)))
        self.addAction(action(self, "Tick none", lambda: self._tick(Qt.CheckState.Unchecked)))

    def _tick(self, state: Qt.CheckState) -> None:
        with QSignalBlocker(self):
            for item in (items := [each for at in range(self.rowCount()) if (each := self.item(at, NAME))]):
                item.setCheckState(state)
        for item in items[:1]:
            self.itemChanged.emit(item)

    def list_series(self, found: TimeSeries, suggested: dict[str, Storing]) -> None:
        """The analyst's names, ticks and divisors stay for as long as they fit."""
        with QSignalBlocker(self):
            if is_new := list(found.values) != self.names:
                self.names, self._suggested, self._offered = list(found.values), {}, ""
                self.setRowCount(len(self.names))
            useful = set(useful_series(found)[:_TICKED_AT_FIRST])
            for at, name in enumerate(self.names):
                storing = suggested[name]
                is_peak = storing.megawatts and storing.divisor == peak_of(found.rates(name))
                text = _OWN_PEAK if is_peak else f"{storing.divisor:g}"
                if is_new:
                    self.setItem(at, NAME, item := QTableWidgetItem(name))
                    item.setCheckState(check_state(name in useful))
                if is_new or self._suggested[name][1] != text:
                    self.setItem(at, DIVISOR, QTableWidgetItem(text))
                if self.text(at, UNIT) != found.units[name] or is_new:
                    self.setItem(at, UNIT, QTableWidgetItem(found.units[name]))
                self._suggested[name] = storing, text
                self.describe(at, "")

    def offer_name(self, name: str) -> None:
        """For a lone ticked series, unless the analyst has named it. Without a name, it gets the file's again."""
        ticked = self.ticked()
        with QSignalBlocker(self):
            for at, own in enumerate(self.names):
                if (item := self.item(at, NAME)) and item.text() in (own, self._offered):
                    item.setText(name if name and ticked == [at] else own)
        self._offered = name

    def describe(self, at: int, text: str) -> None:
        with QSignalBlocker(self):
            self.setItem(at, STORED, item := QTableWidgetItem(text))
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)

    def text(self, at: int, position: int) -> str:
        item = self.item(at, position)
        return tidy_text(item.text()) if item else ""

    def unit(self, at: int) -> str:
        return tidy_unit(self.text(at, UNIT))

    def ticked(self) -> list[int]:
        items = ((at, self.item(at, NAME)) for at in range(self.rowCount()))
        return [at for at, item in items if item and item.checkState() == Qt.CheckState.Checked]

    def storing(self, at: int, placed: np.ndarray) -> Storing:
        """A peak is that of the values on the study's steps. Raises `StudyError` for a divisor that will not do."""
        (storing, suggested), text = self._suggested[self.names[at]], self.text(at, DIVISOR)
        if text.casefold() in (_OWN_PEAK, "peak"):
            return replace(storing, divisor=peak_of(placed) or 1.0, unit=SHARE)
        divisor = storing.divisor if text == suggested else parse_number(text, preferences.typing_mark())
        if not divisor or not np.isfinite(divisor):
            raise StudyError(f"{self.names[at]} cannot be divided by '{text}'. Enter a number, or '{_OWN_PEAK}'.")
        if divisor == 1 and text != suggested:
            return Storing(1.0, self.unit(at) if storing.unit == SHARE else storing.unit)
        return replace(storing, divisor=divisor, warning=storing.warning if text == suggested else "")


def stored_as(storing: Storing) -> str:
    if storing.megawatts:
        return f"a share of {rounded_text(storing.divisor * storing.megawatts, 5)} MW"
    return "a share" if storing.unit == SHARE else storing.unit
