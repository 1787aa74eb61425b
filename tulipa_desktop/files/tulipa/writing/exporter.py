"""Writes a planning study in the layout of Tulipa 0.22, and says what that layout cannot hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files.exchange import Losses, formula_warnings, refuse_export, write_case
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.files.tulipa.case_folder import file_key
from tulipa_desktop.files.tulipa.layout import FILES, FLOW, YEAR
from tulipa_desktop.files.tulipa.writing.elements import Case, add_elements
from tulipa_desktop.files.tulipa.writing.plain_parts import in_plain_parts
from tulipa_desktop.files.tulipa.writing.time import add_time
from tulipa_desktop.planning.checks.rule_differences import EMPTY_CELLS, HELD_CAPACITY, TIME, differences
from tulipa_desktop.planning.editing.rule_switch import convert_units
from tulipa_desktop.planning.tables.rules import TULIPA, is_physical
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.time.milestone_years import Years, in_year
from tulipa_desktop.study.calendar import START
from tulipa_desktop.study.cells import empty, exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, listed, warning
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Study


def write_tulipa_folder(study: Study, folder: Path) -> list[Problem]:
    """Gives what is left out or changed."""
    refuse_export(given := Inputs(study), "Tulipa", folder, _is_case)
    losses = Losses("Tulipa", given)
    inputs = in_plain_parts(given, losses)
    draft = Draft(inputs)
    unconverted = convert_units(draft, TULIPA).remarks if is_physical(inputs) else []
    case = Case(Years(draft.inputs), defaultdict(list), losses.add)
    add_elements(case)
    add_time(case)
    for year in case.years.numbers:
        _add_groups(case, year)
        _add_relationships(case, year)
    _add_settings(case)
    write_case(folder, Seal("Tulipa case", study.identity), _would_be_read, _files(case))
    formulas = formula_warnings(cell for rows in case.rows.values() for row in rows for cell in row.values())
    return list(map(warning, [*_other_rules(inputs), *unconverted, *losses.messages(), *formulas, _left_out(given)]))


def _is_case(tables: list[Path]) -> bool:
    return {"asset", "model-parameters"} <= set(map(file_key, tables))


def _would_be_read(path: Path) -> bool:
    return path.suffix.lower() == ".csv" and file_key(path) in FILES


def _files(case: Case) -> Iterator[tuple[str, list[list[str]]]]:
    for name, file in FILES.items():
        header = list(dict.fromkeys([*file.key, *file.columns]))
        yield name, [header, *([exact_text(row.get(column)) for column in header] for row in case.rows[name])]


def _other_rules(inputs: Inputs) -> list[str]:
    """Empty cells are written out and units are converted, so those change nothing."""
    messages = []
    for rule in differences(inputs) if is_physical(inputs) else ():
        if rule.subject not in (EMPTY_CELLS.subject, TIME.subject, HELD_CAPACITY.subject):
            subject = f"{rule.subject} ({listed(rule.elements)})" if rule.elements else rule.subject
            messages.append(
                f"{subject}: Tulipa's answer may differ, because it has other rules. {rule.effects[TULIPA]}"
            )
    return messages


def _add_groups(case: Case, year: int) -> None:
    inputs, investable = case.years.inputs, case.years.investable("assets", year)
    groups, assets = (inputs.referenced("group_members", column) for column in ("group", "asset"))
    sizes, given = inputs.values("assets", "capacity")[assets], inputs.values("group_members", "coefficient")
    weights = np.where(np.isnan(given), sizes, given)
    for row in np.flatnonzero(in_year(inputs, "investment_groups", year)):
        name, members = inputs.names("investment_groups")[row], np.flatnonzero((groups == row) & investable[assets])
        least, most = (inputs.values("investment_groups", f"{side}_investment")[row] for side in ("min", "max"))
        limits = {"==": least} if least == most else {">=": least, "<=": most}
        limits = {sense: rhs for sense, rhs in limits.items() if np.isfinite(rhs)}
        if not len(members) and (least > 0 or most < 0):
            case.lose(name, "a group without investable members is left out, although its limit cannot be met")
        for sense, rhs in limits.items() if len(members) else ():
            called = name if len(limits) == 1 else f"{name} (at least)" if sense == ">=" else f"{name} (at most)"
            case.add("investment-group-asset", year, name=called, invest_method=True, constraint_sense=sense, rhs=rhs)
            for at in members:
                member = {"asset": inputs.names("assets")[assets[at]], "coefficient": weights[at]}
                case.add("investment-group-asset-membership", year, group_name=called, **member)


def _add_relationships(case: Case, year: int) -> None:
    inputs, table = case.years.inputs, "flow_relationships"
    flows = [inputs.rows_named(table, tuple(f"flow_{at}_{end}" for end in FLOW), "flows") for at in (1, 2)]
    file = FILES["flows-relationships"]
    names = [name for name in (*file.key, *file.columns) if name != YEAR]
    for row in np.flatnonzero(in_year(inputs, table, year)):
        if all(inputs.in_use("flows")[each[row]] for each in flows):
            case.add("flows-relationships", year, **{name: inputs.values(table, name)[row] for name in names})


def _add_settings(case: Case) -> None:
    years = case.years
    cells: dict[str, Any] = {name: years.inputs.setting(name) for name in FILES["model-parameters"].columns}
    first = years.numbers[0]
    cells["discount_year"] = (first and cells["discount_year"]) or case.number_of(first)
    case.rows["model-parameters"].append(cells)


def _left_out(inputs: Inputs) -> str:
    things = ["the title", "the currency", "solver settings"]
    tables = [table for table in SCHEMA.tables if table.name != SETTINGS]
    if any(not empty(inputs.cells(t.name)[c.name]).all() for t in tables for c in t.columns if c.is_remark):
        things += ["notes", "positions"]
    if any(not inputs.in_use(table.name).all() for table in tables if not table.is_what_if):
        things.append("what is inactive or switched off")
    if any(any(inputs.cells("assets")[column]) for column in ("technology", "region")):
        things += ["technologies", "regions"]
    if any(np.nan_to_num(inputs.values(table, "emission_factor")).any() for table in ("flows", "flow_years")):
        things.append("emission factors (any CO2 price is part of the operational cost)")
    if inputs.setting(START):
        things.append("the dates")
    if inputs.length("variants"):
        things.append("the variants")
    return f"Tulipa's layout has no place for {listed(things, len(things))}. They do not change the answer."
