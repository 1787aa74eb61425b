"""Drop-downs for the one filter and the one grouping of the results."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import Chooser, label, row, set_property
from tulipa_desktop.results.breakdown.scope import FILTERS, GROUPING_LABELS
from tulipa_desktop.results.result import Result

_ALL = {"technology": "All technologies", "region": "All regions", "carrier": "All carriers"}


class ScopeBar(QWidget):
    """The choice is the document's, so all views show the same. A filter with one option takes no room."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._options = document, dict[str, list[str]]()
        self.choosers: dict[str, Chooser] = {}
        for name in (*FILTERS, "grouping"):
            self.choosers[name] = chooser = Chooser(name=name.capitalize(), letters=13 if name == "technology" else 10)
            chooser.activated.connect(partial(self._choose, name))
        *filters, grouping = self.choosers.values()
        self.setLayout(row(label(" Show", "muted"), *filters, label("by", "muted"), grouping, spacing=6))

    def offer(self, results: Iterable[Result]) -> None:
        ledgers, scope = [self._document.kind.ledger(each) for each in results], self._document.results.scope
        options = {
            name: list(dict.fromkeys(["", *(n for each in ledgers for n in each.options(name)), getattr(scope, name)]))
            for name in FILTERS
        }
        options["grouping"] = [
            n for n in GROUPING_LABELS if len(options.get(n, "all")) > 2 or n in ("technology", scope.grouping)
        ]
        for name, chooser in self.choosers.items():
            own, chosen = options[name], getattr(scope, name)
            chooser.offer(GROUPING_LABELS[key].lower() if name == "grouping" else key or _ALL[name] for key in own)
            chooser.setCurrentIndex(own.index(chosen))
            chooser.setVisible(len(own) > 2 or bool(chosen))
            set_property(chooser, "role", "changed" if chosen and name != "grouping" else "")
        self._options = options

    def _choose(self, name: str, at: int) -> None:
        self._document.results.choose_scope(replace(self._document.results.scope, **{name: self._options[name][at]}))
