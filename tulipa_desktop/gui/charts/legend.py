"""A legend under the plot, where it covers no data. A click hides or shows a series."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRect, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import Scale

_SWATCH, _GAP, _MARGIN = 12, 16, 12


class Legend(QWidget):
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
