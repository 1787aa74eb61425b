"""The page of one table: its tools, and what the Edit menu does in it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QApplication, QMenu, QSplitter

from tulipa_desktop.files import pasting
from tulipa_desktop.files.clipboard_numbers import exact_cells, is_rich
from tulipa_desktop.gui import element_edits, preferences
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.tables.input_model import InputModel
from tulipa_desktop.gui.tables.view import MARK_FORMAT, SheetView
from tulipa_desktop.gui.widgets.controls import (
    action,
    column,
    focus_on,
    holder,
    label,
    pop_up,
    row,
    search_box,
    tool_bar,
)
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, series_edits
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.parsing import Mark
from tulipa_desktop.study.problems import counted, listed, sentence
from tulipa_desktop.study.schema import Table

_OWN_MARKS: dict[bytes, Mark] = {b".": ".", b",": ","}


class TablePage(Page):
    def __init__(self, document: Document, table: Table, menu_actions: list[QAction]) -> None:
        super().__init__(document)
        self.table, self._menu_actions = table, menu_actions
        self.has_inspector = bool(table.named_by) and not table.belongs_to
        self.model = InputModel(document, table, self)
        self.view = view = SheetView(self.model)
        self.find_box, self.filter_box = search_box("Find"), search_box("Filter rows", "filter-outline")
        self._help, self._count = label(role="muted", wrap=True), label(role="muted")
        self._is_syncing = False
        self._lingering: tuple[Element, ...] = ()  # the last row, still selected with the cursor in the spare one
        self.all_columns = action(self, "All columns", self._toggle_columns, "table-eye", tip="Show unused columns too")
        self.all_columns.setCheckable(True)
        self.all_columns.setVisible(any(each.advanced for each in table.columns) and not table.series)
        self.tools = tool_bar(*self._tools(), self.all_columns, None, self.filter_box, self.find_box)
        self.body = QSplitter(handleWidth=1, childrenCollapsible=False)
        self.body.addWidget(holder(column(view, view.bar)))
        footer = row(self._help, self._count, margin=6, grow=0)
        self.setLayout(column(self.tools, self.body, footer, grow=1))
        self.setFocusProxy(view)
        self.commands |= {
            "cut": self._cut, "copy": view.copy, "copy_with_headings": lambda: view.copy(True),
            "paste": self._paste, "delete": self._clear_or_delete, "select_all": view.selectAll,
            "add_row": self._add_row, "duplicate": self._duplicate, "delete_rows": self._delete_rows,
            "fill_down": lambda: self._set_selected("Fill down", fills_down=True),
            "find": lambda: focus_on(self.find_box), "filter": lambda: focus_on(self.filter_box),
            "sort": lambda: view.sort_by(view.block().columns[0]),
            "rename": lambda: view.edit(view.currentIndex()), "reset": self._reset, "sweep": self._sweep,
        }  # fmt: skip
        self.commands.setdefault("scale", self._scale_cells)
        if not table.series:
            view.horizontalHeader().sectionDoubleClicked.connect(view.sort_by)
        view.toggled.connect(self._toggle)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._show_menu)
        view.selectionModel().selectionChanged.connect(self._share_selection)
        document.selection_changed.connect(self._follow_selection)
        document.problems_changed.connect(view.viewport().update)
        document.typing_ends.connect(view.delegate.finish)
        self.filter_box.textChanged.connect(self._filter)
        self.find_box.returnPressed.connect(self._find_next)

    def _tools(self) -> list[QAction]:
        return [
            action(self, "Add row", self._add_row, "table-row-plus-after"),
            action(self, "Duplicate", self._duplicate, "content-duplicate", tip="Duplicate the selected rows"),
            action(self, "Delete rows", self._delete_rows, "table-row-remove"),
        ]

    @property
    def _length(self) -> int:
        return self.document.inputs.length(self.table.name)

    @contextmanager
    def _syncing(self) -> Iterator[None]:
        """The table's selection and the document's follow each other, but must not echo."""
        was_syncing, self._is_syncing = self._is_syncing, True
        try:
            yield
        finally:
            self._is_syncing = was_syncing

    def refresh(self) -> None:
        with self._syncing():
            self.model.refresh()
            if not self.view.currentIndex().isValid():
                self.view.select([0], [self.model.frozen if self.table.series else 0])
        self._count_rows()
        table = self.table
        unit = f" Unit: {table.series.unit_in(self.document.money)}" if table.series and table.series.unit else ""
        others = " Other units are in the headings." if table.described_in else ""
        self._help.setText(table.help + unit + others)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_selection()

    def _count_rows(self) -> None:
        shown = len(self.model.order)
        self._count.setText(("" if shown == self._length else f"{shown:,} of ") + counted(self._length, "row"))

    def go_to(self, row: int | None, name: str | None) -> None:
        self.model.reveal([name or ""])
        names = [each.name for each in self.model.columns]
        self._select_rows([min(row or 0, self._length)], [name] if name and name in names else names[:1])
        self.view.setFocus()

    def _select_rows(self, rows: list[int], names: list[str] | None) -> None:
        if not np.isin(rows, self.model.order).all():
            self.filter_box.clear()
        places = np.flatnonzero(np.isin(self.model.order, rows)).tolist() or [len(self.model.order)]
        shown = None if names is None else [at for at, each in enumerate(self.model.columns) if each.name in names]
        self.view.select(places, shown)
        self.view.scrollTo(self.view.currentIndex())

    def selected_rows(self) -> list[int]:
        order = self.model.order
        return list(order[[row for row in self.view.block().rows if row < len(order)]].tolist())

    def _elements(self) -> list[Element]:
        return [(self.table.name, row) for row in self.selected_rows()]

    def _share_selection(self) -> None:
        if self.has_inspector and not self._is_syncing:
            elements, last = self._elements(), tuple((self.table.name, row) for row in self.model.order[-1:].tolist())
            # Enter after a new name moves on for the next name, and the inspector stays to fill in the rest.
            self._lingering = last if not elements and self.document.selection == last else ()
            with self._syncing():
                self.document.select(elements or self._lingering)

    def _follow_selection(self) -> None:
        if self._is_syncing or not self.has_inspector or not self.isVisible():
            return
        rows = edits.by_table(self.document.selection).get(self.table.name, [])
        if not rows or self.document.selection == self._lingering:
            self._share_selection()
        elif set(rows) != set(self.selected_rows()):
            with self._syncing():
                now = self.model.columns[self.view.block().columns[0]].name
                self._select_rows(rows, [now] if len(rows) == 1 else None)

    def _filter(self, text: str) -> None:
        self.document.typing_ends.emit()
        self.model.filter = text
        self.model.rearrange()
        self._count_rows()
        self._share_selection()

    def _toggle_columns(self) -> None:
        self.document.typing_ends.emit()
        self.model.show_all_columns(self.all_columns.isChecked())

    def _find_next(self) -> None:
        word, model, now = self.find_box.text().strip().casefold(), self.model, self.view.currentIndex()
        width = len(model.columns)
        named = [at for at in range(width) if self.table.series and word in model.columns[at].name.casefold()]
        if named:  # a series is found by its name
            places = now.row() * width + np.array(named)
        else:
            places = np.flatnonzero(np.array([model.holding(word, at)[model.order] for at in range(width)]).T)
        if not word or not len(places):
            self.document.said.emit("info", f"'{self.find_box.text()}' is not in the rows and columns shown.")
            return
        later = places[places > now.row() * width + now.column()]
        row, at = divmod(int(later[0] if len(later) else places[0]), width)
        self.view.select([row], [at])

    def _show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.addActions([each for each in self._menu_actions if each.isEnabled()])
        pop_up(menu, self.view.viewport(), at)

    def _toggle(self, index: QModelIndex) -> None:
        places = self.view.selected_cells().get(index.column(), [])
        rows = self.model.order[places if index.row() in places else [index.row()]].tolist()
        ticked = not self.model.look(index.row(), index.column()).ticked
        element_edits.enter(self.document, self.table.name, rows, self.model.columns[index.column()].name, ticked)

    def _add_row(self) -> None:
        def change(draft: Draft) -> None:
            edits.add_rows(draft, self.table.name, 1)

        if self.document.edit(f"Add a row to {self.table.label}", change):
            numbered = self.table.next_keys(self.document.inputs, 1) if self.table.next_keys else {}
            self.go_to(self._length - 1, next(each.name for each in self.model.columns if each.name not in numbered))
            self.view.edit(self.view.currentIndex())

    def _duplicate(self) -> None:
        self.document.typing_ends.emit()
        length = self._length
        element_edits.duplicate(self.document, self._elements())
        if added := list(range(length, self._length)):
            self._select_rows(added, None)

    def _delete_rows(self) -> None:
        block, length = self.view.block(), self._length
        element_edits.delete(self, self.document, self._elements())
        if self._length < length:
            self.view.select([min(block.rows[0], len(self.model.order))], block.columns[:1])

    def _clear_or_delete(self) -> None:
        if len(self.view.block().columns) == self.model.columnCount():
            self._delete_rows()
        else:
            self._set_selected("Clear", fills_down=False)

    def _cut(self) -> None:
        self.view.copy()
        self._clear_or_delete()

    def _selected_places(self) -> dict[int, list[int]]:
        return {at: places for at, places in self.view.selected_cells().items() if not self.model.is_spare(at)}

    def _set_selected(self, verb: str, fills_down: bool) -> None:
        self.document.typing_ends.emit()
        model, name, chosen = self.model, self.table.name, self._selected_places()

        def change(draft: Draft) -> None:
            for at, places in chosen.items():
                # A single cell takes the one above it, as in a spreadsheet.
                source = model.order[places[0] if len(places) > 1 else max(0, places[0] - 1)]
                cells = model.cells(at)[[source] * len(places)] if fills_down else [None] * len(places)
                edits.set_cells(draft, name, model.order[places], {model.columns[at].name: cells})

        self.document.edit(f"{verb} {counted(sum(map(len, chosen.values())), 'cell')} in {self.table.label}", change)

    def _selected(self, numbers_only: bool = False) -> list[tuple[str, list[int]]]:
        """Columns with their rows in the table."""
        self.document.typing_ends.emit()
        model = self.model
        cells = [(model.columns[at], model.order[rows].tolist()) for at, rows in self._selected_places().items()]
        if numbers_only:
            cells = [(each, rows) for each, rows in cells if each.is_numeric and each.name not in self.table.key]
            if not cells:
                self.document.said.emit("info", "Select a number first.")
        return [(each.name, rows) for each, rows in cells if rows]

    def _reset(self) -> None:
        element_edits.reset(self.document, self.table.name, self._selected())

    def _sweep(self) -> None:
        if cells := [each for each in self._selected(True) if each[0] in self.document.inputs.cells(self.table.name)]:
            self.document.sweep_wanted.emit(self.table.name, cells)

    def _scale_cells(self) -> None:
        cells = self._selected(numbers_only=True)
        what = counted(sum(len(rows) for _, rows in cells), "cell")
        if not cells or (factor := messages.ask_number(self, "Scale", f"Multiply the selected {what} by:")) is None:
            return

        instead: list[str] = []

        def change(draft: Draft) -> None:
            instead.extend(series_edits.scale_figures(draft, self.table.name, dict(cells), factor))

        if self.document.edit(f"Scale {what} in {self.table.label} by {exact_text(factor)}", change) and instead:
            labels = listed([f"'{self.table.column(name).label}'" for name in instead])
            self.document.said.emit("info", f"Where a row gives the figure as {labels}, that was scaled.")

    def _paste_target(self) -> pasting.Target:
        """The selected cells come first, and after them whatever follows on screen."""
        block, model = self.view.block(), self.model
        rows = [row for row in block.rows if row < len(model.order)]
        places = [*rows, *range(rows[-1] + 1, len(model.order))] if rows else []
        names = [model.columns[at].name for at in (*block.columns, *range(block.columns[-1] + 1, len(model.columns)))]
        return pasting.Target(self.table.name, model.order[places].tolist(), names, len(rows) or 1, len(block.columns))

    def _paste(self) -> None:
        self.document.typing_ends.emit()
        data, target, length = QApplication.clipboard().mimeData(), self._paste_target(), self._length
        mark = _OWN_MARKS.get(bytes(data.data(MARK_FORMAT).data()) if data else b"", preferences.typing_mark())
        rich = {name: bytes(data.data(name).data()) for name in (data.formats() if data else ()) if is_rich(name)}
        done: list[pasting.Pasted] = []

        def change(draft: Draft) -> None:
            done.append(pasting.paste(draft, target, data.text() if data else "", mark, exact_cells(rich)))

        if self.document.edit(f"Paste into {self.table.label}", change):
            pasted, added = done[0], self._length - length
            if pasted.rows:
                self._select_rows(pasted.rows, pasted.columns)
            summary = f"Pasted {counted(len(pasted.rows), 'row')}" + (f", {added:,} of them new." if added else ".")
            if pasted.warnings or len(pasted.rows) > 1:
                notes = [sentence(each.message) for each in pasted.warnings]
                self.document.said.emit("warning" if notes else "info", "\n".join([summary, *notes[:8]]))
