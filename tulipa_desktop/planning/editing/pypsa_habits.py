"""Fills in the cells that give a study from PyPSA the answer that PyPSA gives."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.checks.both_ways import (
    BothWays,
    absent_lines,
    held_cells,
    lossy_round_trips,
    repeating_periods,
)
from tulipa_desktop.planning.features.limits import tables as limits
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, TERMS
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES, YEAR_TABLE_OF
from tulipa_desktop.planning.tables.counted_carriers import CountedCarriers
from tulipa_desktop.planning.time.milestone_years import put_for_year
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.labels import TECHNOLOGY

FROM_PYPSA = "Opened from a PyPSA network."  # how the description of such a study begins


def keep_pypsa_habits(draft: Draft) -> None:
    study = BothWays(draft.inputs)
    for table, is_lossy in lossy_round_trips(study).items():
        rows = np.flatnonzero(is_lossy)
        draft.fill(table, "may_run_both_ways", rows, True)
    rows = np.flatnonzero(absent_lines(study)["flows"])
    draft.fill("flows", "ties_angles_if_absent", rows, True)
    if repeating_periods(study)["assets"].any():
        draft.put("rep_periods", "repeats", range(count := draft.length("rep_periods")), [False] * count)
    _end_lifetimes(draft, study)
    _count_as_rated(draft, study)


def _end_lifetimes(draft: Draft, study: BothWays) -> None:
    """An existing capacity would hold on past the years for which it is given."""
    for table in YEAR_TABLE_OF:
        keys = study.inputs.keys(table, study.inputs.schema[table].key)
        for column, year, is_held in held_cells(study, table):
            held, meant = (rules.view(year).values(table, column) for rules in (study.physical, study.tulipa))
            if len(rows := np.flatnonzero(is_held & (held != meant))):
                put_for_year(draft, table, year, [keys[row] for row in rows], column, meant[rows])


def _count_as_rated(draft: Draft, study: BothWays) -> None:
    """A limit on a technology counts in one carrier. Terms that name each asset count it as it is rated."""
    inputs, types = study.inputs, study.asset("type")
    carriers, cell = CountedCarriers(inputs), partial(inputs.values, LIMIT_TABLE)
    is_plain = (
        (cell(TECHNOLOGY) != "") & (cell("carrier") == "") & np.isnan(cell("min_share")) & np.isnan(cell("max_share"))
    )
    is_plain &= ~np.isin(np.arange(len(is_plain)), inputs.owners(TERMS))
    is_plain &= ~np.isin(cell("measure"), (limits.EMITTED, limits.FIRM, limits.RENEWABLE))
    for row in np.flatnonzero(is_plain).tolist():
        assets, candidates = carriers.counted_assets(row), carriers.of_limit(row) or []
        assets &= np.isin(types, (*SIZED_TYPES, "market"))
        is_alike = len(candidates) == 1 and carriers.touches(candidates[0], "from_asset")[assets].all()
        if not is_alike or "conversion" in types[assets]:
            names = study.asset("name")[assets]
            draft.append(TERMS, len(names), {"limit": [cell("name")[row]] * len(names), "asset": names})
