"""The series found in a download: which to take, under what name, and what to divide them by."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from tulipa_desktop.files.series.meaning import SHARE, Storing, useful_series
from tulipa_desktop.files.series.time_series import TimeSeries
from tulipa_desktop.files.series.units import tidy_unit
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.widgets.controls import action, check_state
from tulipa_desktop.study.cells import rounded_text, tidy_text
from tulipa_desktop.study.editing.series_edits import peak_of
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError

NAME, UNIT, DIVISOR, STORED = range(4)
_OWN_PEAK = "its peak"
_TICKED_AT_FIRST = 200


class SeriesList(QTableWidget):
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
