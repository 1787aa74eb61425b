"""Results on the network: width for flow, and colour for loading or price, as a mean or at one step."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSlider, QWidget

from tulipa_desktop.gui.canvas.scene import Scene
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.pages.facets import FacetBar
from tulipa_desktop.gui.style.colours import Scale
from tulipa_desktop.gui.widgets.controls import Chooser, label, row
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.units.display import Display, Shown, short_text

_SHOWN = {"The model": None, "Flow and loading": "loading", "Flow and price": "price"}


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

    def of_node(self, node: int) -> list[str]:
        return [f"Price: {short_text(self.prices[node])} {self.price_unit}"] * bool(np.isfinite(self.prices[node]))


def _extent(values: dict[str, np.ndarray], shown: Shown) -> tuple[float, Scale]:
    """The largest flow, and a scale for the prices."""
    scale = Scale.of(f"Price ({shown.unit})", values["price"].ravel() * float(shown.factor))
    return float(np.nanmax(np.abs(values["flow"]), initial=0)), scale


class OverlayBar(QWidget):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.chooser, self.when = document, Chooser(_SHOWN), label(role="muted")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self.facets = FacetBar(document)
        self.setLayout(row(label("Show"), self.chooser, self.facets, self.slider, self.when, None, margin=5, grow=3))
        self._matrices: tuple[Scene, Result, dict[str, np.ndarray]] | None = None
        self._overall: tuple[float, Scale] | None = None  # their extent over all steps
        self._has_chosen = False
        for signal in (self.slider.valueChanged, document.result_changed):
            signal.connect(self._announce)
        self.chooser.currentIndexChanged.connect(self._choose)
        self.hide()

    def _choose(self) -> None:
        self._has_chosen = True
        self.changed.emit()

    def _announce(self, *_: object) -> None:
        self.changed.emit()

    def follow_view(self, is_map: bool) -> None:
        """The map shows prices unless the analyst chooses otherwise."""
        if is_map and not self._has_chosen and not self.chooser.currentIndex():
            with QSignalBlocker(self.chooser):
                self.chooser.setCurrentText("Flow and price")

    def overlay(self, scene: Scene) -> Overlay | None:
        document, result, coloured = self._document, self._document.results.part, _SHOWN[self.chooser.currentText()]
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
        self.when.setText(when + ", out of date" * document.is_stale(result) + ", partial" * result.is_partial)
        now = {
            r: m[time_axes.order[step - 1]] if step else weights[weights > 0] @ m[weights > 0]
            for r, m in matrices.items()
        }
        # One scale for all steps, so that they can be compared.
        shown = document.display.for_result(f"{result.money}/MWh", 0)
        if step and (self._overall is None or shown.unit not in self._overall[1].label):
            self._overall = _extent(matrices, shown)
        largest, scale = self._overall if step and self._overall else _extent(now, shown)
        scale, prices = (
            scale if coloured == "price" else Scale("Loading (p.u.)", 0, 1),
            now["price"] * float(shown.factor),
        )
        return Overlay(
            now["flow"],
            largest,
            now["loading"],
            prices,
            scale,
            coloured == "price",
            shown.unit,
            document.display,
            step > 0,
        )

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
            self._matrices, self._overall = (scene, result, found), None
        return self._matrices[2]
