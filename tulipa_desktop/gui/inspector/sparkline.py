"""A small plot of a profile."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.style import theme
from tulipa_desktop.study.cells import rounded_text


class Sparkline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.values = np.empty(0)
        self._weights: np.ndarray | None = None
        self.setFixedHeight(48 + self.fontMetrics().height())

    def show_values(self, values: np.ndarray, weights: np.ndarray | None = None) -> None:
        known = np.abs(values) < 1e30
        self.values = values[known]
        self._weights = weights[known] if weights is not None and weights[known].any() else None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        values, width = self.values, self.width()
        if not len(values):
            return
        area = QRectF(0, 0, width, 46)
        low, high = min(0.0, values.min()), max(values.max(), 1e-9)
        # A point for each pixel: the mean of the steps that it covers, and behind it their highest.
        starts = np.arange(width) * len(values) // width
        highest = np.maximum.reduceat(values, starts)
        mean = np.add.reduceat(values, starts) / np.maximum(1, np.diff(starts, append=len(values)))
        with QPainter(self) as painter:
            painter.fillRect(area, theme.BASE)
            painter.setPen(Qt.PenStyle.NoPen)
            for heights, alpha in ((highest, 70), (mean, 150)):
                ys = area.bottom() - (np.concatenate([[0], heights, [0]]) - low) / (high - low) * (area.height() - 3)
                painter.setBrush(theme.faded(theme.ACCENT, alpha))
                painter.drawPolygon([QPointF(*at) for at in zip([0, *range(width), width], ys.tolist(), strict=True)])
            painter.setPen(theme.MUTED)
            figures = values.min(), values.max(), np.average(values, weights=self._weights)
            text = "{} to {}, mean {}".format(*(rounded_text(figure, 3) for figure in figures))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignBottom, text)
