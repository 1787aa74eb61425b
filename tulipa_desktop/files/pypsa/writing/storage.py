"""Storage as storage units where its energy comes with its power, and otherwise as stores."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.files.pypsa.writing.capacity import Lot, lots_of
from tulipa_desktop.files.pypsa.writing.network import Cells, Export, is_constant
from tulipa_desktop.planning.model.expressions.storage import energy_ratios
from tulipa_desktop.planning.model.system import IN, OUT

_LEVEL_PROFILES = ("min_storage_level_profile", "max_storage_level_profile")


def _inflow(export: Export, row: int) -> np.ndarray:
    study = export.study
    return np.asarray(
        study.cell("assets", row, "storage_inflows") * study.profile("assets", row, "inflows_profile", 1.0)
    )


def _final(export: Export, row: int) -> np.ndarray:
    """The least level in each year's last snapshot, and 0 in the others."""
    study = export.study
    final, initial = (study.cell("assets", row, f"{end}_storage_level") for end in ("final", "initial"))
    return np.asarray(
        np.nan_to_num(np.where(np.isnan(final), initial, final)) * np.append(np.diff(study.year) != 0, True)
    )


def _levels(export: Export, row: int, lots: list[Lot], initial_name: str, cyclic_name: str) -> Cells:
    study, system = export.study, export.study.pathway.first
    name, initial = study.inputs.names("assets")[row], study.cell("assets", row, "initial_storage_level")
    is_repeated = system.asset("is_seasonal")[row] and any(each.periods.passes.sum() != 1 for each in study.systems)
    if is_repeated or any(len(each.timesteps.numbers) > 1 for each in study.systems):
        export.lose(name, "PyPSA follows its level through the representative periods in a row, once each")
    if len(lots) > 1 and (
        np.nan_to_num(initial).any() or _inflow(export, row).any() or system.asset("set_level_profile")[row]
    ):
        export.lose(name, "it is built in several years, and its levels and inflow hold for each part")
    if not is_constant(initial) or not is_constant(lots[0].standing):
        export.lose(name, "its size or its initial level changes from year to year, which a store of PyPSA's cannot")
    cells = {
        "standing_loss": study.cell("assets", row, "storage_loss_from_stored_energy"),
        "marginal_cost_storage": study.cell("assets", row, "holding_cost"),
    }
    is_cyclic, is_pathway = bool(np.isnan(initial[0])), bool(study.years.numbers[0])
    own = {cyclic_name: is_cyclic and not is_pathway, initial_name: np.nan_to_num(initial[0])}
    return cells | own | {f"{cyclic_name if is_cyclic else initial_name}_per_period": is_pathway}


def as_storage_units(export: Export, row: int, out: int, into: int | None) -> dict[str, Cells]:
    """None if it does not have their shape."""
    study, system, asset = export.study, export.study.pathway.first, export.study.pathway.first.asset
    power = study.joined(lambda each: each.power_fleet.existing(each.year)[row])
    energy = study.joined(lambda each: each.energy_fleet.existing(each.year)[row])
    is_built = any(row in each.power_fleet.investable[each.year].rows for each in study.systems)
    hours = energy_ratios(system)[row] if is_built else energy[0] / power[0] if power[0] else 0.0
    is_counted = all(
        (study.cell("flows", each, "capacity_coefficient") == 1).all() for each in (out, into) if each is not None
    )
    is_free = (
        not _final(export, row).any()
        and not any(each.asset(column)[row] for each in study.systems for column in _LEVEL_PROFILES)
        and not asset("ramping")[row]
    )
    is_spilling = asset("may_spill")[row] or not (_inflow(export, row) > 0).any()
    has_range = any(np.isfinite(study.cell("assets", row, f"{side}_storage_capacity")).any() for side in ("min", "max"))
    if not (hours and is_counted and is_free and is_spilling and np.allclose(energy, hours * power)) or has_range:
        return {}
    lots = lots_of(export, system.power_fleet, row, "p_nom", hours=hours)
    available = study.profile("assets", row, "availability_profile", 1.0)
    cells = _levels(export, row, lots, "state_of_charge_initial", "cyclic_state_of_charge") | {
        "max_hours": hours,
        "p_max_pu": available,
        "p_min_pu": -study.profile("assets", row, "charging_availability_profile", available) * (into is not None),
        "efficiency_store": 1.0 if into is None else study.gain(into, IN),
        "efficiency_dispatch": 1 / study.gain(out, OUT),
        "marginal_cost": study.cost(out),
        "inflow": _inflow(export, row),
        "spill_cost": study.cell("assets", row, "spill_cost"),
        "p_set": study.profile("assets", row, "set_output_profile", np.nan),
        "state_of_charge_set": study.profile("assets", row, "set_level_profile", np.nan),
    }
    return {each.name: each.cells | cells for each in lots}


def as_stores(export: Export, row: int, bus: str, labels: Cells) -> None:
    study, system = export.study, export.study.pathway.first
    name, lots = study.inputs.names("assets")[row], lots_of(export, system.energy_fleet, row, "e_nom")
    if energy_ratios(system)[row]:
        export.lose(name, "a store of PyPSA's cannot grow with its power, so what is built holds no energy")
    least, most = (
        study.profile("assets", row, each, plain) for each, plain in zip(_LEVEL_PROFILES, (0.0, 1.0), strict=True)
    )
    if (final := _final(export, row)).any():
        if size := lots[0].cells.get("e_nom", 0.0) * (len(lots) == 1):
            least = np.where(final > 0, np.maximum(least, final / size), least)
        else:
            export.lose(name, "in PyPSA it may end empty")
    cells = _levels(export, row, lots, "e_initial", "e_cyclic") | {"e_min_pu": least, "e_max_pu": most}
    for lot in lots:
        export.add(
            "stores",
            lot.name,
            {"bus": bus, "e_set": study.profile("assets", row, "set_level_profile", np.nan)}
            | lot.cells
            | cells
            | labels,
        )
    if (inflow := _inflow(export, row)).any():
        export.add("loads", f"{name} inflow", {"bus": bus, "p_set": -inflow})
    if (inflow > 0).any() and system.asset("may_spill")[row]:
        spill = {
            "p_nom": inflow.max(),
            "p_max_pu": np.maximum(inflow, 0) / inflow.max(),
            "sign": -1.0,
            "carrier": "spill",
        }
        export.add_generator(f"{name} spill", bus, spill | {"marginal_cost": study.cell("assets", row, "spill_cost")})
