"""The study's colours for Qt, and scales of colour for values."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from tulipa_desktop.gui.style import theme
from tulipa_desktop.kind import colouring
from tulipa_desktop.kind.network import Network, Node
from tulipa_desktop.study.units.display import short_text

GREY = colouring.GREY
_RAMP = np.array([(44, 98, 178), (86, 180, 233), (238, 214, 60), (230, 120, 0), (176, 30, 60)])


def _colour(name: str) -> QColor:
    return QColor(name if QColor.isValidColorName(name) else GREY)


class Colours:
    def __init__(self, network: Network) -> None:
        self._names = colouring.Colouring(network)

    @cached_property
    def carriers(self) -> dict[str, QColor]:
        return {name: QColor(each) for name, each in self._names.carriers.items()}

    def of_node(self, node: Node, carrier: str) -> QColor:
        return _colour(self._names.of_node(node) or self._names.carriers.get(carrier, GREY))

    def of_series(self, name: str, position: int) -> QColor:
        return _colour(self._names.of_series(name, position))


@dataclass(frozen=True)
class Scale:
    """Colours for values. Both ends show on a light and on a dark ground."""

    label: str
    low: float
    high: float
    is_open_ended: bool = False

    @classmethod
    def of(cls, label: str, values: np.ndarray) -> Scale:
        """A few far values take the colours of the ends, so that they do not flatten the rest."""
        if not len(known := values[np.isfinite(values)]):
            return cls(label, 0.0, 0.0)
        known = known[:: max(1, len(known) // 200_000)]
        lower, upper = np.quantile(known, [0.15, 0.85])
        near = known[(known >= lower - 2 * (upper - lower)) & (known <= upper + 2 * (upper - lower))]
        near = near if len(near) and np.ptp(near) > 1e-6 * np.abs(known).max() else known
        # Room is left at an end that far values take, so that they stand out from the nearest of the rest.
        low, high, room = float(near.min()), float(near.max()), 0.3 * float(np.ptp(near))
        return cls(label, max(known.min(), low - room), min(known.max(), high + room), len(near) < len(known))

    def rgbas(self, values: np.ndarray) -> np.ndarray:
        """Transparent where there is no value."""
        spread = self.high - self.low
        shares = (values - self.low) / spread if spread > 1e-9 * abs(self.high) and spread else values * 0
        stops = np.linspace(0, 1, len(_RAMP))
        channels = (np.interp(np.nan_to_num(shares), stops, each).astype(np.uint32) for each in _RAMP.T)
        rgbas = 0xFF000000 | next(channels) << 16 | next(channels) << 8 | next(channels)
        return np.where(np.isfinite(values), rgbas, 0).astype(np.uint32)

    def draw(self, painter: QPainter, corner: QPointF) -> None:
        """One line, from its upper left corner."""
        metrics, x = painter.fontMetrics(), corner.x()
        less, more = ("≤ ", "≥ ") if self.is_open_ended else ("", "")
        painter.setPen(theme.TEXT)
        for text in (f"{self.label}:  {less}{short_text(self.low)}", "", more + short_text(self.high)):
            box = QRectF(x, corner.y(), metrics.horizontalAdvance(text) + 2 if text else 140, metrics.height() + 4)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
            for at, rgba in enumerate(() if text else Scale("", 0, 69).rgbas(np.arange(70.0)).tolist()):
                painter.fillRect(QRectF(x + 2 * at, box.center().y() - 6, 2.5, 12), QColor.fromRgba(rgba))
            x = box.right() + 6


def by_position(name: str, position: int) -> QColor:
    return QColor(colouring.by_position(name, position))


def told_apart(wanted: dict[str, QColor]) -> dict[str, QColor]:
    names = colouring.told_apart({name: each.name() for name, each in wanted.items()})
    return {name: QColor(each) for name, each in names.items()}
