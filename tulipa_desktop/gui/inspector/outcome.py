"""In the inspector: the results of the selected element."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.inspector.sparkline import Sparkline
from tulipa_desktop.gui.widgets.controls import clear, column, label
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
            frame = result.tables.get(table)
            if (
                frame is not None
                and len(own := frame[measure][frame.index.get_level_values("name") == name].dropna()) == 1
            ):
                unit = (
                    next(each for each in result.declarations if each.name == table)
                    .column(measure)
                    .unit_in(result.money)
                )
                found.append(f"{words}: {display.text(own.iloc[0], unit, carrier)}")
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
        own = [
            q
            for q in document.kind.quantities
            if result and table in q.owners and name in result.tables.get(q.table, ())
        ]
        if result and own:
            facets = document.results.result.settled(document.results.facet).values() if document.results.result else ()
            heading = ", ".join(["Results", *facets]) + ", out of date" * is_stale + ", partial" * result.is_partial
            self._parts.addWidget(label(heading, "warning" if is_stale else "section"))
            if figures := self._figures(result, name, document.carrier_of(table, [row])):
                self._parts.addWidget(label(figures, wrap=True))
            time_axes = document.kind.ledger(result).time_axes
            for quantity in own:
                values = result.tables[quantity.table][name].to_numpy()[time_axes.order]
                if (values == values).any():
                    self.plots[quantity.label] = plot = Sparkline()
                    unit, carrier = result.unit_of(quantity.table), document.carrier_of(table, [row])
                    shown = document.display.for_result(unit, np.nanmax(np.abs(values)), carrier)
                    plot.show_values(values * float(shown.factor), time_axes.weights[time_axes.order])
                    self._parts.addWidget(label(f"{quantity.label} ({shown.unit})"))
                    self._parts.addWidget(plot)
