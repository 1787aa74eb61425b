"""Writes a workbook again with some cells changed, and keeps the lists of its parts in step."""

from __future__ import annotations

import re
import zipfile
from collections import defaultdict
from collections.abc import Mapping
from html import escape
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

from tulipa_desktop.files import progress
from tulipa_desktop.files.workbook.reading import WORKBOOK_PART, related_parts, relations_part, sheet_parts
from tulipa_desktop.files.workbook.sheet_xml import Area
from tulipa_desktop.files.workbook.updating.changes import SheetChanges
from tulipa_desktop.files.workbook.updating.formulas import Formula
from tulipa_desktop.files.workbook.updating.sheet_editing import EMPTY_SHEET, edited_sheet, lengthened

_TYPES, _RELATIONS = "[Content_Types].xml", relations_part(WORKBOOK_PART)
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_CALCULATION = re.compile(rb"""(<(?:\w+:)?calcPr)((?:\s+[\w:]+=["'][^"']*["'])*)""")
_BEFORE_CALCULATION = re.compile(rb".*</(\w+:)?(?:sheets|functionGroups|externalReferences|definedNames)>", re.DOTALL)


class CannotUpdateError(Exception):
    """Says why, in a whole sentence."""


def write_updated(
    archive: zipfile.ZipFile, changes: Mapping[str, SheetChanges], formulas: list[Formula], target: Path
) -> None:
    parts = {name: archive.read(name) for name in (_TYPES, _RELATIONS, WORKBOOK_PART)}
    sheets, rewritten = sheet_parts(archive), _rewritten(formulas, changes)
    for name, each in changes.items():
        progress.tell(f"Updating '{name}'")
        if name not in sheets:
            parts[_add_sheet(archive, parts, name)] = edited_sheet(EMPTY_SHEET, each, {})
            continue
        parts[sheets[name]] = edited_sheet(archive.read(sheets[name]), each, rewritten[name])
        for part in related_parts(archive, sheets[name], "table").values():
            _refuse_new_headings(archive.read(part), each, name)
            parts[part] = lengthened(archive.read(part), each)
    # Excel's order of calculation names every formula, and it calls the file damaged if one is gone.
    stale = set(related_parts(archive, WORKBOOK_PART, "calcChain").values())
    for part in (_TYPES, _RELATIONS):
        parts[part] = re.sub(rb"<[^<>]*calcChain[^<>]*/>", b"", parts[part])
    parts[WORKBOOK_PART] = _calculating_when_opened(parts[WORKBOOK_PART]) if formulas else parts[WORKBOOK_PART]
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in dict.fromkeys([*archive.namelist(), *parts]):
            if name not in stale:
                new.writestr(name, parts[name] if name in parts else archive.read(name))


def _rewritten(
    formulas: list[Formula], changes: Mapping[str, SheetChanges]
) -> dict[str, dict[int, dict[int, str | None]]]:
    """The rest of a shared formula is written out in each cell. What is left of an array keeps only its values."""
    found: dict[str, dict[int, dict[int, str | None]]] = defaultdict(lambda: defaultdict(dict))
    lost = {each for each in formulas if each.is_overwritten(changes)}
    broken = {(each.sheet, each.group) for each in lost if each.group}
    for each in formulas:
        if each in lost or (each.sheet, each.group) in broken:
            found[each.sheet][each.line][each.position] = None if each in lost else each.text
    return found


def _refuse_new_headings(table: bytes, changes: SheetChanges, sheet: str) -> None:
    area = Area.of(ElementTree.fromstring(table).attrib["ref"])
    if any(area.holds(area.top, position) for position in changes.cells.get(area.top, ())):
        raise CannotUpdateError(
            f"A heading would change in an Excel table on sheet '{sheet}'. Change it in Excel first, or convert that "
            "table to a range."
        )


def _add_sheet(archive: zipfile.ZipFile, parts: dict[str, bytes], name: str) -> str:
    highest = max(map(int, re.findall(rb"""sheetId=["']([0-9]+)""", parts[WORKBOOK_PART])))
    taken = {*archive.namelist(), *parts}
    number = next(each for each in count(highest + 1) if f"xl/worksheets/sheet{each}.xml" not in taken)
    part, relation = f"xl/worksheets/sheet{number}.xml", f"rIdS{number}"
    entries = {
        _TYPES: ("Types", "Override", f'PartName="/{part}" ContentType="{_SHEET_TYPE}"'),
        _RELATIONS: (
            "Relationships", "Relationship", f'Id="{relation}" Type="{_OFFICE}/worksheet" Target="{part[3:]}"',
        ),
        WORKBOOK_PART: (
            "sheets", "sheet", f'xmlns:r="{_OFFICE}" name="{escape(name)}" sheetId="{number}" r:id="{relation}"',
        ),
    }  # fmt: skip
    for each, (parent, tag, attributes) in entries.items():
        entry = rf"<\g<1>{tag} {attributes}/>\g<0>"
        parts[each] = re.sub(rf"</((?:\w+:)?){parent}>".encode(), entry.encode(), parts[each])
    return part


def _calculating_when_opened(xml: bytes) -> bytes:
    """The values that are stored with the analyst's own formulas are now out of date."""
    if found := _CALCULATION.search(xml):
        others = re.sub(rb"""\s+fullCalcOnLoad=["'][^"']*["']""", b"", found[2])
        return xml.replace(found[0], found[1] + others + b' fullCalcOnLoad="1"', 1)
    return _BEFORE_CALCULATION.sub(lambda each: b'%s<%scalcPr fullCalcOnLoad="1"/>' % (each[0], each[1] or b""), xml, 1)
