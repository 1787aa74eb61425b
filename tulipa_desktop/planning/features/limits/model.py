"""Limits on sums of capacity, energy and emissions."""

from functools import partial

import numpy as np

from tulipa_desktop.planning.features.limits.expressions import bounds_of, limit_sums, times_in_budget
from tulipa_desktop.planning.features.limits.firm_capacity import firm_stores, sustained_power
from tulipa_desktop.planning.features.limits.tables import FIRM, LIMIT_TABLE
from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Elements
from tulipa_desktop.solver.modelling.linear import Linear, Relation, stacked
from tulipa_desktop.solver.modelling.program import Rows, family


def _bounded(chosen: Elements, amounts: Linear, references: Linear, has_margin: np.ndarray) -> Rows:
    """A share of a demand that decisions change has rows of its own."""
    least, most = bounds_of(chosen, np.where(references.has_terms, np.nan, references.constant))
    least = np.where(has_margin, np.where(chosen["measure"] == FIRM, np.nan, chosen["min_amount"]), least)
    lower, upper = np.where(np.isnan(least), -np.inf, least), np.where(np.isnan(most), np.inf, most)
    return Rows(chosen, Relation(amounts, lower, upper))


def _shares(chosen: Elements, amounts: Linear, references: Linear, has_margin: np.ndarray) -> Rows:
    """Tagged with 0 for the least share, and 1 for the most."""
    shares = np.stack([np.where(has_margin, np.nan, chosen["min_share"]), chosen["max_share"]], axis=1)
    own, sides = np.nonzero(np.isfinite(shares) & references.has_terms[:, None])
    relation = amounts[own].compares(np.array([">=", "<="])[sides], references[own] * shares[own, sides])
    return Rows(Elements(chosen.inputs, LIMIT_TABLE, chosen.rows[own], sides), relation)


def _of_year(system: System) -> tuple[Elements, Linear, Linear, np.ndarray]:
    sums = limit_sums(system)
    own = np.flatnonzero(~system.inputs.values(LIMIT_TABLE, "is_budget")[sums.rows])
    chosen = Elements(system.inputs, LIMIT_TABLE, sums.rows[own])
    return chosen, sums.amounts[own], sums.references[own], np.isin(chosen.rows, list(sums.margins))


def _of_all_years(pathway: Pathway) -> tuple[Elements, Linear, Linear, np.ndarray]:
    inputs = pathway.years.inputs
    is_budget = inputs.in_use(LIMIT_TABLE) & inputs.values(LIMIT_TABLE, "is_budget")
    chosen = Elements(inputs, LIMIT_TABLE, np.flatnonzero(is_budget))
    total = references = pathway.program.zeros(len(chosen))
    for system in pathway.systems.values():
        sums, times = limit_sums(system), times_in_budget(system, chosen)
        own = np.searchsorted(sums.rows, chosen.rows)
        total, references = total + sums.amounts[own] * times, references + sums.references[own] * times
    return chosen, total, references, np.zeros(len(chosen), dtype=bool)


@family()
def limit(system: System) -> Rows:
    """In each of its years, a limit's sum lies within its bounds."""
    return _bounded(*_of_year(system))


@family()
def limit_share(system: System) -> Rows:
    """It keeps its share of a demand that includes what converters take."""
    return _shares(*_of_year(system))


@family()
def budget(pathway: Pathway) -> Rows:
    """For a limit over all years, that holds for the sum over the years that the milestone years stand for."""
    return _bounded(*_of_all_years(pathway))


@family()
def budget_share(pathway: Pathway) -> Rows:
    """So does its share of such a demand."""
    return _shares(*_of_all_years(pathway))


def _tightest(surplus: Linear, is_wanted: np.ndarray) -> np.ndarray:
    """Of timesteps that differ only in a constant, such as all dark hours, one row is enough."""
    matrix, steps = surplus.matrix.sorted_indices(), np.flatnonzero(is_wanted)
    matrix.eliminate_zeros()
    first: dict[bytes, int] = {}
    for step in steps[np.argsort(surplus.constant[steps], kind="stable")].tolist():
        terms = slice(matrix.indptr[step], matrix.indptr[step + 1])
        first.setdefault(matrix.indices[terms].tobytes() + matrix.data[terms].tobytes(), step)
    return np.isin(np.arange(len(surplus)), list(first.values()))


@family()
def margin(system: System) -> Rows:
    """Capacity is at least its share of the demand in every timestep. A least amount of firm MW holds at the peak."""
    cell, keys, surpluses, wanted = partial(system.inputs.values, LIMIT_TABLE), [], [], [np.empty(0, dtype=bool)]
    for row, each in limit_sums(system).margins.items():
        if np.isfinite(share := cell("min_share")[row]):
            keys.append((row, 0))
            surpluses.append(each.capacity - each.demand * share)
            wanted.append(_tightest(surpluses[-1], each.is_counted))
        if np.isfinite(amount := cell("min_amount")[row]) and cell("measure")[row] == FIRM:
            keys.append((row, 1))
            surpluses.append(each.capacity - amount)
            wanted.append(_tightest(surpluses[-1], each.is_peak))
    rows, tags = np.array(keys, dtype=np.int64).reshape(-1, 2).T
    steps = system.steps(Elements(system.inputs, LIMIT_TABLE, rows, tags))
    return Rows(steps, stacked(surpluses, system.program.width).at_least(0.0), where=np.concatenate(wanted))


@family(is_limit=True)
def firm_power_limit(system: System) -> Rows:
    """A store without a stated credit is firm for at most its capacity."""
    stores = firm_stores(system)
    return Rows(stores, system.each("firm_power").at_most(installed_capacity(system)[stores.rows]))


@family(is_limit=True)
def firm_energy_limit(system: System) -> Rows:
    """And for at most the power that it can keep up for four hours."""
    return Rows(firm_stores(system), system.each("firm_power").at_most(sustained_power(system)))
