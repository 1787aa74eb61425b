"""Each part of a PyPSA network opens with the cost that is worked out by hand, from CSV files and from netCDF."""

from pathlib import Path

import h5py
import pytest

import tulipa_desktop as td
from tests.files.pypsa.small_networks import NETWORKS, write_folder, write_netcdf
from tests.studies import cost

# The network "storage unit", as PyPSA 1.4 saves it with export_to_netcdf.
SAVED_BY_PYPSA = Path(__file__).with_name("storage_unit.nc")


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_has_its_cost_in_both_forms(name, tmp_path):
    files, wanted = NETWORKS[name]
    assert cost(td.load(write_folder(files, tmp_path / "network"))) == wanted
    assert cost(td.load(write_netcdf(files, tmp_path / "network.nc"))) == wanted


def test_a_file_that_pypsa_saved_has_its_cost_and_its_dates():
    study = td.load(SAVED_BY_PYPSA)
    assert (cost(study), study.setting("start_date")) == (NETWORKS["storage unit"][1], "2030-01-01")


def test_one_investment_serves_all_scenarios(tmp_path):
    """The town needs 10 MW, or with a chance of one in five 20. A MW of wind costs 30, and saves 100 when used."""
    with h5py.File(path := tmp_path / "network.nc", "w") as file:
        file["snapshots"], file["scenario"], file["scenario_weight"] = [0], [b"mild", b"cold"], [0.8, 0.2]
        file["buses_i"], file["loads_i"], file["loads_bus"] = [b"a"], [b"town"], [[b"a"], [b"a"]]
        file["loads_t_p_set_i"], file["loads_t_p_set"] = [b"town"], [[[10.0], [20.0]]]
        file["generators_i"] = [b"wind", b"oil"]
        cells = {"bus": [b"a", b"a"], "p_nom": [0, 99], "marginal_cost": [0, 100], "capital_cost": [30, 0]}
        for name, row in (cells | {"p_nom_extendable": [1, 0]}).items():
            file[f"generators_{name}"] = [row, row]
    assert cost(td.load(path)) == 10 * 30 + 0.2 * 10 * 100


@pytest.mark.parametrize("share", [0, 0.001, 0.5])
def test_a_netcdf_file_that_is_cut_short_is_refused(tmp_path, share):
    whole = SAVED_BY_PYPSA.read_bytes()
    (path := tmp_path / "network.nc").write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(td.StudyError, match="damaged"):
        td.load(path)


def test_a_netcdf_file_of_something_else_is_refused(tmp_path):
    with h5py.File(path := tmp_path / "weather.nc", "w") as file:
        file["temperature"] = [1.0]
    with pytest.raises(td.StudyError, match="holds no PyPSA network"):
        td.load(path)
