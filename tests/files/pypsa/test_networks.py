"""PyPSA's networks open with its answer or are refused by name, and exports come back with ours."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import tulipa_desktop as td
from tests.files.pypsa.exports import exportable, losses_that_matter
from tests.studies import expected_rows, solved
from tulipa_desktop.cli import main
from tulipa_desktop.files.formats import write_for

CASES = """merit-order awkward-names power-flow expansion-co2 storage-units hydrogen-stores multi-port heat-pump trade
line-expansion unit-commitment operating-limits modules-and-limits uneven-snapshots pathway scenarios"""
SMALL = {
    "buses": "name,x,y,country\nwest,4.9,52.4,NL\neast,13.4,52.5,DE",
    "carriers": "name,co2_emissions,color\ngas,0.2,#aa5500",
    "generators": "name,bus,p_nom,marginal_cost,carrier,efficiency\nwest,west,90,20,gas,0.5\npeaker,east,90,50,,1",
    "lines": "name,bus0,bus1,x,s_nom\ntie,west,east,0.1,30",
    "loads": "name,bus\ncity,east",
    "loads-p_set": ",city\n0,20\n1,40",
    "snapshots": ",snapshot,objective,stores,generators\n0,2030-01-01 00:00:00,2,2,2\n1,2030-01-01 02:00:00,2,2,2",
}
SMALL_COST = 2 * (50 * 20 + 10 * 50)


def network(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in (SMALL | {name.replace("__", "-"): text for name, text in files.items()}).items():
        (folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    return folder


@pytest.mark.parametrize("case", CASES.split())
def test_each_case_has_its_cost_and_its_prices_in_each_form(cases, case):
    first, *others = (td.load(path) for path in sorted((cases / "pypsa" / case).glob("network*")))
    result = solved(first)
    assert result.objective == pytest.approx(float(expected_rows(cases / "pypsa")[case]["objective"]), rel=1e-6)
    assert not result.problems
    for other in others:
        for name in first.tables.keys() - {"settings"}:
            pd.testing.assert_frame_equal(first.tables[name], other.tables[name], check_like=True, rtol=1e-12)
    if (path := cases / "pypsa" / case / "prices.csv").exists():
        wanted = pd.read_csv(path, index_col=0)
        assert not (np.abs(result.tables["prices"][wanted.columns].to_numpy() - wanted.to_numpy()) > 1e-3).any()


def test_the_study_is_the_one_that_a_person_would_draw(tmp_path):
    study = td.load(network(tmp_path))
    assets = study.tables["assets"].set_index("name")
    assert assets["type"].to_dict() == {
        "west": "hub",
        "east": "hub",
        "west generator": "producer",
        "peaker": "producer",
        "city": "consumer",
    }
    assert assets.loc["west", ["latitude", "longitude", "region"]].tolist() == [52.4, 4.9, "NL"]
    assert study.tables["technologies"][["name", "colour"]].to_numpy().tolist() == [["gas", "#aa5500"]]
    assert study.setting("start_date") == "2030-01-01"
    result = solved(study)
    assert result.objective == pytest.approx(SMALL_COST)
    assert result.tables["key_figures"].loc["Emissions", "value"] == pytest.approx(100 * 0.4)
    assert "west → east (tie)" in result.tables["flows"]


def test_a_capacity_without_a_limit_is_free_and_gets_no_warning(tmp_path):
    study = td.load(network(tmp_path, generators=SMALL["generators"].replace("east,90", "east,inf")))
    assert not td.check(study)
    assert solved(study).objective == pytest.approx(SMALL_COST)


def test_an_old_folder_has_its_series_by_date_and_one_weight(tmp_path):
    snapshots = "name,weightings\n2030-01-01 00:00:00,1\n2030-01-01 01:00:00,3"
    loads = "name,city\n2030-01-01 01:00:00,40\n2030-01-01 00:00:00,20"
    assert solved(td.load(network(tmp_path, snapshots=snapshots, loads__p_set=loads))).objective == pytest.approx(
        400 + 3 * 1100
    )


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"generators": "name,bus,marginal_cost_quadratic\ng,west,1"}, "Generator 'g', marginal_cost_quadratic: "),
        ({"generators": "name,bus,committable,p_nom_extendable\ng,west,True,True"}, "Generator 'g', committable: "),
        ({"generators": "name,bus,maintainable\ng,west,True"}, "Generator 'g', maintainable: "),
        ({"generators": "name,bus\ng,wes"}, "Generator 'g', bus: there is no bus 'wes'. Did you mean 'west'?"),
        ({"generators": "name,bus\ng,west\ng,east"}, "Generator 'g', name: "),
        ({"generators": "name,bus,P nom\ng,west,5"}, "a column 'P nom'. Name it 'p_nom'"),
        ({"generators": "name,bus,p_nom\ng,west,lots"}, "generators.csv, line 2: 'p_nom' is 'lots'. Enter a number."),
        ({"generators__marginal_cost__pw": "name,west\n0,1"}, "marginal_cost: a study has no piecewise curves"),
        ({"links": "name,bus0,bus1,delay\nship,west,east,3"}, "Link 'ship', delay: "),
        ({"lines": "name,bus0,bus1,type\ntie,west,east,string"}, "Line 'tie', type: "),
        (
            {"stores": "name,bus\ns,west", "stores__standing_loss": ",s\n0,0\n1,0.1"},
            "Store 's', standing_loss: it varies",
        ),
        ({"loads__p_set": ",city\n0,20"}, "loads-p_set.csv has 1 rows for 2 snapshots"),
        ({"loads__p_set": ",city\n0,20\n1,"}, "Load 'city', p_set: its series has empty cells"),
        (
            {"stores": "name,bus\ns,west", "snapshots": ",objective,stores\n0,1,1\n1,2,1"},
            "Snapshots, objective and stores: ",
        ),
    ],
)
def test_what_cannot_be_held_or_read_is_refused_by_its_place(tmp_path, files, said):
    with pytest.raises(td.StudyError) as refusal:
        td.load(network(tmp_path, **files))
    assert said in str(refusal.value)


def test_the_names_are_found_after_the_columns_were_moved(tmp_path):
    assets = td.load(network(tmp_path, generators="p_nom,bus,name\n70,west,oil")).tables["assets"].set_index("name")
    assert assets.loc["oil", "initial_capacity"] == 70


@pytest.mark.parametrize(
    "case", [pytest.param(each, marks=[pytest.mark.long] * (at % 4 > 0)) for at, each in enumerate(CASES.split())]
)
def test_an_opened_network_goes_back_with_its_cost_or_says_why_not(cases, tmp_path, case):
    study = td.load(next((cases / "pypsa" / case).glob("network*")))
    losses = losses_that_matter(write_for("pypsa", study, tmp_path))
    assert bool(losses) == (case in ("line-expansion", "modules-and-limits", "scenarios", "trade")), losses
    if not losses:
        assert solved(td.load(tmp_path)).objective == pytest.approx(solved(study).objective, rel=1e-7)


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 5, 6])
def test_a_random_study_comes_back_with_its_cost(tmp_path, seed):
    study = exportable(seed)
    assert not losses_that_matter(write_for("pypsa", study, tmp_path))
    assert solved(td.load(tmp_path)).objective == pytest.approx(solved(study).objective, rel=1e-6)


def test_the_command_line_converts_both_ways_and_keeps_out_of_other_folders(tmp_path, capsys):
    source, out = network(tmp_path / "network"), tmp_path / "out"
    assert main(["convert", str(source), str(out), "--layout", "pypsa"]) == 0
    capsys.readouterr()
    assert main(["solve", str(out), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == pytest.approx(SMALL_COST)
    shutil.rmtree(out)
    td.save(td.load(source), out)
    assert main(["convert", str(source), str(out), "--layout", "pypsa"]) != 0
    assert (out / "assets.csv").exists()
