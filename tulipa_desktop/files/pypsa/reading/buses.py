"""Buses as hubs, with what flows at each, and its region and place."""

from __future__ import annotations

from collections import Counter

import numpy as np

from tulipa_desktop.files.pypsa.reading.elements import Element
from tulipa_desktop.files.pypsa.reading.translation import Translation

CONNECTED = ("generators", "loads", "storage_units", "stores", "links", "processes", "lines", "transformers")
ELECTRICITY = "electricity"
_LEAST_LINE_EFFICIENCY = 0.93  # below it, a link between buses that name no carrier is likelier a converter
_MOST_REGIONS = 60


def _joins_alike(element: Element) -> bool:
    if element.component != "links":
        return True
    efficiency = element.series("efficiency")
    is_line = len(efficiency) == 1 and _LEAST_LINE_EFFICIENCY <= efficiency[0] <= 1
    return len(element.ports()) == 2 and bool(is_line or (element.series("p_min_pu") < 0).any())


def _grids(study: Translation) -> dict[str, str]:
    """For each bus, one that stands for all that lines and line-like links join it to."""
    leader = {name: name for name in study.buses}

    def find(name: str) -> str:
        while leader[name] != name:
            leader[name] = name = leader[leader[name]]
        return name

    for each in filter(_joins_alike, study.all("lines", "transformers", "links")):
        leader[find(each["bus1"])] = find(each["bus0"])
    return {name: find(name) for name in study.buses}


def _carriers(study: Translation, grids: dict[str, str]) -> dict[str, str]:
    """Many networks leave every bus at AC, also those of heat or gas. Such a bus then lends its name to its carrier."""
    given = {
        name: ELECTRICITY if bus["carrier"] in ("AC", "DC") else bus["carrier"] for name, bus in study.buses.items()
    }
    converts = any(not _joins_alike(each) or each.component == "processes" for each in study.all("links", "processes"))
    if not converts or any(bus["carrier"] != "AC" for bus in study.buses.values()):
        return given
    sizes = Counter(grids.values())
    return {name: ELECTRICITY if sizes[grid] > 1 else name for name, grid in grids.items()}


def _regions(study: Translation, grids: dict[str, str]) -> dict[str, str]:
    """The country or the location; or else each bus of a grid, with the buses that hang on it."""
    sizes = Counter(grids.values())
    choices = [
        {name: bus[column] for name, bus in study.buses.items() if bus[column]} for column in ("country", "location")
    ]
    choices.append({name: name for name, grid in grids.items() if sizes[grid] > 1})
    found = next((each for each in choices if 1 < len(set(each.values())) <= _MOST_REGIONS), {})
    if not found:
        return {}
    for link in study.all("links", "processes"):
        buses = [link[port] for port in link.ports()]
        if len(known := {found[bus] for bus in buses if bus in found}) == 1 and len(buses) == 2:
            found |= dict.fromkeys(buses, known.pop())
    return found


def add_buses(study: Translation) -> None:
    grids = _grids(study)
    study.carriers, study.regions = _carriers(study, grids), _regions(study, grids)
    used = {each[port] for each in study.all(*CONNECTED) if study.is_used(each) for port in each.ports()}
    places = np.array([[bus["y"], bus["x"]] for bus in study.buses.values()])
    is_on_earth = study.network.srid == 4326 and (np.abs(places) <= (90, 180)).all()
    if places.any() and not is_on_earth:
        study.remarks.append("The buses' x and y are left out, as they are no longitudes and latitudes.")
    for (name, bus), (north, east) in zip(study.buses.items(), places.tolist(), strict=True):
        place = {"latitude": north, "longitude": east} if is_on_earth and (north or east) else {}
        study.add_asset(bus, "hub", place | ({} if name in used else {"active": False}))
        for column in (each for each in study.network.of("buses").static if each.startswith(("nom_min_", "nom_max_"))):
            if bus[column] not in (None, ""):
                bus.refuse(column, "PyPSA has given such limits up. Use a tech_capacity_expansion_limit for the bus.")
