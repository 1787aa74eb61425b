"""A workbook's formulas: which of them a change destroys, and which would then calculate something else."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

from tulipa_desktop.files.text.grid import column_letters
from tulipa_desktop.files.workbook.reading import WORKBOOK_PART, sheet_parts, sheet_rows
from tulipa_desktop.files.workbook.sheet_xml import FORMULA, Area, attribute, unescaped
from tulipa_desktop.files.workbook.updating.changes import SheetChanges

# openpyxl's tokenizer would miss the B3 of B3:INDEX(...), and refuses newer syntax such as #SPILL!.
_QUOTED = re.compile(r'"[^"]*"')
_CELL, _LETTERS, _LINE = r"\$?[A-Z]{1,3}\$?[0-9]+", r"\$?[A-Z]{1,3}", r"\$?[0-9]+"
_REFERENCE = re.compile(
    rf"(?:'((?:[^']|'')+)'!|([\w.]+)!|(?<![\w.$]))"
    rf"({_CELL}(?::{_CELL})?|{_LETTERS}:{_LETTERS}|{_LINE}:{_LINE})(?![\w(])"
)
_WORD = re.compile(r"[\w.]+")
_MOST_PASSES = 50


@dataclass(frozen=True)
class Formula:
    sheet: str
    line: int
    position: int
    text: str  # written out, also if it is shared
    group: str  # of the cells that share it
    fills: Area  # more than its own cell, if it is an array

    @property
    def address(self) -> str:
        return f"{column_letters(self.position)}{self.line}"

    @property
    def place(self) -> tuple[str, int, int]:
        return self.sheet, self.line, self.position

    def is_overwritten(self, changes: Mapping[str, SheetChanges]) -> bool:
        cells = changes[self.sheet].cells if self.sheet in changes else {}
        lines = range(self.fills.top, self.fills.bottom + 1)
        return any(self.fills.holds(line, position) for line in lines for position in cells.get(line, ()))


def formulas_in(archive: zipfile.ZipFile) -> Iterator[Formula]:
    from openpyxl.formula.translate import Translator

    for sheet, part in sheet_parts(archive).items():
        first_of: dict[str, Translator] = {}
        for row in sheet_rows(archive, part, f"Reading sheet '{sheet}'"):
            for cell in row.cells() if FORMULA.search(row.content) else ():
                if not (found := FORMULA.search(cell.content)):
                    continue
                attributes, text = found[1] or b"", unescaped(found[2] or b"")
                address = f"{column_letters(cell.position)}{row.line}"
                is_shared = attribute(attributes, "t") == "shared"
                group = attribute(attributes, "si") if is_shared else ""
                if group and text:
                    first_of[group] = Translator(f"={text}", address)
                elif group in first_of:
                    text = first_of[group].translate_formula(address)[1:]
                fills = Area.of((not is_shared and attribute(attributes, "ref")) or address)
                yield Formula(sheet, row.line, cell.position, text, group, fills)


def dependants(
    archive: zipfile.ZipFile,
    formulas: list[Formula],
    places: Mapping[str, list[tuple[int, int]]],
    at_once: bool = False,
) -> list[Formula]:
    """Those that depend on one of the places. With `at_once`, only those that point at its very row themselves."""
    names = ElementTree.fromstring(archive.read(WORKBOOK_PART)).iterfind(".//{*}definedName")
    defined = {each.attrib["name"].casefold(): each.text or "" for each in names}
    waiting, found = {each: list(_areas(each, defined)) for each in formulas}, list[Formula]()
    for _ in range(1 if at_once else _MOST_PASSES):
        ordered = {sheet.casefold(): np.array(sorted(cells)) for sheet, cells in places.items() if cells}
        reached = [
            each
            for each, areas in waiting.items()
            if any(sheet in ordered and _touches(area, ordered[sheet], at_once) for sheet, area in areas)
        ]
        if not reached:
            break
        found += reached
        places = following = {each.sheet: list[tuple[int, int]]() for each in reached}
        for each in reached:
            del waiting[each]
            following[each.sheet].append((each.line, each.position))
    return found


def _areas(formula: Formula, defined: Mapping[str, str]) -> Iterator[tuple[str, Area]]:
    text = _QUOTED.sub("", formula.text)
    for each in (text, *(defined[word] for word in _WORD.findall(text.casefold()) if word in defined)):
        for quoted, plain, reference in _REFERENCE.findall(each):
            yield (quoted.replace("''", "'") or plain or formula.sheet).casefold(), Area.of(reference)


def _touches(area: Area, cells: np.ndarray, only_one_row: bool) -> bool:
    if only_one_row and area.top != area.bottom:
        return False
    first, last = np.searchsorted(cells[:, 0], [area.top, area.bottom + 1])
    positions = cells[first:last, 1]
    return bool(((positions >= area.left) & (positions <= area.right)).any())
