"""Every input of a study, in words. Elements of one technology share what they have in common."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.report.blocks import Heading, Paragraph, Text, TextTable
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.study.cells import empty, exact_text, is_empty, rounded_text
from tulipa_desktop.study.column_help import shown_text, when_empty
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import counted, listed
from tulipa_desktop.study.schema import SETTINGS, Column, Table
from tulipa_desktop.study.settings import SOLVER_GROUP
from tulipa_desktop.study.units.display import Display, short_text

_MOST_IN_A_ROW, _MOST_NUMBERED_ROWS = 40, 24


def assumptions(inputs: Inputs, display: Display, result: Result | None = None) -> list[Text]:
    """The result knows for how long each step of a series counts."""
    blocks: list[Text] = [Heading("Assumptions"), Paragraph("What is not named here has its default.", "muted")]
    blocks += [Heading("Settings", 2), TextTable(("Setting", "Value"), _settings(inputs, display))]
    for table in inputs.schema.tables:
        if table.name == SETTINGS or table.is_what_if or table.is_backstage or not inputs.in_use(table.name).any():
            continue
        if table.series:
            blocks += _series(inputs, table, _hours(inputs, table, result))
        elif table.name == TECHNOLOGIES:
            blocks += _sources(inputs)
        elif not any(each.is_handed_down for each in table.columns):
            listing = _elements(inputs, table, display)
            if isinstance(listing, Paragraph) or listing.rows:
                blocks += [Heading(table.label, 2), listing]
    return blocks


def _said(column: Column, cell: Any, display: Display, size: float | None = None) -> str:
    """With up to seven digits, in a unit that suits that size."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if not isinstance(cell, float) or not np.isfinite(cell):
        return "no limit" if cell == np.inf else shown_text(column, exact_text(cell))
    unit = column.unit_in(display.money)
    if unit in ("fraction", "p.u.") and column.name not in ("reactance", "reactance_pu"):
        return f"{rounded_text(100 * cell, 7)}%"
    shown = display.for_result(unit, cell if size is None else size)
    if unit:
        return f"{rounded_text(shown.of(cell), 7)} {shown.unit}"
    return exact_text(cell) if cell.is_integer() else rounded_text(cell, 7)


def _middling_size(cells: Iterable[Any]) -> float | None:
    """Cells that stand together share the unit that suits this."""
    sizes = [abs(each) for each in cells if isinstance(each, float)]
    return float(np.median(sizes)) if sizes else None


def _is_labelled(table: Table) -> bool:
    """A limit's technology and region are not its labels, but what it limits."""
    return "measure" not in table.declared


def _settings(inputs: Inputs, display: Display) -> list[tuple[str, str]]:
    rows = []
    for column in (inputs.column(SETTINGS, each.name) for each in inputs.schema[SETTINGS].columns):
        value, is_given = inputs.setting(column.name), not empty(inputs.cells(SETTINGS)[column.name]).all()
        is_told = is_given or (column.group != SOLVER_GROUP and value not in (None, False, 0))
        is_shown = not column.is_remark and column.name != "currency"
        if is_told and is_shown and inputs.applies(SETTINGS, column.name).all():
            rows.append((column.label, _said(column, value, display) or when_empty(column)))
    return [("Currency", display.currency), *rows]


def _sorts(inputs: Inputs, table: Table) -> list[str]:
    """What the rows are grouped by: their technology, those at their ends, or else their own name."""
    names, cells = inputs.names(table.name), inputs.cells(table.name)
    if TECHNOLOGY in cells and _is_labelled(table):
        regions = cells.get(REGION, [""] * len(names))
        plain = zip(cells[TECHNOLOGY], names, regions, cells.get("type", names), strict=True)
        return [technology or _without_region(name, region, kind) for technology, name, region, kind in plain]
    if table.inherits:
        owner = str(table.column(table.key[0]).refers_to)
        known = np.array([*_sorts(inputs, inputs.schema[owner]), ""], dtype=object)
        ends = (known[inputs.referenced(table.name, end)] for end in table.named_by)
        return list(map(ARROW.join, zip(*ends, strict=True)))
    return _names(inputs, table)


def _without_region(name: str, region: str, kind: str) -> str:
    """'DE0 0' leaves only digits, which say less than its type."""
    rest = name.removeprefix(region).strip(" _-")
    return rest if any(map(str.isalpha, rest)) else (region and kind) or name


def _names(inputs: Inputs, table: Table) -> list[str]:
    """With the numbers in their keys, such as a year."""
    numbered = [each for each in table.key if each not in (*table.named_by, table.told_apart_by)]
    names = list(inputs.names(table.name))
    for column in numbered:
        for row, cell in enumerate(inputs.values(table.name, column).tolist()):
            if not is_empty(cell):
                names[row] = ", ".join(filter(None, [names[row], f"{table.column(column).label} {exact_text(cell)}"]))
    return names


def _elements(inputs: Inputs, table: Table, display: Display) -> TextTable | Paragraph:
    used = np.flatnonzero(inputs.in_use(table.name)).tolist()
    if not table.named_by and len(used) > _MOST_NUMBERED_ROWS:
        return Paragraph(f"{counted(len(used), 'row')}, which the study's workbook lists. {table.help}")
    if not table.named_by:
        return _numbered(inputs, table, used, display)
    names, groups, texts = _names(inputs, table), defaultdict(list), dict[str, dict[int, str]]()
    for row, sort in ((row, each) for row, each in enumerate(_sorts(inputs, table)) if inputs.in_use(table.name)[row]):
        groups[sort].append(row)
    unsaid = (*table.key, "name", "active", *((TECHNOLOGY, REGION) if _is_labelled(table) else ()))
    for column in (inputs.column(table.name, each.name) for each in table.columns):
        if column.name not in unsaid and (not column.is_remark or column.name == "notes"):
            cells = inputs.given(table.name, column.name)
            is_told = ~empty(cells) & inputs.applies(table.name, column.name)
            is_told &= (cells != column.default) | bool(column.implied) | table.overrides
            texts[column.label] = {}
            for own in groups.values():
                told = {row: cells[row : row + 1].tolist()[0] for row in own if is_told[row]}
                size = _middling_size(told.values())
                texts[column.label] |= {
                    row: "the one of its own name"
                    if cell == names[row] and len(own) > 1
                    else _said(column, cell, display, size)
                    for row, cell in told.items()
                }
    regions = inputs.cells(table.name).get(REGION, [""] * len(names))
    rows = [each for sort, own in groups.items() for each in _of_group(sort, own, names, regions, texts)]
    return TextTable((table.noun.capitalize(), "Assumptions"), rows)


def _numbered(inputs: Inputs, table: Table, rows: list[int], display: Display) -> TextTable:
    """Rows without names, such as years and periods, read best as the table that they are."""
    columns = {}
    for column in (inputs.column(table.name, each.name) for each in table.columns):
        cells = inputs.given(table.name, column.name)[rows]
        if inputs.is_on(column.feature) and not (is_empty_cell := empty(cells)).all():
            size = _middling_size(cells[~is_empty_cell].tolist())
            columns[column.label] = ["" if is_empty(e) else _said(column, e, display, size) for e in cells.tolist()]
    return TextTable(list(columns), list(zip(*columns.values(), strict=True)))


def _of_group(
    sort: str, rows: list[int], names: list[str], regions: Any, texts: dict[str, dict[int, str]]
) -> list[tuple[str, str]]:
    is_by_region = len({regions[row] for row in rows} - {""}) == len(rows) > 1
    called = {row: regions[row] if is_by_region else names[row] for row in rows}
    common, varying = [], []
    for label, said in texts.items():
        values = [said.get(row, "") for row in rows]
        if len(set(values)) == 1:
            common += [f"{label}: {values[0].removesuffix('.')}."] if values[0] else []
            continue
        parts = [
            f"{value} for {called[row]}" if value[0].isalpha() else f"{called[row]} {value}"
            for row, value in zip(rows, values, strict=True)
            if value
        ]
        varying += [
            f"{label}: {'; '.join(parts[at : at + _MOST_IN_A_ROW])}." for at in range(0, len(parts), _MOST_IN_A_ROW)
        ]
    if len(rows) == 1:
        return [(names[rows[0]], " ".join(common))] if common else []
    who = [] if varying else [f"For {listed(list(called.values()), _MOST_IN_A_ROW)}."]
    return [(f"{sort} ({len(rows)})", " ".join([*common, *who])), *(("", each) for each in varying)]


def _sources(inputs: Inputs) -> list[Text]:
    rows = [each for each in inputs.keys(TECHNOLOGIES, ("name", "notes")) if each[1]]
    return [Heading("Sources of the technologies", 2), TextTable(("Technology", "Source"), rows)] if rows else []


def _hours(inputs: Inputs, table: Table, result: Result | None) -> np.ndarray | None:
    """What each row of a table of series stands for. None unless the result has them all."""
    if not result or "time" not in result.tables:
        return None
    time = pd.concat([result.part({"year": year}).tables["time"] for year in result.facets.get("year", [""])])
    if not set(table.key) <= set(time.index.names):
        return None
    counted_hours = (time["hours"] * time.get("weight", 1.0)).groupby(list(table.key)).sum()
    rows = pd.MultiIndex.from_arrays([inputs.values(table.name, each) for each in table.key])
    hours = counted_hours.reindex(rows if rows.nlevels > 1 else rows.get_level_values(0)).to_numpy(dtype=float)
    return hours if np.isfinite(hours).all() else None


def _series(inputs: Inputs, table: Table, hours: np.ndarray | None) -> list[Text]:
    rows = []
    for name in inputs.series_names(table.name):
        values = inputs.values(table.name, name)
        if len(known := values[np.isfinite(values)]):
            unit = inputs.column(table.name, name).unit_in(inputs.study.money)
            source = inputs.facts_of(table.name, name).get("source", "")
            weights = np.ones(len(known)) if hours is None else hours[np.isfinite(values)]
            mean = float(ratio(known @ weights, weights.sum()))
            rows.append((name, source, unit.replace("p.u.", ""), *map(short_text, (known.min(), mean, known.max()))))
    mean_heading = "Mean of the steps" if hours is None else "Mean over time"
    headings = "Series", "Source", "Unit", "Lowest", mean_heading, "Highest"
    kept = [at for at in range(len(headings)) if any(row[at] for row in rows)]
    listing = TextTable([headings[at] for at in kept], [[row[at] for at in kept] for row in rows], len(kept) - 3)
    return [Heading(f"{table.label}, over {counted(inputs.length(table.name), 'step')}", 2), listing] if rows else []
