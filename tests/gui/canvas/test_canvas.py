import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import tulipa_desktop as td
from tests.gui.analyst import LEFT, PLAIN, SHIFT, point
from tests.studies import contents, make_europe
from tulipa_desktop.gui.canvas.layout import CLEARANCE


@pytest.fixture
def drawn(blank):
    blank.place("Producer", "Wind", (100, 100))
    blank.place("Consumer", "Town", (330, 100))
    blank.place("Storage", "Battery", (560, 100))
    for source, target in (("Wind", "Town"), ("Town", "Battery"), ("Battery", "Town")):
        blank.connect(source, target)
    return blank


def flows(analyst):
    return list(zip(analyst.cells("flows", "from_asset"), analyst.cells("flows", "to_asset"), strict=True))


def test_elements_land_where_they_are_dropped_and_are_connected(drawn):
    assert drawn.cells("assets", "type") == ["producer", "consumer", "storage"]
    assert drawn.spot("Town") == pytest.approx((330, 100), abs=1)
    assert flows(drawn) == [("Wind", "Town"), ("Town", "Battery"), ("Battery", "Town")]
    assert drawn.steps[:2] == ["Add Producer", "Rename Producer to Wind"]
    assert drawn.steps[-1] == "Connect Battery to Town"


def test_the_same_flow_is_not_made_twice(drawn):
    drawn.connect("Wind", "Town")
    assert len(flows(drawn)) == 3
    assert "already" in drawn.notice


def test_opposite_flows_can_each_be_clicked(drawn):
    canvas = drawn.page.canvas
    start, end = canvas.painting.edge_lines(canvas.points)
    for row in (1, 2):
        drawn.click(canvas, (start[row] + end[row]) / 2)
        assert drawn.document.selection == (("flows", row),)


def test_a_band_selects_and_a_drag_moves_them_in_one_step(drawn, tmp_path):
    canvas = drawn.page.canvas
    drawn.drag(canvas, (60, 30), (470, 200))
    drawn.drag(canvas, drawn.spot("Wind"), (150, 300))
    assert canvas.points == pytest.approx(np.array([(150, 300), (380, 300), (560, 100)]), abs=1)
    positions = canvas.positions.copy()
    drawn.press("Ctrl+Z")
    assert canvas.points[:, 1] == pytest.approx(100, abs=1)
    drawn.press("Ctrl+Y")
    drawn.command("save", tmp_path / "drawn.tulipa")
    assert (drawn.open(tmp_path / "drawn.tulipa").page.canvas.positions == positions).all()


def test_renaming_in_place_updates_the_flows_and_refuses_a_taken_name(drawn):
    QTest.mouseDClick(drawn.page.canvas, LEFT, PLAIN, point(drawn.spot("Town")))
    drawn.type("City\n")
    assert flows(drawn) == [("Wind", "City"), ("City", "Battery"), ("Battery", "City")]
    drawn.press("F2")
    drawn.type("Wind\n")
    assert "Wind" in drawn.notice
    drawn.press("F2")
    drawn.type("Other")
    drawn.press("Esc")
    assert drawn.cells("assets", "name") == ["Wind", "City", "Battery"]


def test_deleting_says_what_goes_with_it(drawn):
    before = contents(drawn.study)
    drawn.click_node("Battery")
    with drawn.answering("Cancel") as read:
        drawn.press("Del")
    assert "Town → Battery" in read[-1]
    assert contents(drawn.study) == before
    with drawn.answering("Delete"):
        drawn.press("Del")
    assert flows(drawn) == [("Wind", "Town")]
    drawn.press("Ctrl+Z")
    assert contents(drawn.study) == before


@pytest.mark.parametrize("keys", [("Ctrl+C", "Ctrl+V"), ("Ctrl+Shift+D",)])
def test_a_region_is_copied_with_its_flows(drawn, keys):
    drawn.click_node("Town")
    drawn.click_node("Battery", SHIFT)
    drawn.press(*keys)
    assert flows(drawn)[3:] == [("Town 2", "Battery 2"), ("Battery 2", "Town 2")]
    assert drawn.spot("Town 2")[1] > drawn.spot("Town")[1] + 40


def test_a_model_is_drawn_with_the_keys_alone(blank):
    for kind, name in (("Producer", "Gas"), ("Consumer", "Town")):
        blank.page.buttons[kind].setFocus()
        blank.press("Space")
        blank.type(f"{name}\n")
    towards_gas = "Right" if blank.spot("Gas")[0] > blank.spot("Town")[0] else "Left"
    blank.press(towards_gas, f"Shift+{'Left' if towards_gas == 'Right' else 'Right'}", "Ctrl+L")
    assert flows(blank) == [("Gas", "Town")]


def test_zoom_pan_fit_and_search(coupled):
    canvas, before = coupled.page.canvas, coupled.page.canvas.points
    at = QPointF(*coupled.spot("Solar"))
    wheel = QWheelEvent(at, at, QPoint(), QPoint(0, 600), Qt.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(canvas, wheel)
    assert coupled.spot("Solar") == pytest.approx((at.x(), at.y()))
    assert not canvas.are_in_view([coupled.node("Salt cavern")])
    coupled.press("Ctrl+F")
    coupled.type("cavern\n")
    assert coupled.workspace.inspector.title.text() == "Salt cavern"
    assert canvas.are_in_view([coupled.node("Salt cavern")])
    scale = canvas.scale
    coupled.press("Ctrl+-")
    assert canvas.scale < scale
    coupled.press("Ctrl+0")
    assert canvas.points == pytest.approx(before)
    assert coupled.steps == []


def test_a_problem_gets_a_badge(drawn):
    drawn.place("Hub", "Alone", (150, 350))
    drawn.problems()
    assert drawn.page.canvas.emphasis().node_problems[drawn.node("Alone")] == "warning"


def test_no_label_covers_an_arrow_head(coupled):
    canvas = coupled.page.canvas
    _, tips = canvas.painting.edge_lines(canvas.points)
    for tip, (_, target) in zip(tips, canvas.scene.pairs, strict=True):
        left, top, width, height = canvas.painting.labels[target][1]
        x, y = tip - canvas.points[target]
        assert not (left + 0.1 < x < left + width - 0.1 and top + 0.1 < y < top + height - 0.1)


def test_the_network_is_saved_as_a_picture(coupled, tmp_path):
    coupled.command("picture", tmp_path / "network.png")
    coupled.command("picture", tmp_path / "network.svg")
    assert QImage(str(tmp_path / "network.png")).width() > 1000
    drawing = (tmp_path / "network.svg").read_text(encoding="utf-8")
    assert all(name in drawing for name in coupled.cells("assets", "name"))


@pytest.mark.parametrize("case", ["norse", "week"])
def test_the_automatic_layout_keeps_nodes_apart_and_thins_labels(analyst, cases, tmp_path, case):
    folder = cases / "tulipa-0.8" / case
    if case == "week":
        make_europe(cases, case, folder := tmp_path / case)
    canvas = analyst.open(folder).page.canvas
    assert len(canvas.positions) == len(td.load(folder).tables["assets"])
    gaps = np.linalg.norm((canvas.positions[:, None] - canvas.positions[None]) / CLEARANCE, axis=2)
    assert gaps[np.triu_indices(len(gaps), 1)].min() > 0.7
    canvas.zoom(1 / canvas.scale)
    assert len(canvas.painting.labels) > 0.95 * len(gaps)
    canvas.zoom(0.1)
    assert 0 < len(canvas.painting.labels) < 0.5 * len(gaps)
