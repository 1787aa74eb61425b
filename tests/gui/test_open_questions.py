"""Each question that a planning study leaves open is answered by one click."""

import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.planning.checks.open_questions import QUESTIONS, green
from tests.planning.model.test_defaults_in_time import ENGINE, served
from tests.planning.model.test_one_way import subsidised
from tests.studies import as_tulipa, line, study, switched_on


def opened(analyst, case, folder):
    td.save(case, folder / "study.tulipa")
    analyst.open(folder / "study.tulipa")
    analyst.workspace.show_panel(analyst.workspace.problems)
    analyst.settle()


def click(analyst, label):
    analyst.click(button_in(analyst.workspace.problems, label))
    analyst.wait_for(lambda: analyst.steps == [label])


def errors_shown(analyst):
    return [each for each in analyst.problems() if each.severity == "error"]


QUICK = ("discount rate", "a week", "renewable", "carrier of a limit", "counted twice")


@pytest.mark.parametrize(
    "subject", [each if each in QUICK else pytest.param(each, marks=pytest.mark.long) for each in QUESTIONS]
)
def test_one_click_mends_it_and_is_one_undo_step(analyst, tmp_path, subject):
    case, button, _, total = QUESTIONS[subject]
    opened(analyst, case, tmp_path)
    assert len(errors_shown(analyst)) == 1
    click(analyst, button)
    assert errors_shown(analyst) == []
    assert analyst.solve().objective == pytest.approx(total, abs=1e-6)
    analyst.press("Ctrl+Z")
    assert len(errors_shown(analyst)) == 1


def test_one_click_allows_what_a_solve_has_found_necessary(analyst, tmp_path):
    case = subsidised(line("coast", "town", 50, 50, efficiency=0.8), min_operating_point=0.2)
    opened(analyst, switched_on(case, "commitment"), tmp_path)
    assert analyst.solve().status == "infeasible"
    click(analyst, "Allow both at once")
    assert analyst.solve().status == "optimal"


def test_the_inspector_asks_whether_a_profile_is_the_weather(analyst, tmp_path):
    opened(analyst, green(), tmp_path)
    analyst.document.select([("assets", 2)])
    analyst.click(button_in(analyst.workspace.inspector, "Yes"))
    analyst.wait_for(lambda: analyst.steps == ["Yes"])
    assert errors_shown(analyst) == []
    assert analyst.solve().tables["statistics"].at[("wind", "producer"), "curtailment"] == pytest.approx(1)


@pytest.mark.parametrize(("rules", "is_ticked"), [(lambda case: case, True), (as_tulipa, False)])
def test_an_empty_box_shows_what_it_means(analyst, tmp_path, rules, is_ticked):
    opened(analyst, rules(served([2], **ENGINE)), tmp_path)
    analyst.document.select([("assets", 0)])
    assert analyst.field("assets", "unit_commitment_integer").isChecked() == is_ticked


def test_a_year_shows_the_capacity_that_it_holds_from_the_one_before(analyst, tmp_path):
    case = served([2], initial_capacity=10)
    rows = [{"asset": "plant", "year": 2040, "initial_capacity": 3}, {"asset": "plant", "year": 2050, "fixed_cost": 1}]
    more = study([], [], years={"year": [2030, 2040, 2050]}, asset_years=rows).tables
    case.tables.update({name: more[name] for name in ("years", "asset_years")})
    opened(analyst, switched_on(case, "years"), tmp_path)
    analyst.go_to("asset_years")
    assert analyst.index_of(1, "initial_capacity").data() == "3"
