"""Opens a PyPSA network as a planning study whose cost is PyPSA's objective plus its constant."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.csv_folder import folder_sources, table_files
from tulipa_desktop.files.exchange import features_used
from tulipa_desktop.files.pypsa.attributes import NOMINAL, NOUNS, default_of
from tulipa_desktop.files.pypsa.reading import branches, one_ports
from tulipa_desktop.files.pypsa.reading.buses import CONNECTED, add_buses
from tulipa_desktop.files.pypsa.reading.global_constraints import add_emission_factors, add_global_constraints
from tulipa_desktop.files.pypsa.reading.netcdf import read_netcdf
from tulipa_desktop.files.pypsa.reading.network import Network
from tulipa_desktop.files.pypsa.reading.old_versions import upgrade
from tulipa_desktop.files.pypsa.reading.tables import read_tables
from tulipa_desktop.files.pypsa.reading.translation import Translation
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.files.workbook.reading import workbook_sources
from tulipa_desktop.planning.editing.pypsa_habits import FROM_PYPSA, keep_pypsa_habits
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, TERMS
from tulipa_desktop.planning.tables.quoted_costs import LIFETIMES
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, listed, suggestion
from tulipa_desktop.study.schema import SETTINGS

_ADDERS = {
    "generators": one_ports.add_generator,
    "links": branches.add_link,
    "processes": branches.add_link,
    "storage_units": one_ports.add_storage_unit,
    "stores": one_ports.add_store,
    "loads": one_ports.add_load,
}
_SHEDDING = re.compile(r"load( ?shedding)?|shedding|lost load|unserved.*", re.IGNORECASE)


def read_pypsa_network(path: Path) -> Reading:
    if path.is_dir():
        network = read_tables(folder_sources(table_files(path)))
    else:
        with path.open("rb") as file:
            is_workbook = file.read(2) == b"PK"
        network = read_tables(workbook_sources(path)) if is_workbook else read_netcdf(path)
    if network.name in ("", "Unnamed Network"):
        network.name = path.resolve().stem
    return _translated(network)


def _translated(network: Network) -> Reading:
    remarks = upgrade(network)
    study = Translation(network)
    study.remarks += remarks
    _check(study)
    add_buses(study)
    branches.add_lines(study)
    for component, add in _ADDERS.items():
        progress.tell(f"Translating the {component.replace('_', ' ')}")
        for element in study.elements[component]:
            add(study, element)
    add_emission_factors(study)
    add_global_constraints(study)
    if refusals := study.refusals.problems():
        raise StudyError(refusals)
    _add_technologies(study)
    tables = {name: _filled(rows) if isinstance(rows, list) else rows for name, rows in study.tables.items()}
    settings = {"title": network.name, "description": _description(study), "currency": "EUR"}
    settings |= study.time.calendar() | study.settings
    tables[SETTINGS] = [settings]
    reading = Reading.of_tables(SCHEMA, tables, study.warnings)
    inputs = Inputs(reading.unchecked())
    used = features_used(inputs, SCHEMA.tables, lambda table, name: not empty(inputs.cells(table)[name]).all())
    draft = Draft(inputs)
    for feature in used - {LIFETIMES}:
        draft.put(SETTINGS, feature, [0], [True])
    keep_pypsa_habits(draft)
    reading.become(draft.inputs.study)
    return reading


def _check(study: Translation) -> None:
    """Faults of names and buses come first, as all else rests on those."""
    if not study.buses:
        raise StudyError("The PyPSA network has no buses. Save a whole network.")
    for component, own in study.network.components.items():
        for name, count in Counter(own.names).items():
            if count > 1 or (not name and component == "buses"):
                study.refusals.add(component, name, "name", "it is empty or given twice. Give each its own name.")
    for element in study.all(*CONNECTED):
        for port in (each for each in element.ports() if element[each] not in study.buses):
            remedy = suggestion(element[port], study.buses) or " Add it, or correct the name."
            why = f"there is no bus '{element[port]}'.{remedy}"
            study.refusals.add(element.component, element.name, port, why)
    if refusals := study.refusals.problems():
        raise StudyError(refusals)
    for element in study.all(*NOMINAL):
        why = "a study is linear. Set it to 0, or split the range into steps with rising marginal costs."
        element.must_be_default("marginal_cost_quadratic", why)
        element.must_be_default("maintainable", "a study does not schedule maintenance. Put the outages into p_max_pu.")
        if not element.is_extendable and element[element.nominal] < 0:
            element.refuse(element.nominal, "it is negative. Enter 0 or more.")
    for component, own in study.network.components.items():
        for attribute in own.curves:
            study.refusals.add(
                component, "all that have one", attribute, "a study has no piecewise curves. Give it one value."
            )


def _add_technologies(study: Translation) -> None:
    colours = {each.name: each["color"] for each in study.elements["carriers"]}
    limited = {row.get("technology") for row in study.tables[LIMIT_TABLE]}
    named = {row.get("asset") for row in study.tables[TERMS]}
    limited |= {row["technology"] for row in study.tables["assets"] if row["name"] in named}
    for name in filter(None, dict.fromkeys(row["technology"] for row in study.tables["assets"])):
        colour = colours.get(name, "")
        row = {"name": name, "is_unserved": bool(_SHEDDING.fullmatch(name) and name not in limited) or None}
        row["colour"] = colour if re.fullmatch("#[0-9a-fA-F]{6}|[a-zA-Z]{3,}", colour) else None
        study.tables["technologies"].append(row)


def _filled(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{name: cell for name, cell in row.items() if cell is not None and cell != ""} for row in rows]


def _description(study: Translation) -> str:
    network = study.network
    unused = [
        f"{NOUNS[component]} {attribute}"
        for component, own in network.components.items()
        for attribute, cells in own.static.items()
        if default_of(component, attribute) is None and component != "carriers" and np.size(cells)
    ]
    if study.elements["shunt_impedances"]:
        unused.append("the shunt impedances")
    sentences = [
        f"{FROM_PYPSA} Its cost is PyPSA's objective plus its constant.",
        "A file holds neither constraints that were added in Python nor options of the solve, such as line losses.",
    ]
    if unused:
        sentences.append(f"These take no part in the optimum and are left out: {listed(unused, 12)}.")
    if not study.time.calendar():
        sentences.append("The snapshots are no unbroken run of dates, so the study has no calendar.")
    return " ".join([*sentences, *dict.fromkeys(study.remarks)])
