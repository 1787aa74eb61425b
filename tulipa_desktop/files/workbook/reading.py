"""The sheets of an Excel workbook, as grids."""

from __future__ import annotations

import datetime
import io
import posixpath
import re
import zipfile
from array import array
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.clipboard_numbers import FORMAT_LITERAL
from tulipa_desktop.files.project.packing import DAMAGE
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.files.text.strays import MOST_EMPTY_COLUMNS, MOST_EMPTY_ROWS, Extent, table_extent
from tulipa_desktop.files.workbook.sheet_xml import XmlRow, cell_xml, pieces_of, row_xml, rows_in, text_in
from tulipa_desktop.study.problems import StudyError

WORKBOOK_PART = "xl/workbook.xml"

_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[ >/]|t=["']e["']""")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si(?:/>|>(.*?)</(?:\w+:)?si>)", re.DOTALL)
_NO_VALUE = "holds a formula without a value. Open the workbook in Excel, let it calculate, and save it."
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


def workbook_sources(path: Path) -> list[Source]:
    limits.check_file_size(path)
    with explained_damage(path), zipfile.ZipFile(path) as archive:
        limits.check_unpacked_size(archive, path.name)
        return [
            Source(name, f"sheet '{name}'", partial(_read_sheet, path, name, part))
            for name, part in sheet_parts(archive).items()
        ]


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of each worksheet, and where the archive has it."""
    parts, found = related_parts(archive, WORKBOOK_PART, "worksheet"), {}
    for sheet in ElementTree.fromstring(archive.read(WORKBOOK_PART)).iterfind(".//{*}sheet"):
        relation = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        if relation in parts:
            found[sheet.attrib["name"]] = parts[relation]
    return found


def relations_part(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")


def related_parts(archive: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of one kind that `part` refers to, by the names of those references."""
    if part != WORKBOOK_PART and relations_part(part) not in archive.namelist():
        return {}
    folder = posixpath.dirname(f"/{part}")
    return {
        each.attrib["Id"]: posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/")
        for each in ElementTree.fromstring(archive.read(relations_part(part)))
        if each.get("Type", "").endswith(f"/{kind}")
    }


def sheet_rows(archive: zipfile.ZipFile, part: str, activity: str) -> Iterator[XmlRow]:
    with archive.open(part) as file:
        yield from rows_in(pieces_of(file, archive.getinfo(part).file_size, activity))


def _read_sheet(path: Path, name: str, part: str, _: object) -> Grid:
    source = f"sheet '{name}'"
    with explained_damage(path), zipfile.ZipFile(path) as archive:
        rows_of = partial(sheet_rows, archive, part, f"Reading {source}")
        extent, filled, faults = Extent(0, 0), 0, dict[tuple[int, int], tuple[str, str]]()
        style = _percent_style(archive)
        with_percentages = []
        for row in rows_of():
            if style and style.search(row.content):
                with_percentages.append(row)
            if row.content:
                extent = Extent(max(extent.last_line, row.line), max(extent.width, row.width))
                filled += row.content.count(b"v>") // 2
                faults |= _faults_in(row)
        may_have_gaps = extent.last_line > MOST_EMPTY_ROWS or extent.width > MOST_EMPTY_COLUMNS
        # Calamine sets memory aside for the whole rectangle around the cells, so it must not see a stray one.
        if may_have_gaps and extent.last_line * extent.width > 2 * filled:
            extent = table_extent(source, *_filled_places(archive, rows_of()), is_sheet=True)
            rows = sheet_values(_cut_to(extent, archive, part, rows_of()), name)
        else:
            limits.check_extent(source, extent.last_line, extent.width)
            # By its path it reads only the part that it needs, but then it believes the suffix.
            rows = sheet_values(path if path.suffix in (".xlsx", ".xlsm") else io.BytesIO(path.read_bytes()), name)
    faults = {(line, at): each for (line, at), each in faults.items() if line <= extent.last_line and at < extent.width}
    for (line, at), (shown, _why) in faults.items():
        rows.extend([] for _ in range(line - len(rows)))
        rows[line - 1].extend([None] * (at + 1 - len(rows[line - 1])))
        rows[line - 1][at] = shown
    reasons = {place: why for place, (_shown, why) in faults.items()}
    percentages = cache(partial(_places_of, with_percentages, style))
    return Grid(source, rows, range(1, len(rows) + 1), "plain", True, extent.remarks, reasons, percentages)


def _percent_style(archive: zipfile.ZipFile) -> re.Pattern[bytes] | None:
    """Finds the attribute of a cell that is shown as a percentage. 50% is stored as 0.5, like any amount."""
    parts = related_parts(archive, WORKBOOK_PART, "styles").values()
    styles: list[bytes] = []
    for root in (ElementTree.fromstring(archive.read(part)) for part in parts if part in archive.namelist()):
        formats = _BUILT_IN_PERCENT_FORMATS | {
            each.get("numFmtId", "")
            for each in root.iterfind("{*}numFmts/{*}numFmt")
            if "%" in FORMAT_LITERAL.sub("", each.get("formatCode", ""))
        }
        listed = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        styles += [b"%d" % number for number, style in listed if style.get("numFmtId") in formats]
    return re.compile(rb""" s=["'](?:%s)["']""" % b"|".join(styles)) if styles else None


def _places_of(rows: Iterable[XmlRow], style: re.Pattern[bytes] | None) -> set[tuple[int, int]]:
    """By line and column position."""
    return {
        (row.line, cell.position) for row in rows for cell in row.cells() if style and style.search(cell.attributes)
    }


def _faults_in(row: XmlRow) -> dict[tuple[int, int], tuple[str, str]]:
    """Calamine shows errors and uncalculated formulas as blanks. Gives what each shows, and what is wrong with it."""
    xml, faults = row.content, {}
    has_signs = b"f" in xml or b'"e"' in xml or b"'e'" in xml  # much quicker than the pattern
    for cell in row.cells() if has_signs and _FORMULA_OR_ERROR.search(xml) else ():
        if cell.type == "e" and cell.value:
            why = f"holds the error {cell.value}. Correct the formula, or type a value."
            faults[row.line, cell.position] = cell.value, why
        elif cell.formula is not None and not cell.value and cell.type not in ("s", "str"):
            faults[row.line, cell.position] = f"={cell.formula}", _NO_VALUE
    return faults


def _filled_places(archive: zipfile.ZipFile, rows: Iterator[XmlRow]) -> tuple[np.ndarray, np.ndarray]:
    """The lines and column positions of the cells that show something."""
    shared = (archive.read(part) for part in related_parts(archive, WORKBOOK_PART, "sharedStrings").values())
    texts = (text for xml in shared for text in _SHARED_TEXT.findall(xml))
    blanks = {str(number) for number, text in enumerate(texts) if not text_in(text).strip()}
    lines, positions = array("q"), array("q")
    for row in rows:
        for cell in (each for each in row.cells() if each.content):
            if value := cell.value.strip():
                is_filled = not (value in blanks and cell.type == "s")
            else:
                is_filled = cell.formula is not None and cell.type != "str"
            if is_filled:
                lines.append(row.line)
                positions.append(cell.position)
    return np.array(lines), np.array(positions)


def _cut_to(extent: Extent, archive: zipfile.ZipFile, part: str, rows: Iterator[XmlRow]) -> io.BytesIO:
    """A copy of the workbook in which that sheet has nothing outside the extent."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as cut:
        for name in set(archive.namelist()) - set(sheet_parts(archive).values()):
            if name.endswith((".xml", ".rels")):
                cut.writestr(name, archive.read(name))
        with cut.open(part, "w") as sheet:
            sheet.write(b"<worksheet><sheetData>")
            for row in (each for each in rows if each.line <= extent.last_line):
                if row.width > extent.width:
                    inside = (cell_xml(row.line, cell) for cell in row.cells() if cell.position < extent.width)
                    row = row._replace(content=b"".join(inside))
                sheet.write(row_xml(row))
            sheet.write(b"</sheetData></worksheet>")
    copy.seek(0)
    return copy


def sheet_values(file: Path | io.BytesIO, name: str) -> list[list[Any]]:
    from python_calamine import CalamineWorkbook

    progress.tell(f"Reading sheet '{name}'")
    with closing(CalamineWorkbook.from_object(file)) as workbook:
        rows: list[list[Any]] = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for at, row in enumerate(rows):
        if set(map(type, row)) - {float}:
            rows[at] = list(map(_plain, row))
    return rows


def _plain(cell: Any) -> Any:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return str(cell)
    return None if cell == "" else cell


@contextmanager
def explained_damage(path: Path) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except (*DAMAGE, SyntaxError, StopIteration, CalamineError) as fault:
        raise StudyError(f"{path.name} is damaged ({fault}). Open it in Excel, and save it again as .xlsx.") from fault
