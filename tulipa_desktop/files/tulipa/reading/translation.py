"""A case in the layout of Tulipa 0.22 as one of our studies, with only those features on that it needs."""

from __future__ import annotations

from collections import Counter

from tulipa_desktop.files.exchange import features_used
from tulipa_desktop.files.study_tables import as_columns
from tulipa_desktop.files.tulipa.case_folder import stray
from tulipa_desktop.files.tulipa.layout import FILES, FLOW
from tulipa_desktop.files.tulipa.reading.elements import Elements
from tulipa_desktop.files.tulipa.reading.records import Records, place_of
from tulipa_desktop.files.tulipa.reading.time import Rows, Time
from tulipa_desktop.planning.checks.rule_differences import is_filled
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.tables.rules import RULES, TULIPA
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import UNNAMED_IN_TULIPA
from tulipa_desktop.study.problems import Problem, error
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Study

_PARTITIONS = {name: file.about for name, file in FILES.items() if name.endswith("partitions")}
# In one year they change nothing, unless something else does.
_INERT_IN_ONE_YEAR = ("technical_lifetime", "discount_rate", "discount_year", "decommissionable")
_REASONS_TO_RETIRE = ("min_operating_point", "min_storage_level_profile", "min_seasonal_level_profile")


def translated(records: Records, problems: list[Problem], forbids_backflow: bool) -> Inputs:
    time = Time(records, problems)
    elements = Elements(records, time, problems, forbids_backflow)
    rows = elements.tables() | _groups(records, elements, time, problems)
    rows["flow_relationships"], rows["years"] = _relationships(records, time), [{"year": year} for year in time.years]
    for file, table in _PARTITIONS.items():
        rows[table] = [
            dict(zip(SCHEMA[table].key, element.key, strict=False)) | cells
            for element, row in elements.rows_of(file)
            if (cells := time.partition(row))
        ]
    given = records["stochastic-scenario"]
    if len(time.scenarios) > 1 or (given["probability"] != 1).any():
        rows["scenarios"] = [
            {"scenario": r.scenario, "probability": r.probability, "notes": r.description} for r in given.itertuples()
        ]
    if any(each.row.is_seasonal and each.ever("storage_loss_from_stored_energy") for each in elements.assets.values()):
        lengths = (row for row in records["timeframe-data"].itertuples() if row.milestone_year in time.years)
        rows["periods"] = [
            {"period": r.period, "num_timesteps": r.num_timesteps, "year": time.year_of(r.milestone_year)}
            for r in lengths
        ]
    parameters = [row._asdict() for row in records["model-parameters"].itertuples()]
    defaults = FILES["model-parameters"].columns
    rows[SETTINGS] = [{name: row[name] for row in parameters for name in defaults if row[name] != defaults[name]}]
    rows[SETTINGS][0]["currency"] = UNNAMED_IN_TULIPA  # these layouts do not say, and their cases differ
    rows[SETTINGS][0][RULES] = TULIPA
    tables = {name: as_columns(table_rows) for name, table_rows in rows.items()}
    return with_needed_features(Study.of(SCHEMA, tables | time.tables()))


def _groups(records: Records, elements: Elements, time: Time, problems: list[Problem]) -> dict[str, Rows]:
    rows = [row for row in records["investment-group-asset"].itertuples() if row.milestone_year in time.years]
    counts, groups = Counter(row.name for row in rows), {}
    for row in rows:
        if row.constraint_sense not in ("==", ">=", "<="):
            problems.append(
                error(f"{place_of(row)}: the sense cannot be '{row.constraint_sense}'. Choose ==, >= or <=.")
            )
        groups[row.name, row.milestone_year] = {
            "name": f"{row.name} in {row.milestone_year:.0f}" if counts[row.name] > 1 else row.name,
            "active": None if row.invest_method else False, "year": time.year_of(row.milestone_year),
            "min_investment": None if row.constraint_sense == "<=" else row.rhs,
            "max_investment": None if row.constraint_sense == ">=" else row.rhs,
        }  # fmt: skip
    members = []
    for asset, row in elements.rows_of("investment-group-asset-membership"):
        if group := groups.get((row.group_name, row.milestone_year)):
            weight = None if row.coefficient == asset.row.capacity else row.coefficient
            members.append({"group": group["name"], "asset": row.asset, "coefficient": weight})
        elif row.milestone_year in time.years:
            problems.append(stray(row.group_name, list(counts), "group", place_of(row), "group_members"))
    return {"investment_groups": list(groups.values()), "group_members": members}


def _relationships(records: Records, time: Time) -> Rows:
    names = [*(f"flow_{at}_{end}" for at in (1, 2) for end in FLOW), *FILES["flows-relationships"].columns]
    rows = (row for row in records["flows-relationships"].itertuples() if row.milestone_year in time.years)
    return [
        {"name": f"Relationship {at}", "year": time.year_of(row.milestone_year)} | {n: getattr(row, n) for n in names}
        for at, row in enumerate(rows, start=1)
    ]


def with_needed_features(study: Study) -> Inputs:
    """A feature is needed if any of its data reaches the model. The data of the others is dropped."""
    switch = SCHEMA.switch_of
    features = {
        switch(name) for table in SCHEMA.tables for name in (table.feature, *(c.feature for c in table.columns)) if name
    }
    inputs = Inputs(study.with_settings(**dict.fromkeys(features, True)))

    def is_given(table: str, name: str) -> bool:
        return bool(is_filled(inputs, table, name).any())

    tables = (table for table in SCHEMA.tables if table.name != "years")  # every case has one year at least
    used = features_used(inputs, tables, lambda table, name: name not in _INERT_IN_ONE_YEAR and is_given(table, name))
    needed = set(map(switch, used))
    setting, years = inputs.setting, inputs.values("years", "year")
    is_discounted = setting("discount_year") not in (None, *years[:1]) and setting("discount_rate")
    may_retire = is_given("assets", "decommissionable") and any(is_given("assets", n) for n in _REASONS_TO_RETIRE)
    if len(years) > 1 or is_discounted or may_retire:
        needed.add(YEARS)
    draft = Draft(Inputs(study))
    for table in SCHEMA.tables:
        if table.feature and table.feature not in needed:
            draft.keep(table.name, [])
        for column in (each for each in table.columns if each.feature and switch(each.feature) not in needed):
            draft.fill(table.name, column.name, range(draft.length(table.name)), None)
    for feature in sorted(needed):
        draft.put(SETTINGS, feature, [0], [True])
    return draft.inputs
