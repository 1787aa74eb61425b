"""The reference downloads, and random series in every layout, zone and form of date."""

import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tulipa_desktop as td


def test_every_reference_download_gives_its_values(cases):
    wrong = {}
    for row in pd.read_csv(cases / "series" / "expected.csv").itertuples():
        path = cases / "series" / row.file
        frame, hourly = td.read_series(path), td.read_series(path, step_minutes=60)
        name = frame.columns[0] if row.series == "(the only one)" else row.series.removesuffix(" (field 14)")
        values, times = frame.get(name, pd.Series([np.nan])), frame.index
        found = (len(times), set((times[1:] - times[:-1]).total_seconds() / 60), values.iloc[0], values.iloc[-1])
        is_right = found == (row.steps, {row.step_minutes}, row.first_value, row.last_value)
        is_right &= f"{times[0]:%Y-%m-%d %H:%M}".endswith(row.first_time.removesuffix(" (no year)"))
        is_right &= values.sum() == pytest.approx(row.sum, rel=1e-9)
        is_right &= row.what_is_special.endswith(f"In an hourly study: {len(hourly)} steps.")
        is_right &= frame.shape[1] == 1 or not ("only" in row.series or "The only series" in row.what_is_special)
        wrong |= {} if is_right else {(row.file, row.series): (found, times[0], list(frame))}
    assert wrong == {}
    assert td.read_series(cases / "series" / "energy_per_step.csv", step_minutes=60).iloc[0, 0] == pytest.approx(518.98)


FORMS = [
    "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d/%m/%y %H:%M", "%d-%b-%Y %H:%M",
    "%Y%m%d%H%M", "%Y%m%d:%H%M", "%b %d, %Y %H:%M", "%a %d %B %Y %Hh%M", "%Y/%m/%d %H:%M:%S.000",
]  # fmt: skip
DAYS = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%y", "%Y%m%d"]
ZONES = {
    "UTC": "2031-06-10", "Europe/Berlin": "2031-10-15", "Europe/London": "2031-03-20", "America/Chicago": "2031-10-25",
    "America/New_York": "2031-03-01", "Australia/Sydney": "2031-03-25", "Europe/Helsinki": "2031-03-20",
}  # fmt: skip


def time_columns(layout, times, step, dice):
    """By heading."""
    form, day, ends = dice.choice(FORMS), dice.choice(DAYS), times + step
    dates = {"Date": times.strftime(day)}
    periods = pd.Series(0, times).groupby(times.date).cumcount().to_numpy() + 1
    return {
        "stamp": lambda: {"Time": times.strftime(form)},
        "offset": lambda: {"Time": times.strftime("%Y-%m-%dT%H:%M:%S%z")},
        "unix": lambda: {"timestamp": times.as_unit("s").asi8},
        "range": lambda: {"MTU": times.strftime("%d.%m.%Y %H:%M - ") + ends.strftime("%d.%m.%Y %H:%M")},
        "ending": lambda: {"Interval ending": ends.strftime(form)},
        "clock": lambda: dates | {"From": times.strftime("%H:%M"), "To": ends.strftime("%H:%M")},
        "clock range": lambda: dates | {"Hours": times.strftime("%H:%M-") + ends.strftime("%H:%M")},
        "parts": lambda: {part.title(): getattr(times, part) for part in ("year", "month", "day", "hour", "minute")},
        "periods": lambda: dates | {"Period": periods},
        "matrix": lambda: dates | {"Period": periods},
    }[layout]()


LAYOUTS = ["stamp", "offset", "unix", "range", "ending", "clock", "clock range", "parts", "periods", "matrix"]


@pytest.mark.parametrize("seed", [*range(40), *(pytest.param(each, marks=pytest.mark.long) for each in range(40, 200))])
def test_random_series_come_back_from_any_layout(tmp_path, seed):
    dice, layout = random.Random(seed), LAYOUTS[seed % len(LAYOUTS)]
    zone, step = dice.choice(list(ZONES)), pd.Timedelta(minutes=dice.choice([15, 30, 60]))
    first = pd.Timestamp(ZONES[zone])
    times = pd.date_range(first, first + pd.Timedelta(days=14), freq=step, tz=zone, inclusive="left")
    names = ["North", "South wind"][: dice.choice([1, 2])]
    given = {
        name: np.random.default_rng([seed, at]).uniform(-50, 900, len(times)).round(2) for at, name in enumerate(names)
    }
    frame = pd.DataFrame(time_columns(layout, times, step, dice) | given)
    keys, is_long = list(frame)[: -len(names)], len(names) > 1 and (layout == "matrix" or dice.random() < 0.5)
    frame = frame.melt(keys, var_name="Area", value_name="Value") if is_long else frame
    if layout == "matrix":
        frame = frame.pivot_table(list(frame)[-1], ["Date", *["Area"] * is_long], "Period", sort=False)
        frame = frame.rename(columns=dice.choice(["H{}", "{}", "P{:02}"]).format).reset_index()
    frame = frame[::-1] if dice.random() < 0.3 else frame
    notes = [["Made-up data"], ["Exported", "12.5"], []][: dice.choice([0, 3])]
    if dice.random() < 0.15:
        book, path = openpyxl.Workbook(), tmp_path / "North.xlsx"
        for row in [*notes, list(frame), *frame.astype(object).where(frame.notna(), None).values.tolist()]:
            book.active.append(row)
        book.save(path)
    else:
        separator, path = dice.choice(",;\t"), tmp_path / "North.csv"
        table = frame.to_csv(index=False, sep=separator, decimal="," if separator == ";" else ".")
        path.write_text(
            "".join(f"{separator.join(row)}\n" for row in notes) + table + "\nSource: nobody\n" * bool(notes)
        )
    read = td.read_series(path)
    assert {name: read[name].tolist() for name in read} == {name: each.tolist() for name, each in given.items()}
    assert set(read.index[1:] - read.index[:-1]) == {step}
    start = times[0] + step * int(layout == "ending")
    assert read.index[0] == (start if layout in ("offset", "unix") else start.tz_localize(None))
