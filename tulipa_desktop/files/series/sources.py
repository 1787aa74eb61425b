"""The grid of cells in a downloaded file, whatever stands above and below its table."""

from __future__ import annotations

import re
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from tulipa_desktop.files import limits
from tulipa_desktop.files.formats import explained
from tulipa_desktop.files.study_tables import Source
from tulipa_desktop.files.text.csv_text import grid_of_text, read_text, with_plain_line_ends
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.files.text.headings import is_number
from tulipa_desktop.files.workbook.reading import explained_damage, sheet_values, workbook_sources
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError

SERIES_FILES = "Time series (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.xlsb *.ods *.epw)"

_COMMENT = re.compile(r"^#(?!N/A|DIV|VALUE|REF|NUM)#* *(.*)", re.MULTILINE)
_ONE_COLUMN = "\x1f"
_EPW_HEADER = 8
# By position: the heading, and the value from which on it stands for a missing one.
_EPW_FIELDS = {
    6: ("Air temperature (°C)", 99.9),
    8: ("Relative humidity (%)", 999),
    13: ("Global horizontal radiation (W/m²)", 9999),
    14: ("Direct normal radiation (W/m²)", 9999),
    15: ("Diffuse horizontal radiation (W/m²)", 9999),
    21: ("Wind speed (m/s)", 999),
}


def series_sources(path: Path) -> list[Source]:
    """The tables that a file offers: one for each sheet."""
    with explained(path):
        if path.is_dir() or path.suffix.lower() in (".tulipa", ".zip", ".pdf", ".json", ".xml", ".nc"):
            raise StudyError(f"{path.name} is no table of time series. Choose a CSV file, a workbook or an EPW file.")
        limits.check_file_size(path)
        with path.open("rb") as file:
            start = file.read(100)
        if start.startswith(b"PK") and b"opendocument" not in start and path.suffix.lower() not in (".ods", ".xlsb"):
            return workbook_sources(path)
        if start.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
            return _other_workbook(path)
    return [Source(path.stem, path.name, lambda _: _text_grid(path))]


def read_grid(path: Path, source: Source) -> Grid:
    with explained(path):
        return source.read(bool)


def _other_workbook(path: Path) -> list[Source]:
    from python_calamine import CalamineWorkbook

    def read(name: str, _: object) -> Grid:
        with explained_damage(path):
            rows = sheet_values(path, name)
        return Grid(f"sheet '{name}'", rows, range(1, len(rows) + 1), is_sheet=True)

    with explained_damage(path), closing(CalamineWorkbook.from_object(path)) as workbook:
        return [Source(name, f"sheet '{name}'", partial(read, name)) for name in workbook.sheet_names]


def _text_grid(path: Path) -> Grid:
    text, remarks = read_text(path)
    text = with_plain_line_ends(text)
    if text.startswith("LOCATION,"):
        return _epw_grid(text, path.name)
    if text.lstrip().startswith("<"):
        raise StudyError(f"{path.name} is a web page or XML. Open it in a spreadsheet, and save it as CSV or .xlsx.")
    # A comment may be the header, and its quotation marks need not pair up.
    text = _COMMENT.sub(lambda comment: comment[1].replace('"', ""), text) if "#" in text else text
    separator = "" if re.match(r'"?sep=', text, re.IGNORECASE) else _separator(text)
    if separator == " ":
        return replace(grid_of_text(re.sub(r"(?m)^ +| +$", "", text), path.name, bool, remarks, " "), mark="plain")
    try:
        return grid_of_text(text, path.name, bool, remarks, separator)
    except StudyError:
        lines = text.split("\n")
        for at in {*range(min(100, len(lines))), *range(max(0, len(lines) - 30), len(lines))}:
            is_note = not any(map(is_number, lines[at].replace('"', "").split(separator or ",")[1:]))
            lines[at] = lines[at].replace('"', "") if is_note else lines[at]
        return grid_of_text("\n".join(lines), path.name, bool, remarks, separator)


def _epw_grid(text: str, name: str) -> Grid:
    """An EnergyPlus weather file, with its location in notes above. Radiation is Wh/m² in an hour, which is W/m²."""
    lines = [line.split(",") for line in text.rstrip().split("\n")]
    if len(lines) <= _EPW_HEADER or len(lines[0]) < 10:
        raise StudyError(f"{name} starts like an EPW weather file, but is cut short. Download it again.")
    rows = [[key, lines[0][at]] for key, at in (("Latitude", 6), ("Longitude", 7), ("Time zone", 8))]
    rows.append(["Year", "Month", "Day", "Hour (1-24)", "Minute", *(heading for heading, _ in _EPW_FIELDS.values())])
    step = 60 // max(1, int(parse_number([*lines[_EPW_HEADER - 1], "", ""][2]) or 1))
    for number, line in enumerate(lines[_EPW_HEADER:], start=_EPW_HEADER + 1):
        if len(line) <= max(_EPW_FIELDS):
            raise StudyError(f"{name}, line {number} has too few fields for an EPW file. Download it again.")
        minute = 0 if step == 60 else (parse_number(line[4]) or 60) - step
        values = (
            "" if (parse_number(line[at]) or 0) >= missing else line[at] for at, (_, missing) in _EPW_FIELDS.items()
        )
        rows.append([*line[:4], f"{minute:g}", *values])
    return Grid(name, rows, [1, 1, 1, *range(_EPW_HEADER, len(lines) + 1)])


def _separator(text: str) -> str:
    """The delimiter, judged by the rows of numbers alone, since notes may hold any punctuation."""
    lines = [line for line in text[: 1 << 20].split("\n", 2000)[:2000] if line.strip()]
    numeric = [at for at, line in enumerate(lines) if _is_mostly_digits(line[:300])]
    middle = numeric[len(numeric) // 2 :][:40]
    sample = [re.sub(r'"[^"]*"', "0", lines[at]) for at in middle] or lines[:5]
    for separator in "\t;|,":
        if 2 * sum(separator in line for line in sample) > len(sample):
            is_decimal = separator == "," and all(map(_is_figure, sample))
            heading = next((line for line in reversed(lines[: min(middle, default=0)]) if not _is_figure(line)), "")
            return _ONE_COLUMN if is_decimal and "," not in heading else separator
    is_spaced = all(len(line.split()) > 1 and not _is_figure(line) for line in sample)
    return " " if is_spaced and middle else _ONE_COLUMN


def _is_mostly_digits(line: str) -> bool:
    digits = sum(map(str.isdigit, line))
    return digits > 0 and 3 * digits >= sum(map(str.isalpha, line))


def _is_figure(line: str) -> bool:
    return is_number(line) or parse_number(line, ",") is not None
