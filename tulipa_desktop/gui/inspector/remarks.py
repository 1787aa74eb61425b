"""What there is to say about the fields. It has a place of its own, so that they never shift under the mouse."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from tulipa_desktop.gui.widgets.controls import clear, column, holder, label

_ROLES = ("error", "warning", "changed", "muted")  # the most pressing first


class Remark(NamedTuple):
    role: str
    text: str


class Scrolling(QScrollArea):
    def __init__(self, content: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A long name must not push the rest out of sight.
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setWidget(content)


class Remarks(Scrolling):
    """It is always `lines` high, and scrolls if that is too little."""

    def __init__(self, lines: int, *first: QWidget) -> None:
        labels = column(spacing=4)
        super().__init__(holder(column(*first, labels, None, margin=8, spacing=4)))
        self._labels, self.shown = labels, list[Remark]()
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 18)

    def say(self, remarks: Iterable[Remark]) -> None:
        ordered = sorted(dict.fromkeys(remarks), key=lambda each: _ROLES.index(each.role))
        if ordered != self.shown:
            self.shown = ordered
            clear(self._labels)
            for role, text in ordered:
                self._labels.addWidget(label(text, role, wrap=True))
            self.verticalScrollBar().setValue(0)
