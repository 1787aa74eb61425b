"""In random studies of both kinds, the ledger adds up to the objective, and a figure is the same in every view."""

from pathlib import Path

import openpyxl
import pytest

import tulipa_desktop as td
from tests.operation.properties.features import system_with
from tests.operation.properties.test_properties import SETS
from tests.operation.systems import operation as operation_study
from tests.planning.same_system.design import covering_sets
from tests.planning.same_system.features import random_sketch
from tests.studies import solved_here, summary_of
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project, save_project
from tulipa_desktop.files.results.result_files import write_results
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.procedures.business_case.procedure import business_case
from tulipa_desktop.procedures.sweep.procedure import figures_of_runs
from tulipa_desktop.report.blocks import Tiles
from tulipa_desktop.report.comparison import Comparison
from tulipa_desktop.report.contents import Subject
from tulipa_desktop.report.first_page import summary_figures, texts_of
from tulipa_desktop.report.sections import SUMMARY, Section
from tulipa_desktop.results.breakdown.scope import GROUPINGS, Scope
from tulipa_desktop.results.business_case import BUSINESS_FIGURES
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.units.display import Display, short_text

SAMPLES = Path(__file__).parents[1] / "samples"
POLICY = {"mode": "policy", "iteration_limit": 3, "sampled_paths": 4}
MODES = (
    {"mode": "perfect_foresight"},
    {"mode": "stochastic"},
    POLICY,
    POLICY | {"horizon": "cyclic", "annual_discount_rate": 0.5},
)


def planning(seed, features):
    return random_sketch(seed, features).as_study()


def operation(seed, features):
    drawn = operation_study(**system_with(features, seed))
    wanted = drawn.with_settings(**MODES[seed % len(MODES)])
    return drawn if any(problem.severity == "error" for problem in td.check(wanted)) else wanted


STUDIES = [
    pytest.param(make, seed, features, id=f"{make.__name__}-{seed}", marks=[pytest.mark.long] if seed > 3 else [])
    for make, sets in ((planning, covering_sets(7, 40, (), ())), (operation, SETS))
    for seed, features in enumerate(sets)
]


def expected(table):
    return table.xs("Expected", level="scenario") if "scenario" in table.index.names else table


def check_ledger(result):
    close = {"rel": 1e-8, "abs": 1e-6}
    costs = expected(result.tables["element_costs"])
    assert costs["present_value"].sum() == pytest.approx(result.objective, **close)
    assert result.tables["costs"]["cost"].sum() == pytest.approx(result.objective, **close)
    assert "total" not in costs.index.get_level_values("type"), "every cost has its element"
    for grouping in GROUPINGS:
        summary = summary_of(result, Scope(grouping=grouping))
        assert summary.costs.to_numpy().sum() == pytest.approx(result.objective, rel=1e-7, abs=1e-5)
    regions = set(summary.cost_rows["region"])
    by_region = [summary_of(result, Scope(region=region)).headlines()[0].number for region in regions]
    assert sum(by_region) == pytest.approx(result.objective, **close)
    for part in summary.parts.values():
        assert part.elements["limit_payments"].sum() == pytest.approx(0, abs=1e-7 * abs(result.objective) + 1e-6)
        supplied, taken = part.flows[["supplied", "taken"]].sum()
        assert supplied == pytest.approx(taken, rel=1e-6), "every MWh that is supplied is taken"


def check_figures(study, result, folder, capsys):
    kind, display, run = kind_of(study), Display.of(study), Run("Base", Job("Base", study), result)
    summary = summary_of(result)
    values, tiles = summary.headlines(), texts_of(summary_figures(summary), display)
    assert values[0].number == pytest.approx(result.objective, rel=1e-8)

    bars = next(view for view in kind.charts(result) if view.id == "costs").chart(0, 0)
    assert sum(part.values.sum() for part in bars.parts) == pytest.approx(result.objective, rel=1e-6)
    blocks = Subject("", Inputs(study), result).blocks([Section(SUMMARY)])
    assert next(block for block in blocks if isinstance(block, Tiles)).figures == tiles

    of_each_year = summary.with_each_year(Summary.headlines)
    compared = Comparison([run, Run("Again", run.job, result)], kind, {}).summary.values["Again"]
    assert compared.to_dict() == {value.measure: value.number for value in of_each_year}
    swept = {
        heading.name: numbers[0] / (100 if heading.unit == "%" else 1)
        for heading, numbers in figures_of_runs([run], kind).items()
    }
    assert {value.name: swept[value.name] for value in of_each_year} == pytest.approx(
        {value.name: value.number for value in of_each_year}
    )

    stored = expected(result.tables["key_figures"])["value"]
    for year in result.facets.get("year", [""]):
        own = stored.xs(int(year)) if year else stored
        shown = [value for value in summary.narrowed(year=year).headlines() if value.figure not in BUSINESS_FIGURES]
        assert [own[value.name] for value in shown] == [value.number for value in shown]

    write_results(result, folder / "out.xlsx", study)
    cells = {row[0]: row[1:3] for row in openpyxl.load_workbook(folder / "out.xlsx").worksheets[0].values if row}
    for name, text in tiles.items():
        assert f"{short_text(cells[name][0])}{' ' * (not cells[name][1].startswith('%'))}{cells[name][1]}" == text

    td.save(study, folder / "study.tulipa")
    assert main(["solve", str(folder / "study.tulipa"), "--mip-gap", "0"]) == 0
    printed = capsys.readouterr().out.splitlines()
    assert [value.name for value in values if f"{value.name}: {value.text(display)}" not in printed] == []


@pytest.mark.parametrize(("make", "seed", "features"), STUDIES)
def test_the_ledger_adds_up_and_every_view_shows_the_same_figures(make, seed, features, tmp_path, capsys):
    study = make(seed, features)
    result = td.solve(study, mip_gap=0)
    check_ledger(result)
    check_figures(study, result, tmp_path, capsys)


@pytest.mark.long
@pytest.mark.parametrize(("make", "seed", "features"), [each for each in STUDIES if each.values[0] is planning][:8])
def test_every_study_has_a_reference_and_its_benefit_is_the_cash_in_the_two_ledgers(make, seed, features):
    study = make(seed, features).with_settings(use_business_case=False, project_years=20)
    run = Run("Base", Job("Base", study), td.solve(study))
    solved_here(business_case(run, study))
    assert "cash_flow" in run.result.tables, run.result.problems[-1].message
    first, value = run.result.part({}).tables, run.result.tables["business_case"]["value"]
    cash = first["element_costs"].query("kind not in ('unserved', 'penalty', 'risk')")["cost"].sum()
    wanted = value["reference"] - (cash - first["outlays"]["instalments"].sum())
    assert value["yearly_benefit"] == pytest.approx(wanted, abs=1e-8 * abs(cash))


def test_the_studies_have_years_scenarios_risk_and_every_mode():
    made = [make(seed, features) for make, seed, features in (each.values for each in STUDIES)]
    plans = [each for each in made if each.schema.kind == "planning"]
    assert any(each.setting("use_years") and each.setting("risk_aversion_weight_lambda") for each in plans)
    modes = {(each.setting("mode"), each.setting("horizon")) for each in made if each not in plans}
    assert {mode for mode, _ in modes} == {"perfect_foresight", "stochastic", "policy"}
    assert ("policy", "cyclic") in modes


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*/*.tulipa")), ids=lambda path: path.parent.name)
def test_a_run_of_an_earlier_release_gets_a_ledger_that_adds_up_and_is_saved_with_it(path, tmp_path):
    save_project(open_project(path), tmp_path / "again.tulipa")
    runs = [run for run in open_project(tmp_path / "again.tulipa").runs if run.has_solution]
    assert runs
    for run in runs:
        summary = summary_of(run.result)
        assert summary.costs.to_numpy().sum() == pytest.approx(run.result.objective)
        plants = summary.last.elements[summary.last.elements["type"].isin(["producer", "thermal"])]
        supplied = summary.last.flows.groupby("name")["supplied"].sum()
        assert supplied[plants["name"]].sum() == pytest.approx(plants["energy"].sum()) and plants["energy"].any()
        subject = Subject("", Inputs(run.job.study), run.result)
        assert len(subject.blocks(subject.usual_sections())) > 10
