"""The analyst's pages of docs/, in a window of their own that can stay open beside the study."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QFrame, QListWidget, QTextBrowser, QWidget

from tulipa_desktop.bundled import DOCS
from tulipa_desktop.files.safety.atomic import replacing
from tulipa_desktop.gui.dialogs import messages, paths
from tulipa_desktop.gui.style import theme
from tulipa_desktop.gui.widgets.controls import action, column, focus_on, label, row, search_box, tool_bar

PAGES = (
    "tutorial.md", "job-factory.md", "job-hydrogen.md", "job-regional-cap.md", "job-reservoirs.md", "window.md",
    "building.md", "excel.md", "series.md", "time.md", "results.md", "what-if.md", "infeasibility.md", "scripting.md",
    "planning-features.md", "rules.md", "planning-model.md", "operation-model.md", "operating-policy.md", "tables.md",
    "pypsa.md", "files.md", "installing.md",
)  # fmt: skip
_MARGIN = 20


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
        theme.announcer.changed.connect(self._render)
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
        self._render()
        self._back.setEnabled(bool(self._visited))
        with QSignalBlocker(self.contents):
            self.contents.setCurrentRow(PAGES.index(page))

    def _render(self) -> None:
        self.browser.setMarkdown(_text_of(self.page))
        _typeset(self.browser.document())
        _fit_pictures(self.browser)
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
        _fit_pictures(self.browser)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def heading_of(document: QTextDocument, anchor: str) -> QTextBlock | None:
    """Anchors are made from headings as GitHub makes them."""
    headings = (block for block in _blocks(document) if block.blockFormat().headingLevel())
    return next((h for h in headings if re.sub(r"[^\w -]", "", h.text().lower()).replace(" ", "-") == anchor), None)


def _typeset(document: QTextDocument) -> None:
    """Gives Qt's bare rendering of Markdown some room, and ruled tables."""
    (editing := QTextCursor(document)).beginEditBlock()  # or every change would lay the page out again
    document.setDocumentMargin(_MARGIN)
    document.setIndentWidth(26)
    for block in _blocks(document):
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            style.setBackground(theme.IDLE)
            style.setNonBreakableLines(False)
        elif not cursor.currentTable():
            style.setTopMargin(18 if style.headingLevel() > 1 else 3 if block.textList() else 8)
            style.setBottomMargin(3 if block.textList() else 8)
        cursor.setBlockFormat(style)
    for table in (each for each in document.rootFrame().childFrames() if isinstance(each, QTextTable)):
        rules = table.format()
        rules.setBorder(1)
        rules.setBorderBrush(theme.BORDER)
        rules.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        rules.setBorderCollapse(True)
        rules.setCellPadding(5)
        rules.setCellSpacing(0)
        table.setFormat(rules)
    editing.endEditBlock()


def _fit_pictures(browser: QTextBrowser) -> None:
    """Scaled here, because the document's own scaling is coarse."""
    document, ratio = browser.document(), browser.devicePixelRatioF()
    room = browser.width() - 2 * _MARGIN - browser.verticalScrollBar().sizeHint().width() - 4
    for block in (each for each in _blocks(document) if each.text() == "\ufffc"):  # a picture, and nothing else
        cursor = QTextCursor(block)
        cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
        style = cursor.charFormat().toImageFormat()
        picture = QImage(str(DOCS / style.name()))
        width = max(100, min(room, picture.width()))
        scaled = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), scaled)
        style.setWidth(width)
        cursor.setCharFormat(style)
