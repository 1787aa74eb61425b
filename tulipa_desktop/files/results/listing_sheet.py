"""A listing as a sheet with a filter, a frozen heading and number formats."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.files.workbook.xlsx import EXCEL_COLUMNS, EXCEL_ROWS, Book, width_for
from tulipa_desktop.results.result import Listing
from tulipa_desktop.study.problems import StudyError


def number_style(cells: np.ndarray) -> str:
    """Decimals are shown only where the smaller numbers need them."""
    sizes = np.abs(cells[np.isfinite(cells) & (np.abs(cells) > 1e-6)]) if cells.dtype.kind == "f" else np.empty(0)
    small = np.quantile(sizes[:5000], 0.1) if len(sizes) else 100.0
    return "no decimals" if small >= 100 else "two decimals" if small >= 0.5 else "figure"


def marked(listing: Listing, caveat: str) -> Listing:
    """A last column without cells says in its heading that the table is out of date or partial."""
    return replace(listing, columns=[*listing.columns, (caveat, np.full(len(listing), np.nan))]) if caveat else listing


def write_listing(book: Book, name: str, listing: Listing) -> None:
    if len(listing.columns) > EXCEL_COLUMNS or len(listing) >= EXCEL_ROWS:
        raise StudyError(f"'{listing.title}' does not fit on an Excel sheet. Choose fewer runs, or a folder.")
    sheet = book.sheet(name)
    for position, (heading, cells) in enumerate(listing.columns):
        style = book.styles[number_style(cells)] if cells.dtype.kind == "f" else None
        sheet.set_column(position, position, max(width_for(heading, cells), 16 if style else 0), style)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_row(0, 46)
    book.write_row(sheet, 0, listing.headings, "column heading")
    sheet.freeze_panes(1, listing.keys)
    sheet.autofilter(0, 0, len(listing), len(listing.columns) - 1)
    book.write_columns(sheet, 1, [cells for _, cells in listing.columns])
