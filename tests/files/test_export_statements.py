"""What each planning column says of the two exports is there, and is true."""

from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np
import pytest

import tulipa_desktop as td
from tests.files.export_studies import SPECIAL, changes, one_year, pathway, seasons, windows
from tests.files.pypsa.exports import losses_that_matter
from tests.studies import YEAR, consumer, errors, flow, hub, line, producer, solved, storage, study, switched_on
from tulipa_desktop.api import export_model
from tulipa_desktop.files.exchange import Losses
from tulipa_desktop.files.formats import write_for
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import CellType, Column, Fate, Table
from tulipa_desktop.study.study import Study

LAYOUTS = ("tulipa", "pypsa")
TABLES = [table for table in SCHEMA.tables if not table.is_what_if]
# A key only names its row, and a technology's cells are tested as those of its heirs.
COLUMNS = [(t, c) for t in TABLES for c in t.columns if not (c.name in t.key or c.is_remark or c.is_handed_down)]
PART_OF = {"group_members": "investment_groups", "limit_terms": "limits", "reserve_offers": "reserves"}


def is_lost_whole(table, layout):
    return bool(table.key) and table.fate(table.column(table.key[0]), layout) == "lost"


def said_to_be(fate):
    found = [(layout, t, c) for t, c in COLUMNS for layout in LAYOUTS if t.fate(c, layout) == fate]
    return [
        pytest.param(layout, t, c, id=f"{layout}-{t.name}.{c.name}", marks=[pytest.mark.long] * t.overrides)
        for layout, t, c in found
        if not is_lost_whole(t, layout)
    ]


@cache
def studies():
    return [Inputs(make()) for make in (one_year, pathway, seasons, windows)]


def changed(table, column):
    """Each study, with each sound one that differs from it in one cell of the column."""
    if special := SPECIAL.get(f"{table.name}.{column.name}"):
        make, *values = special
        old, new = (Inputs(make(each)) for each in values)
        assert errors(old.study) == errors(new.study) == []
        yield old, new, int(np.flatnonzero(~empty(new.cells(table.name)[column.name]))[0])
        return
    for inputs in studies():
        for row in np.flatnonzero(inputs.counts(table.name, column.name)).tolist():
            for other in changes(inputs, table.name, column, row):
                if not errors(other.study):
                    yield inputs, other, row


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    @cache
    def files_and_losses(layout, inputs):
        folder = tmp_path_factory.mktemp("export")
        try:
            losses = losses_that_matter(write_for(layout, inputs.study, folder))
        except td.StudyError as refusal:
            return None, [str(refusal)]
        return {path.name: path.read_text() for path in folder.glob("*.csv")}, losses

    return files_and_losses


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_column_says_what_the_export_does_with_it(layout):
    assert [(t.name, c.name) for t in TABLES for c in t.columns if t.fate(c, layout) not in get_args(Fate)] == []


@pytest.mark.long
@pytest.mark.parametrize(("layout", "table", "column"), said_to_be("kept"))
def test_a_kept_column_changes_the_files(export, layout, table, column):
    pairs = ((export(layout, old)[0], export(layout, new)[0]) for old, new, _ in changed(table, column))
    assert any(new and new != old for old, new in pairs)


@pytest.mark.long
@pytest.mark.parametrize(("layout", "table", "column"), said_to_be("converted"))
def test_a_converted_column_changes_the_files_or_the_losses(export, layout, table, column):
    assert any(export(layout, new) != export(layout, old) for old, new, _ in changed(table, column))


@pytest.mark.parametrize(("layout", "table", "column"), said_to_be("lost"))
def test_a_lost_column_is_listed_with_its_element(export, layout, table, column):
    def is_listed(inputs, row):
        files, losses = export(layout, inputs)
        if files is None:
            return column.label in losses[0]
        name = inputs.names(table.name)[row] or table.label
        return any(name in each and f"'{column.label}' is left out" in each for each in losses)

    assert any(is_listed(new, row) for _, new, row in changed(table, column))


@pytest.mark.parametrize(("layout", "table", "column"), said_to_be("immaterial"))
def test_an_immaterial_column_leaves_the_model_as_it_is(tmp_path, layout, table, column):
    def model(inputs):
        export_model(inputs.study, path := tmp_path / "model.mps")
        return path.read_text()

    old, new, _ = next(changed(table, column))
    assert model(new) == model(old)


@pytest.mark.parametrize(
    ("layout", "table"), [(each, t.name) for t in TABLES for each in LAYOUTS if is_lost_whole(t, each) and not t.series]
)
def test_a_row_of_a_lost_table_is_listed(export, layout, table):
    inputs = next(each for each in studies() if each.length(table))
    assert any(
        f"the {SCHEMA[PART_OF.get(table, table)].noun} is left out" in each for each in export(layout, inputs)[1]
    )


@pytest.mark.parametrize("program", ["Tulipa", "PyPSA"])
def test_a_column_or_a_table_that_says_nothing_is_listed_once_it_holds_data(program):
    tariff, name = Column("tariff", "Tariff", CellType.NUMBER, "", default=0.0), Column("name", "", CellType.TEXT, "")
    deals = Table("deals", "Deals", "deal", "", (name,), key=("name",), named_by=("name",))
    tables = (
        replace(t, columns=(*t.columns, tariff)) if t.name in ("assets", "settings") else t for t in SCHEMA.tables
    )
    schema = replace(SCHEMA, tables=(*tables, deals))
    assets = {"name": ["gas", "oil", "off"], "active": [True, True, False]}
    assert Losses(program, Inputs(Study.of(schema, {"assets": assets}))).messages() == []
    filled = {"assets": assets | {"tariff": [3, 0, 3]}, "settings": {"tariff": [1]}, "deals": {"name": ["night"]}}
    assert Losses(program, Inputs(Study.of(schema, filled))).messages() == [
        f"Settings and gas: 'Tariff' is left out. {program}'s answer may differ.",
        f"night: the deal is left out. {program}'s answer may differ.",
    ]


def plant(technology=None, **cells):
    assets = [producer("gas", investable=True, investment_cost=3, technology="Gas", **cells), consumer("town", 5)]
    return study(assets, [flow("gas", "town", 2)], steps=1, technologies=[{"name": "Gas", **(technology or {})}])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_inherited_cell_is_exported_or_listed_as_if_it_were_the_assets_own(export, layout):
    cells = {"fixed_cost": 4, "max_capacity": 2000}
    own, inherited, without = (export(layout, Inputs(each)) for each in (plant(**cells), plant(cells), plant()))
    assert inherited == own != without


@pytest.mark.parametrize(
    ("cells", "is_lost"),
    [({"max_capacity": 0, "initial_capacity": 0}, True), ({"max_capacity": np.inf, "min_capacity": 0}, False)],
)
def test_a_limit_is_listed_unless_it_is_none(export, cells, is_lost):
    assert bool(export("tulipa", Inputs(plant(**cells)))[1]) == is_lost


def two_years(assets, flows, **tables):
    profiles = {"load": [1.0, 0.2], "sun": [0.0, 1.0], "half": [0.5, 0.5]}
    case = study(assets, flows, profiles=profiles, years={"year": [2030, 2040]}, rep_periods_mapping=YEAR, **tables)
    return switched_on(case, "years", "power_flow", discount_rate=0.05)


def battery_years(later, **cells):
    battery = storage("battery", initial_storage_capacity=None, energy_to_power_ratio=1, **cells)
    assets = [hub("grid"), consumer("town", 10, demand_profile="load"), producer("gas"), battery]
    flows = [flow("grid", "town"), flow("gas", "grid", 50), flow("sun", "grid"), flow("grid", "battery")]
    return two_years(
        [*assets, producer("sun", availability_profile="sun")],
        [*flows, flow("battery", "grid")],
        asset_years=[{"asset": "battery", "year": 2040, **later}],
    )


@pytest.mark.parametrize(
    "case",
    [
        battery_years({"max_storage_level_profile": "half"}, initial_capacity=8),
        battery_years(
            {"fixed_cost_storage_energy": 900},
            initial_capacity=0,
            investable=True,
            investment_cost=100,
            technical_lifetime=30,
        ),
    ],
    ids=["level profile", "fixed cost of energy"],
)
def test_what_a_store_has_only_in_a_later_year_reaches_pypsa(tmp_path, case):
    assert losses_that_matter(write_for("pypsa", case, tmp_path)) == []
    assert solved(td.load(tmp_path)).objective == pytest.approx(solved(case).objective, rel=1e-7)


def line_years(at_first, later, **cells):
    return two_years(
        [hub("west"), hub("east"), producer("gas"), consumer("town", 5)],
        [flow("gas", "west", 2), flow("east", "town"), line("west", "east", 9, 9, dc_opf=at_first, **cells)],
        flow_years=[{"from_asset": "west", "to_asset": "east", "year": 2040, "dc_opf": later}],
    )


@pytest.mark.parametrize("at_first", [True, False])
def test_a_line_that_follows_its_reactance_in_one_year_only_is_listed_for_pypsa(export, at_first):
    (said,) = export("pypsa", Inputs(line_years(at_first, not at_first)))[1]
    assert said.startswith("west → east: PyPSA's lines are steady")


def test_an_investable_line_that_follows_its_reactance_only_later_is_listed_for_tulipa(export):
    case = line_years(False, True, investable=True, investment_cost=5, technical_lifetime=30)
    assert any("reactance of an investable line" in each for each in export("tulipa", Inputs(case))[1])
