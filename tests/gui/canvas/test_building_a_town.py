"""The analyst's everyday jobs, from an empty study and with the library's figures."""

import pandas as pd
import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in, point, words_in
from tests.studies import TOWN
from tulipa_desktop.gui.shell.navigation import NETWORK


class Builder:
    """Counts each drop, connection, chosen value and filled field as one action."""

    def __init__(self, analyst):
        self.analyst, self.actions = analyst, 0

    def bring_in(self, path):
        self.actions += 2
        with self.analyst.answering("Import"):
            self.analyst.command("import_series", path)
        self.analyst.go_to(NETWORK)

    def drop(self, technology, at):
        self.actions += 1
        page = self.analyst.page
        button = page.buttons[technology]
        self.analyst.drag(button, button.rect().center(), button.mapFromGlobal(page.canvas.mapToGlobal(point(at))))

    def _field(self, table, name):
        self.actions += 1
        assert not self.analyst.document.schema[table].column(name).advanced
        return self.analyst.field(table, name)

    def fill(self, table="assets", **cells):
        for name, text in cells.items():
            self.analyst.fill(self._field(table, name), text)

    def choose(self, table="assets", **cells):
        for name, text in cells.items():
            self.analyst.choose(self._field(table, name), text)

    def untick(self, name):
        self.analyst.tick(self._field("assets", name))

    def answer(self, text):
        self.actions += 1
        self.analyst.click(button_in(self.analyst.workspace.inspector, text))

    def pick_flow(self, source, target):
        self.actions += 1
        self.analyst.click(self.analyst.page.canvas, (self.analyst.spot(source) + self.analyst.spot(target)) / 2)


def build_the_town(analyst, series):
    build = Builder(analyst)
    build.bring_in(series)
    build.drop("Electricity demand", (330, 110))
    build.fill(annual_demand="120 GWh")
    build.choose(demand_profile="Power use")
    build.drop("Heat demand", (330, 400))
    build.fill(annual_demand="150 GWh")
    build.choose(demand_profile="Heat use")
    build.drop("Grid connection", (130, 110))
    build.fill(buy_price="3 ct/kWh", buy_limit="35", sell_limit="20000 kW", peak_charge="40 EUR/kW/year")
    build.choose(buy_price_profile="Spot price", sell_price_profile="Spot price")
    build.drop("Gas CHP", (170, 250))
    build.untick("investable")
    build.fill(initial_capacity="6")
    assert "needs gas" in words_in(analyst.workspace.inspector)
    build.answer("Add Gas supply")
    build.drop("Gas boiler", (130, 400))
    build.untick("investable")
    build.fill(initial_capacity="60")
    build.drop("Solar PV", (520, 110))
    build.choose(availability_profile="Sun")
    build.fill(max_capacity="45")
    build.drop("Hot-water tank", (520, 400))
    build.drop("Heat pump", (420, 250))
    build.pick_flow("Heat pump", "Heat demand")
    build.choose("flows", efficiency_profile="COP")
    build.answer("Use the profile alone")
    return build.actions


def test_a_town_takes_at_most_forty_actions_and_has_the_answer_of_the_example(blank, tmp_path):
    example = td.load(TOWN).with_settings(co2_price=None, start_date=None, use_business_case=False)
    days = pd.read_csv(TOWN / "profiles.csv").drop(columns="timestep", errors="ignore")
    days.to_csv(tmp_path / "year.csv", index=False)
    assert build_the_town(blank, tmp_path / "year.csv") <= 40
    assert blank.problems() == []
    assert td.solve(blank.study, first_steps=96).objective == pytest.approx(
        td.solve(example, first_steps=96).objective, rel=1e-7
    )
