"""Comparisons and sweeps as a workbook or a folder of CSV files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from tulipa_desktop.files.csv_folder import cell_text
from tulipa_desktop.files.results.result_files import SUMMARY, check_destination, replacing_results
from tulipa_desktop.files.safety.seals import RESULTS
from tulipa_desktop.files.text.csv_text import write_csv
from tulipa_desktop.files.workbook.xlsx import EXCEL_COLUMNS, EXCEL_ROWS, new_book, width_for
from tulipa_desktop.results.result import Listing
from tulipa_desktop.study.problems import StudyError


def write_listings(listings: Sequence[Listing], path: Path) -> None:
    """The first is called the summary, as in any other results."""
    check_destination(path)
    named = {SUMMARY: listings[0]} | {each.title.lower().replace(" ", "_"): each for each in listings[1:]}
    if path.suffix.lower() != ".xlsx":
        with replacing_results(path) as staging:
            for name, each in named.items():
                rows = [each.headings, *each.rows()]
                write_csv(staging / f"{name}.csv", ([cell_text(None, cell) for cell in row] for row in rows))
        return
    with new_book(path, RESULTS) as book:
        for name, each in named.items():
            if len(each.columns) > EXCEL_COLUMNS or len(each) >= EXCEL_ROWS:
                raise StudyError(f"'{each.title}' does not fit on an Excel sheet. Choose fewer runs, or a folder.")
            sheet = book.sheet(name)
            for position, (heading, cells) in enumerate(each.columns):
                style = book.styles["figure"] if cells.dtype.kind == "f" else None
                sheet.set_column(position, position, max(width_for(heading, cells), 18 if style else 0), style)
            sheet.set_row(0, 46)
            book.write_row(sheet, 0, each.headings, "column heading")
            sheet.freeze_panes(1, each.keys)
            book.write_columns(sheet, 1, [cells for _, cells in each.columns])
