"""A case whose profiles still have all their timesteps, as in the tutorials that go on to cluster them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.files.text.csv_text import read_csv
from tulipa_desktop.files.tulipa.case_folder import CaseFolder
from tulipa_desktop.files.tulipa.layout import FILES, UNSET, YEAR, File
from tulipa_desktop.files.tulipa.reading.records import Records, read_records
from tulipa_desktop.study.problems import warning

MADE = ("rep-periods-data", "rep-periods-mapping", "profiles-rep-periods")

_WIDE = "profiles-wide"
_PLACES = {"scenario": 1.0, "period": 1.0}
_KEY = (YEAR, "scenario", "period", "timestep")


def unclustered_file(case: CaseFolder) -> str | None:
    found = (name for name in (_WIDE, "profiles-periods", "profiles") if "timestep" in case.headings(name))
    return None if MADE[0] in case.files or MADE[2] in case.files else next(found, None)


def whole_years(case: CaseFolder, name: str) -> Records:
    """One representative period for each year and scenario, which is all of it."""
    values = _long_values(case, name).dropna(subset=list(_KEY)).sort_values(list(_KEY), kind="stable")
    values["timestep"] = values.groupby(["profile_name", YEAR, "scenario"]).cumcount() + 1.0
    values["rep_period"] = values.groupby(YEAR)["scenario"].rank(method="dense")
    periods = values.drop_duplicates([YEAR, "scenario"], keep="last").assign(
        num_timesteps=values.groupby([YEAR, "scenario"])["timestep"].max().to_numpy(), period=1.0
    )
    case.problems.append(
        warning(
            f"{case.files[name].name} is not clustered yet, so every timestep is modelled, as one hour. For a smaller "
            "model, choose Study > Reduce to representative periods.",
            "profiles",
        )
    )
    frames = (periods.assign(resolution=1.0), periods.assign(weight=1.0), values.assign(scenario=1.0))
    return dict(zip(MADE, frames, strict=True))


def _long_values(case: CaseFolder, name: str) -> pd.DataFrame:
    if name != _WIDE:
        file = replace(FILES[MADE[2]], key=("profile_name", *_KEY), columns={"value": UNSET, **_PLACES})
        return read_records(case, name, file, {"year": YEAR})
    header = next(row for row in read_csv(case.files[name]).rows if "timestep" in (c.strip().lower() for c in row))
    series = [cell.strip() for cell in header if cell.strip().lower() not in ("", "year", *_KEY)]
    file = File("profiles", _KEY, _PLACES | dict.fromkeys(series, UNSET), tuple(series))
    wide = read_records(case, name, file, {"year": YEAR})
    long = wide.melt([*_KEY, "file", "line"], series, var_name="profile_name", value_name="value")
    return long.astype({"profile_name": object, "value": np.float64})
