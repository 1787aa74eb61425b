import time

import numpy as np
import pandas as pd
import pytest

import tulipa_desktop as td


@pytest.mark.parametrize("layout", ["wide", "with markers"])
def test_a_year_of_quarter_hours_with_50_series_is_read_in_3_s(tmp_path, figure, layout):
    times = pd.date_range("2031-01-01", periods=35_040, freq="15min", tz="Europe/Berlin")
    frame = pd.DataFrame(np.random.default_rng(0).uniform(0, 9000, (len(times), 50)).round(2)).add_prefix("Plant ")
    frame.iloc[5 :: 900 if layout == "with markers" else len(times) * 2] = np.nan
    frame.insert(0, "Time", times.strftime("%d.%m.%Y %H:%M"))
    frame.to_csv(tmp_path / "a.csv", index=False, sep=";", decimal=",", na_rep="n/e" * (layout != "wide"))
    read, started = td.read_series, time.perf_counter()
    assert read(tmp_path / "a.csv").shape == (35_040, 50)
    figure(f"a year of quarter-hours with 50 series, {layout}", time.perf_counter() - started, "s", 3)
