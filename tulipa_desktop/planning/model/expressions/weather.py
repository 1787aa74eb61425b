"""Which producers follow the weather. What they leave unused is curtailed; an idle plant with outages is just idle."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.system import OUT, System
from tulipa_desktop.planning.tables.technologies import is_unserved, technology_says
from tulipa_desktop.study.money import money_parts

_CHEAP = 5.0  # euros, dollars or the like, for each MWh
_SHARE_OF_DEAREST = 0.2
_MEAN_AVAILABILITY = 0.65  # wind and sun stay below it, and plants with outages above


def follows_weather(system: System) -> np.ndarray:
    """For each asset: a producer with an availability profile, if its technology says so or it runs for nothing.

    No one threshold suits every unit of money, so a cost above 0 needs two of three signs.
    """
    held, count = system.power_fleet.cohorts[system.year], system.inputs.length("assets")
    is_producer = system.inputs.in_use("assets") & (system.asset("type") == "producer")
    names = system.years.of_vintages("assets", "availability_profile", held.rows, held.vintages)
    varies, cost = is_producer & (np.bincount(held.rows, names != "", count) > 0), _running_cost(system)
    is_real = is_producer & ~is_unserved(system.inputs)
    spans, availability = system.whole_spans(system.assets(where=varies)), np.ones(count)
    totals = np.bincount(spans.rows, system.total(spans, "availability_profile", 1.0), count)
    availability[varies] = totals[varies] / system.timesteps.length
    signs = (
        cost * money_parts(system.inputs.study.money)[1] <= _CHEAP,
        cost <= _SHARE_OF_DEAREST * cost[is_real].max(initial=0.0),
        availability < _MEAN_AVAILABILITY,
    )
    is_ticked, is_said = technology_says(system.inputs, "follows_weather")
    return np.asarray(varies & np.where(is_said, is_ticked, (cost <= 0) | (np.sum(signs, axis=0) >= 2)))


def _running_cost(system: System) -> np.ndarray:
    """Of each asset's cheapest flow out."""
    flows, cost = system.flow_blocks.elements, np.full(system.inputs.length("assets"), np.inf)
    rates = flows["variable_cost"] + flows["commodity_price"] / flows["producer_efficiency"]
    np.minimum.at(cost, system.asset_at[OUT], rates + flows["emission_factor"] * system.inputs.setting("co2_price"))
    return np.where(np.isinf(cost), 0.0, cost)
