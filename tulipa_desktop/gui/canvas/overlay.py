"""Results on the network: width for flow, and colour for loading or price, as a mean or at one step."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSlider, QWidget

from tulipa_desktop.gui.canvas.scene import Scene
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.page import with_caveats
from tulipa_desktop.gui.pages.result_choosers import FacetBar
from tulipa_desktop.gui.style.colours import Scale
from tulipa_desktop.gui.widgets.controls import Chooser, label, row
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.units.display import Display, Shown, short_text

_SHOWN = {None: "The model", "loading": "Flow and loading", "price": "Flow and price"}  # by what gives the colour


@dataclass(frozen=True)
class Overlay:
    """By edge or by node of the scene; NaN where the result has nothing."""

    flows: np.ndarray
    largest_flow: float
    loadings: np.ndarray
    prices: np.ndarray
    scale: Scale
    colours_prices: bool
    price_unit: str
    display: Display
    is_of_one_step: bool

    def of_edge(self, edge: int) -> list[str]:
        figures = (("Flow", self.flows[edge], "MW"), ("Loading", self.loadings[edge], "p.u."))
        return [f"{name}: {self.display.text(value, unit)}" for name, value, unit in figures if np.isfinite(value)]


def price_in_words(price: float, unit: str) -> list[str]:
    return [f"Price: {short_text(price)} {unit}"] if np.isfinite(price) else []


def _extent(values: dict[str, np.ndarray], shown: Shown) -> tuple[float, Scale]:
    """The largest flow, and a scale for the prices."""
    scale = Scale.of(f"Price ({shown.unit})", values["price"].ravel() * float(shown.factor))
    return float(np.nanmax(np.abs(values["flow"]), initial=0)), scale


class OverlayBar(QWidget):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.chooser, self.when = document, Chooser(_SHOWN.values()), label(role="muted")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self.facets = FacetBar(document)
        self.setLayout(row(label("Show"), self.chooser, self.facets, self.slider, self.when, None, margin=5, grow=3))
        self._matrices: tuple[Scene, Result, dict[str, np.ndarray]] | None = None
        self._overall: dict[str, tuple[float, Scale]] = {}  # their extent over all steps, by the unit of the prices
        self._has_chosen = False
        for signal in (self.slider.valueChanged, document.result_changed):
            signal.connect(self.changed)
        self.chooser.currentIndexChanged.connect(self._choose)
        self.hide()

    def _choose(self) -> None:
        self._has_chosen = True
        self.changed.emit()

    def follow_view(self, is_map: bool) -> None:
        """The map shows prices unless the analyst chooses otherwise."""
        if is_map and not self._has_chosen and not self.chooser.currentIndex():
            with QSignalBlocker(self.chooser):
                self.chooser.setCurrentIndex(list(_SHOWN).index("price"))

    def overlay(self, scene: Scene) -> Overlay | None:
        document, result = self._document, self._document.results.part
        coloured = list(_SHOWN)[self.chooser.currentIndex()]
        self.setVisible(result is not None)
        self.facets.offer([document.results.result])
        self.when.setMinimumWidth(150 if self.facets.choosers else 290)
        for part in (self.facets, self.slider, self.when):
            part.setVisible(coloured is not None)
        if not result or not coloured:
            return None
        time_axes, matrices = document.kind.ledger(result).time_axes, self._by_role(scene, result)
        self.slider.setMaximum(len(time_axes.order))
        step, weights = self.slider.value(), time_axes.weights
        when = time_axes.describe(time_axes.order[step - 1]) if step else "The mean of all time"
        self.when.setText(with_caveats(when, document.is_stale(result), result.is_partial))
        shown = document.display.for_result(f"{result.money}/MWh", 0)
        if step:
            now = {role: matrix[time_axes.order[step - 1]] for role, matrix in matrices.items()}
            if shown.unit not in self._overall:  # one scale for all steps, so that they can be compared
                self._overall[shown.unit] = _extent(matrices, shown)
        else:
            now = {role: weights[weights > 0] @ matrix[weights > 0] for role, matrix in matrices.items()}
        largest, scale = self._overall[shown.unit] if step else _extent(now, shown)
        prices, by_price = now["price"] * float(shown.factor), coloured == "price"
        scale = scale if by_price else Scale("Loading (p.u.)", 0, 1)
        display = document.display
        return Overlay(now["flow"], largest, now["loading"], prices, scale, by_price, shown.unit, display, step > 0)

    def _by_role(self, scene: Scene, result: Result) -> dict[str, np.ndarray]:
        """A row for each step, and a column for each edge or node."""
        if self._matrices is None or self._matrices[:2] != (scene, result):
            inputs, steps = self._document.inputs, len(result.tables["time"])
            edges = [(edge.table, inputs.names(edge.table)[edge.row], edge.carrier) for edge in scene.edges]
            owners = {"flow": edges, "loading": edges, "price": [(node.table, node.name, "") for node in scene.nodes]}
            found = {role: np.full((steps, len(each)), np.nan, dtype=np.float32) for role, each in owners.items()}
            for quantity in (each for each in self._document.kind.quantities if each.role):
                frame, role = result.tables[quantity.table], str(quantity.role)
                values, column_of = frame.to_numpy(), {name: at for at, name in enumerate(frame.columns)}
                for at, (table, name, carrier) in enumerate(owners[role]):
                    if table in quantity.owners and name in column_of and quantity.carrier in (None, carrier):
                        found[role][:, at] = values[:, column_of[name]]
            self._matrices, self._overall = (scene, result, found), {}
        return self._matrices[2]
