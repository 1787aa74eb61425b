"""Import from, and export to, workbooks and CSV files."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from tulipa_desktop.files import importing
from tulipa_desktop.files.csv_folder import write_folder
from tulipa_desktop.files.formats import PROJECT_SUFFIX, write_for
from tulipa_desktop.files.results.result_files import check_destination, write_results
from tulipa_desktop.files.safety.seals import stamp_of
from tulipa_desktop.files.series.sources import SERIES_FILES
from tulipa_desktop.files.study_tables import NoStudyError
from tulipa_desktop.files.workbook.saving import save_workbook
from tulipa_desktop.files.workbook.writing import write_workbook
from tulipa_desktop.gui.commands.files import FileCommands
from tulipa_desktop.gui.commands.host import Host
from tulipa_desktop.gui.commands.import_dialog import ImportDialog
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.tasks import with_progress
from tulipa_desktop.kind.interface import Kind
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.money import NAMELESS
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.variants.tables import variant_names

_FILE_TYPES = {".xlsx": paths.WORKBOOK, ".xlsm": {".xlsm": "Excel workbook with macros"} | paths.WORKBOOK}
_TABLE_FILES = "Workbooks and CSV files (*.xlsx *.xlsm *.csv *.tsv *.txt)"
_OUTDATED = "These results are not those of the study as it is now."


class ExchangeCommands:
    def __init__(self, window: QWidget, host: Host, files: FileCommands) -> None:
        self._window, self._host, self._files = window, host, files

    def _study_as_typed(self) -> Document:
        self._host.document.typing_ends.emit()
        return self._host.document

    def take_dropped(self, path: Path) -> None:
        if self._host.workspace is None or path.suffix.lower() == PROJECT_SUFFIX:
            self._files.open(path)
        elif path.suffix.lower() in (".epw", ".xls", ".xlsb", ".ods", ".dat"):
            self.import_series(path)
        else:
            self.import_from(path)

    def import_file(self) -> None:
        if path := paths.file_to_open(self._window, "Import tables", f"{_TABLE_FILES};;Projects (*{PROJECT_SUFFIX})"):
            self.import_from(path)

    def import_folder(self) -> None:
        if path := paths.folder(self._window, "Import a folder of CSV files"):
            self.import_from(path)

    def reload(self) -> None:
        if source := self._host.document.file.source:
            self.import_from(source, is_repeat=True)

    def import_from(self, path: Path, is_repeat: bool = False) -> None:
        """A repeat is applied without a question if it can lose nothing and brings no problem."""
        window, document = self._window, self._study_as_typed()
        inputs, title = document.inputs, f"Reading {path.name}"
        with messages.refusals_shown(window, f"{path.name} was not imported"):
            try:
                reading = with_progress(window, title, lambda: importing.read_incoming(path, inputs))
            except NoStudyError:
                if path.is_dir():
                    raise
                self.import_series(path)
                return
            is_for_base = is_repeat or importing.is_for_the_base(reading) or not document.variant
            inputs = document.base if is_for_base else inputs
            chosen = document.file.last_import if is_repeat else None
            chosen = chosen or importing.Choice(frozenset(), reading.is_whole)
            preview = with_progress(window, title, lambda: importing.preview(inputs, reading, chosen))
            is_safe = inputs is document.file.inputs_at_source and not preview.has_news(document.problems)
            is_safe &= not preview.exchange or preview.exchange.theirs == NAMELESS  # or the rate may be another's
            if not (is_repeat and is_safe):
                dialog = ImportDialog(window, path, inputs, reading, preview)
                if not messages.run(dialog):
                    if dialog.opens_as_new:
                        self._files.open(path)
                    return
                preview = dialog.preview
            self._apply(path, preview, is_for_base)

    def _apply(self, path: Path, preview: importing.Preview, is_for_base: bool) -> None:
        """The variant stays in view for as long as it exists, or later edits would go to the base study unnoticed."""
        document, step = self._host.document, f"Import {path.name}"
        variant, where = document.variant_name, ""

        def change_base(draft: Draft) -> str:
            preview.apply(draft)
            return variant if variant in variant_names(draft.inputs) else ""

        if is_for_base and variant:
            document.edit_base(step, change_base)
            where = " It went into the base study."
            if not document.variant:
                where += f" {variant} is no longer a variant."
        else:
            document.edit(step, preview.apply)
        if is_for_base:  # or a reload would bring the variant's data into the base study
            document.file.link_to(path, document.base, preview.choice)
        document.said.emit("info", f"{path.name}: {preview.summary()}{where}")

    def import_series(self, path: Path | None = None) -> None:
        from tulipa_desktop.gui.time.series_dialog import import_series  # it draws charts

        window = self._window
        path = path or paths.file_to_open(window, "Import time series", SERIES_FILES)
        open_table = getattr(self._host.open_workspace.page, "table", None)
        if table := path and import_series(window, self._host.document, path, open_table):
            self._host.open_workspace.open_page(table.name)

    def export_workbook(self) -> None:
        document = self._study_as_typed()
        source = document.file.source
        if not source or not (types := _FILE_TYPES.get(source.suffix.lower())):
            source, types = None, paths.WORKBOOK
        if path := paths.file_to_save(self._window, "Export the study", source or document.file.name, types):
            is_current = path == source and stamp_of(path) == document.file.source_stamp
            if self._write(path, partial(save_workbook, document.base.study, is_current=is_current)):
                document.file.link_to(path, document.base)

    def export_folder(self) -> None:
        document = self._study_as_typed()
        path = paths.folder(self._window, "Export the study to a folder")
        if path and self._write(path, partial(write_folder, document.base.study)):
            document.file.link_to(path, document.base)

    def export_for(self, layout: str, program: str) -> None:
        document, losses = self._study_as_typed(), list[Problem]()
        path, study = paths.folder(self._window, f"Export the study for {program}"), document.inputs.study
        if path and self._write(path, lambda folder: losses.extend(write_for(layout, study, folder))):
            messages.tell(self._window, f"Wrote {path.name}", "\n\n".join(each.message for each in losses))

    def export_template(self, kind: Kind) -> None:
        """Its headings name no money, so they hold for whichever currency the analyst fills in."""
        if path := paths.file_to_save(self._window, "Save an empty workbook", kind.label, paths.WORKBOOK):
            self._write(path, partial(write_workbook, kind.new_study().with_settings(currency=None)))

    def export_results(self, as_workbook: bool) -> None:
        window, document, title = self._window, self._study_as_typed(), "Export the results"
        result = document.results.result
        assert result
        warning = _OUTDATED if document.is_stale(result) else document.results.business_case_warning
        if warning and not messages.ask(window, title, warning, "Export them"):
            return
        name, study = f"{document.file.name} results", document.inputs.study
        path = paths.file_to_save(window, title, name, paths.WORKBOOK) if as_workbook else paths.folder(window, title)

        def write(path: Path) -> None:
            check_destination(path)
            write_results(result, path, study, document.title, warning, document.results.scope, document.results.facet)

        if path:
            self._write(path, write)

    def export_model(self) -> None:
        from tulipa_desktop.api import export_model  # it loads SciPy

        document, types = self._study_as_typed(), {".lp": "LP file", ".mps": "MPS file"}
        if path := paths.file_to_save(self._window, "Export the model", document.file.name, types):
            self._write(path, partial(export_model, document.inputs.study))

    def export_report(self) -> None:
        from tulipa_desktop.gui.report.dialog import compose_report  # it draws charts

        document, workspace = self._study_as_typed(), self._host.open_workspace
        assert document.results.result
        if document.is_stale(document.results.result):
            messages.tell(self._window, "Write a report", f"{_OUTDATED} A report shows both, so solve it again first.")
        elif warning := document.results.business_case_warning:
            messages.tell(self._window, "Write a report", warning)
        else:
            compose_report(self._window, document, workspace.chart_choices, workspace.exhibits())

    def _write(self, path: Path, write: Callable[[Path], None]) -> bool:
        with messages.refusals_shown(self._window, f"{path.name} was not written"):
            done = write_with_care(self._window, path, write)
            if self._host.workspace:
                self._host.document.said.emit("info", done)
            return True
        return False
