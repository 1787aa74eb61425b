"""Draws sites: each as a ring of its mix around its price, with the flows between them."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from tulipa_desktop.gui.canvas import layout, symbols
from tulipa_desktop.gui.canvas.map.outlines import BORDER, LAKE, LAND, outlines
from tulipa_desktop.gui.canvas.map.sites import Sites
from tulipa_desktop.gui.canvas.symbols import icon_of
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import Colours, Scale, told_apart
from tulipa_desktop.results.charts import MOST_SERIES, OTHER
from tulipa_desktop.study.editing.edits import Element

_MOST_SPREAD = 150  # more sites stay exactly where they are, and are named as far as there is room
_MEMBER = 13.0


@dataclass
class Figures:
    """What the results add to the map."""

    mixes: list[dict[str, float]] = field(default_factory=list)
    exchanges: dict[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    prices: np.ndarray | None = None
    scale: Scale | None = None  # of the prices if there are any, or else of the loadings

    @property
    def largest_flow(self) -> float:
        return max((abs(flow) for flow, _ in self.exchanges.values()), default=0.0)


class MapPainting:
    """For one zoom. `points` are in pixels, before any panning."""

    def __init__(self, sites: Sites, colours: Colours, figures: Figures, zoom: float, letter: float) -> None:
        self.sites, self._colours, self.figures, self.zoom = sites, colours, figures, zoom
        self.stretch = np.array([zoom * squeeze_of(sites), -zoom])
        self._is_sparse = len(sites.all) <= _MOST_SPREAD
        totals = np.array([sum(each.values()) for each in figures.mixes] or [0.0] * len(sites.all))
        shares = np.sqrt(totals / (totals.max(initial=0) or 1))
        self._is_inside = all(len(site.name) <= 3 for site in sites.all)
        self._core = 1.55 * letter if self._is_inside else 8.0 if self._is_sparse else 2.5
        self.sizes = self._core + (4 + 11 * shares) * (totals > 0) * (1 if self._is_sparse else 0.6)
        self.points = sites.places * self.stretch
        if self._is_sparse and len(self.points) > 1:
            room = self.sizes + (1.5 if self._is_inside else 9)
            jitter = np.random.default_rng(0).normal(size=self.points.shape) * 0.01
            self.points = layout.separate(self.points + jitter, room[:, None] + room[None])
        sums = {name: sum(each.get(name, 0.0) for each in figures.mixes) for own in figures.mixes for name in own}
        names = sorted(sums, key=lambda name: -sums[name])
        self.legend = told_apart({name: colours.of_series(name, at) for at, name in enumerate(names[:MOST_SERIES])})
        self.legend |= {OTHER: colours.of_series(OTHER, 0)} if len(names) > MOST_SERIES else {}

    def draw_ground(self, painter: QPainter, area: QRectF, offset: np.ndarray) -> None:
        painter.fillRect(area, theme.SEA if self.sites.on_earth else theme.BASE)
        if not self.sites.on_earth:
            return
        low, high = self.sites.places.min(axis=0), self.sites.places.max(axis=0)
        margin = np.maximum(high - low, 8).max()
        shapes = outlines(*(low - margin).round().tolist(), *(high + margin).round().tolist())
        painter.save()
        painter.setClipRect(area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setTransform(QTransform(self.stretch[0], 0, 0, self.zoom, *offset.tolist()), combine=True)
        pen = QPen(theme.BORDER, 1)
        pen.setCosmetic(True)
        painter.setPen(pen)
        for sort, colour in ((LAND, theme.BASE), (LAKE, theme.SEA)):
            painter.setBrush(colour)
            for shape in shapes[sort]:
                painter.drawPolygon(shape)
        for shape in shapes[BORDER]:
            painter.drawPolyline(shape)
        painter.restore()

    def draw(self, painter: QPainter, offset: np.ndarray) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        points, scale = self.points + offset, self.figures.scale
        self._draw_links(painter, points)
        priced = scale.rgbas(self.figures.prices) if scale and self.figures.prices is not None else None
        for at, (x, y) in enumerate(points.tolist()):
            self._draw_ring(painter, QPointF(x, y), at)
            colour = QColor.fromRgba(int(priced[at])) if priced is not None and priced[at] else theme.BASE
            painter.setPen(QPen(theme.BASE if self.figures.mixes else theme.ACCENT, 1.5 if self._is_sparse else 0.7))
            painter.setBrush(colour if self.figures.mixes or self._is_inside else theme.ACCENT)
            painter.drawEllipse(QPointF(x, y), self._core, self._core)
            if self._is_inside:
                painter.setPen(QColor("black" if colour.lightnessF() > 0.5 else "white"))
                painter.drawText(QRectF(x - 30, y - 15, 60, 30), Qt.AlignmentFlag.AlignCenter, self.sites.all[at].name)
        if not self._is_inside:
            self._draw_names(painter, points)

    def _draw_links(self, painter: QPainter, points: np.ndarray) -> None:
        scale, largest = self.figures.scale, self.figures.largest_flow or 1.0
        for pair in self.sites.links:
            flow, loading = self.figures.exchanges.get(pair, (0.0, np.nan))
            a, b = pair if flow >= 0 else pair[::-1]
            width = 1.2 + (7 if self._is_sparse else 4) * abs(flow) / largest
            colour = theme.MUTED if flow else theme.FAINT
            if scale and self.figures.prices is None and np.isfinite(loading):
                colour = QColor.fromRgba(int(scale.rgbas(np.array([loading]))[0]))
            line = QLineF(*points[a], *points[b])
            painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
            painter.drawLine(line)
            if abs(flow) > 0.02 * largest and (gap := line.length() - self.sizes[a] - self.sizes[b]) > 14:
                along = (points[b] - points[a]) / line.length()
                middle, size = points[a] + along * (self.sizes[a] + gap / 2), 3 + 0.8 * width
                base, aside = middle - along * size, size * along[::-1] * (-1, 1)
                symbols.fill_polygon(painter, (middle + along * size, base + aside, base - aside), colour)

    def _draw_ring(self, painter: QPainter, centre: QPointF, site: int) -> None:
        mix, size, angle = self.figures.mixes[site] if self.figures.mixes else {}, self.sizes[site], 90.0
        shares = {name: mix.get(name, 0.0) for name in self.legend}
        shares[OTHER] = sum(amount for name, amount in mix.items() if name not in self.legend)
        painter.setPen(Qt.PenStyle.NoPen)
        for name, amount in (each for each in shares.items() if each[1] > 0):
            span = 360 * amount / sum(mix.values())
            painter.setBrush(self.legend[name])
            box = QRectF(centre.x() - size, centre.y() - size, 2 * size, 2 * size)
            painter.drawPie(box, round(16 * angle), -math.ceil(16 * span))
            angle -= span

    def _draw_names(self, painter: QPainter, points: np.ndarray) -> None:
        """Each takes the first free side. Among few sites, one that finds none is written all the same."""
        metrics, taken, view = painter.fontMetrics(), list[QRectF](), QRectF(painter.window())
        for at in np.argsort(-self.sizes, kind="stable").tolist():
            (x, y), size, name = points[at].tolist(), self.sizes[at] + 1, self.sites.all[at].name
            if not self._is_sparse and (len(taken) >= _MOST_SPREAD // 2 or not view.contains(x, y)):
                continue
            width, height = metrics.horizontalAdvance(name) + 4, metrics.height()
            corners = (
                (x - width / 2, y + size),
                (x - width / 2, y - size - height),
                (x + size, y - height / 2),
                (x - size - width, y - height / 2),
            )
            boxes = [QRectF(left, top, width, height) for left, top in corners]
            spare = 0 if self._is_sparse else 12
            free = (box for box in boxes if not any(map(box.adjusted(-spare, -spare, spare, spare).intersects, taken)))
            if box := next(free, boxes[0] if self._is_sparse else None):
                taken.append(box)
                symbols.draw_name(painter, box, name, theme.faded(theme.BASE, 190))

    def members(self, site: int) -> np.ndarray:
        """Where the nodes of an opened site stand, from its middle."""
        count = len(self.sites.all[site].nodes)
        angles = -np.pi / 2 + 2 * np.pi * (np.arange(count) + 0.5) / count
        return np.asarray(max(75.0, 5.6 * count) * np.stack([np.cos(angles), np.sin(angles)], axis=1))

    def draw_opened(self, painter: QPainter, site: int, centre: np.ndarray, selection: Collection[Element]) -> None:
        around, middle, nodes = self.members(site), QPointF(*centre), self.sites.network.nodes
        reach = float(np.hypot(*around[0])) + _MEMBER + 10
        painter.setPen(theme.BORDER)
        painter.setBrush(theme.faded(theme.BASE, 235))
        painter.drawEllipse(middle, reach, reach)
        for at, (x, y) in zip(self.sites.all[site].nodes, around.tolist(), strict=True):
            spot, node = middle + QPointF(x, y), nodes[at]
            painter.setPen(theme.BORDER)
            painter.drawLine(middle, spot)
            if (node.table, node.row) in selection:
                painter.setBrush(theme.faded(theme.ACCENT, 90))
                painter.drawEllipse(spot, _MEMBER + 5, _MEMBER + 5)
            colour = self._colours.of_node(node, node.product or node.carrier)
            symbols.draw_node(painter, spot, _MEMBER, icon_of(node), node.type.is_junction, colour)
            width, height = painter.fontMetrics().horizontalAdvance(node.name) + 6, painter.fontMetrics().height()
            anchor = middle + QPointF(x, y) * (reach / math.hypot(x, y))
            box = QRectF(anchor.x() - (width if x < 0 else 0), anchor.y() - height / 2 + 8 * y / reach, width, height)
            symbols.draw_name(painter, box, node.name, theme.faded(theme.BASE, 235))
        painter.setPen(theme.ACCENT)
        painter.setBrush(theme.BASE)
        painter.drawEllipse(middle, 24, 24)
        painter.setPen(theme.TEXT)
        box = QRectF(middle.x() - 60, middle.y() - 15, 120, 30)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.sites.all[site].name)

    def member_under(self, site: int, from_centre: np.ndarray) -> int | None:
        gaps = np.hypot(*(self.members(site) - from_centre).T)
        return self.sites.all[site].nodes[int(gaps.argmin())] if gaps.min() <= _MEMBER + 3 else None


def squeeze_of(sites: Sites) -> float:
    """How much shorter a degree of longitude is than one of latitude, in the middle of the map."""
    middle = (sites.places[:, 1].min() + sites.places[:, 1].max()) / 2 if len(sites.all) else 0.0
    return max(0.2, math.cos(math.radians(middle))) if sites.on_earth else 1.0
