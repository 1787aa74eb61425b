"""A report as a Word file, with headings, paragraphs and tables that can be edited."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from PySide6.QtGui import QImage

from tulipa_desktop import __version__
from tulipa_desktop.gui.dialogs.pictures import Picture, png_of
from tulipa_desktop.gui.report.pictures import WIDTH, Drawn
from tulipa_desktop.report.blocks import Heading, Paragraph, TextTable, Tiles

_WIDTH_MM, _HEIGHT_MM, _TILES_ACROSS = 174, 225, 4
_INK, _MUTED = RGBColor(0x1F, 0x4E, 0x79), RGBColor(0x5F, 0x69, 0x75)


def word_file_of(blocks: Sequence[Drawn], title: str, logo: bytes) -> bytes:
    document = _blank(title)
    if not (image := QImage.fromData(logo)).isNull():
        corner = document.add_paragraph()
        corner.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        corner.add_run().add_picture(io.BytesIO(logo), width=Mm(min(42, 13 * image.width() / image.height())))
    for block in blocks:
        _add(document, block)
    document.save(file := io.BytesIO())
    return file.getvalue()


def _blank(title: str) -> Any:
    document = docx.Document()
    properties, page = document.core_properties, document.sections[0]
    properties.title, properties.author, properties.comments = title[:255], "", f"Tulipa Desktop {__version__}"
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm((210 - _WIDTH_MM) / 2)
    normal: Any = document.styles["Normal"]
    normal.font.name, normal.font.size, normal.paragraph_format.space_after = "Calibri", Pt(10), Pt(4)
    normal.paragraph_format.line_spacing = 1
    footer, number = page.footer.paragraphs[0], OxmlElement("w:fldSimple")
    footer.add_run(f"{title}, page ").font.color.rgb = _MUTED
    number.set(qn("w:instr"), "PAGE")
    footer._p.append(number)
    return document


def _add(document: Any, block: Drawn) -> None:
    match block:
        case Heading(text, level):
            document.add_heading(text, level)
        case Paragraph(text, style):
            paragraph = document.add_paragraph(style="List Bullet" if style == "bullet" else None)
            run = paragraph.add_run(text)
            run.font.color.rgb, run.bold = _MUTED if style == "muted" else None, style == "warning" or None
        case Picture(size):
            width = _WIDTH_MM * min(1.0, size.width() / WIDTH, _HEIGHT_MM * size.width() / size.height() / _WIDTH_MM)
            paragraph = document.add_paragraph()
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            paragraph.add_run().add_picture(io.BytesIO(png_of(block.image())), width=Mm(width))
        case Tiles(figures):
            _tiles(document, list(figures.items()))
        case TextTable():
            _table(document, block)


def _shade(cell: Any) -> None:
    shading = OxmlElement("w:shd")
    for name, value in (("w:val", "clear"), ("w:fill", "E8EEF6")):
        shading.set(qn(name), value)
    cell._tc.get_or_add_tcPr().append(shading)


def _tiles(document: Any, figures: list[tuple[str, str]]) -> None:
    across = len(figures) if len(figures) == _TILES_ACROSS + 1 else _TILES_ACROSS
    table = document.add_table(-(-len(figures) // across), across)
    for at, (name, text) in enumerate(figures):
        _shade(cell := table.cell(*divmod(at, across)))
        cell.paragraphs[0].paragraph_format.space_before = Pt(4)
        small, large = cell.paragraphs[0].add_run(f"{name}\n"), cell.paragraphs[0].add_run(text)
        small.font.size, small.font.color.rgb = Pt(8), _MUTED
        large.font.size, large.font.color.rgb, large.bold = Pt(12), _INK, True


def _table(document: Any, block: TextTable) -> None:
    table = document.add_table(0, len(block.headings), "Light List Accent 1")
    columns = zip(block.headings, *block.rows, strict=True)
    lengths = [min(90, 3 + max(*map(len, name.split()), 0, *map(len, cells))) for name, *cells in columns]
    widths, table.autofit = [Mm(_WIDTH_MM * each / sum(lengths)) for each in lengths], False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for number, cells in enumerate([block.headings, *block.rows]):
        row = table.add_row()
        if not number:
            row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        for at, (cell, text) in enumerate(zip(row.cells, cells, strict=True)):
            run = cell.paragraphs[0].add_run(text)
            run.font.size, run.bold, cell.width = Pt(8), not number, widths[at]
            cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT if at >= block.first_number else None
    document.add_paragraph()
