"""A factor that changes nothing is reported."""

import pytest

from tests.gui.variants.test_what_if import typing


@pytest.mark.parametrize("in_variant", [False, True])
@pytest.mark.parametrize(
    ("row", "scaled", "given", "label"),
    [(0, "investment_cost", "overnight_cost", "Overnight cost"), (1, "peak_demand", "annual_demand", "Annual demand")],
)
def test_scaling_what_is_given_in_another_way_says_so(blank, in_variant, row, scaled, given, label):
    page = blank.go_to("assets")
    blank.paste(
        "name\ttype\tinvestable\tovernight_cost\tannual_demand\nWind\tproducer\ttrue\t100\t\nTown\tconsumer\t\t\t100\n"
    )
    if in_variant:
        with blank.answering("Add"):
            blank.command("new_variant")

    def scale(name):
        page.go_to(row, name)
        with blank.answering(typing(blank, "2", "Scale")):
            blank.command("scale")
        return [each.message for each in blank.problems() if "changes nothing" in each.message]

    listed = scale(scaled)
    assert f"changes nothing for {('Wind', 'Town')[row]}, where '{label}'" in blank.notice
    assert len(listed) == in_variant
    assert not scale(given) and "changes nothing" not in blank.notice
    assert blank.cells("assets", given)[row] == 200
