"""The palette of a kind with a library: its technologies, the analyst's own, and the bare types."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QMenu, QScrollArea, QSizePolicy, QToolButton, QWidget

from tulipa_desktop.files import own_technologies
from tulipa_desktop.gui.canvas.palette import PaletteButton
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import action, clear, column, holder, label, row, search_box
from tulipa_desktop.kind.library import Library
from tulipa_desktop.kind.network import NodeType
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES
from tulipa_desktop.study.problems import StudyError, counted

_OWN, _BARE = "My technologies", "Bare types"
_CAVEAT = "The library's figures are a starting point. Check them against your own sources."


class Palette(QWidget):
    def __init__(self, document: Document, library: Library, make_button: Callable[[NodeType], PaletteButton]) -> None:
        super().__init__()
        self._document, self._library, self._make_button = document, library, make_button
        self.buttons: dict[str, PaletteButton] = {}
        self._sections: dict[str, tuple[QLabel, list[PaletteButton]]] = {}
        self._listed: list[NodeType] = []
        self._own: Inputs | None = None
        self.search, self._list, more = search_box("Find"), column(margin=4), QToolButton(autoRaise=True)
        self.search.textChanged.connect(self._filter)
        self.menu = QMenu(self)
        self.menu.addAction(action(self, "Keep the selected asset as my own…", self.keep_selected))
        self.menu.addAction(action(self, "Add technologies from a workbook…", self._import))
        self.menu.addAction(action(self, "Save my technologies as a workbook…", self._export))
        more.setIcon(theme.icon("dots-horizontal"))
        more.setToolTip("Keep and share your own technologies")
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setMenu(self.menu)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        content = holder(column(self._list, row(label(_CAVEAT, "muted", wrap=True), margin=6), None))
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        area.setWidget(content)
        self.setLayout(column(row(self.search, more, margin=4, spacing=2), area))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("Run-of-river hydro") + 62)

    @property
    def own(self) -> Inputs:
        if self._own is None:
            try:
                self._own = own_technologies.own_shelf(self._document.kind)
            except StudyError as refusal:
                self._document.said.emit(
                    "warning", f"Your own technologies were not read. {refusal.problems[0].message}"
                )
                return Inputs(self._document.kind.new_study())
        return self._own

    def shelf_of(self, technology: str) -> Inputs:
        return self.own if technology in self.own.names(TECHNOLOGIES) else self._library.standard()

    def refresh(self) -> None:
        """A study's own technology takes the place of the library's of that name."""
        document, types = self._document, self._library.node_types
        own = {each.label: each for each in types(self.own)}
        every = {
            each.label: each for each in (*types(self._library.standard()), *own.values(), *types(document.inputs))
        }
        if (listed := list(every.values())) == self._listed:
            return
        self._listed, self.buttons, self._sections = listed, {}, {}
        clear(self._list)
        sections = {_OWN: [each for name, each in every.items() if name in own]}
        for each in (each for name, each in every.items() if name not in own):
            sections.setdefault(each.section, []).append(each)
        for title, kinds in (sections | {_BARE: list(document.kind.node_types)}).items():
            self._sections[title] = label(title, "section"), [self._button(each, title == _OWN) for each in kinds]
            for widget in (self._sections[title][0], *self._sections[title][1]):
                self._list.addWidget(widget)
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
        name = messages.ask_text(
            self, "Keep", "Keep it in the palette as:", document.inputs.names(element[0])[element[1]]
        )

        def change(shelf: Inputs) -> Inputs:
            self._library.keep(draft := Draft(shelf, document.asker), document.inputs, element, str(name).strip())
            return draft.inputs

        if name is not None:
            self._change_own("The technology was not kept", change)

    def _remove(self, name: str) -> None:
        if messages.ask(
            self, "Remove", f"Remove {name} from your technologies? Studies that use it keep it.", "Remove"
        ):
            kind = self._document.kind
            self._change_own("It was not removed", lambda shelf: own_technologies.without(shelf, kind, [name]).inputs)

    def _import(self) -> None:
        kind = self._document.kind
        if path := paths.file_to_open(self, "Add technologies", "Workbooks (*.xlsx *.xlsm)"):
            self._change_own(
                f"{path.name} was not read",
                lambda shelf: own_technologies.merged(
                    shelf, own_technologies.read_shelf(path, kind), kind, self._document.asker
                ),
            )

    def _export(self) -> None:
        """Without any of their own, the library's make a start."""
        shelf = self.own if self.own.length(TECHNOLOGIES) else self._library.standard()
        if path := paths.file_to_save(self, "Save the technologies", "Technologies", paths.WORKBOOK):
            with messages.refusals_shown(self, f"{path.name} was not written"):
                write = partial(own_technologies.write_shelf, shelf, self._document.kind)
                self._document.said.emit("info", write_with_care(self, path, write))
