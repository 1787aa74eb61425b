"""Small parts that several views share."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QTextDocument, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolBar,
    QToolButton,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

from tulipa_desktop.gui.style import theme

Shortcut = str | QKeySequence.StandardKey
Part = QWidget | QLayout | None


def label(text: str = "", role: str = "", wrap: bool = False, scale: float = 1.0) -> QLabel:
    """Always plain text: a name such as <b> stays what it is."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    if scale != 1:
        font = made.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(True)
        made.setFont(font)
    return made


def tooltip(*paragraphs: str) -> str:
    """Plain text that wraps."""
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def literal(text: str) -> str:
    """For a menu or button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def set_property(widget: QWidget, name: str, value: str) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def action(
    parent: QObject, text: str, run: Callable[[], object], icon: str = "", shortcut: Shortcut = "", tip: str = ""
) -> QAction:
    made = QAction(text, parent)
    made.triggered.connect(lambda: run())
    if icon:
        made.setIcon(theme.icon(icon))
    if not isinstance(shortcut, str):
        made.setShortcuts(shortcut)
    elif shortcut:
        made.setShortcuts(QKeySequence.listFromString(shortcut))
    keys = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    made.setIconText(made.iconText().removesuffix("…"))
    made.setToolTip((tip or made.iconText()) + (f" ({keys})" if keys else ""))
    return made


def _fill(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int, grow: int | None) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    if grow is not None:
        layout.setStretch(grow, 10)


def row(*parts: Part, margin: int = 0, spacing: int = 8, grow: int | None = None) -> QHBoxLayout:
    """The spare room goes to the part at `grow`, or where None stands."""
    layout = QHBoxLayout()
    _fill(layout, parts, margin, spacing, grow)
    return layout


def column(*parts: Part, margin: int = 0, spacing: int = 0, grow: int | None = None) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, margin, spacing, grow)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def tool_bar(*parts: QAction | QWidget | None) -> QToolBar:
    bar = QToolBar(iconSize=QSize(18, 18), toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon, movable=False)
    for part in parts:
        if isinstance(part, QAction):
            bar.addAction(part)
        else:
            bar.addWidget(part or spare_room())
    return bar


def enable(is_enabled: object, *parts: QAction | QWidget) -> None:
    for part in parts:
        part.setEnabled(bool(is_enabled))


def _text_in_focus() -> QLineEdit | QTextDocument | None:
    field = QApplication.focusWidget()
    if isinstance(field, QPlainTextEdit):
        return None if field.isReadOnly() else field.document()
    return field.lineEdit() if isinstance(field, QComboBox) else field if isinstance(field, QLineEdit) else None


def forget_typing() -> None:
    """Qt counts a line as being typed in until its text is replaced, even after Enter."""
    if isinstance(field := _text_in_focus(), QLineEdit):
        field.setModified(False)


def is_in_mid_gesture() -> bool:
    """Whether the analyst is typing, dragging or choosing, so that nothing may move or be handed in unasked."""
    field = _text_in_focus()
    is_typing = field is not None and field.isModified()
    is_choosing = QApplication.activeModalWidget() or QApplication.activePopupWidget()
    return bool(is_typing or is_choosing or QApplication.mouseButtons() != Qt.MouseButton.NoButton)


def spare_room() -> QWidget:
    room = QWidget()
    room.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return room


def search_box(placeholder: str, icon: str = "magnify") -> QLineEdit:
    box = QLineEdit(placeholderText=placeholder, clearButtonEnabled=True)
    box.setAccessibleName(placeholder)
    box.addAction(theme.icon(icon, theme.MUTED), QLineEdit.ActionPosition.LeadingPosition)
    box.setMinimumWidth(80)
    box.setMaximumWidth(145)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return box


def focus_on(widget: QWidget) -> None:
    """What is typed next replaces a line's text, as it does after Tab."""
    widget.setFocus(Qt.FocusReason.TabFocusReason)
    if isinstance(field := widget.focusProxy() or widget, QLineEdit):
        field.selectAll()  # Qt does not if it had the focus already, or gets it when a dialog has closed


class Chooser(QComboBox):
    """A drop-down that the wheel leaves alone, so that scrolling past it changes nothing."""

    def __init__(self, options: Iterable[str] = (), parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setIconSize(QSize(0, 0))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")  # a list that scrolls, however long
        self.addItems(texts := list(options))
        self.setMinimumContentsLength(min(22, max(map(len, texts), default=6)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long option off in the middle of a letter."""
        self.initStyleOption(option := QStyleOptionComboBox())
        box, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width() - 2
        option.currentText = self.fontMetrics().elidedText(option.currentText, Qt.TextElideMode.ElideRight, room)
        painter = QStylePainter(self)
        painter.drawComplexControl(box, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(480, self.view().sizeHintForColumn(0) + 30))
        super().showPopup()


class List(QTreeWidget):
    """A list that says something while it is empty."""

    def __init__(self, when_empty: str = "") -> None:
        super().__init__()
        self.setRootIsDecorated(False)
        self.when_empty = when_empty

    def say_when_empty(self, text: str) -> None:
        self.when_empty = text
        self.viewport().update()

    def offer(self, actions: Iterable[QAction]) -> None:
        """On a right click, and by their keys while it has the focus."""
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for each in actions:
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(each)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.topLevelItemCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.MUTED)
                painter.drawText(self.viewport().rect().adjusted(12, 8, -12, 0), self.when_empty)


class Sheet(QFrame):
    """A plain surface in the colour of tables and charts."""


class Notice(QFrame):
    """A tinted box, whose `severity` property gives its colour."""


class Banner(Notice):
    """A message that does not interrupt, with buttons if there is something to do."""

    def __init__(self, parent: QWidget | None = None, closable: bool = True) -> None:
        super().__init__(parent)
        self._icon, self._text, self._buttons = QLabel(), label(wrap=True), row()
        close = QToolButton(autoRaise=True)
        close.setDefaultAction(action(self, "Dismiss", self.hide, "close"))
        self.setLayout(row(self._icon, self._text, self._buttons, close, margin=7, grow=1))
        close.setVisible(closable)
        self.hide()

    @property
    def message(self) -> str:
        return "" if self.isHidden() else self._text.text()

    def say(self, severity: str, message: str, **buttons: Callable[[], object]) -> None:
        set_property(self, "severity", severity)
        self._icon.setPixmap(theme.severity_icon(severity).pixmap(18, 18))
        self._text.setText(message)
        clear(self._buttons)
        for text, run in buttons.items():
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, run=run: run())
            self._buttons.addWidget(button)
        self.show()


class Empty(Sheet):
    """What a view shows when it has nothing: what to do next."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.text = label(text, "muted", wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self.text, margin=24))
