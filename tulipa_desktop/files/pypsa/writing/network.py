"""The components of a network that is being written, and what it will lack."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from tulipa_desktop.files.pypsa.attributes import default_of
from tulipa_desktop.files.pypsa.writing.elements import Ports, Snapshots
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.editing.edits import unused_name

Cells = dict[str, Any]
CO2_BUS = "CO2 emitted"
UNLIMITED: Cells = {"p_nom": np.inf}


def is_constant(values: np.ndarray) -> bool:
    return bool((values == values[0]).all() or np.isnan(values).all())


class Export:
    def __init__(self, study: Snapshots) -> None:
        self.study = study
        self.components: dict[str, dict[str, Cells]] = defaultdict(dict)
        self.constant = 0.0  # what our total has besides the costs of the components
        self.is_capped = any(each.inputs.setting("co2_cap") not in (None, np.inf) for each in study.systems)

    def add(self, component: str, name: str, cells: Cells) -> str:
        name = unused_name(name, self.components[component])
        self.components[component][name] = cells
        return name

    def add_bus(self, name: str, carrier: str = "") -> str:
        return self.add("buses", name, {"carrier": carrier or "AC"})

    def surroundings(self) -> str:
        """A bus for what comes from nowhere, or goes nowhere."""
        if "Surroundings" not in self.components["generators"]:
            self.add_generator("Surroundings", self.add_bus("Surroundings"), UNLIMITED | {"p_min_pu": -1.0})
        return str(self.components["generators"]["Surroundings"]["bus"])

    def add_generator(self, name: str, bus: str, cells: Cells, emitted: np.ndarray | None = None) -> None:
        """PyPSA's emissions are the carrier's factor over the generator's efficiency."""
        carrier, carriers = cells.get("carrier") or name, self.components["carriers"]
        factor = float(emitted[np.argmax(np.abs(emitted))]) if emitted is not None else 0.0
        if bool(carriers.setdefault(carrier, {"co2_emissions": factor})["co2_emissions"]) != bool(factor):
            carrier = self.add("carriers", f"{carrier}, {name}", {"co2_emissions": factor})
        if factor and emitted is not None:
            of_carrier = carriers[carrier]["co2_emissions"]
            efficiency = np.divide(of_carrier, emitted, out=np.full(len(emitted), np.inf), where=emitted != 0)
            cells = cells | {"efficiency": efficiency}
        self.add("generators", name, {"bus": bus} | cells | {"carrier": carrier})

    def add_link(self, name: str, ports: Ports, cost: np.ndarray, emitted: np.ndarray, cells: Cells) -> None:
        """The first port is an input, to which its size and its cost then refer."""
        if self.is_capped and emitted.any():
            ports = [*ports, (self._co2_bus(), emitted)]
        taken, own = -ports[0][1], Cells(bus0=ports[0][0])
        for at, (bus, rate) in enumerate(ports[1:], start=1):
            own |= {f"bus{at}": bus, f"efficiency{at}" if at > 1 else "efficiency": rate / taken}
        self.add("links", name, own | {"marginal_cost": cost / taken} | cells)

    def add_two_capacities(self, name: str, sizes: dict[str, Cells], shares: dict[str, np.ndarray]) -> list[str]:
        """One size limits two things, each on its own: links feed a bus for each, and what is not drawn is let go."""
        buses = [self.add_bus(f"{name} {way} capacity", "capacity") for way in shares]
        for bus in buses:
            self.add_generator(f"{bus} unused", bus, UNLIMITED | {"sign": -1.0, "carrier": "unused capacity"})
        nothing = np.zeros(len(self.study.year))
        ports = [(self.surroundings(), nothing - 1), *zip(buses, shares.values(), strict=True)]
        for called, cells in sizes.items():
            self.add_link(called, ports, nothing, nothing, cells)
        return buses

    def _co2_bus(self) -> str:
        """Links emit nothing in PyPSA, so they hand their CO2 to a generator that counts it."""
        if CO2_BUS not in self.components["buses"]:
            self.add("buses", CO2_BUS, {"carrier": "co2"})
            for name, sign in ((CO2_BUS, -1.0), ("CO2 removed", 1.0)):
                self.add_generator(name, CO2_BUS, UNLIMITED | {"sign": sign}, -sign * self.study.ones)
        return CO2_BUS

    def files(self) -> Iterator[tuple[str, list[list[str]]]]:
        """Each component's, and its series'. A cell that never varies stays in the first."""
        for component, own in (each for each in self.components.items() if each[1]):
            series: dict[str, dict[str, np.ndarray]] = defaultdict(dict)
            static: dict[str, list[str]] = {"name": list(own)}
            for attribute in dict.fromkeys(attribute for cells in own.values() for attribute in cells):
                default, texts = default_of(component, attribute), []
                for name, cells in own.items():
                    cell = cells.get(attribute, default)
                    if isinstance(cell, np.ndarray) and not is_constant(cell):
                        series[attribute][name], cell = cell, default
                    texts.append(cell_text(cell[0] if isinstance(cell, np.ndarray) else cell))
                if set(texts) != {cell_text(default)}:
                    static[attribute] = texts
            yield component, [list(static), *map(list, zip(*static.values(), strict=True))]
            for attribute, columns in series.items():
                yield f"{component}-{attribute}", numbered(columns)


def cell_text(cell: Any) -> str:
    return str(bool(cell)) if isinstance(cell, bool | np.bool_) else exact_text(cell)


def numbered(columns: dict[str, Any]) -> list[list[str]]:
    rows = enumerate(zip(*columns.values(), strict=True))
    return [["", *columns], *([str(at), *map(cell_text, row)] for at, row in rows)]
