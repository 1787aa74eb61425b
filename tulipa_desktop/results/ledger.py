"""The ledger of one year and scenario: what each element supplies, takes and costs. Every figure reads it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from tulipa_desktop.results.costs import CostKind
from tulipa_desktop.results.declarations import (
    ELEMENT_COSTS,
    ELEMENT_ENERGY,
    ELEMENTS,
    ENERGY,
    LIMIT,
    NO_REGION,
    UNSERVED,
    Owner,
)
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.time_axis import Months, TimeAxes, months_of

Role = Literal["plant", "store", "market", "demand", "shortage", "loss"]
LINE_LOSSES = "Line losses"
DEMAND_TYPES = ("consumer", "demand")
PLACE_TYPES = (*DEMAND_TYPES, "hub", "bus", "zone")
_LABELS = ["name", "type", "technology", "region", "carrier", "is_unserved"]
_PORTS_AT_ONCE = 64  # so that a year of a large grid needs no second copy of its series


class Port(NamedTuple):
    """Where an element meets a carrier. `sign` times its series is the MW that it supplies."""

    name: str
    type: str
    role: Role
    table: str
    series: str
    carrier: str
    sign: float


def _powers(ports: Sequence[Port], tables: Mapping[str, pd.DataFrame]) -> list[np.ndarray]:
    """Each port's series, before its sign."""
    series = {
        table: dict(zip(tables[table].columns, tables[table].to_numpy().T, strict=True))
        for table in {port.table for port in ports}
    }
    return [series[port.table][port.series] for port in ports]


def energy_of(ports: Sequence[Port], tables: Mapping[str, pd.DataFrame], hours: np.ndarray) -> np.ndarray:
    """What is supplied and what is taken, by port and by row of `hours`, which weighs the steps."""
    powers, energy = _powers(ports, tables), np.zeros((2, len(ports), len(hours)))
    for first in range(0, len(ports), _PORTS_AT_ONCE):
        some = slice(first, first + _PORTS_AT_ONCE)
        power = np.nan_to_num(np.array(powers[some]) * [[port.sign] for port in ports[some]], copy=False)
        energy[:, some] = np.maximum(power, 0) @ hours.T, np.maximum(-power, 0) @ hours.T
    return energy


def energy_table(ports: Sequence[Port], supplied: np.ndarray, taken: np.ndarray) -> pd.DataFrame:
    *keys, carriers, signs = np.array(ports, dtype=object).reshape(-1, len(Port._fields)).T
    index = pd.MultiIndex.from_arrays(keys, names=ELEMENT_ENERGY.key)
    columns = {"sign": signs.astype(float), "supplied": supplied + 0.0, "taken": taken + 0.0}
    return pd.DataFrame({"carrier": pd.Series(carriers, index, dtype=object), **columns}, index)


class Ledger:
    """The stored entries, each with the labels of its element."""

    def __init__(self, result: Result, time_axes: TimeAxes) -> None:
        self.result, self.time_axes, self.hours = result, time_axes, time_axes.hours
        self.has_years = bool(result.basis.stands_for)
        self.span = "" if self.has_years else result.basis.span
        self.in_span = f" in {self.span}" if self.span else ""  # to follow a total
        self.region_balances: dict[tuple[str, str], pd.DataFrame] = {}  # kept between filters
        energy = result.tables[ELEMENT_ENERGY.name]
        entries = zip(energy.index, energy["carrier"], energy["sign"], strict=True)
        self.ports = [Port(*key, *rest) for key, *rest in entries]

    @cached_property
    def powers(self) -> list[np.ndarray]:
        return _powers(self.ports, self.result.tables)

    @cached_property
    def months(self) -> Months | None:
        return months_of(self.time_axes, self.hours)

    @cached_property
    def monthly(self) -> np.ndarray:
        """By port and month: what is supplied, less what is taken."""
        assert self.months
        return np.asarray(np.subtract(*energy_of(self.ports, self.result.tables, self.months.hours)))

    @cached_property
    def _labels(self) -> dict[Owner, tuple[Any, ...]]:
        """An element without a technology goes by its name."""
        tables = self.result.tables
        given = {owner: rest for owner, *rest in tables[ELEMENTS.name].itertuples(name=None)}
        others = (*tables["statistics"].index, *(key[:2] for key in tables[ELEMENT_COSTS.name].index))
        labels = {}
        for owner in dict.fromkeys([*given, *others]):
            technology, region, carrier, is_unserved = given.get(owner, ("", "", "", False))
            labels[owner] = (*owner, technology or owner[0], region or NO_REGION, carrier or ENERGY, bool(is_unserved))
        return labels

    def _labelled(self, owners: Iterable[Owner]) -> dict[str, np.ndarray]:
        columns = np.array([self._labels[owner] for owner in owners], dtype=object).reshape(-1, len(_LABELS)).T
        return dict(zip(_LABELS, columns, strict=True)) | {"is_unserved": columns[-1].astype(bool)}

    @cached_property
    def elements(self) -> pd.DataFrame:
        """Every element with its labels, and its statistics where it has any."""
        columns, statistics = self._labelled(self._labels), self.result.tables["statistics"]
        position = {owner: at for at, owner in enumerate(self._labels)}
        numbers = np.full((len(position), statistics.shape[1]), np.nan)
        numbers[[position[owner] for owner in statistics.index]] = statistics.to_numpy()
        columns |= zip(statistics.columns, numbers.T, strict=True)
        for name in ("capacity", "built", "capacity_factor", "outlay"):
            columns[name][columns["is_unserved"]] = np.nan
        return _frame(columns)

    @cached_property
    def paid_for(self) -> dict[Owner, np.ndarray]:
        """Each element's cost and energy."""
        statistics = self.result.tables["statistics"]
        return dict(zip(statistics.index, np.column_stack([statistics["cost"], statistics["energy"]]), strict=True))

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each port, with the MWh that it supplies and takes."""
        energy = self.result.tables[ELEMENT_ENERGY.name]
        columns = self._labelled(port[:2] for port in self.ports)
        columns |= {name: energy[name].to_numpy() for name in ("carrier", "supplied", "taken")}
        columns["role"] = np.array([port.role for port in self.ports], dtype=object)
        for role, called in (("shortage", UNSERVED), ("loss", LINE_LOSSES)):
            columns["technology"][columns["role"] == role] = called
        return _frame(columns)

    @cached_property
    def costs(self) -> pd.DataFrame:
        """A row for each element and item. `amount` is a milestone year's own cost, or else its part of the total."""
        entries = self.result.tables[ELEMENT_COSTS.name]
        columns = self._labelled(key[:2] for key in entries.index)
        columns |= {name: entries[name].to_numpy() for name in ("kind", "cost", "present_value")}
        columns["item"] = entries.index.get_level_values("item").to_numpy()
        columns["amount"] = columns["cost" if self.has_years else "present_value"]
        columns["technology"][columns["kind"] == CostKind.UNSERVED] = UNSERVED
        return _frame(columns)

    @cached_property
    def carriers(self) -> list[str]:
        """Those with most demand first."""
        carriers, roles, supplied, taken = self.flows[["carrier", "role", "supplied", "taken"]].to_numpy().T

        def size(carrier: str) -> tuple[float, float]:
            return -taken[(carriers == carrier) & (roles == "demand")].sum(), -supplied[carriers == carrier].sum()

        return sorted(dict.fromkeys(carriers), key=size)

    def options(self, label: str) -> list[str]:
        """What a filter can be set to."""
        if label == "carrier":
            return self.carriers
        own = self.elements[~self.elements["type"].isin(PLACE_TYPES) | (label == "region")]
        return sorted(set(own[label][own["type"] != LIMIT]), key=str.casefold)


def _frame(columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Text stays as objects, which pandas would be slow to convert."""
    return pd.DataFrame({name: pd.Series(cells, dtype=cells.dtype, copy=False) for name, cells in columns.items()})
