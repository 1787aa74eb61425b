from pathlib import Path

import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in, words_in
from tests.studies import as_tulipa, consumer, flow, producer, storage, study
from tulipa_desktop.gui.shell.navigation import RESULTS

PATHWAY = Path(__file__).parents[1] / "samples" / "format-1-pathway"


@pytest.fixture
def reservoir(analyst, tmp_path):
    """Steps of 2 hours, each with an inflow of 6 MWh."""
    made = study(
        [
            storage("lake", initial_capacity=9, initial_storage_capacity=50, storage_inflows=6, inflows_profile="rain"),
            consumer("town", 5),
            producer("gas", initial_capacity=9),
        ],
        [flow("lake", "town"), flow("gas", "town", 10)],
        rep_periods=[{"rep_period": 1, "num_timesteps": 2, "resolution": 2}],
        profiles={"rain": [1, 1]},
    )
    td.save(as_tulipa(made), tmp_path / "lake.tulipa")
    return analyst.open(tmp_path / "lake.tulipa")


def reading(said, button):
    return lambda dialog: (said.append(dialog.text.toPlainText()), button)[1]


def test_problems_offers_the_switch_which_converts_cells_in_one_step(reservoir):
    before, said = reservoir.solve().objective, []
    reservoir.workspace.show_panel(reservoir.workspace.problems)
    assert [problem.column for problem in reservoir.problems()] == ["rules"]
    with reservoir.answering(reading(said, "Switch")):
        reservoir.click(button_in(reservoir.workspace.problems, "Switch to physical rules…"))
    assert "lake, Inflows\n6 MWh\n3 MW" in said[0]
    assert reservoir.steps == ["Switch to physical rules"] and reservoir.problems() == []
    assert reservoir.cells("assets", "storage_inflows")[0] == 3
    assert reservoir.solve().objective == before == pytest.approx(80)
    reservoir.press("Ctrl+Z")
    assert (reservoir.cells("settings", "rules"), reservoir.cells("assets", "storage_inflows")[0]) == (["tulipa"], 6)


@pytest.mark.parametrize(("button", "rules"), [("Cancel", "physical"), ("Switch", "tulipa")])
def test_settings_asks_before_it_switches_a_pathway_of_format_1_back(analyst, button, rules):
    analyst.open(next(PATHWAY.glob("*.tulipa")))
    field, said = analyst.go_to("settings").form.fields["rules"], []
    with analyst.answering(reading(said, button)):
        analyst.choose(field, "tulipa")
    assert "Investment cost" in said[0] and "a dearer loan" in said[0]
    assert analyst.document.inputs.setting("rules") == field.currentText() == rules


@pytest.mark.parametrize("whole", [False, True])
def test_prices_from_whole_units_are_labelled(analyst, tmp_path, whole):
    plant = producer("gas", investable=True, investment_integer=whole, capacity=4, investment_cost=2)
    td.save(study([plant, consumer("town", 5)], [flow("gas", "town", 3)], 2), tmp_path / "a.tulipa")
    analyst.open(tmp_path / "a.tulipa").solve()
    assert ("whole-unit decisions" in words_in(analyst.go_to(RESULTS))) == whole
