"""A network that is saved as netCDF, which is HDF5."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.pypsa.attributes import NOUNS, default_of
from tulipa_desktop.files.pypsa.reading.network import WEIGHTS, Network
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.problems import StudyError

HDF5, OLD_NETCDF = b"\x89HDF", b"CDF"
_MOST_VALUES = 200_000_000


def read_netcdf(path: Path) -> Network:
    import h5py  # it would slow the window's start

    limits.check_file_size(path)
    try:
        # HDF5 cannot open every Windows path by its name.
        with path.open("rb") as handle, h5py.File(handle) as file:
            if "buses_i" not in file:
                raise StudyError(f"{path.name} holds no PyPSA network. In PyPSA, save one with export_to_netcdf.")
            return _Reader(file, path).network
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError, OverflowError) as fault:
        if isinstance(fault, PermissionError):
            raise
        raise StudyError(
            f"{path.name} is damaged or incomplete. Save it again in PyPSA, or ask for a new copy."
        ) from None


def _text(value: Any) -> str:
    value = value.item() if isinstance(value, np.ndarray | np.generic) and np.size(value) == 1 else value
    return value.decode() if isinstance(value, bytes) else value if isinstance(value, str) else exact_text(value)


class _Reader:
    def __init__(self, file: Any, path: Path) -> None:
        self._file, self._path = file, path
        name = file.attrs.get("network_name", b"")
        self.network = network = Network(_text(name) if isinstance(name, bytes | str) else "")
        network.version = _text(file.attrs.get("network_pypsa_version", ""))
        network.srid = float(np.ravel(file.attrs.get("network_srid", 4326))[0])
        self._read_time()
        for component in (each for each in NOUNS if f"{each}_i" in file):
            progress.tell(f"Reading the {component.replace('_', ' ')}")
            self._read(component)

    def _values(self, name: str) -> np.ndarray:
        data = self._file[name]
        if data.size > _MOST_VALUES:
            raise StudyError(f"'{name}' in {self._path.name} has {data.size:,} values. Use fewer snapshots or buses.")
        values = np.asarray(data[()])
        if values.dtype.kind in "OSU":
            return np.array([_text(each).strip() for each in values.ravel()], dtype=object).reshape(values.shape)
        return values.astype(float)

    def _names(self, name: str) -> list[str]:
        return list(map(_text, self._values(name).tolist()))

    def _read_time(self) -> None:
        file, network = self._file, self.network
        stamps = next((each for each in ("snapshots_timestep", "snapshots_snapshot", "snapshots") if each in file), "")
        if stamps:
            unit, since, start = _text(file[stamps].attrs.get("units", "")).partition(" since ")
            values = self._values(stamps)
            network.stamps = list(pd.Timestamp(start) + pd.to_timedelta(values, unit) if since else values)
        names = (*WEIGHTS, "weightings", "period")
        given = {name: self._values(f"snapshots_{name}") for name in names if f"snapshots_{name}" in file}
        network.set_weights(given)
        network.snapshot_periods = given.get("period")
        if "investment_periods" in file and file["investment_periods"].size:
            years = self._values("investment_periods").astype(int).tolist()
            own = (f"investment_periods_{name}" for name in ("objective", "years"))
            columns = [self._values(name).tolist() if name in file else [1.0] * len(years) for name in own]
            network.periods = dict(zip(years, zip(*columns, strict=True), strict=True))
        if "scenario_weight" in file:
            weights = self._values("scenario_weight").tolist()
            network.scenarios = dict(zip(self._names("scenario"), weights, strict=True))

    def _read(self, component: str) -> None:
        own = self.network.of(component)
        own.names = self._names(f"{component}_i")
        for name in (each for each in self._file if each.startswith(f"{component}_") and not each.endswith("_i")):
            attribute = name.removeprefix(f"{component}_")
            if attribute.startswith("pw_") or attribute.endswith("_pw"):
                if self._file[name].ndim > 1:
                    own.curves.append(attribute.removeprefix("pw_").removesuffix("_pw"))
            elif not attribute.startswith("t_") or f"{name}_i" not in self._file:
                if self._file[name].shape[-1:] == (len(own.names),) and own.names:
                    cells = self._static(name, default_of(component, attribute))
                    own.static[attribute] = cells.reshape(-1, len(own.names))
            elif isinstance(default_of(component, attribute[2:]), float):
                own.series[attribute[2:]] = self._series(name)

    def _series(self, name: str) -> dict[str, np.ndarray]:
        if not (names := self._names(f"{name}_i")):
            return {}
        count, outcomes = len(self.network.stamps), max(len(self.network.scenarios), 1)
        values = np.broadcast_to(self._values(name).reshape(count, -1, len(names)), (count, outcomes, len(names)))
        return {element: values[:, :, at].T.ravel() for at, element in enumerate(names)}

    def _static(self, name: str, like: object) -> np.ndarray:
        """A column of nothing but empty text is stored as NaN."""
        values = self._values(name)
        if isinstance(like, str) and values.dtype != object:
            return np.array([exact_text(each) for each in values.ravel().tolist()], dtype=object)
        if isinstance(like, float | bool) and values.dtype == object:
            numbers = {"True": 1, "False": 0, "": "nan"}
            return np.array([numbers.get(text, text) for text in values.ravel()]).astype(float)
        return values
