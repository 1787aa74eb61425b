"""The carrier of each flow and asset, also where the study names none, and the one by which a converter is rated."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import TOGETHER
from tulipa_desktop.planning.tables.conditions import CONVERTER, flow_ends
from tulipa_desktop.study.schema import StudyView

_RATED_INPUT, _GIVEN, _TAKEN, _OTHER, _INACTIVE = range(5)


def flow_carriers(inputs: StudyView) -> np.ndarray:
    """In the spelling that comes first. A flow without one carries what the others at its ends do."""
    spellings: dict[str, str] = {}
    named = inputs.values("flows", "carrier")
    carriers = np.array([spellings.setdefault(carrier.casefold(), carrier) for carrier in named], object)
    passes_on = np.append(inputs.values("assets", "type") != "conversion", False)
    ends = flow_ends(inputs)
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
    """What its capacity or its demand refers to: a converter's rated carrier, or else what it gives, or takes.

    Of several, it is the one that counts most in its capacity and its balance, and then the first in the alphabet.
    """
    ranks: list[list[tuple[int, float, float, bool, str, str]]] = [[] for _ in range(inputs.length("assets") + 1)]
    source, target = (rows.tolist() for rows in flow_ends(inputs))
    in_capacity, in_balance = (inputs.values("flows", f"{each}_coefficient") for each in ("capacity", "conversion"))
    leaves, arrives = rated_flows(inputs)
    is_used = inputs.in_use("flows")
    for flow, carrier in enumerate(flow_carriers(inputs)):
        rest = (-in_capacity[flow], -in_balance[flow], not carrier, carrier.casefold(), carrier)
        lateness = 0 if is_used[flow] else _INACTIVE
        ranks[source[flow]].append((lateness + (_GIVEN if leaves[flow] else _OTHER), *rest))
        ranks[target[flow]].append((lateness + (_RATED_INPUT if arrives[flow] else _TAKEN), *rest))
    return [min(each)[-1] if each else "" for each in ranks[:-1]]


def folded(names: np.ndarray) -> np.ndarray:
    """Carriers are the same in any letter case."""
    return np.array([each.casefold() for each in names], dtype=object)


def rated_carriers(inputs: StudyView) -> np.ndarray:
    return np.where(CONVERTER.test(inputs, "assets"), folded(inputs.values("assets", "rated_carrier")), "")


def rated_flows(inputs: StudyView) -> tuple[np.ndarray, np.ndarray]:
    """For each flow: whether it counts as the output of the asset that it leaves, and of the one that it reaches."""
    rated, carriers = np.append(rated_carriers(inputs), ""), folded(inputs.values("flows", "carrier"))
    source, target = flow_ends(inputs)
    leaves = (rated[source] == "") | (rated[source] == carriers)
    is_counted = inputs.in_use("flows") & (inputs.values("flows", "capacity_coefficient") > 0)
    has_rated_output = np.isin(target, source[leaves & is_counted])
    return leaves, (rated[target] != "") & (rated[target] == carriers) & ~has_rated_output


def makes_together(inputs: StudyView) -> np.ndarray:
    """For each asset."""
    return CONVERTER.test(inputs, "assets") & (inputs.values("assets", "output_mode") == TOGETHER)
