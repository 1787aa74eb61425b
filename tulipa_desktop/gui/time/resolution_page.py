"""The partition editor: which flows keep one value for several timesteps, and what follows for the constraints."""

from __future__ import annotations

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTreeWidget,
    QTreeWidgetItem,
)

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.time.strips import Strips
from tulipa_desktop.gui.widgets.controls import Chooser, column, focus_on, label, tool_bar, tooltip
from tulipa_desktop.kind.time_tools import Partitionable, Resolution
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.problems import StudyError

_HELP = (
    "Longer blocks make the model smaller. Write 3 for blocks of three timesteps, 4;2;6 for blocks of those lengths, "
    "or 2x3+1x6 for two of three and one of six."
)


class ResolutionPage(Page):
    def __init__(self, document: Document, resolution: Resolution) -> None:
        super().__init__(document)
        self._resolution = resolution
        self._shown: list[Partitionable] = []
        self._spans: list[int] = []
        self.group, self.span, self.apply, self.strips = Chooser(), Chooser(), QPushButton("Apply"), Strips()
        self.blocks = QLineEdit(placeholderText="such as 3")
        self.blocks.setToolTip(tooltip(_HELP))
        self.blocks.setFixedWidth(130)
        self.listing = QTreeWidget()
        self.listing.setRootIsDecorated(False)
        self.listing.setHeaderLabels(["Flow or store", "Carrier", "Blocks"])
        self.listing.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.listing.setColumnWidth(0, 260)
        scroll, body = QScrollArea(widgetResizable=True), QSplitter(handleWidth=1, childrenCollapsible=False)
        scroll.setWidget(self.strips)
        for part in (self.listing, scroll):
            part.setFrameShape(QFrame.Shape.NoFrame)
            body.addWidget(part)
        body.setSizes([850, 1150])
        for chooser in (self.group, self.span):
            chooser.setMinimumContentsLength(14)
        parts = label(" Select "), self.group, label("   Blocks "), self.blocks, label(" in "), self.span, self.apply
        self.setLayout(column(tool_bar(*parts), body, column(label(_HELP, "muted", wrap=True), margin=6), grow=1))
        self.setFocusProxy(self.listing)
        self.commands = {"select_all": self.listing.selectAll}
        self.group.activated.connect(self._select_group)
        self.span.activated.connect(self._draw)
        self.listing.itemSelectionChanged.connect(self._share_selection)
        self.blocks.returnPressed.connect(self._apply)
        self.apply.clicked.connect(self._apply)
        document.selection_changed.connect(self.outdate)

    def refresh(self) -> None:
        inputs, listing = self.document.inputs, self.listing
        shown, spans = self._resolution.elements(inputs), self._resolution.spans(inputs)
        with QSignalBlocker(listing):
            if shown != self._shown or not self.group.count():
                self._shown, scrolled = shown, listing.verticalScrollBar().value()
                listing.clear()
                listing.addTopLevelItems([QTreeWidgetItem([each.name, each.group, each.blocks]) for each in shown])
                listing.doItemsLayout()
                listing.verticalScrollBar().setValue(scrolled)
                self.group.clear()
                self.group.addItems(["a carrier…", "everything", *sorted({each.group for each in shown} - {""})])
            if set(self._listed_selection()) != set(self._selected()):
                self._show_selection()
        if spans != self._spans:
            self._spans = spans
            self.span.clear()
            self.span.addItems(["all rep. periods", *(f"rep. period {number}" for number in spans)])
        self.apply.setEnabled(bool(self._selected()))
        self._draw()

    def _selected(self) -> list[Element]:
        divisible = {each.element for each in self._shown}
        return [element for element in self.document.selection if element in divisible]

    def _listed_selection(self) -> list[Element]:
        return [self._shown[index.row()].element for index in self.listing.selectionModel().selectedRows()]

    def _show_selection(self) -> None:
        selection, model, chosen = QItemSelection(), self.listing.model(), set(self.document.selection)
        for at in (at for at, each in enumerate(self._shown) if each.element in chosen):
            selection.select(model.index(at, 0), model.index(at, 2))
        self.listing.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _share_selection(self) -> None:
        self.document.select(self._listed_selection())

    def _select_group(self, at: int) -> None:
        if at:
            group = self.group.itemText(at)
            self.document.select(each.element for each in self._shown if at == 1 or each.group == group)
            focus_on(self.blocks)

    def _draw(self) -> None:
        chosen, inputs = (self._selected() or list(self.document.selection))[:1], self.document.inputs
        span = self._spans[max(0, self.span.currentIndex() - 1)]
        try:
            strips = [each for one in chosen for each in self._resolution.strips(inputs, one, span)]
            self.strips.show_strips(strips, self.document.colours.carriers, "Select a flow or store to see its blocks.")
        except StudyError as refusal:
            self.strips.show_strips([], {}, refusal.problems[0].message)

    def _apply(self) -> None:
        chosen, text, at = self._selected(), self.blocks.text(), self.span.currentIndex()
        if not chosen:
            self.document.said.emit("info", "Select some flows or stores first.")
            return
        step = f"Set the blocks of {edits.in_words(self.document.inputs, chosen)} to {text}"
        self.document.edit(step, lambda d: self._resolution.apply(d, chosen, text, self._spans[at - 1] if at else None))
