"""Imports time series from any sheet or CSV file, and says what it does with them."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QHeaderView, QPlainTextEdit, QTableWidget, QTableWidgetItem, QWidget

from tulipa_desktop.files.series.importer import SeriesOptions, TimeSeries, read_grid, read_series, series_sources
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tasks import with_progress
from tulipa_desktop.gui.widgets.controls import Banner, Chooser, column, label, row
from tulipa_desktop.results.charts import LineChart, Series
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.cells import exact_text, rounded_text, tidy_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.series_edits import completed, peak_of, put_series, rows_by_alternative
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError, counted, listed, sentence
from tulipa_desktop.study.schema import Table

_NAME, _PEAK, _DIVISOR = range(3)
_ADVICE = "Profiles are shares from 0 to 1. Divide a demand in MW by its peak, and an output in MW by its capacity."


def import_series(parent: QWidget, document: Document, path: Path, open_table: Table | None) -> Table | None:
    """The table that the series went into."""
    document.typing_ends.emit()
    with messages.refusals_shown(parent, f"{path.name} was not imported"):
        dialog = SeriesDialog(parent, document, open_table, path, series_sources(path))
        if messages.run(dialog) and document.edit(
            f"Import {listed(list(dialog.chosen()))} from {path.name}", dialog.apply
        ):
            return dialog.table
    return None


class SeriesDialog(QDialog):
    def __init__(
        self, parent: QWidget, document: Document, open_table: Table | None, path: Path, sources: list[Source]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import time series from {path.name}")
        self._inputs, self._path, self._sources = document.inputs, path, sources
        self._tables = [table for table in document.schema.tables if table.step_hours]
        self.target = Chooser(table.label for table in self._tables)
        self.target.setCurrentIndex(self._tables.index(open_table) if open_table in self._tables else 0)
        key = self.table.alternatives
        numbers = rows_by_alternative(completed(self._inputs, self.table.name), self.table.name) if key else {}
        self._alternatives = [0, *numbers]
        self.alternative = Chooser([f"every {key}", *(f"{key} {number}" for number in numbers)])
        self._advice = label(role="muted", wrap=True)
        self._grid: tuple[int, Grid] | None = None
        self._found = TimeSeries()
        self.sheet = Chooser(source.name for source in sources)
        self.fill_gaps, self.drop_leap_day = QCheckBox("Fill gaps"), QCheckBox("Leave out 29 February")
        self.fill_gaps.setChecked(True)
        self.series, self.remarks = QTableWidget(0, 3), QPlainTextEdit(readOnly=True)
        self.series.setHorizontalHeaderLabels(["Import as", "Peak in the file", "Divide by"])
        self.series.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.series.verticalHeader().hide()
        self.series.setFixedWidth(450)
        self.remarks.setFixedHeight(125)
        self.panel, self.verdict = ChartPanel("Preview"), Banner(closable=False)
        buttons, self.go = messages.buttons_for(self, "Import")
        sheets = (label("Sheet"), self.sheet) if len(sources) > 1 else ()
        targets: tuple[QWidget, ...] = (label("Into"), self.target) if len(self._tables) > 1 else ()
        targets += (label("for"), self.alternative) if len(numbers) > 1 else ()
        options = row(*sheets, *targets, self.fill_gaps, self.drop_leap_day, None, spacing=14)
        parts = (
            options,
            row(self.series, self.panel),
            self._advice,
            self.remarks,
            self.verdict,
            buttons,
        )
        self.setLayout(column(*parts, margin=14, spacing=8, grow=1))
        self.resize(1040, 620)
        self._read()
        for signal in (self.sheet.activated, self.fill_gaps.toggled, self.drop_leap_day.toggled):
            signal.connect(self._read)
        for signal in (self.series.itemChanged, self.series.currentItemChanged, self.alternative.activated):
            signal.connect(self._judge)
        self.target.activated.connect(self._retarget)

    @property
    def table(self) -> Table:
        return self._tables[self.target.currentIndex()]

    @property
    def _unit(self) -> str:
        return self.table.column("").unit_in(self._inputs.study.money)

    def apply(self, draft: Draft) -> None:
        put_series(draft, self.table.name, self.chosen(), self._alternatives[self.alternative.currentIndex()])

    def _retarget(self) -> None:
        self._list_series()
        self._judge()

    def _read(self) -> None:
        assert self.table.step_hours
        minutes, at = 60 * self.table.step_hours(self._inputs), self.sheet.currentIndex()
        options = SeriesOptions(minutes, self.fill_gaps.isChecked(), self.drop_leap_day.isChecked())
        title, earlier = f"Reading {self._path.name}", list(self._found.series)
        try:
            if self._grid is None or self._grid[0] != at:
                self._grid, earlier = (
                    (at, with_progress(self, title, partial(read_grid, self._path, self._sources[at]))),
                    [],
                )
            self._found = with_progress(self, title, partial(read_series, self._grid[1], options))
        except StudyError as refusal:
            self._found = TimeSeries(remarks=[sentence(problem.message) for problem in refusal.problems])
        except Cancelled:
            if not self.isVisible():
                raise
            self._found = TimeSeries(remarks=["Reading was cancelled."])
        self.remarks.setPlainText("\n".join(f"•  {remark}" for remark in self._found.remarks))
        self.drop_leap_day.setEnabled(self._found.has_leap_day)
        if list(self._found.series) != earlier or not earlier:  # otherwise the analyst's names and divisors stay
            self._list_series()
        self._judge()

    def _list_series(self) -> None:
        found, owner = self._found, self.table.series_of and self._inputs.schema[self.table.series_of]
        self._advice.setText(
            f"Import each under the name of its {owner.noun}. Unit: {self._unit}" if owner else _ADVICE
        )
        with QSignalBlocker(self.series):
            self.series.setRowCount(len(found.series))
            for at, (name, values) in enumerate(found.series.items()):
                texts = (
                    name,
                    f"{rounded_text(peak_of(values))} {found.units[name]}",
                    exact_text(found.suggested_divisor(name, self._unit)),
                )
                items = [QTableWidgetItem(text) for text in texts]
                items[_NAME].setCheckState(Qt.CheckState.Checked)
                items[_PEAK].setFlags(Qt.ItemFlag.ItemIsEnabled)
                for position, item in enumerate(items):
                    self.series.setItem(at, position, item)

    def _text(self, at: int, position: int) -> str:
        item = self.series.item(at, position)
        return tidy_text(item.text()) if item else ""

    def _divided(self, at: int) -> np.ndarray:
        name, text = list(self._found.series)[at], self._text(at, _DIVISOR)
        is_suggested = text == exact_text(self._found.suggested_divisor(name, self._unit))
        divisor = parse_number(text, "." if is_suggested else preferences.typing_mark())
        if not divisor or not np.isfinite(divisor):
            raise StudyError(f"{name} cannot be divided by '{text}'. Enter a plain number, or 1 to leave it as it is.")
        return self._found.series[name] / divisor

    def chosen(self) -> dict[str, np.ndarray]:
        """Raises `StudyError` for a name or a divisor that will not do."""
        chosen = {}
        for at in range(self.series.rowCount()):
            item, name = self.series.item(at, _NAME), self._text(at, _NAME)
            if item and item.checkState() == Qt.CheckState.Checked:
                if not name or name in chosen or name in self.table.declared:
                    raise StudyError(f"A series cannot be called '{name}'. Give it another name.")
                chosen[name] = self._divided(at)
        if not chosen:
            raise StudyError("Tick the series to import." if self._found.series else "Nothing can be read: see above.")
        return chosen

    def _judge(self) -> None:
        try:
            chosen, at = self.chosen(), max(0, self.series.currentRow())
            values = self._divided(at)
            self.apply(Draft(self._inputs))  # to hear now if it does not fit
        except StudyError as refusal:
            self.verdict.say("error", refusal.problems[0].message)
            self.panel.show_chart("")
            self.go.setEnabled(False)
            return
        line = Series(self._text(at, _NAME), values)
        self.panel.show_chart(LineChart("Timestep", f"Value ({self._unit})", np.arange(len(values) + 1) + 0.5, (line,)))
        known, length = self._inputs.series_names(self.table.name), self._inputs.length(self.table.name)
        warnings = [f"It replaces {listed(same)}."] if (same := [name for name in chosen if name in known]) else []
        if owner := self.table.series_of:
            strays = [name for name in chosen if name not in self._inputs.names(owner)]
            warnings += [f"There is no {self._inputs.schema[owner].noun} called {listed(strays)}."] * bool(strays)
        elif set(known) - set(chosen) and length != len(values):
            warnings.append(f"The study's other {self.table.noun}s have {length:,} timesteps.")
        summary = f"{counted(len(chosen), self.table.noun)} of {counted(len(values), 'timestep')}."
        self.verdict.say("warning" if warnings else "info", " ".join([summary, *warnings]))
        self.go.setEnabled(True)
