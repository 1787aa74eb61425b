"""In the tool bar: which variant is in view."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import Chooser, set_property
from tulipa_desktop.study.variants.tables import BASE, variant_names


class VariantChooser(Chooser):
    def __init__(self) -> None:
        super().__init__()
        self._document: Document | None = None
        self._names: list[str] = []
        self.setMinimumContentsLength(16)
        self.setAccessibleName("Variant")
        self.setToolTip("The variant that you see, edit and solve")
        self.activated.connect(self._choose)

    def follow(self, document: Document | None) -> None:
        self._document, names = document, ["", *variant_names(document.base)] if document else []
        with QSignalBlocker(self):
            if names != self._names:
                self._names = names
                self.clear()
                self.addItems([name or BASE for name in names])
            self.setCurrentIndex(names.index(document.variant_name) if document else -1)
        set_property(self, "role", "changed" if document and document.variant else "")

    def _choose(self, at: int) -> None:
        if self._document:
            self._document.choose_variant(self._names[at])
