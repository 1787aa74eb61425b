"""The operating limits of a generator or a link: its availability, minimum, commitment and ramps."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.files.pypsa.reading.elements import Element
from tulipa_desktop.files.pypsa.reading.sizes import add_size, is_chosen, stretch
from tulipa_desktop.files.pypsa.reading.time import Row
from tulipa_desktop.files.pypsa.reading.translation import Translation

_RAMPS = ("ramp_limit_up", "ramp_limit_down")
_SWITCH_RAMPS = ("ramp_limit_start_up", "ramp_limit_shut_down")
_LINKING = ("start_up_cost", "shut_down_cost", "min_up_time", "min_down_time")
_UNEVEN = "it counts snapshots, and these are of unequal length. Make them equal, or remove it."


def has_ramps(element: Element) -> bool:
    ramps = _RAMPS + _SWITCH_RAMPS if element["committable"] else _RAMPS
    return any(np.isfinite(element.series(ramp)).any() for ramp in ramps)


def refuse_running_limits(element: Element, because: str) -> None:
    if element["committable"]:
        element.refuse("committable", f"{because}, so it cannot be committed. Split it into one for each direction.")
    if has_ramps(element):
        element.refuse("ramp_limit_up", f"{because}, so it cannot have ramps. Split it into one for each direction.")


def add_running(
    study: Translation, element: Element, row: Row, least: np.ndarray, most: np.ndarray, scale: float
) -> float:
    """`scale` is our MW for each MW that it runs at. Gives the same for each MW of its capacity."""
    larger = stretch(most)
    size, least, most = scale * larger, least / larger, most / larger
    if (most < 0).any() or (least > most + 1e-9).any():
        element.refuse("p_min_pu", "it lies above p_max_pu, so the network has no solution. Lower it.")
    add_size(study, element, "assets", row, size, {"initial_capacity": element["p_nom"] * size})
    row["availability_profile"] = study.profile(element, "availability", most, 1.0)
    # With commitment, our constant minimum is a share of what is available.
    if len(least) == 1 and (not element["committable"] or (most == 1).all()):
        row["min_operating_point"] = least[0] or None
    else:
        row["min_output_profile"] = study.profile(element, "minimum", least, 0.0)
    if element["committable"]:
        _add_commitment(study, element, row, size)
    if has_ramps(element):
        _add_ramps(study, element, row, larger, float(least.min()))
        if math.isfinite(element["p_init"]) and row.get("initial_units_on") != 0:
            row["initial_output"] = element["p_init"] * scale
    years = study.years_of(element)
    if len(years) > 1 and (row.get("initial_output") is not None or (element["committable"] and _links_time(element))):
        why = "its state would run on from one investment period into the next, which a study cannot hold."
        attribute = "committable" if element["committable"] else "p_init"
        element.refuse(attribute, f"{why} Give each period a unit of its own.")
    return size


def _links_time(element: Element) -> bool:
    return has_ramps(element) or any(element.series(each).any() for each in _LINKING)


def _add_commitment(study: Translation, element: Element, row: Row, size: float) -> None:
    module, years = element["p_nom_mod"], study.years_of(element) or study.time.years
    if is_chosen(element) and not module:
        element.refuse("committable", "what is extendable can be committed only in whole units. Give it a p_nom_mod.")
    if not (module or element["p_nom"]):
        return
    row.update(unit_commitment="basic", unit_commitment_integer=True, capacity=(module or element["p_nom"]) * size)
    row["units_on_cost"] = element.constant("stand_by_cost") or None
    if not _links_time(element):
        return
    if module and module != element["p_nom"] and (has_ramps(element) or element["min_down_time"]):
        element.refuse(
            "p_nom_mod", "PyPSA's ramps and down times treat several modules as one unit. Remove one or the other."
        )
    hours = study.time.step_hours(years)
    # PyPSA pays for a start once, however much its snapshot weighs.
    often = study.time.weight[years[0]] * study.time.period_weights(years[0])[0]
    for name in _LINKING:
        if (value := element.constant(name)) < 0:
            element.refuse(name, "it is negative. Enter 0 or more.")
        elif value and "time" in name and hours is None:
            element.refuse(name, _UNEVEN)
        elif value:
            row[name] = value * (hours or 0) if "time" in name else value / often
    if often != 1 and (row.get("start_up_cost") or row.get("shut_down_cost")):
        study.remarks.append(f"Start and stop costs are divided by {often:g}, as PyPSA does not weight them.")
    up, down = element["up_time_before"], element["down_time_before"]
    is_on = up > 0 and not down > 0
    if years[0] != study.time.years[0]:
        why = "a committed unit that arrives in a later period has no state before. Remove its starts and ramps."
        element.refuse("build_year", why)
    row["initial_units_on"] = float(is_on)
    if (steps := up if is_on else down) and steps < element["min_up_time" if is_on else "min_down_time"]:
        row["initial_hours"] = steps * (hours or 0)


def _add_ramps(study: Translation, element: Element, row: Row, larger: float, least: float) -> None:
    if (hours := study.time.step_hours(study.years_of(element))) is None:
        element.refuse("ramp_limit_up", _UNEVEN)
        return
    row["ramping"] = True
    ways = (("up", "start_up", "shut_down"), ("down", "shut_down", "start_up"))
    for way, along, against in ways:
        ramp, at_switch = element.constant(f"ramp_limit_{way}"), element[f"ramp_limit_{along}"]
        is_free = math.isnan(ramp) and math.isnan(at_switch)
        ramp, at_switch = (
            1.0 if is_free else 1 / larger if math.isnan(each) else each / larger for each in (ramp, at_switch)
        )
        row[f"max_ramp_{way}"] = ramp / hours
        if row.get("unit_commitment"):
            row[f"{along}_ramp"] = at_switch
            # PyPSA's ramp also holds at the opposite switch, where it acts as a minimum.
            if at_switch - ramp > (0 if math.isfinite(element["p_init"]) and way == "up" else least):
                row[f"{against}_minimum"] = at_switch - ramp
