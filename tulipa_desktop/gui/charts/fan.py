"""Draws the spread of many paths as shaded bands around their median."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from tulipa_desktop.gui.style import theme
from tulipa_desktop.results.charts import LineChart

_SHADES = {"5% to 95% of paths": (0, 4), "25% to 75%": (1, 3)}
_LINES = {"Median": 2, "Mean": 5}


def fan_colours() -> dict[str, QColor]:
    shades = (
        (QColor("#bcd9f2"), QColor("#7db3e3"))
        if theme.BASE.lightness() > 127
        else (QColor("#24415c"), QColor("#33669a"))
    )
    return dict(zip((*_SHADES, *_LINES), (*shades, QColor(theme.TEXT), QColor("#e69f00")), strict=True))


def draw_fan(plot: Any, chart: LineChart, hidden: Collection[str]) -> list[np.ndarray]:
    """Gives the values that it has drawn."""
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
