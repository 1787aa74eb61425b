"""Profiles from the weather, by simple models that suit a first study."""

from __future__ import annotations

import numpy as np
import pandas as pd

_KELVIN = 273.15
_CUT_IN, _CUT_OUT = 3.0, 25.0  # m/s
_POWER_COEFFICIENT, _AIR_DENSITY = 0.44, 1.225
_SPREAD = 0.1  # of the speed, between the turbines of a farm and within a step
_SHARE_OF_CARNOT, _LEAST_LIFT = 0.45, 15.0


def solar_output(
    times: pd.DatetimeIndex, horizontal: np.ndarray, place: tuple[float, float], tilt: float, azimuth: float,
    losses: float, air: np.ndarray | None = None,
) -> np.ndarray:  # fmt: skip
    """A share of the panels' rated power, from global horizontal irradiance in W/m² at the middle of each step."""
    from pvlib import irradiance, pvsystem, solarposition, temperature  # slow to import

    sun, ghi = solarposition.ephemeris(times, *place), np.maximum(horizontal, 0.0)
    zenith, days = sun["apparent_zenith"].to_numpy(), times.dayofyear.to_numpy()
    parts = irradiance.erbs(ghi, zenith, days)
    on_panels = irradiance.get_total_irradiance(
        tilt, azimuth, zenith, sun["azimuth"].to_numpy(), parts["dni"], ghi, parts["dhi"],
        dni_extra=irradiance.get_extra_radiation(days), model="haydavies",
    )["poa_global"]  # fmt: skip
    cells = temperature.faiman(on_panels, 15.0 if air is None else air)
    return np.asarray(np.clip(pvsystem.pvwatts_dc(on_panels, cells, 1.0, -0.0037) * (1 - losses), 0.0, 1.0))


def wind_output(
    speed: np.ndarray, height: float, hub_height: float, specific_power: float, losses: float
) -> np.ndarray:
    """A share of the rated power. `specific_power` is that power for each m² that the rotor sweeps."""
    rated = (specific_power / (0.5 * _AIR_DENSITY * _POWER_COEFFICIENT)) ** (1 / 3)
    at_hub = speed * (hub_height / height) ** (1 / 7)
    offsets, weights = np.polynomial.hermite_e.hermegauss(15)
    speeds = at_hub[:, None] * (1 + _SPREAD * offsets)
    curve = np.clip((speeds**3 - _CUT_IN**3) / (rated**3 - _CUT_IN**3), 0.0, 1.0) * (speeds < _CUT_OUT)
    return np.asarray(curve @ (weights / weights.sum()) * (1 - losses))


def heat_pump_performance(source: np.ndarray, supply: float) -> np.ndarray:
    """The heat that comes of each unit of electricity, from temperatures in °C."""
    return np.asarray(np.maximum(1.0, _SHARE_OF_CARNOT * (supply + _KELVIN) / np.maximum(supply - source, _LEAST_LIFT)))


def heat_demand(air: np.ndarray, step_hours: float, heating_limit: float, hot_water: float) -> np.ndarray:
    """A share of the peak. Buildings follow the air with a lag, and `hot_water` is the steady share of the energy."""
    felt = pd.Series(air).ewm(halflife=12 / step_hours).mean().to_numpy()
    heating = np.maximum(heating_limit - (air + felt) / 2, 0.0)
    demand = (1 - hot_water) * heating / heating.mean() + hot_water if heating.any() else np.ones(len(air))
    return np.asarray(demand / demand.max())
