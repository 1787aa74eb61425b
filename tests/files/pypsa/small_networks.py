"""Small networks as PyPSA's CSV files, each with its cost worked out by hand, and a writer of PyPSA's netCDF layout."""

import io

import h5py
import numpy as np
import pandas as pd

TWO_BUSES = "name,v_nom\na,1\nb,1"
PERIODS = {
    "snapshots": ",period,timestep,objective,stores,generators\n0,2030,0,1,1,1\n1,2040,0,1,1,1",
    "investment_periods": "period,objective,years\n2030,10,10\n2040,5,10",
}


def town(load, generators="", columns="", **files):
    """A town at the bus a, with oil at 100 for what the rest cannot supply. `__` in a file's name stands for `-`."""
    hours = "".join(f"\n{at},2030-01-01 {at:02}:00:00,1,1,1" for at in range(len(load)))
    own = pd.read_csv(io.StringIO(f"name,bus,p_nom,marginal_cost{columns and ','}{columns}\n{generators}"), dtype=str)
    oil = pd.DataFrame([{"name": "oil", "bus": "a", "p_nom": "1000", "marginal_cost": "100"}])
    return {
        "network": "name,pypsa_version\ntown,1.4.0",
        "snapshots": f",snapshot,objective,stores,generators{hours}",
        "buses": "name,v_nom\na,1",
        "generators": pd.concat([own, oil]).to_csv(index=False),
        "loads": "name,bus\ntown,a",
        "loads-p_set": ",town" + "".join(f"\n{at},{each}" for at, each in enumerate(load)),
    } | {name.replace("__", "-"): text for name, text in files.items()}


def limit(kind, attribute, constant):
    return f"name,type,carrier_attribute,sense,constant\ncap,{kind},{attribute},<=,{constant}"


EXTENDABLE = "p_nom_extendable,capital_cost"
# By name: the files, and the least cost.
NETWORKS = {
    "availability": (
        town([10, 10], "wind,a,8,0\ngas,a,4,20", generators__p_max_pu=",wind\n0,1\n1,0.25"),
        (2 + 4) * 20 + 4 * 100,
    ),
    "must run": (town([10], "coal,a,10,150,0.3", "p_min_pu"), 3 * 150 + 7 * 100),
    "varying cost": (town([10, 10], "gas,a,10,0", generators__marginal_cost=",gas\n0,20\n1,120"), 10 * 20 + 10 * 100),
    "energy limit": (town([10, 10], "hydro,a,10,0,13", "e_sum_max"), 7 * 100),
    "ramp": (town([2, 10], "coal,a,10,10,0.3", "ramp_limit_up"), (2 + 5) * 10 + 5 * 100),
    # The unit cannot run at 2 MW, and must then stay off for the third hour too.
    "commitment": (
        town(
            [10, 2, 8, 9],
            "coal,a,10,10,True,0.5,2,30,1",
            "committable,p_min_pu,min_down_time,start_up_cost,stand_by_cost",
        ),
        (10 + 9) * 10 + (2 + 8) * 100 + 30 + 2,
    ),
    "start-up ramp": (
        town([10, 10], "coal,a,10,10,True,0,0.4,0.3", "committable,up_time_before,ramp_limit_start_up,ramp_limit_up"),
        (4 + 7) * 10 + (6 + 3) * 100,
    ),
    # It buys the 5 MW of wind that are left at 30, and sells the town 10 MW at 60.
    "market": (
        town(
            [5, 10],
            "wind,a,10,0,0\ngrid,a,20,0,-1",
            "p_min_pu",
            generators__p_max_pu=",wind\n0,1\n1,0",
            generators__marginal_cost=",grid\n0,30\n1,60",
        ),
        -5 * 30 + 10 * 60,
    ),
    "whole modules": (town([10], "gas,a,0,10,True,30,4", f"{EXTENDABLE},p_nom_mod"), 12 * 30 + 10 * 10),
    # Without interest, 400 over 10 years is 40 a year. The one snapshot stands for that year.
    "overnight cost": (
        town(
            [10],
            "wind,a,0,0,True,400,0,10,7",
            "p_nom_extendable,overnight_cost,discount_rate,lifetime,p_nom_max",
            snapshots=",snapshot,objective,stores,generators\n0,2030-01-01 00:00:00,8760,1,8760",
        ),
        7 * 40 + 3 * 100 * 8760,
    ),
    # 10 MWh go in, 8 are stored, and 4 come out.
    "storage unit": (
        town(
            [0, 10],
            "sun,a,20,1",
            generators__p_max_pu=",sun\n0,1\n1,0",
            storage_units="name,bus,p_nom,max_hours,efficiency_store,efficiency_dispatch\ncell,a,10,2,0.8,0.5",
        ),
        10 * 1 + 6 * 100,
    ),
    # Of the 12 MWh that flow in at first, 2 are used, 4 are kept and 6 spilt.
    "reservoir": (
        town(
            [2, 10],
            storage_units="name,bus,p_nom,max_hours,p_min_pu,spill_cost\ndam,a,8,0.5,0,3",
            storage_units__inflow=",dam\n0,12\n1,0",
        ),
        6 * 3 + 6 * 100,
    ),
    # Half is lost in an hour, so 20 MWh are stored for the 10.
    "store": (
        town(
            [0, 10],
            "sun,a,50,1",
            generators__p_max_pu=",sun\n0,1\n1,0",
            stores="name,bus,e_nom_extendable,capital_cost,standing_loss,e_cyclic\ntank,a,True,2,0.5,True",
        ),
        20 * 1 + 20 * 2,
    ),
    # The direct line has half the reactance of the way round, so it takes two thirds, and is full at 9 MW in all.
    "meshed lines": (
        town(
            [12],
            "coal,b,50,10",
            buses=f"{TWO_BUSES}\nc,1",
            lines="name,bus0,bus1,x,s_nom\nba,b,a,0.1,6\nbc,b,c,0.1,50\nca,c,a,0.1,50",
        ),
        9 * 10 + 3 * 100,
    ),
    # The transformer's reactance is 2 / 20, as the line's is, so they carry the same.
    "transformer": (
        town(
            [20],
            "coal,b,50,10",
            buses=TWO_BUSES,
            lines="name,bus0,bus1,x,s_nom\nline,b,a,0.1,6",
            transformers="name,bus0,bus1,x,s_nom\ncoil,b,a,2,20",
        ),
        12 * 10 + 8 * 100,
    ),
    # The standard type has 0.246 ohm a km, so 100 km have twice the other line's reactance.
    "line type": (
        town(
            [20],
            "coal,b,50,10",
            buses="name,v_nom\na,380\nb,380",
            lines="name,bus0,bus1,type,length,x,s_nom\nlong,b,a,Al/St 240/40 4-bundle 380.0,100,0,50\n"
            "short,b,a,,0,12.3,6",
        ),
        9 * 10 + 11 * 100,
    ),
    "link that runs backwards": (
        town([10], "coal,b,50,10", buses=TWO_BUSES, links="name,bus0,bus1,p_nom,p_min_pu\ncable,a,b,8,-0.5"),
        4 * 10 + 6 * 100,
    ),
    # 700 MW km allow 7 MW over 100 km.
    "limit on new lines": (
        town(
            [10],
            "coal,b,50,10",
            buses=TWO_BUSES,
            links="name,bus0,bus1,carrier,p_nom_extendable,capital_cost,length\ncable,b,a,DC,True,5,100",
            global_constraints=limit("transmission_volume_expansion_limit", "DC", 700),
        ),
        7 * (10 + 5) + 3 * 100,
    ),
    # The 10 MW of heat take 20 of gas, which also give 8 of power.
    "link with two outputs": (
        town(
            [10],
            "well,gas,99,5",
            buses="name,carrier\na,AC\ngas,gas\nheat,heat",
            loads="name,bus,p_set\ntown,a,0\nhomes,heat,10",
            links="name,bus0,bus1,bus2,p_nom,efficiency,efficiency2\nchp,gas,a,heat,50,0.4,0.5",
        ),
        20 * 5 + 2 * 100,
    ),
    "heat pump": (
        town(
            [0, 0],
            buses="name,carrier\na,AC\nheat,heat",
            loads="name,bus,p_set\ntown,a,0\nhomes,heat,12",
            links="name,bus0,bus1,p_nom\npump,a,heat,50",
            links__efficiency=",pump\n0,3\n1,4",
        ),
        (4 + 3) * 100,
    ),
    # Each MWh of power emits 0.3 / 0.5 t.
    "CO2 cap": (
        town(
            [10],
            "coal,a,50,10,coal,0.5",
            "carrier,efficiency",
            carriers="name,co2_emissions\ncoal,0.3",
            global_constraints=limit("primary_energy", "co2_emissions", 3),
        ),
        5 * 10 + 5 * 100,
    ),
    "limit on a carrier's output": (
        town(
            [10, 10],
            "gas,a,50,10,gas",
            "carrier",
            carriers="name,co2_emissions\ngas,0",
            global_constraints=limit("operational_limit", "gas", 14),
        ),
        14 * 10 + 6 * 100,
    ),
    "limit on a carrier's capacity": (
        town(
            [10],
            "east,a,0,0,True,20,wind,4\nwest,a,0,0,True,30,wind,9",
            f"{EXTENDABLE},carrier,p_nom_max",
            carriers="name,co2_emissions\nwind,0",
            global_constraints=limit("tech_capacity_expansion_limit", "wind", 7),
        ),
        4 * 20 + 3 * 30 + 3 * 100,
    ),
    # Coal has gone by 2040, when 6 MW of wind may be built. The periods weigh 10 and 5.
    "investment periods": (
        town(
            [10, 10],
            "coal,a,10,10,False,0,2000,35,coal\nwind,a,0,0,True,20,2040,30,wind",
            f"{EXTENDABLE},build_year,lifetime,carrier",
            carriers="name,max_growth\ncoal,inf\nwind,6",
            **PERIODS,
        ),
        10 * (10 * 10) + 5 * (6 * 20 + 4 * 100),
    ),
}


def write_folder(files, folder):
    folder.mkdir()
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text.strip() + "\n", encoding="utf-8")
    return folder


def write_netcdf(files, path):
    """As PyPSA does: a variable for each attribute, the names in `_i`, and times as hours since the first."""
    tables = {name: pd.read_csv(io.StringIO(text), index_col=0) for name, text in files.items()}
    with h5py.File(path, "w") as file:
        file.attrs["network_name"], file.attrs["network_pypsa_version"] = tables.pop("network").reset_index().iloc[0]
        for name, table in tables.items():
            component, _, attribute = name.partition("-")
            if attribute:
                file[f"{component}_t_{attribute}"] = table.to_numpy(dtype=float)
                file[f"{component}_t_{attribute}_i"] = _stored(table.columns.to_series())
                continue
            file[name if name in PERIODS else f"{name}_i"] = _stored(table.index.to_series())
            for column, cells in table.items():
                file[f"{name}_{column}"] = np.arange(len(cells)) if column == "snapshot" else _stored(cells)
        if "snapshots_snapshot" in file:
            file["snapshots_snapshot"].attrs["units"] = f"hours since {tables['snapshots']['snapshot'].iloc[0]}"
    return path


def _stored(cells):
    if pd.api.types.is_numeric_dtype(cells):
        return cells.to_numpy(dtype=np.int8 if cells.dtype == bool else float)
    return np.array([str(each).encode() for each in cells.fillna("")])
