"""The summary says what its figures cover."""

import tulipa_desktop as td
from tests.gui.analyst import words_in
from tests.operation.systems import hydro
from tests.operation.test_presented_results import town


def test_the_summary_of_a_tree_says_that_its_charts_are_of_the_scenario_paths(analyst, tmp_path):
    lake = {"hydro_units": [hydro("lake", 1, 0)], "inflow_m3s": {"lake": [40, 0, 0, 40]}}
    tree = town([100, 100, 140, 100], periods=2, scenarios=2, settings={"mode": "stochastic"}, **lake)
    td.save(tree, path := tmp_path / "tree.tulipa")
    analyst.open(path).solve()
    assert "show the scenario paths" in words_in(analyst.open_tab("Summary"))
