"""The profiles that can be made in a study, and what each asks for."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.profiles import weather
from tulipa_desktop.profiles.load_shapes import SHAPES, load_shape
from tulipa_desktop.study.problems import StudyError


@dataclass(frozen=True)
class WeatherSeries:
    """A series of the weather. `units` gives the factor and the offset that bring each unit to the usual one."""

    label: str
    names: str
    units: Mapping[str, tuple[float, float]]
    usual_peaks: tuple[float, float]

    def merit(self, name: str, unit: str) -> int:
        return 2 * (unit in self.units) + bool(re.search(self.names, name, re.IGNORECASE))

    def converted(self, name: str, values: np.ndarray, unit: str) -> np.ndarray:
        factor, offset = self.units.get(unit, (1.0, 0.0))
        if np.isnan(values).any():
            raise StudyError(f"'{name}' has empty cells. Fill them in first.")
        if not self.usual_peaks[0] <= (values * factor + offset).max() <= self.usual_peaks[1]:
            raise StudyError(
                f"'{name}' reaches {values.max():.4g}, which is no {self.label.lower()} in {next(iter(self.units))}. "
                "Choose another series, or import it again without dividing it."
            )
        return values * factor + offset


@dataclass(frozen=True)
class Number:
    label: str
    default: float
    least: float
    most: float
    unit: str


@dataclass(frozen=True)
class Steps:
    middles: pd.DatetimeIndex | None  # without a calendar, there are none
    hours: float

    def dated(self, needs_zone: bool) -> pd.DatetimeIndex:
        if self.middles is None or (needs_zone and self.middles.tz is None):
            needed = "start date and time zone" if needs_zone else "start date"
            raise StudyError(f"This needs the study's {needed}. Enter that in Settings.")
        return self.middles


@dataclass(frozen=True)
class Recipe:
    name: str  # of the profile, at first
    method: str
    asks: Mapping[str, WeatherSeries | Number | tuple[str, ...]]
    make: Callable[..., np.ndarray]  # from the steps and the answers
    optional: tuple[str, ...] = ()


def _solar(steps: Steps, latitude: float, longitude: float, losses: float, **given: Any) -> np.ndarray:
    if steps.hours > 3:
        raise StudyError("The sun cannot be followed in steps of more than 3 hours.")
    times, place = steps.dated(needs_zone=True), (latitude, longitude)
    utc = times.tz_convert("UTC")
    sunlit = given["horizontal"] @ np.exp(2j * np.pi * (utc.hour + utc.minute / 60) / 24)
    off = (np.angle(sunlit) * 24 / (2 * np.pi) + longitude / 15) % 24 - 12
    if abs(off) > 1.5:
        raise StudyError(
            f"The irradiance peaks {abs(off):.1f} hours {'after' if off > 0 else 'before'} noon at that longitude. "
            "Check the longitude, and the time zone with which it was imported."
        )
    return weather.solar_output(times, place=place, losses=losses / 100, **given)


_SUN = WeatherSeries(
    "Global horizontal irradiance", r"ghi|global|g\(h\)|sw_?dwn|shortwave|ssrd",
    {"W/m²": (1, 0), "kW/m²": (1000, 0), "J/m²": (1 / 3600, 0), "kJ/m²": (1 / 3.6, 0), "MJ/m²": (1e3 / 3.6, 0)},
    (30, 1500),
)  # fmt: skip
_AIR = WeatherSeries(
    "Air temperature", "temp|t2m", {"°C": (1, 0), "K": (1, -273.15), "°F": (5 / 9, -160 / 9)}, (-40, 60)
)
_WIND = WeatherSeries(
    "Wind speed",
    "speed|^ws",
    {"m/s": (1, 0), "km/h": (1 / 3.6, 0), "mph": (0.44704, 0), "knots": (0.51444, 0)},
    (1.5, 60),
)

_SHAPE, _WINTER = "Shape", "Winter in"
_IS_SOUTHERN = {"January": False, "July": True}

RECIPES = {
    "Solar output": Recipe(
        "Solar",
        "Fixed panels, by pvlib. Direction 180° is south, 90° east and 0° north.",
        {
            "horizontal": _SUN,
            "air": _AIR,
            "latitude": Number("Latitude", 50, -90, 90, "°"),
            "longitude": Number("Longitude", 10, -180, 180, "°"),
            "tilt": Number("Tilt", 30, 0, 90, "°"),
            "azimuth": Number("Direction", 180, 0, 360, "°"),
            "losses": Number("Losses", 14, 0, 90, "%"),
        },
        _solar,
        optional=("air",),
    ),
    "Wind output": Recipe(
        "Wind",
        "A generic turbine. A lower specific power means a larger rotor, for sites with little wind.",
        {
            "speed": _WIND,
            "height": Number("Measured at", 10, 1, 300, "m"),
            "hub_height": Number("Hub height", 120, 5, 300, "m"),
            "specific_power": Number("Specific power", 300, 100, 700, "W/m²"),
            "losses": Number("Losses", 12, 0, 90, "%"),
        },
        lambda _, losses, **given: weather.wind_output(losses=losses / 100, **given),
    ),
    "Heat pump performance": Recipe(
        "COP",
        "45% of the ideal coefficient of performance. Choose it as the efficiency profile of the heat pump's output.",
        {"source": _AIR, "supply": Number("Supply temperature", 55, 20, 160, "°C")},
        lambda _, **given: weather.heat_pump_performance(**given),
    ),
    "Heat demand": Recipe(
        "Heat demand",
        "Heating in proportion to how far the air is below the limit, and steady hot water.",
        {
            "air": _AIR,
            "heating_limit": Number("Heating below", 15, -10, 30, "°C"),
            "hot_water": Number("Hot water's share", 20, 0, 100, "%"),
        },
        lambda steps, air, heating_limit, hot_water: weather.heat_demand(
            air, steps.hours, heating_limit, hot_water / 100
        ),
    ),
    "Typical load (synthetic)": Recipe(
        "",
        "A synthetic shape, fitted to no measurements and without holidays. Use meter data where you have it.",
        {_SHAPE: tuple(SHAPES), _WINTER: tuple(_IS_SOUTHERN)},
        lambda steps, **given: load_shape(given[_SHAPE], steps.dated(needs_zone=False), _IS_SOUTHERN[given[_WINTER]]),
    ),
}
