"""Storage as storage units where its energy comes with its power, and otherwise as stores."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.files.pypsa.writing.capacity import Lot, lots_of
from tulipa_desktop.files.pypsa.writing.elements import Asset, Flow
from tulipa_desktop.files.pypsa.writing.network import Cells, Export, is_constant
from tulipa_desktop.planning.model.expressions.storage import energy_ratios
from tulipa_desktop.planning.model.system import IN, OUT

_LEVEL_PROFILES = ("min_storage_level_profile", "max_storage_level_profile")


def _inflow(store: Asset) -> np.ndarray:
    return np.asarray(store.cell("storage_inflows") * store.profile("inflows_profile", 1.0))


def _final(store: Asset) -> np.ndarray:
    """The least level in each year's last snapshot, and 0 in the others."""
    final, initial = store.cell("final_storage_level"), store.cell("initial_storage_level")
    is_last = np.append(np.diff(store.study.year) != 0, True)
    return np.asarray(np.nan_to_num(np.where(np.isnan(final), initial, final)) * is_last)


def _levels(store: Asset, lots: list[Lot], initial_name: str, cyclic_name: str) -> Cells:
    study, initial = store.study, store.cell("initial_storage_level")
    is_repeated = store.at_first("is_seasonal") and any(each.periods.passes.sum() != 1 for each in study.systems)
    if is_repeated or any(len(each.timesteps.numbers) > 1 for each in study.systems):
        store.lose("PyPSA follows its level through the representative periods in a row, once each")
    if len(lots) > 1 and (np.nan_to_num(initial).any() or _inflow(store).any() or store.at_first("set_level_profile")):
        store.lose("it is built in several years, and its levels and inflow hold for each part")
    if not is_constant(initial) or not is_constant(lots[0].standing):
        store.lose("its size or its initial level changes from year to year, which a store of PyPSA's cannot")
    cells = {
        "standing_loss": store.cell("storage_loss_from_stored_energy"),
        "marginal_cost_storage": store.cell("holding_cost"),
    }
    is_cyclic, is_pathway = bool(np.isnan(initial[0])), bool(study.years.numbers[0])
    own = {cyclic_name: is_cyclic and not is_pathway, initial_name: np.nan_to_num(initial[0])}
    return cells | own | {f"{cyclic_name if is_cyclic else initial_name}_per_period": is_pathway}


def as_storage_units(export: Export, store: Asset, out: Flow, into: Flow | None) -> dict[str, Cells]:
    """Empty if it does not have their shape."""
    study, system, row = export.study, export.study.pathway.first, store.row
    power = study.joined(lambda each: each.power_fleet.existing(each.year)[row])
    energy = study.joined(lambda each: each.energy_fleet.existing(each.year)[row])
    is_built = any(row in each.power_fleet.investable[each.year].rows for each in study.systems)
    hours = energy_ratios(system)[row] if is_built else energy[0] / power[0] if power[0] else 0.0
    is_counted = all((flow.cell("capacity_coefficient") == 1).all() for flow in (out, into) if flow)
    is_free = (
        not _final(store).any()
        and not any(each.asset(column)[row] for each in study.systems for column in _LEVEL_PROFILES)
        and not store.at_first("ramping")
    )
    is_spilling = store.at_first("may_spill") or not (_inflow(store) > 0).any()
    has_range = any(np.isfinite(store.cell(f"{side}_storage_capacity")).any() for side in ("min", "max"))
    if not (hours and is_counted and is_free and is_spilling and np.allclose(energy, hours * power)) or has_range:
        return {}
    lots = lots_of(export, store, system.power_fleet, "p_nom", hours=hours)
    available = store.profile("availability_profile", 1.0)
    cells = _levels(store, lots, "state_of_charge_initial", "cyclic_state_of_charge") | {
        "max_hours": hours,
        "p_max_pu": available,
        "p_min_pu": -store.profile("charging_availability_profile", available) if into else 0.0,
        "efficiency_store": into.gain(IN) if into else 1.0,
        "efficiency_dispatch": 1 / out.gain(OUT),
        "marginal_cost": out.cost,
        "inflow": _inflow(store),
        "spill_cost": store.cell("spill_cost"),
        "p_set": store.profile("set_output_profile"),
        "state_of_charge_set": store.profile("set_level_profile"),
    }
    return {each.name: each.cells | cells for each in lots}


def as_stores(export: Export, store: Asset, bus: str) -> None:
    system = export.study.pathway.first
    lots = lots_of(export, store, system.energy_fleet, "e_nom")
    if energy_ratios(system)[store.row]:
        store.lose("a store of PyPSA's cannot grow with its power, so what is built holds no energy")
    least, most = store.profile("min_storage_level_profile", 0.0), store.profile("max_storage_level_profile", 1.0)
    if (final := _final(store)).any():
        if len(lots) == 1 and (size := lots[0].cells.get("e_nom")):
            least = np.where(final > 0, np.maximum(least, final / size), least)
        else:
            store.lose("in PyPSA it may end empty")
    cells = _levels(store, lots, "e_initial", "e_cyclic") | {"e_min_pu": least, "e_max_pu": most}
    for lot in lots:
        set_level = {"e_set": store.profile("set_level_profile")}
        export.add("stores", lot.name, {"bus": bus} | set_level | lot.cells | cells | store.labels)
    if (inflow := _inflow(store)).any():
        export.add("loads", f"{store.name} inflow", {"bus": bus, "p_set": -inflow})
    if (inflow > 0).any() and store.at_first("may_spill"):
        size = {"p_nom": inflow.max(), "p_max_pu": np.maximum(inflow, 0) / inflow.max()}
        spill = {"sign": -1.0, "carrier": "spill", "marginal_cost": store.cell("spill_cost")}
        export.add_generator(f"{store.name} spill", bus, size | spill)
