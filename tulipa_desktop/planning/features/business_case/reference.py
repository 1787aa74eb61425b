"""The same study with nothing built."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from tulipa_desktop.planning.editing.fixed_capacities import allow_shedding
from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS
from tulipa_desktop.planning.features.emissions.tables import EMISSIONS
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE
from tulipa_desktop.planning.features.reserves.tables import RESERVE_TABLE
from tulipa_desktop.planning.tables.conditions import CHANGING, STORE, YEAR_TABLE_OF
from tulipa_desktop.planning.time.milestone_years import Years, put_for_year
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS, Cell
from tulipa_desktop.study.study import Study

_LEAST = ("min_capacity", "min_storage_capacity")


def _clear(draft: Draft, table: str, column: str) -> None:
    if column in draft.schema[table].declared:
        draft.put(table, column, range(count := draft.length(table)), [None] * count)


class _Limit(NamedTuple):
    words: str
    cells: list[tuple[str, str, int, Cell]]  # a table, a column and a row, with the value that lifts it


# What an element may be held to, and the cells that say so.
_OF_ELEMENTS = {
    "the energy limits": ("assets", "max_energy_timeframe_partition", "min_energy_timeframe_partition"),
    "the least or set output": ("assets", "min_output_profile", "set_output_profile"),
    "the least or set levels": (
        "assets",
        "final_storage_level",
        "set_level_profile",
        "min_storage_level_profile",
        "min_seasonal_level_profile",
    ),
    "the set flow": ("flows", "set_flow_profile"),
}


def _limits_of(inputs: Inputs) -> Iterator[_Limit]:
    for table in (LIMIT_TABLE, RESERVE_TABLE, RELATIONSHIPS):
        for row in np.flatnonzero(inputs.in_use(table)).tolist():
            yield _Limit(
                f"the {inputs.schema[table].noun} '{inputs.names(table)[row]}'", [(table, "active", row, False)]
            )
    if inputs.is_on(EMISSIONS):
        caps = inputs.values("years", "co2_cap")
        if inputs.setting("co2_cap") not in (None, np.inf) and (np.isnan(caps).any() or not len(caps)):
            yield _Limit("the CO2 cap", [(SETTINGS, "co2_cap", 0, None)])
        for row in np.flatnonzero(np.isfinite(caps)).tolist():
            yield _Limit(
                f"the CO2 cap of {inputs.values('years', 'year')[row]:.0f}", [("years", "co2_cap", row, np.inf)]
            )
    for words, (owner, *columns) in _OF_ELEMENTS.items():
        cells = defaultdict[int, list[tuple[str, str, int, Cell]]](list)
        for table, column in product((owner, YEAR_TABLE_OF[owner]), columns):
            if column in inputs.schema[table].declared:
                for row in np.flatnonzero(~empty(inputs.cells(table)[column]) & inputs.in_use(table)).tolist():
                    cells[row if table == owner else inputs.owners(table)[row]].append((table, column, row, None))
        yield from (_Limit(f"{words} of {inputs.names(owner)[row]}", own) for row, own in cells.items())


class NothingBuilt:
    """The usual reference of a business case. Whatever forces the model to build goes too."""

    def __init__(self, inputs: Inputs) -> None:
        years = Years(inputs)
        draft = Draft(years.inputs)
        for table in (*YEAR_TABLE_OF, *YEAR_TABLE_OF.values()):
            for column in ("investable", *_LEAST):
                _clear(draft, table, column)
        _clear(draft, "investment_groups", "min_investment")
        for year in years.numbers:
            _empty_unbuilt_stores(draft, years, year)
        self._inputs, self._limits = draft.inputs, list(_limits_of(draft.inputs))
        self.limits = [limit.words for limit in self._limits]

    def study(self, dropped: Collection[int], sheds: bool = False, spills: bool = False) -> Study:
        draft = Draft(self._inputs)
        for table, column, row, value in (cell for at in dropped for cell in self._limits[at].cells):
            draft.put(table, column, [row], [value])
        if sheds:
            allow_shedding(draft)
        if spills:
            is_exact = self._inputs.values("assets", "consumer_balance_sense") == "=="
            exact = np.flatnonzero(is_exact & self._inputs.counts("assets", "consumer_balance_sense"))
            draft.fill("assets", "consumer_balance_sense", exact, ">=")
        return draft.inputs.study


def _empty_unbuilt_stores(draft: Draft, years: Years, year: int) -> None:
    """A store without room holds nothing. If its MW exist, they use what they can of its inflow."""
    view = years.view(year)

    def is_lacking(column: str) -> np.ndarray:
        held = years.cohorts("assets", year, column)
        return np.bincount(held.rows, held.existing, view.length("assets")) <= 0

    no_room = is_lacking("initial_storage_capacity") & (STORE & CHANGING).test(years.inputs, "assets")
    is_absent = no_room & is_lacking("initial_capacity")
    emptied = {"initial_storage_level": no_room, "final_storage_level": no_room, "storage_inflows": is_absent}
    for column, chosen in emptied.items():
        if len(rows := np.flatnonzero(chosen & (np.nan_to_num(view.values("assets", column)) != 0))):
            put_for_year(draft, "assets", year, [(view.names("assets")[r],) for r in rows], column, np.zeros(len(rows)))
    rows = np.flatnonzero(no_room & ~is_absent & (view.values("assets", "storage_inflows") > 0))
    draft.fill("assets", "may_spill", rows, True)
