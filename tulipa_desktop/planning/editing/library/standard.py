"""The technologies that come with the application. They are a starting point, and no substitute for a quotation.

Figures are rounded, for Europe in 2030, in euros of 2025. They were taken from the PyPSA technology-data compilation,
which names the sources that are given here.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Study

POWER, HEAT, GAS, HYDROGEN, WOOD = "electricity", "heat", "gas", "hydrogen", "biomass"
_DEA = "Source: the Danish Energy Agency's technology catalogue, for 2030, in EUR of 2025, rounded."
_DIW = "Source: DIW's Data Documentation, and the IEA for the lifetime, for 2030, in EUR of 2025, rounded."
Cells = dict[str, Any]


@dataclass(frozen=True)
class _Technology:
    name: str
    asset_type: str
    icon: str
    colour: str
    notes: str
    cells: Cells = field(default_factory=dict)
    inputs: dict[str, Cells] = field(default_factory=dict)  # by carrier
    outputs: dict[str, Cells] = field(default_factory=dict)


def _built(per_kw: float, fixed_per_kw: float, lifetime: int, per_kwh: float | None = None, **others: Any) -> Cells:
    costs = {"overnight_cost": 1000 * per_kw, "fixed_cost": 1000 * fixed_per_kw or None}
    energy = {"overnight_cost_storage_energy": per_kwh and 1000 * per_kwh}
    return {"investable": True, **costs, **energy, "technical_lifetime": lifetime, **others}


def _flow(efficiency: float | None = None, cost: float | None = None) -> Cells:
    return {"efficiency": efficiency, "variable_cost": cost}


def _demand(carrier: str, icon: str, colour: str) -> _Technology:
    return _Technology(f"{carrier.capitalize()} demand", "consumer", icon, colour, "", inputs={carrier: {}})


def _fuel(name: str, carrier: str, icon: str, colour: str, price: float, tonnes: float | None) -> _Technology:
    assumed = "the price, and the CO2 of burning it" if tonnes else "the price"
    notes = f"Assumptions, in EUR of 2025: {assumed}."
    return _Technology(
        name, "market", icon, colour, notes, {"buy_price": price}, {}, {carrier: {"emission_factor": tonnes}}
    )


def _weather(name: str, icon: str, colour: str, notes: str, cells: Cells, cost: float | None = None) -> _Technology:
    return _Technology(
        name, "producer", icon, colour, notes, cells | {"follows_weather": True}, {}, {POWER: _flow(cost=cost)}
    )


def _plant(name: str, icon: str, colour: str, notes: str, cells: Cells, fuel: str, **outputs: Cells) -> _Technology:
    rating = {"output_mode": "together", "rated_carrier": POWER} if len(outputs) > 1 else {}
    return _Technology(name, "conversion", icon, colour, notes, cells | rating, {fuel: {}}, outputs)


def _store(name: str, icon: str, colour: str, notes: str, cells: Cells, carrier: str, each_way: float) -> _Technology:
    return _Technology(
        name, "storage", icon, colour, notes, cells, {carrier: _flow(each_way)}, {carrier: _flow(each_way)}
    )


def _assumed(source: str, what: str) -> str:
    return f"{source} Assumptions: {what}."


_STANDARD = (
    _demand(POWER, "home-lightning-bolt", "#2f80c2"),
    _demand(HEAT, "radiator", "#d55e00"),
    _demand(HYDROGEN, "factory", "#009e73"),
    _Technology("Grid connection", "market", "transmission-tower", "#6b7a8f", "", {}, {POWER: {}}, {POWER: {}}),
    _fuel("Gas supply", GAS, "pipe-valve", "#e69f00", 40, 0.2),
    _fuel("Biomass supply", WOOD, "pine-tree", "#999933", 30, None),
    _fuel("Hydrogen supply", HYDROGEN, "truck", "#b03a5b", 210, None),
    _weather("Solar PV", "solar-power", "#eed63c", _DEA, _built(480, 12, 40)),
    _weather("Rooftop PV", "solar-panel", "#f2b705", _DEA, _built(1060, 13, 40)),
    _weather("Onshore wind", "wind-turbine", "#56b4e9", _DEA, _built(1380, 17, 30), 1.8),
    _weather(
        "Offshore wind", "wind-power", "#86d5c4", f"{_DEA} It is without the grid connection.", _built(2110, 49, 30)
    ),
    _weather("Run-of-river hydro", "waves", "#2f80c2", _DIW, _built(4330, 87, 80)),
    _plant("Gas turbine", "fire", "#d55e00", _DEA, _built(580, 10, 25), GAS, electricity=_flow(0.41, 6)),
    _plant("Combined cycle", "gas-burner", "#e69f00", _DEA, _built(1110, 37, 25), GAS, electricity=_flow(0.58, 5.6)),
    _plant(
        "Gas CHP",
        "engine",
        "#b03a5b",
        _assumed(_DEA, "the heat efficiency"),
        _built(750, 25, 25),
        GAS,
        electricity=_flow(0.41, 5.6),
        heat=_flow(0.44),
    ),
    _plant(
        "Biomass CHP",
        "leaf",
        "#999933",
        _assumed(_DEA, "the heat efficiency"),
        _built(4470, 128, 25),
        WOOD,
        electricity=_flow(0.27, 6.1),
        heat=_flow(0.65),
    ),
    _plant(
        "Heat pump",
        "heat-pump",
        "#009e73",
        f"{_DEA} It is for district heating, and rated by its heat.",
        _built(1140, 2.7, 25),
        POWER,
        heat=_flow(3.2, 3.4),
    ),
    _plant(
        "Gas boiler",
        "water-boiler",
        "#a0785a",
        _assumed(_DEA, "an efficiency without condensing"),
        _built(67, 2.5, 25),
        GAS,
        heat=_flow(0.95, 1.3),
    ),
    _plant("Electric boiler", "heating-coil", "#cc79a7", _DEA, _built(80, 1.4, 20), POWER, heat=_flow(0.99, 1.3)),
    _plant(
        "Electrolyser",
        "molecule",
        "#7f74cf",
        _assumed(_DEA, "the overnight cost, for each kW of electricity"),
        _built(1200, 48, 25, rated_carrier=POWER),
        POWER,
        hydrogen=_flow(0.62),
    ),
    _plant("Fuel cell", "fuel-cell", "#aa4499", _DEA, _built(1470, 73, 10), HYDROGEN, electricity=_flow(0.5)),
    _store(
        "Battery",
        "battery-high",
        "#aa4499",
        _assumed(_DEA, "one lifetime for cells and inverter, and a round trip of 90%"),
        _built(210, 0.7, 15, 190),
        POWER,
        0.95,
    ),
    _store(
        "Pumped hydro",
        "hydro-power",
        "#99ddff",
        _assumed(_DIW, "eight hours of storage"),
        _built(2890, 29, 80, energy_to_power_ratio=8),
        POWER,
        0.87,
    ),
    _store(
        "Hot-water tank",
        "storage-tank",
        "#ffaabb",
        _assumed(_DEA, "the cost of pumps, and the losses"),
        _built(10, 0, 40, 3.8),
        HEAT,
        0.98,
    ),
    _store(
        "Pit heat storage",
        "pool",
        "#bbcc33",
        _assumed(_DEA, "the cost of pumps, and the losses"),
        _built(30, 0, 30, 1.3),
        HEAT,
        0.9,
    ),
    _store(
        "Hydrogen tank",
        "propane-tank",
        "#86d5c4",
        _assumed(_DEA, "the cost of each kW, and the losses"),
        _built(20, 0, 30, 60, fixed_cost_storage_energy=670),
        HYDROGEN,
        0.99,
    ),
    _store(
        "Hydrogen cavern",
        "tunnel",
        "#6b7a8f",
        _assumed(_DEA, "the cost of each kW, and the losses"),
        _built(80, 0, 100, 2.7),
        HYDROGEN,
        0.99,
    ),
)


def columns_of(rows: list[Cells]) -> dict[str, list[Any]]:
    return {name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}


@cache
def standard_shelf() -> Inputs:
    named = ("name", "asset_type", "icon", "colour", "notes")
    technologies = [{name: getattr(each, name) for name in named} | each.cells for each in _STANDARD]
    flows = [
        {"technology": each.name, "direction": side, "carrier": carrier} | cells
        for each in _STANDARD
        for side, ports in ((INPUT, each.inputs), (OUTPUT, each.outputs))
        for carrier, cells in ports.items()
    ]
    tables = {TECHNOLOGIES: columns_of(technologies), TECHNOLOGY_FLOWS: columns_of(flows)}
    return Inputs(Study.of(SCHEMA, tables | {SETTINGS: {"currency": ["EUR"]}}))
