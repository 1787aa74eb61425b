"""One chart, with its title, legend and read-out."""

from __future__ import annotations

import html
from collections.abc import Callable
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QCursor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QGraphicsView, QMenu, QToolTip, QWidget

from tulipa_desktop.files.pasting import block_text
from tulipa_desktop.files.results.result_files import write_table
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.charts import drawing
from tulipa_desktop.gui.dialogs import messages, paths, pictures
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.pages.page import caveat_of
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import Scale, by_position, told_apart
from tulipa_desktop.gui.widgets.controls import (
    Empty,
    Sheet,
    column,
    holder,
    label,
    menu_button,
    menu_item,
    row,
    stacked,
)
from tulipa_desktop.results.chart_numbers import numbers_of, readable
from tulipa_desktop.results.charts import (
    BandChart,
    BarChart,
    Chart,
    HeatChart,
    LineChart,
    SankeyChart,
    Series,
    StackChart,
)
from tulipa_desktop.results.daily_means import LEAST_HOURS, daily_means, time_extent
from tulipa_desktop.study.units.display import Display

_TITLE_HEIGHT = 34
_TABLE_FILES = {".xlsx": "Excel workbook", ".csv": "CSV file"}
_SWATCH, _GAP, _MARGIN = 12, 16, 12  # of the legend


class ChartPanel(Sheet):
    averages_lines = False  # as it does stacks; on screen, a line's peaks are what the analyst zooms in on

    def __init__(self, title: str, *controls: QWidget) -> None:
        super().__init__()
        self.chart: Chart | None = None  # with the numbers as they are stored
        self.drawn: Chart | None = None  # and in the units that they are read in
        self._whole: Chart | None = None
        self._by_day: Chart | None = None
        self.display: Display | None = None
        self.colouring: Callable[[str, int], QColor] = by_position
        self._extent_shown = ""  # if the chart is not shown whole
        self.subtitle = ""  # what the controls say, for a picture that goes without them
        self._title, self._extent = label(title, scale=1.08), label(role="muted")
        self.legend, self.empty = Legend(), Empty()
        self.plot = pg.PlotWidget(axisItems={side: drawing.Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.plot.hideButtons()
        self.plot.viewport().installEventFilter(self)
        self.plot.setMinimumSize(200, 100)
        self.plot.getPlotItem().layout.setContentsMargins(4, 6, 18, 2)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).enableAutoSIPrefix(False)
            self.plot.getAxis(side).setStyle(maxTickLevel=0, tickAlpha=60)
        self._body = stacked(self.empty, holder(column(self.plot, self.legend)))
        menu = QMenu(self)
        menu_item(menu, "Zoom out fully", self._zoom_out, "fit-to-screen-outline")
        menu_item(menu, "Copy as a picture", self.copy_picture, "content-copy")
        menu_item(menu, "Save as a picture…", self.save_picture, "image-outline")
        menu_item(menu, "Copy its numbers", self.copy_numbers, "table")
        menu_item(menu, "Save its numbers…", self.save_numbers, "table-arrow-right")
        self.zooms: dict[float, tuple[float, float]] = {}
        self.plot.getViewBox().sigRangeChangedManually.connect(self._note_zoom)
        self._more = menu_button(menu, "Zoom out, copy or save")
        heading = row(self._title, self._extent, None, *controls, self._more)
        heading.setContentsMargins(12, 6, 6, 0)
        self.setLayout(column(heading, self._body))
        self.legend.toggled.connect(self._draw)
        self.plot.scene().sigMouseMoved.connect(self._read_out)
        self.plot.scene().sigMouseClicked.connect(self._zoom_out_on_double_click)
        self.plot.getViewBox().sigResized.connect(self._fit_bars)
        theme.announcer.changed.connect(self._draw)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.ToolTip  # the plot's own, empty one would replace the read-out

    def set_title(self, title: str) -> None:
        self._title.setText(title)

    def show_chart(self, chart: Chart | str, when_blank: str = "") -> None:
        """Text is shown in place of a chart."""
        self.chart = chart if not isinstance(chart, str) and drawing.series_of(chart) else None
        self._whole = readable(self.chart, self.display) if self.chart and self.display else self.chart
        is_averaged = isinstance(self._whole, StackChart) or self.averages_lines
        self._by_day = daily_means(self._whole) if self._whole and is_averaged else None
        self.empty.text.setText(chart if isinstance(chart, str) else when_blank)
        self._body.setCurrentIndex(self.chart is not None)
        self._more.setEnabled(self.chart is not None)
        self._draw()

    def _for_the_zoom(self) -> Chart | None:
        low, high = self.zooms.get(time_extent(self.chart) or 0, (0, LEAST_HOURS))
        return self._by_day if self._by_day and high - low >= LEAST_HOURS else self._whole

    def _draw(self) -> None:
        self.plot.setBackground(QColor(theme.BASE))
        self.drawn = chart = self._for_the_zoom()
        self._say_extent("Daily means" if chart and chart is self._by_day else "", "zoom in for hours")
        if not chart:
            return
        names = list(dict.fromkeys(each.name for each in drawing.series_of(chart)))
        if isinstance(chart, SankeyChart):
            names = list(dict.fromkeys([*names, *(link.target.name for link in chart.links)]))
        if isinstance(chart, BarChart) and chart.colours_categories:
            names = list(chart.categories)
        line = getattr(chart, "line", None)
        names = [name for name in names if not line or name != line.name or len(names) == 1]
        colours = {name: self.colouring(name, at) for at, name in enumerate(names)}
        colours = colours if isinstance(chart, SankeyChart) else told_apart(colours)

        def colour_of(series: Series) -> QColor:
            return QColor(theme.TEXT) if series is line else colours.get(series.name) or by_position("", 0)

        is_plain = isinstance(chart, HeatChart | SankeyChart)
        if isinstance(chart, BarChart) and len(chart.parts) == 1 and not chart.is_grouped:
            is_plain = chart.parts[0].name in chart.value_label  # a legend would only repeat the axis
        entries = {} if is_plain else {each.name: colour_of(each) for each in drawing.series_of(chart)}
        entries = drawing.fan_colours() if isinstance(chart, LineChart) and chart.is_fan else entries
        self.legend.show_entries(entries, drawing.scale_of(chart) if isinstance(chart, HeatChart) else None)
        drawing.draw(self.plot.getPlotItem(), chart, colour_of, self.legend.hidden)
        self._fit_bars()
        self.follow_zoom()

    def _say_extent(self, extent: str, advice: str) -> None:
        self._extent_shown = extent
        self._extent.setText(f"{extent}: {advice}" if extent else "")

    def _fit_bars(self) -> None:
        if isinstance(self.chart, BarChart | BandChart):
            count = len(self.chart.categories)
            shown = drawing.fit_bars(self.plot.getPlotItem(), count, drawing.row_pixels(self.chart))
            if isinstance(self.chart, BarChart):
                drawing.fit_figures(self.plot.getPlotItem())
            self._say_extent(f"{shown} of {count:,}" if shown < count else "", "drag for more")

    def _zoom_out_on_double_click(self, click: Any) -> None:
        if click.double():
            self._zoom_out()

    def _zoom_out(self) -> None:
        self.zooms.clear()
        self._draw()

    def _note_zoom(self) -> None:
        if extent := time_extent(self.chart):
            self.zooms[extent] = tuple(self.plot.getViewBox().viewRange()[0])
        if self.drawn is not self._for_the_zoom():
            self._draw()

    def follow_zoom(self) -> None:
        if self.drawn is not self._for_the_zoom():
            self._draw()
        elif extent := time_extent(self.chart):
            self.plot.setXRange(*self.zooms.get(extent, (0, extent)), padding=0)

    def _read_out(self, at: QPointF) -> None:
        view = self.plot.getViewBox()
        if self.drawn and view.sceneBoundingRect().contains(at) and not QApplication.mouseButtons():
            point = view.mapSceneToView(at)
            text = drawing.reading(self.plot.getPlotItem(), self.drawn, point.x(), point.y(), self.legend.hidden)
            QToolTip.showText(QCursor.pos(), text and f"<p style='white-space:pre'>{html.escape(text)}</p>", self.plot)

    def picture(self) -> pictures.Picture:
        size = QSize(self.plot.width(), _TITLE_HEIGHT + self.plot.height() + self.legend.height())
        title = " · ".join(filter(None, (caveat_of(self), self._title.text(), self.subtitle, self._extent_shown)))

        def paint(painter: QPainter) -> None:
            painter.setPen(theme.TEXT)
            painter.setFont(self._title.font())
            painter.drawText(QRect(12, 0, size.width(), _TITLE_HEIGHT), Qt.AlignmentFlag.AlignVCenter, title)
            painter.setFont(self.font())
            area = self.plot.viewport().rect()
            QGraphicsView.render(self.plot, painter, QRectF(area.translated(0, _TITLE_HEIGHT)), area)
            painter.translate(0, _TITLE_HEIGHT + self.plot.height())
            self.legend.draw(painter)

        return pictures.Picture(size, paint)

    def copy_picture(self) -> None:
        if self.chart:
            QApplication.clipboard().setImage(self.picture().image())

    def _numbers(self, chart: Chart) -> list[list[Any]]:
        rows = numbers_of(chart)
        return [*rows, [caveat, *[None] * (len(rows[0]) - 1)]] if (caveat := caveat_of(self)) else rows

    def copy_numbers(self) -> None:
        if self.chart:
            rows = self._numbers(self.chart)
            QApplication.clipboard().setText(block_text([None] * len(rows[0]), rows, preferences.decimal_mark()))

    def save_numbers(self) -> None:
        if self.chart and (path := paths.file_to_save(self, "Save the numbers", self._title.text(), _TABLE_FILES)):
            with messages.refusals_shown(self.window(), "The numbers were not saved"):
                write_with_care(self, path, partial(write_table, self._numbers(self.chart)))

    def save_picture(self) -> None:
        if self.chart:
            pictures.ask_and_save(self, self._title.text(), self.picture())


class Legend(QWidget):
    """It stands under the plot, where it covers no data. A click hides or shows a series."""

    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[str, QColor] = {}
        self._scale: Scale | None = None
        self.hidden: set[str] = set()
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip("Click a name to hide or show it")

    def show_entries(self, entries: dict[str, QColor], scale: Scale | None = None) -> None:
        self.entries, self._scale = entries, scale
        self.hidden &= set(entries)
        self._fit()
        self.update()

    def places(self) -> dict[str, QRect]:
        metrics, places = self.fontMetrics(), {}
        x, y, height = _MARGIN, 0, metrics.height() + 4
        for name in self.entries:
            width = _SWATCH + 6 + metrics.horizontalAdvance(name.strip())
            if x > _MARGIN and x + width > self.width() - _MARGIN:
                x, y = _MARGIN, y + height
            places[name] = QRect(x, y, width + 2, height)
            x += width + _GAP
        return places

    def _fit(self) -> None:
        bottoms = (place.bottom() + 6 for place in self.places().values())
        self.setFixedHeight(max(bottoms, default=28 if self._scale else 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        if self._scale:
            self._scale.draw(painter, QPointF(_MARGIN, 0))
        for name, place in self.places().items():
            is_hidden = name in self.hidden
            swatch = QRect(place.left(), place.center().y() - _SWATCH // 2 + 1, _SWATCH, _SWATCH)
            painter.fillRect(swatch, theme.GRID if is_hidden else self.entries[name])
            painter.setPen(theme.FAINT if is_hidden else theme.TEXT)
            painter.drawText(place.adjusted(_SWATCH + 6, 0, _GAP, 0), Qt.AlignmentFlag.AlignVCenter, name.strip())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for name, place in self.places().items():
            if place.contains(event.position().toPoint()):
                self.hidden ^= {name}
                self.toggled.emit()
