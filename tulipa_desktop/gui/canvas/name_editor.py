"""Renames a node where it stands."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from tulipa_desktop.gui import element_edits
from tulipa_desktop.gui.canvas.view import CanvasView
from tulipa_desktop.kind.network import Node


class NameEditor(QLineEdit):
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
        self.setGeometry(
            int(x) - 90, min(int(y + canvas.painting.sizes[at]) + 2, canvas.height() - height), 180, height
        )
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
