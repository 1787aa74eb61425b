"""A study of an earlier format is told what differs for it, and nothing else."""

import random
from dataclasses import replace

import pytest

import tulipa_desktop as td
from tests.operation.model.test_deficit import loop
from tests.operation.model.test_reserves import offer, with_reserve
from tests.operation.model.test_thermal_state import shifts
from tests.operation.model.test_water import valley
from tests.operation.policy.test_traps import dam, rivers
from tests.operation.systems import MWH, branch, change, demand, hydro, operation, random_system
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import open_project
from tulipa_desktop.files.project import archive
from tulipa_desktop.files.project.archive import Project
from tulipa_desktop.files.versions import migration
from tulipa_desktop.results.run import Job
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

LAKE = hydro("lake", 1, 30 * MWH)
EMPTY_LAKE = {"hydro_units": [hydro("lake", 1, 0)], "inflow_m3s": {"lake": 0}}
PARALLEL = {"buses": [{"name": name, "zone": "z"} for name in "ab"], "branches": [branch("ab", 9), branch("ba", 0)]}


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (valley([LAKE | {"min_outflow_m3s": 5}], [0]), ("lake", "'Outflow penalty' of 0")),
        (
            valley([LAKE], [0, 0], period_changes=[change(2, "hydro_units", "lake", "min_outflow_m3s", 5)]),
            ("lake", "'Outflow penalty' of 0"),
        ),
        (with_reserve("up", 30, [offer("A")]), ("spin", "'Shortfall cost'")),
        (dam(rivers(6, 8)), ("lake", "'Inflow memory' to 0")),
        (loop(demand("village"), 0), ("at most its load", "'Rules' to iara")),
        (shifts([10, 0], {}, ramp_up_mw_per_min=0.1), ("whatever the ramp", "engine")),
        (operation((24,), 30, 2), ("by year", "'Periods per year' to 12")),
        (
            valley([hydro("top", 0, turbine_to="shut"), hydro("shut", 0, turbine_to="lake", active=False), LAKE], [0]),
            ("from top", "out of service"),
        ),
        (operation(**PARALLEL), ("0 MW", "ba")),
        (shifts([10, 0], {"thermal_wraparound": True}, startup_cost=70), ("wrap", "engine")),
        (with_reserve("up", 30, [offer("lake", "hydro_units")], 90, 400, **EMPTY_LAKE), ("needs the water", "lake")),
        (valley([LAKE | {"min_outflow_m3s": 5, "min_outflow_penalty_per_hm3": 1e7}], [0]), ("Emergency", "lake")),
    ],
)
def test_a_difference_is_named_with_the_way_back(study, words):
    (note,) = migration(study, 2, is_hand_made=True).study.notes
    assert all(each in note.message for each in words)


def test_nothing_is_said_where_nothing_differs():
    for study in (
        valley([LAKE | {"min_outflow_m3s": 5, "min_outflow_penalty_per_hm3": 0}], [0]),
        with_reserve("up", 30, [offer("A")], shortfall_cost=9),
        dam(rivers(6, 8), inflow_memory=0),
        dam(rivers(6, 8), mode="perfect_foresight"),
        shifts([10, 0], {}, startup_cost=70),
    ):
        assert migration(study, 2, is_hand_made=True).study.notes == ()


@pytest.mark.parametrize("memory", [None, 0])
def test_a_policy_of_format_2_trains_on_with_the_memory_that_it_had(tmp_path, memory):
    study, path = dam(rivers(6, 8), inflow_memory=memory, sampled_paths=2), tmp_path / "dam.tulipa"
    td.save(study.with_settings(inflow_memory=0), tmp_path / "dam")
    assert main(["solve", str(tmp_path / "dam"), "--iterations", "2", "--out", str(path)]) == 0
    project = open_project(path)
    run = project.runs[0]
    run.result.fingerprint = Inputs(study.with_settings(inflow_memory=None)).fingerprint
    with pytest.MonkeyPatch.context() as earlier:
        earlier.setattr(archive, "FORMAT_VERSION", 2)
        archive.write_project(Project(study, [replace(run, job=Job(run.name, study))]), path)
    more = td.solve(td.load(path), iterations=1, policy=path)
    assert more.iterations == 3 and list(more.tables["cuts"]) == ["Constant", "Volume: lake"]


@pytest.mark.parametrize("seed", range(30))
def test_bad_cells_do_not_stop_it(seed):
    chance, draft = random.Random(seed), Draft(Inputs(operation(**random_system(seed, mode="policy"))))
    tables = [table.name for table in draft.schema.tables if draft.length(table.name)]
    for table in chance.choices([*tables, *["settings", "hydro_units", "inflow_m3s"] * 3], k=40):
        column = chance.choice(list(draft.cells(table)))
        cell = chance.choice([None, "lake", "x", -1.0, 0.0, 0.5, 1e300, float("inf")])
        draft.put(table, column, [chance.randrange(draft.length(table))], [cell])
    assert any(each.severity == "error" for each in td.check(migration(draft.inputs.study, 2).study))
