"""An element's capacity as PyPSA's components hold it, and the limits on how it runs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.files.pypsa.writing.elements import Asset, Element
from tulipa_desktop.files.pypsa.writing.network import Cells, Export, is_constant
from tulipa_desktop.planning.features.commitment.expressions import counts_starts
from tulipa_desktop.planning.model.fleet import Fleet
from tulipa_desktop.planning.time.instalments import investment_weight


@dataclass(frozen=True)
class Lot:
    """The existing capacity or one vintage, as one component. `standing` is its share in service in each snapshot."""

    name: str
    cells: Cells
    standing: np.ndarray


def lots_of(
    export: Export,
    element: Element,
    fleet: Fleet,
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
    name, row = element.name, element.row
    existing = study.joined(lambda system: fleet.existing(system.year)[row]) if existing is None else existing
    built = [year for year in years.numbers if row in fleet.investable[year].rows and fleet.unit_size[row] > 0]
    is_one = len(years.numbers) == 1 and not apart and bool(built)
    lots = []
    if not is_one and (existing.any() or not built):
        standing = existing / existing.max() if existing.any() else study.ones
        lots.append(Lot(name, {nominal: existing.max() * scale}, standing))
    range_of = "storage_capacity" if sizing.suffix else "capacity"
    least, most = (element.cell(f"{side}_{range_of}") for side in ("min", "max"))
    if len(years.numbers) > 1 and ((least > 0).any() or np.isfinite(most).any()):
        element.lose("its minimum or maximum capacity is left out")
        least = most = study.ones * np.nan
    for year in built:
        price, limit, is_integer = (
            years.view(year).values(sizing.table, sizing[column])[row]
            for column in ("investment_cost", "investment_limit", "investment_integer")
        )
        alive = [each for each in years.numbers if years.is_alive(sizing.table, np.array([row]), year, each)[0]]
        cost = price * investment_weight(years, sizing.table, year)[row]
        for each in alive:
            values = years.view(each).values
            of_energy = hours * values("assets", "fixed_cost_storage_energy")[row] if hours else 0.0
            cost += (values(sizing.table, sizing["fixed_cost"])[row] + of_energy) * years.operating_weight(each)
        held, size = existing[0] if is_one else 0.0, fleet.unit_size[row]
        room = np.nan_to_num(np.fmin(limit, most[0] - existing[0]), nan=np.inf, posinf=np.inf)
        export.constant -= cost * held
        cells: Cells = {
            f"{nominal}_extendable": True,
            f"{nominal}_min": (np.fmax(least[0] - existing[0], 0) + held) * scale,
            f"{nominal}_max": (room + held) * scale,
            "capital_cost": cost / sum(map(years.operating_weight, alive)) / scale,
        }
        if year:
            cells |= {"build_year": year, "lifetime": element.value("technical_lifetime")}
        if is_integer:
            cells[f"{nominal}_mod"] = size * scale
            if not np.isclose(held / size, round(held / size)):
                element.lose("its existing capacity is no whole number of units, as PyPSA's modules need")
        lots.append(Lot(f"{name} {year or 'new'}" if lots or len(built) > 1 else name, cells, study.ones))
    return lots


def running_lots(export: Export, asset: Asset, scale: float = 1.0) -> list[Lot]:
    """Of a producer or a converter, as generators or links, with all that limits their output."""
    lots = lots_of(export, asset, export.study.pathway.first.power_fleet, "p_nom", scale)
    available = asset.profile("availability_profile", 1.0)
    least = asset.cell("min_operating_point") * (available if asset.is_committed else 1)
    least = asset.profile("min_output_profile", least)
    wanted = asset.profile("set_output_profile")
    cells = _ramps(asset, least, scale) if asset.at_first("ramping") else {}
    has_shifting_ramps = cells and not is_constant(lots[0].standing)
    if len(lots) > 1 and (asset.is_committed or np.isfinite(wanted).any() or has_shifting_ramps):
        asset.lose("it is built in several years, so its commitment, ramps and set output are left out")
        cells = {}
    else:
        cells |= _commitment(asset, lots[0], scale) if asset.is_committed else {}
        cells["p_set"] = wanted * scale
    if asset.is_committed and "committable" not in cells:
        least = least * 0
    for lot in lots:
        lot.cells.update(cells, p_max_pu=available * lot.standing, p_min_pu=least * lot.standing)
    return lots


def _ramps(asset: Asset, least: np.ndarray, scale: float) -> Cells:
    study, system, cells = asset.study, asset.study.pathway.first, Cells()
    if len(system.timesteps.numbers) > 1:
        asset.lose("in PyPSA its ramps also hold from one representative period to the next")
    for way, along, against in (("up", "start_up", "shut_down"), ("down", "shut_down", "start_up")):
        cells[f"ramp_limit_{way}"] = ramp = asset.cell(f"max_ramp_{way}") * study.hours
        if asset.is_committed:
            own, needed = (asset.at_first(column) for column in (f"{along}_ramp", f"{against}_minimum"))
            cells[f"ramp_limit_{along}"] = at_switch = least[0] + ramp[0] if np.isnan(own) else own
            is_alike = np.isclose(max(at_switch - ramp[0], least[0]), np.fmax(needed, least[0]))
            if not (is_alike and is_constant(least) and is_constant(ramp)):
                asset.lose("PyPSA's ramps at a start or a stop differ")
    if np.isfinite(before := asset.at_first("initial_output")):
        cells["p_init"] = before * scale
        if len(study.systems) > 1:
            asset.lose("its output before the start holds only for the first year")
    return cells


def _commitment(asset: Asset, lot: Lot, scale: float) -> Cells:
    study, system = asset.study, asset.study.pathway.first
    size = asset.at_first("capacity") * scale
    units = lot.cells.get("p_nom", np.nan) / size
    is_whole = "p_nom_mod" in lot.cells or np.isclose(units, np.round(units))
    if not asset.at_first("unit_commitment_integer") or not is_whole or not is_constant(lot.standing):
        asset.lose("PyPSA commits only a steady number of whole units, so its commitment and minimum are left out")
        return {}
    cells: Cells = {"committable": True, "stand_by_cost": asset.cell("units_on_cost")}
    cells |= {} if np.isclose(units, 1) else {"p_nom_mod": size, "up_time_before": 0}
    if "p_nom_mod" in cells and (asset.at_first("ramping") or counts_starts(system)[asset.row]):
        asset.lose("PyPSA's starts and ramps treat several units as one")
    on, hours, step = asset.at_first("initial_units_on"), asset.at_first("initial_hours"), study.hours[0]
    weights = study.weights * study.joined(lambda each: study.years.operating_weight(each.year))
    times = {f"min_{way}_time": int(np.ceil(asset.at_first(f"min_{way}_time") / step - 1e-6)) for way in ("up", "down")}
    costs = {column: asset.cell(column) * weights for column in ("start_up_cost", "shut_down_cost")}
    is_linked = any(times.values()) or any(each.any() for each in costs.values())
    is_one_stretch = len(study.systems) == len(system.timesteps.numbers) == 1 and is_constant(study.hours)
    if (is_linked and on not in (0, 1)) or ((is_linked or asset.at_first("ramping")) and not is_one_stretch):
        asset.lose("PyPSA has one state before the first snapshot, which counts as on unless it is given")
    if np.isfinite(on):
        lacking = np.ceil((asset.at_first("min_up_time" if on else "min_down_time") - hours) / step - 1e-6)
        before = int(max(times["min_up_time" if on else "min_down_time"] - np.fmax(lacking, 0), 0))
        cells |= {"up_time_before": max(before, 1) if on else 0, "down_time_before": 0 if on else before}
        if lacking > 0 and not before:
            asset.lose("PyPSA counts the time before the start in whole snapshots")
    return cells | times | costs
