"""The shapes of nodes, badges and the legend."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import qtawesome
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap, QTransform

from tulipa_desktop.gui import theme

LONGEST_LABEL = 190
_MOST_IN_LEGEND = 16


def draw_node(painter: QPainter, centre: QPointF, size: float, icon: str, is_solid: bool, colour: QColor) -> None:
    painter.setPen(QPen(colour, min(2.5, max(1.0, size / 10))))
    painter.setBrush(colour if is_solid or size < 6 else theme.BASE)
    painter.drawEllipse(centre, size, size)
    if size >= 6:
        place = QTransform().translate(centre.x(), centre.y()).scale(size * 1.2, size * 1.2)
        painter.fillPath(place.map(_glyph(icon)), theme.BASE if is_solid else colour)


def draw_badge(painter: QPainter, centre: QPointF, size: float, severity: str) -> None:
    draw_node(painter, centre, size, "exclamation-thick", True, theme.SEVERITY_COLOURS[severity])


@lru_cache(maxsize=256)
def stamp(icon: str, is_solid: bool, rgba: int, size: float, ratio: float, _background: int) -> QPixmap:
    """A node drawn once, with its centre at `size` + 2."""
    side = int((2 * size + 5) * ratio) + 1
    pixmap = QPixmap(side, side)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_node(painter, QPointF(size + 2, size + 2), size, icon, is_solid, QColor.fromRgba(rgba))
    return pixmap


@lru_cache
def _glyph(icon: str) -> QPainterPath:
    """An icon's outline, one unit across and centred on the origin."""
    path = QPainterPath()
    path.addText(0, 0, qtawesome.font("mdi6", 96), qtawesome.charmap(f"mdi6.{icon}"))
    box = path.boundingRect()
    size = max(box.width(), box.height(), 1.0)
    return QTransform().scale(1 / size, 1 / size).translate(-box.center().x(), -box.center().y()).map(path)


def draw_legend(painter: QPainter, corner: QPointF, colours: Mapping[str, QColor]) -> None:
    """One line, from its lower left corner."""
    names, metrics = list(colours)[:_MOST_IN_LEGEND] if set(colours) - {""} else [], painter.fontMetrics()
    x, height = corner.x(), metrics.height() + 8
    for name in names:
        text = metrics.elidedText(name or "no carrier", Qt.TextElideMode.ElideRight, LONGEST_LABEL)
        box = QRectF(x, corner.y() - height, metrics.horizontalAdvance(text) + 44, height)
        painter.fillRect(box, theme.faded(theme.BASE, 225))
        painter.fillRect(QRectF(x + 8, box.center().y() - 2, 20, 4), colours[name])
        painter.setPen(theme.MUTED)
        painter.drawText(box.adjusted(34, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
        x = box.right()
