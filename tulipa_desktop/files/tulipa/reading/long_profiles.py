"""Turns Tulipa's profiles, a row for each value, into a column for each profile."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.files.tulipa.case_folder import CaseFolder
from tulipa_desktop.study.cells import as_stored, exact_text, with_defaults
from tulipa_desktop.study.problems import MOST_ALIKE, error
from tulipa_desktop.study.schema import CellType, Column, Table
from tulipa_desktop.study.study import Origin

# Tulipa 0.9 has one file for all types.
ANY_TYPE = ""


class Profiles:
    """All the profiles on one axis. Up to Tulipa 0.8, a name is unique only within its type."""

    def __init__(self, case: CaseFolder, prefix: str, table: Table) -> None:
        self._case, self._table = case, table
        keys = [prefix, *(key for key in case.files if key.startswith(f"{prefix}-"))]
        sheets = {key[len(prefix) + 1 :].replace("-", "_"): case.read(key, self._long_table()) for key in keys}
        sheets = {kind: sheet for kind, sheet in sheets.items() if sheet.length and self._has_sound_keys(sheet)}
        found = [(kind, name) for kind, sheet in sheets.items() for name in pd.unique(sheet.columns["profile_name"])]
        self._uses = Counter([*(name for _, name in found), *table.declared])
        self._names = {
            (kind, name): self._qualified(kind, name) if self._uses[name] > 1 else name for kind, name in found
        }
        self.sheet = self._widened(sheets) if sheets else Sheet()

    def name_of(self, kind: str, name: str) -> str:
        """Our name for a profile. If there is no such profile, a name that the checks will not find either."""
        known = self._names.get((kind, name)) or self._names.get((ANY_TYPE, name))
        return known or (self._qualified(kind, name) if self._uses[name] else name)

    @staticmethod
    def _qualified(kind: str, name: str) -> str:
        return f"{name} ({kind.replace('_', ' ') or 'profile'})"

    def _long_table(self) -> Table:
        name = Column("profile_name", "Profile name", CellType.TEXT, "", required=True)
        value = Column("value", "Value", CellType.NUMBER, "", required=True)
        keys = (replace(column, required=True) for column in self._table.columns)
        return replace(self._table, columns=(name, *keys, value), series=None, key=())

    def _has_sound_keys(self, sheet: Sheet) -> bool:
        nameless = np.flatnonzero(sheet.columns["profile_name"] == "").tolist()
        faults = [(row, "has no profile name. Fill it in") for row in nameless]
        for column in self._table.columns:
            cells = sheet.columns[column.name]
            numbers = with_defaults(replace(column, default=None), cells)
            wrong = ~((numbers >= 1) & (numbers <= (column.maximum or np.inf)) & (numbers == np.floor(numbers)))
            faults += [
                (row, f"has '{exact_text(cells[row])}' as its {column.name}. Enter a whole number from 1 to 1,000,000")
                for row in np.flatnonzero(wrong)[:MOST_ALIKE].tolist()
            ]
        if not faults:
            keys = pd.DataFrame({name: sheet.columns[name] for name in ("profile_name", *self._table.key)})
            repeated = np.flatnonzero(keys.duplicated())[:MOST_ALIKE].tolist()
            names = sheet.columns["profile_name"]
            faults = [(row, f"gives '{names[row]}' a second value for the same step. Delete one") for row in repeated]
        for row, fault in faults[:MOST_ALIKE]:
            self._case.problems.append(error(f"{sheet.origins[None].of(row)} {fault}.", self._table.name))
        return not faults

    def _widened(self, sheets: dict[str, Sheet]) -> Sheet:
        table, base = self._table, 1 << 24  # above any key, so that a step's keys fit in one number
        codes = {
            kind: sum(sheet.columns[key].astype(np.int64) * base**at for at, key in enumerate(reversed(table.key)))
            for kind, sheet in sheets.items()
        }
        steps = np.unique(np.concatenate(list(codes.values())))
        wide = Sheet(length=len(steps))
        for at, key in enumerate(reversed(table.key)):
            wide.columns[key] = (steps // base**at % base).astype(float)
        for kind, sheet in sheets.items():
            rows = np.asarray(np.searchsorted(steps, codes[kind]))
            origin, values = sheet.origins[None], sheet.columns["value"]
            lines = np.asarray(origin.lines)
            for name, own in pd.Series(rows).groupby(sheet.columns["profile_name"], sort=False).indices.items():
                cells, own_lines = np.full(len(steps), np.nan, dtype=values.dtype), np.zeros(len(steps), dtype=np.int32)
                cells[rows[own]], own_lines[rows[own]] = values[own], lines[own]
                ours = self._names[kind, name]
                wide.columns[ours] = as_stored(table.column(ours), cells)
                wide.origins[ours] = Origin(origin.file, own_lines)  # type: ignore[arg-type]
        return wide
