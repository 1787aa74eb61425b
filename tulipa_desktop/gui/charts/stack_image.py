"""A stack with more steps than pixels, drawn as an image: filled curves of a year take a second for each zoom."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter


class StackImage(pg.GraphicsObject):
    """`levels` has a row for each boundary, from the lowest up, and `colours` one for each band between two."""

    def __init__(self, edges: np.ndarray, levels: np.ndarray, colours: list[QColor]) -> None:
        super().__init__()
        self.edges, self.levels = edges, levels
        self._totals = np.hstack([np.zeros((len(levels), 1)), np.cumsum(levels * np.diff(edges), axis=1)])
        self._colours = np.array([0, *(colour.rgba() for colour in colours), 0], dtype=np.uint32)
        self._bounds = QRectF(edges[0], levels.min(), edges[-1] - edges[0], np.ptp(levels))

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        view = self.getViewBox()
        (left, right), (low, high) = view.viewRange()
        # Exports are enlarged later, so they get more pixels than the screen does.
        density = painter.device().devicePixelRatioF() if isinstance(painter.device(), pg.QtWidgets.QWidget) else 3
        width, height = (max(1, int(side * density)) for side in (view.width(), view.height()))
        cuts = np.linspace(left, right, width + 1)
        means = np.diff([np.interp(cuts, self.edges, each) for each in self._totals]) / np.diff(cuts)
        starts = np.clip(np.round((means - low) / (high - low) * height), 0, height).astype(np.int64)
        runs = np.diff(np.maximum.accumulate(starts, axis=0), axis=0, prepend=0, append=height)
        pixels = np.ascontiguousarray(np.repeat(np.tile(self._colours, width), runs.T.ravel()).reshape(width, height).T)
        image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(QRectF(left, low, right - left, high - low), image.copy())
