"""Figures side by side, each under its name."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtWidgets import QGridLayout

from tulipa_desktop.gui.widgets.controls import column, label

_MOST_ACROSS, _LETTERS_ACROSS = 7, 150


def tiles(figures: Mapping[str, str]) -> QGridLayout:
    letters = sum(max(len(name), len(text)) for name, text in figures.items())
    grid, rows = QGridLayout(), max(-(-len(figures) // _MOST_ACROSS), -(-letters // _LETTERS_ACROSS))
    grid.setContentsMargins(12, 10, 12, 6)
    grid.setHorizontalSpacing(12)
    grid.setVerticalSpacing(6)
    for at, (name, text) in enumerate(figures.items()):
        grid.addLayout(column(label(name, "muted"), label(text, scale=1.15)), *divmod(at, -(-len(figures) // rows)))
    return grid
