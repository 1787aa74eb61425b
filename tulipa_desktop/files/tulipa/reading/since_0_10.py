"""Recognises the layouts of Tulipa 0.10 to 0.22, and brings the older ones to that of 0.22."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tulipa_desktop.files.text.csv_text import read_csv
from tulipa_desktop.files.tulipa.case_folder import CaseFolder
from tulipa_desktop.files.tulipa.layout import FILES, KEYS, UNSET, VINTAGE, YEAR, Default, File
from tulipa_desktop.files.tulipa.reading.records import Records, read_records
from tulipa_desktop.planning.tables.storage import FIXED_RATIO, OPTIMISED
from tulipa_desktop.study.problems import warning

V10, V11, V17, V21, V22 = 10, 11, 17, 21, 22
_NAMES = {V10: "0.10", V11: "0.11 to 0.16", V17: "0.17 to 0.20", V21: "0.21", V22: "0.22"}
_METHODS = {
    "": "aggregated",
    "none": "aggregated",
    "simple": "aggregated",
    "compact": "compact_profiles",
    "semi-compact": "compact_efficiencies",
}
_RENAMED = {
    "year": YEAR, "variable_cost": "operational_cost", "investment_group": "group",
    "flow_coefficient_in_capacity_constraint": "capacity_coefficient",
}  # fmt: skip
_RENAMED_IN = {
    "asset-commission": {"efficiency": "conversion_efficiency"},
    "assets-timeframe-profiles": {VINTAGE: YEAR},
    "flows-profiles": {VINTAGE: YEAR},
}
_FORMERLY: dict[str, dict[str, Default]] = {
    "asset": {
        "investment_method": "",
        "unit_commitment": False,
        "unit_commitment_method": "",
        "storage_method_energy": False,
        "group": "",
    },
    "asset-milestone": {"commodity_price": 0.0},
    "asset-both": {"active": True},
    "flow-commission": {"efficiency": 1.0},
    "flow-both": {"active": True},
    "profiles-rep-periods": {"scenario": 1.0},
    "profiles-timeframe": {"scenario": 1.0},
}
_GROUPS = File(
    "investment_groups",
    ("name", YEAR),
    {"invest_method": False, "min_investment_limit": UNSET, "max_investment_limit": UNSET},
)
_YEARS = File("years", (YEAR,), {"length": 8760.0, "is_milestone": True, "timeframe_length": UNSET})
_ELEMENT_FILES = tuple(name for name in FILES if name.partition("-")[0] in ("asset", "flow"))
_CLUSTERED = ("rep-periods-data", "rep-periods-mapping", "profiles-rep-periods")

_WIDE = "profiles-wide"
_PLACES = {"scenario": 1.0, "period": 1.0}
_STEP_KEY = (YEAR, "scenario", "period", "timestep")


@dataclass(frozen=True)
class Version:
    number: int  # the first that has this layout
    has_lines: bool  # columns of DC power flow, which came late in the layout of 0.11

    def __str__(self) -> str:
        return f"Tulipa {_NAMES[self.number]}"


def version_of(case: CaseFolder) -> Version:
    if "graph-assets-data" in case.files:
        return Version(V10, False)
    asset, costs, flows = (case.headings(name) for name in ("asset", "asset-commission", "flow-milestone"))
    if YEAR in case.headings(_unclustered_file(case) or "rep-periods-data") or "vintage_method" in asset:
        former = {"investment_method", "unit_commitment_method", "investment_group"}
        is_older = "year-data" in case.files or asset & former
        return Version(V21 if is_older and "vintage_method" not in asset else V22, True)
    signs = {"conversion_coefficient", "operational_cost", "conversion_efficiency", "storage_charging_efficiency"}
    is_later = "efficiency" in costs or signs & (costs | flows | case.headings("flow-commission"))
    return Version(V17 if is_later else V11, bool(is_later) or "reactance" in flows)


def _formerly(name: str) -> File:
    columns = {n: default for n, default in FILES[name].columns.items() if n != "vintage_method"}
    return replace(FILES[name], columns=columns | _FORMERLY.get(name, {}))


def read_case(case: CaseFolder, version: Version) -> Records:
    records = _whole_years(case, name) if (name := _unclustered_file(case)) else {}
    if version.number == V22:
        return records | {name: read_records(case, name, file) for name, file in FILES.items() if name not in records}
    records |= _split_files(case) if version.number == V10 else {}
    for name in (each for each in FILES if each not in records):
        own = _RENAMED_IN.get(name, {})
        own = {} if {*own.values(), "year"} & case.headings(name) and VINTAGE in own else own
        records[name] = read_records(case, name, _formerly(name), _RENAMED | own)
    records["year-data"] = read_records(case, "year-data", _YEARS, _RENAMED)
    group_file = next((each for each in ("groups-data", "investment-group") if each in case.files), "group-asset")
    records["groups"] = read_records(case, group_file, _GROUPS, _RENAMED)
    return records


def _unclustered_file(case: CaseFolder) -> str | None:
    """Of profiles that still have all their timesteps, as in the tutorials that go on to cluster them."""
    found = (name for name in (_WIDE, "profiles-periods", "profiles") if "timestep" in case.headings(name))
    return None if _CLUSTERED[0] in case.files or _CLUSTERED[2] in case.files else next(found, None)


def _whole_years(case: CaseFolder, name: str) -> Records:
    """One representative period for each year and scenario, which is all of it."""
    values = _long_values(case, name).dropna(subset=list(_STEP_KEY)).sort_values(list(_STEP_KEY), kind="stable")
    values["timestep"] = values.groupby(["profile_name", YEAR, "scenario"]).cumcount() + 1.0
    values["rep_period"] = values.groupby(YEAR)["scenario"].rank(method="dense")
    periods = values.drop_duplicates([YEAR, "scenario"], keep="last").assign(
        num_timesteps=values.groupby([YEAR, "scenario"])["timestep"].max().to_numpy(), period=1.0
    )
    message = (
        f"{case.files[name].name} is not clustered yet, so every timestep is modelled, as one hour. For a smaller "
        "model, choose Study > Reduce to representative periods."
    )
    case.problems.append(warning(message, "profiles"))
    frames = (periods.assign(resolution=1.0), periods.assign(weight=1.0), values.assign(scenario=1.0))
    return dict(zip(_CLUSTERED, frames, strict=True))


def _long_values(case: CaseFolder, name: str) -> pd.DataFrame:
    if name != _WIDE:
        file = replace(FILES[_CLUSTERED[2]], key=("profile_name", *_STEP_KEY), columns={"value": UNSET, **_PLACES})
        return read_records(case, name, file, {"year": YEAR})
    header = next(row for row in read_csv(case.files[name]).rows if "timestep" in (c.strip().lower() for c in row))
    series = [cell.strip() for cell in header if cell.strip().lower() not in ("", "year", *_STEP_KEY)]
    file = File("profiles", _STEP_KEY, _PLACES | dict.fromkeys(series, UNSET), tuple(series))
    wide = read_records(case, name, file, {"year": YEAR})
    long = wide.melt([*_STEP_KEY, "file", "line"], series, var_name="profile_name", value_name="value")
    return long.astype({"profile_name": object, "value": np.float64})


def _split_files(case: CaseFolder) -> Records:
    """Tulipa 0.10 has three files for assets and three for flows. A column that is in two is taken from the first."""
    records = {}
    for noun, key in KEYS.items():
        files = {name: _formerly(name) for name in _ELEMENT_FILES if name.startswith(noun)}
        every = {column: default for file in files.values() for column, default in file.columns.items()}
        keys = {
            f"graph-{noun}s-data": key,
            f"vintage-{noun}s-data": (*key, VINTAGE),
            f"{noun}s-data": (*key, YEAR, VINTAGE),
        }
        given = {name: case.headings(name) for name in keys}
        if VINTAGE not in given[f"{noun}s-data"]:
            keys[f"{noun}s-data"] = (*key, YEAR)
        read = {
            name: read_records(case, name, File(f"{noun}s", own, every, is_needed=True), _RENAMED | {"name": "asset"})
            for name, own in keys.items()
        }
        (graph, vintage, yearly), (in_graph, in_vintage, _) = read.values(), given.values()
        yearly = yearly if VINTAGE in yearly else yearly.assign(**{VINTAGE: yearly[YEAR]})
        records[f"{noun}s-data"] = yearly
        built_then = yearly[yearly[YEAR] == yearly[VINTAGE]]
        records[noun] = _completed(graph, in_graph, yearly, list(key), files[noun])
        records[f"{noun}-commission"] = _completed(
            vintage, in_vintage, built_then, [*key, VINTAGE], files[f"{noun}-commission"], "outer"
        )
        newest_first = yearly.sort_values(VINTAGE, ascending=False, kind="stable")
        records[f"{noun}-milestone"] = newest_first.drop_duplicates([*key, YEAR])
        records[f"{noun}-both"] = yearly.assign(decommissionable=True)
    return records


def _completed(
    first: pd.DataFrame, given: set[str], second: pd.DataFrame, key: list[str], file: File, how: str = "left"
) -> pd.DataFrame:
    own = [name for name in file.columns if name in given]
    rest = second.drop_duplicates(key)[[*key, *(name for name in file.columns if name not in own)]]
    joined = first[[*key, *own, "file", "line"]].merge(rest, on=key, how=how)
    defaults = {name: default for name, default in file.columns.items() if default == default}
    switches = {name: bool for name, default in defaults.items() if isinstance(default, bool)}
    return joined.fillna(defaults | {"file": "", "line": 0}).astype(switches)


def upgraded(records: Records, version: Version) -> Records:
    """Switches become words, and a group's limits become its constraints."""
    assets = records["asset"]
    method = np.where(assets["unit_commitment_method"] == "", "basic", assets["unit_commitment_method"])
    assets = assets.assign(
        vintage_method=[_METHODS.get(each, each) for each in assets["investment_method"]],
        unit_commitment=np.where(assets["unit_commitment"], method, "none"),
        storage_method_energy=np.where(assets["storage_method_energy"], OPTIMISED, FIXED_RATIO),
    )
    groups, members = [records["investment-group-asset"]], [records["investment-group-asset-membership"]]
    for side, sense in (("min", ">="), ("max", "<=")):
        own = records["groups"].dropna(subset=f"{side}_investment_limit")
        named = own["name"] + f" {side}"
        groups.append(own.assign(name=named, constraint_sense=sense, rhs=own[f"{side}_investment_limit"]))
        inside = own.assign(group=own["name"], group_name=named)[["group", "group_name", YEAR]]
        inside = inside.merge(assets, on="group")
        members.append(inside.assign(coefficient=inside["capacity"]))
    flows = records["flow-commission"]
    if version.number >= V17:
        flows = flows.drop(columns="efficiency")
    return records | {
        "asset": assets, "flow-commission": flows,
        "investment-group-asset": pd.concat(groups), "investment-group-asset-membership": pd.concat(members),
    }  # fmt: skip
