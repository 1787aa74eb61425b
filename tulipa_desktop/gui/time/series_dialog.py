"""Imports time series from a download. It shows how it reads the file, and says what it does with the series."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QSpinBox, QTableWidgetItem, QTextBrowser, QWidget

from tulipa_desktop.files.series.layout import Layout, find_layout
from tulipa_desktop.files.series.meaning import suggested_storing, suits
from tulipa_desktop.files.series.placing import A_YEAR_EACH, EVERY, Placed, place, put_placed
from tulipa_desktop.files.series.reading import Choices, read_series
from tulipa_desktop.files.series.roles import Role, guess_roles
from tulipa_desktop.files.series.sources import read_grid, series_sources
from tulipa_desktop.files.series.stamps import DAY_FIRST, MONTH_FIRST
from tulipa_desktop.files.series.time_series import TimeSeries, is_leap_day
from tulipa_desktop.files.series.timing import TimeChoices
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.tasks import with_progress
from tulipa_desktop.gui.time.import_tables import NAME, UNIT, FilePreview, SeriesList, stored_as
from tulipa_desktop.gui.widgets.controls import Banner, Chooser, column, label, row, tooltip
from tulipa_desktop.results.charts import HOURS, MOST_SERIES, LineChart, Series
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.calendar import ZONE, calendar_faults, zone_names, zone_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.series_edits import completed, rows_by_alternative
from tulipa_desktop.study.parsing import Mark
from tulipa_desktop.study.problems import StudyError, counted, listed, sentence
from tulipa_desktop.study.schema import Table

_AUTOMATIC = "automatic"
_DECIMAL_MARKS: dict[str, Mark | None] = {_AUTOMATIC: None, "point": ".", "comma": ","}
_ROW_MINUTES = {"one timestep": 0, "15 minutes": 15, "30 minutes": 30, "1 hour": 60, "1 day": 1440}


def import_series(parent: QWidget, document: Document, path: Path, open_table: Table | None) -> Table | None:
    """The table that the series went into."""
    document.typing_ends.emit()
    with messages.refusals_shown(parent, f"{path.name} was not imported"):
        dialog = SeriesDialog(parent, document, open_table, path, series_sources(path))
        if messages.run(dialog):
            step = f"Import {listed(list(dialog.facts))} from {path.name}"
            return dialog.table if document.edit(step, dialog.apply) else None
    return None


def _editable(options: list[str], tip: str, length: int) -> Chooser:
    chooser = Chooser([_AUTOMATIC, *options], letters=length)
    chooser.setEditable(True)
    chooser.setToolTip(tooltip(tip))
    return chooser


class SeriesDialog(messages.Dialog):
    def __init__(
        self, parent: QWidget, document: Document, open_table: Table | None, path: Path, sources: list[Source]
    ) -> None:
        super().__init__(parent, f"Import time series from {path.name}", "Import")
        self._inputs, self._path, self._sources = document.inputs, path, sources
        self._tables = [table for table in document.schema.tables if table.step_hours]
        self._grid: Grid | None = None
        self._layout: Layout | None = None
        self._roles: list[Role] = []
        self._units: dict[str, str] = {}
        self._read_with: list[str] = []
        self._found, self._refusal = TimeSeries(), list[str]()
        self._placed: Placed | None = None
        self._is_table_chosen, self._is_alternative_chosen = open_table in self._tables, False
        self.facts: dict[str, dict[str, Any]] = {}
        self.preview, self.series, self.remarks = FilePreview(), SeriesList(), QTextBrowser()
        self.panel, self.verdict = ChartPanel("Preview"), Banner(closable=False)
        self.remarks.setAccessibleName("What is done")
        self.remarks.setFixedHeight(6 * self.fontMetrics().height() + 10)
        self.preview.setFixedHeight(7 * self.fontMetrics().height() + 40)
        foot = row(self.verdict, self.button_box, grow=0)
        parts = (self._file_options(), self.preview, self._study_options(open_table), row(self.series, self.panel))
        self.setLayout(column(*parts, self.remarks, foot, margin=12, spacing=7, grow=3))
        self.resize(1180, 680)
        self.series.setFocus()
        self._open_sheet(is_first=True)
        self.sheet.activated.connect(lambda: self._open_sheet())
        self.first_line.valueChanged.connect(self._lay_out)
        self.preview.role_chosen.connect(self._change_role)
        for signal in (self.marks.activated, self.fill_gaps.toggled):
            signal.connect(self._read)
        for chooser in (self.date_form, self.zone):
            chooser.activated.connect(self._follow_typing)
            if typed := chooser.lineEdit():
                typed.editingFinished.connect(self._follow_typing)
        self.alternative.activated.connect(self._choose_alternative)
        self.drop_leap_day.toggled.connect(self._judge)
        self.row_length.activated.connect(self._list_series)
        self.series.currentCellChanged.connect(self._plot)
        self.series.itemChanged.connect(self._follow_list)
        self.target.activated.connect(self._choose_table)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field hands in that field, and must not import as well."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or self.focusWidget() is self.series:
            super().keyPressEvent(event)

    def _file_options(self) -> Any:
        self.sheet = Chooser(source.name for source in self._sources)
        self.first_line = QSpinBox(minimum=1, maximum=9999)
        self.first_line.setKeyboardTracking(False)
        zones = ["UTC", *(f"UTC{hours:+03}:00" for hours in range(-12, 15) if hours)]
        zones += [name for name in zone_names().values() if "/" in name and not name.startswith("Etc")]
        self.zone = _editable(zones, "The clock that the file's times follow.", 16)
        self.date_form = _editable([DAY_FIRST, MONTH_FIRST], "Or type their form, such as YYYY-DDD hh:mm.", 12)
        self.marks = Chooser([_AUTOMATIC, "a step's start", "a step's end"])
        sheets = (label("Sheet"), self.sheet) if len(self._sources) > 1 else ()
        times = (label("Dates"), self.date_form, label("Time zone"), self.zone, label("Times mark"), self.marks)
        return row(*sheets, label("Data from row"), self.first_line, *times, None)

    def _study_options(self, open_table: Table | None) -> Any:
        self.target = Chooser(table.label for table in self._tables)
        self.target.setCurrentIndex(self._tables.index(open_table) if open_table in self._tables else 0)
        key = self.table.alternatives
        numbers = rows_by_alternative(completed(self._inputs, self.table.name), self.table.name) if key else {}
        self._alternatives = [EVERY, A_YEAR_EACH, *numbers]
        self.alternative = Chooser([f"every {key}", f"a year for each {key}", *(f"{key} {each}" for each in numbers)])
        self.fill_gaps, self.drop_leap_day = QCheckBox("Fill gaps"), QCheckBox("Leave out 29 February")
        self.fill_gaps.setChecked(True)
        self.decimals = Chooser(_DECIMAL_MARKS)
        self.decimals.activated.connect(self._read)
        self.row_length, self._row_caption = Chooser(_ROW_MINUTES), label("Each row is")
        targets: tuple[QWidget, ...] = (label("Into"), self.target) if len(self._tables) > 1 else ()
        targets += (label("for"), self.alternative) if len(numbers) > 1 else ()
        targets += (label("Decimal mark"), self.decimals)
        return row(*targets, self._row_caption, self.row_length, self.fill_gaps, self.drop_leap_day, None, spacing=12)

    @property
    def table(self) -> Table:
        return self._tables[self.target.currentIndex()]

    def apply(self, draft: Draft) -> None:
        assert self._placed
        put_placed(draft, self._placed, self.facts)

    def _waiting_for(self, work: Any) -> Any:
        """None if it is refused, or cancelled."""
        try:
            self._refusal = []
            return with_progress(self, f"Reading {self._path.name}", work)
        except StudyError as refusal:
            self._refusal = [sentence(problem.message) for problem in refusal.problems]
        except Cancelled:
            if not self.isVisible():
                raise
            self._refusal = ["Reading was cancelled."]
        return None

    def _open_sheet(self, is_first: bool = False) -> None:
        self._grid = self._waiting_for(partial(read_grid, self._path, self._sources[self.sheet.currentIndex()]))
        self._lay_out(0)
        if is_first and self._layout is None and self.sheet.currentIndex() + 1 < min(len(self._sources), 5):
            self.sheet.setCurrentIndex(self.sheet.currentIndex() + 1)  # the first may be a cover sheet
            self._open_sheet(is_first)

    def _choose_table(self) -> None:
        self._is_table_chosen = True
        self._list_series()

    def _choose_alternative(self) -> None:
        self._is_alternative_chosen = True
        self._judge()

    def _lacking(self, table: Table) -> list[str]:
        present = set(self._inputs.series_names(table.name))
        return [name for name in self._inputs.series_wanted(table.name) if name not in present]

    def _fit(self, table: Table) -> tuple[int, bool, bool]:
        """Best is a table whose elements the series are named for, then one in their unit, then one that lacks some."""
        wanted, unit = self._inputs.series_wanted(table.name), table.column("").unit_in(self._inputs.study.money)
        is_suited = bool(wanted) and any(suits(each, unit) for each in self._found.units.values())
        return len(set(self._found.values) & set(wanted)), is_suited, bool(self._lacking(table))

    def _only_element(self) -> str:
        """The one that the file must be for, if its series are named for none."""
        if not self.table.series_of or set(self._found.values) & set(self._inputs.names(self.table.series_of)):
            return ""
        names = self._lacking(self.table) or self._inputs.series_wanted(self.table.name)
        return names[0] if len(names) == 1 else ""

    def _lay_out(self, first_line: int) -> None:
        def work(grid: Grid) -> tuple[Layout, list[Role]]:
            return (layout := find_layout(grid, first_line)), guess_roles(layout)

        self._layout, self._roles = (self._grid and self._waiting_for(partial(work, self._grid))) or (None, [])
        self._units = {}
        with QSignalBlocker(self.first_line):
            self.first_line.setValue(first_line or (self._layout.lines[0] if self._layout else 1))
        self.preview.show_file(self._layout, self._roles)
        self._read()

    def _change_role(self, at: int, role: Role) -> None:
        self._roles[at] = role
        self._read()

    def _form_and_zone(self) -> list[str]:
        return [each.currentText().strip().replace(_AUTOMATIC, "") for each in (self.date_form, self.zone)]

    def _follow_typing(self) -> None:
        if self.isVisible() and self._form_and_zone() != self._read_with:
            self._read()

    def _read(self) -> None:
        self._read_with = form, zone = self._form_and_zone()
        home = "" if ZONE in calendar_faults(self._inputs) else self._inputs.setting(ZONE) or ""
        time = TimeChoices(form, zone, (None, False, True)[self.marks.currentIndex()], home)
        mark = _DECIMAL_MARKS[self.decimals.currentText()]
        choices, roles = Choices(time, self.fill_gaps.isChecked(), dict(self._units), mark), list(self._roles)

        def work(layout: Layout) -> TimeSeries:
            zone_of(zone)
            return read_series(layout, roles, self._path.stem, choices)

        self._found = found = (self._layout and self._waiting_for(partial(work, self._layout))) or TimeSeries()
        has_leap_day = found.edges is not None and is_leap_day(found.times(found.edges[:-1])).any()
        is_free = not self._inputs.setting("start_date")
        self.drop_leap_day.setVisible(bool(has_leap_day) and is_free and not found.lacks_leap_day)
        for each in (self.row_length, self._row_caption):
            each.setVisible(bool(found.values) and found.edges is None and not found.step)
        if not self._is_table_chosen:
            self.target.setCurrentIndex(self._tables.index(max(self._tables, key=self._fit)))
        self._list_series()

    def _timed(self) -> TimeSeries:
        minutes = _ROW_MINUTES[self.row_length.currentText()]
        return replace(self._found, step=self._found.step or 60 * minutes) if self._found.edges is None else self._found

    def _list_series(self) -> None:
        assert self.table.step_hours
        found, money = self._timed(), self._inputs.study.money
        wanted, hours = self.table.column("").unit_in(money), found.step / 3600 or self.table.step_hours(self._inputs)
        self.series.list_series(found, {n: suggested_storing(found, n, wanted, money, hours) for n in found.values})
        self.series.offer_name(self._only_element())
        self._judge()

    def _follow_list(self, item: QTableWidgetItem) -> None:
        if item.column() == UNIT:
            self._units[self.series.names[item.row()]] = self.series.unit(item.row())
            self._read()
        else:
            self._judge()

    def _place(self) -> Placed:
        """Raises `StudyError` for a name or a divisor that will not do, or series that do not fit the study."""
        rows: dict[str, int] = {}
        for at in self.series.ticked():
            if not (name := self.series.text(at, NAME)) or name in rows or name in self.table.declared:
                raise StudyError(f"A series cannot be called '{name}'. Give it another name.")
            rows[name] = at
        if not rows:
            why = "Tick the series to import." if self._found.values else "It cannot be read yet: see above."
            raise StudyError(why)
        found = self._timed()
        rates = {name: found.rates(self.series.names[at]) for name, at in rows.items()}
        placed = self._line_up(found, rates)
        self.facts = {}
        for name, at in rows.items():
            storing = self.series.storing(at, np.concatenate([each[name] for each in placed.series.values()]))
            for each in placed.series.values():
                each[name] = each[name] / storing.divisor
            share = {"unit": "MW", "peak": float(f"{storing.divisor * storing.megawatts:.15g}")}
            unit = share if storing.megawatts else {"unit": storing.unit}
            self.facts[name] = found.facts | {"source": self._path.name} | unit
            if storing.warning:
                placed.warnings.append(storing.warning)
            self.series.describe(at, stored_as(storing))
        put_placed(Draft(self._inputs), placed, self.facts)  # to hear now if it does not fit
        return placed

    def _line_up(self, found: TimeSeries, rates: dict[str, np.ndarray]) -> Placed:
        """Until the analyst chooses, each scenario takes a year of its own if the file has enough of them."""
        lined_up = partial(place, self._inputs, self.table, found, rates, drops_leap_day=self.drop_leap_day.isChecked())
        if self._is_alternative_chosen:
            return lined_up(self._alternatives[self.alternative.currentIndex()])
        self.alternative.setCurrentIndex(self._alternatives.index(EVERY))
        placed, scenarios = lined_up(EVERY), len(set(self._alternatives) - {EVERY, A_YEAR_EACH})
        if scenarios < 2 or placed.years_in_file < scenarios:
            return placed
        self.alternative.setCurrentIndex(self._alternatives.index(A_YEAR_EACH))
        return lined_up(A_YEAR_EACH)

    def _judge(self) -> None:
        try:
            self._placed = placed = self._place()
        except StudyError as refusal:
            self._placed, placed = None, Placed(self.table)
            self.verdict.say("error", refusal.problems[0].message)
        else:
            self._sum_up(placed)
        warnings, remarks = [*self._found.warnings, *placed.warnings], [*self._found.remarks, *placed.remarks]
        lines = [f"<b>{escape(each)}</b>" for each in (*self._refusal, *warnings)] + list(map(escape, remarks))
        self.remarks.setHtml("<br>".join(f"<span style='color: {theme.MUTED.name()}'>•</span> {e}" for e in lines))
        self.go.setEnabled(self._placed is not None)
        self._plot()

    def _sum_up(self, placed: Placed) -> None:
        names, table = list(placed.first), self.table
        same = [name for name in names if name in self._inputs.series_names(table.name)]
        warnings = [f"It replaces {listed(same)}."] if same else []
        if table.series_of and (strays := [name for name in names if name not in self._inputs.names(table.series_of)]):
            warnings.append(f"There is no {self._inputs.schema[table.series_of].noun} called {listed(strays)}.")
        if placed.warnings or self._found.warnings:
            warnings.append("Read the points in bold first.")
        summary = f"{counted(len(names), table.noun)} of {counted(len(placed.first[names[0]]), 'timestep')}"
        summary += f", for each of {len(placed.series)} {table.alternatives}s." if len(placed.series) > 1 else "."
        self.verdict.say("warning" if warnings else "info", " ".join([summary, *warnings]))

    def _plot(self) -> None:
        if not (placed := self._placed):
            self.panel.show_chart("")
            return
        name = self.series.text(max(0, self.series.currentRow()), NAME)
        name = name if name in placed.first else next(iter(placed.first))
        years = list(enumerate(placed.series.values(), placed.first_year))[:MOST_SERIES]
        lines = tuple(Series(str(year) if len(years) > 1 else name, each[name]) for year, each in years)
        facts = self.facts[name]
        y_label = "Share" if "peak" in facts else f"Value ({facts['unit']})"
        self.panel.set_title(f"{name}, the first {len(years)} years" if len(years) < len(placed.series) else name)
        if placed.calendar and placed.hours is not None:
            dates = Dates(placed.calendar)
            self.panel.show_chart(LineChart(HOURS, y_label, placed.hours, lines, dates=dates))
        else:
            self.panel.show_chart(LineChart("Timestep", y_label, np.arange(len(lines[0].values) + 1) + 0.5, lines))
