"""The tables of a file as part of a study, which supplies what they leave out: rules, money and what each row is."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.study.cells import same_cells
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.variants.tables import CHANGES


class Placed:
    """Edit `draft`, and then take the sheets back. `rows` has the place of each row of each sheet."""

    def __init__(self, host: Inputs, sheets: Mapping[str, Sheet]) -> None:
        self._sheets = {name: sheet for name, sheet in sheets.items() if sheet.columns}
        self.draft, self.rows = Draft(host), dict[str, np.ndarray]()
        self.draft.keep(CHANGES.name, [])  # the host's variants say nothing about the file
        for name, sheet in self._sheets.items():
            self.rows[name] = self._place(name, sheet)
        self._before = self.draft.inputs

    def _place(self, name: str, sheet: Sheet) -> np.ndarray:
        if self.draft.length(name):
            try:
                return np.array(merging.update(self.draft, name, sheet.columns), dtype=np.int64)
            except StudyError:
                pass  # rows that cannot be matched can still stand in for the table
        self.draft.replace(name, sheet.columns)
        return np.arange(sheet.length)

    def changed_elsewhere(self) -> list[str]:
        """The tables that the edit has changed, and that the file does not have."""
        after = self.draft.inputs
        others = (name for name in after.schema.by_name if name not in self._sheets)
        return [name for name in others if after.stored(name) is not self._before.stored(name)]

    def columns(self, name: str) -> dict[str, np.ndarray]:
        """Those of a sheet as they are now, with any that the edit has filled in its rows."""
        if name not in self._sheets:
            return {}
        if self.draft.inputs.stored(name) is self._before.stored(name):
            return self._sheets[name].columns
        old, new = self._before.cells(name), self.draft.inputs.cells(name)
        if name == CHANGES.name:  # it may have gained rows
            return new
        rows = self.rows[name]
        changed = [each for each in new if not same_cells(old[each][rows], new[each][rows]).all()]
        return self._sheets[name].columns | {each: new[each][rows] for each in changed}
