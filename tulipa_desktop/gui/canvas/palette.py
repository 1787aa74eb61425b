"""A button for each type of element: drag it to the canvas, or click it."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QToolButton

from tulipa_desktop.gui.canvas.editor import CanvasEditor
from tulipa_desktop.gui.canvas.view import as_array
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.icons import known_icon
from tulipa_desktop.gui.widgets.controls import literal, tooltip
from tulipa_desktop.kind.network import NodeType


class PaletteButton(QToolButton):
    dropped = Signal(object)  # where on the canvas

    def __init__(self, kind: NodeType, canvas: CanvasEditor) -> None:
        super().__init__(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._kind, self._canvas = kind, canvas
        self.setText(literal(kind.label))
        colour = QColor(kind.colour) if QColor.isValidColorName(kind.colour) else theme.ACCENT
        self.setIcon(theme.icon(known_icon(kind.icon, kind.label, "flash"), colour))
        self.setToolTip(tooltip(kind.help, "Drag it to the canvas, or click."))
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def _on_canvas(self, event: QMouseEvent) -> np.ndarray | None:
        at = self._canvas.mapFromGlobal(self.mapToGlobal(event.position()))
        return as_array(at) if self._canvas.rect().contains(at.toPoint()) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self._on_canvas(event) if event.buttons() & Qt.MouseButton.LeftButton else None
        self._canvas.carried = None if at is None else (self._kind, at)
        self._canvas.update()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._canvas.carried = None
        self._canvas.update()
        super().mouseReleaseEvent(event)
        if (at := self._on_canvas(event)) is not None and event.button() == Qt.MouseButton.LeftButton:
            self.dropped.emit(at)
