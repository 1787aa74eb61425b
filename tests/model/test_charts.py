import pytest

from tests.studies import consumer, flow, hub, producer, solved, study
from tulipa_desktop.planning.charts import chart_views


def test_dispatch_at_a_hub_includes_its_consumers_and_their_own_supply():
    assets = [producer("gas", initial_capacity=7), producer("backup"), hub("grid"), consumer("town", 10)]
    flows = [flow("gas", "grid", 1), flow("grid", "town"), flow("backup", "town", 9)]
    (view,) = (each for each in chart_views(solved(study(assets, flows, steps=1))) if each.title == "Dispatch")
    chart = view.chart(0, 0)
    assert view.choices[0].options == ("grid",)
    assert {each.name: each.values[0] for each in chart.above} == pytest.approx({"gas": 7, "backup": 3})
    assert (chart.below, chart.line.values.tolist()) == ((), [10])
