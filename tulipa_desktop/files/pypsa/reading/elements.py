"""One component of a network with its defaults filled in, and what is refused of it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from tulipa_desktop.files.pypsa.attributes import NOMINAL, NOUNS, default_of
from tulipa_desktop.files.pypsa.reading.network import Network
from tulipa_desktop.study.problems import Problem, error, listed


class Refusals:
    """What would change the answer and cannot be held."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def add(self, component: str, name: str, attribute: str, why: str) -> None:
        self._names[component, attribute, why][name] = None

    def problems(self) -> list[Problem]:
        return [
            error(f"{NOUNS[component]} {listed(list(map(repr, names)))}, {attribute}: {why}")
            for (component, attribute, why), names in self._names.items()
        ]


@dataclass(frozen=True, eq=False)
class Element:
    network: Network
    component: str
    row: int
    refusals: Refusals

    @property
    def name(self) -> str:
        return self.network.of(self.component).names[self.row]

    @property
    def nominal(self) -> str:
        return NOMINAL[self.component]

    def refuse(self, attribute: str, why: str) -> None:
        """What is inactive takes no part, so it need not be held exactly."""
        if attribute == "active" or self["active"]:
            self.refusals.add(self.component, self.name, attribute, why)

    def by_scenario(self, attribute: str) -> list[Any]:
        default, column = default_of(self.component, attribute), self.network.of(self.component).static.get(attribute)
        cells = [] if column is None else column[:, self.row].tolist()
        return [default if cell != cell or cell == "" else cell for cell in cells] or [default]

    def __getitem__(self, attribute: str) -> Any:
        first, *others = self.by_scenario(attribute)
        if any(each != first and (each == each or first == first) for each in others):
            self.refuse(attribute, "it differs by scenario, which only a time series can. Give it one value.")
        return first

    def expected(self, attribute: str) -> float:
        """Over the scenarios."""
        cells = self.by_scenario(attribute)
        return float(cells[0] if len(set(cells)) == 1 else np.dot(cells, list(self.network.scenarios.values())))

    def series(self, attribute: str) -> np.ndarray:
        """One value if it is the same throughout, and otherwise one for each snapshot of each scenario."""
        values, count = np.array(self.by_scenario(attribute), dtype=float), len(self.network.stamps)
        own = self.network.of(self.component).series.get(attribute, {}).get(self.name)
        if own is None:
            values = values.repeat(count) if len(values) > 1 else values
        elif np.isnan(own).any() and not np.isnan(default_of(self.component, attribute) or 0.0):
            # A series that only some scenarios have is empty in the others.
            if (np.isnan(own.reshape(-1, count)).sum(axis=1) % count).any():
                self.refuse(attribute, "its series has empty cells. Fill them in.")
            values = np.where(np.isnan(own), values.repeat(len(own) // len(values)), own)
        else:
            values = own
        return values[:1] if (values == values[0]).all() or np.isnan(values).all() else values

    def constant(self, attribute: str) -> float:
        if len(values := self.series(attribute)) > 1:
            self.refuse(attribute, "it varies in time or by scenario, which a study cannot hold. Give it one value.")
        return float(values[0])

    def must_be_default(self, attribute: str, why: str) -> None:
        if (self.series(attribute) != default_of(self.component, attribute)).any():
            self.refuse(attribute, why)

    @property
    def is_extendable(self) -> bool:
        return bool(self[f"{self.nominal}_extendable"])

    def ports(self) -> list[str]:
        """The attributes that name its buses."""
        if self.component not in ("links", "processes", "lines", "transformers"):
            return ["bus"]
        columns = self.network.of(self.component).static
        more = [name for name in columns if name[:3] == "bus" and name[3:].isdecimal() and int(name[3:]) > 1]
        return ["bus0", "bus1", *sorted((name for name in more if self[name]), key=lambda name: int(name[3:]))]
