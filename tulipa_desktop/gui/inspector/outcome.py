"""In the inspector: the results of the selected element."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.inspector.sparkline import Sparkline
from tulipa_desktop.gui.pages.page import with_caveats
from tulipa_desktop.gui.widgets.controls import add_to, clear, column, label
from tulipa_desktop.results.result import Result

_FIGURES = (
    ("investments", "capacity", "Built"),
    ("investments", "storage_capacity", "Storage built"),
    ("statistics", "energy", "Energy"),
    ("levelised_costs", "levelised_cost", "Levelised cost"),
)


class Outcome(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._parts = document, column(spacing=3)
        self.plots: dict[str, Sparkline] = {}
        self._shown: tuple[Result | None, str, str, bool] | None = None
        self.setLayout(self._parts)

    def _figures(self, result: Result, name: str, carrier: str) -> str:
        display, found = self._document.display, []
        for table, measure, words in _FIGURES:
            if (frame := result.tables.get(table)) is None:
                continue
            values = frame[measure][frame.index.get_level_values("name") == name].dropna()
            if len(values) == 1:
                declared = next(each for each in result.declarations if each.name == table).column(measure)
                found.append(f"{words}: {display.text(values.iloc[0], declared.unit_in(result.money), carrier)}")
        return "\n".join(found)

    def refresh(self) -> None:
        document, result = self._document, self._document.results.part
        table, row = document.selection[0] if len(document.selection) == 1 else ("", 0)
        name = document.inputs.names(table)[row] if table else ""
        is_stale = result is not None and document.is_stale(result)
        if self._shown == (result, table, name, is_stale):
            return
        self._shown, self.plots = (result, table, name, is_stale), {}
        clear(self._parts)
        owned = (quantity for quantity in document.kind.quantities if table in quantity.owners)
        quantities = [quantity for quantity in owned if result and name in result.tables.get(quantity.table, ())]
        if not (result and quantities and (whole := document.results.result)):
            return
        heading = ", ".join(["Results", *whole.settled(document.results.facet).values()])
        carrier, time_axes = document.carrier_of(table, [row]), document.kind.ledger(result).time_axes
        self._parts.addWidget(
            label(with_caveats(heading, is_stale, result.is_partial), "warning" if is_stale else "section")
        )
        if figures := self._figures(result, name, carrier):
            self._parts.addWidget(label(figures, wrap=True))
        for quantity in quantities:
            values = result.tables[quantity.table][name].to_numpy()[time_axes.order]
            if (values == values).any():
                self.plots[quantity.label] = plot = Sparkline()
                shown = document.display.for_result(result.unit_of(quantity.table), np.nanmax(np.abs(values)), carrier)
                plot.show_values(values * float(shown.factor), time_axes.weights[time_axes.order])
                add_to(self._parts, label(f"{quantity.label} ({shown.unit})"), plot)
