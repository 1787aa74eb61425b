"""A factor reaches a figure that is given in another way."""

import pytest

from tests.gui.variants.test_what_if import typing


@pytest.mark.parametrize("in_variant", [False, True])
@pytest.mark.parametrize(
    ("row", "scaled", "given", "label"),
    [(0, "investment_cost", "overnight_cost", "Overnight cost"), (1, "peak_demand", "annual_demand", "Annual demand")],
)
def test_scaling_what_is_given_in_another_way_scales_that(blank, in_variant, row, scaled, given, label):
    page = blank.go_to("assets")
    blank.paste(
        "name\ttype\tinvestable\tovernight_cost\tannual_demand\nWind\tproducer\ttrue\t100\t\nTown\tconsumer\t\t\t100\n"
    )
    if in_variant:
        with blank.answering("Add"):
            blank.command("new_variant")

    page.go_to(row, scaled)
    with blank.answering(typing(blank, "2", "Scale")):
        blank.command("scale")
    assert blank.cells("assets", given)[row] == 200 and f"'{label}'" in blank.notice
    assert not [each for each in blank.problems() if "changes nothing" in each.message]
