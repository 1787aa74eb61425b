"""The pieces that a report is made of."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.charts import ChartSelection, ChartView
from tulipa_desktop.results.result import Listing
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.measure import Measure, unit_of
from tulipa_desktop.study.units.display import Display, short_text

_MOST_COLUMNS = 9


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  # 0 is the title


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""  # or muted, warning or bullet


@dataclass(frozen=True)
class Tiles:
    figures: Mapping[str, str]


@dataclass(frozen=True)
class TextTable:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    first_number: int = 99  # the columns from this one on hold numbers


@dataclass(frozen=True)
class ChartBlock:
    view: ChartView
    selection: ChartSelection
    caption: str = ""
    is_of_runs: bool = False  # its series are runs, and not elements with their own colours


@dataclass(frozen=True)
class NetworkBlock:
    """The network, or the map of a large one."""


Text = Heading | Paragraph | Tiles | TextTable
Block = Text | ChartBlock | NetworkBlock


def tables_of(listing: Listing, display: Display) -> list[TextTable]:
    """At a readable size, and in several parts if it is too wide for a page."""
    sizes = {h: np.abs(c[np.isfinite(c)]).max(initial=0) for h, c in listing.columns if c.dtype.kind == "f"}
    of_money = [heading for heading in sizes if unit_of(heading) == display.money]
    sizes |= dict.fromkeys(of_money, max(map(sizes.__getitem__, of_money), default=0))  # they are read side by side
    columns = [_readable(listing, heading, cells, display, sizes.get(heading, 0)) for heading, cells in listing.columns]
    first = next((at for at, (_, cells) in enumerate(listing.columns) if cells.dtype.kind == "f"), len(columns))
    keys, rest = columns[: listing.keys], columns[listing.keys :]
    count = max(1, -(-len(rest) // (_MOST_COLUMNS - len(keys))))
    tables, width = [], max(1, -(-len(rest) // count))
    for at in range(0, max(1, len(rest)), width):
        headings, cells = zip(*keys, *rest[at : at + width], strict=True)
        rows = [
            row
            for row in zip(*cells, strict=True)
            if any(each not in ("", "0") for each in row[len(keys) :]) or not rest
        ]
        if rows:
            tables.append(TextTable(headings, rows, len(keys) if at else first))
    return tables


def _readable(
    listing: Listing, heading: str, cells: np.ndarray, display: Display, size: float
) -> tuple[str, list[str]]:
    if cells.dtype.kind != "f":
        return heading, [cell.name if isinstance(cell, Measure) else exact_text(cell) for cell in cells]
    if listing.row_units and not unit_of(heading):
        rows = zip(cells.tolist(), listing.row_units, strict=True)
        return heading, [display.text(cell, measure.unit, measure.carrier) for cell, measure in rows]
    heading, factor = display.for_heading(heading, size)
    return heading, [short_text(cell * factor) if abs(cell) > NOISE else "" for cell in cells.tolist()]
