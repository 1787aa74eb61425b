"""Folders as Tulipa's users and tutorials really have them."""

import pandas as pd
import pytest

import tulipa_desktop as td
from tests.files.tulipa.test_since_0_10 import as_of_tulipa_16, change, exported, refusal
from tests.studies import STARTER, consumer, cost, errors, flow, producer, study, warnings
from tulipa_desktop.cli import main


@pytest.fixture
def starter(tmp_path):
    exported(td.load(STARTER), tmp_path)
    return tmp_path


def test_the_kinds_that_release_0_1_refused_open_with_their_answer(cases):
    rows = pd.read_csv(cases / "tulipa-refused" / "expected.csv").to_dict("records")
    found = {row["folder"]: cost(td.load(cases / "tulipa-refused" / row["folder"])) for row in rows}
    assert found == {row["folder"]: pytest.approx(float(row["objective_in_the_files_units"])) for row in rows}


@pytest.mark.parametrize("name", ["profiles-wide", "profiles-periods", "profiles"])
def test_a_case_that_is_not_clustered_yet_runs_over_all_its_timesteps(tmp_path, name):
    assets = [producer("gas"), consumer("town", 10, demand_profile="Town load")]
    exported(study(assets, [flow("gas", "town", 3)], profiles={"Town load": [1, 0.5, 0.2, 0.3]}), tmp_path)
    values = pd.read_csv(tmp_path / "profiles-rep-periods.csv").drop(columns="rep_period")
    for each in ("profiles-rep-periods", "rep-periods-data", "rep-periods-mapping"):
        (tmp_path / f"{each}.csv").unlink()
    if name == "profiles-wide":
        values = values.drop(columns="profile_name").rename(columns={"value": "Town load"})
    elif name == "profiles-periods":
        values = values.assign(period=[1, 1, 2, 2], timestep=[1, 2, 1, 2])
    values[::-1].to_csv(tmp_path / f"{name}.csv", index=False)
    opened = td.load(tmp_path)
    assert cost(opened) == 60 and opened.tables["profiles"]["Town load"].tolist() == [1, 0.5, 0.2, 0.3]
    assert "not clustered" in warnings(opened)[0].message


def with_a_changed_meaning(folder):
    as_of_tulipa_16(folder)
    change(folder, "asset-commission", storage_loss_from_stored_energy="0.01")
    return folder


def test_a_changed_meaning_opens_on_request_and_stays_as_a_warning(starter, capsys):
    assert main(["check", str(with_a_changed_meaning(starter))]) == 2
    assert "--todays-meaning" in capsys.readouterr().err
    assert main(["solve", str(starter), "--todays-meaning"]) == 0
    opened = td.load(starter, todays_meaning=True)
    assert opened.tables["assets"]["storage_loss_from_stored_energy"].max() == 0.01
    assert any("how losses accrue has changed" in each.message for each in warnings(opened))


def test_all_faults_come_at_once(starter):
    with_a_changed_meaning(starter)
    change(starter, "asset-milestone", None, peak_demand="lots")
    change(starter, "asset", "Gas plant", type="factory")
    change(starter, "assets-profiles", "Town", profile_type="demnd")
    with pytest.raises(td.StudyError) as refused:
        td.load(starter)
    assert [word for word in ("lots", "factory", "demnd", "losses accrue") if word not in str(refused.value)] == []


def test_a_folder_older_than_0_7_is_told_so(tmp_path):
    (tmp_path / "assets-data.csv").write_text("name,type\ntown,consumer\n")
    (tmp_path / "assets-profiles.csv").write_text(",,,p.u.\nasset,rep_period_id,time_step,value\ntown,1,1,0.5\n")
    assert "older than 0.7" in str(refusal(tmp_path))


def test_a_no_break_space_in_a_name_is_named():
    assets = [producer("gas"), consumer("town", 1, demand_profile="Town\u00a0demand")]
    (problem,) = errors(study(assets, [flow("gas", "town")], profiles={"Town demand": [1]}))
    assert "no-break space" in problem.message and "Did you mean" not in problem.message
