"""The sheets of an Excel workbook, as grids."""

from __future__ import annotations

import datetime
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.project.packing import DAMAGE
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.study.problems import StudyError

WORKBOOK_PART = "xl/workbook.xml"

_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[ >/]|t=["']e["']""")
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)([0-9]+)["'][^>]*(?<!/)>\s*<[^/]""")
_ROW = re.compile(rb"""row\s[^>]*?\br=["']([0-9]+)""")
_THREE_LETTERS = re.compile(rb"""r=["'][A-Z]{3}""")
_NO_VALUE = "holds a formula without a value. Open the workbook in Excel, let it calculate, and save it."


def workbook_sources(path: Path) -> list[Source]:
    limits.check_file_size(path)
    with _explained(path), zipfile.ZipFile(path) as archive:
        limits.check_unpacked_size(archive, path.name)
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {
            each.get("Id"): each.get("Target", "") for each in relations if each.get("Type", "").endswith("/worksheet")
        }
        sources = []
        for sheet in ElementTree.fromstring(archive.read(WORKBOOK_PART)).iterfind(".//{*}sheet"):
            relation = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            if relation in parts:
                name, part = sheet.attrib["name"], posixpath.join("/xl", parts[relation]).lstrip("/")
                sources.append(Source(name, f"sheet '{name}'", partial(_read_sheet, path, name, part)))
        return sources


def _read_sheet(path: Path, name: str, part: str, _: object) -> Grid:
    source = f"sheet '{name}'"
    progress.tell(f"Reading {source}")
    with _explained(path):
        last_row, is_wide, is_plain = 0, False, True
        for xml in _chunks(path, part, source):
            last_row = max([last_row, *map(int, _ROW.findall(xml))])
            is_wide |= _THREE_LETTERS.search(xml) is not None
            has_signs = b"f" in xml or b'"e"' in xml or b"'e'" in xml  # much quicker than the pattern
            is_plain &= not (has_signs and _FORMULA_OR_ERROR.search(xml))
        if not last_row or last_row * (16_384 if is_wide else 702) > limits.MOST_CELLS:
            _check_extent(path, part, source)
        progress.tell(f"Reading {source}")
        rows = _values(path, name)
        faults = {} if is_plain else _faults(path, name, rows, source)
    return Grid(source, rows, range(1, len(rows) + 1), is_sheet=True, faults=faults)


def _chunks(path: Path, part: str, source: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that overlap, so that no tag is only ever seen cut."""
    with zipfile.ZipFile(path) as archive, archive.open(part) as file:
        earlier, size = b"", archive.getinfo(part).file_size
        while chunk := file.read(1 << 18):
            progress.tell(f"Reading {source}", file.tell() / size)
            yield earlier[-2000:] + chunk
            earlier = chunk


def _check_extent(path: Path, part: str, source: str) -> None:
    """Calamine sets memory aside for the whole rectangle around the filled cells, so look before it does."""
    rows, widest = 0, b""
    for cell in (cell for xml in _chunks(path, part, source) for cell in _FILLED_CELL.finditer(xml)):
        rows = max(rows, int(cell[2]))
        widest = max(widest, cell[1], key=lambda letters: (len(letters), letters))
    limits.check_extent(source, rows, sum((letter - 64) * 26**at for at, letter in enumerate(reversed(widest))))


def _values(path: Path, name: str) -> list[list[Any]]:
    from python_calamine import CalamineWorkbook

    # By its path it reads only the part that it needs, but then it believes the suffix.
    by_path = path.suffix in (".xlsx", ".xlsm")
    with path.open("rb") as file, closing(CalamineWorkbook.from_object(path if by_path else file)) as workbook:
        rows: list[list[Any]] = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for at, row in enumerate(rows):
        if set(map(type, row)) - {float}:
            rows[at] = list(map(_plain, row))
    return rows


def _plain(cell: Any) -> Any:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return str(cell)
    return None if cell == "" else cell


def _faults(path: Path, name: str, rows: list[list[Any]], source: str) -> dict[tuple[int, int], str]:
    """Calamine shows errors and uncalculated formulas as blanks. Marks them in `rows`, and says what they are."""
    from openpyxl import load_workbook

    faults = {}
    with path.open("rb") as first, path.open("rb") as second, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about formatting that openpyxl would not keep
        sheets: list[Any] = [
            load_workbook(file, read_only=True, data_only=cached)[name]
            for file, cached in ((first, False), (second, True))
        ]
        for sheet in sheets:
            sheet.reset_dimensions()
        for line, (written, cached) in enumerate(zip(*(sheet.iter_rows() for sheet in sheets), strict=True), start=1):
            if line % 500 == 0:
                progress.tell(f"Checking the formulas of {source}", min(1.0, line / max(len(rows), 1)))
            for at, (cell, value) in enumerate(zip(written, cached, strict=True)):
                if value.data_type == "e":
                    shown, why = (
                        str(value.value),
                        f"holds the error {value.value}. Correct the formula, or type a value.",
                    )
                elif cell.data_type == "f" and value.value is None and value.data_type not in ("s", "str"):
                    shown, why = str(cell.value), _NO_VALUE
                else:
                    continue
                rows.extend([] for _ in range(line - len(rows)))
                rows[line - 1].extend([None] * (at + 1 - len(rows[line - 1])))
                rows[line - 1][at], faults[line, at] = shown, why
    return faults


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except (*DAMAGE, SyntaxError, StopIteration, CalamineError) as fault:
        raise StudyError(f"{path.name} is damaged ({fault}). Open it in Excel, and save it again as .xlsx.") from fault
