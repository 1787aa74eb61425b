"""Our own tables, read from the files of a folder or the sheets of a workbook."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tulipa_desktop.files.format_1 import tables_of_format
from tulipa_desktop.files.sheet_units import part_series_from_units, settle_sheet, stated_money
from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.files.text.headings import Headings, split_heading, table_called
from tulipa_desktop.files.text.sheets import Sheet, read_sheet
from tulipa_desktop.files.text.stated_units import Stated
from tulipa_desktop.files.versions import (
    FORMAT_VERSION,
    check_version,
    migration,
    settings_implied_by,
    with_former_money,
    with_proposed_labels,
)
from tulipa_desktop.kind_registry import KINDS, find_problems
from tulipa_desktop.study.cells import as_stored, empty, same_cells
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging
from tulipa_desktop.study.editing.exchange import name_money
from tulipa_desktop.study.editing.features import switch_on_for_new_data, switches_of
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGY
from tulipa_desktop.study.money import CURRENCY, NAMELESS
from tulipa_desktop.study.parsing import Mark, is_kept_as_text, marks_in, parse_cell, settled_mark, simplified
from tulipa_desktop.study.problems import Problem, StudyError, error, errors_first, has_errors, nearest, warning
from tulipa_desktop.study.schema import SETTINGS, Cell, CellType, Column, Schema, Table
from tulipa_desktop.study.study import Origin, Study
from tulipa_desktop.study.variants.tables import CHANGES

KEY_VALUE = Table(
    SETTINGS,
    "Settings",
    "setting",
    "",
    (
        Column("key", "Setting", CellType.TEXT, "", required=True),
        Column("value", "Value", CellType.TEXT, "", required=True),
        Column("unit", "Unit", CellType.TEXT, ""),
        Column("help", "Help", CellType.TEXT, ""),
    ),
)
# Sheets that we write for people, and never read.
GUIDE = "guide"


class NoStudyError(StudyError):
    """None of the tables is ours. It may still hold time series."""


@dataclass(frozen=True)
class Source:
    """A file or sheet that may hold a table. `read` takes a test for the headings that are expected."""

    name: str
    called: str
    read: Callable[[Callable[[str], bool]], Grid]


class Placed:
    """A file's tables inside a study, which supplies what they leave out: rules, money and what each row is.

    Edit `draft`, and then take the sheets back. `rows` has the place of each row of each sheet.
    """

    def __init__(self, host: Inputs, sheets: Mapping[str, Sheet]) -> None:
        self._sheets = {name: sheet for name, sheet in sheets.items() if sheet.columns}
        self.draft, self.rows = Draft(host), dict[str, np.ndarray]()
        self.draft.keep(CHANGES.name, [])  # the host's variants say nothing about the file
        for name, sheet in self._sheets.items():
            self.rows[name] = self._place(name, sheet)
        self._before = self.draft.inputs

    def _place(self, name: str, sheet: Sheet) -> np.ndarray:
        if self.draft.length(name):
            try:
                return np.array(merging.update(self.draft, name, sheet.columns), dtype=np.int64)
            except StudyError:
                pass  # rows that cannot be matched can still stand in for the table
        self.draft.replace(name, sheet.columns)
        return np.arange(sheet.length)

    def changed_elsewhere(self) -> list[str]:
        """The tables that the edit has changed, and that the file does not have."""
        after = self.draft.inputs
        others = (name for name in after.schema.by_name if name not in self._sheets)
        return [name for name in others if after.stored(name) is not self._before.stored(name)]

    def columns(self, name: str) -> dict[str, np.ndarray]:
        """Those of a sheet as they are now, with any that the edit has filled in its rows."""
        if name not in self._sheets:
            return {}
        if self.draft.inputs.stored(name) is self._before.stored(name):
            return self._sheets[name].columns
        old, new = self._before.cells(name), self.draft.inputs.cells(name)
        if name == CHANGES.name:  # it may have gained rows
            return new
        rows = self.rows[name]
        changed = [each for each in new if not same_cells(old[each][rows], new[each][rows]).all()]
        return self._sheets[name].columns | {each: new[each][rows] for each in changed}


@dataclass
class Reading:
    """What was found, with the columns that each file really had, so that it can also update an open study."""

    schema: Schema
    sheets: dict[str, Sheet] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    beside: dict[str, Sheet] = field(default_factory=dict)  # of the study that a single table is from
    money: str = ""  # that its units name, if its settings do not

    @classmethod
    def of_tables(cls, schema: Schema, tables: Mapping[str, Any], problems: list[Problem]) -> Reading:
        """Of another program's case. Each table is a list of rows, or else its columns."""
        reading = cls(schema, problems=problems)
        for name, table in tables.items():
            if isinstance(table, list):
                table = as_columns(table)
            if table:
                columns = {column: as_stored(schema[name].column(column), cells) for column, cells in table.items()}
                reading.sheets[name] = Sheet(columns, length=len(next(iter(columns.values()))))
        return reading

    def unchecked(self) -> Study:
        return Study.of(self.schema, {name: sheet.columns for name, sheet in self.sheets.items()})

    def placed(self, into: Study | None) -> Placed:
        """A whole study stands alone. Other tables take what they do not say from `into`, except its money."""
        host = Draft(Inputs(into if into and not self.is_whole else Study.of(self.schema, {})))
        name_money(host, NAMELESS)
        for name, sheet in self.beside.items():
            host.replace(name, sheet.columns)
        placed = Placed(host.inputs, self.sheets)
        if self.money:
            name_money(placed.draft, self.money)
        return placed

    def study(self) -> Study:
        """Raises `StudyError` unless everything could be read."""
        origins = {(name, column): at for name, sheet in self.sheets.items() for column, at in sheet.origins.items()}
        study = replace(self.unchecked(), notes=tuple(self.problems), origins=origins)
        if has_errors(self.problems):
            found = find_problems(Inputs(replace(study, notes=())))
            raise StudyError(errors_first([*self.problems, *filter(self.stands_alone, found)]))
        return study

    @property
    def is_whole(self) -> bool:
        return all(table.name in self.sheets for table in self.schema.tables if table.required)

    def propose_labels(self) -> None:
        """For a whole study whose files say nothing of technologies."""
        is_said = any(
            TECHNOLOGY in sheet.columns and not empty(sheet.columns[TECHNOLOGY]).all()
            for name, sheet in self.sheets.items()
            if not self.schema[name].series
        )
        if self.is_whole and not is_said and not has_errors(self.problems):
            self.become(with_proposed_labels(Inputs(self.unchecked())).study)

    def become(self, study: Study) -> None:
        """Takes over what an edit of `unchecked` has changed, with its notes."""
        before, after = Inputs(self.unchecked()), Inputs(study)
        for name in self.schema.by_name:
            old, new = before.cells(name), after.cells(name)
            is_as_long = before.length(name) == after.length(name)
            if is_as_long and all(column in old and same_cells(old[column], new[column]).all() for column in new):
                continue
            sheet = self.sheets.setdefault(name, Sheet())
            sheet.columns |= {n: cells for n, cells in new.items() if n in sheet.columns or not empty(cells).all()}
            sheet.length = after.length(name)
        self.problems += study.notes

    def stands_alone(self, problem: Problem) -> bool:
        """Whether it is an error in one cell of a table that was read well; others may only echo a reading error."""
        broken = {each.table for each in self.problems if each.severity == "error"}
        if problem.severity != "error" or not problem.table or not problem.row or {None, problem.table} & broken:
            return False
        table = self.schema[problem.table]
        target = table.column(str(problem.column)).refers_to if problem.column in table.declared else None
        return not {target, table.belongs_to} & broken and not table.series


def as_columns(rows: list[dict[str, Any]]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def read_own_tables(
    sources: list[Source], container: str, into: Study | None = None, beside: Collection[str] = ()
) -> Reading:
    """Unless they are to go `into` a study, the tables that a study cannot do without must be there.

    The tables `beside` only tell what the numbers of the others mean.
    """
    problems: list[Problem] = []
    settings = next((source for source in sources if table_called(source.name, [KEY_VALUE])), None)
    grids = {SETTINGS: settings.read(Headings(KEY_VALUE).is_known)} if settings else {}
    pairs = read_sheet(grids[SETTINGS], KEY_VALUE, problems) if settings else Sheet()
    given = dict(zip(map(simplified, pairs.columns.get("key", [])), pairs.columns.get("value", []), strict=False))
    version = check_version(given.get("formatversion") or FORMAT_VERSION, container)
    kind = given.get("kind") or (into.schema.kind if into else "")
    reading = Reading(_schema(kind, sources, container), problems=problems)
    matched = _match_tables(sources, reading, container, version, whole=into is None)
    for name, source in matched.items():
        try:
            if name != SETTINGS:
                grids[name] = source.read(Headings(reading.schema[name]).is_known)
        except StudyError as refusal:
            problems += [replace(problem, table=name) for problem in refusal.problems]
            reading.sheets[name] = Sheet()
    unsure = [grid for grid in grids.values() if grid.mark == "unknown"]
    shared = settled_mark(marks_in(cell for grid in unsure for row in grid.rows[:2000] for cell in row), "unknown")
    if (grid := grids.pop(SETTINGS, None)) and "key" in pairs.columns and "value" in pairs.columns:
        reading.sheets[SETTINGS] = _settings(pairs, reading, shared if grid.mark == "unknown" else grid.mark)
        _add_implied_settings(reading.sheets[SETTINGS], reading.schema, version)
        if version < FORMAT_VERSION and CURRENCY in given:  # ahead of the rest, because headings state it
            reading.become(with_former_money(reading.unchecked()))
    for name, grid in grids.items():
        mark = shared if grid.mark == "unknown" else None
        table = next(each for each in tables_of_format(reading.schema, version) if each.name == name)
        if into:  # to update rows, their names are enough
            needed = () if table.series else table.key
            columns = (replace(column, required=column.required and column.name in needed) for column in table.columns)
            table = replace(table, columns=tuple(columns))
        reading.sheets[name] = read_sheet(grid, table, problems, mark)
    reading.beside = {name: reading.sheets.pop(name, Sheet()) for name in beside}
    if beside:
        problems[:] = [each for each in problems if each.table not in beside]
    _convert_units(reading, into)
    if not into and not has_errors(problems):
        _switch_on_what_is_used(reading)
    if version < FORMAT_VERSION and reading.is_whole and not has_errors(problems):
        implied = settings_implied_by(version, reading.schema)
        unsaid = {name: None for name in implied if not given.get(simplified(name))}
        reading.become(migration(reading.unchecked().with_settings(**unsaid), version, CURRENCY not in given).study)
    return reading


def _convert_units(reading: Reading, into: Study | None) -> None:
    """A cell whose unit does not fit keeps its text, for the checks to report."""
    sheets = reading.sheets
    if not any(_may_state_units(reading.schema[name], sheet) for name, sheet in sheets.items()):
        return
    elements = replace(reading, sheets={n: Sheet() if reading.schema[n].series else each for n, each in sheets.items()})
    inputs = elements.placed(into).draft.inputs
    for name in (each for each in sheets if reading.schema[each].series):
        part_series_from_units(inputs, name, sheets[name], reading.is_whole)
    if inputs.study.money == NAMELESS:
        reading.money = stated_money(inputs, sheets, into.money if into else NAMELESS)
    placed = reading.placed(into)
    for name, rows in placed.rows.items():
        refusals = settle_sheet(placed.draft, name, sheets[name], rows)
        reading.problems += [problem for problem, keeps_text in refusals if not keeps_text]
    for name in placed.rows:
        sheets[name].columns = placed.columns(name)
    for name in (each for each in placed.changed_elsewhere() if each != SETTINGS):
        message = f"A rate by the month changes {reading.schema[name].label} too. Choose the month there first."
        reading.problems.append(error(message))
    if not into and reading.money not in ("", NAMELESS):
        reading.become(reading.unchecked().with_settings(currency=reading.money))


def _switch_on_what_is_used(reading: Reading) -> None:
    """A study that we save mentions every switch, so this is for those that are made by hand."""
    stated = reading.sheets.get(SETTINGS, Sheet()).columns
    if set(switches_of(reading.schema)) <= set(stated):
        return
    draft = Draft(Inputs(reading.unchecked()))
    if notes := switch_on_for_new_data(Inputs(Study.of(reading.schema, {})), draft, but=stated):
        reading.become(replace(draft.inputs.study, notes=tuple(notes)))


def _may_state_units(table: Table, sheet: Sheet) -> bool:
    has_text = any(cells.dtype == object and table.column(name).is_numeric for name, cells in sheet.columns.items())
    return has_text or bool(sheet.units) or any(split_heading(name)[1] for name in table.series_among(sheet.columns))


def _schema(kind: str, sources: list[Source], container: str) -> Schema:
    schemas = {name: each.schema for name, each in KINDS.items()}
    if not kind:
        return max(schemas.values(), key=lambda s: sum(bool(table_called(each.name, s.tables)) for each in sources))
    if kind.casefold() not in schemas:
        message = f"{container} is of the kind '{kind}'. Choose one of: {', '.join(schemas)}."
        raise StudyError([error(message, SETTINGS)])
    return schemas[kind.casefold()]


def _match_tables(
    sources: list[Source], reading: Reading, container: str, version: int, whole: bool
) -> dict[str, Source]:
    tables, problems = tables_of_format(reading.schema, version), reading.problems
    matched: dict[str, Source] = {}
    unknown = []
    for source in sources:
        if not (table := table_called(source.name, tables)):
            if simplified(source.name) != GUIDE:
                unknown.append(source)
        elif table.name in matched:
            both = f"{matched[table.name].called} and {source.called}"
            problems.append(error(f"Both {both} hold {table.label}. Remove one.", table.name))
        else:
            matched[table.name] = source
    known = {text: table.name for table in tables if not table.is_backstage for text in (table.label, table.name)}
    misspelt = set()
    for source in unknown:
        if meant := nearest(source.name, [text for text, name in known.items() if name not in matched], cutoff=0.8):
            misspelt.add(known[meant])
            message = f"There is no table like {source.called}. Did you mean '{known[meant]}'? Rename or remove it."
            problems.append(error(message, known[meant]))
        else:
            hint = f" The nearest known name is '{known[near]}'." if (near := nearest(source.name, known, 0.5)) else ""
            problems.append(warning(f"There is no table like {source.called}, so it is not read.{hint}"))
    required = [table.name for table in tables if table.required]
    if not (matched or misspelt):
        raise NoStudyError(f"{container} holds no study. It needs at least the tables {' and '.join(required)}.")
    for name in required if whole else ():
        if name not in matched and name not in misspelt:
            problems.append(error(f"{container} has no table '{name}'. Add it.", name))
    return matched


def _settings(pairs: Sheet, reading: Reading, mark: Mark) -> Sheet:
    table, sheet = reading.schema[SETTINGS], Sheet(length=1, mark=mark)
    headings, origin = Headings(table), pairs.origins["value"]
    for row, (key, text) in enumerate(zip(pairs.columns["key"], pairs.columns["value"], strict=True)):
        column, unit = headings.match(key)
        if simplified(key) in ("kind", "formatversion"):
            continue
        if column is None or column.name in sheet.columns:
            near = nearest(key, table.declared, 0.5)
            fault = "is given twice." if column else "is not known." + (f" Did you mean '{near}'?" if near else "")
            message = f"{origin.of(row)}: the setting '{key}' {fault} Correct or delete it."
            reading.problems.append(error(message, SETTINGS, None, key))
            continue
        beside = pairs.columns["unit"][row] if "unit" in pairs.columns else ""
        units = [stated for stated in (unit, beside) if stated.strip("-")]
        if units and column.is_numeric and (column.unit or "%" in units):
            sheet.units[column.name] = [Stated(each, str(origin.of(row)), "heading") for each in units]
            column = replace(column, unit=units[0]) if column.takes_percentage else column
        # A workbook's numbers have become exact text on the way, with a decimal point.
        sheet.columns[column.name] = as_stored(column, [parse_cell(column, text, mark)])
        sheet.kept_as_text[column.name] = [0] if is_kept_as_text(text) else []
        sheet.origins[column.name] = Origin(origin.file, [origin.lines[row]], origin.before_number)
    return sheet


def _add_implied_settings(sheet: Sheet, schema: Schema, version: int) -> None:
    for name, value in settings_implied_by(version, schema).items():
        if name not in sheet.columns or empty(sheet.columns[name]).all():
            sheet.columns[name] = as_stored(schema[SETTINGS].column(name), [value])


def settings_pairs(study: Study) -> Mapping[str, Cell]:
    cells = {name: column.tolist()[0] for name, column in Inputs(study).offered(SETTINGS).items()}
    return {"kind": study.schema.kind, "format_version": float(FORMAT_VERSION), **cells}
