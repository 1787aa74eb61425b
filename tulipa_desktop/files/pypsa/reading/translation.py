"""The study that a network is becoming: its rows so far, and where each component has gone."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from tulipa_desktop.files.pypsa.attributes import NOMINAL, NOUNS
from tulipa_desktop.files.pypsa.reading.elements import Element, Refusals
from tulipa_desktop.files.pypsa.reading.network import Network
from tulipa_desktop.files.pypsa.reading.time import Row, Time
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.problems import Problem

PRICE = "EUR/MWh"


@dataclass(frozen=True)
class Placed:
    """`scale` is our MW for each of PyPSA's. `flow` carries its power, with `flow_scale` of our MW for each.

    A generator whose use of primary energy varies draws it over the flow `fuel`.
    """

    element: Element
    table: str
    row: Row
    scale: float
    flow: Row | None = None
    flow_scale: float = 1.0
    fuel: Row | None = None


class Translation:
    def __init__(self, network: Network) -> None:
        self.network, self.refusals = network, Refusals()
        self.elements = {
            component: [
                Element(network, component, row, self.refusals) for row in range(len(network.of(component).names))
            ]
            for component in NOUNS
        }
        self.buses = {bus.name: bus for bus in self.elements["buses"]}
        self.time = Time(network, any(each["active"] for each in self.all("storage_units", "stores")))
        self.tables: dict[str, Any] = defaultdict(list, self.time.tables())
        self.settings: Row = {}
        self.carriers: dict[str, str] = {}  # what flows at each bus
        self.regions: dict[str, str] = {}
        self.placed: list[Placed] = []
        self.remarks: list[str] = []
        self.warnings: list[Problem] = []
        self._names, self._profiles = set[str](), dict[tuple[bytes, str], str]()
        self._ends, self._by_year = set[tuple[str, str, str]](), dict[tuple[int, int], Row]()

    def all(self, *components: str) -> list[Element]:
        return [each for component in components for each in self.elements[component]]

    def years_of(self, element: Element) -> list[int]:
        """Those in which it stands."""
        if not self.time.is_pathway or element.component not in NOMINAL:
            return self.time.years
        built = element["build_year"]
        return [year for year in self.time.years if built <= year < built + element["lifetime"]]

    def is_used(self, element: Element) -> bool:
        return bool(element["active"] and self.years_of(element))

    def while_standing(self, element: Element, values: np.ndarray, otherwise: float) -> np.ndarray:
        if (years := self.years_of(element)) == self.time.years:
            return values
        return np.where(np.isin(self.time.year_of_step, years), values, otherwise)

    def add_asset(self, element: Element, kind: str, cells: Row) -> Row:
        """Names are unique only within a component, so a later one gives way."""
        name = element.name
        if name in self._names or not name:
            noun = NOUNS[element.component].lower().replace("unit", " unit")
            name = unused_name(f"{name} {noun}".strip(), self._names)
        self._names.add(name)
        buses = [element.name] if kind == "hub" else [element[port] for port in element.ports()]
        row: Row = {"name": name, "type": kind, "region": next(filter(None, map(self.regions.get, buses)), None)}
        row["technology"] = None if kind == "hub" else element["carrier"]
        row["active"] = None if self.is_used(element) else False
        self.tables["assets"].append(row := row | cells)
        return row

    def add_supply(self, of: Row, what: str) -> Row:
        """A market that the network does not have, which feeds that asset for free and without limit."""
        self._names.add(name := unused_name(f"{of['name']} {what}", self._names))
        row = {"name": name, "type": "market", "technology": None, "buy_price": 0.0}
        self.tables["assets"].append(row := row | {"region": of["region"], "active": of["active"]})
        return row

    def add_flow(self, source: str, target: str, carrier: str, cells: Row | None = None) -> Row:
        row = {"from_asset": source, "to_asset": target, "carrier": carrier, "circuit": ""} | (cells or {})
        while (source, target, row["circuit"]) in self._ends:
            row["circuit"] += " again"
        self._ends.add((source, target, row["circuit"]))
        self.tables["flows"].append(row)
        return row

    def in_year(self, table: str, row: Row, year: int) -> Row:
        """Its row for that year, or its own without years."""
        if not year:
            return row
        if (id(row), year) not in self._by_year:
            keys = zip(SCHEMA.owner_columns(SCHEMA[YEAR_TABLE_OF[table]]), SCHEMA[table].key, strict=True)
            self._by_year[id(row), year] = {ours: row[theirs] for ours, theirs in keys} | {"year": year}
            self.tables[YEAR_TABLE_OF[table]].append(self._by_year[id(row), year])
        return self._by_year[id(row), year]

    def profile(
        self, element: Element, what: str, values: np.ndarray, plain: float | None = None, unit: str = ""
    ) -> str | None:
        """The name of a profile with these values, which others may share. None if they are all `plain`, or unset."""
        if (values == plain).all() or np.isnan(values).all():
            return None
        profiles = self.tables["profiles"]
        values = np.broadcast_to(values + 0.0, len(profiles["timestep"]))
        if (key := (values.tobytes(), unit)) not in self._profiles:
            wanted = f"Always {values[0]:.6g} {unit}" if (values == values[0]).all() else f"{element.name} {what}"
            self._profiles[key] = name = unused_name(wanted.strip(), profiles)
            profiles[name] = values.copy()
            if unit:
                self.tables["profile_units"].append({"profile": name, "unit": unit})
        return self._profiles[key]

    def cost(self, element: Element, costs: np.ndarray) -> Row:
        """The cells of a flow with these costs per MWh."""
        if len(costs) == 1:
            return {"variable_cost": costs[0] + 0.0 or None}
        return {"commodity_price": 1.0, "commodity_price_profile": self.profile(element, "cost", costs, unit=PRICE)}

    def efficiency(self, element: Element, values: np.ndarray, what: str = "efficiency") -> Row:
        if len(values) == 1:
            return {"efficiency": None if values[0] == 1 else values[0]}
        return {"efficiency_profile": self.profile(element, what, values)}

    def set_profile(self, element: Element, attribute: str, scale: float = 1.0, unit: str = "MW") -> str | None:
        values = self.while_standing(element, element.series(attribute) * scale, np.nan)
        return self.profile(element, "set level" if unit == "MWh" else "schedule", values, unit=unit)
