"""Writes the example of three reservoirs over five years, with synthetic inflows that have wet and dry spells."""

import shutil

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from tulipa_desktop.bundled import RESOURCES

MONTHS, SCENARIOS = 60, 12
random, month = np.random.default_rng(7), np.arange(MONTHS)
wet_season = np.exp(0.85 * np.cos(2 * np.pi * (month - 1) / 12))


def spells(memory: float) -> np.ndarray:
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=(SCENARIOS, MONTHS + 24)))[:, 24:]


def series(**columns: np.ndarray) -> pd.DataFrame:
    steps = {
        "period": month.repeat(SCENARIOS) + 1,
        "scenario": np.tile(np.arange(SCENARIOS) + 1, MONTHS),
        "subperiod": 1,
    }
    return pd.DataFrame(
        steps | {n: np.broadcast_to(v, (SCENARIOS, MONTHS)).T.ravel().round(1) for n, v in columns.items()}
    )


def rows(heading: str, *lines: tuple) -> pd.DataFrame:
    return pd.DataFrame(lines, columns=heading.split(), dtype=object)


rain = spells(0.75)
rivers = {"Upper lake": 190, "Lower lake": 70, "Forest dam": 130}
load = (1 + 0.05 * np.cos(2 * np.pi * (month - 8) / 12)) * 1.015 ** (month / 12)
SETTINGS = {
    "kind": "operation",
    "format_version": 3,
    "title": "Three reservoirs over five years",
    "description": "The rain ends in May, and nobody knows how long the next drought will last. How much water should "
    "be kept? All data is synthetic.",
    "currency": "EUR",
    "start_date": "2030-01-01",
    "periods": MONTHS,
    "scenarios": SCENARIOS,
    "mode": "policy",
    "network": "nodal",
    "annual_discount_rate": 0.07,
    "deficit_cost_per_mwh": 2000,
    "end_value_per_mwh": 160,
    "policy_gap": 0.1,
    "sampled_paths": 200,
}
TABLES = {
    "settings": rows("key value", *SETTINGS.items()),
    "subperiods": rows("subperiod duration_h", (1, 730.5)),
    "zones": rows("name", ("Country",)),
    "buses": rows("name zone", ("Highlands", "Country"), ("Capital", "Country")),
    "branches": rows("name from_bus to_bus capacity_mw reactance_pu", ("Main line", "Highlands", "Capital", 620, 0.1)),
    "hydro_units": rows(
        "name bus technology operation production_factor_mw_per_m3s max_generation_mw max_volume_hm3 "
        "initial_volume_hm3 turbine_to spill_to",
        ("Upper lake", "Highlands", "Hydro", "reservoir", 1.2, 400, 4200, 1700, "Lower lake", "Lower lake"),
        ("Lower lake", "Highlands", "Hydro", "reservoir", 0.7, 290, 900, 400, "", ""),
        ("Forest dam", "Capital", "Hydro", "reservoir", 1.0, 220, 1500, 600, "", ""),
    ),
    "thermal_units": rows(
        "name bus technology max_generation_mw om_cost_per_mwh",
        ("Coal plant", "Capital", "Coal", 130, 55),
        ("Gas plant", "Capital", "Gas", 250, 95),
        ("Diesel", "Capital", "Oil", 400, 150),
    ),
    "demands": rows("name bus type", ("Mines", "Highlands", "inelastic"), ("Cities", "Capital", "inelastic")),
    "deficit_steps": rows("step share_of_load cost_per_mwh", (1, 0.05, 600), (2, 0.1, 1100)),
    "demand_mw": series(Mines=np.full(MONTHS, 110.0), Cities=620 * load),
    "inflow_m3s": series(
        **{name: mean * wet_season / 1.24 * np.exp(0.27 * rain + 0.1 * spells(0.3)) for name, mean in rivers.items()}
    ),
}
shutil.rmtree(folder := RESOURCES / "examples" / "8-reservoirs", ignore_errors=True)
folder.mkdir()
for name, table in TABLES.items():
    table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
