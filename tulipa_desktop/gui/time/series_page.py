"""Tables with a chart beside them, and among those the editor of profiles, with tools for whole series."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtGui import QAction

from tulipa_desktop.gui import element_edits
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tables.page import TablePage
from tulipa_desktop.gui.tasks import timer
from tulipa_desktop.gui.widgets.controls import action, column, holder, tool_bar
from tulipa_desktop.results.chart_parts import fan_of
from tulipa_desktop.results.charts import HOURS, MOST_SERIES, Chart, LineChart, Series
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.problems import listed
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
        self.redraw = timer(self, 30, lambda: self.panel.show_chart(self.chart()))

    def offer(self, actions: list[QAction]) -> None:
        """Further tools, above the chart."""
        self._side.insertWidget(0, tool_bar(*actions))

    def refresh(self) -> None:
        super().refresh()
        self.redraw.start()

    def chart(self) -> Chart | str:
        """Or what to do to get one."""
        return self.document.kind.previews[self.table.name](self.document.inputs) or "Add rows to see them here."


class SeriesPage(PlottedPage):
    def __init__(self, document: Document, table: Table, menu_actions: list[QAction]) -> None:
        super().__init__(document, table, menu_actions)
        self._plotted: list[str] = []
        self.view.selectionModel().selectionChanged.connect(self._plot_selection)
        self.view.horizontalHeader().sectionDoubleClicked.connect(self._name_column)
        self.find_box.setPlaceholderText("Find a series")

    def _tools(self) -> list[QAction]:
        noun = self.table.noun
        tools: dict[str, tuple[str, Callable[[], None], str, str]] = {
            "add_series": ("Add…", self._add, "table-column-plus-after", f"Add a {noun}"),
            "rename_series": ("Rename…", self._rename, "rename-box", f"Rename the {noun}, wherever it is used"),
            "delete_series": ("Delete", self._delete, "table-column-remove", f"Delete the selected {noun}s"),
            "scale": ("Scale…", self._scale, "multiplication", f"Multiply the selected cells, or the whole {noun}"),
            "fill": ("Fill…", self._fill, "format-color-fill", f"Put one value in the selected cells, or the {noun}"),
            "normalise": ("Normalise", self._normalise, "arrow-collapse-up", "Divide by the peak, to make it per unit"),
        }
        if self.table.series_of:  # they come and go, and are named, with their elements
            tools = {name: tools[name] for name in ("fill", "scale", "delete_series")}
        self.commands |= {name: run for name, (_, run, _, _) in tools.items()}
        return [action(self, text, run, icon, tip=tip) for text, run, icon, tip in tools.values()]

    def selected_series(self) -> list[str]:
        columns = (self.model.columns[at].name for at in self.view.block().columns if not self.model.is_spare(at))
        return self.table.series_among(columns)

    def _plot_selection(self) -> None:
        if self.selected_series()[:MOST_SERIES] not in ([], self._plotted):
            self.redraw.start()

    def chart(self) -> Chart | str:
        inputs, table = self.document.inputs, self.table
        known = inputs.series_names(table.name)
        kept = [name for name in self._plotted if name in known]
        self._plotted = [name for name in self.selected_series()[:MOST_SERIES] if name in known] or kept or known[:1]
        if not self._plotted or not inputs.length(table.name):
            names = f"the name of its {inputs.schema[table.series_of].noun}" if table.series_of else "its name"
            return f"Copy columns from Excel, each with {names} on top, and paste them here."
        unit = inputs.column(table.name, self._plotted[0]).unit_in(self.document.money)
        in_unit = f" ({unit})" if unit else ""
        if table.alternatives and len(self._plotted) == 1:
            return self._alternatives(self._plotted[0], in_unit)
        y_label = f"Value{in_unit}"
        keys = [inputs.values(table.name, key) for key in table.key]
        order = inputs.in_time_order(table.name)
        dividers = (np.flatnonzero(np.diff(keys[0][order])) + 1.5).tolist() if len(keys) > 1 else []
        lines = tuple(Series(name, inputs.values(table.name, name)[order]) for name in self._plotted)
        x_label = table.column(table.key[-1]).label + ("s, end to end" if dividers else "")
        if not dividers and (dates := self._dates(order)):
            return LineChart(HOURS, y_label, dates[1], lines, dates=dates[0])
        return LineChart(x_label, y_label, np.arange(len(order) + 1) + 0.5, lines, tuple(dividers))

    def _dates(self, order: np.ndarray) -> tuple[Dates, np.ndarray] | None:
        """With the edges of those rows in hours."""
        inputs, table = self.document.inputs, self.table
        keys = {name: inputs.values(table.name, name)[order] for name in table.key}
        starts, calendar = self.document.kind.step_starts(inputs, keys), calendar_of(inputs)
        if not calendar or starts is None or len(starts) < 2 or not (np.diff(starts) > 0).all():
            return None
        return Dates(calendar), np.append(starts, 2 * starts[-1] - starts[-2])

    def _alternatives(self, name: str, in_unit: str) -> Chart | str:
        """One series, with a line for each scenario, or their bands if they are many."""
        inputs, table = self.document.inputs, self.table
        rows_of, values = series_edits.rows_by_alternative(inputs, table.name), inputs.values(table.name, name)
        length = max(map(len, rows_of.values()), default=0)
        padded = (np.append(values[rows], np.full(length - len(rows), np.nan)) for rows in rows_of.values())
        lines = tuple(map(Series, (f"{name}, {table.alternatives} {number}" for number in rows_of), padded))
        x_label, edges = f"{table.column(table.key[-1]).label}s, end to end", np.arange(length + 1) + 0.5
        x_label = table.column(table.key[0]).label if (inputs.values(table.name, table.key[-1]) == 1).all() else x_label
        if len(lines) <= MOST_SERIES:
            return LineChart(x_label, f"Value{in_unit}", edges, lines)
        y_label = f"{name}, all {len(lines):,} {table.alternatives}s{in_unit}"
        return LineChart(x_label, y_label, edges, fan_of(np.array([each.values for each in lines])), is_fan=True)

    def _chosen(self) -> list[str]:
        self.document.typing_ends.emit()
        if not (names := self.selected_series()):
            self.document.said.emit("info", "Select a cell of a series first.")
        return names

    def _chosen_rows(self, names: list[str]) -> tuple[list[int], str]:
        """One cell stands for its whole series."""
        rows = self.selected_rows()
        if 1 < len(rows) < self._length:
            return rows, f"the {len(rows):,} selected values of {listed(names)}"
        return list(range(self._length)), f"all values of {listed(names)}"

    def _name_column(self, at: int) -> None:
        if not self.table.series_of:
            self._add() if self.model.is_spare(at) else self._rename()

    def _add(self) -> None:
        table = self.table
        name = messages.ask_text(self, "Add", f"The name of the new {table.noun}:", self.model.columns[-1].name)
        if name is None:
            return
        if self.document.edit(f"Add {name}", partial(series_edits.add_series, table=table.name, name=name)):
            self.go_to(0, self.document.inputs.series_names(table.name)[-1])

    def _rename(self) -> None:
        for old in self._chosen()[:1]:
            if (new := messages.ask_text(self, "Rename", f"The new name of {old}:", old)) is not None:
                change = partial(series_edits.rename_series, table=self.table.name, old=old, new=new)
                self.document.edit(f"Rename {old} to {new}", change)

    def _delete(self) -> None:
        if names := self._chosen():
            inputs, table = self.document.inputs, self.table.name
            effects = edits.side_effects(inputs, series_edits.plan_series_deletion(inputs, table, names))
            if element_edits.confirm_deletion(self, listed(names), effects):
                self.document.edit(f"Delete {listed(names)}", lambda d: series_edits.delete_series(d, table, names))

    def _scale(self) -> None:
        if names := self._chosen():
            rows, what = self._chosen_rows(names)
            if (factor := messages.ask_number(self, "Scale", f"Multiply {what} by:")) is not None:
                step = f"Scale {listed(names)} by {exact_text(factor)}"
                self.document.edit(step, lambda draft: series_edits.scale(draft, self.table.name, names, rows, factor))

    def _fill(self) -> None:
        if not (names := self._chosen()):
            return
        rows, what = self._chosen_rows(names)
        if (value := messages.ask_number(self, "Fill", f"Set {what} to:")) is None:
            return

        chosen = rows if len(rows) < self._length else None
        change = partial(series_edits.fill, table=self.table.name, names=names, rows=chosen, value=value)
        self.document.edit(f"Fill {listed(names)} with {exact_text(value)}", change)

    def _normalise(self) -> None:
        names, peaks = self._chosen(), dict[str, float]()

        def change(draft: Draft) -> None:
            peaks.update(series_edits.normalise(draft, self.table.name, names))

        if names and self.document.edit(f"Normalise {listed(names)}", change):
            divided = listed([f"{name} by {exact_text(peak)}" for name, peak in peaks.items()], most=8)
            advice = "A consumer without a peak demand of its own gets that. For a plant, enter it as the capacity."
            self.document.said.emit("warning", f"Divided {divided}. {advice}")
