"""The analyst's pages of docs/, in a window of their own that can stay open beside the study."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QResizeEvent, QTextCursor
from PySide6.QtWidgets import QFrame, QListWidget, QTextBrowser, QWidget

from tulipa_desktop.bundled import DOCS
from tulipa_desktop.files.safety.atomic import replacing
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.manual.typesetting import fit_pictures, heading_of, typeset
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import action, column, focus_on, label, row, search_box, tool_bar

PAGES = (
    "tutorial.md", "job-factory.md", "job-hydrogen.md", "job-regional-cap.md", "job-reservoirs.md", "window.md",
    "building.md", "excel.md", "series.md", "time.md", "results.md", "what-if.md", "infeasibility.md", "scripting.md",
    "planning-features.md", "rules.md", "planning-model.md", "operation-model.md", "operating-policy.md", "tables.md",
    "pypsa.md", "files.md", "installing.md",
)  # fmt: skip


@cache
def _text_of(page: str) -> str:
    return (DOCS / page).read_text(encoding="utf-8")


@cache
def _words_of(page: str) -> str:
    """As they are read, without marks and the targets of links."""
    return " ".join(re.sub(r"\]\([^)]*\)|[*`\[]", "", _text_of(page)).split()).casefold()


class Manual(QWidget):
    def __init__(self, beside: QWidget) -> None:
        super().__init__()  # with a parent, it would always cover the study
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.page, self._visited = "", list[tuple[str, int]]()
        self.contents, self.browser = QListWidget(), QTextBrowser(openLinks=False)
        self.contents.addItems([_text_of(page).partition("\n")[0].lstrip("# ") for page in PAGES])
        self.contents.setAccessibleName("Contents")
        self.contents.setSpacing(2)
        self.contents.setWordWrap(True)
        self.contents.setFixedWidth(self.contents.fontMetrics().averageCharWidth() * 38)
        self.browser.setSearchPaths([str(DOCS)])
        self.browser.setAccessibleName("Page")
        for part in (self.contents, self.browser):
            part.setFrameShape(QFrame.Shape.NoFrame)
        self.search, self.verdict = search_box("Search"), label(role="muted")
        self.search.setMaximumWidth(240)
        self._back = action(self, "Back", self._go_back, "arrow-left", "Alt+Left")
        self.addAction(action(self, "Search", lambda: focus_on(self.search), "", "Ctrl+F"))
        self.addAction(action(self, "Close", self.close, "", "Esc; Ctrl+W"))
        tools = tool_bar(self._back, None, self.verdict, self.search)
        self.setLayout(column(tools, row(self.contents, self.browser, spacing=1)))
        room = beside.screen().availableGeometry()
        self.resize(min(940, room.width()), min(820, room.height() - 60))
        self.contents.currentRowChanged.connect(lambda at: self._choose(PAGES[at]) if at >= 0 else None)
        self.browser.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        theme.announcer.changed.connect(self._typeset)
        self.open_page(PAGES[0])
        self.browser.setFocus()

    def open_page(self, page: str, anchor: str = "") -> None:
        if self.page:
            self._visited.append((self.page, self.browser.verticalScrollBar().value()))
        self._show(page)
        if anchor and (heading := heading_of(self.browser.document(), anchor)):
            top = self.browser.document().documentLayout().blockBoundingRect(heading).top()
            self.browser.verticalScrollBar().setValue(round(top))

    def _show(self, page: str) -> None:
        self.page = page
        self._typeset()
        self._back.setEnabled(bool(self._visited))
        with QSignalBlocker(self.contents):
            self.contents.setCurrentRow(PAGES.index(page))

    def _typeset(self) -> None:
        self.browser.setMarkdown(_text_of(self.page))
        typeset(self.browser.document())
        fit_pictures(self.browser)
        self.browser.moveCursor(QTextCursor.MoveOperation.End)  # lays it all out, so that any part can be scrolled to
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self.browser.verticalScrollBar().setValue(0)

    def _go_back(self) -> None:
        page, position = self._visited.pop()
        self._show(page)
        self.browser.verticalScrollBar().setValue(position)

    def _choose(self, page: str) -> None:
        self.open_page(page)
        self.browser.find(self._wanted)

    def _follow(self, link: QUrl) -> None:
        name = link.path() or self.page
        if name in PAGES:
            self.open_page(name, link.fragment())
        elif path := paths.file_to_save(self, "Save a copy", (DOCS / name).stem, {(DOCS / name).suffix: "Data"}):
            with messages.refusals_shown(self, f"{path.name} was not written"), replacing(path) as scratch:
                scratch.write_bytes((DOCS / name).read_bytes())

    @property
    def _wanted(self) -> str:
        return " ".join(self.search.text().split())

    def _matches(self) -> Iterator[str]:
        """The pages that have the words, from the one after this."""
        at = PAGES.index(self.page) + 1
        return (page for page in PAGES[at:] + PAGES[:at] if self._wanted.casefold() in _words_of(page))

    def _filter(self) -> None:
        found = set(self._matches())
        with QSignalBlocker(self.contents):
            for at, page in enumerate(PAGES):
                self.contents.item(at).setHidden(page not in found)
        self.verdict.setText("" if not self._wanted else "Enter finds the next  " if found else "Not found  ")
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if self._wanted and not self.browser.find(self._wanted) and (page := next(self._matches(), None)):
            self._choose(page)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        fit_pictures(self.browser)
