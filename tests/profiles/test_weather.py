import numpy as np
import pandas as pd
import pytest

import tulipa_desktop as td
from tulipa_desktop.profiles import weather
from tulipa_desktop.profiles.load_shapes import SHAPES, load_shape
from tulipa_desktop.profiles.profile_recipes import RECIPES, Steps

TIMES = pd.date_range("2031-01-01 00:30", periods=8760, freq="h", tz="UTC")


def daylight(latitude):
    """At longitude 0, under a sky that lets 60% through."""
    declination, north = np.radians(-23.44) * np.cos(2 * np.pi * (TIMES.dayofyear + 10) / 365), np.radians(latitude)
    turn = np.radians(15 * (TIMES.hour - 11.5))
    height = np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(turn)
    return 820 * np.maximum(height.to_numpy(), 0)


@pytest.mark.parametrize(("latitude", "to_the_sun"), [(50, 180), (-35, 0)])
def test_panels_gain_by_facing_the_sun_and_east_peaks_before_west(latitude, to_the_sun):
    def output(tilt, azimuth):
        return weather.solar_output(TIMES, daylight(latitude), (latitude, 0), tilt, azimuth, 0.14)

    flat, facing, away = (output(*each).sum() for each in ((0, 0), (35, to_the_sun), (35, 180 - to_the_sun)))
    assert away < flat < facing and flat == pytest.approx(0.86 * daylight(latitude).sum() / 1000, rel=0.04)
    assert np.average(TIMES.hour, weights=output(35, 90)) + 1 < np.average(TIMES.hour, weights=output(35, 270))
    assert not output(35, to_the_sun)[daylight(latitude) == 0].any()


def test_irradiance_in_the_wrong_zone_is_refused():
    given = {"latitude": 50, "longitude": 0, "losses": 14, "tilt": 30, "azimuth": 180, "air": None}
    RECIPES["Solar output"].make(Steps(TIMES, 1), horizontal=daylight(50), **given)
    with pytest.raises(td.StudyError, match=r"3\.0 hours after noon"):
        RECIPES["Solar output"].make(Steps(TIMES, 1), horizontal=np.roll(daylight(50), 3), **given)


def test_a_turbine_follows_its_curve_and_gains_with_height():
    speeds = np.array([1, 7, 18, 40.0])
    assert weather.wind_output(speeds, 100, 100, 300, 0.1) == pytest.approx([0, 0.27, 0.9, 0], abs=0.01)
    assert weather.wind_output(speeds, 10, 100, 300, 0.1)[1] > 0.6


def test_a_heat_pump_stays_below_carnot_and_heat_demand_falls_as_it_gets_warmer():
    assert weather.heat_pump_performance(np.array([-5.0, 5, 60]), 55) == pytest.approx([2.461, 2.953, 9.845], abs=1e-3)
    demand = weather.heat_demand(np.repeat([-5.0, 5, 25], 500), 1, 15, 0.2)
    assert demand[499] == 1 > demand[999] > demand[-1] and demand[-1] * 1500 / demand.sum() == pytest.approx(0.2)


@pytest.mark.parametrize("name", SHAPES)
def test_a_load_shape_is_a_share_that_follows_the_clock_on_the_wall(name):
    local = TIMES.tz_convert("Europe/Berlin")
    shape = pd.Series(load_shape(name, local), local)
    assert shape.max() == 1 and shape.min() > 0
    assert shape.loc["2031-01-15"].idxmax().hour == shape.loc["2031-07-16"].idxmax().hour
