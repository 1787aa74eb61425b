"""Changes to rows and cells that keep every reference whole."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tulipa_desktop.study.cells import empty, exact_text, is_empty
from tulipa_desktop.study.draft import Draft, Rows
from tulipa_desktop.study.editing.series_facts import take_peaks
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.problems import StudyError, counted, listed
from tulipa_desktop.study.references import own_keys, references, series_tables_of
from tulipa_desktop.study.schema import CellType, Table
from tulipa_desktop.study.variants.following import changes_about, follow_in_variants
from tulipa_desktop.study.variants.tables import CHANGES

# A table's name, and the position of a row in it.
Element = tuple[str, int]


def by_table(elements: Iterable[Element]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = defaultdict(list)
    for table, row in elements:
        rows[table].append(row)
    return dict(rows)


def has_own_name(table: Table) -> bool:
    """Whether each row has a name of the analyst's choosing."""
    return len(table.key) == 1 and table.column(table.key[0]).type is CellType.TEXT and not table.belongs_to


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """'Wind', or else 'Wind 2', 'Wind 3'…"""
    stem, number, name = re.sub(r" [0-9]{1,2}$", "", wanted), 1, wanted
    while name in taken:
        number += 1
        name = f"{stem} {number}"
    return name


def set_cells(draft: Draft, table: str, rows: Rows, columns: Mapping[str, Iterable[Any]]) -> None:
    """A row whose name changes takes its references along."""
    declared = draft.schema[table]
    is_renaming = bool(set(columns) & set(declared.key)) and not declared.series
    before = own_keys(draft.inputs, table) if is_renaming else []
    filling = [n for n in columns if declared.column(n).peak_fills not in ("", *columns)]
    earlier = draft.inputs if filling else None
    for name, values in columns.items():
        draft.put(table, name, rows, values)
        if (other := declared.column(name).instead_of) and other not in columns:
            filled = np.asarray(rows, dtype=np.int64)[~empty(draft.cells(table)[name][list(rows)])]
            draft.fill(table, other, filled, None)
    if earlier:
        for name in filling:
            take_peaks(draft, earlier, table, name, rows)
    if is_renaming and (any(references(draft.inputs, table)) or has_own_name(declared) or draft.length(CHANGES.name)):
        _follow_renames(draft, declared, before)


def _follow_renames(draft: Draft, table: Table, before: list[tuple[Any, ...]]) -> None:
    after = own_keys(draft.inputs, table.name)
    old_keys, new_keys = Counter(before), Counter(after)
    renamed, is_referred_to = {}, any(references(draft.inputs, table.name))
    for old, new in zip(before, after, strict=True):
        if is_referred_to and _is_whole(table, new) and new_keys[new] > max(1, old_keys[new]):
            name = key_in_words(new)
            raise StudyError(f"{table.label} already has '{name}'. Choose another {_key_noun(table)}.")
        # A name that only moved to another row, as in a sorted block, keeps its references.
        if _is_whole(table, old) and old not in new_keys and new not in old_keys:
            renamed[old] = new
    if not table.is_what_if:
        for old in (each for each in renamed if not _is_whole(table, renamed[each])):
            if changes_about(draft.inputs, table.name, {old}):
                raise _still_needed("A variant", table, old)
        follow_in_variants(draft, table.name, renamed)
        if has_own_name(table):
            draft.renames += [(table.name, old, new) for (old,), (new,) in renamed.items() if new]
    for series_table in series_tables_of(draft.schema, table.name):
        _rename_own_series(draft, series_table, {old[0]: new[0] for old, new in renamed.items()})
    for referrer, columns, keys in list(references(draft.inputs, table.name)):
        rows = [row for row, key in enumerate(keys) if key in renamed]
        for row in rows:
            if not _is_whole(table, renamed[keys[row]]):
                raise _still_needed(referrer.label, table, keys[row])
        for at, column in enumerate(columns):
            draft.put(referrer.name, column, rows, [renamed[keys[row]][at] for row in rows])


def _rename_own_series(draft: Draft, table: Table, renamed: dict[str, str]) -> None:
    cells = draft.cells(table.name)
    renamed = {old: renamed[old] for old in table.series_among(cells) if old in renamed}
    for old, new in renamed.items():
        if not new:
            raise StudyError(f"{table.label} has a column for '{old}', so it needs a name.")
        if new in cells:
            raise StudyError(f"{table.label} already has a column '{new}'. Delete that, or choose another name.")
    draft.replace(table.name, {renamed.get(name, name): each for name, each in cells.items()})


def key_in_words(key: tuple[Any, ...]) -> str:
    return ARROW.join(exact_text(part) for part in key if part not in (None, ""))


def _is_whole(table: Table, key: tuple[Any, ...]) -> bool:
    """An optional part, such as a scenario, names a row even while it is empty."""
    return not any(is_empty(part) and table.column(name).required for name, part in zip(table.key, key, strict=True))


def _still_needed(referrer: str, table: Table, key: tuple[Any, ...]) -> StudyError:
    name = key_in_words(key)
    return StudyError(
        f"{referrer} refers to '{name}', so its {_key_noun(table)} cannot be left empty. "
        "Enter another, or delete the whole row."
    )


def _key_noun(table: Table) -> str:
    return "name" if table.named_by else "number"


def add_rows(draft: Draft, table: str, count: int, columns: Mapping[str, Any] | None = None) -> list[int]:
    """Rows that are known by a number get the next ones."""
    declared, given = draft.schema[table], dict(columns or {})
    if not count and not given:
        return []  # appending nothing would still copy every column into the undo history
    if declared.next_keys and count:
        given = declared.next_keys(draft.inputs, count) | given
    return draft.append(table, count, given)


@dataclass
class Deletion:
    """What goes when some rows go."""

    chosen: dict[str, list[int]]
    rows: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    emptied: dict[tuple[str, str], list[int]] = field(default_factory=dict)
    series: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def plan_deletion(inputs: Inputs, elements: Iterable[Element]) -> Deletion:
    deletion = Deletion(by_table(elements))
    waiting = list(deletion.chosen.items())
    while waiting:
        name, rows = waiting.pop()
        if not set(rows) - deletion.rows[name]:
            continue
        deletion.rows[name].update(rows)
        table = inputs.schema[name]
        if table.series or name == CHANGES.name:
            continue
        keys = own_keys(inputs, name)
        left = {key for row, key in enumerate(keys) if row not in deletion.rows[name]} or {(table.implied_key,)}
        gone = {keys[row] for row in rows if _is_whole(table, keys[row])} - left
        waiting.append((CHANGES.name, changes_about(inputs, name, gone)))
        for own in series_tables_of(inputs.schema, name):
            deletion.series[own.name] += [each for each in inputs.series_names(own.name) if (each,) in gone]
        for referrer, columns, named in references(inputs, name):
            hit = [row for row, key in enumerate(named) if key in gone]
            if hit and referrer.narrows_owner and name != referrer.belongs_to:
                going = {*deletion.rows[referrer.name], *(r for t, rs in waiting if t == referrer.name for r in rs)}
                hit = _leaving_one_each(inputs.owners(referrer.name).tolist(), hit, going)
            if hit and (columns[0] in referrer.key or referrer.column(columns[0]).required):
                waiting.append((referrer.name, hit))
            elif hit and not referrer.column(columns[0]).is_filter:
                deletion.emptied.setdefault((referrer.name, columns[0]), []).extend(hit)
    return deletion


def _leaving_one_each(owners: list[int], hit: list[int], going: set[int]) -> list[int]:
    """Of the rows that are hit, those whose owner keeps another. The rest stay, for the checks to report."""
    keeping = {owners[row] for row in set(range(len(owners))) - going - set(hit)}
    return [row for row in hit if owners[row] in keeping]


def side_effects(inputs: Inputs, deletion: Deletion) -> list[str]:
    """In words, what goes besides the rows that were chosen."""
    lines = []
    for name, rows in deletion.rows.items():
        table = inputs.schema[name]
        if extra := sorted(rows - set(deletion.chosen.get(name, ()))):
            what = f"{counted(len(extra), 'row')} of {table.label}" if table.series else counted(len(extra), table.noun)
            lines.append(what + (f": {_names(inputs, name, extra)}" if table.named_by else ""))
    for (name, column), hit in deletion.emptied.items():
        if left := sorted(set(hit) - deletion.rows.get(name, set())):
            lines.append(f"'{inputs.schema[name].column(column).label}' of {_names(inputs, name, left)}")
    return lines + [f"{inputs.schema[t].label} of {listed(names)}" for t, names in deletion.series.items() if names]


def _names(inputs: Inputs, table: str, rows: list[int]) -> str:
    return listed([inputs.names(table)[row] for row in rows])


def delete(draft: Draft, deletion: Deletion) -> None:
    for (table, column), rows in deletion.emptied.items():
        draft.fill(table, column, rows, None)
    for table, gone in deletion.rows.items():
        if gone:
            draft.drop_rows(table, gone)
    for table, names in deletion.series.items():
        draft.drop_series(table, names)


def in_words(inputs: Inputs, elements: Iterable[Element]) -> str:
    """'wind', or '3 assets and 1 flow', for the name of an undo step."""
    tables = by_table(elements)
    parts = []
    for name, rows in tables.items():
        table = inputs.schema[name]
        own = inputs.names(name)[rows[0]].strip(ARROW) if len(rows) == len(tables) == 1 else ""
        parts.append(own or counted(len(rows), "row" if table.series else table.noun))
    return listed(parts)
