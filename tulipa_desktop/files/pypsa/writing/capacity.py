"""An element's capacity as PyPSA's components hold it, and the limits on how it runs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.files.pypsa.writing.network import Cells, Export, is_constant
from tulipa_desktop.planning.features.commitment.expressions import counts_starts
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.time.instalments import investment_weight


@dataclass(frozen=True)
class Lot:
    """One component. `standing` is the share of its size that is there in each snapshot."""

    name: str
    cells: Cells
    standing: np.ndarray


def lots_of(
    export: Export,
    fleet: Fleet,
    row: int,
    nominal: str,
    scale: float = 1.0,
    existing: np.ndarray | None = None,
    apart: bool = False,
    hours: float = 0.0,
) -> list[Lot]:
    """`scale` is PyPSA's MW for each of ours. Without years, what exists and what is built are one, unless `apart`.

    `hours` of storage come with each MW, and add their fixed cost.
    """
    study, sizing, years = export.study, fleet.sizing, export.study.years
    name, whole = study.inputs.names(sizing.table)[row], np.ones(len(study.year))
    existing = study.joined(lambda system: fleet.existing(system.year)[row]) if existing is None else existing
    built = [year for year in years.numbers if row in fleet.investable[year].rows and fleet.unit_size[row] > 0]
    is_one = len(years.numbers) == 1 and not apart and bool(built)
    lots = []
    if not is_one and (existing.any() or not built):
        lots.append(
            Lot(name, {nominal: existing.max() * scale}, existing / existing.max() if existing.any() else whole)
        )
    range_of = "storage_capacity" if sizing.suffix else "capacity"
    least, most = (study.cell(sizing.table, row, f"{side}_{range_of}") for side in ("min", "max"))
    if len(years.numbers) > 1 and ((least > 0).any() or np.isfinite(most).any()):
        export.lose(name, "its minimum or maximum capacity is left out")
        least = most = whole * np.nan
    for year in built:
        cell = {
            each: years.view(year).values(sizing.table, sizing[each])[row]
            for each in ("investment_cost", "investment_limit", "investment_integer")
        }
        alive = [each for each in years.numbers if years.is_alive(sizing.table, np.array([row]), year, each)[0]]
        cost = cell["investment_cost"] * investment_weight(years, sizing.table, year)[row]
        for each in alive:
            values = years.view(each).values
            of_energy = hours * values("assets", "fixed_cost_storage_energy")[row] if hours else 0.0
            cost += (values(sizing.table, sizing["fixed_cost"])[row] + of_energy) * years.operating_weight(each)
        held, size = existing[0] * is_one, fleet.unit_size[row]
        export.constant -= cost * held
        cells: Cells = {
            f"{nominal}_extendable": True,
            f"{nominal}_min": (np.fmax(least[0] - existing[0], 0) + held) * scale,
            f"{nominal}_max": (
                np.nan_to_num(np.fmin(cell["investment_limit"], most[0] - existing[0]), nan=np.inf, posinf=np.inf)
                + held
            )
            * scale,
            "capital_cost": cost / sum(map(years.operating_weight, alive)) / scale,
        }
        cells |= (
            {"build_year": year, "lifetime": study.inputs.values(sizing.table, "technical_lifetime")[row]}
            if year
            else {}
        )
        if cell["investment_integer"]:
            cells[f"{nominal}_mod"] = size * scale
            if not np.isclose(held / size, round(held / size)):
                export.lose(name, "its existing capacity is no whole number of units, as PyPSA's modules need")
        lots.append(Lot(f"{name} {year or 'new'}" if lots or len(built) > 1 else name, cells, whole))
    return lots


def running_lots(export: Export, row: int, scale: float = 1.0) -> list[Lot]:
    """Of a producer or a converter, as generators or links, with all that limits their output."""
    study = export.study
    name, lots = (
        study.inputs.names("assets")[row],
        lots_of(export, study.pathway.first.power_fleet, row, "p_nom", scale),
    )
    available = study.profile("assets", row, "availability_profile", 1.0)
    is_committed = bool(study.pathway.first.is_committed[row])
    least = study.cell("assets", row, "min_operating_point") * (available if is_committed else 1)
    least, wanted = (
        study.profile("assets", row, "min_output_profile", least),
        study.profile("assets", row, "set_output_profile", np.nan),
    )
    cells = _ramps(export, row, least, scale) if study.pathway.first.asset("ramping")[row] else {}
    if len(lots) > 1 and (is_committed or np.isfinite(wanted).any() or (cells and not is_constant(lots[0].standing))):
        export.lose(name, "it is built in several years, so its commitment, ramps and set output are left out")
        cells, least = {}, least * (not is_committed)
    elif is_committed and (committed := _commitment(export, row, lots[0], scale)):
        cells |= committed | {"p_set": wanted * scale}
    else:
        cells, least = cells | {"p_set": wanted * scale}, least * (not is_committed)
    return [
        Lot(
            each.name,
            each.cells | cells | {"p_max_pu": available * each.standing, "p_min_pu": least * each.standing},
            each.standing,
        )
        for each in lots
    ]


def _ramps(export: Export, row: int, least: np.ndarray, scale: float) -> Cells:
    study, system = export.study, export.study.pathway.first
    name, cells = study.inputs.names("assets")[row], Cells()
    if len(system.timesteps.numbers) > 1:
        export.lose(name, "in PyPSA its ramps also hold from one representative period to the next")
    for way, along, against in (("up", "start_up", "shut_down"), ("down", "shut_down", "start_up")):
        cells[f"ramp_limit_{way}"] = ramp = study.cell("assets", row, f"max_ramp_{way}") * study.hours
        if system.is_committed[row]:
            own, needed = (system.asset(column)[row] for column in (f"{along}_ramp", f"{against}_minimum"))
            cells[f"ramp_limit_{along}"] = at_switch = least[0] + ramp[0] if np.isnan(own) else own
            is_alike = np.isclose(max(at_switch - ramp[0], least[0]), np.fmax(needed, least[0]))
            if not (is_alike and is_constant(least) and is_constant(ramp)):
                export.lose(name, "PyPSA's ramps at a start or a stop differ")
    if np.isfinite(before := system.asset("initial_output")[row]):
        cells["p_init"] = before * scale
        if len(study.systems) > 1:
            export.lose(name, "its output before the start holds only for the first year")
    return cells


def _commitment(export: Export, row: int, lot: Lot, scale: float) -> Cells:
    study, system = export.study, export.study.pathway.first
    name, size = study.inputs.names("assets")[row], system.asset("capacity")[row] * scale
    units = lot.cells.get("p_nom", np.nan) / size
    is_whole = "p_nom_mod" in lot.cells or np.isclose(units, np.round(units))
    if not system.asset("unit_commitment_integer")[row] or not is_whole or not is_constant(lot.standing):
        export.lose(
            name, "PyPSA commits only a steady number of whole units, so its commitment and minimum are left out"
        )
        return {}
    cells: Cells = {"committable": True, "stand_by_cost": study.cell("assets", row, "units_on_cost")}
    cells |= {} if np.isclose(units, 1) else {"p_nom_mod": size, "up_time_before": 0}
    if "p_nom_mod" in cells and (system.asset("ramping")[row] or counts_starts(system)[row]):
        export.lose(name, "PyPSA's starts and ramps treat several units as one")
    on, hours, step = system.asset("initial_units_on")[row], system.asset("initial_hours")[row], study.hours[0]
    weights = study.weights * study.joined(lambda each: study.years.operating_weight(each.year))
    times = {
        f"min_{way}_time": int(np.ceil(system.asset(f"min_{way}_time")[row] / step - 1e-6)) for way in ("up", "down")
    }
    costs = {column: study.cell("assets", row, column) * weights for column in ("start_up_cost", "shut_down_cost")}
    is_linked = any(times.values()) or any(each.any() for each in costs.values())
    is_one_stretch = len(study.systems) == len(system.timesteps.numbers) == 1 and is_constant(study.hours)
    if (is_linked and on not in (0, 1)) or ((is_linked or system.asset("ramping")[row]) and not is_one_stretch):
        export.lose(name, "PyPSA has one state before the first snapshot, which counts as on unless it is given")
    if np.isfinite(on):
        lacking = np.ceil((system.asset("min_up_time" if on else "min_down_time")[row] - hours) / step - 1e-6)
        before = int(max(times["min_up_time" if on else "min_down_time"] - np.fmax(lacking, 0), 0))
        cells |= {"up_time_before": max(before, 1) * bool(on), "down_time_before": before * (not on)}
        if lacking > 0 and not before:
            export.lose(name, "PyPSA counts the time before the start in whole snapshots")
    return cells | times | costs
