"""What is held of each reserve, and what that is worth."""

import numpy as np
import pandas as pd

from tulipa_desktop.planning.features.reserves.expressions import offers, requirement, reserve_blocks
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.results.statistics import ratio


def _counted(solved: YearSolution, blocks: Blocks, rates: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """A period without weight has no prices, and counts for nothing."""
    hours = solved.system.hours(blocks) * weights[solved.system.span(blocks)]
    return np.where(hours > 0, rates * hours, 0.0)


def reserve_revenue(solved: YearSolution, weights: np.ndarray) -> np.ndarray:
    """For each row of the assets."""
    own, held = offers(solved.system), solved.values[solved.system.variables["reserve_held"].columns]
    earned = _counted(solved, own.blocks, held * solved.prices("reserve_requirement")[own.reserve_entries], weights)
    return np.bincount(own.blocks.rows, earned, len(solved.capacity))


def reserve_totals(solved: YearSolution, weights: np.ndarray) -> pd.DataFrame:
    system = solved.system
    blocks, wanted = reserve_blocks(system), requirement(system)
    lacking = solved.values[system.variables["reserve_shortfall"].columns]
    required, short, hours, paid = (
        np.bincount(blocks.element, _counted(solved, blocks, rates, weights), len(blocks.elements)).astype(float)
        for rates in (wanted, lacking, lacking > 1e-6, wanted * solved.prices("reserve_requirement"))
    )
    columns = {"required": required, "shortfall": short, "hours_short": hours, "price": ratio(paid, required)}
    return pd.DataFrame(columns, pd.Index(blocks.elements.names(), name="name", dtype=object))


def reserve_series(solved: YearSolution, steps: pd.Index) -> dict[str, pd.DataFrame]:
    system = solved.system
    own, blocks = offers(system), reserve_blocks(system)
    held = own.blocks.by_step(solved.values[system.variables["reserve_held"].columns] + 0.0)
    prices = blocks.by_step(solved.prices("reserve_requirement") + 0.0)
    return {
        "reserve_held": pd.DataFrame(held, steps, own.rows.names()),
        "reserve_prices": pd.DataFrame(prices, steps, blocks.elements.names()),
    }
