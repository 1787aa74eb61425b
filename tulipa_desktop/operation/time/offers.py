"""The units behind the offers of reserve."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study.inputs import Inputs

OFFERS = "reserve_offers"


def offering_rows(inputs: Inputs, table: str) -> np.ndarray:
    """For each offer, its unit's row in this table, or -1."""
    return np.where(inputs.values(OFFERS, "table") == table, inputs.rows_named(OFFERS, ("name",), table), -1)
