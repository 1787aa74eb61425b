"""The series by which a reduction finds the hours that decide how much capacity is needed."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.carriers import asset_carriers
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.time.annual_demand import ANNUAL
from tulipa_desktop.planning.time.axes import YEAR_HOURS, Timesteps, series_on
from tulipa_desktop.study.inputs import Inputs


def _profile(inputs: Inputs, timesteps: Timesteps, name: str) -> np.ndarray:
    is_known = name in inputs.series_names("profiles")
    return series_on(timesteps, inputs, "profiles", [name])[0] if is_known else np.ones(timesteps.length)


def _finite(inputs: Inputs, column: str) -> np.ndarray:
    return np.nan_to_num(inputs.values("assets", column), posinf=0, neginf=0)


def demand_of(inputs: Inputs, timesteps: Timesteps, among: np.ndarray | bool = True) -> np.ndarray:
    """In MW, of the consumers `among` the assets."""
    demand = np.zeros(timesteps.length)
    for row in np.flatnonzero(inputs.counts("assets", "demand_profile") & among).tolist():
        shares = _profile(inputs, timesteps, inputs.values("assets", "demand_profile")[row])
        annual, peak = inputs.values("assets", ANNUAL)[row], _finite(inputs, "peak_demand")[row]
        demand += shares * (annual / YEAR_HOURS / shares.mean() if np.isfinite(annual) and shares.mean() > 0 else peak)
    return demand


def net_demand_of(inputs: Inputs, timesteps: Timesteps) -> np.ndarray | None:
    """Demand less what producers with an availability profile offer. None if there are none.

    What will be built is not known yet. So each profile that can be built gets an equal share of the energy that the
    existing ones leave.
    """
    profiles, capacity = inputs.values("assets", "availability_profile"), _finite(inputs, "initial_capacity")
    is_variable = inputs.counts("assets", "availability_profile") & (inputs.values("assets", "type") == "producer")
    is_variable &= np.isin(profiles, np.array(inputs.series_names("profiles"), dtype=object))
    offers = {name: _profile(inputs, timesteps, name) for name in sorted(set(profiles[is_variable]))}
    offers = {name: offer for name, offer in offers.items() if np.ptp(offer) > 0 and offer.sum() > 0}
    if not offers:
        return None
    carriers = np.array(asset_carriers(inputs), dtype=object)
    net = demand_of(inputs, timesteps, np.isin(carriers, carriers[is_variable]))
    net = net if net.any() else demand_of(inputs, timesteps)  # they reach their demand through converters
    for name, offer in offers.items():
        net -= offer * capacity[is_variable & (profiles == name)].sum()
    can_grow = ever(inputs, "assets", "investable")
    growing = [offer for name, offer in offers.items() if (is_variable & can_grow & (profiles == name)).any()]
    left = max(net.sum(), 0.0)
    for offer in growing:
        net -= offer * left / len(growing) / offer.sum()
    return net if np.ptp(net) > 0 else None
