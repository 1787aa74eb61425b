"""Gives Qt's bare rendering of Markdown some room, ruled tables, pictures that fit, and headings to link to."""

from __future__ import annotations

import re
from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QTextBrowser

from tulipa_desktop.bundled import DOCS
from tulipa_desktop.gui.style import theme

_MARGIN = 20


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def heading_of(document: QTextDocument, anchor: str) -> QTextBlock | None:
    """Anchors are made from headings as GitHub makes them."""
    headings = (block for block in _blocks(document) if block.blockFormat().headingLevel())
    return next((h for h in headings if re.sub(r"[^\w -]", "", h.text().lower()).replace(" ", "-") == anchor), None)


def typeset(document: QTextDocument) -> None:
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


def fit_pictures(browser: QTextBrowser) -> None:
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
