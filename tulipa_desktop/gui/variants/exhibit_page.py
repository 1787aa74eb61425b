"""What the pages of comparisons and of sweeps share: both show several runs, and export as a workbook or a PDF."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from tulipa_desktop.files.results.result_files import write_listings
from tulipa_desktop.gui.charts.tabs import TabbedPage
from tulipa_desktop.gui.charts.view_panel import ViewPanel
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.report.writing import exhibit_writer
from tulipa_desktop.gui.tables.numbers import Numbers
from tulipa_desktop.gui.widgets.controls import Banner, Empty, action, stacked
from tulipa_desktop.report.contents import Exhibit
from tulipa_desktop.results.charts import ChartSelection, ChartView
from tulipa_desktop.results.result import Listing
from tulipa_desktop.results.run import Run


class ExhibitPage(TabbedPage):
    def __init__(self, document: Document, solve_again: Callable[[list[Run]], None], when_empty: str) -> None:
        super().__init__(document)
        self._solve_again, self._viewpoint = solve_again, ChartSelection({})
        self.banner, self._body = Banner(closable=False), stacked(Empty(when_empty), self.tabs)
        self.exports = [
            action(self, "Save as a workbook…", partial(self._export, paths.WORKBOOK), "microsoft-excel"),
            action(self, "Save as a PDF…", partial(self._export, {".pdf": "PDF document"}), "file-pdf-box"),
        ]

    def exhibit(self) -> Exhibit | None:
        raise NotImplementedError

    def _panel(self, view: ChartView) -> ViewPanel:
        return ViewPanel(view, None, self._viewpoint, self.document.display)

    def _table(self, *listings: Listing) -> Numbers:
        return Numbers.of_listings(listings, self.document.display)

    def _export(self, types: dict[str, str]) -> None:
        document, exhibit = self.document, self.exhibit()
        if not exhibit:
            return
        if path := paths.file_to_save(self, "Export", f"{document.file.name} {exhibit.title.lower()}", types):
            with messages.refusals_shown(self, f"{path.name} was not written"):
                is_pdf = ".pdf" in types
                write = exhibit_writer(document, ".pdf", exhibit) if is_pdf else partial(_write_workbook, exhibit)
                document.said.emit("info", write_with_care(self, path, write))


def _write_workbook(exhibit: Exhibit, path: Path) -> None:
    listings = list(exhibit.listings)
    if exhibit.remarks:
        listings.append(Listing.of_rows("remarks", "Remarks", ["Remark"], [[remark] for remark in exhibit.remarks]))
    write_listings(listings, path, caveat=exhibit.caveat)
