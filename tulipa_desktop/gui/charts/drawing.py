"""Puts a chart on a pyqtgraph plot."""

from __future__ import annotations

import html
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetrics

from tulipa_desktop.gui.charts.date_ticks import date_ticks
from tulipa_desktop.gui.charts.sankey import Sankey
from tulipa_desktop.gui.charts.stack_image import StackImage
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import GREY, Scale
from tulipa_desktop.results.charts import (
    HOURS,
    PERIODS,
    BandChart,
    BarChart,
    Chart,
    ColumnChart,
    HeatChart,
    LineChart,
    SankeyChart,
    SankeyNode,
    Series,
    StackChart,
)
from tulipa_desktop.results.daily_means import time_extent
from tulipa_desktop.results.dates import Dates
from tulipa_desktop.study.cells import rounded_text
from tulipa_desktop.study.units.display import short_text

ColourOf = Callable[[Series], QColor]

_FEW_POINTS = 1000  # past this, lines that are smooth or wider than a pixel take seconds
_MOST_DIVIDERS, _MOST_FIGURES = 60, 200
_BAR_PIXELS = 19  # bars that do not fit are a drag away
_LARGEST = 1e30
_LONG_PERIOD = 600  # hours, as in a month
_SHADES = {"5% to 95% of paths": (0, 4), "25% to 75%": (1, 3)}
_LINES = {"Median": 2, "Mean": 5}
_LETTERS_ACROSS, _MOST_TOTALS = 150, 20


class Axis(pg.AxisItem):
    dates: Dates | None = None
    period: float = 0.0  # the hours of one, if the axis is to count periods
    is_whole = False
    _named: dict[float, str]

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if self.period:
            levels = super().tickValues(low / self.period + 0.5, high / self.period + 0.5, size)
            return [(1.0, [(number - 0.5) * self.period for _, numbers in levels for number in numbers if number > 0])]
        if not self.dates or not 0 < high - low < _LARGEST:
            return list(super().tickValues(low, high, size))
        room = QFontMetrics(self.font()).horizontalAdvance("30 May 2030")
        self._named = date_ticks(self.dates, low, high, size / room)
        return [(1.0, list(self._named))]

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        """The finest round spacing that leaves room for the labels, however long they are."""
        if not 0 < high - low < _LARGEST or size <= 0:
            return []
        metrics, power = QFontMetrics(self.font()), 10.0 ** np.floor(np.log10((high - low) / max(size, 1) * 20))
        for spacing in (power * factor for factor in (1, 2, 5, 10, 20, 50, 100)):
            ends = self.tickStrings([np.trunc(end / spacing) * spacing for end in (low, high)], 1, spacing)
            widest = max(40, *map(metrics.horizontalAdvance, ends))
            if spacing / (high - low) * size >= (widest + 20 if self.orientation == "bottom" else metrics.height() + 9):
                break
        return [(max(spacing, 1.0) if self.is_whole else spacing, 0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.dates:
            return [self._named.get(value, "") for value in values]
        if self.period:
            return [f"{value / self.period + 0.5:,.0f}" for value in values]
        return [rounded_text(value, 10) for value in values]


def series_of(chart: Chart) -> tuple[Series, ...]:
    match chart:
        case StackChart():
            return (*chart.above, *chart.below, *([chart.line] if chart.line else []))
        case ColumnChart():
            return (*chart.parts, *([chart.line] if chart.line else []))
        case LineChart():
            return chart.lines
        case HeatChart():
            return (chart.series,)
        case SankeyChart():
            return tuple(Series(link.source.name, np.array([link.value])) for link in chart.links)
    return chart.parts


def draw(plot: Any, chart: Chart, colour_of: ColourOf, hidden: Collection[str]) -> None:
    plot.clear()
    is_bars, has_rows = isinstance(chart, BarChart), isinstance(chart, BarChart | BandChart)
    view, left, bottom = plot.getViewBox(), plot.getAxis("left"), plot.getAxis("bottom")
    view.setLimits(xMin=None, xMax=None, yMin=None, yMax=None)
    view.invertY(has_rows)
    view.setMouseEnabled(x=not is_bars, y=has_rows)
    left.setTicks(None)
    bottom.dates = dates = getattr(chart, "dates", None)
    bottom.setTicks(None)
    plot.showAxes(is_plotted := not isinstance(chart, SankeyChart), showValues=is_plotted)
    for side in ("top", "right"):
        plot.hideAxis(side)
    if isinstance(chart, SankeyChart):
        _sankey(plot, chart, colour_of)
        return
    plot.showGrid(x=has_rows, y=not has_rows, alpha=0.25)
    bottom.period = period = _hours_of_a_period(chart)
    left.is_whole = isinstance(chart, HeatChart) and bool(chart.axes)
    bottom.is_whole = not dates and bool(period or left.is_whole or _is_counted(chart))
    across, up = _titles(chart)
    for axis, title in ((bottom, dates.calendar.heading if dates else PERIODS if period else across), (left, up)):
        axis.setPen(QColor(theme.FAINT))
        axis.setTextPen(QColor(theme.MUTED))
        axis.setZValue(-1000)
        axis.setLabel(html.escape(title) or None, color=theme.MUTED.name())
    if isinstance(chart, HeatChart):
        _heat(plot, chart)
    elif isinstance(chart, BarChart):
        _bars(plot, chart, colour_of, hidden)
    elif isinstance(chart, ColumnChart):
        _columns(plot, chart, colour_of, hidden)
    elif isinstance(chart, BandChart):
        _bands(plot, chart, colour_of, hidden)
    else:
        _over_time(plot, chart, colour_of, hidden)


def _titles(chart: StackChart | LineChart | BarChart | ColumnChart | BandChart | HeatChart) -> tuple[str, str]:
    match chart:
        case BarChart():
            return chart.value_label, ""
        case ColumnChart():
            return "", chart.value_label
        case HeatChart():
            return chart.axes or ("Day", "Hour of the day")
    return chart.x_label, getattr(chart, "y_label", "")


def _is_counted(chart: Chart) -> bool:
    """Whether it runs along periods or iterations, say: its points, or the middles of its steps, are whole numbers."""
    if not isinstance(chart, StackChart | LineChart) or chart.x_label is HOURS or getattr(chart, "has_markers", False):
        return False
    x = chart.edges if isinstance(chart, StackChart) else chart.x
    is_steps = len(x) > len(series_of(chart)[0].values)
    return chart.x_label is PERIODS or not ((x - 0.5 if is_steps else x) % 1).any()


def _hours_of_a_period(chart: Chart) -> float:
    """Months are known by their number and not by their hours. It is 0 for other periods, and where there are dates."""
    if not isinstance(chart, StackChart | LineChart | BandChart) or chart.dates or not (extent := time_extent(chart)):
        return 0.0
    lengths = np.diff([0.0, *chart.dividers, extent])
    return float(lengths[0]) if len(lengths) > 2 and lengths[0] >= _LONG_PERIOD and np.ptp(lengths) < 1e-3 else 0.0


def _over_time(plot: Any, chart: StackChart | LineChart, colour_of: ColourOf, hidden: Collection[str]) -> None:
    x = chart.edges if isinstance(chart, StackChart) else chart.x
    drawn = _stack(plot, chart, colour_of, hidden) if isinstance(chart, StackChart) else []
    lines = chart.lines if isinstance(chart, LineChart) else (chart.line,) if chart.line else ()
    if isinstance(chart, LineChart) and chart.is_fan:
        drawn, lines = _fan(plot, chart, hidden), ()
    drawn += [_line(plot, x, each, colour_of(each)) for each in lines if each.name not in hidden]
    _divide(plot, chart.dividers if len(x) > len(chart.dividers) + 2 else ())  # a step's own edges need no line
    has_markers = isinstance(chart, LineChart) and chart.has_markers
    for each in (each for each in lines if has_markers and each.name not in hidden):
        known = np.isfinite(each.values)
        plot.addItem(pg.ScatterPlotItem(x[known], each.values[known], brush=colour_of(each), pen=None, size=9))
    values = np.concatenate([[0.0], *drawn])
    values = values[1:] if has_markers and np.isfinite(values[1:]).any() else values  # how it varies is what counts
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    high = high if high - low > 1e-9 * max(1, abs(low)) else low + max(1, abs(low) / 100)
    first, last = (float(x[0]), float(x[-1])) if x[-1] > x[0] else (float(x[0]) - 1, float(x[0]) + 1)
    first, last = (first - (last - first) / 40, last + (last - first) / 40) if has_markers else (first, last)
    plot.setLimits(xMin=first, xMax=last)
    plot.setRange(xRange=(first, last), yRange=(low - 0.04 * (high - low), high + 0.06 * (high - low)), padding=0)


def fan_colours() -> dict[str, QColor]:
    shades = ("#bcd9f2", "#7db3e3") if theme.BASE.lightness() > 127 else ("#24415c", "#33669a")
    return dict(zip((*_SHADES, *_LINES), map(QColor, (*shades, theme.TEXT, "#e69f00")), strict=True))


def _fan(plot: Any, chart: LineChart, hidden: Collection[str]) -> list[np.ndarray]:
    """Draws the spread of many paths as shaded bands around their median, and gives the values that it has drawn."""
    colours, is_steps, drawn = fan_colours(), len(chart.x) > len(chart.lines[0].values), []
    x = np.repeat(chart.x, 2)[1:-1] if is_steps else chart.x
    values = [np.repeat(each.values, 1 + is_steps) for each in chart.lines]
    for name, ends in _SHADES.items():
        if name not in hidden:
            low, high = (pg.PlotCurveItem(x, np.nan_to_num(values[at])) for at in ends)
            plot.addItem(shade := pg.FillBetweenItem(low, high, colours[name]))
            shade.setZValue(-10 + ends[0])
            drawn += [values[at] for at in ends]
    for name, at in _LINES.items():
        if name not in hidden:
            pen = pg.mkPen(colours[name], width=2 if len(x) < 1000 else 1)
            plot.addItem(pg.PlotCurveItem(x, values[at], pen=pen, connect="finite", antialias=not is_steps, name=name))
            drawn.append(values[at])
    return drawn


def _sankey(plot: Any, chart: SankeyChart, colour_of: ColourOf) -> None:
    def of_node(node: SankeyNode) -> QColor:
        return QColor(GREY) if node.role == "loss" else colour_of(Series(node.name, np.empty(0)))

    plot.addItem(Sankey(chart, of_node))
    plot.getViewBox().invertY(True)
    plot.setMouseEnabled(x=False, y=False)
    plot.setRange(xRange=(0, 1), yRange=(0, 1), padding=0)


def scale_of(chart: HeatChart) -> Scale:
    return Scale.of(chart.value_label, chart.series.values.ravel())


def _heat(plot: Any, chart: HeatChart) -> None:
    rows, days = chart.series.values.shape
    # Each cell is several pixels, or a PDF viewer would blur them.
    pixels = scale_of(chart).rgbas(chart.series.values)
    pixels = pixels.repeat(max(1, 300 // rows), axis=0).repeat(max(1, 1200 // days), axis=1)
    image = pg.ImageItem(pixels.view(np.uint8).reshape(*pixels.shape, 4)[..., [2, 1, 0, 3]], axisOrder="row-major")
    image.setRect(0.5, 0.5 if chart.axes else 0, days, rows)
    plot.addItem(image)
    plot.showGrid(x=False, y=False)
    plot.setLimits(xMin=0.5, xMax=days + 0.5)
    plot.setRange(xRange=(0.5, days + 0.5), yRange=(0.5, rows + 0.5) if chart.axes else (-0.7, 24.7), padding=0)
    if chart.axes:
        return
    plot.getAxis("left").setTicks([[(hour, str(hour)) for hour in range(0, 25, 3)]])
    if days <= 20 and chart.dates:
        names = (_day_of(chart, day).rsplit(" ", 1)[0] for day in range(1, days + 1))
        plot.getAxis("bottom").setTicks([list(enumerate(names, start=1))])
    elif days <= 20:  # or there would be ticks for half days
        plot.getAxis("bottom").setTicks([[(day, str(day)) for day in range(1, days + 1)]])


def _day_of(chart: HeatChart, day: int) -> str:
    return chart.dates.in_words(np.array([day]))[:-6] if chart.dates else f"Day {day}"


def _divide(plot: Any, dividers: tuple[float, ...]) -> None:
    for at in dividers if len(dividers) <= _MOST_DIVIDERS else ():
        plot.addItem(pg.InfiniteLine(at, pen=pg.mkPen(theme.MUTED, style=Qt.PenStyle.DashLine)), ignoreBounds=True)


def _bands(plot: Any, chart: BandChart, colour_of: ColourOf, hidden: Collection[str]) -> None:
    for part in (each for each in chart.parts if each.name not in hidden and each.values.any()):
        switches = np.diff(np.pad(part.values.astype(int), ((0, 0), (1, 1))))
        (rows, starts), (_, ends) = np.nonzero(switches > 0), np.nonzero(switches < 0)
        _add_bars(plot, part, colour_of, x0=chart.edges[starts], x1=chart.edges[ends], y=rows, height=0.72)
    _divide(plot, chart.dividers)
    plot.setLimits(xMin=chart.edges[0], xMax=chart.edges[-1])
    plot.setXRange(chart.edges[0], chart.edges[-1], padding=0)
    _name_rows(plot, chart.categories)


def _name_rows(plot: Any, categories: tuple[str, ...]) -> None:
    names = [name if len(name) <= 48 else f"{name[:23]}…{name[-23:]}" for name in categories]
    plot.getAxis("left").setTicks([list(enumerate(names))])
    plot.setLimits(yMin=-0.6, yMax=max(len(names), 3) - 0.4)
    fit_bars(plot, len(names))


def _stack(plot: Any, chart: StackChart, colour_of: ColourOf, hidden: Collection[str]) -> list[np.ndarray]:
    """Each running total is filled down to the axis, the outermost first, so that the inner ones cover it."""
    if len(chart.edges) > _FEW_POINTS / 2:
        return _long_stack(plot, chart, colour_of, hidden)
    extremes = []
    for side in (chart.above, chart.below):
        shown = [each for each in side if each.name not in hidden]
        totals = list(np.cumsum([each.values for each in shown], axis=0)) if shown else []
        for series, total in reversed(list(zip(shown, totals, strict=True))):
            area = pg.PlotCurveItem(chart.edges, total, stepMode="center", fillLevel=0, pen=None, name=series.name)
            area.setBrush(colour_of(series))
            plot.addItem(area)
        extremes += totals[-1:]
    return extremes


def _long_stack(plot: Any, chart: StackChart, colour_of: ColourOf, hidden: Collection[str]) -> list[np.ndarray]:
    above, below = ([each for each in side if each.name not in hidden] for side in (chart.above, chart.below))
    zero = np.zeros(len(chart.edges) - 1)
    ups, downs = (np.cumsum([zero, *(each.values for each in side)], axis=0) for side in (above, below))
    levels = np.vstack([downs[:0:-1], ups])
    plot.addItem(StackImage(chart.edges, levels, [colour_of(each) for each in (*below[::-1], *above)]))
    return [levels[0], levels[-1]]


def _line(plot: Any, x: np.ndarray, series: Series, colour: QColor) -> np.ndarray:
    values = np.where(np.abs(series.values) < _LARGEST, series.values, np.nan)
    is_few, is_steps = len(x) <= _FEW_POINTS, len(x) > len(values)
    line = pg.PlotCurveItem(
        np.repeat(x, 2)[1:-1] if is_steps else x,
        np.repeat(values, 2) if is_steps else values,
        pen=pg.mkPen(colour, width=2 if is_few else 1),
        connect="finite",
        antialias=is_few and not is_steps,
        name=series.name,
    )
    plot.addItem(line)
    is_known = np.isfinite(np.pad(values, 1, constant_values=np.nan))
    if not is_steps and is_few and (is_alone := is_known[1:-1] & ~is_known[:-2] & ~is_known[2:]).any():
        plot.addItem(pg.ScatterPlotItem(x[is_alone], values[is_alone], brush=colour, pen=None))
    return values


def _bars(plot: Any, chart: BarChart, colour_of: ColourOf, hidden: Collection[str]) -> None:
    places, shown = np.arange(len(chart.categories)), [each for each in chart.parts if each.name not in hidden]
    ends, height = np.zeros(len(places)), 0.8 / max(len(shown), 1.3) if chart.is_grouped else 0.62
    lows = ends.copy()
    for at, part in enumerate(shown):
        if chart.is_grouped:
            starts, y = np.zeros(len(places)), places + (at - (len(shown) - 1) / 2) * height
        else:
            starts, y = np.where(part.values < 0, lows, ends), places.astype(float)
        brushes = None
        if chart.colours_categories:
            brushes = [colour_of(Series(name, part.values)) for name in chart.categories]
        _add_bars(plot, part, colour_of, x0=starts, width=part.values, y=y, height=height, brushes=brushes)
        ends, lows = ends + np.maximum(part.values, 0), lows + np.minimum(part.values, 0)
        if chart.is_grouped:
            _put_figures(plot, part.values[: _MOST_FIGURES // len(shown)], np.maximum(part.values, 0), y)
    if not chart.is_grouped:
        _put_figures(plot, (ends + lows)[:_MOST_FIGURES], ends, places)
    _name_rows(plot, chart.categories)


def _every(names: tuple[str, ...]) -> int:
    """Long rows of years or months name only some."""
    return 1 if len(names) <= 12 else -(-sum(3 * len(each) // 2 + 1 for each in names) // _LETTERS_ACROSS)


def _columns(plot: Any, chart: ColumnChart, colour_of: ColourOf, hidden: Collection[str]) -> None:
    places = np.arange(len(chart.categories))
    top, bottom = np.zeros(len(places)), np.zeros(len(places))
    for part in (each for each in chart.parts if each.name not in hidden):
        starts = np.where(part.values < 0, bottom, top)
        _add_bars(plot, part, colour_of, x=places, y0=starts, height=part.values, width=0.66)
        top, bottom = top + np.maximum(part.values, 0), bottom + np.minimum(part.values, 0)
    if not chart.line and len(places) <= _MOST_TOTALS and not np.allclose(top, -bottom):
        _put_figures(plot, top + bottom, places, top, anchor=(0.5, 1))
    if chart.line and chart.line.name not in hidden:
        pen = pg.mkPen(colour_of(chart.line), width=2)
        plot.addItem(pg.PlotCurveItem(places, chart.line.values, pen=pen, antialias=True, name=chart.line.name))
        top, bottom = np.maximum(top, chart.line.values), np.minimum(bottom, chart.line.values)
    extent = float(top.max() - bottom.min()) or 1.0
    plot.getAxis("bottom").setTicks([list(enumerate(chart.categories))[:: _every(chart.categories)]])
    plot.setMouseEnabled(x=False, y=False)
    spare = max(0, 4 - len(places)) / 2 + 0.6
    y_range = bottom.min() - 0.03 * extent, top.max() + 0.12 * extent
    plot.setRange(xRange=(-spare, len(places) - 1 + spare), yRange=y_range, padding=0)


def _add_bars(plot: Any, series: Series, colour_of: ColourOf, **shape: Any) -> None:
    plot.addItem(pg.BarGraphItem(brush=colour_of(series), pen=pg.mkPen(None), name=series.name, **shape))


def _put_figures(
    plot: Any, values: np.ndarray, xs: np.ndarray, ys: np.ndarray, anchor: tuple[float, float] = (0, 0.5)
) -> None:
    for value, x, y in zip(values.tolist(), xs.tolist(), ys.tolist(), strict=False):
        figure = pg.TextItem(short_text(value), theme.TEXT, anchor=anchor)
        figure.setPos(x, y)
        plot.addItem(figure, ignoreBounds=True)


def fit_figures(plot: Any) -> None:
    """Leaves room for the figure at the end of the longest bar."""
    figures, width = [item for item in plot.items if isinstance(item, pg.TextItem)], plot.getViewBox().width()
    room = max((each.boundingRect().width() for each in figures), default=0) + 4
    ends = [0.0, *(end for item in plot.items if isinstance(item, pg.BarGraphItem) for end in item.dataBounds(0))]
    low, high = min(ends), max(ends)
    plot.setXRange(low, low + ((high - low) or 1) / max(0.25, 1 - room / max(width, 1)), padding=0)


def row_pixels(chart: BarChart | BandChart) -> int:
    return 16 * len(chart.parts) + 8 if isinstance(chart, BarChart) and chart.is_grouped else _BAR_PIXELS


def fit_bars(plot: Any, count: int, pixels: int = _BAR_PIXELS) -> int:
    """Shows as many as have room for their names, and says how many that is."""
    shown = min(count, max(2, int(plot.getViewBox().height() / pixels)))
    plot.setYRange(-0.6, (shown if shown < count else max(count, 3)) - 0.4, padding=0)
    return shown


def _when(chart: StackChart | LineChart | BandChart, span: np.ndarray) -> str:
    if chart.dates:
        return chart.dates.in_words(span)
    if period := _hours_of_a_period(chart):
        return f"Period {max(1, int(np.ceil(span[-1] / period - 1e-9)))}"
    return f"{chart.x_label}: {' to '.join(map(rounded_text, span.tolist()))}"


def reading(plot: Any, chart: Chart, x: float, y: float, hidden: Collection[str]) -> str:
    """The values under the cursor."""
    if isinstance(chart, SankeyChart):
        return "".join(item.reading(x, y) for item in plot.items if isinstance(item, Sankey))
    if isinstance(chart, HeatChart):
        rows, days = chart.series.values.shape
        row, day = int(np.clip(y - (0.5 if chart.axes else 0), 0, rows - 1)), int(np.clip(round(x), 1, days))
        axes = chart.axes
        when = f"{axes[0]} {day}, {axes[1].lower()} {row + 1}" if axes else f"{_day_of(chart, day)}, {row}:00"
        return f"{when}\n{chart.value_label}: {short_text(chart.series.values[row, day - 1]) or 'none'}"
    if isinstance(chart, BarChart | BandChart | ColumnChart):
        at = round(x if isinstance(chart, ColumnChart) else y)
        if not 0 <= at < len(chart.categories):
            return ""
        heading = chart.categories[at]
        if isinstance(chart, BandChart):
            step = int(np.clip(np.searchsorted(chart.edges, x) - 1, 0, len(chart.edges) - 2))
            when = _when(chart, chart.edges[step : step + 2])
            return "\n".join([heading, when, *(part.name for part in chart.parts if part.values[at, step])])
    else:
        edges, count = chart.edges if isinstance(chart, StackChart) else chart.x, len(series_of(chart)[0].values)
        is_steps = len(edges) > count
        nearest = int(np.searchsorted(edges, x)) - 1 if is_steps else int(np.abs(edges - x).argmin())
        at = min(count - 1, max(0, nearest))
        is_numbered = is_steps and edges[0] == 0.5  # each step is centred on its number
        heading = _when(chart, np.array([at + 1.0]) if is_numbered else edges[at : at + 1 + is_steps])
    values: dict[str, float] = {}
    for series in series_of(chart):
        if series.name not in hidden:
            values[series.name] = values.get(series.name, 0.0) + series.values[at]
    lines = [f"{name.strip()}: {short_text(value) or 'none'}" for name, value in values.items()]
    return "\n".join([heading, *lines])
