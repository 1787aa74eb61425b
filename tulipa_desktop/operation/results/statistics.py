"""What an operation solution means for each unit, demand and line: expected values, before discounting."""

from __future__ import annotations

from itertools import product

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.system import (
    System,
    line_capacities,
    line_loading,
    most_hydro_output,
)
from tulipa_desktop.operation.results.elements import owners
from tulipa_desktop.operation.tables.grid import end_columns
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.results.ledger import Port, energy_table
from tulipa_desktop.results.statistics import AT_LIMIT, ratio, statistics_of
from tulipa_desktop.solver.modelling.program import Solution


class Totals:
    def __init__(self, system: System, solution: Solution, costs: pd.DataFrame) -> None:
        self._system, self._values = system, solution.values
        self._costs = costs["cost"].groupby(["name", "type"]).sum().to_dict()
        has_weight = system.horizon.weight[system.locations.step] > 0
        self._prices = np.where(has_weight, system.prices(solution), 0.0)
        self._reserve_prices = np.nan_to_num(system.reserve_prices(solution))

    def _value(self, name: str) -> np.ndarray:
        return self._system[name].value(self._values)

    def _expected(self, entries: Entries, amounts: np.ndarray) -> np.ndarray:
        weighted = entries.up_to(amounts * self._system.horizon.probability[entries.step])
        return np.asarray(weighted.reshape(entries.shape).sum(axis=1))

    def _price(self, entries: Entries, column: str = "bus") -> np.ndarray:
        return np.asarray(self._prices[self._system.location_of(entries, column, not self._system.is_nodal)])

    def _cost(self, entries: Entries) -> np.ndarray:
        return np.array([self._costs.get(owner, 0.0) for owner in owners(entries)])

    def _of_units(
        self, units: Entries, power: np.ndarray, most: np.ndarray, bought: np.ndarray | float = 0.0, **own: np.ndarray
    ) -> pd.DataFrame:
        energy, revenue = (self._expected(units, power * units.hours * each) for each in (1.0, self._price(units)))
        return statistics_of(
            owners(units),
            capacity=units.up_to(most).reshape(units.shape).max(axis=1),
            energy=energy,
            capacity_factor=ratio(energy, self._expected(units, most * units.hours)),
            revenue=revenue,
            cost=self._cost(units) + bought,
            market_value=ratio(revenue, energy),
            **own,
        )

    def _units(self) -> list[pd.DataFrame]:
        system, renewables, batteries = self._system, self._system.renewables, self._system.batteries
        thermal_mw, hydro_mw = self._value("thermal_generation"), system.hydro_generation.value(self._values)
        renewable_mw, battery_mw = self._value("renewable_generation"), self._value("battery_output")
        curtailment = self._expected(renewables, (system.available - renewable_mw) * renewables.hours)
        discharge, charge = np.maximum(battery_mw, 0), np.maximum(-battery_mw, 0)
        cycles = self._expected(
            batteries, np.nan_to_num(ratio(discharge * batteries.hours, batteries["max_storage_mwh"]))
        )
        bought = self._expected(batteries, charge * batteries.hours * self._price(batteries))
        return [
            self._of_units(system.thermal, thermal_mw, system.thermal["max_generation_mw"]),
            self._of_units(system.hydro, hydro_mw, most_hydro_output(system.hydro)),
            self._of_units(renewables, renewable_mw, renewables["max_generation_mw"], curtailment=curtailment),
            self._of_units(batteries, discharge, batteries["max_power_mw"], bought, cycles=cycles),
        ]

    def _offers(self) -> pd.DataFrame:
        offers = self._system.offers
        held, price = self._value("reserve_held") * offers.hours, self._reserve_prices[self._system.reserve_of(offers)]
        amount, revenue = (self._expected(offers, held * each) for each in (1.0, price))
        return statistics_of(
            owners(offers), revenue=revenue, cost=self._cost(offers), market_value=ratio(revenue, amount)
        )

    def _lines(self, name: str, lines: Entries) -> pd.DataFrame:
        flow, (forward, reverse) = self._value(name), line_capacities(lines)
        source, target = (self._price(lines, end) for end in end_columns(lines.table))
        energy, loading = self._expected(lines, np.abs(flow) * lines.hours), line_loading(lines, flow)
        return statistics_of(
            owners(lines),
            energy=energy,
            capacity=forward.reshape(lines.shape).max(axis=1),
            capacity_factor=ratio(energy, self._expected(lines, np.maximum(forward, reverse) * lines.hours)),
            revenue=self._expected(lines, flow * lines.hours * (target - source)),
            hours_congested=self._expected(lines, lines.hours * (loading >= AT_LIMIT)),
        )

    def statistics(self) -> pd.DataFrame:
        demands, served = self._system.demands, self._system.served.value(self._values)
        energy, paid = (self._expected(demands, served * demands.hours * each) for each in (1.0, self._price(demands)))
        loads = statistics_of(owners(demands), energy=energy, cost=paid, market_value=ratio(paid, energy))
        lines = [self._lines(name, each) for name, each in self._system.lines.items()]
        return pd.concat([*self._units(), loads, *lines, self._offers()])

    def energy(self, ports: list[Port]) -> pd.DataFrame:
        """The ledger of energy. In a tree it covers more paths than the time series do."""
        system = self._system
        powers = {
            "thermal_generation": (system.thermal, self._value("thermal_generation")),
            "hydro_generation": (system.hydro, system.hydro_generation.value(self._values)),
            "renewable_generation": (system.renewables, self._value("renewable_generation")),
            "battery_output": (system.batteries, self._value("battery_output")),
            "served_demand": (system.demands, system.served.value(self._values)),
            "deficit": (system.demands, self._value("deficit")),
        }
        given: dict[tuple[str, str, float], float] = {}
        for (table, (entries, power)), sign in product(powers.items(), (1, -1)):
            energy = self._expected(entries, np.maximum(sign * power, 0) * entries.hours)
            given |= {(table, name, sign): amount for name, amount in zip(entries.names(), energy, strict=True)}
        sides = (np.array([given[port.table, port.series, side * port.sign] for port in ports]) for side in (1, -1))
        return energy_table(ports, *sides)
