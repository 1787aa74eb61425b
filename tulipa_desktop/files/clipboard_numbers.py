"""A spreadsheet's plain text has numbers as they are displayed. Its richer formats have the numbers themselves."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

from tulipa_desktop.files.text.grid import is_blank
from tulipa_desktop.study.parsing import percentage_text

_OFFICE = "{urn:schemas-microsoft-com:office:spreadsheet}"
FORMAT_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.|[_*].')
_SHEETS_NUMBER = re.compile(r'"3":\s*([-+.0-9eE]+)')
_CODE_OR_WORD = re.compile(r"0[0-9]+|[^\W\d]+")
_MOST_PLACES = 1 << 20


@dataclass
class Cells:
    """By row and column, from 0. A number is a float, and anything else is text."""

    values: dict[tuple[int, int], float | str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)

    def rows(self) -> list[list[Any]]:
        height, width = (max((place[axis] + 1 for place in self.values), default=0) for axis in (0, 1))
        return [[self.values.get((row, at), "") for at in range(width)] for row in range(height)]


def is_rich(format_name: str) -> bool:
    return "xml spreadsheet" in format_name.casefold() or format_name == "text/html"


def exact_cells(formats: Mapping[str, bytes]) -> Cells | None:
    """None unless a spreadsheet has put its numbers there."""
    for name, data in sorted(formats.items(), key=lambda each: each[0] == "text/html"):
        with suppress(ElementTree.ParseError, ValueError):
            cells = _of_html(data) if name == "text/html" else _of_excel(data)
            if any(isinstance(each, float) for each in cells.values.values()):
                return cells
    return None


def with_exact_numbers(rows: Sequence[Sequence[str]], exact: Cells) -> list[list[Any]] | None:
    """None if the two are not the same block. The text leaves out the rows that a filter hides."""
    filled = {(row, at) for row, cells in enumerate(rows) for at, cell in enumerate(cells) if not is_blank(cell)}
    lines = range(max(row for row, _ in exact.values) + 1)
    for shown in (list(lines), [line for line in lines if line not in exact.hidden_rows]):
        row_of = {line: row for row, line in enumerate(shown)}
        values = {(row_of[n], at): v for (n, at), v in exact.values.items() if n in row_of and not is_blank(v)}
        # A format can show a zero as nothing.
        if filled <= set(values) and all(value == 0 for place, value in values.items() if place not in filled):
            return [
                [_number_or(cell, values.get((row, at))) for at, cell in enumerate(cells)]
                for row, cells in enumerate(rows)
            ]
    return None


def _number_or(text: str, value: float | str | None) -> float | str:
    if not isinstance(value, float) or _CODE_OR_WORD.fullmatch(text.strip()):
        return text
    return percentage_text(value) if text.rstrip().endswith("%") else value


def _of_excel(data: bytes) -> Cells:
    cells, row = Cells(), -1

    def number(element: ElementTree.Element, name: str, otherwise: int) -> int:
        if not 0 <= (found := int(element.get(_OFFICE + name, otherwise))) <= _MOST_PLACES:
            raise ValueError(name)
        return found

    for line in ElementTree.fromstring(data.rstrip(b"\0")).iterfind(".//{*}Row"):
        row, at = number(line, "Index", row + 2) - 1, -1
        if line.get(f"{_OFFICE}Hidden") == "1":
            cells.hidden_rows.update(range(row, row + 1 + number(line, "Span", 0)))
        for cell in line.iterfind("{*}Cell"):
            at = number(cell, "Index", at + 2) - 1
            if (content := cell.find("{*}Data")) is not None:
                text = "".join(content.itertext())
                cells.values[row, at] = float(text) if content.get(f"{_OFFICE}Type") == "Number" else text
            at += number(cell, "MergeAcross", 0)
        row += number(line, "Span", 0)
    return cells


def _of_html(data: bytes) -> Cells:
    parser = _Table()
    parser.feed(data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8", errors="replace"))
    return parser.cells


class _Table(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.cells, self._row, self._next = Cells(), -1, 0
        self._covered: set[tuple[int, int]] = set()
        self._open: tuple[int, int] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self._row, self._next = self._row + 1, 0
        elif tag in ("td", "th"):
            given = {name: value or "" for name, value in attrs}
            while (self._row, self._next) in self._covered:
                self._next += 1
            height, width = (min(1000, int(given.get(name) or 1)) for name in ("rowspan", "colspan"))
            self._covered |= {(self._row + r, self._next + c) for r in range(1, height) for c in range(width)}
            self._open, self._next = (self._row, self._next), self._next + width
            self.cells.values[self._open] = _stated_number(given)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open and isinstance(earlier := self.cells.values[self._open], str):
            self.cells.values[self._open] = earlier + data


def _stated_number(given: Mapping[str, str]) -> float | str:
    """As LibreOffice, Excel and Google Sheets state it. LibreOffice's dates and truth values are numbers too."""
    pattern = FORMAT_LITERAL.sub("", given.get("sdnum", ";;").split(";", 2)[-1]).casefold()
    is_figure = not pattern or pattern in ("general", "standard") or not re.search("[a-df-z]", pattern)
    in_sheets = _SHEETS_NUMBER.search(given.get("data-sheets-value", ""))
    text = given.get("sdval") or given.get("x:num") or (in_sheets and in_sheets[1])
    is_date = re.search('"1":\\s*[567]', given.get("data-sheets-numberformat", ""))
    return float(text.replace(",", ".")) if text and is_figure and not is_date else ""
