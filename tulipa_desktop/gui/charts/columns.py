"""Upright stacked bars, such as one for each year."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from tulipa_desktop.gui.style import theme
from tulipa_desktop.results.charts import ColumnChart, Series
from tulipa_desktop.study.units.display import short_text

_LETTERS_ACROSS, _MOST_TOTALS = 150, 20


def _every(names: tuple[str, ...]) -> int:
    """Long rows of years or months name only some."""
    return 1 if len(names) <= 12 else -(-sum(3 * len(each) // 2 + 1 for each in names) // _LETTERS_ACROSS)


def draw_columns(plot: Any, chart: ColumnChart, colour_of: Callable[[Series], QColor], hidden: Collection[str]) -> None:
    places = np.arange(len(chart.categories))
    top, bottom = np.zeros(len(places)), np.zeros(len(places))
    for part in (each for each in chart.parts if each.name not in hidden):
        look = {"brush": colour_of(part), "pen": pg.mkPen(None), "name": part.name}
        plot.addItem(
            pg.BarGraphItem(x=places, y0=np.where(part.values < 0, bottom, top), height=part.values, width=0.66, **look)
        )
        top, bottom = top + np.maximum(part.values, 0), bottom + np.minimum(part.values, 0)
    has_totals = not chart.line and len(places) <= _MOST_TOTALS and not np.allclose(top, -bottom)
    for place, high, low in zip(places.tolist() * has_totals, top.tolist(), bottom.tolist(), strict=False):
        figure = pg.TextItem(short_text(high + low), theme.TEXT, anchor=(0.5, 1))
        figure.setPos(place, high)
        plot.addItem(figure, ignoreBounds=True)
    if chart.line and chart.line.name not in hidden:
        pen = pg.mkPen(colour_of(chart.line), width=2)
        plot.addItem(pg.PlotCurveItem(places, chart.line.values, pen=pen, antialias=True, name=chart.line.name))
        top, bottom = np.maximum(top, chart.line.values), np.minimum(bottom, chart.line.values)
    extent = float(top.max() - bottom.min()) or 1.0
    plot.getAxis("bottom").setTicks([list(enumerate(chart.categories))[:: _every(chart.categories)]])
    plot.setMouseEnabled(x=False, y=False)
    spare = max(0, 4 - len(places)) / 2 + 0.6
    plot.setRange(
        xRange=(-spare, len(places) - 1 + spare),
        yRange=(bottom.min() - 0.03 * extent, top.max() + 0.12 * extent),
        padding=0,
    )
