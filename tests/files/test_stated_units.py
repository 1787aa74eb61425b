"""A unit that a file or a pasted block states is converted, and one that does not fit is refused."""

import openpyxl
import pytest

import tulipa_desktop as td
from tests.studies import consumer, contents, errors, flow, market, place, producer, study
from tulipa_desktop.files import pasting
from tulipa_desktop.files.importing import Choice, preview, read_incoming
from tulipa_desktop.files.workbook.saving import save_workbook
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

TABLES = {
    "settings": "key,value\ncurrency,EUR",
    "assets": "name,type,initial_capacity,peak_demand\ngas,producer,99,\ntown,consumer,,10",
    "flows": "from_asset,to_asset\ngas,town",
    "rep_periods": "rep_period,num_timesteps\n1,2",
}
ASSETS = "name,type,peak_demand{}\n{}gas,producer,\ntown,consumer,{}"
FLOWS = "from_asset,to_asset,{}\ngas,town,{}"


def typed(text):
    """As a spreadsheet holds what is typed into it."""
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return text or None


def as_folder(path, tables):
    for name, text in tables.items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def as_workbook(path, tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row, line in enumerate(text.splitlines(), start=1):
            for at, cell in enumerate(line.split(","), start=1):
                made = sheet.cell(row, at, typed(cell))
                made.number_format = "0.0%" if cell.endswith("%") else "General"
    book.save(path / "study.xlsx")
    return path / "study.xlsx"


@pytest.fixture(params=[as_folder, pytest.param(as_workbook, marks=pytest.mark.long)])
def load(request, tmp_path):
    return lambda **tables: td.load(request.param(tmp_path, TABLES | tables))


def cell(loaded, table, column, row=-1):
    return Inputs(loaded).cells(table)[column].tolist()[row]


IN_KILOWATTS = [
    ASSETS.format(" (kW)", "", 250), ASSETS.format(" [kW]", "", 250), ASSETS.format("", ",,kW\n", 250),
    ASSETS.format("", "Unit,-,[kW]\n", 250), ",,kW\n" + ASSETS.format("", "", 250), ASSETS.format("", "", "250 kW"),
    "Name,Type,Peak demand (kW)\n" + ASSETS.format("", "", 250), ASSETS.format(" (GW)", "", "250 kW"),
    ASSETS.format("_kw", "", 250), ASSETS.format(" in kW", "", 250), ASSETS.format(" / kW", "", 250),
    ",,CO2\n" + ASSETS.format("", "", 0.25),
]  # fmt: skip


@pytest.mark.parametrize("assets", IN_KILOWATTS)
def test_a_unit_counts_wherever_it_is_stated(load, assets):
    loaded = load(assets=assets)
    assert cell(loaded, "assets", "peak_demand") == 0.25 and not loaded.notes


@pytest.mark.parametrize("assets", IN_KILOWATTS[::2])
def test_a_paste_and_a_single_table_are_read_in_the_same_way(tmp_path, assets):
    ours = Inputs(study([], []).with_settings(currency="EUR"))
    pasting.paste(draft := Draft(ours), pasting.Target("assets", [], []), assets.replace(",", "\t"), "plain")
    reading = read_incoming(as_folder(tmp_path, {"assets": assets}) / "assets.csv", ours)
    imported = preview(ours, reading, Choice(frozenset(), False)).after
    assert draft.cells("assets")["peak_demand"][-1] == imported.cells("assets")["peak_demand"][-1] == 0.25


@pytest.mark.parametrize(
    ("heading", "text", "number"),
    [
        ("variable_cost (kEUR/GWh)", "7", 7), ("variable_cost (ct/kWh)", "7", 70), ("variable_cost", "€7/GJ", 25.2),
        ("variable_cost (money units/kWh)", "7", 7000), ("efficiency (%)", "85", 0.85), ("efficiency (%)", "85%", 0.85),
        ("efficiency (GJ/MWh)", "7.2", 0.5), ("producer_efficiency", "9000 kJ/kWh", 0.4),
        ("emission_factor (g/kWh)", "400", 0.4), ("fixed_cost (EUR/(kW·a))", "2", 2000),
    ],
)  # fmt: skip
def test_money_shares_and_heat_rates_are_converted(load, heading, text, number):
    assert cell(load(flows=FLOWS.format(heading, text)), "flows", heading.split()[0]) == number


@pytest.mark.parametrize(
    "assets",
    [
        ASSETS.format(" (MWh)", "", 1), ASSETS.format(" (%)", "", 1), ASSETS.format("", ",,kWh\n", 1),
        ",,t\n" + ASSETS.format("", "", 1), ASSETS.format(" (horses)", "", 1), ASSETS.format(" (MW)", ",,kW\n", 1),
    ],
)  # fmt: skip
def test_a_column_whose_unit_does_not_fit_is_refused_with_its_place(load, assets):
    with pytest.raises(td.StudyError, match=r"assets, peak_demand: .*(line [12]|cell C[12])"):
        load(assets=assets)


@pytest.mark.parametrize(("text", "why"), [("5 MWh", "cannot be converted to MW"), ("50%", "is a share")])
def test_a_cell_whose_unit_does_not_fit_keeps_its_text_through_saving(load, tmp_path, text, why):
    loaded = load(assets=ASSETS.format("", "", text))
    (problem,) = errors(loaded)
    assert place(problem) == ("assets", 2, "peak_demand") and why in problem.message and text in problem.message
    td.save(loaded, tmp_path / "again")
    assert contents(td.load(tmp_path / "again")) == contents(loaded)


def test_an_amount_is_in_the_unit_of_its_own_row_and_never_a_percentage(load):
    limits = "name,measure,max_amount\ncap,emissions,4 Mt\nbuild,capacity,2 GW\nhalf,energy,50%"
    loaded = load(settings="key,value\nuse_limits,true", limits=limits)
    assert Inputs(loaded).cells("limits")["max_amount"].tolist() == [4e6, 2000, "50%"]
    assert any("'50%' is a share" in each.message and "At most this share" in each.message for each in errors(loaded))


def test_a_single_table_finds_the_unit_of_a_row_in_the_study(tmp_path):
    ours = Inputs(study([], [], limits=[{"name": "cap", "measure": "emissions"}]))
    path = as_folder(tmp_path, {"limits": "name,max_amount (kt)\ncap,1.5"}) / "limits.csv"
    found = preview(ours, read_incoming(path, ours), Choice(frozenset(), False))
    assert found.after.cells("limits")["max_amount"].tolist() == [1500]


@pytest.mark.parametrize(
    "settings",
    [
        "key,value\nco2_cap (kt),2\ndiscount_rate (%),7", "key,value\nco2_cap,2 kt\ndiscount_rate (%),7%",
        "key,value,unit\nco2_cap,2,kt\ndiscount_rate,7,%",
    ],
)  # fmt: skip
def test_settings_take_units(load, settings):
    loaded = load(settings=settings)
    assert (loaded.setting("co2_cap"), loaded.setting("discount_rate")) == (2000, 0.07)


def test_a_variant_takes_units(load):
    changes = "variant,change,table,row,column,value\nsmall,set,assets,town,peak_demand,500 kW"
    loaded = load(flows=FLOWS.format("variable_cost", 10), variants="name\nsmall", variant_changes=changes)
    assert td.solve(loaded, variant="small").objective == pytest.approx(10)


def test_hydrogen_is_weighed_and_its_consumption_is_turned_over(load):
    assets = "name,type,annual_demand (t)\ngas,conversion,\ntown,consumer,100"
    loaded = load(assets=assets, flows=FLOWS.format("carrier,efficiency", "hydrogen,50 kWh/kg"))
    assert cell(loaded, "assets", "annual_demand") == 3333 and cell(loaded, "flows", "efficiency") == 0.6666


@pytest.mark.parametrize(
    ("profiles", "used", "stored"),
    [
        ("timestep,sun (%)\n1,50\n2,80", "sun", [0.5, 0.8]), ("timestep,sun\n,%\n1,50\n2,80%", "sun", [0.5, 0.8]),
        ("timestep,sun\n,ct/kWh\n1,5\n2,8", "sun", [50, 80]), ("timestep,sun\n,°C\n1,5\n2,8", "sun", [5, 8]),
        ("timestep,sun (%)\n1,0.5\n2,0.8", "sun (%)", [0.5, 0.8]),
    ],
)  # fmt: skip
def test_a_series_is_converted_unless_the_unit_is_part_of_its_name(load, profiles, used, stored):
    assets = f"name,type,availability_profile\ngas,producer,{used}\ntown,consumer,"
    assert Inputs(load(assets=assets, profiles=profiles)).cells("profiles")[used].tolist() == stored


def test_so_is_the_load_of_an_operation_study(tmp_path):
    tables = {
        "settings": "key,value\nkind,operation", "subperiods": "subperiod,duration_h (min)\n1,30", "zones": "name\nz",
        "buses": "name,zone\nb,z", "demands": "name,bus,type\ntown,b,inelastic",
        "demand_mw": "period,scenario,subperiod,town (kW)\n1,1,1,1500",
    }  # fmt: skip
    loaded = td.load(as_folder(tmp_path, tables))
    assert (cell(loaded, "demand_mw", "town"), cell(loaded, "subperiods", "duration_h")) == (1.5, 0.5)


@pytest.mark.parametrize(
    ("columns", "cells", "money", "costs"),
    [
        ("variable_cost (kUSD/MWh),fixed_cost", "2,3", "kUSD", (2, 3)),
        ("variable_cost (EUR/MWh),fixed_cost (kEUR/MW/year)", "2,3", "EUR", (2, 3000)),
        ("variable_cost,fixed_cost", "2 kEUR/MWh,3", "money units", ("2 kEUR/MWh", 3)),
        ("variable_cost,fixed_cost", "2 ct/kWh,", "money units", ("2 ct/kWh", None)),
    ],
)
def test_units_name_the_money_only_if_that_leaves_nothing_to_guess(load, columns, cells, money, costs):
    loaded = load(settings="key,value", flows=FLOWS.format(columns, cells))
    found = [cell(loaded, "flows", name) for name in ("variable_cost", "fixed_cost")]
    assert (loaded.money, tuple(each if each == each else None for each in found)) == (money, costs)


def test_another_currency_is_never_taken_for_the_study_s(load):
    with pytest.raises(td.StudyError, match="No exchange rate"):
        load(flows=FLOWS.format("variable_cost (USD/MWh)", 5))


@pytest.mark.parametrize(
    ("columns", "cells", "period"),
    [
        ("peak_charge", "13.20 EUR/kW-month", "month"), ("peak_charge (€/kW/mo)", "13.2", "month"),
        ("peak_charge", "158.4 EUR/kW-year", ""), ("peak_charge,peak_charge_period", "13.2 EUR/kW/month,", "month"),
        ("peak_charge,peak_charge_period", "13.2 EUR/kW/month,year", "year"),
    ],
)  # fmt: skip
def test_a_peak_charge_by_the_month_sets_the_period_unless_the_row_states_it(load, columns, cells, period):
    text = f"name,type,{columns}\ngas,market,{cells}"
    draft = Draft(Inputs(study([market("gas")], []).with_settings(currency="EUR")))
    pasting.paste(draft, pasting.Target("assets", [], []), text.replace(",", "\t"), "plain")
    for each in (load(assets=text), draft.inputs.study):
        assert (cell(each, "assets", "peak_charge"), cell(each, "assets", "peak_charge_period")) == (158_400, period)


def test_that_of_a_year_sets_it_for_the_market(load):
    years = "asset,year,peak_charge\ngas,2030,1 EUR/kW-month"
    loaded = load(assets="name,type\ngas,market", asset_years=years)
    assert cell(loaded, "assets", "peak_charge_period") == "month"


def test_a_workbook_s_percentage_is_no_amount_and_is_not_divided_twice(tmp_path):
    tables = {"assets": ASSETS.format("", "", "50%"), "flows": FLOWS.format("efficiency (%)", "85%")}
    loaded = td.load(as_workbook(tmp_path, TABLES | tables))
    assert (cell(loaded, "assets", "peak_demand"), cell(loaded, "flows", "efficiency")) == ("50%", 0.85)


def test_a_workbook_that_is_updated_keeps_its_own_unit(tmp_path):
    path = as_workbook(tmp_path, TABLES | {"assets": IN_KILOWATTS[0]})
    (draft := Draft(Inputs(td.load(path)))).put("assets", "peak_demand", [1], [0.4])
    save_workbook(draft.inputs.study, path, is_current=True)
    assert [each.value for each in openpyxl.load_workbook(path)["assets"]["C"]] == ["peak_demand (kW)", None, 400]


def test_a_workbook_without_a_currency_takes_any_that_is_filled_in(tmp_path):
    td.save(study([producer("gas"), consumer("town", 1)], [flow("gas", "town", 5)]), path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    next(row for row in book["settings"] if row[0].value == "currency")[1].value = "kUSD"
    book.save(path)
    assert (td.load(path).money, cell(td.load(path), "flows", "variable_cost")) == ("kUSD", 5)
