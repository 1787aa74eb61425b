import pytest

import tulipa_desktop as td

CASE = {
    "assets-data": ",,MW,MW\nname,type,initial_capacity,peak_demand\ngas,producer,50,0\nwind,producer,20,0\n"
    "town,consumer,0,30\n",
    "flows-data": ",,kEUR/MWh\nfrom_asset,to_asset,variable_cost\ngas,town,2\nwind,town,0\n",
    "rep-periods-data": ",,hours\nrep_period,num_timesteps,resolution\n1,2,1\n",
    "rep-periods-mapping": "period,rep_period,weight\n1,1,10\n",
    "assets-rep-periods-profiles": "asset,profile_type,profile_name\nwind,availability,a\ntown,demand,a\n",
    "profiles-rep-periods-availability": "profile_name,rep_period,timestep,value\na,1,1,1\na,1,2,0.25\n",
    "profiles-rep-periods-demand": "profile_name,rep_period,timestep,value\na,1,2,1\na,1,1,0.5\n",
}


def case(folder, file=None, old="", new=""):
    for name, text in ({file: ""} | CASE if file else CASE).items():
        (folder / f"{name}.csv").write_text(text.replace(old, new) if name == file else text)
    return folder


def test_profiles_of_one_name_and_two_types_stay_apart(tmp_path):
    assert td.solve(td.load(case(tmp_path))).objective == pytest.approx(10 * 2 * (30 - 5))


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("assets-rep-periods-profiles", "town,", "towns,", "Did you mean 'town'"),
        ("assets-rep-periods-profiles", "demand,a", "demand,b", "'b'"),
        ("profiles-rep-periods-demand", "a,1,2,1\n", "", "timestep"),
        ("profiles-rep-periods-demand", "a,1,2,1", "a,1,1,1", "a second value"),
        ("flows-data", "gas,town,2", "gas,town,two", "flows-data.csv, line 3"),
        ("rep-periods-mapping", "1,1,10\n", "", "has no rows"),
        ("asset-milestone", "", "asset\n", "no asset.csv"),
    ],
)
def test_what_would_change_the_answer_is_an_error(tmp_path, file, old, new, cause):
    try:
        problems = td.check(td.load(case(tmp_path, file, old, new)))
    except td.StudyError as refusal:
        problems = refusal.problems
    assert any(cause in each.message and each.severity == "error" for each in problems), problems


def test_a_file_that_is_not_read_is_reported(tmp_path):
    assert any("extra.csv" in each.message for each in td.check(td.load(case(tmp_path, "extra", "", "a\n1\n"))))


def test_the_columns_of_tulipa_09_switch_their_feature_on(tmp_path):
    new = (
        "peak_demand,is_seasonal,max_energy_timeframe_partition\ngas,producer,50,0,false,\nwind,producer,20,0,true,100"
    )
    study = td.load(case(tmp_path, "assets-data", "peak_demand\ngas,producer,50,0\nwind,producer,20,0", new))
    assert study.setting("use_energy_limits") and not study.setting("use_years")
    assert td.solve(study).objective == pytest.approx(2 * (10 * 45 - 100))
