"""Committed assets whose capacity is no whole number of units. What is left over is one smaller unit."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import PLANT
from tulipa_desktop.planning.tables.conditions import CHANGING
from tulipa_desktop.planning.time.milestone_years import Years

# Dividing MW by a rounded unit size, such as 100 by 33.333333, leaves such dust.
UNIT_TOLERANCE = 1e-6


def beyond_whole(units: np.ndarray) -> np.ndarray:
    rest = units - np.floor(units + UNIT_TOLERANCE)
    return np.where(rest > UNIT_TOLERANCE, rest, 0.0)


def existing_units(years: Years, year: int) -> np.ndarray:
    """For each asset."""
    size = years.view(year).values("assets", "capacity")
    return np.divide(years.existing_power(year), size, out=np.zeros(len(size)), where=size > 0)


def _runs_whole_units(years: Years) -> np.ndarray:
    inputs = years.inputs
    is_plant = PLANT.test(inputs, "assets") & inputs.in_use("assets")
    return is_plant & inputs.values("assets", "unit_commitment_integer") & years.is_physical


def chooses_smaller_unit(years: Years) -> np.ndarray:
    """For each asset: whether what is built or retired decides the size of that unit."""
    is_chosen = CHANGING.test(years.inputs, "assets") & ~years.inputs.values("assets", "investment_integer")
    return _runs_whole_units(years) & is_chosen


def has_smaller_unit(years: Years, year: int) -> np.ndarray:
    if not (is_whole := _runs_whole_units(years)).any():
        return is_whole
    return chooses_smaller_unit(years) | (is_whole & (beyond_whole(existing_units(years, year)) > 0))
