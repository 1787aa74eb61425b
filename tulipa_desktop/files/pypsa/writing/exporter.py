"""Writes a planning study as a folder of PyPSA's CSV files, and says what that cannot hold."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tulipa_desktop.files.exchange import Losses, formula_warnings, refuse_export, write_case
from tulipa_desktop.files.pypsa.attributes import NOUNS
from tulipa_desktop.files.pypsa.reading.tables import is_pypsa
from tulipa_desktop.files.pypsa.writing.assets import add_assets
from tulipa_desktop.files.pypsa.writing.elements import Snapshots
from tulipa_desktop.files.pypsa.writing.flows import add_flows, relationships
from tulipa_desktop.files.pypsa.writing.network import Export, cell_text, numbered
from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.kind_registry import refuse_errors
from tulipa_desktop.planning.checks.both_ways import BothWays, absent_lines, one_way_at_a_time, repeating_periods
from tulipa_desktop.planning.checks.rule_differences import EMPTY_CELLS, TIME, differences
from tulipa_desktop.planning.editing.rule_switch import RULE_SETS
from tulipa_desktop.planning.model.costs.capacity import fixed_costs
from tulipa_desktop.planning.tables.rules import PHYSICAL, is_physical
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, warning
from tulipa_desktop.study.study import Study

_PYPSA_VERSION = "1.4.0"
_NO_PLACE = "Notes, variants, positions and what is inactive are left out. They do not change the answer."


def write_pypsa_folder(study: Study, folder: Path) -> list[Problem]:
    """Gives what is left out or changed."""
    refuse_export(inputs := Inputs(study), "PyPSA", folder, lambda tables: is_pypsa([each.stem for each in tables]))
    losses = Losses("PyPSA", inputs)
    export = Export(Snapshots(_under_physical_rules(inputs), losses))
    tied = relationships(export.study)
    add_assets(export)
    add_flows(export, tied)
    _add_study_wide(export)
    _note_losses(export.study, inputs)
    write_case(folder, Seal("PyPSA network", study.identity), _would_be_read, (*_time_files(export), *export.files()))
    texts = [text for own in export.components.values() for name in own for text in (name, *own[name].values())]
    return list(map(warning, [*losses.messages(), *formula_warnings([study.setting("title"), *texts]), _NO_PLACE]))


def _would_be_read(path: Path) -> bool:
    names = (*NOUNS, "network", "snapshots", "investment_periods")
    return path.suffix == ".csv" and path.stem.partition("-")[0] in names


def _under_physical_rules(inputs: Inputs) -> Inputs:
    if is_physical(inputs):
        return inputs
    RULE_SETS.switch(draft := Draft(inputs), PHYSICAL)
    refuse_errors(draft.inputs)
    return draft.inputs


def _add_study_wide(export: Export) -> None:
    study, years = export.study, export.study.years
    for system in study.systems:
        fixed = sum(cost.constant.sum() for _, cost in fixed_costs(system))
        export.constant += years.operating_weight(system.year) * fixed
        if (cap := system.inputs.setting("co2_cap")) not in (None, np.inf):
            cells = {"sense": "<=", "constant": cap, "investment_period": system.year or np.nan}
            export.add("global_constraints", f"CO2 cap {system.year or ''}".strip(), cells)
    if export.constant:
        # PyPSA has no constant cost, and charges for all of an extendable capacity, also for what exists.
        cost = export.constant / sum(map(years.operating_weight, years.numbers))
        cells = {"p_nom_extendable": True, "p_nom_min": 1.0, "p_nom_max": 1.0, "p_max_pu": 0.0, "capital_cost": cost}
        export.add_generator("Costs of existing capacity", next(iter(export.components["buses"])), cells)
    colours = dict(study.inputs.keys("technologies", ("name", "colour")))
    used = [cells.get("carrier") for components in export.components.values() for cells in components.values()]
    for carrier in filter(None, used):
        export.components["carriers"].setdefault(carrier, {})["color"] = colours.get(carrier, "")


def _note_losses(study: Snapshots, given: Inputs) -> None:
    lose = study.losses.add_rows
    if is_physical(given):
        ways = BothWays(study.inputs)
        for table, rows in one_way_at_a_time(ways).items():
            lose(table, rows, "in PyPSA it may run both ways at once")
        lose("flows", absent_lines(ways)["flows"], "in PyPSA it ties the angles at its ends even if it is not built")
        lose("assets", repeating_periods(ways)["assets"], "in PyPSA its starts and ramps do not wrap round the period")
    else:
        for subject in (difference.subject for difference in differences(given)):
            if subject not in (EMPTY_CELLS.subject, TIME.subject):
                study.losses.add(subject, "the study follows Tulipa's rules, and is written by physical ones")
    limits = [system.asset(f"{side}_energy_timeframe_partition") for system in study.systems for side in ("min", "max")]
    has_no_capacity = np.isin(study.inputs.values("assets", "type"), ("hub", "consumer", "market"))
    lose("assets", np.isfinite(limits).any(axis=0) & has_no_capacity, "its energy limits are left out")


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
    header = ["name", "_multi_invest", "pypsa_version", "srid"]
    yield "network", [header, [title, str(int(is_pathway)), _PYPSA_VERSION, "4326"]]
    if is_pathway:
        rows = ([str(year), cell_text(years.operating_weight(year)), "1"] for year in years.numbers)
        yield "investment_periods", [["period", "objective", "years"], *rows]
