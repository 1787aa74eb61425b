"""The inputs that a sensitivity can move, and those that it moves unless the analyst chooses."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tulipa_desktop.procedures.sweep.axes import Target, relative, target_of
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.labels import TECHNOLOGY
from tulipa_desktop.study.measure import Measure
from tulipa_desktop.study.money import money_parts
from tulipa_desktop.study.schema import SETTINGS, Table
from tulipa_desktop.study.settings import SOLVER_GROUP

_MOST_SERIES, _MOST_CHOSEN, _MOST_EFFICIENCIES = 12, 8, 2
_SMALL_COST = 5.0  # for each MWh, in euros, dollars or the like


def _sorts(inputs: Inputs, table: Table) -> list[str]:
    """What each row is known by: its technology, those at its ends, or else its name."""
    ends = [each for each in table.columns if each.name in table.key and each.refers_to]
    if table.inherits and ends:
        known = np.array([*_sorts(inputs, inputs.schema[str(ends[0].refers_to)]), ""], dtype=object)
        return [
            ARROW.join(each)
            for each in zip(*(known[inputs.referenced(table.name, end.name)] for end in ends), strict=True)
        ]
    names = inputs.names(table.name)
    return [own or name for own, name in zip(inputs.cells(table.name).get(TECHNOLOGY, names), names, strict=True)]


def candidates(inputs: Inputs) -> list[tuple[Target, bool]]:
    """Every number that is given, with those of one technology together; and whether it is about money."""
    found = []
    for table in (each for each in inputs.schema.tables if inputs.length(each.name) and not each.is_backstage):
        if table.series:
            names = _series_in_use(inputs, table)
            for name in (
                each
                for each in names
                if len(names) <= _MOST_SERIES and np.nan_to_num(inputs.values(table.name, each)).any()
            ):
                rows, label = tuple(range(inputs.length(table.name))), Measure(f"{name} ({table.label.lower()})")
                found.append(
                    (Target(table.name, rows, name, f"{table.name}/*/{name}", label, True), _is_price(inputs, name))
                )
        elif table.name == SETTINGS or (table.named_by and not table.belongs_to and not table.is_what_if):
            found += _of_table(inputs, table)
    counts = Counter(target.label for target, _ in found)
    for at, (target, is_money) in enumerate(found):
        if counts[target.label] > 1:  # the results tell the inputs apart by their labels
            found[at] = (
                replace(target, label=Measure(f"{target.label} ({inputs.schema[target.table].label.lower()})")),
                is_money,
            )
    return sorted(found, key=lambda each: not each[1])


def _series_in_use(inputs: Inputs, table: Table) -> list[str]:
    used = set(inputs.series_wanted(table.name))
    for owner in inputs.schema.tables:
        for column in (each for each in owner.columns if each.refers_to and inputs.schema[each.refers_to].series):
            used.update(inputs.values(owner.name, column.name)[inputs.counts(owner.name, column.name)])
    return [name for name in inputs.series_names(table.name) if name in used]


def usual_choice(inputs: Inputs, found: Sequence[tuple[Target, bool]]) -> list[Target]:
    """The main costs and efficiencies among the candidates."""

    def values(target: Target) -> np.ndarray:
        return np.abs(inputs.values(target.table, target.column)[list(target.rows)])

    def is_small(target: Target) -> bool:
        is_running = inputs.column(target.table, target.column).unit == "{money}/MWh" and "energy" not in target.column
        return is_running and values(target).max() * money_parts(inputs.study.money)[1] <= _SMALL_COST

    costs = [each for each, is_money in found if is_money and not each.column.startswith(("fixed", "value_of"))]
    costs = [each for each in costs if not is_small(each)] or costs
    # One that is near 100% has little room to be in doubt, and a fifth more would make energy from nothing.
    efficiencies = [
        each for each, _ in found if each.column == "efficiency" and ((values(each) <= 0.8) | (values(each) > 1)).all()
    ][:_MOST_EFFICIENCIES]
    return costs[: _MOST_CHOSEN - len(efficiencies)] + efficiencies


def _is_price(inputs: Inputs, series: str) -> bool:
    columns = ((t.name, c.name) for t in inputs.schema.tables for c in t.columns if c.name.endswith("price_profile"))
    return any(series in inputs.values(*each) for each in columns)


def _of_table(inputs: Inputs, table: Table) -> list[tuple[Target, bool]]:
    found, sorts = [], _sorts(inputs, table)
    for column in table.columns:
        if not column.is_numeric or column.is_remark or column.is_handed_down or column.group == SOLVER_GROUP:
            continue
        values, rows = inputs.values(table.name, column.name), defaultdict(list)
        is_given = ~empty(inputs.given(table.name, column.name)) & np.isfinite(values) & (values != 0)
        for row in np.flatnonzero(is_given & inputs.counts(table.name, column.name) & (column.unit != "")).tolist():
            rows[sorts[row]].append(row)
        for sort, own in rows.items():
            target = relative(inputs, target_of(inputs, table.name, own, column.name))
            target = replace(target, label=Measure(f"{column.label} of {sort}")) if len(own) > 1 else target
            found.append((target, "{money}" in column.unit or column.name == "discount_rate"))
    return found
