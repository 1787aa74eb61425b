"""A planning study of format 1 or 2 opens whole, and is told what now differs for it and nothing else."""

import pytest

import tulipa_desktop as td
from tests.files.test_round_trips import SAMPLES
from tests.planning.model.test_defaults_in_time import ENGINE, billed, served
from tests.planning.model.test_delivered import HEAT_PUMP, MARGIN, limited
from tests.planning.model.test_one_way import subsidised
from tests.planning.model.test_pypsa_terms import planned, reactive, two_places
from tests.studies import consumer, contents, cost, flow, line, producer, storage, study
from tulipa_desktop.files.formats import open_project, save_project
from tulipa_desktop.planning.editing.pypsa_habits import FROM_PYPSA
from tulipa_desktop.procedures.outdated_runs import PresentStudy
from tulipa_desktop.study.inputs import Inputs


def reopened(case, folder, version=2):
    td.save(case.with_settings(currency="EUR"), folder)
    settings = folder / "settings.csv"
    settings.write_text(settings.read_text("utf-8").replace("format_version,3", f"format_version,{version}"), "utf-8")
    for path in folder.glob("*.csv"):  # which an earlier release would not have written
        header, *rows = (each.split(",") for each in path.read_text("utf-8").splitlines())
        kept = [
            at
            for at, name in enumerate(header)
            if name not in ("may_run_both_ways", "repeats", "ties_angles_if_absent")
        ]
        path.write_text("\n".join(",".join(row[at] for at in kept) for row in (header, *rows)), "utf-8")
    return td.load(folder)


def said(case):
    return [each.message.removeprefix("This study is from an earlier release. ") for each in case.notes]


LOSSY_LINE = subsidised(line("coast", "town", 50, 50, efficiency=0.8))
WHOLE = ENGINE | {"unit_commitment_integer": True}


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (served([2], **ENGINE), "plant: its units are now on whole"),
        (served([2], **WHOLE | {"initial_capacity": 14}), "plant: what is left after its whole units"),
        (served([2], 365, **WHOLE, start_up_cost=1), "plant: starts, minimum times and ramps now wrap"),
        (served([2], ramping=True, max_ramp_up=1), "plant: an empty ramp"),
        (served([2], availability_profile="load"), "plant: curtailment is no longer guessed"),
        (two_places(reactive("old", 9, 0.1), planned(2)), "north → south (plan): if it is not built"),
        (LOSSY_LINE, "coast → town: it no longer runs both ways"),
        (limited(*HEAT_PUMP, MARGIN), "rule: it now counts what is delivered"),
        (billed([1] * 730, [730], 24, [(1, 1, 0.5)]), "grid: each month or year"),
        (billed([1, 3], [2], 1, [(1, 1, 372.01), (2, 1, 4007.99)], "month"), "grid: the last repeat"),
    ],
)
def test_a_study_of_format_2_is_told_what_differs(case, words, tmp_path):
    opened = reopened(case, tmp_path)
    assert [each[: len(words)] for each in said(opened)] == [words]
    assert contents(opened) == contents(case.with_settings(currency="EUR"))


def test_a_study_that_nothing_touches_is_told_nothing(tmp_path):
    assets = [producer("oil"), consumer("town", 1), storage("cell")]
    case = study(assets, [flow("oil", "town", 2), flow("town", "cell", efficiency=0.9), flow("cell", "town")], 2)
    assert said(reopened(case, tmp_path)) == []


def test_a_study_with_errors_opens_and_says_that_nothing_could_be_worked_out(tmp_path):
    (note,) = said(reopened(served([2], **ENGINE | {"min_up_time": "long"}), tmp_path))
    assert note.startswith("It has errors")


def test_a_study_that_came_from_pypsa_keeps_that_answer(tmp_path):
    opened = reopened(LOSSY_LINE.with_settings(description=f"{FROM_PYPSA} And so on."), tmp_path)
    assert said(opened) == [] and td.solve(opened).objective < -20


def of_format_1(folder, *settings):
    """Steps of 2 hours, each with an inflow of 6 MWh."""
    files = {
        "settings": ["key,value", "format_version,1", "currency,EUR", *settings],
        "assets": [
            "name,type,initial_capacity,initial_storage_capacity,storage_inflows,inflows_profile,peak_demand",
            *("lake,storage,9,50,6,rain,", "town,consumer,,,,,5", "gas,producer,9,,,,"),
        ],
        "flows": ["from_asset,to_asset,variable_cost", "lake,town,", "gas,town,10"],
        "rep_periods": ["rep_period,num_timesteps,resolution", "1,2,2"],
        "profiles": ["rain", "1", "1"],
    }
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines))
    return td.load(folder)


@pytest.mark.parametrize("settings", [(), ("rules,",)])
def test_a_study_of_format_1_gets_physical_rules_with_its_cells_converted(tmp_path, settings):
    opened = of_format_1(tmp_path, *settings)
    assert (opened.setting("rules"), opened.tables["assets"]["storage_inflows"][0]) == ("physical", 3)
    assert "lake, Inflows from 6 MWh to 3 MW" in said(opened)[-1]
    assert cost(opened) == 80


@pytest.mark.parametrize(("rules", "total"), [("tulipa", 80), ("physical", None)])
def test_one_that_states_its_rules_keeps_them(tmp_path, rules, total):
    opened = of_format_1(tmp_path, f"rules,{rules}")
    assert (opened.setting("rules"), opened.tables["assets"]["storage_inflows"][0]) == (rules, 6)
    assert (said(opened), td.solve(opened).objective) == ([], total)


@pytest.mark.parametrize("sample", ["format-1", "format-1-pathway", "format-2"])
def test_saved_runs_stay_and_are_out_of_date_where_the_answer_may_differ(sample, tmp_path):
    project = open_project(SAMPLES / sample / "study.tulipa")
    present = PresentStudy(Inputs(project.study))
    assert project.runs and all(present.is_outdated(run, project.runs) for run in project.runs)
    assert {run.job.study.setting("rules") for run in project.runs} == {"physical" if "2" in sample else "tulipa"}
    save_project(project, tmp_path / "again.tulipa")
    again = open_project(tmp_path / "again.tulipa")
    assert (again.study.notes, contents(again.study)) == ((), contents(project.study))
    assert [run.result.objective for run in again.runs] == [run.result.objective for run in project.runs]
