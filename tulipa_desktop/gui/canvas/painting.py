"""Draws a scene in batches, for the screen and for pictures alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from tulipa_desktop.gui.canvas import symbols
from tulipa_desktop.gui.canvas.overlay import Overlay
from tulipa_desktop.gui.canvas.scene import RADIUS, Scene
from tulipa_desktop.gui.canvas.symbols import icon_of
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import GREY, Colours, by_position

_ALL_LABELS_FROM = 0.3  # zoomed out further, only landmarks are named


@dataclass(frozen=True)
class Emphasis:
    """Nodes and edges by their positions in the scene."""

    nodes: Collection[int] = ()
    edges: Collection[int] = ()
    node_problems: Mapping[int, str] = field(default_factory=dict)
    edge_problems: Mapping[int, str] = field(default_factory=dict)


class Painting:
    """Keeps what it has worked out for one scene at one scale."""

    def __init__(self, scene: Scene, colours: Colours, scale: float, font: QFont) -> None:
        self.scene, self.scale, self._colours, self._font = scene, scale, colours, font
        # Nodes shrink more slowly than distances, and landmarks slowest, so that they stay in sight.
        powers = np.where(scene.is_landmark, 0.55, 0.85)
        self.sizes = np.maximum(1.5, RADIUS * scale ** (powers if scale < 1 else np.ones(len(powers))))
        self.overlay: Overlay | None = None
        pairs = zip(scene.nodes, scene.carriers, strict=True)
        self._looks = [(icon_of(node), colours.of_node(node, carrier).rgba()) for node, carrier in pairs]
        self.labels = self._choose_labels()
        self._label_boxes = np.zeros((len(scene.nodes), 4))
        for at, (_, box) in self.labels.items():
            self._label_boxes[at] = box

    def _colour(self, carrier: str) -> QColor:
        return self._colours.carriers.get(carrier) or QColor(GREY)

    def edge_lines(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where each edge starts and ends on screen, from rim to rim."""
        source, target = self.scene.ends.T
        along = _unit(points[target] - points[source])
        aside = along[:, ::-1] * (-1, 1) * (self.scene.lanes * max(2.5, 13 * self.scale))[:, None]
        reach, room = self.sizes + min(2.0, 3 * self.scale), np.hypot(*(points[target] - points[source]).T) / 2
        two_way = np.array([edge.two_way for edge in self.scene.edges], dtype=bool)
        first = np.where(two_way, self._past_label(source, along, aside, reach[source], room), reach[source])
        last = self._past_label(target, -along, aside, reach[target], room)
        return points[source] + aside + along * first[:, None], points[target] + aside - along * last[:, None]

    def _past_label(
        self, nodes: np.ndarray, way: np.ndarray, aside: np.ndarray, reach: np.ndarray, room: np.ndarray
    ) -> np.ndarray:
        """How far from its node an arrow's tip must stay, so that the node's label does not cover the head."""
        corner, size = self._label_boxes[nodes, :2] - aside, self._label_boxes[nodes, 2:]
        crossings = np.stack([corner, corner + size]) / np.where(way == 0, 1e-9, way)
        enters, leaves = crossings.min(axis=0).max(axis=1), crossings.max(axis=0).min(axis=1)
        is_covered = (enters < leaves) & (enters < reach + 10) & (leaves > reach) & (leaves < room)
        return np.where(is_covered, leaves, reach)

    def _choose_labels(self) -> dict[int, tuple[str, list[float]]]:
        """As many as fit without touching another or a node, the most important first, each with its box."""
        scene, metrics = self.scene, QFontMetricsF(self._font)
        points, height = scene.positions * self.scale, metrics.height()
        named = [at for at in scene.by_importance if scene.is_landmark[at] or self.scale >= _ALL_LABELS_FROM]
        boxes, count, labels = np.empty((4, 2 * len(named))), len(named), {}
        reach = 0.8 * self.sizes[:, None]
        boxes[:, :count] = np.hstack([points - reach, points + reach])[named].T
        for at, (x, y), size in zip(named, points[named].tolist(), (self.sizes[named] + 2).tolist(), strict=True):
            text = metrics.elidedText(scene.nodes[at].name, Qt.TextElideMode.ElideMiddle, symbols.LONGEST_LABEL)
            half = metrics.horizontalAdvance(text) / 2 + 3
            for top in (size, -size - height)[:: -1 if scene.is_freer_above[at] else 1]:
                left, upper, right, lower = box = (x - half, y + top, x + half, y + top + height)
                near = boxes[:, :count]
                if not ((near[0] < right) & (near[2] > left) & (near[1] < lower) & (near[3] > upper)).any():
                    boxes[:, count], labels[at] = box, (text, [-half, top, 2 * half, height])
                    count += 1
                    break
        return labels

    def draw(self, painter: QPainter, points: np.ndarray, area: QRectF, emphasis: Emphasis, is_vector: bool) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        low, high = np.array([area.left(), area.top()]) - 120, np.array([area.right(), area.bottom()]) + 120
        start, end = self.edge_lines(points)
        edges = np.flatnonzero(((np.maximum(start, end) > low) & (np.minimum(start, end) < high)).all(axis=1)).tolist()
        nodes = np.flatnonzero(((points > low) & (points < high)).all(axis=1)).tolist()
        margin = 26 * self.scale**0.5 + 40 * self.scale
        for position, (name, members) in enumerate(self.scene.groups.items()):
            symbols.draw_patch(painter, points[members], margin, by_position(name, position))
        self._draw_edges(painter, edges, start, end, emphasis)
        self._draw_nodes(painter, nodes, points.tolist(), emphasis, is_vector)
        self._draw_labels(painter, nodes, points.tolist())
        size = float(np.clip(8 * self.scale**0.4, 4, 8))
        for at, severity in emphasis.edge_problems.items():
            symbols.draw_badge(painter, QPointF(*(start[at] + end[at]) / 2), size, severity)
        for at, severity in emphasis.node_problems.items():
            symbols.draw_badge(painter, QPointF(*points[at] - 0.8 * self.sizes[at]), size, severity)

    def _draw_edges(
        self, painter: QPainter, shown: list[int], start: np.ndarray, end: np.ndarray, emphasis: Emphasis
    ) -> None:
        width, along, batches = float(np.clip(2 * self.scale**0.6, 1, 3)), _unit(end - start), defaultdict(list)
        painter.setPen(QPen(theme.faded(theme.ACCENT, 90), width + 8 * min(1.0, self.scale**0.5)))
        painter.drawLines([QLineF(*start[at], *end[at]) for at in shown if at in emphasis.edges])
        if self.overlay:
            self._draw_flows(painter, shown, start, end, self.overlay)
            return
        for at in shown:
            edge = self.scene.edges[at]
            batches[edge.carrier, edge.two_way, edge.in_use].append(at)
        for (carrier, two_way, in_use), batch in batches.items():
            is_prominent = two_way or self.scale >= _ALL_LABELS_FROM
            colour = theme.faded(self._colour(carrier), 255 if in_use and is_prominent else 110)
            head = along[batch] * (13 if two_way else 11) * min(1.5, self.scale**0.6)
            tails = start[batch] + 0.8 * head if two_way else start[batch]
            shafts = np.hstack([tails, end[batch] - 0.8 * head]).tolist()
            style = Qt.PenStyle.SolidLine if in_use else Qt.PenStyle.DashLine
            painter.setPen(QPen(colour, width * (2 if two_way else 1), style, Qt.PenCapStyle.FlatCap))
            painter.drawLines([QLineF(*line) for line in shafts])
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            for tips, back in [(end[batch], head), (start[batch], -head)] if two_way else [(end[batch], head)]:
                aside = back[:, ::-1] * (-0.45, 0.45)
                for a, b, c, d, e, f in np.hstack([tips, tips - back + aside, tips - back - aside]).tolist():
                    painter.drawConvexPolygon([QPointF(a, b), QPointF(c, d), QPointF(e, f)])

    def _draw_flows(
        self, painter: QPainter, shown: list[int], start: np.ndarray, end: np.ndarray, overlay: Overlay
    ) -> None:
        shares = np.nan_to_num(np.abs(overlay.flows) / (overlay.largest_flow or 1))
        widths, rgbas = 1 + shares * min(12.0, 14 * self.scale**0.4), overlay.scale.rgbas(overlay.loadings).tolist()
        is_backward = (overlay.flows < 0)[:, None]
        start, end = np.where(is_backward, end, start), np.where(is_backward, start, end)
        heads = _unit(end - start) * (np.where(shares > 1e-9, 1.4 * widths + 7 * min(1, self.scale**0.5), 0))[:, None]
        asides, necks = heads[:, ::-1] * (-0.55, 0.55), end - heads
        shafts = np.hstack([start, end - 0.8 * heads]).tolist()
        corners = np.stack([end, necks + asides, necks - asides], axis=1).tolist()
        for at in shown:
            is_coloured = rgbas[at] and not overlay.colours_prices and shares[at] > 1e-9
            colour = QColor.fromRgba(rgbas[at]) if is_coloured else theme.FAINT if shares[at] > 1e-9 else theme.BORDER
            painter.setPen(QPen(colour, widths[at], Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(*shafts[at]))
            symbols.fill_polygon(painter, corners[at], colour)

    def _draw_nodes(
        self, painter: QPainter, shown: list[int], points: list[list[float]], emphasis: Emphasis, is_vector: bool
    ) -> None:
        ratio, sizes = painter.device().devicePixelRatioF(), self.sizes.tolist()
        overlay = self.overlay
        priced = overlay.scale.rgbas(overlay.prices) if overlay and overlay.colours_prices else np.zeros(len(sizes))
        base, faint = theme.BASE.rgba(), theme.BORDER.rgba()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.faded(theme.ACCENT, 90))
        for at in (each for each in shown if each in emphasis.nodes):
            painter.drawEllipse(QPointF(*points[at]), sizes[at] + 6, sizes[at] + 6)
        for at in shown:
            node, (x, y), size = self.scene.nodes[at], points[at], sizes[at]
            kind, icon, rgba = node.type, self._looks[at][0], self._looks[at][1] if node.in_use else faint
            rgba = int(priced[at]) or theme.FAINT.rgba() if overlay else rgba
            if is_vector:
                symbols.draw_node(painter, QPointF(x, y), size, icon, kind.is_junction, QColor.fromRgba(rgba))
            else:
                stamp = symbols.stamp(icon, kind.is_junction, rgba, size, ratio, base)
                painter.drawPixmap(QPointF(x - size - 2, y - size - 2), stamp)

    def _draw_labels(self, painter: QPainter, shown: list[int], points: list[list[float]]) -> None:
        painter.setFont(self._font)
        backing = theme.faded(theme.BASE, 205)
        for at in (each for each in shown if each in self.labels):
            text, (left, top, width, height) = self.labels[at]
            box = QRectF(points[at][0] + left, points[at][1] + top, width, height)
            symbols.draw_name(painter, box, text, backing, theme.TEXT if self.scene.nodes[at].in_use else theme.FAINT)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None])
