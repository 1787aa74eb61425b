"""Running costs: a function for each part, which `running_costs` lists."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tulipa_desktop.planning.model.costs.rates import RunningCost, per_block, per_hour, per_mwh_sent
from tulipa_desktop.planning.model.expressions.flows import with_backflow
from tulipa_desktop.planning.model.expressions.markets import BUY, SELL, charged_peaks, market_prices
from tulipa_desktop.planning.model.expressions.reserves import offers
from tulipa_desktop.planning.model.expressions.vintages import vintage_blocks
from tulipa_desktop.planning.model.system import OUT, System, cached
from tulipa_desktop.planning.tables.commitment import COMMITMENT
from tulipa_desktop.planning.tables.emissions import EMISSIONS
from tulipa_desktop.planning.tables.fuel import FUEL
from tulipa_desktop.planning.tables.reserves import RESERVES
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.results.costs import LOST_LOAD, CostItem, CostKind

_VARIABLE, _FUEL, _CO2 = CostItem("Variable costs"), CostItem("Fuel"), CostItem("CO2")
_UNITS_ON, _SWITCHING = CostItem("Units on"), CostItem("Starts and stops")
_SPILL, _HOLDING = CostItem("Spill", CostKind.PENALTY), CostItem("Holding energy")
_RESERVES, _RESERVE_SHORTFALL = CostItem("Reserves"), CostItem("Reserve shortfall", CostKind.PENALTY)
_PURCHASES, _SALES = CostItem("Purchases", CostKind.PURCHASES), CostItem("Sales", CostKind.SALES)
_PEAK_CHARGES = CostItem("Peak charges", CostKind.PEAK_CHARGE)


def _variable_costs(system: System) -> Iterator[RunningCost]:
    yield from per_mwh_sent(system, _VARIABLE, system.flow_blocks["variable_cost"], is_by_vintage=True)
    yield per_hour(system, _VARIABLE, "vintage_flow", vintage_blocks(system)["variable_cost"])


def _fuel(system: System) -> Iterator[RunningCost]:
    flows, parts = system.flow_blocks, vintage_blocks(system)
    price = flows["commodity_price"] * system.mean(flows, "commodity_price_profile", 1.0)
    efficiency = system.of_vintages(parts.elements, "producer_efficiency")[parts.element]
    profile = system.mean(parts, "commodity_price_profile", 1.0) if system.is_physical else 1.0
    yield from per_mwh_sent(system, _FUEL, price / flows["producer_efficiency"], is_by_vintage=True)
    yield per_hour(system, _FUEL, "vintage_flow", parts["commodity_price"] * profile / efficiency)


def _co2(system: System) -> Iterator[RunningCost]:
    price = system.inputs.setting("co2_price")
    yield from per_mwh_sent(system, _CO2, system.flow_blocks["emission_factor"] * price, is_by_vintage=False)


def _units_on(system: System) -> Iterator[RunningCost]:
    yield per_hour(system, _UNITS_ON, "units_on", system.blocks_of("units_on")["units_on_cost"])
    for switch in ("start_up", "shut_down"):
        if (rates := system.blocks_of(switch)[f"{switch}_cost"]).any():
            yield per_block(system, _SWITCHING, switch, rates)


def _of_stores(system: System) -> Iterator[RunningCost]:
    if (rates := system.blocks_of("spill")["spill_cost"]).any():
        yield per_block(system, _SPILL, "spill", rates)
    if (rates := system.blocks_of("storage_level")["holding_cost"]).any():
        yield per_hour(system, _HOLDING, "storage_level", rates)


def _reserves(system: System) -> Iterator[RunningCost]:
    yield per_hour(system, _RESERVES, "reserve_held", offers(system).cells("cost"))
    rates = np.nan_to_num(system.blocks_of("reserve_shortfall")["shortfall_cost"])
    yield per_hour(system, _RESERVE_SHORTFALL, "reserve_shortfall", rates)


def _trade(system: System) -> Iterator[RunningCost]:
    """A flow buys from a market at its start, and sells to one at its end. Backflow is a deal the other way."""
    blocks, back = system.flow_blocks, with_backflow(system)
    for end, at in system.asset_at.items():
        if not (system.asset("type")[at] == "market").any():
            continue
        prices, markets = market_prices(system), at[blocks.element]
        purchase, sale = (_PURCHASES, prices[BUY, end]), (_SALES, -prices[SELL, end])
        (item, rates), (back_item, back_rates) = (purchase, sale) if end == OUT else (sale, purchase)
        yield replace(per_hour(system, item, "flow", rates), table="assets", rows=markets)
        if len(back):  # the net power has credited it at the forward rate, which is taken back
            yield replace(per_hour(system, item, "backflow", rates[back]), table="assets", rows=markets[back])
            yield replace(per_hour(system, back_item, "backflow", back_rates[back]), table="assets", rows=markets[back])


def _peak_charges(system: System) -> Iterator[RunningCost]:
    peaks, once = charged_peaks(system), np.eye(len(system.periods.scenarios))
    if len(peaks.rates):
        variables = system.variables["peak_purchase"]
        yield RunningCost(_PEAK_CHARGES, "assets", peaks.markets.rows, variables, peaks.rates, peaks.scenarios, once)


def _lost_load(system: System) -> Iterator[RunningCost]:
    if len(blocks := system.blocks_of("shortfall")):
        yield per_hour(system, LOST_LOAD, "shortfall", blocks["value_of_lost_load"])


_BY_FEATURE = (
    ("", _variable_costs),
    ("", _trade),
    ("", _peak_charges),
    ("", _lost_load),
    (FUEL, _fuel),
    (EMISSIONS, _co2),
    (COMMITMENT, _units_on),
    (STORAGE, _of_stores),
    (RESERVES, _reserves),
)


@cached
def running_costs(system: System) -> list[RunningCost]:
    return [each for feature, costs in _BY_FEATURE if system.inputs.is_on(feature) for each in costs(system)]
