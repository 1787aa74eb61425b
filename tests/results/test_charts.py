from collections import Counter

import numpy as np
import pytest

import tulipa_desktop as td
from tests.studies import COUPLED, VALLEY, consumer, conversion, flow, hub, producer, solved, storage, study
from tulipa_desktop.files.formats import open_project, save_project
from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.operation.kind import OPERATION
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.results.chart_numbers import numbers_of
from tulipa_desktop.results.run import Job, Run


def test_dispatch_at_a_hub_includes_its_consumers_and_their_own_supply():
    assets = [producer("gas", initial_capacity=7), producer("backup"), hub("grid"), consumer("town", 10)]
    flows = [flow("gas", "grid", 1), flow("grid", "town"), flow("backup", "town", 9)]
    (view,) = (each for each in PLANNING.charts(solved(study(assets, flows, steps=1))) if each.title == "Dispatch")
    chart = view.chart(0, 0)
    assert view.choices[0].options == ("All energy ",)
    assert {each.name: each.values[0] for each in chart.above} == pytest.approx({"gas": 7, "backup": 3})
    assert (chart.below, chart.line.values.tolist()) == ((), [10])


def chart_of(result, title, *options):
    kind = OPERATION if result.scenario_objectives else PLANNING
    view = next(each for each in kind.charts(result) if each.title == title)
    chosen = [choice.options.index(text) for choice, text in zip(view.choices, options, strict=False)]
    return view.chart(*chosen, *[0] * (len(view.choices) - len(chosen)))


@pytest.fixture(scope="module")
def coupled():
    return td.solve(td.load(COUPLED))


def ends_of(chart):
    into, out_of = Counter(), Counter()
    for link in chart.links:
        out_of[link.source] += link.value
        into[link.target] += link.value
    return into, out_of


@pytest.mark.parametrize("folder", [COUPLED, VALLEY], ids=["planning", "operation"])
def test_every_node_within_a_sankey_diagram_balances(coupled, folder):
    into, out_of = ends_of(chart_of(coupled if folder == COUPLED else td.solve(td.load(folder)), "Sankey"))
    assert (inner := set(into) & set(out_of))
    assert {node: into[node] for node in inner} == pytest.approx({node: out_of[node] for node in inner})


@pytest.mark.parametrize("network", ["nodal", "zonal"])
def test_operation_dispatch_adds_up_everywhere_also_from_a_saved_project(tmp_path, network):
    case = td.load(VALLEY).with_settings(network=network)
    save_project(Project(case, [Run("Base", Job("Base", case), td.solve(case, first_steps=8))]), tmp_path / "a.tulipa")
    views = {view.title: view for view in OPERATION.charts(open_project(tmp_path / "a.tulipa").runs[0].result)}
    assert len(views["Dispatch"].choices[0].options) == (8 if network == "nodal" else 3)
    for place in range(len(views["Dispatch"].choices[0].options)):
        chart = views["Dispatch"].chart(place, 1)
        assert sum(each.values for each in chart.above + chart.below) == pytest.approx(chart.line.values, abs=1e-5)


def test_a_sankey_diagram_shows_losses_gains_and_inflows():
    assets = [
        storage("lake", storage_inflows=10, inflows_profile="rain"),
        hub("grid"),
        conversion("pump"),
        consumer("homes", 24),
    ]
    flows = [
        flow("lake", "grid", efficiency=0.8, carrier="power"), flow("grid", "pump", efficiency=3, carrier="power"),
        flow("pump", "homes", carrier="heat"),
    ]  # fmt: skip
    chart = chart_of(solved(study(assets, flows, profiles={"rain": [1]})), "Sankey")
    assert {(source, target): energy for source, target, energy in numbers_of(chart)[1:]} == pytest.approx(
        {
            ("Inflows and stock", "lake"): 10, ("lake", "Losses"): 2, ("lake", "power"): 8, ("power", "pump"): 8,
            ("Gains, such as ambient heat", "pump"): 16, ("pump", "heat"): 24, ("heat", "homes"): 24,
        }
    )  # fmt: skip


@pytest.fixture(scope="module")
def mapped():
    """A period of the first day, a blend of both, and the second one and a half times; in steps of 12 h."""
    rows = [(1, 1, 1), (2, 1, 0.25), (2, 2, 0.75), (3, 2, 1.5)]
    return solved(
        study(
            [producer("gas"), consumer("town", 1, demand_profile="load")], [flow("gas", "town")],
            profiles={"rep_period": [1, 1, 2, 2], "timestep": [1, 2, 1, 2], "load": [4, 8, 12, 0]},
            rep_periods={"rep_period": [1, 2], "num_timesteps": [2, 2], "resolution": [12, 12]},
            rep_periods_mapping=dict(zip(("period", "rep_period", "weight"), zip(*rows, strict=True), strict=True)),
        )
    )  # fmt: skip


def test_the_whole_timeframe_is_rebuilt_from_the_mapping(mapped):
    chart = chart_of(mapped, "Dispatch", "All energy ", "The whole timeframe")
    assert chart.line.values == pytest.approx([4, 8, 10, 2, 12, 0, 12])
    assert chart.edges.tolist() == list(range(0, 85, 12))


def test_a_duration_curve_weighs_each_step(mapped):
    assert numbers_of(chart_of(mapped, "Duration", "Demand: town"))[1:] == [
        [0, 27, 12],
        [27, 42, 8],
        [42, 57, 4],
        [57, 84, 0],
    ]


def test_a_heat_map_has_a_cell_for_each_hour_of_each_day(mapped):
    cells = chart_of(mapped, "Heat map", "Demand: town").series.values
    np.testing.assert_allclose(cells[[0, 11, 12, 23]], [[4, 10, 12, 12]] * 2 + [[8, 2, 0, np.nan]] * 2, atol=1e-9)


def test_many_small_series_fold_into_other():
    plants = [producer(f"p{at}", initial_capacity=at + 1) for at in range(20)]
    chart = chart_of(
        solved(study([*plants, consumer("town", 210)], [flow(p["name"], "town") for p in plants], steps=1)), "Dispatch"
    )
    assert [(each.name.strip(), each.values[0]) for each in chart.above[-2:]] == [("p9", 10), ("Other", 45)]
