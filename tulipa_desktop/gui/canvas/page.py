"""The network page: the palette, the canvas, and the edits that they ask for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QMimeData, QPointF, QStringListModel, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QApplication, QCompleter, QMenu

from tulipa_desktop.files import copied_elements
from tulipa_desktop.gui import element_edits
from tulipa_desktop.gui.canvas import placing
from tulipa_desktop.gui.canvas.editor import CanvasEditor, NameEditor
from tulipa_desktop.gui.canvas.map.sites import has_map
from tulipa_desktop.gui.canvas.map.view import MapView
from tulipa_desktop.gui.canvas.overlay import OverlayBar
from tulipa_desktop.gui.canvas.palette import Palette, PaletteButton
from tulipa_desktop.gui.canvas.view import as_array
from tulipa_desktop.gui.dialogs import pictures
from tulipa_desktop.gui.document.document import Change, Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.widgets.controls import (
    action,
    column,
    focus_on,
    holder,
    menu_item,
    pop_up,
    row,
    search_box,
    stacked,
    tool_bar,
)
from tulipa_desktop.kind.network import Node, NodeType
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, fragments
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import POSITION

_MANY_NODES = 60
_REACH = 8  # pixels around a node that still count as on it
_FRAGMENT_FORMAT = "application/x-tulipa-desktop-fragment"


class CanvasPage(Page):
    has_inspector = True

    def __init__(self, document: Document, menu_actions: list[QAction]) -> None:
        super().__init__(document)
        self._menu_actions = menu_actions
        self._drawn: Inputs | None = None
        self.canvas = canvas = CanvasEditor(document)
        self.name_editor, self.search = NameEditor(canvas), search_box("Find by name")
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.activated.connect(self._find)
        self.search.setCompleter(completer)
        self.search.returnPressed.connect(self._find)
        library = document.kind.library
        self.library = Palette(document, library, self._palette_button) if library else None
        self._own_buttons = {kind.label: self._palette_button(kind) for kind in document.kind.node_types if not library}
        self.map = MapView(document)
        self._views = stacked(holder(row(*filter(None, [self.library]), canvas, spacing=0)), self.map)
        self.shows_map = action(self, "Map", self._switch_view, "map-outline", tip="Fold regions, on a map")
        self.shows_library = action(self, "Palette", self._switch_view, "shape-outline", tip="Show the technologies")
        self.connects = action(self, "Connect", self._switch_tool, "vector-line", tip="Drag from one to another")
        for switch in (self.shows_map, self.shows_library, self.connects):
            switch.setCheckable(True)
        is_large = len(document.network.nodes) > _MANY_NODES
        self.shows_library.setVisible(bool(library))
        self.shows_library.setChecked(not is_large)
        self.shows_map.setChecked(is_large and len(self.map.sites.all) > 2)
        self._link_type = document.kind.link_types[0]
        if len(document.kind.link_types) > 1:
            self._offer_link_types()
        arrange = action(self, "Arrange", self._arrange, "auto-fix", tip="Arrange the network automatically")
        fit = action(self, "Fit", self._fit, "fit-to-screen-outline", tip="Show the whole network")
        for each in (arrange, fit):
            each.setPriority(QAction.Priority.LowPriority)  # shown without its text
        self.shows_map.setPriority(QAction.Priority.NormalPriority if library else QAction.Priority.LowPriority)
        ends = (None, self.shows_map, arrange, fit, self.search)
        tools = tool_bar(self.shows_library, *self._own_buttons.values(), self.connects, *ends)
        self.results = OverlayBar(document)
        self.results.changed.connect(self.outdate)
        self.setLayout(column(tools, self._views, self.results, grow=1))
        self.setFocusProxy(canvas)
        canvas.moved.connect(self._move)
        canvas.linked.connect(self._link)
        canvas.rename_asked.connect(self._rename)
        canvas.menu_asked.connect(self._show_menu)
        self.map.element_wanted.connect(self._show_in_network)
        self.commands = {
            "cut": self._cut, "copy": self._copy, "paste": self._paste, "delete": self._delete,
            "duplicate": self._duplicate, "rename": self._rename, "connect": self._link_selected,
            "select_all": lambda: document.select([*canvas.scene.node_at, *canvas.scene.edge_at]),
            "find": lambda: focus_on(self.search), "arrange": self._arrange, "fit": self._fit,
            "zoom_in": lambda: self._in_view.zoom(1.25), "zoom_out": lambda: self._in_view.zoom(0.8),
            "map": self._toggle_map, "picture": self._save_picture,
        }  # fmt: skip
        self.commands |= {"keep": self.library.keep_selected} if self.library else {}

    @property
    def buttons(self) -> dict[str, PaletteButton]:
        return self.library.buttons if self.library else self._own_buttons

    @property
    def _in_view(self) -> CanvasEditor | MapView:
        return self.map if self.shows_map.isChecked() else self.canvas

    def _fit(self) -> None:
        self._in_view.fit()

    def _toggle_map(self) -> None:
        if self.shows_map.isVisible():
            self.shows_map.trigger()
        else:
            self.document.said.emit("info", "A map needs two regions, or coordinates. Enter them under Place.")

    def _switch_view(self) -> None:
        self.document.typing_ends.emit()
        self.refresh()
        self._in_view.setFocus()

    def _leave_map(self) -> None:
        if self.shows_map.isChecked():
            self.shows_map.trigger()

    def _show_in_network(self, node: int) -> None:
        self._leave_map()
        self.canvas.bring_into_view(node, closely=True)

    def _offer_link_types(self) -> None:
        menu, group = QMenu(self), QActionGroup(self)
        for name in self.document.kind.link_types:
            choice = action(group, name, partial(setattr, self, "_link_type", name))
            choice.setCheckable(True)
            choice.setChecked(name == self._link_type)
            menu.addAction(choice)
        self.connects.setMenu(menu)

    def _palette_button(self, kind: NodeType) -> PaletteButton:
        button = PaletteButton(kind, self.canvas)
        button.clicked.connect(lambda: self.add(kind))
        button.dropped.connect(partial(self.add, kind))
        return button

    def _save_picture(self) -> None:
        pictures.ask_and_save(self, self.document.file.name, self._in_view.picture().captioned(self.caveat))

    @property
    def caveat(self) -> str:
        return self.document.results.caveat if self.canvas.overlay else ""

    def refresh(self) -> None:
        if self._drawn is not self.document.inputs:
            self._drawn, self.canvas.overlay = self.document.inputs, None
            self.canvas.refresh()
        self.shows_map.setVisible(has_map(self.document.network))
        self.shows_map.setChecked(self.shows_map.isChecked() and self.shows_map.isVisible())
        self._views.setCurrentIndex(self.shows_map.isChecked())
        self.setFocusProxy(self._in_view)
        self.results.follow_view(self.shows_map.isChecked())
        self.canvas.overlay = self.results.overlay(self.canvas.scene)
        self.canvas.update()
        if self.shows_map.isChecked():
            self.map.show_results(self.canvas.overlay)
        for each in (self.shows_library, self.connects):
            each.setEnabled(not self.shows_map.isChecked())
        if self.library:
            self.library.refresh()
            self.library.setVisible(self.shows_library.isChecked())
        if (names := [node.name for node in self.canvas.scene.nodes]) != self._names.stringList():
            self._names.setStringList(names)

    def _edit(self, name: str, change: Change, remarks: Sequence[str] = ()) -> bool:
        """The view and the other nodes stay where they are. The change may add to `remarks`, which are then shown."""
        self.canvas.is_fitted = False

        def pinned(draft: Draft) -> Iterable[Element] | None:
            self.canvas.scene.pin(draft)
            return change(draft)

        if (is_done := self.document.edit(name, pinned)) and remarks:
            self.document.said.emit("warning", " ".join(remarks))
        return is_done

    def _in_words(self, nodes: list[int]) -> str:
        return edits.in_words(self.document.inputs, map(self.canvas.scene.element, nodes))

    def add(self, kind: NodeType, at: np.ndarray | None = None) -> None:
        """Dropped on what it attaches to, or added while that is selected, it goes beside it and is connected."""
        self.document.typing_ends.emit()
        self._leave_map()
        canvas, document, nodes = self.canvas, self.document, self.canvas.scene.nodes
        hosts = canvas.selected_nodes() if at is None else [canvas.node_under(at, _REACH)]
        host = next((each for each in hosts if each is not None and nodes[each].table == kind.attaches_to), None)
        spot = canvas.to_scene(canvas.middle if at is None else at) if host is None else canvas.positions[host]
        is_taken = at is None or host is not None or (kind.technology and hosts[0] is not None)
        spot = placing.free_spot(canvas.positions, spot) if is_taken else np.round(spot)
        name = edits.unused_name(kind.label, {node.name for node in nodes})
        cells = {**dict(kind.cells), **dict(zip(POSITION, (spot + 0.0).tolist(), strict=True))}
        by_distance = [nodes[node] for node in np.argsort(np.hypot(*(canvas.positions - spot).T))]
        remarks: list[str] = []
        nearest = next((node for node in by_distance if node.table == kind.table), None)

        def change(draft: Draft) -> list[Element]:
            columns = {column: [cell] for column, cell in cells.items()} | {draft.schema[kind.table].key[0]: [name]}
            element = kind.table, draft.append(kind.table, 1, columns)[0]
            if kind.technology and self.library and (library := document.kind.library):
                remarks.extend(library.adopt(draft, self.library.shelf_of(kind.technology), kind.technology))
                library.wire(draft, element, by_distance)
            document.kind.settle(draft, element, nearest)
            if host is not None:
                document.kind.connect(draft, Node(*element, name, kind, True), nodes[host], self._link_type)
            return [element]

        if self._edit(f"Add {name}", change, remarks):
            canvas.setFocus() if kind.technology else self._rename()

    def _rename(self) -> None:
        self._leave_map()
        for node in self.canvas.selected_nodes()[:1]:
            self.name_editor.open_on(node)

    def _move(self, positions: np.ndarray) -> None:
        scene, nodes = self.canvas.scene, self.canvas.selected_nodes()
        self.canvas.positions = scene.positions
        if not nodes:
            return
        host = self.canvas.node_under(positions[nodes[0]] * self.canvas.scale + self.canvas.offset, _REACH)
        if host is not None and len(nodes) == 1 and scene.nodes[host].table == scene.nodes[nodes[0]].type.attaches_to:
            self._attach(nodes[0], host)
        else:
            self._edit(f"Move {self._in_words(nodes)}", lambda draft: scene.store(draft, nodes, positions))

    def _attach(self, node: int, host: int) -> None:
        scene, positions = self.canvas.scene, self.canvas.positions.copy()
        positions[node] = placing.free_spot(np.delete(positions, node, axis=0), positions[host])

        def change(draft: Draft) -> None:
            scene.store(draft, [node], positions)
            self.document.kind.connect(draft, scene.nodes[node], scene.nodes[host], self._link_type)

        self._edit(f"Connect {scene.nodes[node].name} to {scene.nodes[host].name}", change)

    def _arrange(self) -> None:
        self._leave_map()
        if (scene := self.canvas.scene).nodes:
            positions = scene.arranged()
            self.document.edit("Arrange", lambda draft: scene.store(draft, range(len(positions)), positions))
            self.canvas.fit()

    def _switch_tool(self) -> None:
        self.canvas.always_connects = self.connects.isChecked()

    def _link(self, nodes: list[int]) -> None:
        """Each of the nodes to the last."""
        self.document.typing_ends.emit()
        (*sources, target), connect = (self.canvas.scene.nodes[at] for at in nodes), self.document.kind.connect
        step = f"Connect {self._in_words(nodes[:-1])} to {target.name}"
        self._edit(step, lambda draft: [connect(draft, source, target, self._link_type) for source in sources])

    def _link_selected(self) -> None:
        if len(nodes := self.canvas.selected_nodes()) > 1:
            self._link(nodes)
        else:
            self.document.said.emit("info", "Select where it starts, then hold Shift and select where it ends.")

    def _delete(self) -> None:
        self.document.typing_ends.emit()
        self.canvas.is_fitted = False
        element_edits.delete(self, self.document, self.document.selection, first=self.canvas.scene.pin)

    def _fragment(self) -> fragments.Fragment:
        """The selected nodes where they are drawn, and whatever lies between them."""
        self.document.typing_ends.emit()
        scene, draft = self.canvas.scene, Draft(self.document.inputs)
        scene.pin(draft)
        if not (nodes := self.canvas.selected_nodes()):
            self.document.said.emit("info", "Select some elements first. What connects them comes along.")
        return fragments.extract(draft.inputs, map(scene.element, nodes))

    def _copy(self) -> bool:
        if fragment := self._fragment():
            data = QMimeData()
            data.setData(_FRAGMENT_FORMAT, copied_elements.pack(self.document.inputs, fragment))
            data.setText("\n".join(self.canvas.scene.nodes[at].name for at in self.canvas.selected_nodes()))
            QApplication.clipboard().setMimeData(data)
        return bool(fragment)

    def _cut(self) -> None:
        if self._copy():
            self._delete()

    def _duplicate(self) -> None:
        if fragment := self._fragment():
            self._insert(f"Duplicate {self._in_words(self.canvas.selected_nodes())}", lambda _: (fragment, []))

    def _paste(self) -> None:
        self.document.typing_ends.emit()
        data = QApplication.clipboard().mimeData()
        packed = bytes(data.data(_FRAGMENT_FORMAT).data()) if data else b""
        try:
            copied = copied_elements.unpack(packed, self.document.schema)
        except StudyError as refusal:
            self.document.said.emit("info", refusal.problems[0].message)
        else:
            self._insert("Paste into the network", lambda draft: copied_elements.fitted(draft, copied))

    def _insert(self, step: str, prepare: Callable[[Draft], tuple[fragments.Fragment, list[str]]]) -> None:
        """`prepare` gives the elements, and remarks."""
        remarks: list[str] = []

        def change(draft: Draft) -> list[Element]:
            fragment, remarks[:] = prepare(draft)
            placed = [columns for columns in fragment.values() if POSITION[0] in columns]
            points = np.array([[cell for each in placed for cell in each[axis]] for axis in POSITION], dtype=float).T
            moved = fragments.moved(fragment, placing.free_shift(self.canvas.positions, points))
            return [each for each in fragments.insert(draft, moved) if not draft.schema[each[0]].belongs_to]

        if self._edit(step, change, remarks) and not self.canvas.are_in_view(self.canvas.selected_nodes()):
            self.canvas.fit()

    def _find(self, text: str = "") -> None:
        word, scene = (text or self.search.text()).strip().casefold(), self.canvas.scene
        found = [at for at, node in enumerate(scene.nodes) if node.name.casefold() == word]
        found = found or [at for at, node in enumerate(scene.nodes) if word and word in node.name.casefold()]
        if not found:
            self.document.said.emit("info", f"No name contains '{self.search.text()}'.")
            return
        self.document.select(map(scene.element, found))
        self._leave_map()
        self.canvas.bring_into_view(found[0], closely=len(found) == 1)
        self.canvas.setFocus()

    def _show_menu(self, at: QPointF) -> None:
        menu = QMenu(self)
        adding = menu.addMenu("Add here")
        for kind in self.document.kind.node_types:
            menu_item(adding, kind.label, partial(self.add, kind, as_array(at)), kind.icon)
        menu.addActions([each for each in self._menu_actions if each.isEnabled()])
        pop_up(menu, self.canvas, at.toPoint())
