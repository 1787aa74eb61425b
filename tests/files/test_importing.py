"""Tables of a file that go into an open study."""

import pytest

import tulipa_desktop as td
from tests.studies import consumer, flow, producer, study
from tulipa_desktop.files.importing import Choice, preview, read_incoming
from tulipa_desktop.study.inputs import Inputs


@pytest.mark.parametrize(
    ("money", "left_out", "exactly", "is_mixed"),
    [
        ("kEUR", {"settings"}, True, True),
        ("kEUR", (), False, True),
        ("kEUR", (), True, False),
        ("EUR", (), False, False),
    ],
)
def test_costs_in_another_money_are_pointed_out(tmp_path, money, left_out, exactly, is_mixed):
    town = study([producer("gen"), consumer("load", 10)], [flow("gen", "load", 2)], 3)
    td.save(town.with_settings(currency=money), tmp_path / "theirs")
    inputs = Inputs(town.with_settings(currency="EUR"))
    found = preview(inputs, read_incoming(tmp_path / "theirs", inputs), Choice(frozenset(left_out), exactly))
    assert any("money is kEUR, and the study's is EUR" in each.message for each in found.problems) == is_mixed
