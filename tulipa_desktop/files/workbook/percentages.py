"""The cells that a workbook shows as percentages. It stores 50% as 0.5, which would pass for an amount."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterable
from xml.etree import ElementTree

from tulipa_desktop.files.clipboard_numbers import FORMAT_LITERAL
from tulipa_desktop.files.workbook.sheet_xml import XmlRow

_BUILT_IN = {"9", "10"}


def percent_style(archive: zipfile.ZipFile, parts: Iterable[str]) -> re.Pattern[bytes] | None:
    """Finds the attribute of a cell with such a style. `parts` hold the workbook's styles."""
    styles: list[bytes] = []
    for root in (ElementTree.fromstring(archive.read(part)) for part in parts if part in archive.namelist()):
        formats = _BUILT_IN | {
            each.get("numFmtId", "")
            for each in root.iterfind("{*}numFmts/{*}numFmt")
            if "%" in FORMAT_LITERAL.sub("", each.get("formatCode", ""))
        }
        listed = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        styles += [b"%d" % number for number, style in listed if style.get("numFmtId") in formats]
    return re.compile(rb""" s=["'](?:%s)["']""" % b"|".join(styles)) if styles else None


def places_of(rows: Iterable[XmlRow], style: re.Pattern[bytes] | None) -> set[tuple[int, int]]:
    """By line and column position."""
    return {
        (row.line, cell.position) for row in rows for cell in row.cells() if style and style.search(cell.attributes)
    }
