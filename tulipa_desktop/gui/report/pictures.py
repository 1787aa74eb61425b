"""Draws the charts and the network that a report asks for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from tulipa_desktop.gui.canvas.map.view import MapView
from tulipa_desktop.gui.canvas.overlay import OverlayBar
from tulipa_desktop.gui.canvas.view import CanvasView
from tulipa_desktop.gui.charts.drawing import row_pixels
from tulipa_desktop.gui.charts.view_panel import ViewPanel
from tulipa_desktop.gui.dialogs.pictures import Picture
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.report.blocks import Block, ChartBlock, NetworkBlock, Text
from tulipa_desktop.results.charts import BandChart, BarChart, Chart, SankeyChart

WIDTH = 920  # of a page's content, in the units that charts are drawn in
Drawn = Text | Picture
_MANY_NODES = 40


class _PaperPanel(ViewPanel):
    averages_lines = True


@contextmanager
def drawn(document: Document, blocks: Sequence[Block]) -> Iterator[list[Drawn]]:
    """The pictures can be painted until the context ends."""
    widgets: list[QWidget] = []

    def draw(block: Block) -> Drawn | None:
        if isinstance(block, ChartBlock):
            return _chart(document, block, widgets)
        return _network(document, widgets) if isinstance(block, NetworkBlock) else block

    try:
        yield list(filter(None, map(draw, blocks)))
    finally:
        for widget in widgets:
            widget.hide()
            widget.deleteLater()


def _network(document: Document, widgets: list[QWidget]) -> Picture:
    canvas, chart, results = CanvasView(document), MapView(document), OverlayBar(document)
    results.setParent(canvas)
    widgets += [canvas, chart]
    canvas.refresh()
    if len(document.network.nodes) <= _MANY_NODES or len(chart.sites.all) < 3:
        return canvas.picture(WIDTH)
    results.follow_view(is_map=True)
    chart.show_results(results.overlay(canvas.scene))
    return chart.picture(WIDTH, 780).captioned(document.results.caveat)


def _chart(document: Document, block: ChartBlock, widgets: list[QWidget]) -> Picture | None:
    panel = _PaperPanel(block.view, None if block.is_of_runs else document.colours, block.selection, document.display)
    widgets.append(panel)
    if not panel.chart:
        return None
    panel.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    panel.resize(*_size_for(panel.chart))
    panel.show()
    panel.subtitle = ", ".join(filter(None, (panel.subtitle, block.caption)))
    QApplication.sendPostedEvents()
    panel.grab()  # its axes find their size while they are first drawn
    return panel.picture()


def _size_for(chart: Chart) -> tuple[int, int]:
    if isinstance(chart, SankeyChart):
        return 1200, 620  # it is scaled down to the page, which leaves room for its names
    if isinstance(chart, BarChart | BandChart):
        bars = min(950, (row_pixels(chart) + 3) * max(3, len(chart.categories)))
        return WIDTH, bars + (160 if len(chart.parts) > 1 else 130)
    return WIDTH, 350
