"""The pieces that a report is made of."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.result import Listing
from tulipa_desktop.study.cells import exact_text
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


Text = Heading | Paragraph | Tiles | TextTable


def tables_of(listing: Listing, display: Display) -> list[TextTable]:
    """At a readable size, and in several parts if it is too wide for a page."""
    sizes = {h: np.abs(c[np.isfinite(c)]).max(initial=0) for h, c in listing.columns if c.dtype.kind == "f"}
    of_money = [heading for heading in sizes if heading.endswith(f"({display.money})")]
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
        tables += [TextTable(headings, rows, len(keys) if at else first)] * bool(rows)
    return tables


def _readable(
    listing: Listing, heading: str, cells: np.ndarray, display: Display, size: float
) -> tuple[str, list[str]]:
    units = listing.row_units if not heading.endswith("(%)") else ()
    if cells.dtype.kind != "f":
        texts = list(map(exact_text, cells))
        return heading, [
            text.removesuffix(f" ({unit})") for text, (unit, _) in zip(texts, units, strict=True)
        ] if units else texts
    if units:
        return heading, [display.text(cell, *unit) for cell, unit in zip(cells.tolist(), units, strict=True)]
    heading, factor = display.for_heading(heading, size)
    return heading, [short_text(cell * factor) if abs(cell) > NOISE else "" for cell in cells.tolist()]
