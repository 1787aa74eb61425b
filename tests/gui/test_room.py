"""A small screen is not filled with what is empty."""

from tests.studies import STARTER


def test_empty_tables_of_elements_wait_under_more_tables(analyst):
    analyst.command("new_operation")
    navigation = analyst.workspace.navigation
    assert all(navigation.entries[name].isHidden() for name in ("battery_units", "branches", "renewable_units"))
    assert navigation.verticalScrollBar().maximum() == 0
    analyst.go_to("battery_units")
    analyst.paste("name\nStore\n")
    analyst.click_item(navigation, navigation.more)
    analyst.go_to("buses")
    assert not navigation.entries["battery_units"].isHidden() and navigation.entries["branches"].isHidden()


def test_the_panel_is_tall_only_for_the_runs(starter):
    workspace = starter.workspace
    height, bar = workspace.panel.height(), workspace.panel.tabBar()
    workspace.show_panel(workspace.runs, 170)
    assert workspace.panel.height() == 170 > height
    starter.click(bar, bar.tabRect(0).center())
    assert workspace.panel.height() == height
    workspace.show_panel(workspace.runs, 170)
    starter.press("Ctrl+W")
    assert starter.open(STARTER).workspace.panel.height() == height
