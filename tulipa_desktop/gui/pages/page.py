"""What the window needs of each page in its middle."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui.document.document import Document


class Page(QWidget):
    """`commands` says what the Edit and View menus do here; the others are greyed."""

    has_inspector = False

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.commands: dict[str, Callable[[], object]] = {}
        self._is_outdated = True
        document.changed.connect(self.outdate)

    def outdate(self) -> None:
        """A page that is out of sight catches up when it is shown, so that an edit costs only what is seen."""
        self._is_outdated = not self.isVisible()
        if not self._is_outdated:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_outdated:
            self._is_outdated = False
            self.refresh()
        super().showEvent(event)

    @property
    def caveat(self) -> str:
        """What any picture or table that leaves this page must say, such as that it is out of date."""
        return ""

    def refresh(self) -> None:
        raise NotImplementedError


def with_caveats(text: str, is_outdated: bool, is_partial: bool = False) -> str:
    """The name of some results, followed by what is wrong with them."""
    if is_outdated:
        text += ", out of date"
    return f"{text}, partial" if is_partial else text


def caveat_of(widget: QWidget | None) -> str:
    while widget and not isinstance(widget, Page):
        widget = widget.parentWidget()
    return widget.caveat if isinstance(widget, Page) else ""
