"""What the file and exchange commands need of the window."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.autosave import Autosave
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.widgets.controls import Banner

if TYPE_CHECKING:
    from tulipa_desktop.report.contents import Exhibit


class OpenStudy(Protocol):
    """The workspace, as the commands see it."""

    document: Document
    runner: Runner
    autosave: Autosave
    file_banner: Banner
    chart_choices: dict[tuple[str, str], str]

    @property
    def page(self) -> QWidget: ...
    def open_page(self, key: str) -> QWidget: ...
    def exhibits(self) -> list[Exhibit]: ...


class Host(Protocol):
    @property
    def workspace(self) -> OpenStudy | None: ...

    @property
    def open_workspace(self) -> OpenStudy:
        """For the commands that are available only while a study is open."""

    @property
    def document(self) -> Document: ...
    def show_document(self, document: Document | None) -> None: ...
