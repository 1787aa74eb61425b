"""New, open, save and close, with the questions that keep work from being lost."""

from __future__ import annotations

import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from tulipa_desktop.files.formats import PROJECT_SUFFIX, format_of, open_project
from tulipa_desktop.files.project.archive import Project, write_project
from tulipa_desktop.files.project.recovery import recover
from tulipa_desktop.files.safety.keeping import Policy
from tulipa_desktop.files.safety.seals import stamp_of
from tulipa_desktop.files.tulipa.reading.changed_meanings import ChangedMeaningsError
from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.commands.host import Host
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.dialogs.writing import write_with_care
from tulipa_desktop.gui.document.autosave import RecoverableWork, recoverable_work
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.examples import Example
from tulipa_desktop.gui.tasks import timer, with_progress
from tulipa_desktop.kind.interface import Kind
from tulipa_desktop.results.run import Run
from tulipa_desktop.solver.cancellation import Cancelled
from tulipa_desktop.study.problems import StudyError

STUDY_FILES = "Studies (*.tulipa *.xlsx *.xlsm *.nc *.iara)"
_WATCH_MILLISECONDS = 1500
_NEW_MEANINGS = "This case uses columns whose meaning has changed, so its answer may differ from the one that it had."
_SAVE, _SAVE_OVER, _RECOVER, _DISCARD = "Save", "Save over it", "Recover", "Discard"


class FileCommands(QObject):
    def __init__(self, window: QWidget, host: Host) -> None:
        super().__init__(window)
        self._window, self._host = window, host
        self._noticed: object = None
        self._is_saving = False
        # By looking, because a watcher loses a file that is replaced, and hears nothing from a network drive.
        timer(self, _WATCH_MILLISECONDS, self.notice_change_on_disk, repeats=True).start()

    def begin(self, path: Path | None) -> None:
        if not self.offer_recovery() and path:
            self.open(path)

    def new(self, kind: Kind) -> None:
        if self.may_leave():
            self._host.show_document(Document(Project(kind.new_study()), "Untitled"))

    def choose_file(self) -> None:
        if path := paths.file_to_open(self._window, "Open", STUDY_FILES):
            self.open(path)

    def choose_folder(self) -> None:
        if path := paths.folder(self._window, "Open a folder of CSV files"):
            self.open(path)

    def open(self, path: Path) -> None:
        if self.may_leave():
            self._load(path)

    def _load(self, path: Path) -> None:
        path = path.absolute()
        with messages.refusals_shown(self._window, f"{path.name} was not opened"):
            stamp, found = stamp_of(path), format_of(path)
            project = self._read(path)
            document = Document(project, path.name if path.is_dir() else path.stem)
            # Save goes only to a project. A workbook or folder is never written over unless it is exported to.
            if found == "project":
                document.file.path, document.file.stamp = path, stamp
            else:
                document.file.source, document.file.source_stamp = path, stamp
            preferences.add_recent_file(path)
            self._host.show_document(document)

    def _read(self, path: Path, todays_meaning: bool = False) -> Project:
        try:
            return with_progress(self._window, f"Opening {path.name}", lambda: open_project(path, True, todays_meaning))
        except ChangedMeaningsError as refusal:
            details = [each.message for each in refusal.warnings]
            if not messages.confirm(
                self._window, f"Open {path.name}", _NEW_MEANINGS, details, "Open with today's meaning"
            ):
                raise Cancelled from None
        return self._read(path, todays_meaning=True)

    def open_example(self, example: Example) -> None:
        if self.may_leave():
            with messages.refusals_shown(self._window, "The example was not opened"):
                self._host.show_document(Document(open_project(example.folder), example.title))

    def close(self) -> None:
        if self.may_leave():
            self._host.show_document(None)

    def may_leave(self) -> bool:
        if not (workspace := self._host.workspace):
            return True
        document = workspace.document
        document.typing_ends.emit()
        if not self._may_stop_solving():
            return False
        if not document.is_modified:
            return True
        text = f"Save the {'changes' if document.has_unsaved_edits else 'results'} to {document.file.name}?"
        answer = messages.ask(self._window, "Unsaved work", text, _SAVE, _DISCARD)
        return answer == _DISCARD or (answer == _SAVE and self.save())

    def _may_stop_solving(self) -> bool:
        text = "The study is still being solved. Stop, and lose that result?"
        is_running = self._host.open_workspace.runner.is_running
        return not is_running or bool(messages.ask(self._window, "Still solving", text, "Stop"))

    def save(self) -> bool:
        file = self._host.document.file
        if file.path is None:
            return self.save_as()
        if stamp_of(file.path) not in (file.stamp, None):
            text = f"Another window or program has changed {file.path.name}. Saving over it loses those changes."
            answer = messages.ask(self._window, "The file has changed", text, "Save as…", _SAVE_OVER)
            if answer != _SAVE_OVER:
                return answer is not None and self.save_as()
        return self._write(file.path)

    def save_as(self) -> bool:
        types = {PROJECT_SUFFIX: "Tulipa Desktop project"}
        path = paths.file_to_save(self._window, "Save as", self._host.document.file.name, types)
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        document = self._host.document
        document.typing_ends.emit()
        base, runs = document.base, document.runs.state()
        project, self._is_saving = Project(base.study, list(document.runs.all)), True
        try:
            with messages.refusals_shown(self._window, f"{path.name} was not saved"):
                policy: Policy = "replace" if path == document.file.path else "ask"
                write_with_care(self._window, path, partial(write_project, project), policy)
                document.runs.mark_saved(runs)
                document.file.mark_saved(path, stamp_of(path), base)
                preferences.add_recent_file(path)
                self._host.open_workspace.file_banner.hide()
                return True
            return False
        finally:
            self._is_saving = False

    def notice_change_on_disk(self) -> None:
        workspace = self._host.workspace
        if not workspace or self._is_saving or not (path := workspace.document.file.path):
            return
        stamp = stamp_of(path)
        if stamp != workspace.document.file.stamp and (workspace, stamp) != self._noticed:
            self._noticed = workspace, stamp
            if stamp:
                message = f"Another window or program has changed {path.name}."
                workspace.file_banner.say("warning", message, Reload=lambda: self._reload(path))
            else:
                workspace.document.file.mark_unsaved()
                workspace.file_banner.say("warning", f"{path.name} has been moved or deleted.", Save=self.save)

    def _reload(self, path: Path) -> None:
        self._host.document.typing_ends.emit()
        if not self._may_stop_solving():
            return
        text = "Reloading loses the changes that you have made here."
        if not self._host.document.is_modified or messages.ask(self._window, "Reload", text, "Reload"):
            self._load(path)

    def offer_recovery(self, on_request: bool = False) -> bool:
        """Whether something was recovered. What is put off, or not reached, is offered again at the next start."""
        found = recoverable_work()
        if on_request and not found:
            messages.tell(self._window, "Recover unsaved work", "There is no unsaved work from an earlier run.")
        try:
            for work in found:
                when = time.strftime("%Y-%m-%d at %H:%M", time.localtime(work.about.time))
                text = f"{work.about.name} has unsaved changes from {when}, when the application did not close."
                answer = messages.ask(self._window, "Recover unsaved work", text, _RECOVER, _DISCARD, cancel="Later")
                if answer == _DISCARD:
                    work.discard()
                elif answer == _RECOVER and self.may_leave() and self._recover(work):
                    return True
            return False
        finally:
            for work in found:
                work.lock.unlock()

    def _recover(self, work: RecoverableWork) -> bool:
        about, runs = work.about, list[Run]()
        with messages.refusals_shown(self._window, "The work was not recovered"):
            study = recover(work.folder)
            with suppress(StudyError):  # the edits matter; results can be solved for again
                runs += open_project(about.path).runs if about.path else []
            document = Document(Project(study, runs), about.name)
            document.file.path, document.file.stamp = about.path, about.stamp
            self._host.show_document(document)
            document.file.mark_unsaved()
            self._host.open_workspace.autosave.record_now()  # before the only other copy goes
            work.discard()
            return True
        return False
