import re

import docx
import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import tulipa_desktop as td
from tests.gui.analyst import PLAIN
from tests.runs.test_diagnosis import WEAK
from tests.studies import consumer, flow, line, producer, study
from tulipa_desktop.gui.charts import drawing
from tulipa_desktop.gui.charts.chart_panel import ChartPanel
from tulipa_desktop.gui.shell.navigation import NETWORK
from tulipa_desktop.gui.style import theme
from tulipa_desktop.results.charts import HOURS, LineChart, Series, StackChart

ODD = "<b>town</b> & co"


def opened(analyst, tmp_path, case):
    td.save(case, tmp_path / "study.tulipa")
    return analyst.open(tmp_path / "study.tulipa")


@pytest.fixture
def pair(analyst, tmp_path):
    """The line runs backwards at half its limit, and then forwards at its limit."""
    assets = [
        producer("sun", initial_capacity=20, availability_profile="sun"), consumer("farm", 5), consumer(ODD, 15),
        producer("gas"),
    ]  # fmt: skip
    flows = [flow("sun", "farm", 1), line("farm", ODD, 10, 10), flow("gas", ODD, 7)]
    opened(analyst, tmp_path, study(assets, flows, profiles={"sun": [0, 1]}).with_settings(currency="EUR")).solve()
    return analyst


def test_zoom_is_shared_by_the_charts_over_time(starter):
    starter.solve()
    plot = starter.open_tab("Dispatch").plot
    at = QPointF(plot.rect().center())
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 600), Qt.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(plot.viewport(), wheel)
    left, right = plot.viewRange()[0]
    assert 0 < left < right < 168
    assert starter.open_tab("Prices").plot.viewRange()[0] == pytest.approx([left, right])


def test_the_numbers_of_every_chart_are_copied_and_saved(pair, tmp_path):
    for title in [pair.page.tabs.tabText(at) for at in range(1, pair.page.tabs.count() - 2)]:
        panel = pair.open_tab(title)
        panel.copy_numbers()
        pair.next_path = tmp_path / f"{title}.xlsx"
        panel.save_numbers()
        assert openpyxl.load_workbook(pair.next_path).active.max_row == QApplication.clipboard().text().count("\n") > 1
        assert drawing.reading(panel.plot.getPlotItem(), panel.chart, 0.45, 0.45, ()) or title == "Sankey"
    assert list(openpyxl.load_workbook(tmp_path / "Prices.xlsx").active.values)[1:] == [(0, 1, 7, 7), (1, 2, 1, 7)]


def test_statistics_are_sorted_by_a_click(pair):
    numbers = pair.open_tab("Statistics")
    header, at = (
        numbers.view.horizontalHeader(),
        [column.label[:8] for column in numbers.model.columns].index("Supplied"),
    )
    pair.click(header.viewport(), (header.sectionViewportPosition(at) + 25, 12))
    assert [numbers.model.index(row, at).data() for row in range(4)] == ["0", "0", "15", "25"]


def test_the_canvas_shows_flow_loading_and_price_in_total_and_by_step(pair):
    page = pair.go_to(NETWORK)
    pair.choose(page.results.chooser, "Flow and loading")
    assert page.canvas.overlay.flows == pytest.approx([7.5, 2.5, 12.5])
    pair.press("Tab", "Right")
    assert (page.canvas.overlay.flows[1], page.canvas.overlay.loadings[1]) == pytest.approx((-5, 0.5))
    pair.press("Right")
    start, end = page.canvas.painting.edge_lines(page.canvas.points)
    middle = (start[1] + end[1]) / 2
    assert (
        page.canvas.grab().toImage().pixel(*middle.astype(int).tolist())
        == page.canvas.overlay.scale.rgbas(np.ones(1))[0]
    )
    tip = page.canvas.describe(middle)
    assert "Loading: 100%" in tip and "&lt;b&gt;town" in tip
    pair.choose(page.results.chooser, "Flow and price")
    assert page.canvas.overlay.prices[[pair.node("farm"), pair.node(ODD)]] == pytest.approx([1, 7])
    pair.click_node("gas")
    assert pair.workspace.inspector.outcome.plots["Output"].values == pytest.approx([20, 5])
    pair.fill(pair.field("assets", "initial_capacity"), "99")
    assert page.results.when.text() == "Timestep 2, out of date"


def test_the_report_has_plain_names_and_needs_current_results(pair, tmp_path):
    pair.command("dark")
    with pair.answering("Write a PDF"):
        pair.command("report", tmp_path / "report.pdf")
    assert theme.BASE.lightness() < 128
    pair.command("light")
    content = (tmp_path / "report.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", content)) >= 2
    with pair.answering("Write a Word file"):
        pair.command("report", tmp_path / "report.docx")
    cells = [cell.text for table in docx.Document(tmp_path / "report.docx").tables for cell in table.column_cells(0)]
    assert f"farm → {ODD}" in cells
    pair.go_to("assets")
    pair.enter(0, "initial_capacity", "21")
    with pair.answering("OK") as read:
        pair.command("report", tmp_path / "stale.pdf")
    assert "solve it again" in read[-1] and not (tmp_path / "stale.pdf").exists()


def test_a_cause_of_infeasibility_leads_to_its_cell_and_marks_its_node(analyst, tmp_path):
    opened(analyst, tmp_path, WEAK).solve()
    assert analyst.page.canvas.emphasis().node_problems == {analyst.node("smelter"): "error"}
    analyst.problems()
    analyst.click_item(analyst.workspace.problems, analyst.workspace.problems.topLevelItem(0))
    assert analyst.page.view.currentIndex() == analyst.index_of(1, "peak_demand")
    analyst.type("8\n")
    assert analyst.problems() == []


def test_a_quick_check_is_labelled_and_the_model_is_exported(starter, tmp_path):
    def twelve(dialog):
        QTest.keyClicks(dialog.field, "12")
        return "Solve"

    with starter.answering(twelve):
        starter.press("Ctrl+F5")
    starter.wait_for(lambda: starter.document.results.result)
    assert "only the first 12 of 168 timesteps" in starter.page.banner.message
    assert starter.workspace.status.text.startswith("Partial")
    assert starter.steps == []
    starter.command("export_model", tmp_path / "model.lp")
    assert "flow(Gas_plant,Town,1,168)" in (tmp_path / "model.lp").read_text()


def test_a_long_stack_has_each_colour_where_its_values_are(application, qtbot):
    panel, first_half = ChartPanel(""), np.arange(8760) < 4380
    qtbot.addWidget(panel)
    panel.resize(900, 500)
    panel.show()
    above = (Series("a", np.where(first_half, 10.0, 2.0)), Series("b", np.full(8760, 5.0)))
    panel.show_chart(StackChart(HOURS, "MW", np.arange(8761.0), above, (Series("c", -3.0 * first_half),), None))
    picture, colours = panel.plot.grab().toImage(), panel.legend.entries | {None: QColor(theme.BASE)}
    for x, y, name in (
        (1100, 9, "a"),
        (1100, 11, "b"),
        (1100, -1, "c"),
        (7250, 3, "b"),
        (7250, -1.5, None),  # between the grid lines, whose spacing depends on the font
        (7250, 9.5, None),
    ):
        at = panel.plot.mapFromScene(panel.plot.getViewBox().mapViewToScene(QPointF(x, y)))
        assert picture.pixelColor(at) == colours[name], (x, y)


@pytest.mark.parametrize(
    ("x_label", "x", "is_whole"),
    [
        ("Any words", [1, 2, 3], True),
        ("Any words", [0.5, 1.5, 2.5, 3.5], True),
        ("Period", [0, 0.3, 1], False),
        (HOURS, [1, 2, 3], False),
    ],
)
def test_an_axis_that_counts_has_whole_ticks_whatever_its_label(application, qtbot, x_label, x, is_whole):
    qtbot.addWidget(panel := ChartPanel("Chart"))
    panel.show_chart(LineChart(x_label, "Value", np.array(x, dtype=float), (Series("a", np.ones(3)),)))
    ((spacing, _),) = panel.plot.getAxis("bottom").tickValues(0, 3, 800)
    assert (spacing == 1) == is_whole
