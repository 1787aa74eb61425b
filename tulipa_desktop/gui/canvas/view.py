"""The canvas as a picture that can be panned, zoomed and pointed at."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QHelpEvent, QNativeGestureEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from tulipa_desktop.gui.canvas.overlay import Overlay, price_in_words
from tulipa_desktop.gui.canvas.painting import Emphasis, Painting
from tulipa_desktop.gui.canvas.scene import Scene
from tulipa_desktop.gui.canvas.symbols import draw_legend
from tulipa_desktop.gui.dialogs.pictures import Picture
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import Scale
from tulipa_desktop.gui.widgets.controls import tooltip
from tulipa_desktop.kind.network import Network
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.problems import Problem, places_of

_SCALES = (0.005, 3.0)
_MARGIN = np.array([75.0, 55.0])
_EMPTY = "Drag an element here from the palette.\n\nTo connect two, point at one and drag its arrow to the other."


def as_array(point: QPointF) -> np.ndarray:
    return np.array([point.x(), point.y()])


class PannedView(QWidget):
    """What the canvas and the map have in common."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.scale, self.offset = 1.0, np.zeros(2)
        self.is_fitted = True  # until the analyst chooses a view, it follows the window's size
        document.selection_changed.connect(self.update)

    @property
    def middle(self) -> np.ndarray:
        return np.array([self.width(), self.height()]) / 2

    def pan(self, shift: np.ndarray) -> None:
        self.offset, self.is_fitted = self.offset + shift, False
        self.update()

    def describe(self, at: np.ndarray) -> str:
        raise NotImplementedError

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.describe(as_array(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def _draw_scale(self, painter: QPainter, strip: QRectF, scale: Scale, largest_flow: float) -> None:
        painter.fillRect(strip, theme.faded(theme.BASE, 225))
        scale.draw(painter, strip.topLeft() + QPointF(8, 0))
        widest = f"Widest line: {self.document.display.text(largest_flow, 'MW')}  "
        painter.drawText(strip, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, widest)


class CanvasView(PannedView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.scene = Scene(document.inputs, Network((), ()))
        self.positions = self.scene.positions  # they differ from the scene's while nodes are being dragged
        self.overlay: Overlay | None = None
        self._painting: Painting | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 120)
        for signal in (document.problems_changed, theme.announcer.changed):
            signal.connect(self.update)

    def refresh(self) -> None:
        count = len(self.scene.nodes)
        self.scene, self._painting = Scene(self.document.inputs, self.document.network), None
        self.positions = self.scene.positions
        added = self.points[count:] if len(self.points) == count + 1 and self.isVisible() else np.empty((0, 2))
        if self.is_fitted or ((added < 0) | (added > (self.width(), self.height()))).any():
            self.fit()
        self.update()

    @property
    def painting(self) -> Painting:
        if self._painting is None or self._painting.scale != self.scale:
            font = QFont(self.font())
            font.setPointSizeF(font.pointSizeF() * float(np.clip(self.scale**0.25, 0.82, 1.15)))
            self._painting = Painting(self.scene, self.document.colours, self.scale, font)
        self._painting.overlay = self.overlay
        return self._painting

    @property
    def points(self) -> np.ndarray:
        return np.asarray(self.positions * self.scale + self.offset)

    def to_scene(self, point: np.ndarray) -> np.ndarray:
        return np.asarray((point - self.offset) / self.scale)

    def fit(self) -> None:
        positions = self.positions if len(self.positions) else np.zeros((1, 2))
        scale = (2 * np.maximum(self.middle - _MARGIN, 20) / np.maximum(np.ptp(positions, axis=0), 1)).min()
        self._look_at((positions.min(axis=0) + positions.max(axis=0)) / 2, min(1.0, scale))
        self.offset[1] -= 12  # labels hang below their nodes, and the legend is there too
        self.is_fitted = True

    def _look_at(self, centre: np.ndarray, scale: float) -> None:
        self.scale = float(np.clip(scale, *_SCALES))
        self.offset, self.is_fitted = self.middle - centre * self.scale, False
        self.update()

    def are_in_view(self, nodes: list[int]) -> bool:
        return bool((np.abs(self.points[nodes] - self.middle) < self.middle - 15).all())

    def bring_into_view(self, node: int, closely: bool = False) -> None:
        if not self.are_in_view([node]) or (closely and self.scale < 0.5):
            self._look_at(self.positions[node], max(self.scale, 0.7) if closely else self.scale)

    def zoom(self, factor: float, about: np.ndarray | None = None) -> None:
        about = self.middle if about is None else about
        scale = float(np.clip(self.scale * factor, *_SCALES))
        self._look_at(self.to_scene(about) + (self.middle - about) / scale, scale)

    def node_under(self, at: np.ndarray, reach: float = 3) -> int | None:
        if not len(self.positions):
            return None
        gaps = np.hypot(*(self.points - at).T) - self.painting.sizes
        nearest = len(gaps) - 1 - int(gaps[::-1].argmin())  # of two on one spot, the one on top
        return nearest if gaps[nearest] <= reach else None

    def element_under(self, at: np.ndarray) -> Element | None:
        if (node := self.node_under(at)) is not None:
            return self.scene.element(node)
        if not self.scene.edges:
            return None
        start, end = self.painting.edge_lines(self.points)
        along = end - start
        shares = np.clip(((at - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9), 0, 1)
        gaps = np.hypot(*(start + shares[:, None] * along - at).T)
        edge = self.scene.edges[int(gaps.argmin())]
        return (edge.table, edge.row) if gaps.min() <= 6 else None

    def selected_nodes(self) -> list[int]:
        return [self.scene.node_at[each] for each in self.document.selection if each in self.scene.node_at]

    def emphasis(self) -> Emphasis:
        scene, marks = self.scene, dict[Element, str]()
        for problem in reversed(self.document.problems):  # errors come first, and so win
            for table, row, _ in places_of(problem):
                marks[table, row - 1] = problem.severity
        return Emphasis(
            set(self.selected_nodes()),
            {scene.edge_at[each] for each in self.document.selection if each in scene.edge_at},
            {scene.node_at[each]: severity for each, severity in marks.items() if each in scene.node_at},
            {scene.edge_at[each]: severity for each, severity in marks.items() if each in scene.edge_at},
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.BASE)
            if not self.scene.nodes:
                painter.setPen(theme.MUTED)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, _EMPTY)
            self.painting.draw(painter, self.points, QRectF(self.rect()), self.emphasis(), is_vector=False)
            painter.setFont(self.font())
            self._draw_legend(painter, QRectF(self.rect()))
            self.draw_gesture(painter)

    def _draw_legend(self, painter: QPainter, area: QRectF) -> None:
        if not self.overlay:
            draw_legend(painter, area, self.document.colours.carriers, self.scene.groups)
            return
        strip = area.adjusted(0, area.height() - painter.fontMetrics().height() - 6, 0, 0)
        self._draw_scale(painter, strip, self.overlay.scale, self.overlay.largest_flow)

    def draw_gesture(self, painter: QPainter) -> None:
        """What a subclass shows of a drag in progress."""

    def picture(self, longest_side: float = 8000) -> Picture:
        """The whole network, with as many labels as its size has room for."""
        positions = self.positions if len(self.positions) else np.zeros((1, 2))
        colours, span = self.document.colours, np.ptp(positions, axis=0)
        scale = min(1.0, longest_side / max(span.max(), 1))
        width, height = (span * scale + 3 * _MARGIN).astype(int).tolist()
        points = (self.positions - positions.min(axis=0)) * scale + _MARGIN * (1.5, 1.2)

        def paint(painter: QPainter) -> None:
            painting = Painting(self.scene, colours, scale, self.font())
            painting.overlay = self.overlay
            painting.draw(painter, points, QRectF(0, 0, width, height), Emphasis(), is_vector=True)
            self._draw_legend(painter, QRectF(4, 0, width - 8, height - 4))

        return Picture(QSize(width, height), paint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.is_fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        is_touchpad = event.phase() != Qt.ScrollPhase.NoScrollPhase
        if is_touchpad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(as_array(QPointF(event.pixelDelta())))
        else:
            self.zoom(1.2 ** (event.angleDelta().y() / 120), as_array(event.position()))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), as_array(event.position()))
            return True
        return super().event(event)

    def describe(self, at: np.ndarray) -> str:
        if not (element := self.element_under(at)):
            return ""
        if element in self.scene.node_at:
            node = self.scene.nodes[self.scene.node_at[element]]
            title = f"{node.name} ({node.technology or node.type.label.lower()})"
            overlay, at_node = self.overlay, self.scene.node_at[element]
            figures = price_in_words(overlay.prices[at_node], overlay.price_unit) if overlay else []
        else:
            edge = self.scene.edges[self.scene.edge_at[element]]
            title = edge.name + (f" ({edge.carrier})" if edge.carrier else "")
            figures = self.overlay.of_edge(self.scene.edge_at[element]) if self.overlay else []
        table, row = element
        problems = (problem for problem in self.document.problems if (table, row + 1) in _rows_of(problem))
        return tooltip(title, *figures, *[problem.message for problem in problems][:3])


def _rows_of(problem: Problem) -> set[tuple[str, int]]:
    return {(table, row) for table, row, _ in places_of(problem)}
