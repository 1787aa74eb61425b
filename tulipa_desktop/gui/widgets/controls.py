"""Small parts that several views share."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from PySide6.QtCore import QObject, QPoint, QSize, Qt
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
    QListWidget,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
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
T = TypeVar("T")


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


def menu_item(menu: QMenu, text: str, run: Callable[[], object], icon: str = "", shortcut: Shortcut = "") -> QAction:
    menu.addAction(made := action(menu, text, run, icon, shortcut))
    return made


def menu_button(menu: QMenu, tip: str) -> QToolButton:
    button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setIcon(theme.icon("dots-horizontal"))
    button.setToolTip(tip)
    button.setMenu(menu)
    return button


def pop_up(menu: QMenu, widget: QWidget, at: QPoint) -> None:
    menu.exec(widget.mapToGlobal(at))
    menu.deleteLater()


def push_button(text: str, run: Callable[[], object], removes_itself: bool = False) -> QPushButton:
    """If `run` removes the button, it is put off until the click is over."""
    button, connection = QPushButton(literal(text), autoDefault=False), Qt.ConnectionType
    button.clicked.connect(lambda: run(), connection.QueuedConnection if removes_itself else connection.AutoConnection)
    return button


def check_state(is_ticked: object) -> Qt.CheckState:
    return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked


def ticked(listing: QListWidget, things: Iterable[T]) -> list[T]:
    """`things` has one for each row of the list."""
    return [thing for at, thing in enumerate(things) if listing.item(at).checkState() == Qt.CheckState.Checked]


def set_headings(tree: QTreeWidget, widths: Mapping[str, int]) -> None:
    """A width of 0 leaves that column to Qt."""
    tree.setHeaderLabels(list(widths))
    for at, width in enumerate(widths.values()):
        if width:
            tree.setColumnWidth(at, width)


def add_to(layout: QBoxLayout, *parts: Part) -> None:
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int, grow: int | None) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    add_to(layout, *parts)
    if grow is not None:
        layout.setStretch(grow, 10)
    return layout


def row(*parts: Part, margin: int = 0, spacing: int = 8, grow: int | None = None) -> QBoxLayout:
    """The spare room goes to the part at `grow`, or where None stands."""
    return _filled(QHBoxLayout(), parts, margin, spacing, grow)


def column(*parts: Part, margin: int = 0, spacing: int = 0, grow: int | None = None) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing, grow)


def stacked(*widgets: QWidget) -> QStackedWidget:
    stack = QStackedWidget()
    for widget in widgets:
        stack.addWidget(widget)
    return stack


def side_by_side(widths: Mapping[QWidget, int]) -> QSplitter:
    """Without frames, as the handle between them is line enough."""
    splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
    for widget in widths:
        if isinstance(widget, QFrame):
            widget.setFrameShape(QFrame.Shape.NoFrame)
        splitter.addWidget(widget)
    splitter.setSizes(list(widths.values()))
    return splitter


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

    def __init__(self, options: Iterable[str] = (), name: str = "", letters: int = 0) -> None:
        """`name` is for screen readers. It is `letters` wide, or else as wide as its options."""
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setIconSize(QSize(0, 0))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")  # a list that scrolls, however long
        self._offered = list(options)
        self.addItems(self._offered)
        self.setMinimumContentsLength(letters or min(22, max(map(len, self._offered), default=6)))

    def offer(self, options: Iterable[str]) -> bool:
        """Whether these are other options than before. If not, the choice stays."""
        earlier, self._offered = self._offered, list(options)
        if is_new := self._offered != earlier:
            self.clear()
            self.addItems(self._offered)
        return is_new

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

    def __init__(self, name: str, when_empty: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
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


class Scrolling(QScrollArea):
    """It scrolls up and down only."""

    def __init__(self, content: QLayout) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        widget = holder(content)
        # A long name must not push the rest out of sight.
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setWidget(widget)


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
        add_to(self._buttons, *(push_button(text, run) for text, run in buttons.items()))
        self.show()


class Empty(Sheet):
    """What a view shows when it has nothing: what to do next."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.text = label(text, "muted", wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self.text, margin=24))
