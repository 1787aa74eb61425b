"""Solving only the first steps, and writing the model to a file."""

import highspy
import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, operation, thermal
from tests.planning.model.test_random_systems import for_physical_rules, random_tables
from tests.studies import COUPLED, VALLEY, blocks, consumer, contents, cost, flow, producer, study
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project


def test_only_the_first_timesteps_are_solved_even_within_a_block():
    parts = (
        [producer("gas"), consumer("town", 1, demand_profile="load", consumer_balance_sense=">=")],
        [flow("gas", "town", 1)],
    )
    case = study(*parts, profiles={"load": [1, 2, 3, 9]}, flow_partitions=[blocks("gas", "town", "2")])
    before, result = contents(case), td.solve(case, first_steps=3)
    assert (result.objective, result.is_partial) == (pytest.approx(1.5 + 1.5 + 3), True)
    assert "only the first 3 of 4 timesteps" in result.problems[0].message
    assert contents(case) == before
    assert not td.solve(case, first_steps=4).is_partial


@pytest.mark.parametrize(("count", "expected"), [(1, 1), (3, 10), (5, 21)])
def test_an_operation_study_is_cut_within_its_first_period_or_after_whole_ones(count, expected):
    loads = {"demands": [demand("town")], "demand_mw": {"town": [1, 2, 3, 4, 5, 6]}}
    result = td.solve(operation((1, 1), periods=3, thermal_units=[thermal("gas", 1)], **loads), first_steps=count)
    assert (result.objective, result.is_partial) == (pytest.approx(expected), count < 5)


@pytest.mark.parametrize(("folder", "rows"), [(COUPLED, 5), (VALLEY, 15)], ids=["planning", "operation"])
def test_partial_results_stay_partial_in_their_files(tmp_path, folder, rows):
    for name in ("a.tulipa", "a"):
        assert main(["solve", str(folder), "--first-steps", "5", "--out", str(tmp_path / name)]) == 0
    result = open_project(tmp_path / "a.tulipa").runs[0].result
    assert (result.is_partial, len(result.tables["prices"])) == (True, rows)
    assert "Partial: only the first 5" in (tmp_path / "a" / "summary.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_model_file_has_the_same_optimum_and_readable_names(tmp_path, suffix):
    tables = for_physical_rules(random_tables(3))
    twins = ["Zürich süd", "Zurich_sud"]
    tables["assets"] += [producer(name, initial_capacity=2) for name in twins] + [consumer("shop", 3)]
    tables["flows"] += [flow(name, "shop", price) for name, price in zip(twins, (1, 7), strict=True)]
    for case in (study(**tables), td.load(VALLEY)):
        td.save(case, tmp_path / "study.tulipa")
        assert main(["convert", str(tmp_path / "study.tulipa"), str(tmp_path / f"model{suffix}")]) == 0
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.readModel(str(tmp_path / f"model{suffix}"))
        highs.run()
        assert highs.getObjectiveValue() == cost(case)
    text = (tmp_path / f"model{suffix}").read_text()
    assert "thermal_on(Coal_plant,2,1,8)" in text and "energy_balance(City,1,1,1)" in text
