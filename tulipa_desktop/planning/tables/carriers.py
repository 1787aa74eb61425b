"""The carrier of each flow and asset, also where the study names none."""

from __future__ import annotations

from collections import Counter

import numpy as np

from tulipa_desktop.planning.tables.converters import rated_flows
from tulipa_desktop.study.schema import StudyView


def flow_carriers(inputs: StudyView) -> np.ndarray:
    """In the spelling that comes first. A flow without one carries what the others at its ends do."""
    spellings: dict[str, str] = {}
    carriers = np.array(
        [spellings.setdefault(each.casefold(), each) for each in inputs.values("flows", "carrier")], object
    )
    passes_on = np.append(inputs.values("assets", "type") != "conversion", False)
    ends = [inputs.referenced("flows", end) for end in ("from_asset", "to_asset")]
    at_asset = np.full(len(passes_on), "", dtype=object)
    while (blank := carriers == "").any() and not blank.all():
        for at in ends:
            at_asset[at[~blank & passes_on[at]]] = carriers[~blank & passes_on[at]]
        for at in ends:
            carriers = np.where(carriers == "", at_asset[at], carriers)
        if (blank == (carriers == "")).all():
            break
    return carriers


def asset_carriers(inputs: StudyView) -> list[str]:
    """What its capacity or its demand refers to: a converter's rated carrier, or else what it mostly gives."""
    seen: list[Counter[str]] = [Counter() for _ in range(inputs.length("assets") + 1)]
    source, target = (inputs.referenced("flows", end).tolist() for end in ("from_asset", "to_asset"))
    for carrier, a, b, leaves, arrives in zip(flow_carriers(inputs), source, target, *rated_flows(inputs), strict=True):
        seen[a][carrier] += 1000 * bool(leaves)
        seen[b][carrier] += 10**6 if arrives else 1
    return [each.most_common(1)[0][0] if each else "" for each in seen[:-1]]
