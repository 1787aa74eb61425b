"""The palette: a button for each technology and type of element, to drag to the canvas or to click."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QLabel, QMenu, QToolButton, QWidget

from tulipa_desktop.files import own_technologies
from tulipa_desktop.gui.canvas.editor import CanvasEditor
from tulipa_desktop.gui.canvas.symbols import known_icon
from tulipa_desktop.gui.canvas.view import as_array
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import (
    Scrolling,
    action,
    add_to,
    clear,
    column,
    label,
    literal,
    menu_button,
    menu_item,
    row,
    search_box,
    tooltip,
)
from tulipa_desktop.kind.library import Library
from tulipa_desktop.kind.network import NodeType
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES
from tulipa_desktop.study.problems import StudyError, counted

_OWN, _BARE = "My technologies", "Bare types"
_CAVEAT = "The library's figures are a starting point. Check them against your own sources."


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


class Palette(QWidget):
    """For a kind of study with a library: its technologies, the analyst's own, and the bare types."""

    def __init__(self, document: Document, library: Library, make_button: Callable[[NodeType], PaletteButton]) -> None:
        super().__init__()
        self._document, self._library, self._make_button = document, library, make_button
        self.buttons: dict[str, PaletteButton] = {}
        self._sections: dict[str, tuple[QLabel, list[PaletteButton]]] = {}
        self._listed: list[NodeType] = []
        self._own: Inputs | None = None
        self.search, self._list = search_box("Find"), column(margin=4)
        self.search.textChanged.connect(self._filter)
        self.menu = QMenu(self)
        menu_item(self.menu, "Keep the selected asset as my own…", self.keep_selected)
        menu_item(self.menu, "Add technologies from a workbook…", self._import)
        menu_item(self.menu, "Save my technologies as a workbook…", self._export)
        more = menu_button(self.menu, "Keep and share your own technologies")
        area = Scrolling(column(self._list, row(label(_CAVEAT, "muted", wrap=True), margin=6), None))
        area.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setLayout(column(row(self.search, more, margin=4, spacing=2), area))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Run-of-river hydro") + 62)

    @property
    def own(self) -> Inputs:
        if self._own is None:
            try:
                self._own = own_technologies.own_shelf(self._document.kind)
            except StudyError as refusal:
                why = refusal.problems[0].message
                self._document.said.emit("warning", f"Your own technologies were not read. {why}")
                return Inputs(self._document.kind.new_study())
        return self._own

    def shelf_of(self, technology: str) -> Inputs:
        return self.own if technology in self.own.names(TECHNOLOGIES) else self._library.standard()

    def refresh(self) -> None:
        """A study's own technology takes the place of the library's of that name."""
        document, types = self._document, self._library.node_types
        own = {kind.label: kind for kind in types(self.own)}
        kinds = [*types(self._library.standard()), *own.values(), *types(document.inputs)]
        every = {kind.label: kind for kind in kinds}
        if (listed := list(every.values())) == self._listed:
            return
        self._listed, self.buttons, self._sections = listed, {}, {}
        clear(self._list)
        sections: dict[str, list[NodeType]] = {_OWN: []}
        for name, kind in every.items():
            sections.setdefault(_OWN if name in own else kind.section, []).append(kind)
        sections[_BARE] = list(document.kind.node_types)
        for title, kinds in sections.items():
            heading, buttons = label(title, "section"), [self._button(kind, title == _OWN) for kind in kinds]
            self._sections[title] = heading, buttons
            add_to(self._list, heading, *buttons)
        self._filter(self.search.text())

    def _button(self, kind: NodeType, is_own: bool) -> PaletteButton:
        button = self.buttons[kind.label] = self._make_button(kind)
        if is_own:
            button.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            button.addAction(action(button, "Remove from my technologies", partial(self._remove, kind.label)))
        return button

    def _filter(self, text: str) -> None:
        for heading, buttons in self._sections.values():
            fitting = [each for each in buttons if text.strip().casefold() in each.text().casefold()]
            heading.setVisible(bool(fitting))
            for each in buttons:
                each.setVisible(each in fitting)

    def _change_own(self, title: str, change: Callable[[Inputs], Inputs]) -> None:
        """From the file as it is now, as another window may have added to it."""
        kind = self._document.kind
        with messages.refusals_shown(self, title):
            own_technologies.save_own(shelf := change(own_technologies.own_shelf(kind)), kind)
            self._own, self._listed = shelf, []
            self.refresh()
            count = shelf.length(TECHNOLOGIES)
            self._document.said.emit("info", f"You have {counted(count, 'technology')} of your own, in every study.")

    def keep_selected(self) -> None:
        document = self._document
        document.typing_ends.emit()
        if len(document.selection) != 1:
            document.said.emit("info", "Select one asset first.")
            return
        element = document.selection[0]
        table, at = element
        name = messages.ask_text(self, "Keep", "Keep it in the palette as:", document.inputs.names(table)[at])

        def change(shelf: Inputs) -> Inputs:
            self._library.keep(draft := Draft(shelf, document.asker), document.inputs, element, str(name).strip())
            return draft.inputs

        if name is not None:
            self._change_own("The technology was not kept", change)

    def _remove(self, name: str) -> None:
        question = f"Remove {name} from your technologies? Studies that use it keep it."
        if messages.ask(self, "Remove", question, "Remove"):
            kind = self._document.kind
            self._change_own("It was not removed", lambda shelf: own_technologies.without(shelf, kind, [name]).inputs)

    def _import(self) -> None:
        kind, asker = self._document.kind, self._document.asker
        if path := paths.file_to_open(self, "Add technologies", "Workbooks (*.xlsx *.xlsm)"):
            self._change_own(
                f"{path.name} was not read",
                lambda shelf: own_technologies.merged(shelf, own_technologies.read_shelf(path, kind), kind, asker),
            )

    def _export(self) -> None:
        """Without any of their own, the library's make a start."""
        shelf = self.own if self.own.length(TECHNOLOGIES) else self._library.standard()
        if path := paths.file_to_save(self, "Save the technologies", "Technologies", paths.WORKBOOK):
            with messages.refusals_shown(self, f"{path.name} was not written"):
                write = partial(own_technologies.write_shelf, shelf, self._document.kind)
                self._document.said.emit("info", write_with_care(self, path, write))
