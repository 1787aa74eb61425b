"""The payments that a binding limit implies: what it counts pays or earns its shadow price, and its holder the rest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import compress

import numpy as np

from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE
from tulipa_desktop.planning.model.expressions.carriers import counted_carriers
from tulipa_desktop.planning.model.system import IN, System
from tulipa_desktop.planning.model.year_index import YearIndex
from tulipa_desktop.planning.results.elements import bearers, owners
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.results.declarations import LIMIT, Owner
from tulipa_desktop.study.labels import REGION

_YEARLY, _OVER_ALL_YEARS = ("emission_cap", "limit", "limit_share", "margin"), ("budget", "budget_share")
_CO2_CAP: Owner = ("CO2 cap", LIMIT)


def limit_payments(solved: YearSolution, served: Mapping[Owner, float]) -> dict[Owner, float]:
    """In that year, and they add up to 0. A limit that is a share of demand is funded by its consumers.

    A variable pays −dual × coefficient × value, so capacity that exists already neither pays nor earns.
    """
    system, payments = solved.system, defaultdict[Owner, float](float)
    for family in (each for each in system.program.constraints if each.name in (*_YEARLY, *_OVER_ALL_YEARS)):
        duals = np.nan_to_num(solved.solution.duals[family.name][family.entries])
        if isinstance(family.index, YearIndex):
            share = family.index.shares[system.year]
            duals = duals * ((family.entries >= share.start) & (family.entries < share.stop))
        binding = np.flatnonzero(np.abs(duals) > 1e-9)
        limits = np.array([family.index.place(entry).position for entry in family.entries[binding].tolist()])
        for limit in np.unique(limits).tolist():
            rows = binding[limits == limit]
            paid = -(family.matrix[rows].T @ duals[rows]) * solved.values[: system.program.width]
            by_owner = _by_owner(system, paid / system.years.operating_weight(system.year), family.name in _YEARLY)
            holders = {_CO2_CAP: 1.0} if family.name == "emission_cap" else _holders(system, limit, served)
            for owner, amount in by_owner.items():
                payments[owner] += amount
            for owner, part in holders.items():
                payments[owner] -= part * sum(by_owner.values())
    return payments


def _by_owner(system: System, paid: np.ndarray, of_every_year: bool) -> dict[Owner, float]:
    sums = defaultdict[Owner, float](float)
    for variables in (each for each in system.program.variables if paid[each.columns].any()):
        assert isinstance(variables.index, YearIndex)
        for year, index in variables.index.parts.items():
            if isinstance(index, Blocks | Elements) and (of_every_year or year == system.year):
                paying = bearers(system.inputs, (index.elements if isinstance(index, Blocks) else index).table)
                by_row = np.bincount(index.rows, paid[variables.columns][variables.index.shares[year]])
                for row in np.flatnonzero(by_row).tolist():
                    sums[paying[row]] += by_row[row]
    return sums


def _holders(system: System, limit: int, served: Mapping[Owner, float]) -> dict[Owner, float]:
    """Each with its share."""
    inputs, carriers = system.inputs, counted_carriers(system)
    if any(np.isfinite(inputs.values(LIMIT_TABLE, side)[limit]) for side in ("min_share", "max_share")):
        carrier = next(iter(carriers.of_limit(limit) or ()), "")
        is_within = carriers.within(LIMIT_TABLE, limit, REGION) & carriers.touches(carrier, IN)
        energy = {owner: served[owner] for owner in compress(owners(inputs, "assets"), is_within) if owner in served}
        if (total := sum(energy.values())) > 0:
            return {owner: amount / total for owner, amount in energy.items()}
    return {(inputs.names(LIMIT_TABLE)[limit], LIMIT): 1.0}
