"""Maps the files of a case of Tulipa 0.7 to 0.9 onto our planning tables."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from tulipa_desktop.files.format_1 import tables_of_format
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.files.tulipa import layout
from tulipa_desktop.files.tulipa.case_folder import CaseFolder, stray
from tulipa_desktop.files.tulipa.reading.changed_meanings import meaning_warning
from tulipa_desktop.files.tulipa.reading.long_profiles import Profiles
from tulipa_desktop.files.tulipa.reading.records import without_false
from tulipa_desktop.files.tulipa.reading.translation import with_needed_features
from tulipa_desktop.planning.tables.rules import RULES, TULIPA
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.tables.storage import OPTIMISED
from tulipa_desktop.study.cells import as_stored, empty, exact_text, is_empty
from tulipa_desktop.study.inputs import ARROW
from tulipa_desktop.study.problems import Problem, error, listed, warning
from tulipa_desktop.study.schema import SETTINGS, CellType, Column, Table
from tulipa_desktop.study.study import Origin, Study

_REQUIRED = {
    "assets": "assets-data", "flows": "flows-data",
    "rep_periods": "rep-periods-data", "rep_periods_mapping": "rep-periods-mapping",
}  # fmt: skip
_PARTITIONS = {
    "asset_partitions": "assets-rep-periods-partitions",
    "flow_partitions": "flows-rep-periods-partitions",
    "timeframe_partitions": "assets-timeframe-partitions",
}
# For each file of links: whose they are, the table of their profiles, and our column for each profile type.
_ASSET_LINKS = ("assets", "profiles", layout.ASSET_PROFILES)
_FLOW_LINKS = ("flows", "profiles", {"availability": "availability_profile"})
_LINKS = {
    "assets-rep-periods-profiles": _ASSET_LINKS,
    "assets-profiles": _ASSET_LINKS,
    "flows-rep-periods-profiles": _FLOW_LINKS,
    "flows-profiles": _FLOW_LINKS,
    "assets-timeframe-profiles": ("assets", "timeframe_profiles", layout.SEASONAL_PROFILES),
}
_OF_0_9 = (
    "investment_cost_storage_energy", "investment_limit_storage_energy", "capacity_storage_energy",
    "investment_integer_storage_energy", "use_binary_storage_method",
)  # fmt: skip
_ENERGY_LIMITS = ("max_energy_timeframe_partition", "min_energy_timeframe_partition")
# Columns of later layouts that would change the answer, and columns that matter only with them.
_SWITCHES = {"unit_commitment": CellType.BOOLEAN, "ramping": CellType.BOOLEAN, "group": CellType.TEXT}
_BEHIND_SWITCHES = (
    "unit_commitment_method", "units_on_cost", "unit_commitment_integer", "min_operating_point", "max_ramp_up",
    "max_ramp_down",
)  # fmt: skip


def is_before_0_7(case: CaseFolder) -> bool:
    """Profiles then had no names of their own."""
    has_values = any("value" in case.headings(f"{noun}-profiles") for noun in ("assets", "flows"))
    return has_values or "from_asset_id" in case.headings("flows-data")


def read_early_case(case: CaseFolder, reading: Reading) -> list[Problem]:
    """Gives the warnings about meanings that have changed."""
    folder, sheets = case.folder, reading.sheets
    for name, key in _REQUIRED.items():
        known_problems = len(reading.problems)
        sheets[name] = case.read(key, _as_tulipa_has_it(SCHEMA[name]))
        if key not in case.files:
            reading.problems.append(error(f"{folder} has no {key}.csv, which every Tulipa case needs. Add it.", name))
        elif not sheets[name].length and name != "flows" and len(reading.problems) == known_problems:
            reading.problems.append(error(f"{case.files[key].name} has no rows. Fill it in.", name))
    _refuse_switches(sheets["assets"], reading.problems)
    profiles = {
        "profiles": Profiles(case, "profiles-rep-periods", SCHEMA["profiles"]),
        "timeframe_profiles": Profiles(case, "profiles-timeframe", SCHEMA["timeframe_profiles"]),
    }
    sheets |= {name: each.sheet for name, each in profiles.items()}
    for key, (owner, axis, columns) in _LINKS.items():
        _link(case.read(key, _links_table(SCHEMA[owner])), SCHEMA[owner], columns, profiles[axis], reading)
    for name, key in _PARTITIONS.items():
        sheets[name] = _without_strays(case.read(key, _as_tulipa_has_it(SCHEMA[name])), SCHEMA[name], reading)
    case.report_unread()
    return _take_features(reading)


def _take_features(reading: Reading) -> list[Problem]:
    """What Tulipa 0.9 added: storage energy of its own, binary storage and energy limits."""
    assets, warnings = reading.sheets["assets"], []
    columns, blank = assets.columns, np.full(assets.length, None)
    for name in (each for each in (*_OF_0_9, *_ENERGY_LIMITS) if each in columns and columns[each].dtype == object):
        cells = np.where(columns[name] == "missing", blank, columns[name])
        columns[name] = as_stored(SCHEMA["assets"].column(name), cells)
    if "use_binary_storage_method" in columns:
        columns["use_binary_storage_method"] = without_false(columns["use_binary_storage_method"])
    methods = [OPTIMISED if each is True else each or "" for each in columns.get("storage_method_energy", blank)]
    columns |= {"storage_method_energy": np.array(methods, dtype=object)} if assets.length else {}
    for row in range(assets.length):
        cell, place = {name: cells[row] for name, cells in columns.items()}, assets.origins[None].of(row)
        if cell.get("is_seasonal") is not True and not all(is_empty(cell.get(name)) for name in _ENERGY_LIMITS):
            why = "as in Tulipa, its energy limits are left out, because it is not marked as seasonal"
            reading.problems.append(warning(f"{cell['name']}: {why}. [{place}]", "assets", row + 1, "is_seasonal"))
            for name in (each for each in _ENERGY_LIMITS if each in columns):
                columns[name][row] = np.nan
        if cell.get("use_binary_storage_method") == "relaxed_binary" and cell.get("investable") is True:
            column, why = "use_binary_storage_method", "its limits for new units have changed"
            warnings.append(meaning_warning("Tulipa 0.9", column, cell["name"], why, place, "assets"))
    study = Study.of(SCHEMA, {"assets": columns}).with_settings(**{RULES: TULIPA}, currency="kEUR")
    settled = with_needed_features(study)
    columns |= {name: settled.cells("assets")[name] for name in columns}
    switched = {name: cells for name, cells in settled.cells(SETTINGS).items() if not empty(cells).all()}
    reading.sheets[SETTINGS] = Sheet(switched, length=1)
    return warnings


def _as_tulipa_has_it(table: Table) -> Table:
    table = next((each for each in tables_of_format(SCHEMA, 1) if each.name == table.name), table)
    columns = [each for each in table.columns if not each.name.endswith("_profile")]
    columns = [each for each in columns if not each.feature or each.name in (*_OF_0_9, *_ENERGY_LIMITS)]
    if table.name == "assets":
        columns.append(Column("storage_method_energy", "storage_method_energy", CellType.BOOLEAN, ""))
        columns += [Column(name, name, cell_type, "") for name, cell_type in _SWITCHES.items()]
        columns += [Column(name, name, CellType.TEXT, "") for name in _BEHIND_SWITCHES]
    return replace(table, columns=tuple(columns))


def _refuse_switches(assets: Sheet, problems: list[Problem]) -> None:
    active = assets.columns.get("active", [True] * assets.length)
    for name in (*_SWITCHES, *_BEHIND_SWITCHES):
        cells, origin = assets.columns.pop(name, ()), assets.origins.pop(name, None)
        rows = [row for row, cell in enumerate(cells) if cell and cell != "missing" and active[row] is not False]
        if origin and rows and name in _SWITCHES:
            message = (
                f"{listed([assets.columns['name'][row] for row in rows])}: the layout of Tulipa 0.7 to 0.9 has no "
                f"'{name}', so it cannot be translated. Clear it, and enter it again after opening."
            )
            problems.append(error(f"{message} [{origin.of(rows[0])}]", "assets", rows[0] + 1, name))


def _links_table(owner: Table) -> Table:
    names = ("asset",) if owner.name == "assets" else owner.named_by
    columns = (
        Column(name, name, CellType.TEXT, "", required=True) for name in (*names, "profile_type", "profile_name")
    )
    return replace(owner, columns=tuple(columns), key=names)


def _keys(sheet: Sheet, columns: tuple[str, ...]) -> list[str]:
    cells: list[Any] = [sheet.columns.get(name, ()) for name in columns]
    return [ARROW.join(map(exact_text, key)) for key in zip(*cells, strict=False)]


def _link(links: Sheet, owner: Table, columns: dict[str, str], profiles: Profiles, reading: Reading) -> None:
    target = reading.sheets[owner.name]
    if not links.length or not target.length:
        return
    row_of = {name: row for row, name in enumerate(_keys(target, owner.named_by))}
    names, origin = _keys(links, _links_table(owner).key), links.origins[None]
    for at, name in enumerate(names):
        kind = links.columns["profile_type"][at].lower().replace("-", "_").replace(" ", "_")
        profile = links.columns["profile_name"][at]
        if name not in row_of:
            unlinked = [each for each in row_of if each not in names]
            reading.problems.append(stray(name, unlinked, owner.noun, origin.of(at), owner.name))
        elif kind not in columns:
            reading.problems.append(stray(kind, list(columns), "such profile type as", origin.of(at), owner.name))
        else:
            cells = target.columns.setdefault(columns[kind], np.full(target.length, "", dtype=object))
            lines: Any = target.origins.setdefault(columns[kind], Origin(origin.file, [0] * target.length)).lines
            row, ours = row_of[name], profiles.name_of(kind, profile)
            if not profile or cells[row] not in ("", ours):
                fault = f"already has the {kind} profile '{cells[row]}'" if profile else "has an empty profile name"
                message = f"{origin.of(at)}: '{name}' {fault}. Correct or delete the row."
                reading.problems.append(error(message, owner.name, row + 1, columns[kind]))
            cells[row], lines[row] = ours, origin.lines[at]


def _without_strays(sheet: Sheet, table: Table, reading: Reading) -> Sheet:
    owner = SCHEMA[str(table.belongs_to)]
    known = dict.fromkeys(_keys(reading.sheets[owner.name], owner.named_by))
    if not sheet.length or not known:
        return Sheet()
    names, origin = _keys(sheet, table.key[: len(owner.named_by)]), sheet.origins[None]
    periods = set(reading.sheets["rep_periods"].columns.get("rep_period", ()))
    numbers = sheet.columns.get("rep_period", np.full(sheet.length, np.nan))
    kept = []
    for row, (name, number, is_general) in enumerate(zip(names, numbers, empty(numbers), strict=True)):
        if name not in known:
            without = [each for each in known if each not in names]
            reading.problems.append(stray(name, without, owner.noun, origin.of(row), table.name))
        elif not is_general and not isinstance(number, str) and number not in periods:
            reading.problems.append(stray(exact_text(number), [], "representative period", origin.of(row), table.name))
        else:
            kept.append(row)
    columns = {name: cells[kept] for name, cells in sheet.columns.items()}
    return Sheet(columns, {None: Origin(origin.file, [origin.lines[row] for row in kept])}, len(kept))
