"""Lays out and draws a Sankey diagram."""

from __future__ import annotations

import graphlib
import textwrap
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPainterPath

from tulipa_desktop.gui.style import theme
from tulipa_desktop.results.charts import Link, SankeyChart, SankeyNode
from tulipa_desktop.study.units.display import Display

_BAR = 10.0
_ENERGY = Display("EUR")  # no money is shown here


class Sankey(pg.GraphicsObject):
    """It fills its view, and is laid out in pixels."""

    def __init__(self, chart: SankeyChart, colour_of: Callable[[SankeyNode], QColor]) -> None:
        super().__init__()
        self._chart, self._colour_of = chart, colour_of
        self._into, self._out_of = defaultdict[SankeyNode, list[Link]](list), defaultdict[SankeyNode, list[Link]](list)
        for link in chart.links:
            self._out_of[link.source].append(link)
            self._into[link.target].append(link)
        sources = {node: [link.source for link in links] for node, links in self._into.items()}
        order = list(graphlib.TopologicalSorter(sources).static_order())
        self._size = {n: max(sum(k.value for k in side[n]) for side in (self._into, self._out_of)) for n in order}
        self._layers = self._layered(order)
        self._ribbons: list[tuple[Link, QPainterPath]] = []

    def _layered(self, order: list[SankeyNode]) -> list[list[SankeyNode]]:
        """Each node stands just before the first that it feeds, and those that feed none stand last."""
        back: dict[SankeyNode, int] = {}
        for node in reversed(order):
            back[node] = max((back[link.target] + 1 for link in self._out_of[node]), default=0)
        by_size = sorted(order, key=lambda node: (node.role == "loss", -self._size[node]))
        return [[node for node in by_size if back[node] == depth] for depth in range(max(back.values()), -1, -1)]

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1, 1)

    def _placed(self, area: QRectF, line: float) -> tuple[dict[SankeyNode, QRectF], float]:
        """Each link that passes a layer takes room in it, so that it runs behind no node."""
        depth = {node: at for at, layer in enumerate(self._layers) for node in layer}
        self._lanes: dict[tuple[Link, int], QRectF] = {}
        columns: list[list[SankeyNode | Link]] = [
            [*layer, *(k for k in self._chart.links if depth[k.source] < at < depth[k.target])]
            for at, layer in enumerate(self._layers)
        ]
        size: dict[SankeyNode | Link, float] = {**self._size, **{link: link.value for link in self._chart.links}}  # type: ignore[dict-item]
        gap = min(line, 0.5 * area.height() / max(map(len, self._layers)))
        gaps = {each: gap if isinstance(each, SankeyNode) else 1.0 for each in size}
        scale = min((area.height() - sum(map(gaps.__getitem__, c))) / sum(map(size.__getitem__, c)) for c in columns)
        step, middle = (area.width() - _BAR) / (len(columns) - 1), dict[SankeyNode | Link, float]()
        boxes: dict[SankeyNode, QRectF] = {}
        for sweep in range(9):  # to and fro, each towards the middle of its neighbours
            for at, column in list(enumerate(columns))[:: -1 if sweep % 2 == 0 else 1]:
                column.sort(key=lambda each: self._pull(each, middle))
                spare = (area.height() - sum(size[each] * scale + gaps[each] for each in column)) / (len(column) + 1)
                top = area.top() + spare
                for each in column:
                    box = QRectF(area.left() + at * step, top + gaps[each] / 2, _BAR, size[each] * scale)
                    middle[each], top = box.center().y(), top + box.height() + gaps[each] + spare
                    if isinstance(each, SankeyNode):
                        boxes[each] = box
                    else:
                        self._lanes[each, at] = box
        return boxes, scale

    def _pull(self, each: SankeyNode | Link, middle: dict[SankeyNode | Link, float]) -> float:
        if isinstance(each, Link):
            near = [(end, 1.0) for end in (each.source, each.target)]
        else:
            near = [(k.source, k.value) for k in self._into[each]] + [(k.target, k.value) for k in self._out_of[each]]
        near = [(node, weight) for node, weight in near if node in middle]
        return round(sum(middle[node] * weight for node, weight in near) / sum(w for _, w in near), 3) if near else 0.0

    def paint(self, painter: QPainter, *_: Any) -> None:
        view, metrics = self.getViewBox(), QFontMetrics(painter.font())
        painter.scale(1 / view.width(), 1 / view.height())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        last = max(metrics.horizontalAdvance(self._label(node)) for node in self._layers[-1])
        area = QRectF(8, 4, max(view.width() / 2, view.width() - 18 - last), view.height() - 10)
        boxes, scale = self._placed(area, metrics.height() + 2)
        lanes = defaultdict[Link, list[QRectF]](list)
        for link, at in sorted(self._lanes, key=lambda lane: lane[1]):
            lanes[link].append(self._lanes[link, at])
        ends: dict[tuple[Link, bool], QRectF] = {}
        for node, box in boxes.items():
            for links, is_out in ((self._out_of[node], True), (self._into[node], False)):
                top = box.top()
                onward = {k: lanes[k] or [boxes[k.target if is_out else k.source]] for k in links}
                for link in sorted(links, key=lambda link: onward[link][0 if is_out else -1].center().y()):
                    ends[link, is_out] = QRectF(box.left(), top, _BAR, link.value * scale)
                    top += link.value * scale
        self._ribbons = [(k, _ribbon([ends[k, True], *lanes[k], ends[k, False]])) for k in self._chart.links]
        for link, path in self._ribbons:
            owner = link.target if link.target.role == "loss" else link.source
            painter.fillPath(path, theme.faded(self._colour_of(owner), 115))
        for node, box in boxes.items():
            painter.fillRect(box.adjusted(0, -0.5, 0, 0.5), self._colour_of(node))
        painter.setPen(theme.TEXT)
        for layer in self._layers:
            nodes = sorted(layer, key=lambda node: boxes[node].top())
            room = view.width() if layer is self._layers[-1] else area.width() / (len(self._layers) - 1) - _BAR - 8
            labels = [self._fitted(node, metrics, room) for node in nodes]
            lines = max(each.count("\n") + 1 for each in labels)
            if lines * metrics.height() * len(nodes) > area.height():
                labels, lines = list(map(self._label, nodes)), 1
            middles = _spread([boxes[node].center().y() for node in nodes], lines * metrics.height() - 1, area)
            for node, middle, text in zip(nodes, middles, labels, strict=True):
                place = QRectF(boxes[node].right() + 4, middle - 60, view.width(), 120)
                painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, text)

    def _fitted(self, node: SankeyNode, metrics: QFontMetrics, room: float) -> str:
        """On several lines, if it would run into the next layer."""
        if metrics.horizontalAdvance(label := self._label(node)) <= room:
            return label
        name, amount = node.name.strip(), _ENERGY.text(self._size[node], self._chart.unit)
        letters = max(8, int(len(name) * room / max(1, metrics.horizontalAdvance(name))))
        return "\n".join([*textwrap.wrap(name, letters, break_long_words=False, break_on_hyphens=False), amount])

    def _label(self, node: SankeyNode) -> str:
        return f"{node.name.strip()}  {_ENERGY.text(self._size[node], self._chart.unit)}"

    def reading(self, x: float, y: float) -> str:
        view = self.getViewBox()
        point = QPointF(x * view.width(), y * view.height())
        under = (link for link, path in self._ribbons if path.contains(point))
        return "\n".join(
            f"{k.source.name.strip()} → {k.target.name}: {_ENERGY.text(k.value, self._chart.unit)}" for k in under
        )


def _spread(middles: list[float], line: float, area: QRectF) -> list[float]:
    """Labels move down and then back up, until each has a line of its own."""
    line, placed = min(line, area.height() / len(middles)), list(middles)
    for at in range(len(placed)):
        placed[at] = max(placed[at], placed[at - 1] + line if at else area.top() + line / 2)
    for at in reversed(range(len(placed))):
        placed[at] = min(placed[at], placed[at + 1] - line if at + 1 < len(placed) else area.bottom() - line / 2)
    return placed


def _ribbon(stations: list[QRectF]) -> QPainterPath:
    def trace(points: list[QPointF]) -> None:
        for point in points:
            now, middle = path.currentPosition(), (path.currentPosition().x() + point.x()) / 2
            path.cubicTo(QPointF(middle, now.y()), QPointF(middle, point.y()), point)

    tops = [QPointF(box.center().x(), box.top() - 0.2) for box in stations]
    bottoms = [QPointF(box.center().x(), box.bottom() + 0.2) for box in reversed(stations)]
    path = QPainterPath(tops[0])
    trace(tops[1:] + bottoms)
    path.closeSubpath()
    return path
