"""What a converter's rated carrier and its way of making outputs mean for its flows."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import TOGETHER
from tulipa_desktop.planning.tables.conditions import CONVERTER
from tulipa_desktop.study.schema import StudyView


def folded(names: np.ndarray) -> np.ndarray:
    """Carriers are the same in any letter case."""
    return np.array([each.casefold() for each in names], dtype=object)


def rated_carriers(inputs: StudyView) -> np.ndarray:
    return np.where(CONVERTER.test(inputs, "assets"), folded(inputs.values("assets", "rated_carrier")), "")


def rated_flows(inputs: StudyView) -> tuple[np.ndarray, np.ndarray]:
    """For each flow: whether it counts as the output of the asset that it leaves, and of the one that it reaches."""
    rated, carriers = np.append(rated_carriers(inputs), ""), folded(inputs.values("flows", "carrier"))
    source, target = (inputs.referenced("flows", end) for end in ("from_asset", "to_asset"))
    leaves = (rated[source] == "") | (rated[source] == carriers)
    is_counted = inputs.in_use("flows") & (inputs.values("flows", "capacity_coefficient") > 0)
    has_rated_output = np.isin(target, source[leaves & is_counted])
    return leaves, (rated[target] != "") & (rated[target] == carriers) & ~has_rated_output


def makes_together(inputs: StudyView) -> np.ndarray:
    """For each asset."""
    return np.asarray(CONVERTER.test(inputs, "assets") & (inputs.values("assets", "output_mode") == TOGETHER))
