"""Takes a comparison or a sweep out of the window, as a workbook or a PDF."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from tulipa_desktop.files.results.listing_files import write_listings
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.report.writing import exhibit_writer
from tulipa_desktop.gui.widgets.controls import action
from tulipa_desktop.report.contents import Exhibit
from tulipa_desktop.results.result import Listing


def export_actions(page: QWidget, document: Document, exhibit_of: Callable[[], Exhibit | None]) -> list[QAction]:
    def export(suffix: str, called: str) -> None:
        exhibit = exhibit_of()
        name = f"{document.file.name} {exhibit.title.lower()}" if exhibit else ""
        if not exhibit or not (path := paths.file_to_save(page, "Export", name, {suffix: called})):
            return
        with messages.refusals_shown(page, f"{path.name} was not written"):
            if suffix == ".pdf":
                done = write_with_care(page, path, exhibit_writer(document, suffix, exhibit))
            else:
                remarks = [Listing.of_rows("remarks", "Remarks", ["Remark"], [[each] for each in exhibit.remarks])]
                listings = [*exhibit.listings, *remarks * bool(exhibit.remarks)]
                done = write_with_care(page, path, partial(write_listings, listings, caveat=exhibit.caveat))
            document.said.emit("info", done)

    return [
        action(page, "Save as a workbook…", lambda: export(".xlsx", "Excel workbook"), "microsoft-excel"),
        action(page, "Save as a PDF…", lambda: export(".pdf", "PDF document"), "file-pdf-box"),
    ]
