import pytest
from hypothesis import given
from hypothesis import strategies as st

from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.units.display import Display
from tulipa_desktop.study.units.quantities import CellUnit, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "money", "number"),
    [
        ("900 EUR/kW", "EUR/MW", "EUR", 900_000), ("900 EUR/kW", "kEUR/MW", "kEUR", 900),
        ("€900/kW", "EUR/MW", "EUR", 900_000),
        ("35 GWh", "MWh", "EUR", 35_000), ("35 GWh/year", "MWh", "EUR", 35_000), ("7%", "fraction", "EUR", 0.07),
        ("=900*1.1", "MW", "EUR", 990), ("=(1+2)^2/4 GW", "MW", "EUR", 2250), ("=100*(1+5%)", "MW", "EUR", 105),
        ("3 ct/kWh", "EUR/MWh", "EUR", 30), ("70 EUR/MWh", "kEUR/MWh", "kEUR", 0.07),
        ("10 EUR/GJ", "EUR/MWh", "EUR", 36),
        ("1.2 million EUR per MW", "EUR/MW", "EUR", 1.2e6), ("5 EUR/kW/month", "EUR/MW/year", "EUR", 60_000),
        ("200 g/kWh", "t/MWh", "EUR", 0.2), ("90 min", "h", "EUR", 1.5), ("500 kWp", "MW", "EUR", 0.5),
    ],
)  # fmt: skip
def test_a_quantity_is_converted_exactly(text, unit, money, number):
    assert parse_quantity(text, CellUnit(unit, money)) == number


@pytest.mark.parametrize(
    ("text", "unit", "remedy"),
    [
        ("35 GWh", "MW", "Enter it in MW"), ("500 MW/year", "MW", "Enter it in MW"),
        ("900 EUR/kW", "EUR/MW/year", "Overnight cost"),
        ("900 USD/kW", "EUR/MW", "exchange rate"), ("5 MW", "fraction", "plain number"), ("=1/0", "MW", "worked out"),
        ("=__import__('os')", "MW", "worked out"), ("=9^(9^9)", "MW", "worked out"), ("5 kg", "MWh", "Enter it in MWh"),
    ],
)  # fmt: skip
def test_the_wrong_kind_is_refused_with_a_remedy(text, unit, remedy):
    with pytest.raises(StudyError, match=remedy):
        parse_quantity(text, CellUnit(unit, "EUR"))


def test_hydrogen_may_be_weighed():
    assert parse_quantity("5000 t", CellUnit("MWh", "EUR", is_hydrogen=True)) == 166_650
    assert Display("EUR", "MW", True).text(210, "EUR/MWh", "hydrogen") == "7 EUR/kg"


@given(st.text("0123456789.,=+-*/^()% eEkMWhUR€", max_size=14))
def test_any_text_is_a_number_or_no_number_or_refused(text):
    try:
        number = parse_quantity(text, CellUnit("EUR/MW", "EUR"))
    except StudyError as refusal:
        assert text.strip() in refusal.problems[0].message
    else:
        assert number is None or isinstance(number, float)


@given(st.integers(1, 10**9), st.integers(-6, 3), st.sampled_from(["kW", "MW", "GW"]))
def test_what_is_typed_is_shown_again_digit_for_digit(digits, power, scale):
    for unit in ("MW", "MWh", "kEUR/MWh", "kEUR/MW/year"):
        shown, typed = Display("kEUR", scale).for_input(unit), float(f"{digits}e{power}")
        assert shown.of(shown.stored(typed)) == typed


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (73_142_949, "kEUR", "73.1 billion EUR"), (923_439_152, "MWh", "923 TWh"), (0.09601, "kEUR/MWh", "96 EUR/MWh"),
        (0.25, "MW", "250 kW"), (999.96, "kEUR", "1 million EUR"), (0.1227, "fraction", "12.3%"), (0, "MWh", "0 MWh"),
    ],
)  # fmt: skip
def test_a_result_has_a_sensible_size(value, unit, text):
    assert Display("kEUR").text(value, unit) == text
