"""Fields and the headings of series know the same units of energy and of money."""

import pytest

from tulipa_desktop.files.series.frames import first_readable
from tulipa_desktop.files.series.meaning import suggested_storing
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.units.quantities import CellUnit, parse_quantity


def stored(tmp_path, heading, number, wanted, money):
    (tmp_path / "a.csv").write_text(f"time,{heading}\n2030-01-01 00:00,{number}\n2030-01-01 01:00,{number}\n", "utf-8")
    found = first_readable(tmp_path / "a.csv")
    (name,) = found.values
    return found.rates(name)[0] / suggested_storing(found, name, wanted, money, 1.0).divisor


@pytest.mark.parametrize(
    ("number", "unit", "money", "wanted", "value"),
    [
        (12, "p/kWh", "GBP", "GBP/MWh", 120),
        (40, "øre/kWh", "DKK", "DKK/MWh", 400),
        (40, "öre/kWh", "SEK", "SEK/MWh", 400),
        (3, "ct/kWh", "EUR", "EUR/MWh", 30),
        (10, "EUR/GJ", "EUR", "EUR/MWh", 36),
        (2.9307107, "$/MMBtu", "USD", "USD/MWh", 10),
        (500, "kWac", "EUR", "MW", 0.5),
        (7, "MWmed", "BRL", "MW", 7),
    ],
)
def test_a_field_and_a_series_read_a_unit_alike(tmp_path, number, unit, money, wanted, value):
    assert parse_quantity(f"{number} {unit}", CellUnit(wanted, money)) == pytest.approx(value)
    assert stored(tmp_path, f"Town ({unit})", number, wanted, money) == pytest.approx(value)


@pytest.mark.parametrize(("unit", "megawatts"), [("GJ", 10), ("Gcal", 41.868)])
def test_heat_in_each_hour_becomes_power(tmp_path, unit, megawatts):
    assert stored(tmp_path, f"Heat ({unit})", 36, "MW", "EUR") == pytest.approx(megawatts)


@pytest.mark.parametrize("heading", ["Gas price (GJ)", "Emissions kg/GJ", "Emissions (kg/GJ)"])
def test_what_is_counted_per_gj_is_no_heat(tmp_path, heading):
    assert stored(tmp_path, heading, 36, "MW", "EUR") == 36


def test_pence_are_not_taken_for_cents():
    with pytest.raises(StudyError, match="No exchange rate"):
        parse_quantity("12 p/kWh", CellUnit("EUR/MWh", "EUR"))
