"""Lays a report out on A4 pages, as a PDF with text that can be copied and charts that stay sharp."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter, QPicture
from PySide6.QtWidgets import QApplication

from tulipa_desktop import __version__
from tulipa_desktop.gui.dialogs.pictures import Picture
from tulipa_desktop.gui.report.pictures import WIDTH, Drawn
from tulipa_desktop.gui.style import theme
from tulipa_desktop.report.blocks import Heading, Paragraph, TextTable, Tiles

CREATOR = "Tulipa Desktop"
_FOOTER, _PAD, _TILES_ACROSS, _LOGO = 40.0, 7.0, 4, (220, 70)
_INK, _TINT = QColor("#1f4e79"), QColor("#e8eef6")
_WRAPPED = Qt.TextFlag.TextWordWrap.value
_RIGHT = _WRAPPED | Qt.AlignmentFlag.AlignRight.value
_HEADINGS = {0: (34, 0), 1: (25, 26), 2: (19, 18)}  # by level: the size, and the room above


def pdf_of(blocks: Sequence[Drawn], title: str, logo: bytes) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"{CREATOR} {__version__}")
    writer.setResolution(QPicture().logicalDpiX())  # as for SVG
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(16, 16, 16, 12), QPageLayout.Unit.Millimeter)
    with QPainter(writer) as painter:
        pages = _Pages(writer, painter, title, QImage.fromData(logo))
        for block, following in zip(blocks, [*blocks[1:], None], strict=True):
            pages.add(block, following)
        pages.sign()
    return bytes(buffer.data().data())


def _font(size: int, is_bold: bool = False) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(size)
    font.setBold(is_bold)
    return font


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, title: str, logo: QImage) -> None:
        self._writer, self._painter, self._title = writer, painter, title
        painter.scale(scale := writer.width() / WIDTH, scale)
        self._height, self._top, self._number = writer.height() / scale - _FOOTER, 0.0, 1
        self._logo = logo.size().scaled(*_LOGO, Qt.AspectRatioMode.KeepAspectRatio) if not logo.isNull() else None
        if self._logo:
            painter.drawImage(QRectF(WIDTH - self._logo.width(), 0, self._logo.width(), self._logo.height()), logo)

    def sign(self) -> None:
        foot, align = QRectF(0, self._height, WIDTH, _FOOTER), Qt.AlignmentFlag
        self._painter.setFont(_font(13))
        self._painter.setPen(theme.MUTED)
        self._painter.drawText(foot.adjusted(0, 0, -60, 0), align.AlignBottom, self._title)
        self._painter.drawText(foot, align.AlignBottom | align.AlignRight, str(self._number))

    def _make_room(self, height: float) -> bool:
        """Whether that took a new page."""
        if is_full := self._top > 0 and self._top + height > self._height:
            self.sign()
            self._writer.newPage()
            self._top, self._number = 0.0, self._number + 1
        return is_full

    def add(self, block: Drawn, following: Drawn | None) -> None:
        match block:
            case Heading(text, level):
                (size, above), after = _HEADINGS[level], 110 if level > 1 else 240
                self._make_room(above + 50 + (self._size_of(following)[0] if isinstance(following, Picture) else after))
                self._top += above if self._top else 0
                width = WIDTH - (self._logo.width() + 20 if self._logo and not level else 0)
                self._write(text, _font(size, True), _INK, 0, width)
            case Paragraph():
                self._paragraph(block)
            case Tiles(figures):
                self._tiles(list(figures.items()))
            case TextTable():
                self._table(block)
            case Picture():
                self._picture(block)

    def _metrics(self, font: QFont) -> QFontMetricsF:
        return QFontMetricsF(font, self._writer)

    def _measure(self, text: str, font: QFont, width: float) -> float:
        return self._metrics(font).boundingRect(QRectF(0, 0, width, 1e6), _WRAPPED, text).height()

    def _draw(self, box: QRectF, text: str, font: QFont, colour: QColor, flags: int = _WRAPPED) -> None:
        self._painter.setFont(font)
        self._painter.setPen(colour)
        self._painter.drawText(box.adjusted(0, 0, 0, 20), flags, text)

    def _write(self, text: str, font: QFont, colour: QColor, left: float, width: float) -> None:
        """What is longer than a page is divided between words."""
        if (height := self._measure(text, font, width)) > self._height and len(words := text.split(" ")) > 1:
            for half in (words[: len(words) // 2], words[len(words) // 2 :]):
                self._write(" ".join(half), font, colour, left, width)
            return
        self._make_room(height)
        self._draw(QRectF(left, self._top, width, height), text, font, colour)
        self._top += height + 8

    def _paragraph(self, block: Paragraph) -> None:
        font, indent = _font(14 if block.style == "muted" else 16), 22 if block.style in ("bullet", "warning") else 0
        self._make_room(min(200, height := self._measure(block.text, font, WIDTH - indent)))
        if block.style == "bullet":
            self._make_room(height)
            self._draw(QRectF(4, self._top, 16, 20), "•", font, _INK)
        elif block.style == "warning":
            self._painter.fillRect(QRectF(4, self._top, 5, height), theme.WARNING)
        self._write(block.text, font, theme.MUTED if block.style == "muted" else theme.TEXT, indent, WIDTH - indent)
        if self._logo and self._number == 1:
            self._top = max(self._top, self._logo.height() + 8)

    def _tiles(self, figures: list[tuple[str, str]]) -> None:
        across = len(figures) if len(figures) == _TILES_ACROSS + 1 else _TILES_ACROSS
        width, height = (WIDTH + 8) / across, 66
        self._top += 6
        for first in range(0, len(figures), across):
            self._make_room(height)
            for at, (name, text) in enumerate(figures[first : first + across]):
                box = QRectF(at * width, self._top, width - 8, height)
                self._painter.fillRect(box, _TINT)
                for words, size, top, colour in ((name, 13, 9, theme.MUTED), (text, 21, 29, _INK)):
                    font = _font(size, colour is _INK)
                    while self._metrics(font).horizontalAdvance(words) > width - 26 and font.pixelSize() > 8:
                        font.setPixelSize(font.pixelSize() - 1)
                    self._draw(box.adjusted(10, top, 40, 0), words, font, colour, 0)
            self._top += height + 8

    def _widths(self, table: TextTable, plain: QFont, bold: QFont) -> np.ndarray:
        """Each column has room for its longest word. What is left goes to those that would otherwise wrap."""
        body, head = self._metrics(plain).horizontalAdvance, self._metrics(bold).horizontalAdvance
        columns = list(zip(table.headings, zip(*table.rows, strict=True), strict=True))
        words = (
            [*map(head, name.split()), *(body(w) for cell in cells[:200] for w in cell.split())]
            for name, cells in columns
        )
        least = np.array([max(each, default=0) for each in words]) + 2 * _PAD + 2
        most = np.array([max(map(body, cells)) for _, cells in columns]) + 2 * _PAD + 2
        most = np.clip(most, least, WIDTH * np.where(np.arange(len(most)) == len(most) - 1, 1, 0.3))
        if most.sum() <= WIDTH or least.sum() >= WIDTH:
            widths = most if most.sum() <= WIDTH else least
            return np.asarray(widths * WIDTH / widths.sum())
        return np.asarray(least + (most - least) * (WIDTH - least.sum()) / (most - least).sum())

    def _table(self, table: TextTable) -> None:
        if not table.rows:
            return
        plain, bold = _font(13), _font(13, True)
        widths = self._widths(table, plain, bold)

        def height_of(cells: Sequence[str], font: QFont) -> float:
            sized = zip(cells, widths, strict=True)
            return 8 + max(self._measure(cell, font, width - 2 * _PAD) for cell, width in sized)

        def draw(cells: Sequence[str], font: QFont) -> None:
            height = height_of(cells, font)
            if font is bold:
                self._painter.fillRect(QRectF(0, self._top, WIDTH, height), _TINT)
            for at, (cell, right) in enumerate(zip(cells, np.cumsum(widths).tolist(), strict=True)):
                box = QRectF(right - widths[at] + _PAD, self._top + 4, widths[at] - 2 * _PAD, height)
                self._draw(box, cell, font, theme.TEXT, _RIGHT if at >= table.first_number else _WRAPPED)
            self._top += height
            self._painter.setPen(theme.GRID)
            self._painter.drawLine(QLineF(0, self._top, WIDTH, self._top))

        self._make_room(height_of(table.headings, bold) + sum(height_of(row, plain) for row in table.rows[:3]))
        for at, row in enumerate(table.rows):
            if self._make_room(height_of(row, plain)) or not at:
                draw(table.headings, bold)
            draw(row, plain)
        self._top += 14

    def _size_of(self, picture: Picture) -> tuple[float, float]:
        """Its height on the page, and the scale that gives that."""
        scale = min(1.0, WIDTH / picture.size.width(), (self._height - 90) / picture.size.height())
        return picture.size.height() * scale, scale

    def _picture(self, picture: Picture) -> None:
        height, scale = self._size_of(picture)
        self._make_room(height)
        self._painter.save()
        self._painter.translate((WIDTH - picture.size.width() * scale) / 2, self._top)
        self._painter.scale(scale, scale)
        self._painter.setFont(QApplication.font())
        picture.paint(self._painter)
        self._painter.restore()
        self._top += height + 18
