"""Writes a planning study in the layout of Tulipa 0.22, and says what that layout cannot hold."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.csv_folder import table_files
from tulipa_desktop.files.safety.atomic import replacing_files
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.files.text.csv_text import write_csv
from tulipa_desktop.files.tulipa.case_folder import file_key
from tulipa_desktop.files.tulipa.layout import FILES, FLOW, YEAR
from tulipa_desktop.files.tulipa.writing.elements import Case, add_elements
from tulipa_desktop.files.tulipa.writing.plain_parts import in_plain_parts
from tulipa_desktop.files.tulipa.writing.time import add_time
from tulipa_desktop.kind_registry import refuse_errors
from tulipa_desktop.planning.checks.rule_differences import EMPTY_CELLS, HELD_CAPACITY, TIME, differences
from tulipa_desktop.planning.editing.rule_switch import convert_units
from tulipa_desktop.planning.tables.rolling_horizon import ROLLING
from tulipa_desktop.planning.tables.rules import TULIPA, is_physical
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.time.milestone_years import Years, in_year
from tulipa_desktop.study.calendar import START
from tulipa_desktop.study.cells import empty, exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, listed, warning
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Study


def write_tulipa_folder(study: Study, folder: Path) -> list[Problem]:
    """Gives what is left out or changed."""
    if study.schema is not SCHEMA:
        raise StudyError("Only a planning study can be written for Tulipa.")
    refuse_errors(Inputs(study))
    present = {file_key(path) for path in table_files(folder)} if folder.is_dir() else set()
    if folder.is_file() or (present and not {"asset", "model-parameters"} <= present):
        raise StudyError(f"{folder} holds something other than a case of Tulipa 0.22. Choose an empty folder.")
    inputs, lost = in_plain_parts(Inputs(study))
    draft = Draft(inputs)
    unconverted = convert_units(draft, TULIPA).remarks if is_physical(inputs) else []
    case = Case(Years(draft.inputs), defaultdict(list), lost)
    add_elements(case)
    add_time(case)
    for year in case.years.numbers:
        _add_groups(case, year)
        _add_relationships(case, year)
    _add_settings(case)
    with replacing_files(folder, Seal("Tulipa case", study.identity), _would_be_read) as staging:
        for name, file in FILES.items():
            progress.tell(f"Writing {name}.csv")
            header = list(dict.fromkeys([*file.key, *file.columns]))
            rows = ([exact_text(row.get(column)) for column in header] for row in case.rows[name])
            write_csv(staging / f"{name}.csv", [header, *rows], for_excel=False)
    losses = [f"{listed(list(names))}: {why}" if any(names) else why for why, names in case.losses.items()]
    return [*map(warning, [*_other_rules(inputs), *unconverted, *losses, *_formula_names(case)]), *_left_out(study)]


def _would_be_read(path: Path) -> bool:
    return path.suffix.lower() == ".csv" and file_key(path) in FILES


def _formula_names(case: Case) -> list[str]:
    """Tulipa would take an apostrophe for part of the name, so they cannot be made harmless."""
    texts = (cell for rows in case.rows.values() for row in rows for cell in row.values() if isinstance(cell, str))
    names = [text for text in dict.fromkeys(texts) if text.startswith(("=", "+", "-", "@")) and text != "=="]
    return [
        f"{listed(names)}: a spreadsheet would run such a name as a formula. Rename it, or do not open these files "
        "in Excel."
    ] * bool(names)


def _other_rules(inputs: Inputs) -> list[str]:
    """Empty cells are written out and units are converted, so those change nothing."""
    return [
        f"{each.subject}{f' ({listed(each.elements)})' * bool(each.elements)}: Tulipa's answer may differ, because it "
        f"has other rules. {each.effects[TULIPA]}"
        for each in (differences(inputs) if is_physical(inputs) else ())
        if each.subject not in (EMPTY_CELLS.subject, TIME.subject, HELD_CAPACITY.subject)
    ]


def _add_groups(case: Case, year: int) -> None:
    inputs, investable = case.years.inputs, case.years.investable("assets", year)
    groups, assets = (inputs.referenced("group_members", column) for column in ("group", "asset"))
    sizes, given = inputs.values("assets", "capacity")[assets], inputs.values("group_members", "coefficient")
    weights = np.where(np.isnan(given), sizes, given)
    for row in np.flatnonzero(in_year(inputs, "investment_groups", year)):
        name, members = inputs.names("investment_groups")[row], np.flatnonzero((groups == row) & investable[assets])
        least, most = (inputs.values("investment_groups", f"{side}_investment")[row] for side in ("min", "max"))
        limits = {
            sense: rhs
            for sense, rhs in ({"==": least} if least == most else {">=": least, "<=": most}).items()
            if np.isfinite(rhs)
        }
        if not len(members) and (least > 0 or most < 0):
            case.lose(name, "a group without investable members is left out, although its limit cannot be met.")
        for sense, rhs in limits.items() if len(members) else ():
            called = name + (" (at least)" if sense == ">=" else " (at most)") * (len(limits) > 1)
            case.add("investment-group-asset", year, name=called, invest_method=True, constraint_sense=sense, rhs=rhs)
            for at in members:
                asset = inputs.names("assets")[assets[at]]
                case.add(
                    "investment-group-asset-membership", year, group_name=called, asset=asset, coefficient=weights[at]
                )


def _add_relationships(case: Case, year: int) -> None:
    inputs, table = case.years.inputs, "flow_relationships"
    flows = [inputs.rows_named(table, tuple(f"flow_{at}_{end}" for end in FLOW), "flows") for at in (1, 2)]
    names = [
        name for name in (*FILES["flows-relationships"].key, *FILES["flows-relationships"].columns) if name != YEAR
    ]
    for row in np.flatnonzero(in_year(inputs, table, year)):
        if all(inputs.in_use("flows")[each[row]] for each in flows):
            case.add("flows-relationships", year, **{name: inputs.values(table, name)[row] for name in names})


def _add_settings(case: Case) -> None:
    years = case.years
    cells: dict[str, Any] = {name: years.inputs.setting(name) for name in FILES["model-parameters"].columns}
    first = case.number_of(years.numbers[0])
    case.rows["model-parameters"].append(
        cells | {"discount_year": (years.numbers[0] and cells["discount_year"]) or first}
    )
    if any(years.view(year).study.setting("co2_cap") not in (None, np.inf) for year in years.numbers):
        case.lose("", "The CO2 cap is left out, so Tulipa's answer will differ where it binds.")
    if years.inputs.is_on(ROLLING):
        case.lose("", "The rolling horizon is left out: in Tulipa it is a way of running the case.")


def _left_out(study: Study) -> list[Problem]:
    inputs, things = Inputs(study), ["the title", "the currency", "solver settings"]
    tables = [table for table in SCHEMA.tables if table.name != SETTINGS]
    if any(not empty(inputs.cells(t.name)[c.name]).all() for t in tables for c in t.columns if c.is_remark):
        things += ["notes", "positions"]
    if any(not inputs.in_use(table.name).all() for table in tables if not table.is_what_if):
        things.append("what is inactive or switched off")
    things += ["technologies", "regions"] * any(any(inputs.cells("assets")[n]) for n in ("technology", "region"))
    things += ["the dates"] * bool(inputs.setting(START))
    things += ["the variants"] * bool(inputs.length("variants"))
    return [warning(f"Tulipa's layout has no place for {listed(things, len(things))}. They do not change the answer.")]
