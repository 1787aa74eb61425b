import highspy
import pytest

import tulipa_desktop as td
from tests.studies import consumer, cost, flow, producer, study, switched_on
from tulipa_desktop.cli import main


def read_back(case, path):
    td.save(case, path.with_suffix(".tulipa"))
    assert main(["convert", str(path.with_suffix(".tulipa")), str(path)]) == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_the_constant_part_of_the_cost_is_kept(tmp_path, name):
    plant = producer("gas", initial_capacity=10, fixed_cost=700)
    case = study([plant, consumer("town", 5)], [flow("gas", "town", 3)], 2, years=[{"year": 2030}])
    case = switched_on(case, "years")
    assert read_back(case, tmp_path / name).getObjectiveValue() == cost(case) == 7030


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_names_in_other_scripts_are_spelt_out_and_stay_distinct(tmp_path, name):
    plants = ["Газ", "Gaz", "太阳"]
    case = study([*map(producer, plants), consumer("Town", 5)], [flow(each, "Town", 1) for each in plants], 1)
    first, second, third = read_back(case, tmp_path / name).getLp().col_names_
    assert (first, third) == ("flow(Gaz,Town,1,1)", "flow(TaiYang,Town,1,1)")
    assert second != first and second.startswith("flow(Gaz")
