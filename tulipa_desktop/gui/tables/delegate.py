"""Draws and edits a cell. One call to the model for each keeps a page quick to paint."""

from __future__ import annotations

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.tables.sheet_model import Index, Look, SheetModel
from tulipa_desktop.gui.widgets.controls import Chooser

ARROW_WIDTH = 18
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_SELECTED = QStyle.StateFlag.State_Selected
_ELIDE = Qt.TextElideMode.ElideRight


def check_box_in(cell: QRect) -> QRect:
    return QRect(cell.center() - QPoint(6, 6), cell.center() + QPoint(7, 7))


class CellDelegate(QStyledItemDelegate):
    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self._model = model
        self.current = (-1, -1)
        self.editor: QWidget | None = None

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        place = index.row(), index.column()
        look, rect, is_current = self._model.look(*place), option.rect, place == self.current
        if _SELECTED in option.state and not (is_current and look.severity):
            painter.fillRect(rect, theme.SELECTED)
        elif look.is_changed and not look.severity:
            painter.fillRect(rect, theme.CHANGED_FILL)
        elif look.severity or look.is_idle:
            painter.fillRect(rect, theme.SEVERITY_FILLS[look.severity] if look.severity else theme.IDLE)
        if look.is_changed:  # also while it is selected
            painter.fillRect(rect.x(), rect.y(), 4, rect.height(), theme.CHANGED)
        if look.text:
            room = rect.adjusted(6, 0, -ARROW_WIDTH if is_current and look.has_options else -6, 0)
            painter.setPen(theme.FAINT if look.is_faint else theme.TEXT)
            text = option.fontMetrics.elidedText(look.text, _ELIDE, room.width())
            painter.drawText(room, _RIGHT if look.is_number else _LEFT, text)
        if look.ticked is not None or look.severity or is_current:
            self._decorate(painter, rect, look, is_current)

    def _decorate(self, painter: QPainter, rect: QRect, look: Look, is_current: bool) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if look.severity:
            corner = QPointF(rect.right() + 1, rect.top())
            painter.setBrush(theme.SEVERITY_COLOURS[look.severity])
            painter.drawPolygon([corner, corner - QPointF(8, 0), corner + QPointF(0, 8)])
        if is_current and look.has_options:
            tip = QPointF(rect.right() - ARROW_WIDTH / 2, rect.center().y() + 4)
            painter.setBrush(theme.MUTED)
            painter.drawPolygon([tip, tip - QPointF(4, 5), tip + QPointF(4, -5)])
        if look.ticked is not None:
            box, colour = QRectF(check_box_in(rect)), theme.ACCENT if look.ticked and not look.is_faint else theme.FAINT
            painter.setPen(colour)
            painter.setBrush(colour if look.ticked else theme.BASE)
            painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 2, 2)
            if look.ticked:
                painter.setPen(QPen(theme.ON_ACCENT, 1.8))
                painter.drawPolyline([box.topLeft() + QPointF(*at) for at in ((3, 7), (6, 10), (11, 4))])
        if is_current:
            painter.setPen(QPen(theme.ACCENT, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect.adjusted(1, 1, -1, -1))
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if self._model.look(index.row(), index.column()).has_options:
            self.editor = chooser = Chooser(self._model.options(index.row(), index.column()))
            chooser.setParent(parent)
            chooser.setEditable(True)
            chooser.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            chooser.view().pressed.connect(self._choose)
        else:
            self.editor = QLineEdit(parent, frame=False)
        return self.editor

    def _choose(self, option: Index) -> None:
        if isinstance(self.editor, Chooser):
            self.editor.hidePopup()
            self.editor.setEditText(option.data())
            self.finish()

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt would hand in a moment later, and a quick typist's next key would still go to this editor.
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in ENTER_KEYS:
            QApplication.sendEvent(self.parent() or self, event)
            return True
        return super().eventFilter(editor, event)

    def finish(self) -> None:
        """Hands in what is being typed."""
        if editor := self.editor:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor)

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self.editor:
            self.editor = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        text = index.data(Qt.ItemDataRole.EditRole)
        if isinstance(editor, Chooser):
            editor.setCurrentIndex(editor.findText(text))
        _field_of(editor).setText(text)
        _field_of(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        # The edit itself asks all editors to hand in, and this one already is.
        if editor is self.editor:
            self.editor = None
            model.setData(index, _field_of(editor).text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect.adjusted(1, 1, -1, -1))


def _field_of(editor: QWidget) -> QLineEdit:
    field = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(field, QLineEdit)
    return field
