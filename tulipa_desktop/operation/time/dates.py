"""When the subperiods of an operation study begin, in hours after its start date."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from tulipa_desktop.study.inputs import Inputs


def step_starts(inputs: Inputs, keys: Mapping[str, np.ndarray]) -> np.ndarray | None:
    """It must bear any mistake in the tables, since they are dated while they are edited."""
    if "period" not in keys or "subperiod" not in keys:
        return None
    durations = inputs.values("subperiods", "duration_h")[inputs.in_key_order("subperiods")]
    edges = np.concatenate([[0.0], np.cumsum(np.where(np.abs(durations) < 1e9, durations, np.nan))])
    within = np.interp(keys["subperiod"] - 1, np.arange(len(edges)), edges, left=np.nan, right=np.nan)
    return np.asarray((np.where(np.abs(keys["period"]) < 1e9, keys["period"], np.nan) - 1) * edges[-1] + within)
