"""Writes the three hourly examples: a synthetic year of weather, demand and prices, and the library's technologies."""

import csv
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from tulipa_desktop.bundled import RESOURCES
from tulipa_desktop.files.versions import FORMAT_VERSION
from tulipa_desktop.planning.editing.library.adopting import adopt
from tulipa_desktop.planning.editing.library.standard import columns_of, standard_shelf
from tulipa_desktop.planning.editing.library.wiring import wire_row
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.cells import empty, exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.study import Study

random, hours = np.random.default_rng(2030), np.arange(8760)
winter, clock, is_weekend = np.cos(2 * np.pi * (hours - 480) / 8760), hours % 24, (hours // 24 + 1) % 7 >= 5


def weather(memory: float) -> np.ndarray:
    """Noise of unit size that changes over so many hours."""
    kept = 1 - 1 / memory
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=len(hours)))


def around(hour: float, width: float) -> np.ndarray:
    return np.exp(-(((clock - hour) / width) ** 2))


temperature = 10 - 9 * winter + 3 * np.cos(2 * np.pi * (clock - 15) / 24) + 3 * weather(90)
height = np.clip(0.62 * np.cos(2 * np.pi * (clock - 11.5) / 24) - 0.3 * np.cos(2 * np.pi * (hours + 240) / 8760), 0, 1)
sun = 0.95 * height * np.clip(0.7 + 0.25 * weather(20), 0.15, 1)
wind = np.clip((7.4 + 1.1 * winter + 2.9 * weather(30) - 3) / 9, 0, 1) ** 2
power = (0.6 + (0.28 - 0.12 * is_weekend) * around(11, 4) + 0.3 * around(19, 2.5)) * (1 + 0.1 * winter)
power *= 1 + 0.03 * weather(12)
heat = (2.5 + np.clip(16 - temperature, 0, None)) * (1 + 0.25 * around(7, 2) + 0.15 * around(19, 3))
residual = power / power.mean() - 2.1 * sun - 0.65 * wind
spot = np.maximum(5 + 100 * residual + 520 * np.clip(residual - 1, 0, None) + 7 * weather(6), -1)
SERIES = {
    "Spot price": spot.round(2),
    "Sun": sun.round(3),
    "Wind": wind.round(3),
    "Power use": (power / power.max()).round(3),
    "Heat use": (heat / heat.max()).round(3),
    "COP": (0.5 * 343 / (70 - temperature)).round(2),  # half of Carnot's, for water at 70 °C
}
SPOT = {"buy_price_profile": "Spot price", "sell_price_profile": "Spot price"}


def example(folder: str, settings: dict, assets: list[tuple], flows: dict | None = None) -> None:
    """Each asset is its name, its technology, its place and its own cells."""
    flows, shelf = flows or {}, standard_shelf()
    used = [cell for cells in (*(each[3] for each in assets), *flows.values()) for cell in cells.values()]
    common = {"currency": "EUR", "start_date": "2030-01-01", "use_business_case": True}
    tables = {"settings": columns_of([settings | common]), "profiles": {n: v for n, v in SERIES.items() if n in used}}
    draft, types = Draft(Inputs(Study.of(SCHEMA, tables))), dict(shelf.keys("technologies", ("name", "asset_type")))
    for name, technology, (x, y), cells in assets:
        adopt(draft, shelf, technology)
        own = {"name": name, "type": types[technology], "technology": technology, "canvas_x": x, "canvas_y": y}
        row = draft.append("assets", 1, columns_of([own | cells]))[0]
        wire_row(draft, row, range(row))
    for ends, cells in flows.items():
        for column, cell in cells.items():
            draft.put("flows", column, [draft.inputs.keys("flows", ("from_asset", "to_asset")).index(ends)], [cell])
    write(draft.inputs, RESOURCES / "examples" / folder)


def write(inputs: Inputs, folder: Path) -> None:
    """Without the empty columns, so that the files can be read at a glance."""
    folder.mkdir(exist_ok=True)
    for table in (each.name for each in SCHEMA.tables if inputs.length(each.name)):
        columns = [[n, *map(exact_text, cells)] for n, cells in inputs.cells(table).items() if not empty(cells).all()]
        head = [["key", "value"], ["kind", "planning"], ["format_version", str(FORMAT_VERSION)]]
        with (folder / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
            rows = head + columns if table == "settings" else zip(*columns, strict=True)
            csv.writer(file, lineterminator="\n").writerows(rows)


example(
    "5-town",
    {
        "title": "A town's power and heat",
        "description": "The town buys its power, and heats with gas boilers and a small combined heat and power plant. "
        "Do solar panels, a heat pump and a heat store pay? All time series are synthetic.",
        "discount_rate": 0.05,
        "use_emissions": True,
        "co2_price": 90,
    },
    [
        ("Town power", "Electricity demand", (0, -130), {"annual_demand": 120_000, "demand_profile": "Power use"}),
        ("Town heat", "Heat demand", (0, 130), {"annual_demand": 150_000, "demand_profile": "Heat use"}),
        (
            "Grid",
            "Grid connection",
            (-240, -130),
            SPOT | {"buy_price": 30, "buy_limit": 35, "sell_limit": 20, "peak_charge": 40_000},
        ),
        ("Gas", "Gas supply", (-440, 65), {}),
        ("CHP", "Gas CHP", (-240, 0), {"initial_capacity": 6, "investable": False}),
        ("Boilers", "Gas boiler", (-240, 130), {"initial_capacity": 60, "investable": False}),
        ("Solar park", "Solar PV", (240, -130), {"availability_profile": "Sun", "max_capacity": 45}),
        ("Heat pump", "Heat pump", (0, 0), {}),
        ("Heat store", "Hot-water tank", (240, 130), {}),
    ],
    {("Heat pump", "Town heat"): {"efficiency": 1, "efficiency_profile": "COP"}},
)
example(
    "6-battery",
    {
        "title": "A battery that trades",
        "description": "A battery on a 50 MW grid connection buys when power is cheap, and sells when it is dear. How "
        "many hours should it hold, and does it pay? It knows all prices in advance. The prices are synthetic.",
        "discount_rate": 0.07,
        "project_years": 15,
    },
    [
        ("Grid", "Grid connection", (-150, 0), SPOT | {"buy_price": 2, "buy_limit": 50, "sell_limit": 50}),
        ("Battery", "Battery", (150, 0), {}),
    ],
)
example(
    "7-hydrogen",
    {
        "title": "A hydrogen plant",
        "description": "A factory needs 5,000 t of hydrogen a year, at a steady rate, and has it delivered at "
        "7 EUR/kg. What would it cost to make it from wind and sun? All time series are synthetic.",
        "discount_rate": 0.07,
        "hydrogen_unit": "kg",
    },
    [
        ("Factory", "Hydrogen demand", (260, 0), {"annual_demand": 166_650}),
        ("Site", "Electricity demand", (-200, 0), {"peak_demand": 0.5}),
        ("Grid", "Grid connection", (-200, 150), SPOT | {"buy_price": 35, "buy_limit": 15, "sell_limit": 15}),
        ("Wind farm", "Onshore wind", (-400, -70), {"availability_profile": "Wind"}),
        ("Solar park", "Solar PV", (-400, 70), {"availability_profile": "Sun"}),
        ("Electrolyser", "Electrolyser", (30, 0), {}),
        ("Tank", "Hydrogen tank", (260, 150), {}),
        ("Deliveries", "Hydrogen supply", (260, -150), {}),
    ],
)
