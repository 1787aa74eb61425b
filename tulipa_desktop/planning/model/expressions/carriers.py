"""One carrier's view of the system: its demand, and how much of it a MW of each asset can give or take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.features.coefficients.operating_points import has_operating_points, operating_points
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.expressions.flows import net_power
from tulipa_desktop.planning.model.system import IN, OUT, End, System, cached
from tulipa_desktop.planning.tables.counted_carriers import CountedCarriers
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def counted_carriers(system: System) -> CountedCarriers:
    return CountedCarriers(system.years.inputs)


def carries(system: System, carrier: str) -> np.ndarray:
    """For each flow in use."""
    return counted_carriers(system).of_flows[system.flow_blocks.elements.rows] == carrier


def only_passes_on(system: System, carrier: str) -> np.ndarray:
    """For each asset: whether it is a converter that takes only the carrier and gives it, as an inverter does."""
    own = carries(system, carrier)
    has_both = system.has_flows(IN, where=own) & system.has_flows(OUT, where=own)
    return (system.asset("type") == "conversion") & has_both & ~system.has_flows(IN, where=~own)


def summed_by_step(system: System, blocks: Blocks, amounts: Linear) -> Linear:
    """Over all the elements, for each timestep."""
    length, entries = system.timesteps.length, blocks.by_step(np.arange(len(blocks)))
    return amounts.summed(length, np.arange(length).repeat(len(blocks.elements)), entries.ravel())


def takers_of(system: System, carrier: str, within: np.ndarray) -> Elements:
    """Those of these converters that take the carrier and give none of it."""
    own = carries(system, carrier)
    takes_it = system.has_flows(IN, where=own) & ~system.has_flows(OUT, where=own)
    return system.assets("conversion", where=within & takes_it)


def carrier_demand(system: System, carrier: str, within: np.ndarray) -> Linear:
    """MW in each timestep: what these consumers ask for, and what optional ones and converters take."""
    own, blocks = carries(system, carrier), consumer_blocks(system)
    is_counted = (within & system.has_flows(IN, OUT, where=own))[blocks.rows]
    is_optional = is_counted & (blocks["consumer_balance_sense"] == "<=")
    consumed = demand_of(system) * (is_counted & ~is_optional)
    if is_optional.any():
        consumed += net_power(system, blocks) * is_optional
    converters = system.fine(takers_of(system, carrier, within), IN)
    total = summed_by_step(system, blocks, consumed)
    if len(converters):
        total += summed_by_step(system, converters, system.power(converters, IN, own))
    return total


@dataclass(frozen=True)
class PerMW:
    """The MW of a carrier for each MW of capacity."""

    most: np.ndarray  # for each asset
    varying: dict[int, np.ndarray]  # by timestep, for the assets whose efficiency follows a profile

    def on(self, steps: Blocks) -> np.ndarray:
        factors = self.most[steps.rows]
        for element, row in enumerate(steps.elements.rows.tolist()):
            if row in self.varying:
                factors[steps.offsets[element] : steps.offsets[element + 1]] = self.varying[row]
        return factors


@cached
def carrier_per_mw(system: System, carrier: str, end: End) -> PerMW:
    """The most that each asset can put out of the carrier, or take in, whatever it is rated by."""
    is_carrier = carries(system, carrier)
    most, varying = np.zeros(system.asset_count), {}
    coefficients = system.flow_blocks.elements["capacity_coefficient"]
    counted = is_carrier & (coefficients > 0)
    np.maximum.at(most, system.asset_at[end][counted], 1 / coefficients[counted])
    for row in np.flatnonzero(has_operating_points(system) & system.has_flows(end, where=is_carrier)).tolist():
        flows, powers = operating_points(system, row)
        is_wanted = is_carrier[flows] & (system.asset_at[end][flows] == row)
        factors = (powers @ is_wanted).max(axis=0, initial=0.0)
        most[row] = factors.max()
        if len(factors) > 1:
            varying[row] = factors
    return PerMW(most, varying)
