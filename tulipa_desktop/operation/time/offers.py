"""The units behind the offers of reserve."""

from __future__ import annotations

from collections import Counter

import numpy as np

from tulipa_desktop.study.inputs import Inputs

OFFERS = "reserve_offers"


def offer_names(inputs: Inputs) -> list[str]:
    """Units of different tables may share a name, and their offers must stay apart in the results."""
    counts = Counter(names := inputs.names(OFFERS))
    return [
        f"{name} ({inputs.schema[table].noun})" if counts[name] > 1 else name
        for name, table in zip(names, inputs.values(OFFERS, "table"), strict=True)
    ]


def offering_rows(inputs: Inputs, table: str) -> np.ndarray:
    """For each offer, its unit's row in this table, or -1."""
    return np.where(inputs.values(OFFERS, "table") == table, inputs.rows_named(OFFERS, ("name",), table), -1)
