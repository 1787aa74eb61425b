"""Upright stacked bars, such as one for each year."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from tulipa_desktop.gui.style import theme
from tulipa_desktop.results.charts import ColumnChart, Series
from tulipa_desktop.study.cells import rounded_text


def draw_columns(plot: Any, chart: ColumnChart, colour_of: Callable[[Series], QColor], hidden: Collection[str]) -> None:
    places = np.arange(len(chart.categories))
    top, bottom = np.zeros(len(places)), np.zeros(len(places))
    for part in (each for each in chart.parts if each.name not in hidden):
        look = {"brush": colour_of(part), "pen": pg.mkPen(None), "name": part.name}
        plot.addItem(
            pg.BarGraphItem(x=places, y0=np.where(part.values < 0, bottom, top), height=part.values, width=0.66, **look)
        )
        top, bottom = top + np.maximum(part.values, 0), bottom + np.minimum(part.values, 0)
    for place, high, low in zip(places.tolist(), top.tolist(), bottom.tolist(), strict=True):
        figure = pg.TextItem(rounded_text(high + low, 4), theme.TEXT, anchor=(0.5, 1))
        figure.setPos(place, high)
        plot.addItem(figure, ignoreBounds=True)
    extent = float(top.max() - bottom.min()) or 1.0
    plot.getAxis("bottom").setTicks([list(enumerate(chart.categories))])
    plot.setMouseEnabled(x=False, y=False)
    spare = max(0, 4 - len(places)) / 2 + 0.6
    plot.setRange(
        xRange=(-spare, len(places) - 1 + spare),
        yRange=(bottom.min() - 0.03 * extent, top.max() + 0.12 * extent),
        padding=0,
    )
