"""Which technology each asset and flow inherits its empty cells from."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.schema import Inheritance, StudyView

TECHNOLOGY_FLOWS = "technology_flows"
INPUT, OUTPUT = "input", "output"


def _of_flows(inputs: StudyView) -> list[np.ndarray]:
    """The asset that a flow leaves goes before the one that it reaches, and a row for its carrier before any."""
    keys = inputs.keys(TECHNOLOGY_FLOWS, (TECHNOLOGY, "direction", "carrier"))
    row_of = {(name, side, carrier.casefold()): row for row, (name, side, carrier) in enumerate(keys) if name}
    carriers = [carrier.casefold() for carrier in inputs.cells("flows")["carrier"]]
    technologies = np.append(inputs.cells("assets")[TECHNOLOGY], "")
    candidates = []
    for end, side in (("from_asset", OUTPUT), ("to_asset", INPUT)):
        names = technologies[inputs.referenced("flows", end)]
        candidates.append(
            [row_of.get((name, side, carrier), -1) for name, carrier in zip(names, carriers, strict=True)]
        )
        candidates.append([row_of.get((name, side, ""), -1) for name in names])
    return [np.array(rows, dtype=np.int64) for rows in candidates]


OF_ASSETS = Inheritance(TECHNOLOGIES, lambda inputs: [inputs.referenced("assets", TECHNOLOGY)])
OF_FLOWS = Inheritance(TECHNOLOGY_FLOWS, _of_flows)
