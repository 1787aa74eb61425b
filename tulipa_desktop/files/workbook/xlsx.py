"""Writes tables into a workbook: exact numbers, text that stays text, and a header that stays in view."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.safety.atomic import replacing_archive
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.files.workbook.xlsx_numbers import NumberRows, splice
from tulipa_desktop.study.cells import exact_text, is_empty
from tulipa_desktop.study.problems import StudyError

EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
EXCEL_CHARACTERS = 32_767

_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79", "text_wrap": True, "valign": "vcenter"}
_NAME = {"bg_color": "#DDE7F3", "num_format": "@", "align": "center"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": "#1F4E79"},
    "heading": _HEADING,
    "column heading": {**_HEADING, "align": "center", "right": 1, "right_color": "#FFFFFF"},
    "name": {**_NAME, "font_color": "#44546A", "font_size": 9},
    "series name": {**_NAME, "bold": True},
    "flag": {"align": "center", "num_format": '"TRUE";"TRUE";"FALSE"'},  # or LibreOffice may show 1 and 0
    "text": {"num_format": "@"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "top": {"valign": "top", "align": "left"},
    "figure": {"num_format": "#,##0.00???"},
    "no decimals": {"num_format": "#,##0"},
    "one decimal": {"num_format": "#,##0.0"},
    "two decimals": {"num_format": "#,##0.00"},
    "percent": {"num_format": "0.0%"},
    "unit": {"font_color": "#5F6975", "indent": 1},
    "date": {"num_format": "yyyy-mm-dd hh:mm"},
}


class _Exact(float):
    """XlsxWriter formats numbers with 16 digits, which changes one float in four."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self).removesuffix(".0")


class Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.left_to_splice: dict[str, NumberRows] = {}
        self.styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}

    def sheet(self, name: str) -> Any:
        return self._workbook.add_worksheet(name)

    def chart(self, options: dict[str, str]) -> Any:
        return self._workbook.add_chart(options)

    def write(self, sheet: Any, row: int, position: int, cell: object, style: str | None = None) -> None:
        look = self.styles[style] if style else None
        if is_empty(cell):
            return
        if isinstance(cell, bool | np.bool_):
            sheet.write_boolean(row, position, bool(cell), self.styles["flag"])
        elif isinstance(cell, int | float) and math.isfinite(cell):
            sheet.write_number(row, position, _Exact(cell), look)
        elif len(text := exact_text(cell)) > EXCEL_CHARACTERS:
            raise StudyError(
                f"Row {row + 1} of '{sheet.name}' has a text of {len(text):,} characters, and Excel holds "
                f"{EXCEL_CHARACTERS:,}. Shorten it, or export a CSV folder."
            )
        elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
            sheet.write_rich_string(row, position, text[:1], text[1:2], text[2:])
        else:
            sheet.write_string(row, position, text, look)

    def write_row(self, sheet: Any, row: int, cells: Sequence[object], style: str | None = None) -> None:
        for position, cell in enumerate(cells):
            self.write(sheet, row, position, cell, style)

    def write_columns(self, sheet: Any, first_row: int, columns: Sequence[np.ndarray]) -> None:
        length, skipped = len(columns[0]), 0
        if length and all(each.dtype.kind in "fi" and not np.isinf(each).any() for each in columns):
            # The last row goes the usual way, which leaves the sheet's stated size right, and marks the place.
            skipped = length - 1 if any(not is_empty(each[-1]) for each in columns) else 0
            part = f"xl/worksheets/sheet{self._workbook.worksheets().index(sheet) + 1}.xml"
            self.left_to_splice |= {part: NumberRows(sheet.name, first_row, skipped, columns)} if skipped else {}
        step = max(1, 50_000 // len(columns))
        for start in range(skipped, length, step):
            progress.tell(f"Writing '{sheet.name}'", start / length)
            rows = zip(*(cells[start : start + step].tolist() for cells in columns), strict=True)
            for row, cells in enumerate(rows, first_row + start):
                self.write_row(sheet, row, cells)


@contextmanager
def new_book(path: Path, seal: Seal, losses: Sequence[str] = ()) -> Iterator[Book]:
    """Rows must be written from the top down: they go to the disk as they come."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with (
        replacing_archive(path, seal, losses=losses) as temporary,
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
    ):
        outline = Path(scratch, "outline.xlsx")
        workbook = Workbook(outline, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        try:
            yield (book := Book(workbook))
            progress.tell(f"Packing {path.name}")
            workbook.close()
            splice(outline, book.left_to_splice, temporary)
        except FileCreateError as fault:
            raise fault.args[0] from None
        finally:
            for sheet in workbook.worksheets():
                if sheet.row_data_fh:
                    sheet.row_data_fh.close()


def width_for(heading: str, cells: np.ndarray) -> float:
    """Wide enough for the usual cell, and for the heading on two lines."""
    longest = max((len(cell) for cell in cells[:500] if isinstance(cell, str)), default=0)
    longest_word = max(map(len, heading.split()), default=0)
    return min(50, max(11, longest + 2, longest_word + 3, len(heading) / 2 + 5))
