"""Ctrl+K finds commands, fields, elements and charts, and the first screens stay small."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tulipa_desktop.gui.shell.navigation import RESULTS


def search(analyst, text):
    def choose(dialog):
        QTest.keyClicks(dialog.box, text)
        QTest.keyClick(dialog.box, Qt.Key.Key_Return)

    with analyst.answering(choose):
        analyst.press("Ctrl+K")
    analyst.settle()


def test_a_command_runs_also_from_the_start_page(analyst):
    search(analyst, "new oper")
    assert analyst.study.schema.kind == "operation"


def test_an_element_is_selected_and_a_field_is_shown_for_it(starter):
    search(starter, "battery")
    row = starter.document.inputs.names("assets").index("Battery")
    assert list(starter.document.selection) == [("assets", row)]
    search(starter, "initial level")
    current = starter.page.view.currentIndex()
    assert (current.row(), starter.page.model.columns[current.column()].name) == (row, "initial_storage_level")


def test_a_field_of_a_feature_that_is_off_leads_to_its_switch(starter):
    search(starter, "start cost")
    assert starter.page.form.fields["use_commitment"].hasFocus()
    assert starter.notice == "Tick 'Commitment and ramping' to use 'Start cost'."


def test_all_tabs_fit_and_a_chart_that_is_put_aside_can_be_found(starter):
    starter.solve()
    page, bar = starter.go_to(RESULTS), starter.page.tabs.tabBar()
    assert bar.sizeHint().width() <= bar.width()
    assert not bar.isTabVisible(at := page.titles.index("Heat map"))
    search(starter, "heat map")
    assert (bar.currentIndex(), bar.isTabVisible(at)) == (at, True)
    starter.open_tab("Summary")
    assert not bar.isTabVisible(at)


def test_what_is_typed_in_a_found_setting_replaces_its_value(analyst):
    search(analyst, "new oper")
    for cost in (1000, 2000, 3000):  # the field has the focus already from the second time on
        search(analyst, "deficit cost")
        analyst.type(f"{cost}\n")
        assert analyst.study.setting("deficit_cost_per_mwh") == cost
        analyst.press("Home")


def test_a_second_find_replaces_the_first(starter):
    page = starter.go_to("assets")
    for word in ("gas", "battery"):
        starter.press("Ctrl+F")
        starter.type(f"{word}\n")
        assert page.find_box.text() == word


def test_tabs_without_a_chart_and_other_words_are_found(starter):
    starter.solve()
    for text, title in (("statistics", "Statistics"), ("lcoh", "Levelised costs"), ("npv", "Business case")):
        search(starter, text)
        assert starter.page.titles[starter.page.tabs.currentIndex()] == title

    def look(dialog):
        QTest.keyClicks(dialog.box, "typical days")
        assert dialog.chosen.name == "Reduce to representative periods"
        QTest.keyClick(dialog.box, Qt.Key.Key_Escape)

    with starter.answering(look):
        starter.press("Ctrl+K")
