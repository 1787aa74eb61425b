"""Changes to whole series, such as profiles, that keep every reference whole."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from tulipa_desktop.study.cells import empty, scaled_cells, tidy_text, unreadable
from tulipa_desktop.study.draft import Draft, Rows, Scaling
from tulipa_desktop.study.editing import merging, series_facts
from tulipa_desktop.study.editing.edits import Deletion, add_rows, delete
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.references import referrers
from tulipa_desktop.study.variants.following import changes_about, follow_in_variants
from tulipa_desktop.study.variants.resolving import idle_scalings
from tulipa_desktop.study.variants.tables import CHANGES


def _free_name(draft: Draft, table: str, name: str) -> str:
    declared, name = draft.schema[table], tidy_text(name)
    if not name:
        raise StudyError(f"A {declared.noun} needs a name. Enter one.")
    if name in draft.cells(table):
        raise StudyError(f"{declared.label} already has a column '{name}'. Choose another name.")
    return name


def add_series(draft: Draft, table: str, name: str) -> None:
    draft.put(table, _free_name(draft, table, name), [], [])


def put_series(draft: Draft, table: str, series: Mapping[str, np.ndarray], alternative: int = 0) -> None:
    """Adds or replaces whole series, from the first step on. Nothing of a replaced one is left past its new end.

    In a table with alternatives, such as scenarios, they go to the numbered one, or else to all.
    """
    if key := draft.schema[table].alternatives:
        _put_in_alternatives(draft, table, series, key, alternative)
        return
    for name in series:
        draft.put(table, name, np.arange(draft.length(table)), np.full(draft.length(table), np.nan))
    rows = merging.update(draft, table, series)
    if set(draft.inputs.series_names(table)) == set(series):
        draft.keep(table, sorted(rows))


def rows_lacking(inputs: Inputs, table: str) -> int:
    count = inputs.schema[table].rows_lacking
    return count(inputs) if count else 0


def rows_by_alternative(inputs: Inputs, table: str) -> dict[int, np.ndarray]:
    """The rows of each alternative, in order of time."""
    order = inputs.in_time_order(table)
    numbers = inputs.values(table, str(inputs.schema[table].alternatives))[order]
    return {int(number): order[numbers == number] for number in np.unique(numbers[np.isfinite(numbers)])}


def completed(inputs: Inputs, table: str) -> Inputs:
    """With the rows that the table lacks."""
    draft = Draft(inputs)
    add_rows(draft, table, rows_lacking(inputs, table))
    return draft.inputs


def _put_in_alternatives(draft: Draft, table: str, series: Mapping[str, np.ndarray], key: str, chosen: int) -> None:
    add_rows(draft, table, rows_lacking(draft.inputs, table))
    for number, rows in rows_by_alternative(draft.inputs, table).items():
        for name, values in series.items() if chosen in (0, number) else ():
            if len(values) != len(rows):
                raise StudyError(
                    f"{name} has {len(values):,} values, and a {key} has {len(rows):,} rows. Trim the data, or change "
                    "the periods or subperiods first."
                )
            draft.put(table, name, rows, values)


def fill(draft: Draft, table: str, names: Collection[str], rows: Rows | None, value: float) -> None:
    """Without `rows`, the whole series, with any rows that the table lacks."""
    if rows is None:
        add_rows(draft, table, rows_lacking(draft.inputs, table) or int(not draft.length(table)))
        rows = np.arange(draft.length(table))
    for name in names:
        draft.put(table, name, rows, np.full(len(rows), value))


def users_of(inputs: Inputs, table: str, names: Collection[str]) -> dict[tuple[str, str], list[int]]:
    """The rows that name any of these series, by table and column."""
    found = {
        (user.name, column): [row for row, name in enumerate(inputs.values(user.name, column)) if name in names]
        for user, (column,) in referrers(inputs.schema, table)
    }
    return {place: rows for place, rows in found.items() if rows}


def rename_series(draft: Draft, table: str, old: str, new: str) -> None:
    if tidy_text(new) == old:
        return
    new = _free_name(draft, table, new)
    follow_in_variants(draft, table, {(old,): (new,)})
    draft.renames.append((table, old, new))
    series_facts.follow_rename(draft, table, old, new)
    for (user, column), rows in users_of(draft.inputs, table, {old}).items():
        draft.fill(user, column, rows, new)
    draft.replace(table, {new if name == old else name: cells for name, cells in draft.cells(table).items()})


def plan_series_deletion(inputs: Inputs, table: str, names: Collection[str]) -> Deletion:
    changes = changes_about(inputs, table, {(name,) for name in names})
    return Deletion({}, {CHANGES.name: set(changes)}, users_of(inputs, table, names))


def delete_series(draft: Draft, table: str, names: Collection[str]) -> None:
    delete(draft, plan_series_deletion(draft.inputs, table, names))
    series_facts.follow_deletion(draft, table, names)
    draft.drop_series(table, names)


def numbers_of(inputs: Inputs, table: str, name: str) -> np.ndarray:
    """Arithmetic would wipe out a cell that holds text, so that is refused."""
    if (cells := inputs.cells(table).get(name)) is None:
        raise StudyError(f"'{name}' has no values yet. Fill it in first.")
    for row in np.flatnonzero(unreadable(inputs.schema[table].column(name), cells))[:1]:
        raise StudyError(f"Row {row + 1} of '{name}' holds '{cells[row]}', which is not a number. Correct it first.")
    return cells


def scale(draft: Draft, table: str, names: Collection[str], rows: Rows, factor: float) -> None:
    """For any columns of numbers."""
    chosen = np.asarray(rows, dtype=np.int64)
    # An empty cell that follows a column which is scaled along with it must not take the factor twice.
    before = draft.scalings[0].before if draft.scalings else draft.inputs
    for name, numbers in [(name, numbers_of(draft.inputs, table, name)) for name in names]:
        if name in draft.schema[table].declared:
            numbers = np.where(empty(numbers), before.to_scale(table, name), numbers)
        draft.put(table, name, chosen, scaled_cells(draft.schema[table].column(name), numbers[chosen], factor))
        draft.scalings.append(Scaling(table, name, chosen, factor, before))


def scale_figures(draft: Draft, table: str, cells: Mapping[str, Rows], factor: float) -> list[str]:
    """Where a row gives the same figure in another column, that is scaled too. Gives those columns."""
    column = draft.schema[table].column
    instead = {column(name).instead_of: rows for name, rows in idle_scalings(draft.inputs, table, cells).items()}
    for name, rows in (*cells.items(), *instead.items()):
        scale(draft, table, [name], rows, factor)
    return list(instead)


def peak_of(numbers: np.ndarray) -> float:
    return float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0))


def normalise(draft: Draft, table: str, names: Collection[str]) -> dict[str, float]:
    """Divides each series by its peak, and gives the peaks."""
    numbers = {name: numbers_of(draft.inputs, table, name) for name in names}
    peaks = {name: peak_of(values) for name, values in numbers.items()}
    for name, peak in peaks.items():
        if not peak:
            raise StudyError(f"'{name}' has no value but 0, so it has no peak to divide by. Fill it in first.")
        draft.put(table, name, np.arange(len(numbers[name])), numbers[name] / peak)
    known = {name: draft.inputs.facts_of(table, name) for name in names}
    series_facts.remember(draft, table, {n: known[n] | {"peak": known[n].get("peak", 1.0) * peaks[n]} for n in names})
    return peaks
