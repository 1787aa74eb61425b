"""Writes the tutorial's spreadsheet: a synthetic year of an island's demand, wind and sun."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from tulipa_desktop.bundled import RESOURCES

random, hours = np.random.default_rng(7), np.arange(8760)
winter, clock = np.cos(2 * np.pi * (hours - 360) / 8760), hours % 24


def weather(memory: float) -> np.ndarray:
    """Noise of unit size that changes over so many hours."""
    kept = 1 - 1 / memory
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=len(hours)))


day = 0.25 * np.exp(-(((clock - 11) / 4) ** 2)) + 0.35 * np.exp(-(((clock - 19) / 2.5) ** 2))
demand = (0.6 + day) * (1 + 0.1 * winter + 0.03 * weather(12))
speed = 7.3 + 1.3 * winter + 3 * weather(30)
height = np.clip(np.cos(2 * np.pi * (clock - 12) / 24) - 0.2 * winter, 0, None)
table = {
    "Time": pd.date_range("2030-01-01", periods=len(hours), freq="h").strftime("%Y-%m-%d %H:%M"),
    "Demand (MW)": (12 * demand / demand.max()).round(2),
    "Wind (%)": (100 * np.clip((speed - 3) / 9, 0, 1) ** 2).round().astype(int),
    "Sun (%)": (75 * height * np.clip(0.8 + 0.25 * weather(20), 0.15, 1)).round().astype(int),
}
pd.DataFrame(table).to_csv(RESOURCES / "examples" / "island.csv", index=False, lineterminator="\n")
