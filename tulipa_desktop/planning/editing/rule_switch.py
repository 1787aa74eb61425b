"""Switches a study between physical rules and Tulipa's, and converts the cells whose unit changes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tulipa_desktop.kind.rule_sets import Conversion, ConvertedCell, RuleSets
from tulipa_desktop.planning.checks.both_ways import put_rules
from tulipa_desktop.planning.checks.rule_differences import differences
from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS
from tulipa_desktop.planning.tables.rules import PHYSICAL, RULES, TULIPA
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.planning.time.step_units import TO_HOURS, relationship_steps, step_hours
from tulipa_desktop.study.cells import exact_text, rounded_text, same_cells
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.recording import record
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.variants.resolving import lineage, resolve
from tulipa_desktop.study.variants.tables import CHANGES, variant_names

_COLUMNS = [
    *((table, name) for table in ("assets", "asset_years", TECHNOLOGIES) for name in TO_HOURS),
    (RELATIONSHIPS, "constant"),
]


def switch(draft: Draft, rules: str) -> Conversion:
    """The variants of a base study follow it, unless they choose their own rules."""
    before = draft.inputs
    if before.setting(RULES) == rules:
        return Conversion([], [])
    conversion = convert_units(draft, rules)
    put_rules(draft, rules)
    for name in sorted(variant_names(before), key=lambda each: len(lineage(before, each)[0])):
        conversion.cells.extend(_follow(draft, resolve(before, name).inputs, name))
    return conversion


def convert_units(draft: Draft, rules: str) -> Conversion:
    """From the other rules to these, so that the numbers mean what they meant. The setting stays as it is."""
    before = draft.inputs
    hours, steps = step_hours(before), relationship_steps(Years(before))
    power = 1 if rules == PHYSICAL else -1
    for table, name in _columns(before):
        cells = before.cells(table)[name]
        if table == RELATIONSHIPS:
            converted = cells / np.array([float(each[0]) for each in steps]) ** power
        else:
            converted = TO_HOURS[name](cells, hours[0] ** power)
        if len(rows := np.flatnonzero(~np.isclose(converted, cells, rtol=1e-13, atol=1e-15, equal_nan=True))):
            draft.put(table, name, rows, [float(f"{each:.12g}") for each in converted[rows]])
    remarks = []
    if len(hours) > 1 and any(
        np.nan_to_num(before.cells(t)[n]).any() for t, n in _columns(before) if t != RELATIONSHIPS
    ):
        remarks.append(
            f"Timesteps last {listed([f'{each:g}' for each in hours])} hours. Ramps, standing losses, inflows and "
            f"energy limits keep their meaning only in those of {hours[0]:g}, which are the commonest."
        )
    if uneven := [name for name, each in zip(before.names(RELATIONSHIPS), steps, strict=True) if len(each) > 1]:
        remarks.append(f"{listed(uneven)}: blocks differ in length. The constant keeps its meaning in the commonest.")
    return Conversion(list(_changed(before, draft.inputs, rules, "")), remarks)


def _columns(inputs: Inputs) -> list[tuple[str, str]]:
    return [(table, name) for table, name in _COLUMNS if name in inputs.schema[table].declared and inputs.length(table)]


def _follow(draft: Draft, old: Inputs, name: str) -> list[ConvertedCell]:
    """Records in a variant what inheriting the converted cells does not give it."""
    variant, wanted = resolve(draft.inputs, name), Draft(old)
    if (rules := variant.inputs.setting(RULES)) != old.setting(RULES):
        try:
            convert_units(wanted, rules)
        except (TypeError, ValueError, IndexError, StudyError):  # only the study in view has been checked
            raise StudyError(f"The variant '{name}' has errors. Correct them before you switch the rules.") from None
    edit = Draft(variant.inputs)
    for table, column in _columns(old):
        cells, inherited = wanted.cells(table)[column], variant.inputs.cells(table)[column]
        if object not in (cells.dtype, inherited.dtype):
            rows = np.flatnonzero(~np.isclose(cells, inherited, rtol=1e-10, atol=0, equal_nan=True))
            edit.put(table, column, rows, cells[rows])
    draft.replace(CHANGES.name, record(draft.inputs, variant, edit).cells(CHANGES.name))
    return list(_changed(old, edit.inputs, rules, f"Variant {name}: ", unless_in=variant.inputs))


def _changed(
    old: Inputs, new: Inputs, rules: str, prefix: str, unless_in: Inputs | None = None
) -> Iterator[ConvertedCell]:
    put_rules(switched := Draft(new), rules)
    for table, name in _columns(old):
        was, now = old.cells(table)[name], new.cells(table)[name]
        for row in np.flatnonzero(~same_cells(was, now) & ~same_cells((unless_in or old).cells(table)[name], now)):
            column, place = old.column(table, name), old.names(table)[row]
            if table == "asset_years" and (year := exact_text(old.cells(table)["year"][row])):
                place += f" in {year}"
            yield ConvertedCell(
                f"{prefix}{place}, {column.label}",
                f"{rounded_text(was[row])} {column.unit}",
                f"{rounded_text(now[row])} {switched.inputs.column(table, name).unit}",
            )


RULE_SETS = RuleSets(RULES, {PHYSICAL: "physical rules", TULIPA: "Tulipa's rules"}, differences, switch, "rep_periods")
