"""One small system, written by hand in each of Tulipa's layouts, opens with the cost that is worked out by hand.

A town takes 4 and then 10 MW, ten times over. Wind gives all and then a fifth of its capacity, and at 5 a MW all the
10 MW that are allowed get built. A battery takes 4 MW of the surplus and gives half back. Gas at 3 does the rest.
"""

import pytest

import tulipa_desktop as td
from tests.studies import cost, warnings
from tulipa_desktop.files.tulipa.case_folder import CaseFolder
from tulipa_desktop.files.tulipa.reading.since_0_10 import version_of

GAS = 10 - 2 - 2
COST = 10 * 5 + 10 * GAS * 3
ENDS = ("wind,town", "gas,town", "town,battery", "battery,town")


def of_flows(headings, cells):
    return "\n".join([f"from_asset,to_asset,{headings}", *map(",".join, zip(ENDS, cells.split(), strict=True))])


def with_units(files):
    """Up to 0.10, a row of units stands above the headings."""
    return {name: "," * text.partition("\n")[0].count(",") + "\n" + text for name, text in files.items()}


def renamed(files, *pairs):
    for old, new in pairs:
        files = {name.replace(old, new): text.replace(old, new) for name, text in files.items()}
    return files


def without(files, *names):
    return {name: text for name, text in files.items() if name not in names}


V8 = {
    "assets-data": """name,type,investable,capacity,investment_cost,investment_limit,initial_capacity,peak_demand,\
initial_storage_capacity
wind,producer,true,5,5,10,0,0,0
gas,producer,false,10,0,,20,0,0
battery,storage,false,4,0,,4,0,9
town,consumer,false,0,0,,0,10,0""",
    "flows-data": of_flows("variable_cost,efficiency", "0,1 3,1 0,0.5 0,1"),
    "rep-periods-data": "id,num_timesteps,resolution\n1,2,1",
    "rep-periods-mapping": "period,rep_period,weight\n1,1,10",
    "assets-rep-periods-profiles": "asset,profile_type,profile_name\nwind,availability,breeze\ntown,demand,use",
    "profiles-rep-periods-availability": "profile_name,rep_period,timestep,value\nbreeze,1,1,1\nbreeze,1,2,0.2",
    "profiles-rep-periods-demand": "profile_name,rep_period,timestep,value\nuse,1,1,0.4\nuse,1,2,1",
}
V7 = renamed(V8, ("timestep", "time_step"), ("period,rep_period,weight", "base_period,rep_period,weight"))
V9 = {name: V8[name] for name in ("assets-data", "flows-data", "rep-periods-mapping")} | {
    "rep-periods-data": "rep_period,num_timesteps,resolution\n1,2,1",
    "assets-profiles": V8["assets-rep-periods-profiles"],
    "profiles-rep-periods": V8["profiles-rep-periods-availability"] + "\nuse,1,1,0.4\nuse,1,2,1",
}
# From here on, the limit on wind is that of a group, in MW up to 0.21 and in units of 5 MW in 0.22.
TIME = {
    "year-data": "year,length,is_milestone\n2030,20,true",
    "rep-periods-data": "year,rep_period,num_timesteps,resolution\n2030,1,2,1",
    "rep-periods-mapping": "year,period,rep_period,weight\n2030,1,1,10",
    "assets-profiles": "asset,commission_year,profile_type,profile_name\n"
    "wind,2030,availability,breeze\ntown,2030,demand,use",
    "profiles-rep-periods": "profile_name,year,rep_period,timestep,value\n"
    "breeze,2030,1,1,1\nbreeze,2030,1,2,0.2\nuse,2030,1,1,0.4\nuse,2030,1,2,1",
}
GROUP = "name,year,invest_method,min_investment_limit,max_investment_limit\nland,2030,true,,10"
ASSETS = """asset,type,group,investment_method,capacity,capacity_storage_energy
wind,producer,land,simple,5,0
gas,producer,,none,10,0
battery,storage,,none,4,9
town,consumer,,none,0,0"""
V10 = TIME | {
    "graph-assets-data": ASSETS.replace("asset,", "name,"),
    "vintage-assets-data": "name,commission_year,investment_cost\nwind,2030,5\ngas,2030,0\nbattery,2030,0\ntown,2030,0",
    "assets-data": """name,year,commission_year,investable,initial_units,initial_storage_units,peak_demand
wind,2030,2030,true,0,0,0
gas,2030,2030,false,2,0,0
battery,2030,2030,false,1,1,0
town,2030,2030,false,0,0,10""",
    "graph-flows-data": of_flows("is_transport", "false " * 4),
    "vintage-flows-data": of_flows("commission_year", "2030 " * 4),
    "flows-data": of_flows("year,variable_cost,efficiency", "2030,0,1 2030,3,1 2030,0,0.5 2030,0,1"),
    "groups-data": GROUP,
}
V11 = TIME | {
    "asset": ASSETS,
    "asset-milestone": "asset,milestone_year,investable,peak_demand\n"
    "wind,2030,true,0\ngas,2030,false,0\nbattery,2030,false,0\ntown,2030,false,10",
    "asset-commission": V10["vintage-assets-data"].replace("name,", "asset,"),
    "asset-both": "asset,milestone_year,commission_year,initial_units,initial_storage_units\n"
    "wind,2030,2030,0,0\ngas,2030,2030,2,0\nbattery,2030,2030,1,1\ntown,2030,2030,0,0",
    "flow": V10["graph-flows-data"],
    "flow-milestone": of_flows("milestone_year,variable_cost", "2030,0 2030,3 2030,0 2030,0"),
    "flow-commission": of_flows("commission_year,efficiency", "2030,1 2030,1 2030,0.5 2030,1"),
    "group-asset": GROUP,
}
V17 = renamed(V11, ("variable_cost", "operational_cost"), ("type,group", "type,investment_group")) | {
    "asset-commission": "asset,commission_year,investment_cost,storage_charging_efficiency\n"
    "wind,2030,5,1\ngas,2030,0,1\nbattery,2030,0,0.5\ntown,2030,0,1",
    "flow-commission": of_flows("commission_year,conversion_coefficient", "2030,1 " * 4),
}
V21 = renamed(
    without(V17, "year-data"),
    (",year,", ",milestone_year,"),
    ("year,rep_period,n", "milestone_year,rep_period,n"),
    ("year,period", "milestone_year,period"),
)
V22 = without(V21, "group-asset") | {
    "asset": "asset,type,vintage_method,capacity,capacity_storage_energy\nwind,producer,aggregated,5,0\n"
    "gas,producer,aggregated,10,0\nbattery,storage,aggregated,4,9\ntown,consumer,aggregated,0,0",
    "investment-group-asset": "name,milestone_year,invest_method,constraint_sense,rhs\nland,2030,true,<=,2",
    "investment-group-asset-membership": "group_name,milestone_year,asset\nland,2030,wind",
}
# By version: the files, and the columns and cells that say for which time a partition holds.
LAYOUTS = {
    "0.7": (V7, "rep_period", "1"),
    "0.8": (V8, "rep_period", "1"),
    "0.9": (V9, "rep_period", "1"),
    "0.10": (V10, "year,rep_period", "2030,1"),
    "0.11 to 0.16": (V11, "year,rep_period", "2030,1"),
    "0.17 to 0.20": (V17, "year,rep_period", "2030,1"),
    "0.21": (V21, "milestone_year,rep_period", "2030,1"),
    "0.22": (V22, "milestone_year,rep_period", "2030,1"),
}


def opened(folder, version, **changed):
    files = LAYOUTS[version][0] | {name.replace("_", "-"): text for name, text in changed.items()}
    for name, text in (with_units(files) if version in ("0.7", "0.8", "0.9", "0.10") else files).items():
        (folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    return td.load(folder)


@pytest.mark.parametrize("version", LAYOUTS)
def test_the_system_has_its_cost(tmp_path, version):
    assert cost(opened(tmp_path, version)) == COST


@pytest.mark.parametrize("version", list(LAYOUTS)[3:])
def test_the_layout_is_recognised(tmp_path, version):
    opened(tmp_path, version)
    assert str(version_of(CaseFolder(tmp_path, []))) == f"Tulipa {version}"


@pytest.mark.parametrize("version", LAYOUTS)
def test_gas_in_one_block_runs_in_both_timesteps(tmp_path, version):
    _, columns, cells = LAYOUTS[version]
    blocks = f"from_asset,to_asset,{columns},specification,partition\ngas,town,{cells},uniform,2"
    assert cost(opened(tmp_path, version, flows_rep_periods_partitions=blocks)) == COST + 10 * GAS * 3


def test_a_profile_without_values_counts_as_1_and_is_reported(tmp_path):
    study = opened(tmp_path, "0.22", assets_profiles=V22["assets-profiles"].replace("breeze", "breze"))
    assert "'breze' has no values, so Tulipa takes 1. Did you mean 'breeze'?" in warnings(study)[0].message
    assert cost(study) == 8 * 5  # with the battery's 2 MW, steady wind of 8 MW is enough


def test_a_seasonal_store_follows_its_profile_over_the_timeframe(tmp_path):
    """Each timestep is a period of its own. After the first, the battery may hold 7 of its 10 MWh."""
    study = opened(
        tmp_path,
        "0.22",
        asset="asset,type,is_seasonal,capacity,capacity_storage_energy\nwind,producer,false,5,0\n"
        "gas,producer,false,10,0\nbattery,storage,true,4,10\ntown,consumer,false,0,0",
        rep_periods_data="milestone_year,rep_period,num_timesteps\n2030,1,1\n2030,2,1",
        rep_periods_mapping="milestone_year,period,rep_period,weight\n2030,1,1,10\n2030,2,2,10",
        profiles_rep_periods=V22["profiles-rep-periods"].replace("2030,1,2,", "2030,2,1,"),
        profiles_timeframe="profile_name,milestone_year,period,value\ntop,2030,1,0.7\ntop,2030,2,1",
        assets_timeframe_profiles="asset,milestone_year,profile_type,profile_name\nbattery,2030,max_storage_level,top",
    )
    assert cost(study) == 10 * 5 + (10 * 8 - 7) * 3
