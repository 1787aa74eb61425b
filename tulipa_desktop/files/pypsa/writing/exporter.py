"""Writes a planning study as a folder of PyPSA's CSV files, and says what that cannot hold."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.csv_folder import table_files
from tulipa_desktop.files.pypsa.attributes import NOUNS
from tulipa_desktop.files.pypsa.reading.tables import is_pypsa
from tulipa_desktop.files.pypsa.writing.assets import Assets
from tulipa_desktop.files.pypsa.writing.flows import Flows
from tulipa_desktop.files.pypsa.writing.network import Export, cell_text, numbered
from tulipa_desktop.files.pypsa.writing.series import Snapshots
from tulipa_desktop.files.safety.atomic import replacing_files
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.files.text.csv_text import write_csv
from tulipa_desktop.kind_registry import refuse_errors
from tulipa_desktop.planning.checks.both_ways import BothWays, absent_lines, one_way_at_a_time, repeating_periods
from tulipa_desktop.planning.checks.rule_differences import EMPTY_CELLS, TIME, differences
from tulipa_desktop.planning.editing.rule_switch import RULE_SETS
from tulipa_desktop.planning.model.costs.capacity import fixed_costs
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.rolling_horizon import ROLLING
from tulipa_desktop.planning.tables.rules import PHYSICAL, is_physical
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, listed, warning
from tulipa_desktop.study.study import Study

_PYPSA_VERSION = "1.4.0"
_NO_PLACE = "Notes, variants, positions and what is inactive are left out. They do not change the answer."


def write_pypsa_folder(study: Study, folder: Path) -> list[Problem]:
    """Gives what is left out or changed."""
    if study.schema is not SCHEMA:
        raise StudyError("Only a planning study can be written for PyPSA.")
    refuse_errors(inputs := Inputs(study))
    present = [path.stem for path in table_files(folder)] if folder.is_dir() else []
    if folder.is_file() or (present and not is_pypsa(present)):
        raise StudyError(f"{folder} holds something other than a PyPSA network. Choose an empty folder.")
    export = Export(Snapshots(_under_physical_rules(inputs)))
    flows = Flows(export)
    Assets(export, flows).add_all()
    flows.add_open()
    _add_study_wide(export)
    _note_losses(export, inputs)
    with replacing_files(folder, Seal("PyPSA network", study.identity), _would_be_read) as staging:
        for name, rows in (*_time_files(export), *export.files()):
            progress.tell(f"Writing {name}.csv")
            write_csv(staging / f"{name}.csv", rows, for_excel=False)
    losses = (f"{listed(list(names))}: {what}" if any(names) else what for what, names in export.losses.items())
    formulas = [name for own in export.components.values() for name in own if name.startswith(("=", "+", "-", "@"))]
    remarks = [
        f"{listed(formulas)}: a spreadsheet would run such a name as a formula. Do not open these files in Excel."
    ]
    return list(
        map(
            warning, [*(f"{each}. PyPSA's answer may differ." for each in losses), *remarks * bool(formulas), _NO_PLACE]
        )
    )


def _would_be_read(path: Path) -> bool:
    return path.suffix == ".csv" and path.stem.partition("-")[0] in (
        *NOUNS,
        "network",
        "snapshots",
        "investment_periods",
    )


def _under_physical_rules(inputs: Inputs) -> Inputs:
    if is_physical(inputs):
        return inputs
    RULE_SETS.switch(draft := Draft(inputs), PHYSICAL)
    refuse_errors(draft.inputs)
    return draft.inputs


def _add_study_wide(export: Export) -> None:
    study, years = export.study, export.study.years
    for system in study.systems:
        export.constant += years.operating_weight(system.year) * sum(
            each.constant.sum() for each in fixed_costs(study.pathway, system.year)
        )
        if (cap := system.inputs.setting("co2_cap")) not in (None, np.inf):
            cells = {"sense": "<=", "constant": cap, "investment_period": system.year or np.nan}
            export.add("global_constraints", f"CO2 cap {system.year or ''}".strip(), cells)
    if export.constant:
        # PyPSA has no constant cost, and charges for all of an extendable capacity, also for what exists.
        cost = export.constant / sum(map(years.operating_weight, years.numbers))
        cells = {"p_nom_extendable": True, "p_nom_min": 1.0, "p_nom_max": 1.0, "p_max_pu": 0.0, "capital_cost": cost}
        export.add_generator("Costs of existing capacity", next(iter(export.components["buses"])), cells)
    colours = dict(study.inputs.keys("technologies", ("name", "colour")))
    used = [
        cells.get("carrier", "")
        for name, own in export.components.items()
        if name != "carriers"
        for cells in own.values()
    ]
    for carrier in filter(None, used):
        export.components["carriers"].setdefault(carrier, {})["color"] = colours.get(carrier, "")


def _note_losses(export: Export, given: Inputs) -> None:
    inputs = export.study.inputs

    def lose(table: str, rows: np.ndarray, what: str) -> None:
        for row in np.flatnonzero(rows & given.in_use(table)).tolist():
            export.lose(given.names(table)[row], what)

    for each in differences(given) if not is_physical(given) else ():
        if each.subject not in (EMPTY_CELLS.subject, TIME.subject):
            export.lose(each.subject, "the study follows Tulipa's rules, and is written by physical ones")
    if is_physical(given):
        study = BothWays(inputs)
        for table, rows in one_way_at_a_time(study).items():
            lose(table, rows, "in PyPSA it may run both ways at once")
        lose("flows", absent_lines(study)["flows"], "in PyPSA it ties the angles at its ends even if it is not built")
        lose("assets", repeating_periods(study)["assets"], "in PyPSA its starts and ramps do not wrap round the period")
    for table in ("flow_partitions", "asset_partitions"):
        lose(table, given.values(table, "partition") != "1", "its blocks are left out")
    for table in ("limits", "reserves", "investment_groups"):
        lose(table, given.in_use(table), f"the {given.schema[table].noun} is left out")
    for table in ("assets", "flows"):
        lose(table, ever(inputs, table, "decommissionable"), "in PyPSA it cannot be retired")
    lose("assets", inputs.values("assets", "vintage_method") != AGGREGATED, "its vintages are all alike in PyPSA")
    has_limit = [
        np.isfinite(each.asset(f"{side}_energy_timeframe_partition"))
        for each in export.study.systems
        for side in ("min", "max")
    ]
    lose(
        "assets",
        np.any(has_limit, axis=0) & np.isin(inputs.values("assets", "type"), ("hub", "consumer", "market")),
        "its energy limits are left out",
    )
    if export.study.pathway.risk_weight:
        export.lose("", "The aversion to risk is left out, and the scenarios are snapshots with their weights")
    if inputs.is_on(ROLLING):
        export.lose("", "The rolling horizon is left out: in PyPSA it is a way of solving")


def _time_files(export: Export) -> Iterator[tuple[str, list[list[str]]]]:
    study, years = export.study, export.study.years
    is_pathway, calendar = bool(years.numbers[0]), calendar_of(study.inputs)
    stamps = study.joined(lambda system: np.arange(system.timesteps.length)).tolist()
    if calendar and all(len(each.timesteps.numbers) == 1 for each in study.systems):
        starts = study.joined(lambda system: np.cumsum(system.timesteps.hours) - system.timesteps.hours)
        # PyPSA has no time zones, and a clock that changes would repeat an hour.
        times = np.datetime64(calendar.start.tz_localize(None), "s") + np.round(starts * 3600).astype("timedelta64[s]")
        stamps = [str(each).replace("T", " ") for each in times]
    columns = {"period": study.year, "timestep": stamps} if is_pathway else {"snapshot": stamps}
    weights = study.hours * study.weights
    yield "snapshots", numbered(columns | {"objective": weights, "stores": study.hours, "generators": weights})
    title = study.inputs.setting("title") or "Unnamed Network"
    yield (
        "network",
        [["name", "_multi_invest", "pypsa_version", "srid"], [title, str(int(is_pathway)), _PYPSA_VERSION, "4326"]],
    )
    if is_pathway:
        rows = ([str(year), cell_text(years.operating_weight(year)), "1"] for year in years.numbers)
        yield "investment_periods", [["period", "objective", "years"], *rows]
