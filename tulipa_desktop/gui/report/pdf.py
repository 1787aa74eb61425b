"""A PDF of a solved study: its summary, assumptions, network and charts."""

from __future__ import annotations

import html
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPicture,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication

from tulipa_desktop import __version__
from tulipa_desktop.analysis.comparison import facet_in_words
from tulipa_desktop.files.safety.atomic import replacing
from tulipa_desktop.gui.canvas.view import CanvasView
from tulipa_desktop.gui.charts.drawing import row_pixels
from tulipa_desktop.gui.charts.view_panel import ChartSelection, ViewPanel
from tulipa_desktop.gui.dialogs.pictures import Picture
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.runs.status import headline_figures
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import Colours
from tulipa_desktop.results.charts import BandChart, BarChart, Chart, ChartView, SankeyChart
from tulipa_desktop.results.result import Listing, Result
from tulipa_desktop.study.cells import empty, exact_text, rounded_text
from tulipa_desktop.study.schema import POSITION, SETTINGS, Table

_WIDTH = 920.0  # of a page's content, in the units that charts are drawn in
_FOOTER = 34.0
_MOST_ROWS, _MOST_COLUMNS = 40, 5
_STYLE = """
    h1 { font-size: 26px; color: #1f4e79; } h2 { font-size: 20px; color: #1f4e79; margin-top: 22px; }
    h3 { font-size: 15px; margin-top: 16px; margin-bottom: 4px; color: #1c2128; }
    td { white-space: nowrap; } td.long { white-space: normal; } p, td, th { font-size: 13px; color: #1c2128; }
    th { background: #e8eef6; } td, th { padding: 3px 8px; border-bottom: 1px solid #d3d8de; }
    table { border-collapse: collapse; } .warning { background: #fff3d6; }
"""


@dataclass(frozen=True)
class ReportChart:
    """A comparison or a sweep, as it goes into a workbook or a report."""

    title: str
    listings: list[Listing]
    printed: list[Listing]  # those that fit on paper
    views: list[ChartView]
    chosen: dict[tuple[str, str], str]
    remarks: list[str]


def write_report(
    document: Document,
    result: Result | None,
    path: Path,
    chosen: dict[tuple[str, str], str],
    report_charts: Sequence[ReportChart] = (),
) -> None:
    """The charts show what their drop-downs were last set to. Without a result, it has only the exhibits."""
    title, buffer = document.title if result else document.base.study.setting("title") or document.name, QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"Tulipa Desktop {__version__}")
    writer.setResolution(QPicture().logicalDpiX())  # as for SVG
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(16, 16, 16, 12), QPageLayout.Unit.Millimeter)
    with theme.on_paper(), QPainter(writer) as painter:
        pages = _Pages(writer, painter, title + " · partial results" * bool(result and result.is_partial))
        if result:
            pages.add_text(_summary(document, result, title))
            canvas = CanvasView(document)
            canvas.refresh()
            pages.add_picture(canvas.picture(_WIDTH))
            canvas.deleteLater()
            _add_charts(pages, document.kind.charts(result.part(document.facet)), document.colours, chosen)
        for at, report_chart in enumerate(report_charts):
            if result or at:
                pages.turn()
            pages.add_text(("" if result or at else _tag("h1", title)) + _exhibit(report_chart))
            _add_charts(pages, report_chart.views, None, report_chart.chosen)
        if result:
            pages.turn()
            pages.add_text(_assumptions(document))
        pages.sign()
    with replacing(path) as temporary:
        temporary.write_bytes(buffer.data().data())


def _add_charts(
    pages: _Pages, views: list[ChartView], colours: Colours | None, chosen: dict[tuple[str, str], str]
) -> None:
    for view in (each for each in views if each.chart):
        panel = ViewPanel(view, colours, ChartSelection(dict(chosen)))
        panel.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        panel.resize(*_size_for(panel.chart))
        panel.show()
        QApplication.sendPostedEvents()
        if panel.chart:
            panel.grab()  # its axes find their size while they are first drawn
            pages.add_picture(panel.picture())
        panel.hide()
        panel.deleteLater()


def _size_for(chart: Chart | None) -> tuple[int, int]:
    if isinstance(chart, SankeyChart):
        return 1300, 760  # it is scaled down to the page, which leaves room for its names
    if isinstance(chart, BarChart | BandChart):
        return int(_WIDTH), 160 + min(600, (row_pixels(chart) + 5) * len(chart.categories))
    return int(_WIDTH), 420


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, title: str) -> None:
        self._writer, self._painter, self._title = writer, painter, title
        painter.scale(scale := writer.width() / _WIDTH, scale)
        self._height, self._top, self._number = writer.height() / scale - _FOOTER, 0.0, 1

    def sign(self) -> None:
        foot, align = QRectF(0, self._height, _WIDTH, _FOOTER), Qt.AlignmentFlag
        self._painter.setFont(QApplication.font())
        self._painter.setPen(theme.MUTED)
        self._painter.drawText(foot.adjusted(0, 0, -60, 0), align.AlignBottom, self._title)
        self._painter.drawText(foot, align.AlignBottom | align.AlignRight, str(self._number))

    def turn(self) -> None:
        self.sign()
        self._writer.newPage()
        self._top, self._number = 0.0, self._number + 1

    def add_text(self, markup: str) -> None:
        """From the top of a page."""
        text, painter = QTextDocument(), self._painter
        text.setDefaultStyleSheet(_STYLE)
        text.setHtml(markup)
        text.setPageSize(QSizeF(_WIDTH, self._height))
        for page in range(text.pageCount()):
            if page:
                self.turn()
            context = QAbstractTextDocumentLayout.PaintContext()
            context.clip = QRectF(0, page * self._height, _WIDTH, self._height)
            painter.save()
            painter.translate(0, -page * self._height)
            painter.setClipRect(context.clip)
            text.documentLayout().draw(painter, context)
            painter.restore()
        self._top = text.documentLayout().blockBoundingRect(text.lastBlock()).bottom() % self._height + 10

    def add_picture(self, picture: Picture) -> None:
        scale = min(1.0, _WIDTH / picture.size.width(), self._height / picture.size.height())
        if self._top + picture.size.height() * scale > self._height:
            self.turn()
        self._painter.save()
        self._painter.translate((_WIDTH - picture.size.width() * scale) / 2, self._top)
        self._painter.scale(scale, scale)
        self._painter.setFont(QApplication.font())
        picture.paint(self._painter)
        self._painter.restore()
        self._top += picture.size.height() * scale + 22


def _tag(name: str, text: object, attributes: str = "") -> str:
    return f"<{name} {attributes}>{html.escape(str(text))}</{name}>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[object]], wraps: bool = False, digits: int = 9) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float) and not (value.is_integer() and abs(value) < 10_000):  # a year has no comma
            return _tag("td", rounded_text(value, digits), "align=right")
        if isinstance(value, float):
            return _tag("td", exact_text(value), "align=right")
        return _tag("td", exact_text(value), "class=long" * (wraps or len(exact_text(value)) > 45))

    head = f"<thead><tr>{''.join(_tag('th', each) for each in headings)}</tr></thead>" * bool(headings)
    return f"<table>{head}{''.join('<tr>' + ''.join(map(cell, row)) + '</tr>' for row in rows)}</table>"


def _summary(document: Document, result: Result, title: str) -> str:
    made = f"Written on {time.strftime('%Y-%m-%d')} with Tulipa Desktop {__version__}."
    parts = [_tag("h1", title), _tag("p", document.inputs.setting("description") or ""), _tag("p", made)]
    parts += [_tag("p", each.message, "class=warning") for each in result.problems if each.table is None]
    costs = _table(("Part", f"Cost ({result.money})"), list(result.tables["costs"]["cost"].items()))
    figures = _table(("Figure", "Value"), headline_figures(result.part(document.facet)).items())
    if chosen := result.settled(document.facet):
        which = facet_in_words(chosen)
        parts.append(_tag("p", f"Figures and charts are for {which}, apart from the costs and what is given by year."))
    side_by_side = f"<table><tr><td style='border:none'>{figures}</td><td style='border:none'>{costs}</td></tr></table>"
    return "".join([*parts, _tag("h2", "Summary"), side_by_side, _tag("h2", "Network and charts")])


def _exhibit(report_chart: ReportChart) -> str:
    parts = [_tag("h2", report_chart.title), *(_tag("p", each, "class=warning") for each in report_chart.remarks)]
    for listing in report_chart.printed:
        extent = f": the first {_MOST_ROWS} of {len(listing):,} rows" * (len(listing) > _MOST_ROWS)
        parts += [_tag("h3", listing.title + extent), _tag("p", listing.help) * bool(listing.help)]
        keys, rest = listing.columns[: listing.keys], listing.columns[listing.keys :]
        width = _MOST_COLUMNS - 1 if any(cells.dtype.kind == "f" for _, cells in rest) else len(rest)
        for at in range(0, len(rest) * bool(len(listing)), width):
            part = Listing("", [*keys, *rest[at : at + width]])
            parts += [_table(part.headings, part.rows()[:_MOST_ROWS], wraps=width > _MOST_COLUMNS, digits=7), "<p></p>"]
    return "".join(parts)


def _assumptions(document: Document) -> str:
    inputs, study = document.inputs, document.inputs.study
    settings = [
        (c.heading(study.money), study.setting(c.name))
        for c in study.schema[SETTINGS].columns
        if not c.is_remark and inputs.is_on(c.feature) and study.setting(c.name) is not False
    ]
    tables = [table for table in study.schema.tables if table.name != SETTINGS and not table.is_what_if]
    tables = [table for table in tables if inputs.length(table.name)]
    sizes = [(t.label, float(inputs.length(t.name)), float(len(inputs.series_names(t.name))) or None) for t in tables]
    parts = [
        _tag("h2", "Assumptions"),
        _table(("Setting", "Value"), [(n, "none" if v is None else v) for n, v in settings]),
    ]
    parts += [_tag("p", "An empty cell below has its default, or does not apply.")]
    parts += [_tag("h3", "Tables"), _table(("Table", "Rows", "Series"), sizes)]
    parts += [_tag("p", each.message, "class=warning") for each in document.checker.problems[:_MOST_ROWS]]
    return "".join(parts + [_listing(document, table) for table in tables if table.named_by])


def _listing(document: Document, table: Table) -> str:
    """The cells that count and differ from their default, a few columns at a time."""
    inputs, names = document.inputs, document.inputs.names(table.name)
    cells = {
        name: np.where(
            inputs.applies(table.name, name)
            & ((each != table.column(name).default) | bool(table.column(name).implied)),
            each,
            np.nan,
        )[:_MOST_ROWS]
        for name, each in inputs.cells(table.name).items()
    }
    filled = [name for name in cells if name not in (*table.named_by, *POSITION) and not empty(cells[name]).all()]
    extent = f": the first {_MOST_ROWS} of {len(names):,}. The study's workbook has all" * (len(names) > _MOST_ROWS)
    parts = []
    for chosen in (filled[at : at + _MOST_COLUMNS] for at in range(0, len(filled), _MOST_COLUMNS)):
        rows = zip(names, *(cells[name].tolist() for name in chosen), strict=False)
        headings = ["Name", *(inputs.column(table.name, name).heading(document.money) for name in chosen)]
        parts += [
            _tag("h3", table.label + extent),
            _table(headings, (row for row in rows if any(map(exact_text, row[1:])))),
        ]
    return "".join(parts)
