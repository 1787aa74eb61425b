"""Drop-downs for the year and the scenario whose results are in view."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import Chooser, add_to, clear, label, row
from tulipa_desktop.results.result import Result


class FacetBar(QWidget):
    """The choice is the document's, so all views show the same. Without years or scenarios it takes no room."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._parts = document, row(spacing=6)
        self._options: dict[str, list[str]] = {}
        self.choosers: dict[str, Chooser] = {}
        self._parts.setContentsMargins(6, 0, 6, 0)
        self.setLayout(self._parts)

    def offer(self, results: Iterable[Result | None]) -> None:
        options: dict[str, list[str]] = {}
        for name, own in (each for result in results if result for each in result.facets.items()):
            options[name] = list(dict.fromkeys([*options.get(name, ()), *own]))
        if options != self._options:
            self._options = options
            self.choosers = {name: Chooser(own, name.capitalize()) for name, own in options.items() if len(own) > 1}
            clear(self._parts)
            for name, chooser in self.choosers.items():
                chooser.textActivated.connect(partial(self._document.results.choose_facet, name))
                add_to(self._parts, label(name.capitalize(), "muted"), chooser)
        for name, chooser in self.choosers.items():
            chooser.setCurrentIndex(max(0, chooser.findText(self._document.results.facet.get(name, ""))))

    @property
    def chosen(self) -> dict[str, str]:
        return {name: chooser.currentText() for name, chooser in self.choosers.items()}
