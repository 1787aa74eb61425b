"""The sheet that a results workbook opens on: key figures, findings and Excel's own charts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from tulipa_desktop.files.workbook.xlsx import Book
from tulipa_desktop.kind.colouring import Colouring, told_apart
from tulipa_desktop.report.findings import findings
from tulipa_desktop.report.first_page import summary_figures, what_is_built
from tulipa_desktop.results.chart_numbers import readable
from tulipa_desktop.results.charts import BarChart, ChartView, ColumnChart
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.units.display import Display

OVERVIEW, CHART_DATA = "overview", "chart_data"
_LETTERS_IN_A_LINE, _ROW_PIXELS, _MOST_FIGURES = 88, 24, 24


def _style_for(size: float) -> str:
    """Three or four digits are shown, and the cell keeps them all."""
    return "no decimals" if abs(size) >= 99.95 else "one decimal" if abs(size) >= 9.995 else "two decimals"


class _Lines:
    def __init__(self, book: Book, sheet: Any, display: Display) -> None:
        self._book, self._sheet, self._display, self.row = book, sheet, display, 0

    def text(self, text: str, style: str) -> None:
        self._sheet.set_row(self.row, 28 if style == "title" else 15 * -(-len(text) // _LETTERS_IN_A_LINE) + 4)
        self._sheet.merge_range(self.row, 0, self.row, 2, "", self._book.styles[style])
        self._book.write(self._sheet, self.row, 0, text, style)
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.text(text, "heading")

    def figure(self, measure: Measure, number: float, suffix: str = "") -> None:
        shown = self._display.for_result(measure.unit, number, measure.carrier)
        number, unit = (100 * number, "%") if measure.unit == "fraction" else (shown.of(number), shown.unit)
        for at, (cell, style) in enumerate(
            ((measure.name, None), (number, _style_for(number)), (unit + suffix, "unit"))
        ):
            self._book.write(self._sheet, self.row, at, cell, style)
        self.row += 1


def write_overview(book: Book, summary: Summary, display: Display, title: str, remarks: Sequence[str]) -> Any:
    sheet = book.sheet(OVERVIEW)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 1)
    for at, width in enumerate((44, 13, 28, 3)):
        sheet.set_column(at, at, width)
    lines = _Lines(book, sheet, display)
    lines.text(title or "Results", "title")
    for remark in remarks:
        lines.text(remark, "wrapped")
    lines.heading("Key figures")
    for value in summary_figures(summary, _MOST_FIGURES):
        lines.figure(value.measure, value.number, value.suffix)
    if built := what_is_built(summary):
        lines.heading("What is built")
    for each in built:
        name = f"{each.year}: {each.name}" if each.year else each.name
        lines.figure(Measure(f"{name}, {each.carrier}", "MW", each.carrier), each.power)
        if np.isfinite(each.energy):
            lines.figure(Measure(f"{name}, storage", "MWh", each.carrier), each.energy)
    if found := findings(summary, display):
        lines.heading("Findings")
    for finding in found:
        lines.text(finding, "wrapped")
    return sheet


def add_charts(book: Book, overview: Any, views: Sequence[ChartView], colouring: Colouring, display: Display) -> None:
    """Those with bars, each as it opens, beside the figures. Their numbers are on a sheet of their own."""
    data, row, top = book.sheet(CHART_DATA), 0, 4
    data.set_column(0, 0, 30)
    data.set_column(1, 20, 16, book.styles["figure"])
    for view in (each for each in views if each.chart):
        assert view.chart
        chart = readable(view.chart(*[0] * len(view.choices)), display)
        if isinstance(chart, BarChart | ColumnChart) and chart.parts and len(chart.categories) > 1:
            series = [*chart.parts, *filter(None, [getattr(chart, "line", None)])]
            book.write_row(
                data, row, [f"{view.title}: {chart.value_label}", *(each.name.strip() for each in series)], "heading"
            )
            for at, category in enumerate(chart.categories):
                book.write_row(data, row + 1 + at, [category, *(float(each.values[at]) for each in series)])
            height = 300 if isinstance(chart, ColumnChart) else 170 + _ROW_PIXELS * len(chart.categories)
            drawn = _native(book, chart, view.title, row, colouring)
            drawn.set_size({"width": 720, "height": height})
            overview.insert_chart(0, 4, drawn, {"y_offset": top, "object_position": 3})
            row, top = row + len(chart.categories) + 2, top + height + 12


def _native(book: Book, chart: BarChart | ColumnChart, title: str, row: int, colouring: Colouring) -> Any:
    is_bars, last = isinstance(chart, BarChart), row + len(chart.categories)
    drawn = book.chart({"type": "bar" if is_bars else "column", "subtype": "stacked"})

    def cells(at: int) -> dict[str, Any]:
        values = {"categories": [CHART_DATA, row + 1, 0, last, 0], "values": [CHART_DATA, row + 1, at, last, at]}
        return values | {"name": [CHART_DATA, row, at]}

    def colours(names: Sequence[str]) -> list[dict[str, Any]]:
        chosen = told_apart({name: colouring.of_series(name, at) for at, name in enumerate(names)}).values()
        return [{"fill": {"color": each if each.startswith("#") and len(each) == 7 else "#8b949e"}} for each in chosen]

    for at, fill in enumerate(colours([each.name for each in chart.parts]), start=1):
        points = {"points": colours(chart.categories)} if getattr(chart, "colours_categories", False) else {}
        drawn.add_series(cells(at) | fill | points | {"gap": 50})
    if isinstance(chart, ColumnChart) and chart.line:
        line = book.chart({"type": "line"})
        line.add_series(cells(len(chart.parts) + 1) | {"line": {"color": "#1c2128", "width": 1.75}})
        drawn.combine(line)
    grid = {
        "major_gridlines": {"visible": True, "line": {"color": "#E6E9ED"}},
        "num_format": "General",
        "line": {"none": True},
    }
    values = (
        grid
        | {"name": chart.value_label, "name_font": {"bold": False}}
        | ({"label_position": "high"} if is_bars else {})
    )
    names = {"reverse": is_bars, "label_position": "low", "interval_unit": 1 if is_bars else None}
    drawn.set_x_axis(values if is_bars else names)
    drawn.set_y_axis(names if is_bars else values)
    drawn.set_title({"name": title, "name_font": {"size": 12}})
    drawn.set_legend({"position": "bottom"} if len(chart.parts) > 1 or not is_bars else {"none": True})
    drawn.set_chartarea({"border": {"color": "#D3D8DE"}})
    return drawn
