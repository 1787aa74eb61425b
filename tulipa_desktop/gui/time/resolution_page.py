"""The partition editor: which flows keep one value for several timesteps, and what follows for the constraints."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRectF, QSignalBlocker, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QScrollArea, QTreeWidget, QTreeWidgetItem, QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import Page
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.style.colours import GREY
from tulipa_desktop.gui.widgets.controls import (
    Chooser,
    column,
    focus_on,
    label,
    push_button,
    set_headings,
    side_by_side,
    tool_bar,
    tooltip,
)
from tulipa_desktop.kind.time_tools import Partitionable, Resolution, Strip
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.problems import StudyError

_HELP = (
    "Longer blocks make the model smaller. Write 3 for blocks of three timesteps, 4;2;6 for blocks of those lengths, "
    "or 2x3+1x6 for two of three and one of six."
)
_HEIGHT, _MARGIN, _NARROWEST_STEP = 28, 14, 8


class ResolutionPage(Page):
    def __init__(self, document: Document, resolution: Resolution) -> None:
        super().__init__(document)
        self._resolution = resolution
        self._shown: list[Partitionable] = []
        self._spans: list[int] = []
        self.group, self.span = Chooser(letters=14), Chooser(letters=14)
        self.apply, self.strips = push_button("Apply", self._apply), Strips()
        self.blocks = QLineEdit(placeholderText="such as 3")
        self.blocks.setToolTip(tooltip(_HELP))
        self.blocks.setFixedWidth(130)
        self.listing = QTreeWidget()
        self.listing.setRootIsDecorated(False)
        set_headings(self.listing, {"Flow or store": 260, "Carrier": 0, "Blocks": 0})
        self.listing.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.strips)
        body = side_by_side({self.listing: 850, scroll: 1150})
        parts = label(" Select "), self.group, label("   Blocks "), self.blocks, label(" in "), self.span, self.apply
        self.setLayout(column(tool_bar(*parts), body, column(label(_HELP, "muted", wrap=True), margin=6), grow=1))
        self.setFocusProxy(self.listing)
        self.commands = {"select_all": self.listing.selectAll}
        self.group.activated.connect(self._select_group)
        self.span.activated.connect(self._draw)
        self.listing.itemSelectionChanged.connect(self._share_selection)
        self.blocks.returnPressed.connect(self._apply)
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
        self._spans = spans
        self.span.offer(["all rep. periods", *(f"rep. period {number}" for number in spans)])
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


class Strips(QWidget):
    """Blocks along a time axis: a row for each flow, and for each constraint that follows from them."""

    def __init__(self) -> None:
        super().__init__()
        self.strips: list[Strip] = []
        self.message = ""
        self._colours: Mapping[str, QColor] = {}

    def show_strips(self, strips: list[Strip], colours: Mapping[str, QColor], when_empty: str) -> None:
        self.strips, self._colours, self.message = strips, colours, when_empty
        self.setMinimumHeight(_HEIGHT * (len(strips) + 2))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.BASE)
            painter.setPen(theme.MUTED)
            if self.strips:
                self._draw(painter)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message)

    def _draw(self, painter: QPainter) -> None:
        measure, middle = self.fontMetrics().horizontalAdvance, Qt.AlignmentFlag.AlignVCenter
        names = min(self.width() * 0.42, max(measure(each.label) for each in self.strips) * 1.15 + 10)
        left, room, total = _MARGIN + names, self.width() - 2 * _MARGIN - names, int(self.strips[0].edges[-1])
        fitting = max(24, int(room / _NARROWEST_STEP) // 24 * 24)
        steps = total if total * _NARROWEST_STEP <= room else min(total, fitting)
        heading = f"Timesteps 1 to {steps:,}" + (f" of {total:,}" if steps < total else "")
        painter.drawText(QRectF(left, 4, room, _HEIGHT), middle, heading)
        top, font = float(_HEIGHT + 4), painter.font()
        painter.setPen(theme.TEXT)
        for at, strip in enumerate(self.strips):
            is_constraint = strip.carrier is None
            if at > 0 and not is_constraint and self.strips[at - 1].carrier is None:
                top += 14
            font.setBold(is_constraint)
            painter.setFont(font)
            text = painter.fontMetrics().elidedText(strip.label, Qt.TextElideMode.ElideMiddle, int(names) - 8)
            painter.drawText(QRectF(_MARGIN, top, names, _HEIGHT - 6), middle, text)
            own = self._colours.get(strip.carrier or "", QColor(GREY))
            colour = theme.faded(theme.TEXT, 70) if is_constraint else theme.faded(own, 130)
            for start, end in pairwise(strip.edges[: np.searchsorted(strip.edges, steps) + 1].tolist()):
                block = QRectF(left + room * start / steps, top, room * (min(end, steps) - start) / steps - 1.5, 22)
                painter.fillRect(block, colour)
                if block.width() > measure(str(end - start)) + 6:
                    painter.drawText(block, Qt.AlignmentFlag.AlignCenter, str(end - start))
            top += _HEIGHT
