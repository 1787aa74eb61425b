"""Changes cells in a worksheet's XML. Every other byte stays, and with it styles, charts, comments and the like."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from html import escape

from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.files.workbook.sheet_xml import (
    FORMULA,
    XmlCell,
    XmlRow,
    attribute,
    cell_xml,
    row_xml,
    rows_in,
    without,
)
from tulipa_desktop.files.workbook.updating.changes import SheetChanges
from tulipa_desktop.study.cells import exact_text

EMPTY_SHEET = (
    b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    b'<sheetFormatPr defaultColWidth="18" defaultRowHeight="15"/><sheetData/></worksheet>'
)

_DATA = re.compile(rb"<(\w+:)?sheetData\s*(?:/>|>(.*)</(?:\w+:)?sheetData>)", re.DOTALL)
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\s[^>]*/>")
_FILTER = re.compile(rb"""(<(?:\w+:)?(?:autoFilter|table)\s[^>]*?\bref=["'][A-Z]+[0-9]+:[A-Z]+)([0-9]+)""")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")

Rewritten = Mapping[int, Mapping[int, str | None]]  # the text of formulas by line and position; None leaves the value


def edited_sheet(xml: bytes, changes: SheetChanges, formulas: Rewritten) -> bytes:
    data = _DATA.search(xml)
    if not data:
        raise ValueError("a sheet has no cells")
    prefix, rows = data[1] or b"", {row.line: row for row in rows_in([data[2] or b""])}
    above = rows.get(changes.last_line) if changes.last_line > changes.header else None
    looks = {cell.position: _style(cell) for cell in above.cells()} if above else {}
    for line in {*changes.cells, *formulas}:
        row = rows.get(line, XmlRow(line, b"", b""))
        cells = {cell.position: cell for cell in row.cells()}
        for at, text in formulas.get(line, {}).items():
            new = b"" if text is None else b"<%sf>%s</%sf>" % (prefix, escape(text, quote=False).encode(), prefix)
            cells[at] = XmlCell(at, without(cells[at].attributes, "cm"), _with_formula(cells[at].content, new))
        heading = _style(cells[max(cells)]) if line == changes.header and cells else b""
        for at, value in changes.cells.get(line, {}).items():
            new_look = heading or (looks.get(at, b"") if line > changes.last_line else b"")
            look = _style(cells[at]) if at in cells else new_look
            cells[at] = _cell(at, look, value, prefix)
        rows[line] = row._replace(content=b"".join(cell_xml(line, cells[at], prefix) for at in sorted(cells)))
    body = b"".join(row_xml(rows[line], prefix) for line in sorted(rows))
    last, width = max(rows), max(changes.width, *(max(cells) + 1 for cells in changes.cells.values()))
    size = b'<%sdimension ref="A1:%s%d"/>' % (prefix, column_letters(width - 1).encode(), last)
    head, tail = _DIMENSION.sub(size, xml[: data.start()]), lengthened(xml[data.end() :], changes)
    return b"%s<%ssheetData>%s</%ssheetData>%s" % (head, prefix, body, prefix, tail)


def lengthened(xml: bytes, changes: SheetChanges) -> bytes:
    """A filter or an Excel table that ended with the data takes in the new rows."""
    last = max(changes.last_line, *changes.cells)
    return _FILTER.sub(
        lambda found: b"%s%d" % (found[1], last) if int(found[2]) == changes.last_line else found[0], xml
    )


def _with_formula(content: bytes, formula: bytes) -> bytes:
    return FORMULA.sub(lambda _: formula, content)


def _style(cell: XmlCell) -> bytes:
    return b' s="%s"' % style.encode() if (style := attribute(cell.attributes, "s")) else b""


def _cell(position: int, look: bytes, value: object, prefix: bytes) -> XmlCell:
    if value is None:
        return XmlCell(position, look, b"")
    if isinstance(value, bool):
        return XmlCell(position, look + b' t="b"', b"<%sv>%d</%sv>" % (prefix, value, prefix))
    if isinstance(value, float) and math.isfinite(value):
        return XmlCell(position, look, b"<%sv>%s</%sv>" % (prefix, exact_text(value).encode(), prefix))
    text = _LIKE_AN_ESCAPE.sub("_x005F_", escape(exact_text(value), quote=False)).encode()
    content = b'<%sis><%st xml:space="preserve">%s</%st></%sis>' % (prefix, prefix, text, prefix, prefix)
    return XmlCell(position, look + b' t="inlineStr"', content)
