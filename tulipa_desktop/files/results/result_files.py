"""Results as a workbook or a folder of CSV files: a summary first, and a unit in every heading."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tulipa_desktop import __version__
from tulipa_desktop.analysis.comparison import facet_in_words
from tulipa_desktop.files.csv_folder import holds_own_study, table_files, text_rows, write_cells
from tulipa_desktop.files.results.cash_flow_sheet import write_cash_flow
from tulipa_desktop.files.results.listing_sheet import number_style, write_listing
from tulipa_desktop.files.results.overview_sheet import add_charts, write_overview
from tulipa_desktop.files.safety.atomic import replacing, replacing_files
from tulipa_desktop.files.safety.seals import RESULTS, Seal, seal_in
from tulipa_desktop.files.text.csv_text import escaped, write_csv
from tulipa_desktop.files.workbook.reading import workbook_sources
from tulipa_desktop.files.workbook.xlsx import EXCEL_COLUMNS, EXCEL_ROWS, Book, new_book, width_for
from tulipa_desktop.kind.colouring import Colouring
from tulipa_desktop.kind_registry import KINDS, kind_of
from tulipa_desktop.results.breakdown.grouped import Breakdown
from tulipa_desktop.results.breakdown.listings import listings_of
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.business_case import CASH_FLOW, cash_flow_view
from tulipa_desktop.results.dates import row_starts
from tulipa_desktop.results.result import WHOLE_UNIT_PRICES, Listing, Result, has_whole_units
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, warning
from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.units.display import Display

SUMMARY = "summary"
_DATE = Column("date", "Date", CellType.TEXT, "When the step begins.")
_EXCEL_DAY_0 = np.datetime64("1899-12-30")
_OVER_TIME = ("Dispatch", "Prices", "Sankey")
_OWN_NAMES = {
    SUMMARY,
    *(f"grouped_{each}" for each in ("statistics", "costs", "regions", "energy")),
    *(table.name for kind in KINDS.values() for table in kind.result_tables),
}


@dataclass(frozen=True)
class _Flat:
    table: Table
    columns: list[tuple[Column, np.ndarray]]  # the keys first
    headings: list[str]


def check_destination(path: Path) -> None:
    """Refuses what plainly holds something else. What only looks like earlier results goes to the keeper."""
    if path.suffix.lower() in (".csv", ".xls", ".xlsm"):
        raise StudyError(
            f"Results are several tables, so they do not go in {path.name}. Name an .xlsx file or a folder."
        )
    if path.is_dir():
        names = {file.stem for file in table_files(path)}
        holds_other = (bool(names) and SUMMARY not in names) or holds_own_study(path)  # both have a flows.csv
    elif path.is_file():
        holds_other = path.suffix.lower() != ".xlsx" or not _starts_with_summary(path)
    else:
        return
    if holds_other:
        raise StudyError(f"{path} holds something other than results, so it was left alone. Choose another name.")


def _starts_with_summary(path: Path) -> bool:
    try:
        return [source.name for source in workbook_sources(path)][:1] == [SUMMARY]
    except StudyError:
        return not path.stat().st_size


def replacing_results(folder: Path) -> AbstractContextManager[Path]:
    """Without a seal, as on another machine, earlier tables are known only by name. They must not stay all the same."""
    summary = folder / f"{SUMMARY}.csv"
    is_unsealed = not seal_in(folder)[0] and summary.is_file() and b"solved_by,Tulipa Desktop" in summary.read_bytes()
    return replacing_files(folder, RESULTS, lambda file: is_unsealed and file.name.removesuffix(".csv") in _OWN_NAMES)


def write_results(
    result: Result,
    path: Path,
    title: str = "",
    remarks: Sequence[Problem] = (),
    study: Study | None = None,
    scope: Scope = EVERYTHING,
    facet: Mapping[str, str] | None = None,
) -> None:
    """With the `study`, they are grouped too. The scope and the facet hold only for that, and for the overview."""
    is_workbook = path.suffix.lower() == ".xlsx"
    part = result.part(facet or {})
    breakdown = Breakdown(kind_of(study).ledger(part), scope) if study and result.tables else None
    grouped = {_grouped_name(each): each for each in listings_of(breakdown)} if breakdown else {}
    chosen = result.settled(facet or {})
    notes = [f"The overview and the grouped tables are for {facet_in_words(chosen)}."] * bool(chosen and breakdown)
    notes += [f"The overview and the grouped tables count only {scope.in_words}."] * bool(scope.filters)
    remarks = [*remarks, *map(warning, notes)] if scope.filters else remarks
    flats = [_flat(result, table, is_workbook) for table in result.filled_tables]
    summary = _summary(result, title, remarks)
    if is_workbook:
        with new_book(path, RESULTS) as book:
            parts = [each for flat in flats for each in _sheet_sized(flat)]
            _write_summary(book, summary, parts, grouped)
            if study and breakdown:
                said = [each.message for each in (*remarks, *result.problems) if each.table is None]
                overview = write_overview(
                    book, breakdown, Display.of(study), title, list(dict.fromkeys([*said, *notes]))
                )
            for name, listing in grouped.items():
                write_listing(book, name, listing)
            for name, flat in parts:
                write_cash_flow(book, result, flat.headings) if name == CASH_FLOW else _write_table(book, name, flat)
            if study and breakdown:
                kind = kind_of(study)
                views = [
                    cash_flow_view(part),
                    *(each for each in kind.charts(part, scope) if each.is_headline and each.title not in _OVER_TIME),
                ]
                add_charts(book, overview, views, Colouring(kind.network(Inputs(study))), Display.of(study))
        return
    check_destination(path)
    with replacing_results(path) as staging:
        write_cells(staging / f"{SUMMARY}.csv", summary)
        for flat in flats:
            rows = text_rows(list(map(escaped, flat.headings)), flat.columns, flat.table.label)
            write_csv(staging / f"{flat.table.name}.csv", rows)
        for name, listing in grouped.items():
            write_cells(staging / f"{name}.csv", [listing.headings, *listing.rows()])


def _grouped_name(listing: Listing) -> str:
    return f"grouped_{listing.title.split()[0].lower()}"


def write_table(rows: Sequence[Sequence[object]], path: Path) -> None:
    """One table, with its headings in the first row, as a workbook or a CSV file."""
    if path.suffix.lower() != ".xlsx":
        with replacing(path) as temporary:
            write_cells(temporary, rows)
        return
    if len(rows) > EXCEL_ROWS or len(rows[0]) > EXCEL_COLUMNS:
        raise StudyError("These numbers do not fit on an Excel sheet. Save them as CSV.")
    with new_book(path, Seal("numbers")) as book:
        sheet = book.sheet("numbers")
        sheet.set_column(0, len(rows[0]) - 1, 22)
        sheet.set_row(0, 32)
        for at, row in enumerate(rows):
            book.write_row(sheet, at, row, None if at else "column heading")


def _summary(result: Result, title: str, remarks: Sequence[Problem]) -> list[tuple[object, ...]]:
    rows = [
        ("item", "value", "unit"),
        ("study", title, ""),
        ("status", result.status, ""),
        ("objective", result.objective, result.money),
        *((f"scenario {number}", cost, result.money) for number, cost in (result.scenario_objectives or {}).items()),
        ("mip_gap", result.gap, "fraction"),
        ("variables", result.variables, ""),
        ("constraints", result.constraints, ""),
        ("solved_by", f"Tulipa Desktop {__version__}", ""),
        *[("prices", WHOLE_UNIT_PRICES, "")] * has_whole_units(result),
    ]
    return [*rows, *((each.severity, str(each).split(": ", 1)[1], "") for each in (*remarks, *result.problems))]


def _flat(result: Result, table: Table, is_workbook: bool) -> _Flat:
    frame = result.tables[table.name]
    columns = [(table.column(name), frame.index.get_level_values(name).to_numpy()) for name in frame.index.names]
    columns += [(table.series or table.column(name), cells.to_numpy()) for name, cells in frame.items()]
    names, table = [*frame.index.names, *frame.columns], replace(table, key=tuple(frame.index.names))
    if result.calendar and (starts := row_starts(result, table.name)) is not None:
        date, days = replace(_DATE, unit=result.calendar.zone), result.calendar.clock(starts) - _EXCEL_DAY_0
        dates = days / np.timedelta64(1, "D") if is_workbook else result.calendar.sortable_texts(starts)
        columns.insert(len(table.key), (date, dates))
        names.insert(len(table.key), date.name)
        table = replace(table, key=(*table.key, date.name))
    units = [column.unit_in(result.money) for column, _ in columns]
    return _Flat(
        table, columns, [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]
    )


def _write_summary(
    book: Book, summary: list[tuple[object, ...]], parts: list[tuple[str, _Flat]], grouped: Mapping[str, Listing]
) -> None:
    """It stays the first sheet, as scripts read it by its place."""
    sheet = book.sheet(SUMMARY)
    sheet.set_column(0, 0, 22)
    sheet.set_column(1, 2, 40)
    for row, entry in enumerate(summary):
        book.write_row(sheet, row, entry, "top" if row else "heading")
    book.write_row(sheet, len(summary) + 1, ("sheet", "what it holds", " "), "heading")
    helps = {name: f"{each.title}. {each.help}".strip() for name, each in grouped.items()}
    helps |= {
        name: "Continued, past the size of one sheet. " * (name != flat.table.name) + flat.table.help
        for name, flat in parts
    }
    for row, (name, help) in enumerate(helps.items(), start=len(summary) + 2):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        book.write(sheet, row, 1, help)


def _write_table(book: Book, name: str, flat: _Flat) -> None:
    sheet = book.sheet(name)
    for position, ((column, cells), heading) in enumerate(zip(flat.columns, flat.headings, strict=True)):
        style = book.styles["date"] if column.name == _DATE.name else None
        style = book.styles[number_style(cells)] if column.type is CellType.NUMBER else style
        sheet.set_column(position, position, max(width_for(heading, cells), 18 if style else 0), style)
    sheet.set_row(0, 32)
    book.write_row(sheet, 0, flat.headings, "column heading")
    sheet.freeze_panes(1, len(flat.table.key))
    sheet.autofilter(0, 0, len(flat.columns[0][1]), len(flat.columns) - 1)
    book.write_columns(sheet, 1, [cells for _, cells in flat.columns])


def _sheet_sized(flat: _Flat) -> Iterator[tuple[str, _Flat]]:
    keys, height, number = len(flat.table.key), EXCEL_ROWS - 1, 0
    for left in range(keys, len(flat.columns), EXCEL_COLUMNS - keys):
        chosen = [*range(keys), *range(left, min(left + EXCEL_COLUMNS - keys, len(flat.columns)))]
        for top in range(0, len(flat.columns[0][1]), height):
            number += 1
            columns = [(flat.columns[at][0], flat.columns[at][1][top : top + height]) for at in chosen]
            name = flat.table.name + (f" {number}" if number > 1 else "")
            yield name, _Flat(flat.table, columns, [flat.headings[at] for at in chosen])
