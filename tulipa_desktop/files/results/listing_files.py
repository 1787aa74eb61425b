"""Comparisons and sweeps as a workbook or a folder of CSV files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from tulipa_desktop.files.csv_folder import write_cells
from tulipa_desktop.files.results.listing_sheet import marked, write_listing
from tulipa_desktop.files.results.result_files import SUMMARY, check_destination, replacing_results
from tulipa_desktop.files.safety.seals import RESULTS
from tulipa_desktop.files.workbook.xlsx import new_book
from tulipa_desktop.results.result import Listing


def write_listings(listings: Sequence[Listing], path: Path, caveat: str = "") -> None:
    """The first is called the summary, as in any other results."""
    check_destination(path)
    named = {SUMMARY: listings[0]} | {each.id: each for each in listings[1:]}
    named = {name: marked(listing, caveat) for name, listing in named.items()}
    if path.suffix.lower() != ".xlsx":
        with replacing_results(path) as staging:
            for name, each in named.items():
                write_cells(staging / f"{name}.csv", [each.headings, *each.rows()])
        return
    with new_book(path, RESULTS) as book:
        for name, each in named.items():
            write_listing(book, name, each)
