"""A limit's amounts are in the unit of what it limits."""

import pytest

from tests.gui.analyst import words_in


@pytest.fixture
def limited(starter):
    starter.tick(starter.go_to("settings").form.fields["use_limits"])
    starter.go_to("limits")
    starter.paste("Name\tOf\nCap\temissions\nBuild\tnew capacity\n")
    return starter


def test_the_inspector_names_and_reads_the_unit_and_refuses_a_share(limited):
    limited.click_cell(0, "name")
    assert "At most (t)" in words_in(limited.workspace.inspector)
    limited.fill(limited.field("limits", "max_amount"), "4 Mt")
    limited.fill(limited.field("limits", "max_amount"), "50%")
    assert "'At most this share'" in limited.notice
    assert limited.cells("limits", "max_amount") == [4e6, None]
    limited.click_cell(1, "name")
    assert "At most (MW)" in words_in(limited.workspace.inspector)


def test_the_table_reads_each_row_in_its_own_unit(limited):
    limited.enter(0, "max_amount", "=4000*80% kt")
    limited.enter(1, "max_amount", "2 GW")
    for row, text, remedy in ((1, "4 Mt", "in MW"), (0, "=50%", "this share"), (2, "4 Mt", "Choose 'Of'")):
        limited.enter(row, "max_amount", text)
        assert remedy in limited.notice
    assert [limited.index_of(row, "max_amount").data() for row in (0, 1)] == ["3200000 t", "2000 MW"]
    assert limited.cells("limits", "max_amount") == [3.2e6, 2000]


def test_a_paste_takes_the_unit_from_the_block_itself(limited):
    limited.paste("Name\tAt most\tOf\nBuild\t3 GWh\tenergy\nNew\t2 Mt\temissions\n")
    limited.paste("Name\tAt most (kt)\nCap\t1.5\n")
    assert limited.cells("limits", "max_amount") == [1500, 3000, 2e6]
    limited.click_cell(0, "max_amount")
    limited.paste("50%")
    assert "'At most this share'" in limited.notice
    limited.paste("7 kt\n12.5\n\n")
    assert limited.cells("limits", "max_amount")[:2] == [7000, 12.5]
    assert limited.cells("limits", "name") == ["Cap", "Build", "New"]


def test_the_inspector_stays_on_a_row_that_was_just_named(limited):
    limited.click_cell(2, "name")
    for name in ("Third", "Fourth"):
        limited.type(f"{name}\n")
        assert limited.workspace.inspector.title.text() == name
    limited.command("add_row")
    limited.type("Fifth\n")
    limited.choose(limited.field("limits", "measure"), "energy")
    assert limited.cells("limits", "name")[2:] == ["Third", "Fourth", "Fifth"]
    assert limited.cells("limits", "measure")[2:] == ["", "", "energy"]


def test_the_results_have_room_for_a_large_limit(limited):
    limited.paste("Name\tAt most\nCap\t400 Mt\nBuild\t1000 GW\n")
    limited.solve()
    limited.go_to("results page")
    numbers = limited.open_tab("Limits")
    at = [each.label for each in numbers.model.columns].index("At most")
    assert numbers.model.look(0, at).text == "400,000,000"
    assert numbers.view.columnWidth(at) > numbers.view.fontMetrics().horizontalAdvance("400,000,000") + 12
