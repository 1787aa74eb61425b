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
    assert "yearly cost" in starter.workspace.inspector.help.text()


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


def test_advice_appears_beside_its_field(starter):
    starter.click_node("Gas plant")
    starter.tick(starter.field("assets", "investable"))
    assert (starter.problems(), starter.field("assets", "capacity").placeholderText()) == ([], "1")
    starter.click(starter.field("assets", "capacity"))
    starter.press("0", "Return")
    (problem,) = starter.problems()
    assert problem.column == "capacity"
    assert problem.message[-30:] in words_in(starter.workspace.inspector)
