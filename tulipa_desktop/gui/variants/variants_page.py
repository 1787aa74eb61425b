"""The variants, and what the chosen one changes."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QAbstractItemView, QTreeWidgetItem

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.variants.commands import WhatIfCommands
from tulipa_desktop.gui.widgets.controls import (
    Chooser,
    List,
    action,
    column,
    enable,
    label,
    set_headings,
    side_by_side,
    tool_bar,
    tooltip,
)
from tulipa_desktop.study.editing import variant_edits
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.variants.describing import Difference, differences, take_back
from tulipa_desktop.study.variants.resolving import lineage
from tulipa_desktop.study.variants.tables import BASE, parent_of, variant_names

_MOST_LISTED = 2000
_NONE_YET = "A variant is a what-if, such as dearer gas. Press New, then edit the study as usual."


class VariantsPage(Page):
    def __init__(self, document: Document, commands: WhatIfCommands) -> None:
        super().__init__(document)
        self.names, self.changes = List("Variants"), List("Differences")
        self.based_on = Chooser(name="Based on", letters=12)
        self.items: dict[str, QTreeWidgetItem] = {}
        self._chains: dict[str, list[str]] | None = None
        self._differences: list[Difference] = []
        self.names.setHeaderLabels(["Variant"])
        set_headings(self.changes, {"Table": 130, "Row": 210, "Column": 230, "Inherited": 120, "In this variant": 0})
        self.changes.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self._own = [
            action(self, "Duplicate", commands.copy_variant, "content-duplicate"),
            action(self, "Rename…", commands.rename_variant, "rename-box"),
            action(self, "Delete", commands.delete_variant, "delete-outline"),
        ]
        self.reset = action(self, "Reset", self._reset, "restore", tip="Take back the selected differences")
        self.names.offer(self._own)
        self.changes.offer([self.reset])
        new = action(self, "New…", commands.new_variant, "plus")
        solve = action(self, "Solve variants…", commands.solve_variants, "playlist-play")
        tools = tool_bar(new, *self._own, label("  Based on ", "muted"), self.based_on, self.reset, None, solve)
        self.setLayout(column(tools, side_by_side({self.names: 240, self.changes: 880}), grow=1))
        self.setFocusProxy(self.names)
        self.commands = {"reset": self._reset, "delete": self._delete, "select_all": self.changes.selectAll}
        self.names.currentItemChanged.connect(self._choose)
        self.based_on.activated.connect(self._rebase)
        self.changes.itemSelectionChanged.connect(lambda: self.reset.setEnabled(bool(self.changes.selectedItems())))
        self.changes.itemActivated.connect(self._go_to)

    def refresh(self) -> None:
        document, name = self.document, self.document.variant_name
        self._list_variants()
        family = variant_edits.family_of(document.base, name)
        parents = [BASE, *(other for other in variant_names(document.base) if other not in family)]
        self.based_on.offer(parents if name else [])
        self.based_on.setCurrentIndex(self.based_on.findText(parent_of(document.base, name) or BASE))
        enable(name, *self._own, self.based_on)
        self._differences = differences(document.base, document.variant) if document.variant else []
        self.changes.clear()
        self.reset.setEnabled(False)
        for each in self._differences[:_MOST_LISTED]:
            item = QTreeWidgetItem(self.changes, [*each.words[:-1], each.fault or each.words[-1]])
            item.setToolTip(4, tooltip(each.fault))
            if each.fault:
                item.setIcon(0, theme.severity_icon("error"))
        if rest := self._differences[_MOST_LISTED:]:
            more = QTreeWidgetItem(self.changes, ["", f"And {counted(len(rest), 'more difference')}"])
            more.setDisabled(True)
        hint = f"{name} changes nothing yet. Edit any table or element while it is chosen."
        self.changes.say_when_empty(hint if name else _NONE_YET if len(self.items) == 1 else "Choose a variant.")

    def _list_variants(self) -> None:
        base = self.document.base
        chains = {name: lineage(base, name)[0] for name in variant_names(base)}
        with QSignalBlocker(self.names):
            if chains != self._chains:  # never under the click that chose one
                self._chains = chains
                self.names.clear()
                self.items = {"": QTreeWidgetItem(self.names, [BASE])}
                for name in sorted(chains, key=lambda each: len(chains[each])):
                    self.items[name] = QTreeWidgetItem(self.items.get(parent_of(base, name), self.items[""]), [name])
                self.names.expandAll()
            self.names.setCurrentItem(self.items[self.document.variant_name])

    def _choose(self, item: QTreeWidgetItem) -> None:
        for name in [name for name, each in self.items.items() if each is item]:
            self.document.choose_variant(name)

    def _rebase(self, at: int) -> None:
        name, parent = self.document.variant_name, self.based_on.itemText(at) if at else ""
        change = partial(variant_edits.rebase_variant, name=name, parent=parent)
        self.document.edit_base(f"Base {name} on {parent or BASE}", change)

    def _delete(self) -> None:
        self._own[-1].trigger() if self.names.hasFocus() else self._reset()

    def _reset(self) -> None:
        chosen = [self._differences[self.changes.indexOfTopLevelItem(item)] for item in self.changes.selectedItems()]
        rows = {at for each in chosen for at in each.changes}
        self.document.edit_base(f"Reset {counted(len(chosen), 'difference')}", lambda draft: take_back(draft, rows))

    def _go_to(self, item: QTreeWidgetItem) -> None:
        difference = self._differences[self.changes.indexOfTopLevelItem(item)]
        self.document.cell_wanted.emit(difference.table, difference.row, difference.column)
