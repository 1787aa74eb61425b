"""A chart of the results, with its drop-downs."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent

from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.style.colours import Colours
from tulipa_desktop.gui.widgets.controls import Chooser, label
from tulipa_desktop.results.charts import ChartSelection, ChartView
from tulipa_desktop.study.units.display import Display


class ViewPanel(ChartPanel):
    def __init__(self, view: ChartView, colours: Colours | None, viewpoint: ChartSelection, display: Display) -> None:
        """Without `colours` its series are runs, and take theirs in turn."""
        choosers = {choice.label: Chooser(choice.options, choice.label) for choice in view.choices if view.chart}
        useful = [part for text, each in choosers.items() if each.count() > 1 for part in (label(text, "muted"), each)]
        super().__init__(view.title, *useful)
        self.choosers, self._view, self._chosen = choosers, view, viewpoint.chosen
        self.colouring = colours.of_series if colours else self.colouring
        self.zooms, self._shown, self.display = viewpoint.zooms, list[int](), display
        self._keys = {choice.label: view.key_of(choice) for choice in view.choices}
        for chooser in choosers.values():
            chooser.currentIndexChanged.connect(self._choose)
        self._follow()
        self._choose()

    def _follow(self) -> None:
        for name, chooser in self.choosers.items():
            with QSignalBlocker(chooser):
                chooser.setCurrentText(self._chosen.get(self._keys[name], ""))

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()
        if self._shown != [each.currentIndex() for each in self.choosers.values()]:
            self._choose()
        self.follow_zoom()

    def _choose(self) -> None:
        view, useful = self._view, {name: each for name, each in self.choosers.items() if each.count() > 1}
        if self._shown:  # what it opens with is no choice of the analyst's
            self._chosen |= {self._keys[name]: each.currentText() for name, each in useful.items()}
        numbered = [choice.label for choice in view.choices if choice.is_numbered]
        texts = {name: each.currentText().strip() for name, each in useful.items()}
        self.subtitle = ", ".join(f"{name}: {text}" if name in numbered else text for name, text in texts.items())
        self._shown = [each.currentIndex() for each in self.choosers.values()]
        self.show_chart(view.chart(*self._shown) if view.chart else view.when_empty, view.when_blank)
