"""Running costs: a function for each part, which `running_cost_rates` lists."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.model.expressions.flows import is_traded, with_backflow
from tulipa_desktop.planning.model.expressions.markets import BUY, SELL, market_prices, peak_costs
from tulipa_desktop.planning.model.expressions.reserves import offers
from tulipa_desktop.planning.model.expressions.vintages import has_vintage_flows, vintage_blocks
from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.tables.commitment import COMMITMENT
from tulipa_desktop.planning.tables.emissions import EMISSIONS
from tulipa_desktop.planning.tables.fuel import FUEL
from tulipa_desktop.planning.tables.reserves import RESERVES
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Variables


@dataclass(frozen=True)
class RunningCost:
    """A running cost: what one unit of each variable costs for one pass through its block."""

    label: str
    blocks: Blocks
    variables: Variables
    rates: np.ndarray


PURCHASES, SALES, LOST_LOAD, PEAK_CHARGES = "Purchases", "Sales", "Unserved energy", "Peak charges"


def _per_hour(system: System, label: str, variable: str, rates: np.ndarray) -> RunningCost:
    blocks = system.blocks_of(variable)
    return RunningCost(label, blocks, system.variables[variable], rates * system.hours(blocks))


def _per_mwh_sent(system: System, label: str, rates: np.ndarray, is_by_vintage: bool) -> Iterator[RunningCost]:
    """A flow that is split by vintage may pay through its parts. Backflow pays twice, as the net power credits it."""
    is_whole = ~(has_vintage_flows(system)[system.flow_blocks.element] & is_by_vintage)
    yield _per_hour(system, label, "flow", rates * is_whole)
    yield _per_hour(system, label, "backflow", 2 * rates[with_backflow(system)])


def _variable_costs(system: System) -> Iterator[RunningCost]:
    yield from _per_mwh_sent(system, "Variable costs", system.flow_blocks["variable_cost"], is_by_vintage=True)
    yield _per_hour(system, "Variable costs", "vintage_flow", vintage_blocks(system)["variable_cost"])


def _fuel(system: System) -> Iterator[RunningCost]:
    flows, parts = system.flow_blocks, vintage_blocks(system)
    price = flows["commodity_price"] * system.mean(flows, "commodity_price_profile", 1.0)
    efficiency = system.of_vintages(parts.elements, "producer_efficiency")[parts.element]
    profile = system.mean(parts, "commodity_price_profile", 1.0) if system.is_physical else 1.0
    yield from _per_mwh_sent(system, "Fuel", price / flows["producer_efficiency"], is_by_vintage=True)
    yield _per_hour(system, "Fuel", "vintage_flow", parts["commodity_price"] * profile / efficiency)


def _co2(system: System) -> Iterator[RunningCost]:
    price = system.inputs.setting("co2_price")
    yield from _per_mwh_sent(system, "CO2", system.flow_blocks["emission_factor"] * price, is_by_vintage=False)


def _units_on(system: System) -> Iterator[RunningCost]:
    yield _per_hour(system, "Units on", "units_on", system.blocks_of("units_on")["units_on_cost"])
    for switch in ("start_up", "shut_down"):
        if (rates := system.blocks_of(switch)[f"{switch}_cost"]).any():
            yield RunningCost("Starts and stops", system.blocks_of(switch), system.variables[switch], rates)


def _of_stores(system: System) -> Iterator[RunningCost]:
    if (rates := system.blocks_of("spill")["spill_cost"]).any():
        yield RunningCost("Spill", system.blocks_of("spill"), system.variables["spill"], rates)
    if (rates := system.blocks_of("storage_level")["holding_cost"]).any():
        yield _per_hour(system, "Holding energy", "storage_level", rates)


def _reserves(system: System) -> Iterator[RunningCost]:
    yield _per_hour(system, "Reserves", "reserve_held", offers(system).cells("cost"))
    rates = np.nan_to_num(system.blocks_of("reserve_shortfall")["shortfall_cost"])
    yield _per_hour(system, "Reserve shortfall", "reserve_shortfall", rates)


def _trade(system: System) -> Iterator[RunningCost]:
    """Backflow is a deal the other way, and takes back what the net power has credited it."""
    if not is_traded(system).any():
        return
    prices, back = market_prices(system), with_backflow(system)
    for label, side, end, sign in ((PURCHASES, BUY, OUT, 1), (SALES, SELL, IN, -1)):
        if len(back) or (system.asset("type")[system.asset_at[end]] == "market").any():
            yield _per_hour(system, label, "flow", sign * prices[side, end])
            yield _per_hour(system, label, "backflow", sign * (prices[side, OUT] + prices[side, IN])[back])


def _lost_load(system: System) -> Iterator[RunningCost]:
    if len(blocks := system.blocks_of("shortfall")):
        yield _per_hour(system, LOST_LOAD, "shortfall", blocks["value_of_lost_load"])


_BY_FEATURE = (
    ("", _variable_costs),
    ("", _trade),
    ("", _lost_load),
    (FUEL, _fuel),
    (EMISSIONS, _co2),
    (COMMITMENT, _units_on),
    (STORAGE, _of_stores),
    (RESERVES, _reserves),
)


@cached
def running_cost_rates(system: System) -> list[RunningCost]:
    return [each for feature, costs in _BY_FEATURE if system.inputs.is_on(feature) for each in costs(system)]


def running_costs(system: System, weight: float) -> list[tuple[str, Linear]]:
    """The expected cost of each part in one year, times that weight."""
    weights = weight * system.periods.rep_period_weights
    peaks = [(PEAK_CHARGES, peak_costs(system) * (weight * system.periods.probabilities))]
    return peaks * bool(len(system.variables["peak_purchase"].index)) + [
        (each.label, system.program.total(each.variables, each.rates * weights[system.span(each.blocks)]))
        for each in running_cost_rates(system)
    ]
