"""Blocks along a time axis: a row for each flow, and for each constraint that follows from them."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import GREY
from tulipa_desktop.kind.time_tools import Strip

_HEIGHT, _MARGIN, _NARROWEST_STEP = 28, 14, 8


class Strips(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.strips: list[Strip] = []
        self.message = ""
        self._colours: Mapping[str, QColor] = {}

    def show_strips(self, strips: list[Strip], colours: Mapping[str, QColor], when_empty: str) -> None:
        self.strips, self._colours, self.message = strips, colours, when_empty
        self.setMinimumHeight(_HEIGHT * (len(strips) + 2))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.BASE)
            painter.setPen(theme.MUTED)
            if self.strips:
                self._draw(painter)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message)

    def _draw(self, painter: QPainter) -> None:
        measure, middle = self.fontMetrics().horizontalAdvance, Qt.AlignmentFlag.AlignVCenter
        names = min(self.width() * 0.42, max(measure(each.label) for each in self.strips) * 1.15 + 10)
        left, room, total = _MARGIN + names, self.width() - 2 * _MARGIN - names, int(self.strips[0].edges[-1])
        steps = (
            total if total * _NARROWEST_STEP <= room else min(total, max(24, int(room / _NARROWEST_STEP) // 24 * 24))
        )
        heading = f"Timesteps 1 to {steps:,}" + (f" of {total:,}" if steps < total else "")
        painter.drawText(QRectF(left, 4, room, _HEIGHT), middle, heading)
        top, font = float(_HEIGHT + 4), painter.font()
        painter.setPen(theme.TEXT)
        for at, strip in enumerate(self.strips):
            is_constraint = strip.carrier is None
            top += 14 * (at > 0 and not is_constraint and self.strips[at - 1].carrier is None)
            font.setBold(is_constraint)
            painter.setFont(font)
            text = painter.fontMetrics().elidedText(strip.label, Qt.TextElideMode.ElideMiddle, int(names) - 8)
            painter.drawText(QRectF(_MARGIN, top, names, _HEIGHT - 6), middle, text)
            own = self._colours.get(strip.carrier or "", QColor(GREY))
            colour = theme.faded(theme.TEXT, 70) if is_constraint else theme.faded(own, 130)
            for start, end in pairwise(strip.edges[: np.searchsorted(strip.edges, steps) + 1].tolist()):
                block = QRectF(left + room * start / steps, top, room * (min(end, steps) - start) / steps - 1.5, 22)
                painter.fillRect(block, colour)
                if block.width() > measure(str(end - start)) + 6:
                    painter.drawText(block, Qt.AlignmentFlag.AlignCenter, str(end - start))
            top += _HEIGHT
