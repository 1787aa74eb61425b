"""What the mouse and the keys do on the canvas."""

from __future__ import annotations

from typing import Literal

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QLineEdit

from tulipa_desktop.gui import element_edits
from tulipa_desktop.gui.canvas.scene import RADIUS
from tulipa_desktop.gui.canvas.symbols import draw_node, known_icon
from tulipa_desktop.gui.canvas.view import CanvasView, as_array
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.kind.network import Node, NodeType
from tulipa_desktop.study.editing.edits import Element

_HANDLE_RADIUS = 9.0
_NUDGE = 10.0
_LEAST_DRAG = 5
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class CanvasEditor(CanvasView):
    """Turns gestures into requests. The page makes the edits."""

    moved = Signal(object)  # the positions of all nodes
    linked = Signal(object)  # from which node to which
    rename_asked = Signal()
    menu_asked = Signal(QPointF)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.always_connects = False
        self.carried: tuple[NodeType, np.ndarray] | None = None  # from the palette
        self._gesture: Literal["move", "band", "connect", "pan"] | None = None
        self._has_dragged = self._is_space_down = False
        self._pressed_at = self._mouse_at = np.zeros(2)
        self._pressed_on: Element | None = None
        self._hovered: int | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAccessibleName("Network")

    def refresh(self) -> None:
        self._gesture = self._hovered = None
        super().refresh()

    def handle_of(self, node: int) -> np.ndarray:
        """Where the arrow is that starts a connection."""
        return np.asarray(self.points[node] + (self.painting.sizes[node] + _HANDLE_RADIUS + 2, 0))

    def _is_on_handle(self, at: np.ndarray) -> bool:
        return self._hovered is not None and bool(np.hypot(*(at - self.handle_of(self._hovered))) <= _HANDLE_RADIUS + 2)

    def _hover(self, at: np.ndarray) -> None:
        node = self._hovered if self._is_on_handle(at) else self.node_under(at, 2 * _HANDLE_RADIUS + 3)
        if node != self._hovered:
            self._hovered = node
            self.update()
        connects = self._is_on_handle(at) or (self.always_connects and self.node_under(at) is not None)
        self.setCursor(Qt.CursorShape.CrossCursor if connects else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.document.typing_ends.emit()
        self._pressed_at = self._mouse_at = at = as_array(event.position())
        self._has_dragged = False
        self._hover(at)
        self._pressed_on = element = self.element_under(at)
        selection = self.document.selection
        if event.button() != Qt.MouseButton.LeftButton or self._is_space_down:
            self._gesture = "pan"
        elif self._is_on_handle(at) or (self.always_connects and element in self.scene.node_at):
            self._gesture = "connect"
        elif element is None:
            self._gesture = "band"
        else:
            if event.modifiers() & _ADDING:
                others = [each for each in selection if each != element]
                self.document.select(others if element in selection else [*others, element])
            elif element not in selection or element in self.scene.edge_at:
                self.document.select([element])
            self._gesture = "move" if element in self.scene.node_at else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, earlier = as_array(event.position()), self._mouse_at
        if self._gesture is None:
            self._hover(at)
            return
        self._has_dragged |= bool(np.abs(at - self._pressed_at).sum() >= _LEAST_DRAG)
        if not self._has_dragged:
            return
        self._mouse_at = at
        if self._gesture == "pan":
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(at - earlier)
        elif self._gesture == "move":
            self.positions = self.scene.positions.copy()
            self.positions[self.selected_nodes()] += (at - self._pressed_at) / self.scale
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture, at = self._gesture, None, as_array(event.position())
        is_adding, pressed_on = bool(event.modifiers() & _ADDING), self._pressed_on
        if gesture == "band":
            self.document.select([*(self.document.selection if is_adding else ()), *self._in_band(at)])
        elif gesture == "move" and self._has_dragged:
            self.moved.emit(self.positions)
        elif gesture == "connect" and self._has_dragged:
            if (target := self._target(at)) is not None:
                self.linked.emit([self._hovered, target])
        elif gesture in ("move", "connect") and not is_adding and pressed_on:
            self.document.select([pressed_on])
        elif gesture == "pan" and not self._has_dragged and event.button() == Qt.MouseButton.RightButton:
            if pressed_on and pressed_on not in self.document.selection:
                self.document.select([pressed_on])
            self.menu_asked.emit(event.position())
        self._hover(at)
        self.update()

    def _target(self, at: np.ndarray) -> int | None:
        node = self.node_under(at, 10)
        return None if node == self._hovered else node

    def _in_band(self, corner: np.ndarray) -> list[Element]:
        low, high = np.minimum(self._pressed_at, corner), np.maximum(self._pressed_at, corner)
        inside = ((self.points >= low) & (self.points <= high)).all(axis=1)
        nodes = [element for element, at in self.scene.node_at.items() if inside[at]]
        return nodes + [element for element, at in self.scene.edge_at.items() if inside[self.scene.ends[at]].all()]

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        node = self.node_under(as_array(event.position()))
        if node is not None and event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            self.document.select([self.scene.element(node)])
            self.rename_asked.emit()
        else:
            self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        if self._gesture is None:
            self._hovered = None
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape:
            if self._gesture is None:
                self.document.select([])
            self._gesture, self.positions = None, self.scene.positions
            self.update()
        elif key == Qt.Key.Key_Space:
            self._is_space_down = True
        elif key == Qt.Key.Key_Menu:
            self.menu_asked.emit(QPointF(*self.middle))
        elif key in _ARROWS:
            self._arrow(np.array(_ARROWS[key]), event.modifiers())
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._is_space_down &= event.key() != Qt.Key.Key_Space

    def focusOutEvent(self, event: QEvent) -> None:
        self._is_space_down = False

    def _arrow(self, direction: np.ndarray, modifiers: Qt.KeyboardModifier) -> None:
        """Goes to the next node that way; with Shift adds it, and with Ctrl moves the selection instead."""
        chosen = self.selected_nodes()
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            positions = self.scene.positions.copy()
            positions[chosen] += direction * _NUDGE
            self.moved.emit(positions) if chosen else self.pan(-60.0 * direction)
            return
        offsets = self.points - (self.points[chosen[-1]] if chosen else self.middle)
        ahead, aside = offsets @ direction, np.abs(offsets @ direction[::-1])
        costs = np.where(ahead > 0, ahead + 2 * aside, np.inf) if chosen else np.hypot(*offsets.T)
        if np.isfinite(costs).any():
            kept = self.document.selection if modifiers & Qt.KeyboardModifier.ShiftModifier else ()
            self.document.select([*kept, self.scene.element(int(costs.argmin()))])
            self.bring_into_view(int(costs.argmin()))

    def draw_gesture(self, painter: QPainter) -> None:
        mouse = QPointF(*self._mouse_at)
        if self.carried:
            kind, at = self.carried
            icon = known_icon(kind.icon, kind.label, "flash")
            draw_node(painter, QPointF(*at), RADIUS, icon, kind.is_junction, theme.ACCENT)
        elif self._gesture == "band":
            painter.setPen(theme.ACCENT)
            painter.setBrush(theme.faded(theme.ACCENT, 30))
            painter.drawRect(QRectF(QPointF(*self._pressed_at), mouse).normalized())
        elif self._gesture == "connect" and self._hovered is not None:
            painter.setPen(QPen(theme.ACCENT, 2, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(QPointF(*self.points[self._hovered]), mouse))
            if (target := self._target(self._mouse_at)) is not None:
                size = self.painting.sizes[target] + 6
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(QPointF(*self.points[target]), size, size)
        elif self._gesture is None and self._hovered is not None:
            handle = QPointF(*self.handle_of(self._hovered))
            draw_node(painter, handle, _HANDLE_RADIUS, "arrow-right-thick", True, theme.ACCENT)


class NameEditor(QLineEdit):
    """Renames a node where it stands."""

    def __init__(self, canvas: CanvasView) -> None:
        super().__init__(canvas, alignment=Qt.AlignmentFlag.AlignCenter)
        self._canvas = canvas
        self._node: Node | None = None
        self.hide()
        self.editingFinished.connect(self.hand_in)
        canvas.document.typing_ends.connect(self.hand_in)

    def open_on(self, at: int) -> None:
        canvas, height = self._canvas, self.sizeHint().height()
        canvas.bring_into_view(at)
        self._node = canvas.scene.nodes[at]
        x, y = canvas.points[at].tolist()
        top = min(int(y + canvas.painting.sizes[at]) + 2, canvas.height() - height)
        self.setGeometry(int(x) - 90, top, 180, height)
        self.setText(self._node.name)
        self.selectAll()
        self.show()
        self.setFocus()

    def hand_in(self) -> None:
        if node := self._close():
            document = self._canvas.document
            element_edits.enter(document, node.table, [node.row], document.schema[node.table].key[0], self.text())

    def _close(self) -> Node | None:
        node, self._node = self._node, None
        if self.hasFocus():
            self._canvas.setFocus()
        self.hide()
        return node

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)
        event.accept()  # the canvas would take the arrow keys
