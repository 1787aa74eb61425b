"""Makes the table of statistics, which every kind of study has."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.results.declarations import STATISTICS, Owner

AT_LIMIT = 1 - 1e-6


def ratio(top: Any, bottom: Any) -> np.ndarray:
    """Empty where there is next to nothing to divide by."""
    top, bottom = np.broadcast_arrays(np.asarray(top, dtype=float), np.asarray(bottom, dtype=float))
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=np.abs(bottom) > 1e-9))


def with_investments(statistics: pd.DataFrame, investments: pd.DataFrame, outlays: pd.DataFrame) -> pd.DataFrame:
    built = {
        (name, kind): sizes for name, kind, *sizes in investments[["type", "capacity", "storage_capacity"]].itertuples()
    }
    paid = {owner: outlay for owner, outlay in outlays["outlay"].items() if outlay}
    sizes = np.array([built.get(owner, (np.nan, np.nan)) for owner in statistics.index]).reshape(-1, 2)
    outlay = [paid.get(owner, np.nan) for owner in statistics.index]
    return statistics.assign(built=sizes[:, 0], storage_built=sizes[:, 1], outlay=np.array(outlay, dtype=float))


def statistics_of(owners: Sequence[Owner], **columns: Any) -> pd.DataFrame:
    """The columns that are not given do not apply."""
    names, cells = list(STATISTICS.declared)[2:], np.full((len(STATISTICS.declared) - 2, len(owners)), np.nan)
    for name, values in columns.items():
        cells[names.index(name)] = values + 0.0
    index = pd.MultiIndex.from_arrays(np.array(owners, dtype=object).reshape(-1, 2).T, names=STATISTICS.key)
    return pd.DataFrame(cells.T, index, names)
