import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import tulipa_desktop as td
from tests.gui.analyst import SHIFT
from tests.studies import consumer, contents, flow, producer, storage, study
from tulipa_desktop.gui.shell.navigation import RESOLUTION


def typing(text, button):
    def reply(dialog):
        QTest.keyClicks(dialog.field, text)
        return button

    return reply


def test_a_profile_is_pasted_plotted_normalised_scaled_and_filled(blank):
    page = blank.go_to("profiles")
    blank.paste("Load\n200\n400\n100\n")
    blank.wait_for(lambda: page.panel.chart)
    assert page.panel.chart.lines[0].values.tolist() == [200, 400, 100]
    blank.command("normalise")
    assert blank.cells("profiles", "Load") == [0.5, 1, 0.25]
    assert "Load by 400" in blank.notice
    with blank.answering(typing("0,5", "Scale")):
        blank.command("scale")
    blank.click_cell(0, "Load")
    blank.click_cell(1, "Load", SHIFT)
    with blank.answering(typing("30%", "Fill")):
        blank.command("fill")
    blank.wait_for(lambda: page.panel.chart.lines[0].values.tolist() == [0.3, 0.3, 0.125])
    assert blank.steps == ["Paste into Profiles", "Normalise Load", "Scale Load by 0.5", "Fill Load with 0.3"]


def test_references_follow_a_renamed_or_deleted_profile(starter):
    starter.go_to("profiles")
    starter.click_cell(0, "Sunshine")
    with starter.answering(typing("PV", "Rename")):
        starter.command("rename_series")
    assert starter.cells("assets", "availability_profile")[0] == "PV"
    with starter.answering("Delete") as read:
        starter.command("delete_series")
    assert "Solar park" in read[-1]
    assert starter.document.inputs.series_names("profiles") == ["Town demand"]
    with starter.answering(typing("Wind", "Add")):
        starter.command("add_series")
    assert starter.document.inputs.series_names("profiles") == ["Town demand", "Wind"]


def test_a_profile_in_megawatts_is_refused_with_advice(starter):
    starter.go_to("profiles")
    starter.click_cell(0, "Sunshine")
    with starter.answering(typing("300", "Scale")):
        starter.command("scale")
    assert any("MW" in each.message and each.severity == "error" for each in starter.problems())


def test_a_resolution_goes_to_a_whole_carrier_and_its_blocks_are_drawn(coupled):
    page, before = coupled.go_to(RESOLUTION), len(td.build_model(coupled.study).flow)
    coupled.choose(page.group, "hydrogen")
    coupled.fill(page.blocks, "2x4+1x16")
    assert len(coupled.steps) == 1
    assert len(td.build_model(coupled.study).flow) == before - 5 * 12
    edges = {strip.label: strip.edges.tolist() for strip in page.strips.strips}
    assert edges["Electrolyser → Hydrogen grid"] == edges["Balance of Hydrogen grid"] == [0, 4, 8, 24]
    assert edges["Coast grid → Electrolyser"] == list(range(25))
    assert edges["Balance of Electrolyser"] == [0, 4, 8, 24]
    coupled.fill(page.blocks, "5;5")
    assert "24" in coupled.notice
    assert len(coupled.steps) == 1


@pytest.mark.parametrize("blends", [False, True])
def test_a_year_is_reduced_in_one_step_and_seasonal_storage_keeps_working(analyst, tmp_path, blends):
    hours = np.arange(8760)
    season = np.cos(2 * np.pi * hours / 8760)
    load = 0.6 + 0.2 * season + 0.1 * np.sin(2 * np.pi * hours / 24)
    load[4000] = 1
    assets = [
        producer("river", initial_capacity=130, availability_profile="water"), producer("gas"),
        storage("lake", initial_storage_capacity=100_000), consumer("town", 100, demand_profile="load"),
    ]  # fmt: skip
    flows = [flow("river", "town"), flow("gas", "town", 1), flow("river", "lake"), flow("lake", "town")]
    td.save(study(assets, flows, profiles={"load": load, "water": 0.5 - 0.4 * season}), tmp_path / "year.tulipa")
    full, before = analyst.open(tmp_path / "year.tulipa").solve().objective, contents(analyst.study)

    def reduce(dialog):
        if blends:
            analyst.tick(dialog.blend)
        analyst.wait_for(dialog.go.isEnabled)
        assert dialog.stores.item(0).checkState() == Qt.CheckState.Checked
        assert len(dialog.panel.chart.lines) == 2
        assert "8,760 timesteps become 288" in dialog.summary.text()
        return "Reduce"

    with analyst.answering(reduce):
        analyst.command("reduce")
    assert analyst.steps == ["Reduce to 12 representative days"]
    assert max(analyst.cells("profiles", "load")) == 1
    assert sum(analyst.cells("rep_periods_mapping", "weight")) == pytest.approx(365)
    assert (len(analyst.cells("rep_periods_mapping", "weight")) > 365) == blends
    result = analyst.solve()
    assert result.objective == pytest.approx(full, rel=0.1)
    assert 0.99 * 100_000 < np.ptp(result.tables["seasonal_levels_by_hour"]["lake"]) <= 100_000 + 1e-3
    analyst.press("Ctrl+Z")
    assert contents(analyst.study) == before
