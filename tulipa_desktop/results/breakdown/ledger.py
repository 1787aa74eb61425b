"""All that a result's elements supply, take and cost, in one form for every kind of study. Groupings add these up."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from tulipa_desktop.results.breakdown.declarations import ELEMENTS, ENERGY, NO_REGION, UNSERVED
from tulipa_desktop.results.breakdown.months import Months, months_of
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.time_axis import TimeAxes

OTHER_COSTS = "Other costs"  # what leads from the elements' costs to the total
Role = Literal["plant", "store", "market", "demand", "shortage", "loss"]
LINE_LOSSES = "Line losses"
DEMAND_TYPES = ("consumer", "demand")
PLACE_TYPES = (*DEMAND_TYPES, "hub", "bus", "zone")
NOT_BY_ELEMENT = "Not by element"


class Port(NamedTuple):
    """Where an element meets a carrier. `sign` times `power` is what it supplies, and negative where it takes."""

    name: str
    type: str
    carrier: str
    role: Role
    power: np.ndarray  # MW, in each row of the time series
    sign: float = 1.0


@dataclass(eq=False)
class Ledger:
    """Of one year and scenario. Mappings are by an element's name and type."""

    result: Result
    time_axes: TimeAxes
    ports: list[Port]
    element_costs: Mapping[tuple[str, str, str], float]  # by item too
    total_cost: float
    built: Mapping[tuple[str, str], float] = field(default_factory=dict)
    emissions: Mapping[tuple[str, str], float] = field(default_factory=dict)
    region_balances: dict[tuple[str, str], pd.DataFrame] = field(default_factory=dict)  # kept between filters
    span: str = ""  # such as "5 years", where totals could be mistaken for those of one year

    @cached_property
    def hours(self) -> np.ndarray:
        """What each row of the time series stands for, averaged over any scenarios."""
        return np.asarray(
            np.mean([self.time_axes.counted(at) for at in range(len(self.time_axes.outcomes.options))], axis=0)
        )

    @property
    def in_span(self) -> str:
        """To follow a total."""
        return f" in {self.span}" * bool(self.span)

    @cached_property
    def months(self) -> Months | None:
        return months_of(self.time_axes, self.hours)

    @cached_property
    def elements(self) -> pd.DataFrame:
        """Every element with its labels, and its statistics where it has any."""
        tables = self.result.tables
        statistics, labels = tables["statistics"], tables.get(ELEMENTS.name)
        labels = (
            labels if labels is not None else pd.DataFrame(columns=list(ELEMENTS.declared)).set_index(["name", "type"])
        )
        keys = [*labels.index, *statistics.index, *(each[:2] for each in (*self.ports, *self.element_costs))]
        index = pd.MultiIndex.from_tuples(list(dict.fromkeys(keys)), names=["name", "type"])
        frame = labels.reindex(index).join(statistics).reset_index()
        for column, otherwise in (("technology", frame["name"]), ("region", NO_REGION), ("carrier", ENERGY)):
            frame[column] = frame[column].where(frame[column].fillna("") != "", otherwise).astype(object)
        frame["is_unserved"] = frame["is_unserved"].eq(True)
        frame["built"], frame["emissions"] = (
            [each.get(key, 0.0) for key in index] for each in (self.built, self.emissions)
        )
        if (levelised := tables.get("levelised_costs")) is not None:
            frame[["levelised_cost", "rated_energy"]] = (
                levelised[["levelised_cost", "energy"]].reindex(index).to_numpy()
            )
            frame["product"] = levelised["carrier"].reindex(index).to_numpy()
        frame.loc[frame["is_unserved"], ["capacity", "built", "capacity_factor"]] = np.nan
        return frame.set_axis(index.set_names([None, None]))

    @cached_property
    def paid_for(self) -> dict[tuple[str, str], np.ndarray]:
        """Each element's cost and energy."""
        return dict(zip(self.elements.index, self.elements[["cost", "energy"]].to_numpy(dtype=float), strict=True))

    def _labelled(self, keys: Iterable[tuple[str, str]]) -> pd.DataFrame:
        columns = ["name", "type", "technology", "region", "carrier", "is_unserved"]
        return self.elements.iloc[self.elements.index.get_indexer(list(keys))][columns].reset_index(drop=True)

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each port, with the MWh that it supplies and takes."""
        frame = self._labelled(each[:2] for each in self.ports)
        frame["carrier"] = pd.Series([each.carrier for each in self.ports], dtype=object)
        frame["role"] = np.where(frame["is_unserved"], "shortage", np.array([each.role for each in self.ports], object))
        for role, called in (("shortage", UNSERVED), ("loss", LINE_LOSSES)):
            frame.loc[frame["role"] == role, "technology"] = called
        frame["supplied"], frame["taken"] = (each[:, 0] for each in self._energies)
        return frame

    @cached_property
    def _energies(self) -> tuple[np.ndarray, np.ndarray]:
        """By port: in all, and then in each month."""
        weights = np.vstack([self.hours, *([self.months.hours] if self.months else [])])
        supplied, net = np.zeros((2, len(self.ports), len(weights)))
        for first in range(0, len(self.ports), 64):
            power = np.nan_to_num([each.sign * each.power for each in self.ports[first : first + 64]])
            supplied[first : first + 64], net[first : first + 64] = np.maximum(power, 0) @ weights.T, power @ weights.T
        return supplied, np.maximum(supplied - net, 0.0)

    @property
    def monthly(self) -> tuple[np.ndarray, np.ndarray]:
        """By port and month: what is supplied, and what is taken."""
        return self._energies[0][:, 1:], self._energies[1][:, 1:]

    @cached_property
    def costs(self) -> pd.DataFrame:
        """A row for each element and item. They add up to the total."""
        frame = self._labelled(key[:2] for key in self.element_costs)
        frame["item"] = np.where(
            frame["is_unserved"], UNSERVED, np.array([key[2] for key in self.element_costs], object)
        )
        frame["cost"] = np.array(list(self.element_costs.values()), dtype=float)
        frame.loc[frame["item"] == UNSERVED, "technology"] = UNSERVED
        if abs(rest := self.total_cost - frame["cost"].sum()) > 1e-9 * (1 + frame["cost"].abs().sum()):
            name = "Discounting and other paths" if self.result.has_policy else NOT_BY_ELEMENT
            frame.loc[len(frame)] = [*[name] * 5, False, OTHER_COSTS, rest]
        return frame

    @cached_property
    def carriers(self) -> list[str]:
        """Those with most demand first."""
        flows = self.flows.assign(demand=self.flows["taken"] * (self.flows["role"] == "demand"))
        sums = flows.groupby("carrier", sort=False)[["demand", "supplied"]].sum()
        return list(sums.sort_values(["demand", "supplied"], ascending=False, kind="stable").index)

    def options(self, label: str) -> list[str]:
        """What a filter can be set to."""
        if label == "carrier":
            return self.carriers
        own = self.elements[~self.elements["type"].isin(PLACE_TYPES) | (label == "region")]
        return sorted(set(own[label]), key=str.casefold)


def remembered(make: Callable[[Result], Ledger]) -> Callable[[Result], Ledger]:
    """Makes a result's ledger once."""

    @wraps(make)
    def recall(result: Result) -> Ledger:
        if "ledger" not in result._known:
            result._known["ledger"] = make(result.part({}))
        ledger: Ledger = result._known["ledger"]
        return ledger

    return recall
