import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from tests.gui.analyst import SHIFT, words_in


def visible(analyst):
    return {name for name, field in analyst.workspace.inspector.forms["assets"].fields.items() if field.isVisible()}


def test_only_the_fields_that_apply_are_shown(starter):
    starter.click_node("Town")
    assert visible(starter) == {
        "name",
        "type",
        "active",
        "peak_demand",
        "demand_profile",
        "notes",
        "technology",
        "value_of_lost_load",
    }
    starter.click_node("Gas plant")
    assert "investment_cost" not in visible(starter)
    starter.tick(starter.field("assets", "investable"))
    starter.click(starter.field("assets", "investment_cost"))
    assert "yearly cost" in words_in(starter.workspace.inspector.remarks)


def test_several_elements_are_changed_at_once_where_the_field_applies(starter):
    starter.click_node("Solar park")
    for name in ("Gas plant", "Town"):
        starter.click_node(name, SHIFT)
    assert "name" not in visible(starter)
    starter.fill(starter.field("assets", "initial_capacity"), "55")
    assert starter.cells("assets", "initial_capacity") == [55, 55, None, None]
    starter.press("Ctrl+Z")
    assert starter.cells("assets", "initial_capacity") == [None, 120, None, None]


def test_unfinished_typing_goes_to_the_element_that_it_was_meant_for(starter):
    starter.click_node("Solar park")
    starter.click(starter.field("assets", "initial_capacity"))
    starter.type("42")
    starter.click_node("Gas plant")
    assert starter.cells("assets", "initial_capacity")[:2] == [42, 120]


def test_delete_in_a_field_leaves_the_element_alone(starter):
    starter.click_node("Gas plant")
    starter.click(starter.field("assets", "initial_capacity"))
    starter.press("Ctrl+A", "Del", "Return")
    assert starter.cells("assets", "initial_capacity") == [None] * 4


def test_advice_marks_its_field_and_appears_below_the_fields(starter):
    starter.click_node("Gas plant")
    starter.tick(starter.field("assets", "investable"))
    starter.fill(starter.field("assets", "overnight_cost"), "0")
    assert (starter.problems(), starter.field("assets", "capacity").placeholderText()) == ([], "1")
    starter.click(starter.field("assets", "capacity"))
    starter.press("0", "Return")
    (problem,) = starter.problems()
    assert problem.column == "capacity"
    assert problem.message[-30:] in words_in(starter.workspace.inspector.remarks)
    assert starter.field("assets", "capacity").property("role") == problem.severity


def places(form):
    QTest.qWait(20)  # for the layout
    return {name: each.mapTo(form.window(), QPoint()).y() for name, each in form.fields.items() if each.isVisible()}


@pytest.mark.parametrize(
    ("name", "text"), [("initial_capacity", "-5"), ("overnight_cost", "900 EUR/kW"), ("capacity", "0")]
)
@pytest.mark.parametrize("in_variant", [False, True])
def test_the_fields_stay_put_while_advice_comes_and_goes(starter, name, text, in_variant):
    starter.click_node("Gas plant")
    starter.tick(starter.field("assets", "investable"))
    if in_variant:
        with starter.answering("Add"):
            starter.command("new_variant")
    form = starter.workspace.inspector.forms["assets"]
    starter.problems()
    field = starter.field("assets", name)
    before = places(form)
    for entered in (text, ""):
        starter.fill(field, entered or " ")
        starter.problems()
        assert places(form) == before


def test_the_settings_stay_put_while_a_problem_comes(starter):
    page = starter.go_to("settings")
    before = places(page.form)
    starter.fill(page.form.fields["discount_rate"], "a good deal more than anybody would think, " * 3)
    assert starter.problems()[0].message[-20:] in words_in(page)
    assert places(page.form) == before


def test_the_fields_stay_put_when_a_question_is_answered(blank):
    blank.click(blank.page.buttons["Onshore wind"])
    inspector = blank.workspace.inspector
    blank.problems()
    before = places(inspector.forms["assets"])
    blank.click(inspector.question.findChild(QPushButton))
    blank.click_node("Onshore wind")
    blank.problems()
    assert inspector.question.isHidden()
    assert places(inspector.forms["assets"]) == before


def test_escape_brings_back_what_the_study_holds(starter):
    starter.click_node("Gas plant")
    starter.fill(field := starter.field("assets", "initial_capacity"), "55")
    starter.type("7")
    starter.press("Esc")
    assert (field.text(), starter.cells("assets", "initial_capacity")[1]) == ("55", 55)


def test_backing_out_of_a_new_name_shows_the_old_one_again(starter):
    starter.document.edit("Label", lambda draft: draft.put("assets", "technology", [1], ["Turbine"]))
    starter.click_node("Gas plant")
    field = starter.field("assets", "technology")
    with starter.answering("Cancel"):
        field.setCurrentIndex(field.count() - 1)
        field.activated.emit(field.count() - 1)
    assert field.currentText() == "Turbine"
