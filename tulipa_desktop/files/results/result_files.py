"""Results, comparisons and sweeps as a workbook or a folder of CSV files, with a unit in every heading."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tulipa_desktop import __version__
from tulipa_desktop.files.csv_folder import holds_own_study, table_files, text_rows, write_cells
from tulipa_desktop.files.results.cash_flow_sheet import write_cash_flow
from tulipa_desktop.files.results.listing_sheet import marked, number_style, write_listing
from tulipa_desktop.files.results.overview_sheet import OVERVIEW, add_charts, write_overview
from tulipa_desktop.files.safety.atomic import replacing, replacing_files
from tulipa_desktop.files.safety.seals import RESULTS, Seal, seal_in
from tulipa_desktop.files.text.csv_text import escaped, write_csv
from tulipa_desktop.files.workbook.reading import workbook_sources
from tulipa_desktop.files.workbook.xlsx import EXCEL_COLUMNS, EXCEL_ROWS, Book, new_book, width_for
from tulipa_desktop.kind.colouring import Colouring
from tulipa_desktop.kind_registry import KINDS, kind_of
from tulipa_desktop.report.comparison import facet_in_words
from tulipa_desktop.report.first_page import first_warnings
from tulipa_desktop.results.breakdown.listings import figures_by_part, listings_of
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.business_case import CASH_FLOW, cash_flow_view
from tulipa_desktop.results.dates import row_starts
from tulipa_desktop.results.result import WHOLE_UNIT_PRICES, Listing, Result, caveat, has_whole_units
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.units.display import Display

SUMMARY = "summary"
_DATE = Column("date", "Date", CellType.TEXT, "When the step begins.")
_EXCEL_DAY_0 = np.datetime64("1899-12-30")
_OVER_TIME = ("dispatch", "prices", "sankey")
_MOST_WARNINGS = 20
_OWN_NAMES = {
    SUMMARY,
    *(f"grouped_{each}" for each in ("statistics", "costs", "regions", "energy", "years", "scenarios")),
    *(table.name for kind in KINDS.values() for table in kind.result_tables),
}


@dataclass(frozen=True)
class _Flat:
    table: Table
    columns: list[tuple[Column, np.ndarray]]  # the keys first
    headings: Sequence[str]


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
        holds_other = path.suffix.lower() != ".xlsx" or not _has_summary(path)
    else:
        return
    if holds_other:
        raise StudyError(f"{path} holds something other than results, so it was left alone. Choose another name.")


def _has_summary(path: Path) -> bool:
    try:
        return [source.name for source in workbook_sources(path)][:1] in ([OVERVIEW], [SUMMARY])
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
    study: Study,
    title: str = "",
    doubt: str = "",
    scope: Scope = EVERYTHING,
    facet: Mapping[str, str] | None = None,
) -> None:
    """`doubt` says why they are out of date. The scope and the facet hold for the overview and the grouped tables."""
    is_workbook, kind, chosen = path.suffix.lower() == ".xlsx", kind_of(study), result.settled(facet or {})
    warning, grouped = caveat(bool(doubt), result.is_partial), {}
    if result.tables:
        summary = Summary(result, kind, scope)
        of_scenario = summary.narrowed(scenario=chosen.get("scenario", ""))
        listings = (*figures_by_part(summary), *listings_of(of_scenario, chosen.get("year", "")))
        grouped = {f"grouped_{listing.id}": marked(listing, warning) for listing in listings}
    remarks = [doubt] if doubt else []
    remarks += [f"The overview and the grouped tables count only {scope.in_words}."] if scope.filters else []
    flats = [_flat(result, table, is_workbook, warning) for table in result.filled_tables]
    rows = _summary(result, title, remarks)
    if not is_workbook:
        check_destination(path)
        with replacing_results(path) as staging:
            write_cells(staging / f"{SUMMARY}.csv", rows)
            for flat in flats:
                cells = text_rows(list(map(escaped, flat.headings)), flat.columns, flat.table.label)
                write_csv(staging / f"{flat.table.name}.csv", cells)
            for name, listing in grouped.items():
                write_cells(staging / f"{name}.csv", [listing.headings, *listing.rows()])
        return
    with new_book(path, RESULTS) as book:
        if result.tables:
            remarks += first_warnings(result, _MOST_WARNINGS, "on the sheet summary")
            remarks += (
                [f"Charts and grouped tables of one year or scenario are for {facet_in_words(chosen)}."]
                if chosen
                else []
            )
            overview = write_overview(book, summary, Display.of(study), title, remarks)
        parts = [each for flat in flats for each in _sheet_sized(flat)]
        _write_summary(book, rows, parts, grouped)
        for name, listing in grouped.items():
            write_listing(book, name, listing)
        for name, flat in parts:
            write_cash_flow(book, result, flat.headings) if name == CASH_FLOW else _write_table(book, name, flat)
        if result.tables:
            charts = kind.charts(result, scope, chosen)
            views = [view for view in charts if view.is_headline and view.id not in _OVER_TIME]
            views = [
                replace(view, title=" · ".join(filter(None, (view.title, warning))))
                for view in (cash_flow_view(result), *views)
            ]
            add_charts(book, overview, views, Colouring(kind.network(Inputs(study))), Display.of(study))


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


def _summary(result: Result, title: str, remarks: Sequence[str]) -> list[tuple[object, ...]]:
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
    ]
    rows += [("prices", WHOLE_UNIT_PRICES, "")] if has_whole_units(result) else []
    rows += [("warning", remark, "") for remark in remarks]
    return [*rows, *((each.severity, each.with_place, "") for each in result.problems)]


def _flat(result: Result, table: Table, is_workbook: bool, caveat: str) -> _Flat:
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
    if caveat:
        columns.append((Column("caveat", caveat, CellType.NUMBER, ""), np.full(len(frame), np.nan)))
        names.append(caveat)
    headings = [Measure(name, column.unit_in(result.money)) for name, (column, _) in zip(names, columns, strict=True)]
    return _Flat(table, columns, headings)


def _write_summary(
    book: Book, summary: list[tuple[object, ...]], parts: list[tuple[str, _Flat]], grouped: Mapping[str, Listing]
) -> None:
    sheet = book.sheet(SUMMARY)
    sheet.set_column(0, 0, 22)
    sheet.set_column(1, 2, 40)
    for row, entry in enumerate(summary):
        book.write_row(sheet, row, entry, "top" if row else "heading")
    book.write_row(sheet, len(summary) + 1, ("sheet", "what it holds", " "), "heading")
    helps = {name: f"{each.title}. {each.help}".strip() for name, each in grouped.items()}
    for name, flat in parts:
        helps[name] = flat.table.help if name == flat.table.name else "Continued, past the size of one sheet."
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


def write_listings(listings: Sequence[Listing], path: Path, caveat: str = "") -> None:
    """The first is called the summary, as in any other results."""
    check_destination(path)
    named = {SUMMARY: listings[0]} | {each.id: each for each in listings[1:]}
    named = {name: marked(listing, caveat) for name, listing in named.items()}
    if path.suffix.lower() != ".xlsx":
        with replacing_results(path) as staging:
            for name, each in named.items():
                write_cells(staging / f"{name}.csv", [each.headings, *each.rows()])
        return
    with new_book(path, RESULTS) as book:
        for name, each in named.items():
            write_listing(book, name, each)
