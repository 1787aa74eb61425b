import numpy as np
import pyqtgraph as pg
import pytest

import tulipa_desktop as td
from tests.gui.analyst import button_in
from tests.gui.runs.test_solving import plotted
from tests.operation.policy.test_traps import dam, rivers
from tests.studies import RESERVOIRS, summary_of
from tulipa_desktop.report.findings import findings


def opened(analyst, tmp_path, study):
    td.save(study, tmp_path / "dam.tulipa")
    return analyst.open(tmp_path / "dam.tulipa")


def test_a_policy_is_offered_charted_stopped_saved_trained_on_and_run_on_other_inflows(analyst, tmp_path):
    opened(analyst, tmp_path, dam(rivers(6, 14), mode="stochastic", policy_gap=0))
    actions = analyst.window.menus.actions
    assert "too large" in analyst.problems()[0].message and not actions["train"].isVisible()
    analyst.click(button_in(analyst.workspace.problems, "Use the policy mode"))
    analyst.wait_for(lambda: analyst.study.setting("mode") == "policy" and not analyst.problems())
    analyst.press("F5")
    analyst.wait_for(
        lambda: (panel := getattr(analyst.page, "training", None)) and panel.chart and len(panel.chart.lines) > 1
    )
    assert analyst.page.training.isVisible() and "gap" in analyst.workspace.status.text
    analyst.command("stop")
    analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
    first = analyst.document.results.result
    assert first.status == "stopped_early" and analyst.page.tabs.isVisible()
    analyst.fill(analyst.go_to("settings").form.fields["iteration_limit"], "3")
    analyst.press("Ctrl+S")
    analyst.open(tmp_path / "dam.tulipa").command("train")
    analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
    assert analyst.document.results.result.iterations == first.iterations + 3
    analyst.go_to("inflow_m3s")
    analyst.enter(0, "lake", "0")
    analyst.wait_for(lambda: analyst.page.panel.chart)
    assert analyst.page.panel.chart.is_fan and "all 14 scenarios" in analyst.page.panel.chart.y_label
    assert not actions["train"].isVisible()
    analyst.command("run_policy")
    analyst.wait_for(lambda: not analyst.workspace.runner.is_running)
    assert analyst.document.results.result.status == "simulated" and not analyst.document.is_stale(
        analyst.document.results.result
    )


def test_with_foresight_too_the_scenarios_are_shown_as_bands_and_risks(analyst, tmp_path):
    study = dam(rivers(6, 14), mode="perfect_foresight")
    study.tables["subperiods"]["duration_h"] = 730.0
    result = opened(analyst, tmp_path, study).solve()
    fillings = 100 * result.tables["volume"]["lake"].unstack("scenario").to_numpy() / 0.288
    median, mean = plotted(analyst.open_tab("Bands"), pg.PlotCurveItem)
    assert median.getData()[1] == pytest.approx(np.median(fillings, axis=1))
    assert mean.getData()[1] == pytest.approx(fillings.mean(axis=1))
    is_short = result.tables["deficit"]["town"].unstack("scenario").to_numpy() > 1e-6
    assert analyst.open_tab("Deficit risk").chart.lines[0].values == pytest.approx(100 * is_short.mean(axis=1))
    assert (np.diff(analyst.open_tab("Scenarios").chart.parts[0].values) <= 0).all()
    heat = analyst.open_tab("Heat map").chart
    assert (heat.axes, heat.series.values.shape) == (("Period", "Scenario"), (14, 6))
    assert analyst.open_tab("Water values").chart.y_label == "Water value ($/MWh)"
    words = " ".join(findings(summary_of(result), analyst.document.display))
    assert f"{is_short.any(axis=0).mean():.1%} of the scenario paths have a deficit" in words


@pytest.mark.long
def test_every_chart_of_the_example_opens(analyst, tmp_path):
    study = td.load(RESERVOIRS)
    assert "synthetic" in study.setting("description") and td.check(study) == []
    assert opened(analyst, tmp_path, study.with_settings(iteration_limit=4, sampled_paths=12)).solve().has_policy
    for view in analyst.document.kind.charts(analyst.document.results.result):
        assert not view.chart or not analyst.open_tab(view.title).grab().isNull()
