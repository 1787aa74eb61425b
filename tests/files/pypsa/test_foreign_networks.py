"""Networks from older versions, from PyPSA-Eur and from a spreadsheet get the cost that they had there."""

import csv

import pytest

import tulipa_desktop as td
from tests.files.pypsa.test_networks import SMALL, SMALL_COST, network
from tests.studies import solved

OLD, NEW = "name,pypsa_version\nold,0.35.2", "name,pypsa_version\nnew,1.4.0"
FOREIGN = """pypsa-heading-case pypsa-eur-cap.nc pypsa-0.35-set-point.nc pypsa-0.35-pathway.nc
pypsa-varying-generator-efficiency"""
LIMIT = "name,type,carrier_attribute,sense,constant\ncap,{},{},<=,{}"


def cost(folder, **files):
    result = solved(td.load(network(folder, **files)))
    assert not result.problems
    return result.objective


def saved_by(version, folder):
    folder.mkdir(exist_ok=True)
    (folder / "network.csv").write_text(version)
    return folder


@pytest.mark.parametrize("case", FOREIGN.split())
def test_each_reference_network_has_its_cost(cases, case):
    with (cases / "foreign" / "expected.csv").open(encoding="utf-8") as file:
        (row,) = (each for each in csv.DictReader(file) if each["case"] == case)
    result = solved(td.load(cases / "foreign" / case))
    assert result.objective == pytest.approx(float(row["value"]), rel=float(row["relative_tolerance"]))


def test_the_weights_are_found_in_any_case_and_a_misspelt_one_is_refused(tmp_path):
    assert cost(tmp_path, snapshots=SMALL["snapshots"].replace("objective", "Objective")) == pytest.approx(SMALL_COST)
    with pytest.raises(td.StudyError, match=r"a column 'objectiv'\. Name it 'objective'"):
        td.load(network(tmp_path, snapshots=SMALL["snapshots"].replace("objective", "objectiv")))


def test_before_1_0_only_a_series_is_a_set_point(tmp_path):
    generators = "name,bus,p_nom,marginal_cost,p_set\nwest,west,90,20,\npeaker,east,90,50,15"
    held = 2 * (30 * 20 + 30 * 50)
    assert cost(saved_by(NEW, tmp_path), generators=generators) == pytest.approx(held)
    assert cost(saved_by(OLD, tmp_path), generators=generators) == pytest.approx(SMALL_COST)
    assert "Generator p_set" in td.load(tmp_path).setting("description")
    assert cost(tmp_path, generators__p_set=",peaker\n0,15\n1,15") == pytest.approx(held)


def test_before_1_0_the_power_of_a_store_is_never_set(tmp_path):
    stores = {"stores": "name,bus,e_nom\ntank,east,20", "stores__p_set": ",tank\n0,0\n1,0"}
    assert cost(saved_by(NEW, tmp_path), **stores) == pytest.approx(SMALL_COST)
    assert cost(saved_by(OLD, tmp_path), **stores) == pytest.approx(2 * 60 * 20)


@pytest.mark.parametrize(("is_cyclic", "in_each_period"), [(True, 60 * 20), (False, 55 * 20)])
def test_before_1_0_each_period_s_storage_stands_alone(tmp_path, is_cyclic, in_each_period):
    files = {
        "snapshots": ",period,timestep\n0,2030,0\n1,2030,1\n2,2040,0\n3,2040,1",
        "investment_periods": "period,objective,years\n2030,1,1\n2040,1,1",
        "loads__p_set": ",city\n0,20\n1,40\n2,20\n3,40",
        "stores": f"name,bus,e_nom,e_initial,e_cyclic\ntank,east,20,5,{is_cyclic}",
    }
    assert cost(saved_by(OLD, tmp_path), **files) == pytest.approx(2 * in_each_period)


def test_the_cap_of_pypsa_eur_limits_the_last_level_of_the_atmosphere(tmp_path):
    """It holds 3 t at first, so 8 t may be added in the 4 hours. That is 20 of the 120 MWh, whatever their weight."""
    files = {
        "buses": "name,carrier\nwest,gas\neast,AC\nair,co2",
        "carriers": "name,co2_emissions\nco2,-1",
        "generators": "name,bus,p_nom,marginal_cost\nwell,west,900,10\npeaker,east,90,50",
        "lines": "name,bus0,bus1",
        "links": "name,bus0,bus1,bus2,p_nom,efficiency,efficiency2\nplant,west,east,air,200,0.5,0.2",
        "stores": "name,bus,e_nom,e_initial\nair,air,1000,3",
        "snapshots": ",objective,stores,generators\n0,6,2,6\n1,6,2,6",
        "global_constraints": LIMIT.format("co2_atmosphere", "co2_emissions", 11),
    }
    assert cost(tmp_path, **files) == pytest.approx(3 * (20 * 20 + 100 * 50))


def test_a_constraint_that_only_a_script_knows_is_warned_of(tmp_path):
    study = td.load(network(tmp_path, global_constraints=LIMIT.format("import_limit", "gas", 5)))
    (problem,) = td.check(study)
    assert problem.severity == "warning" and "'cap'" in problem.message and "'import_limit'" in problem.message


@pytest.mark.parametrize("attribute", ["co2_emissions", "sulphur"])
def test_a_varying_efficiency_counts_in_a_limit_on_primary_energy(tmp_path, attribute):
    """Of 180 MWh of fuel, 100 give all the 60 MWh that the line carries at 0.6, and the other 80 give 32 at 0.4."""
    files = {
        "carriers": f"name,{attribute}\ngas,0.2",
        "generators__efficiency": ",west\n0,0.4\n1,0.6",
        "global_constraints": LIMIT.format("primary_energy", attribute, 36),
    }
    assert cost(tmp_path, **files) == pytest.approx(92 * 20 + 28 * 50)


def test_a_varying_efficiency_counts_in_the_emissions_without_a_limit(tmp_path):
    result = solved(td.load(network(tmp_path, generators__efficiency=",west\n0,0.4\n1,0.6")))
    assert result.objective == pytest.approx(SMALL_COST)
    assert result.tables["key_figures"].loc["Emissions", "value"] == pytest.approx(0.2 * (40 / 0.4 + 60 / 0.6))
