import pytest
from hypothesis import given
from hypothesis import strategies as st

from tulipa_desktop.planning.tables.assets_and_flows import ASSETS
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.parsing import parse_cell, parse_column, parse_number

NUMBER = ASSETS.column("peak_demand")
MARKS = st.sampled_from([".", ",", "plain", "unknown"])


@given(st.floats(allow_nan=False))
def test_a_float_returns_bit_for_bit_with_either_mark(number):
    text = exact_text(number)
    assert repr(parse_number(text)) == repr(parse_number(text.replace(".", ","), ",")) == repr(number)


@given(st.integers(-(10**13), 10**13), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]), MARKS)
def test_grouped_numbers_with_decimals_need_no_hint(cents, signs, mark):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", signs))
    assert parse_number(text, mark) == cents / 100


@given(st.lists(st.text("0123456789.,eE+-% _\n", max_size=7), min_size=1, max_size=3), MARKS)
def test_a_column_is_read_as_its_cells_are(texts, mark):
    whole = [None if cell != cell else cell for cell in parse_column(NUMBER, texts, mark).tolist()]
    assert whole == [parse_cell(NUMBER, text, mark) for text in texts]


@pytest.mark.parametrize("text", ["1,500", "1,2,3", "1.2.3", "1_000", "nan", "0x10", "12 MW", "1 5", "--1", "٣", "e5"])
def test_what_is_not_surely_a_number_stays_text(text):
    assert parse_cell(NUMBER, text) == text


@pytest.mark.parametrize(("text", "number"), [("8.2%", 0.082), ("(5)", -5), ("−2,5", -2.5), ("0,125", 0.125)])
def test_other_spellings(text, number):
    assert parse_number(text) == number
