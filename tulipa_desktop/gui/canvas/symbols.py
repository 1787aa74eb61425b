"""The icons and shapes of nodes, their names, badges and the legend."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np
import qtawesome
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap, QTransform

from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import by_position
from tulipa_desktop.kind.network import Node

LONGEST_LABEL = 190
_MOST_IN_LEGEND = 13
_PATCH_ALPHA = 30
_BY_WORDS = {
    r"\bens\b|unserved|shed|deficit": "alert-outline",
    r"solar|\bpv\b": "solar-power",
    "offshore|offwind": "wind-power",
    "wind": "wind-turbine",
    "heat pump": "heat-pump",
    "inflow": "weather-pouring",
    r"hydro\b|reservoir|river|\bphs\b|\bror\b": "hydro-power",
    "batter": "battery-high",
    "nuclear": "atom",
    "coal|lignite": "factory",
    "electroly": "molecule",
    "fuel cell": "fuel-cell",
    "boiler": "water-boiler",
    r"\bchp\b": "engine",
    "bio": "leaf",
    "gas|cgt|oil|diesel": "fire",
}


@lru_cache(maxsize=4096)
def known_icon(wanted: str, words: str, otherwise: str) -> str:
    try:
        if wanted and qtawesome.charmap(f"mdi6.{wanted}"):
            return wanted
    except KeyError:
        pass
    words = words.casefold().replace("_", " ")
    return next((icon for pattern, icon in _BY_WORDS.items() if re.search(pattern, words)), otherwise)


def icon_of(node: Node) -> str:
    """The one that its technology names, or its name suggests, or its type has. A bus called Gas is no gas plant."""
    is_plain = node.type.is_junction or ("type", "market") in node.type.cells
    return known_icon(node.icon, "" if is_plain else node.technology or node.name, node.type.icon)


def draw_node(painter: QPainter, centre: QPointF, size: float, icon: str, is_solid: bool, colour: QColor) -> None:
    painter.setPen(QPen(colour, min(2.5, max(1.0, size / 10))))
    painter.setBrush(colour if is_solid or size < 6 else theme.BASE)
    painter.drawEllipse(centre, size, size)
    if size >= 6:
        place = QTransform().translate(centre.x(), centre.y()).scale(size * 1.2, size * 1.2)
        painter.fillPath(place.map(_glyph(icon)), theme.BASE if is_solid else colour)


def draw_name(painter: QPainter, box: QRectF, text: str, backing: QColor, colour: QColor = theme.TEXT) -> None:
    painter.fillRect(box, backing)
    painter.setPen(colour)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def fill_polygon(painter: QPainter, corners: Iterable[Iterable[float]], colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawConvexPolygon([QPointF(x, y) for x, y in corners])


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


def draw_patch(painter: QPainter, points: np.ndarray, margin: float, colour: QColor) -> None:
    """A pale, rounded patch that holds all the points."""
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    ways = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    outline = points[(points @ ways.T).argmax(axis=0)] + margin * ways
    fill_polygon(painter, outline.tolist(), theme.faded(colour, _PATCH_ALPHA))


def draw_legend(
    painter: QPainter, area: QRectF, colours: Mapping[str, QColor], groups: Iterable[str], thickness: int = 4
) -> None:
    """Along the foot of `area`, on as many lines as it takes."""
    entries = [(name or "no carrier", colour, thickness) for name, colour in colours.items()] if any(colours) else []
    patches = [(name, theme.faded(by_position(name, at), 2 * _PATCH_ALPHA), 12) for at, name in enumerate(groups)]
    metrics, height = painter.fontMetrics(), painter.fontMetrics().height() + 6
    x, bottom = area.left(), area.bottom()
    for name, colour, swatch in entries[:_MOST_IN_LEGEND] + patches[:_MOST_IN_LEGEND]:
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, LONGEST_LABEL)
        width = metrics.horizontalAdvance(text) + 36
        if x > area.left() and x + width > area.right():
            x, bottom = area.left(), bottom - height
        box = QRectF(x, bottom - height, width, height)
        painter.fillRect(box, theme.faded(theme.BASE, 225))
        painter.fillRect(QRectF(x + 8, box.center().y() - swatch / 2, 16, swatch), colour)
        painter.setPen(theme.MUTED)
        painter.drawText(box.adjusted(29, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
        x = box.right()
