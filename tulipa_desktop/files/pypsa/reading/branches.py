"""Lines, transformers, links and processes: what joins buses."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from tulipa_desktop.files.pypsa.reading.elements import Element
from tulipa_desktop.files.pypsa.reading.running import add_running, has_ramps, refuse_running_limits
from tulipa_desktop.files.pypsa.reading.sizes import add_size, is_chosen, stretch
from tulipa_desktop.files.pypsa.reading.standard_types import LINE_TYPES, TRANSFORMER_TYPES
from tulipa_desktop.files.pypsa.reading.time import Row
from tulipa_desktop.files.pypsa.reading.translation import Placed, Translation
from tulipa_desktop.planning.features.coefficients.tables import TOGETHER
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.tables.columns import SMALLEST_FACTOR

_POWER_BASE = 100.0
_ENDS = ("from_asset", "to_asset")
# Our line without capacity is out of service, while PyPSA's still ties the angles at its ends.
_LEAST_CAPACITY, _LEAST_SHARE = 1e-6, 1e-8


def _add_transport(study: Translation, element: Element) -> Row:
    source, target = element["bus0"], element["bus1"]
    carrier = study.carriers[source] if study.carriers[source] == study.carriers[target] else ""
    cells = {"is_transport": True, "circuit": element.name, "active": None if study.is_used(element) else False}
    if source == target:
        element.refuse("bus1", "it ends where it starts. Remove it.")
    return study.add_flow(source, target, carrier, cells)


def add_two_way_size(
    study: Translation, element: Element, row: Row, least: np.ndarray, most: np.ndarray, scale: float = 1.0
) -> float:
    """Gives our MW for each of its own."""
    if (least > 0).any() or (most < 0).any():
        element.refuse(
            "p_min_pu", "it can run both ways, so it must be free to stand still. Use p_set, or split it in two."
        )
    forward, backward = np.maximum(most, 0), np.maximum(-least, 0)
    if not is_chosen(element):
        sizes = [float(each[0] if len(each) == 1 else stretch(each)) for each in (forward, backward)]
    else:
        sizes = [stretch(forward, backward)] * 2
    fixed = {way: element["p_nom"] * size * scale for way, size in zip((FORWARD, BACKWARD), sizes, strict=True)}
    add_size(study, element, "flows", row, sizes[0] * scale, fixed)
    forward, backward = (
        each / size if size else np.ones(1) for each, size in zip((forward, backward), sizes, strict=True)
    )
    row["availability_profile"] = study.profile(element, "availability", forward, 1.0)
    if sizes[1] and (backward != forward).any():
        row["backward_availability_profile"] = study.profile(element, "backward availability", backward)
    return sizes[0] * scale


def _type_of(study: Translation, element: Element) -> dict[str, float] | None:
    if not (name := element["type"]):
        return None
    component = "line_types" if element.component == "lines" else "transformer_types"
    standard = LINE_TYPES if element.component == "lines" else TRANSFORMER_TYPES
    for own in (each for each in study.elements[component] if each.name == name):
        return {attribute: own[attribute] for attribute in next(iter(standard.values()))}
    if name not in standard:
        element.refuse("type", "this is no standard type, and the network does not define it. Enter x instead.")
    return standard.get(name)


def _electrical(study: Translation, element: Element) -> tuple[float, float, float]:
    """Its capacity, its reactance on a base of 1 MVA, and its phase shift. Only an AC grid follows its reactances."""
    typed, bus, parallel = _type_of(study, element), study.buses[element["bus0"]], element["num_parallel"]
    part = "x" if bus["carrier"] == "AC" else "r"
    with np.errstate(all="ignore"):
        if element.component == "lines":
            ohms = np.divide(typed[f"{part}_per_length"] * element["length"], parallel) if typed else element[part]
            return element["s_nom"], float(np.divide(ohms, bus["v_nom"] ** 2)), 0.0
        if element["phase_shift_min"] < element["phase_shift_max"]:
            element.refuse("phase_shift_max", "a study cannot choose a phase shift. Give it one phase_shift.")
        if not typed:
            reactance = float(np.divide(element[part] * element["tap_ratio"], element["s_nom"]))
            return element["s_nom"], reactance, element.constant("phase_shift")
        percent = np.sqrt(typed["vsc"] ** 2 - typed["vscr"] ** 2) if part == "x" else typed["vscr"]
        tap = 1 + (element["tap_position"] - typed["tap_neutral"]) * typed["tap_step"] / 100
        return typed["s_nom"], float(np.divide(percent / 100 * tap, parallel * typed["s_nom"])), typed["phase_shift"]


def _is_ac(study: Translation, line: Element) -> bool:
    return line.component != "lines" or (line["carrier"] or study.buses[line["bus0"]]["carrier"]) == "AC"


def add_lines(study: Translation) -> None:
    lines = study.all("lines", "transformers")
    electrical = [_electrical(study, each) for each in lines]
    has_angles = any(reactance for _, reactance, _ in electrical)
    for line, (capacity, reactance, shift) in zip(lines, electrical, strict=True):
        row, shares = _add_transport(study, line), line.series("s_max_pu")
        if not 0 <= reactance < math.inf or (shares < 0).any():
            line.refuse("x", "its reactance or s_max_pu is negative or infinite. Check those, s_nom and num_parallel.")
            continue
        if reactance and math.isfinite(angle := line["v_ang_max"]) and _is_ac(study, line):
            if is_chosen(line) or shift:
                line.refuse("v_ang_max", "it can be held only at a fixed size and without a phase shift. Remove it.")
            shares = np.minimum(shares, math.radians(angle) / reactance / (capacity or 1))
        if has_angles:
            row |= {"dc_opf": True, "phase_shift": shift or None}
            row["reactance"] = reactance * _POWER_BASE if reactance > 1e-11 else 0.0
            capacity, shares = max(capacity, _LEAST_CAPACITY), np.maximum(shares, _LEAST_SHARE)
        size = stretch(shares)
        add_size(study, line, "flows", row, size, dict.fromkeys((FORWARD, BACKWARD), capacity * size))
        if has_angles and row.get("max_capacity") == 0:
            row["max_capacity"] = _LEAST_CAPACITY
        row["availability_profile"] = study.profile(line, "availability", shares / size, 1.0)
        study.placed.append(Placed(line, "flows", row, size))


def _rates(element: Element) -> list[tuple[str, np.ndarray]]:
    """What each port's bus gains for each MW that it runs at."""
    if element.component == "processes":
        return [(element[port], element.series(f"rate{port[3:]}")) for port in element.ports()]
    later = [(element[port], element.series(f"efficiency{port[3:]}")) for port in element.ports()[2:]]
    return [(element["bus0"], -np.ones(1)), (element["bus1"], element.series("efficiency")), *later]


def add_link(study: Translation, link: Element) -> None:
    for attribute in (each for each in study.network.of(link.component).static if each.startswith("delay")):
        link.must_be_default(attribute, "a study has no delays. Set it to 0.")
    rates, least, most = _rates(link), link.series("p_min_pu"), link.series("p_max_pu")
    (source, taken), (target, given) = rates[:2]
    is_simple = len(rates) == 2 and taken.tolist() == [-1] and source != target and (given >= SMALLEST_FACTOR).all()
    is_line = is_simple and study.carriers[source] == study.carriers[target] and len(given) == 1 and given[0] <= 1
    if not (least < 0).any() and (not is_line or least.any() or link["committable"] or has_ramps(link)):
        _add_converter(study, link, rates, least, most)
    elif not is_simple:
        link.refuse(
            "p_min_pu", "only a link with two buses and a positive efficiency can run backwards. Split it in two."
        )
    else:
        refuse_running_limits(link, "it can run both ways")
        row, costs = _add_transport(study, link), link.series("marginal_cost")
        row |= study.efficiency(link, given) | study.cost(link, costs)
        row["set_flow_profile"] = study.set_profile(link, "p_set")
        if least.any() and ((given != 1).any() or costs.any()):
            row["counts_net_flow"] = True
            row["notes"] = "As in PyPSA, running backwards undoes its loss and earns its cost."
        study.placed.append(Placed(link, "flows", row, add_two_way_size(study, link, row, least, most)))


def _add_converter(
    study: Translation, link: Element, rates: list[tuple[str, np.ndarray]], least: np.ndarray, most: np.ndarray
) -> None:
    """Its size and costs are those of its main input. A port that no efficiency can describe is tied to that."""
    main = next((at for at, (_, rate) in enumerate(rates) if len(rate) == 1 and rate[0] < 0), None)
    others: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(1))
    for bus, rate in (each for at, each in enumerate(rates) if at != main):
        others[bus] = others[bus] + rate
    attribute = "efficiency" if link.component == "links" else "rate0"
    if main is None or not any((each > 0).any() for each in others.values()):
        why = "it needs an input at a constant rate, and an output. For a pure sink, use a generator with sign -1."
        link.refuse(attribute, why)
        return
    source, scale = rates[main][0], float(-rates[main][1][0])
    rated = study.carriers[source]
    row = study.add_asset(link, "conversion", {"rated_carrier": rated})
    row["set_output_profile"] = study.set_profile(link, "p_set", scale)
    name, size = row["name"], add_running(study, link, row, least, most, scale)
    intake = study.add_flow(source, name, rated, study.cost(link, link.series("marginal_cost") / scale))
    products: set[str] = set()
    for bus, rate in ((bus, rate / scale) for bus, rate in others.items() if rate.any()):
        is_output, carrier = bool((rate > 0).any()), study.carriers[bus]
        if (is_output and (rate < 0).any()) or (not is_output and bus == source):
            link.refuse(
                attribute, "a port changes its direction, or draws on its main bus a second time. Split it in two."
            )
            continue
        flow = study.add_flow(name, bus, carrier) if is_output else study.add_flow(bus, name, carrier)
        flow |= {"capacity_coefficient": 0.0} if carrier.casefold() == rated.casefold() else {}
        if (rate >= SMALLEST_FACTOR).all() and carrier.casefold() not in products:
            products.add(carrier.casefold())
            flow |= study.efficiency(link, rate)
        else:
            _tie(study, link, flow, intake, np.abs(rate))
    row["output_mode"] = TOGETHER if len(products) > 1 else None
    intake["conversion_coefficient"] = None if products else 0.0
    study.placed.append(Placed(link, "assets", row, size))


def _tie(study: Translation, link: Element, flow: Row, intake: Row, ratios: np.ndarray) -> None:
    flow["conversion_coefficient"] = 0.0
    ends = {f"flow_1_{end}": flow[end] for end in _ENDS} | {f"flow_2_{end}": intake[end] for end in _ENDS}
    ratio = {"ratio": ratios[0]} if len(ratios) == 1 else {"ratio_profile": study.profile(link, "ratio", ratios)}
    study.tables["flow_relationships"].append({"name": f"{flow['from_asset']} to {flow['to_asset']}"} | ends | ratio)
