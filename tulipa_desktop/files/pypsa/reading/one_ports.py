"""Loads, generators, storage units and stores: what hangs on one bus."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.files.pypsa.reading.branches import add_two_way_size
from tulipa_desktop.files.pypsa.reading.elements import Element
from tulipa_desktop.files.pypsa.reading.running import add_running, refuse_running_limits
from tulipa_desktop.files.pypsa.reading.sizes import add_size, is_chosen, stretch
from tulipa_desktop.files.pypsa.reading.time import Row
from tulipa_desktop.files.pypsa.reading.translation import PRICE, Placed, Translation
from tulipa_desktop.planning.tables.columns import SMALLEST_FACTOR

UNEVEN_SUM = "it adds up energy with the weights 'generators', which must have one ratio to the weights 'objective'."


def add_load(study: Translation, load: Element) -> None:
    demand, bus = load.series("p_set") * -load["sign"], load["bus"]
    peak = float(demand[0] if len(demand) == 1 else np.abs(demand).max())
    profile = study.profile(load, "demand", demand / peak) if len(demand) > 1 else None
    name = study.add_asset(load, "consumer", {"peak_demand": peak + 0.0, "demand_profile": profile})["name"]
    if (demand > 0).any() or not demand.any():
        study.add_flow(bus, name, study.carriers[bus])
    if (demand < 0).any():
        study.add_flow(name, bus, study.carriers[bus])


def add_generator(study: Translation, generator: Element) -> None:
    sign, bus = generator["sign"], generator["bus"]
    if not sign:
        generator.refuse("sign", "it is 0. Enter 1 or -1.")
        return
    least, most = generator.series("p_min_pu"), generator.series("p_max_pu")
    if sign < 0:
        least, most = -most, -least
    costs = generator.series("marginal_cost") / sign
    if (least < 0).any():
        _add_market(study, generator, least, most, costs)
        return
    needs_fuel = _has_varying_fuel_use(study, generator)
    row = study.add_asset(generator, "conversion" if needs_fuel else "producer", {})
    size = add_running(study, generator, row, least, most, abs(sign))
    flow = study.add_flow(row["name"], bus, study.carriers[bus], study.cost(generator, costs))
    row["set_output_profile"] = study.set_profile(generator, "p_set", sign)
    fuel = None
    if needs_fuel:
        flow |= study.efficiency(generator, generator.series("efficiency"))
        fuel = study.add_flow(study.add_supply(row, "fuel")["name"], row["name"], f"{generator['carrier']} fuel")
    study.placed.append(Placed(generator, "assets", row, size, flow, sign, fuel))
    _add_energy_limits(study, generator, row)


def _has_varying_fuel_use(study: Translation, generator: Element) -> bool:
    """Whether its efficiency varies and counts, as it does only for emissions and in a limit on primary energy."""
    efficiency = generator.series("efficiency")
    if len(efficiency) == 1 or (efficiency < SMALLEST_FACTOR).any():
        return False
    limited = (each for each in study.elements["global_constraints"] if each["type"] == "primary_energy")
    counted = {"co2_emissions", *(each["carrier_attribute"] for each in limited)}
    carriers = (each for each in study.elements["carriers"] if each.name == generator["carrier"])
    return any(carrier[attribute] for carrier in carriers for attribute in counted)


def _energy_limits(generator: Element) -> dict[str, float]:
    return {side: value for side in ("min", "max") if math.isfinite(value := generator[f"e_sum_{side}"])}


def _add_energy_limits(study: Translation, generator: Element, row: Row) -> None:
    for side, energy in _energy_limits(generator).items():
        years, sign = study.years_of(generator) or study.time.years, generator["sign"]
        if (share := study.time.counted_share(years)) is None:
            generator.refuse(f"e_sum_{side}", f"{UNEVEN_SUM} Make them so.")
        elif len(years) > 1 or sign < 0:
            generator.refuse(
                f"e_sum_{side}", "it spans investment periods or a negative sign. Use an operational_limit."
            )
        else:
            study.in_year("assets", row, years[0])[f"{side}_energy_timeframe_partition"] = energy * sign / share


def _add_market(
    study: Translation, generator: Element, least: np.ndarray, most: np.ndarray, prices: np.ndarray
) -> None:
    """A generator that can take energy trades at its marginal cost."""
    refuse_running_limits(generator, "it can take energy")
    for side in _energy_limits(generator):
        generator.refuse(
            f"e_sum_{side}", "it can take energy, so its energy cannot be limited. Use an operational_limit."
        )
    if len(prices) == 1:
        column, price = "price", prices[0] + 0.0
    else:
        column, price = "price_profile", study.profile(generator, "price", prices, unit=PRICE)
    only_takes, bus = bool((most <= 0).all()), generator["bus"]
    sides = ("sell",) if only_takes and not is_chosen(generator) else ("buy", "sell")
    name = study.add_asset(generator, "market", {f"{side}_{column}": price for side in sides})["name"]
    ends, scale = ((bus, name), -generator["sign"]) if only_takes else ((name, bus), generator["sign"])
    flow = study.add_flow(*ends, study.carriers[bus], {"is_transport": True})
    flow["set_flow_profile"] = study.set_profile(generator, "p_set", scale)
    size = add_two_way_size(study, generator, flow, *((-most, -least) if only_takes else (least, most)), abs(scale))
    study.placed.append(Placed(generator, "flows", flow, size, flow, scale))


def _add_levels(study: Translation, store: Element, row: Row, initial: str, cyclic: str) -> None:
    store.must_be_default("sign", "a store's sign must be 1. Put a link before it instead.")
    row["storage_loss_from_stored_energy"] = store.constant("standing_loss") or None
    row["holding_cost"] = store.constant("marginal_cost_storage") or None
    years, is_cyclic = study.years_of(store), store[cyclic]
    if study.time.is_pathway and (store[f"{cyclic}_per_period"] or store[f"{initial}_per_period"]):
        is_cyclic = store[f"{cyclic}_per_period"]
    elif len(years) > 1:
        why = "its level would run on from one investment period into the next, which a study cannot hold."
        store.refuse(f"{cyclic}_per_period", f"{why} Set this, or {initial}_per_period.")
    if not is_cyclic:
        if store[initial] < 0:
            store.refuse(initial, "it is negative. Enter 0 or more.")
        # PyPSA lets it end empty.
        for own in [row] if years == study.time.years else [study.in_year("assets", row, year) for year in years]:
            own |= {"initial_storage_level": store[initial], "final_storage_level": 0.0}


def add_storage_unit(study: Translation, unit: Element) -> None:
    out, into, bus = unit.series("p_max_pu"), -unit.series("p_min_pu"), unit["bus"]
    if (out < 0).any() or (into < 0).any():
        unit.refuse("p_min_pu", "it must be 0 or less, and p_max_pu 0 or more. Correct them.")
    size = stretch(out, into)
    row = study.add_asset(unit, "storage", {"energy_to_power_ratio": unit["max_hours"] / size})
    add_size(study, unit, "assets", row, size, {"initial_capacity": unit["p_nom"] * size})
    _add_levels(study, unit, row, "state_of_charge_initial", "cyclic_state_of_charge")
    row["availability_profile"] = study.profile(unit, "availability", out / size, 1.0)
    row["set_output_profile"] = study.set_profile(unit, "p_set")
    row["set_level_profile"] = study.set_profile(unit, "state_of_charge_set", unit="MWh")
    if (inflow := study.while_standing(unit, unit.series("inflow"), 0.0)).any():
        peak = float(np.abs(inflow).max())
        row |= {"storage_inflows": peak, "inflows_profile": study.profile(unit, "inflow", inflow / peak)}
        row |= {"may_spill": True, "spill_cost": unit.constant("spill_cost") or None}
    if into.any() or np.isfinite(unit.series("p_store_set")).any():
        if (into != out).any():
            row["charging_availability_profile"] = study.profile(unit, "charging availability", into / size)
        cells = study.efficiency(unit, unit.series("efficiency_store"), "charging efficiency")
        cells["set_flow_profile"] = study.set_profile(unit, "p_store_set")
        study.add_flow(bus, row["name"], study.carriers[bus], cells)
    cells = study.efficiency(unit, unit.series("efficiency_dispatch"), "discharging efficiency")
    cells |= study.cost(unit, unit.series("marginal_cost"))
    cells["set_flow_profile"] = study.set_profile(unit, "p_dispatch_set")
    study.add_flow(row["name"], bus, study.carriers[bus], cells)
    study.placed.append(Placed(unit, "assets", row, size))


def add_store(study: Translation, store: Element) -> None:
    """It has no limit on its power, so its flows count for nothing towards one."""
    least, most, bus = store.series("e_min_pu"), store.series("e_max_pu"), store["bus"]
    size = stretch(most)
    if (most < 0).any():
        store.refuse("e_max_pu", "it is negative. Enter 0 or more.")
    row = study.add_asset(store, "storage", {"may_go_negative": bool((least < 0).any()) or None})
    add_size(study, store, "assets", row, size, {"initial_storage_capacity": store["e_nom"] * size})
    _add_levels(study, store, row, "e_initial", "e_cyclic")
    row["min_storage_level_profile"] = study.profile(store, "minimum level", least / size, 0.0)
    row["max_storage_level_profile"] = study.profile(store, "maximum level", most / size, 1.0)
    row["set_output_profile"] = study.set_profile(store, "p_set")
    row["set_level_profile"] = study.set_profile(store, "e_set", unit="MWh")
    # Its marginal cost is paid on the way out, and earned on the way in.
    for ends, sign in (((bus, row["name"]), -1), ((row["name"], bus), 1)):
        cells = study.cost(store, store.series("marginal_cost") * sign) | {"capacity_coefficient": 0.0}
        study.add_flow(*ends, study.carriers[bus], cells)
    study.placed.append(Placed(store, "assets", row, size))
