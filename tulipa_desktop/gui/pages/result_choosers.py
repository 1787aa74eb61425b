"""Drop-downs that choose which part of the results is in view. The choice is the document's, so all views share it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.widgets.controls import Chooser, add_to, clear, label, row, set_property
from tulipa_desktop.results.breakdown.scope import FILTERS, GROUPING_LABELS
from tulipa_desktop.results.result import Result

SUMMARY_TAB, BUSINESS_TAB, LIMITS_TAB = "Summary", "Business case", "Limits"
STATISTICS_TAB, TABLES_TAB = "Statistics", "Tables"
_ALL = {"technology": "All technologies", "region": "All regions", "carrier": "All carriers"}


class FacetBar(QWidget):
    """The year and the scenario. Without several of either, it takes no room."""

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


class ScopeBar(QWidget):
    """The filters and the grouping. A filter with one option takes no room."""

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
        options = {}
        for name in FILTERS:
            known = (option for ledger in ledgers for option in ledger.options(name))
            options[name] = list(dict.fromkeys(["", *known, getattr(scope, name)]))
        useless = {name for name in FILTERS if len(options[name]) <= 2} - {"technology", scope.grouping}
        options["grouping"] = [name for name in GROUPING_LABELS if name not in useless]
        for name, chooser in self.choosers.items():
            own, chosen = options[name], getattr(scope, name)
            chooser.offer(GROUPING_LABELS[key].lower() if name == "grouping" else key or _ALL[name] for key in own)
            chooser.setCurrentIndex(own.index(chosen))
            chooser.setVisible(len(own) > 2 or bool(chosen))
            set_property(chooser, "role", "changed" if chosen and name != "grouping" else "")
        self._options = options

    def _choose(self, name: str, at: int) -> None:
        self._document.results.choose_scope(replace(self._document.results.scope, **{name: self._options[name][at]}))
