"""What stored water is worth for each MWh that it can give, by period and by how full its reservoir is."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.system import System, level_to_end_with
from tulipa_desktop.operation.results.paths import Reservoirs
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.solver.policy.problem import Cuts

_OF_CUTS, _OF_SCENARIOS = np.linspace(0, 100, 41), np.linspace(0, 100, 11)
_HAIR = 1e-7  # of the useful volume


def _curves(reservoirs: Reservoirs, fillings: np.ndarray, per_hm3: np.ndarray) -> pd.DataFrame:
    """`per_hm3` is by period, filling and reservoir."""
    periods = len(per_hm3)
    values = ratio(per_hm3, reservoirs.mwh_per_hm3[:periods, None]) + 0.0
    index = pd.MultiIndex.from_product([np.arange(periods) + 1, fillings], names=("period", "filling"))
    columns = pd.Index(reservoirs.names, dtype=object)
    return pd.DataFrame(values.reshape(len(index), len(columns)), index, columns)


def curves_of_scenarios(system: System, solution: Solution) -> pd.DataFrame:
    """Without a policy, only the fillings that the solution passes through are known. Each gets its mean value."""
    reservoirs, steps, horizon = Reservoirs(system), system.water.steps, system.horizon
    own, at = reservoirs.entries, steps.find(reservoirs.entries)
    volumes = system["volume"].value(solution.values)[at].reshape(own.shape).T
    values = -system.marginal(steps, solution.duals["water_balance"])[at].reshape(own.shape).T
    nearest = np.nan_to_num(reservoirs.filling(volumes) / _OF_SCENARIOS[1]).round().astype(np.int64)
    cells = horizon.period[own.steps][:, None], nearest, np.arange(len(own.rows))
    totals, counts = np.zeros((2, horizon.periods, len(_OF_SCENARIOS), len(own.rows)))
    np.add.at(totals, cells, values)
    np.add.at(counts, cells, 1)
    return _curves(reservoirs, _OF_SCENARIOS, ratio(totals, counts))


def _at_the_end(system: System, reservoirs: Reservoirs) -> np.ndarray:
    """By filling and reservoir: the end value below the initial volume, and nothing above it."""
    own = reservoirs.entries
    targets = level_to_end_with(own, "volume_hm3").reshape(own.shape)[:, -1]
    is_below = reservoirs.lowest + reservoirs.useful * _OF_CUTS[:, None] / 100 < targets
    return np.where(is_below, system.end_value * reservoirs.mwh_per_hm3[-1], 0.0)


def curves_of_cuts(system: System, cuts: list[Cuts], medians: np.ndarray, discount: float) -> pd.DataFrame:
    """The other stocks are at `medians`. Outside the range that training visited, cuts can say 0 for valuable water."""
    reservoirs = Reservoirs(system)
    values = np.zeros((system.horizon.cycle, len(_OF_CUTS), len(reservoirs.rows)))
    values[-1] = _at_the_end(system, reservoirs)
    for period, own in enumerate(cuts):
        constants = np.append(own.constants, own.floor)
        slopes = np.vstack([own.slopes, np.zeros(own.slopes.shape[1])])
        for at, (lowest, useful) in enumerate(zip(reservoirs.lowest, reservoirs.useful, strict=True)):
            volumes, hair = lowest + useful * _OF_CUTS / 100, _HAIR * useful
            is_known = (volumes >= own.lowest[at] - hair) & (volumes <= own.highest[at] + hair)
            # Where two cuts meet at an end of the range, the one on its inner side is meant.
            within = np.maximum(np.minimum(volumes, own.highest[at] - hair), own.lowest[at] + hair)
            moved = np.where(is_known, within - medians[period, at], 0.0)
            highest = (constants + slopes @ medians[period] + moved[:, None] * slopes[:, at]).argmax(axis=1)
            values[period, :, at] = np.where(is_known, -discount * slopes[highest, at], np.nan)
    return _curves(reservoirs, _OF_CUTS, values)
