"""What an operation solution means for each unit, demand and line: expected values, before discounting."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR
from tulipa_desktop.operation.model.system import (
    System,
    line_capacities,
    line_loading,
    most_hydro_output,
)
from tulipa_desktop.operation.tables.grid import end_columns
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.results.breakdown.declarations import RESERVE_OFFER
from tulipa_desktop.results.statistics import AT_LIMIT, key_figures, ratio, statistics_of
from tulipa_desktop.solver.modelling.program import Solution


class Totals:
    def __init__(self, system: System, solution: Solution) -> None:
        self._system, self._values = system, solution.values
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

    def _of_units(
        self, units: Entries, kind: str, power: np.ndarray, most: np.ndarray, cost: np.ndarray, **own: np.ndarray
    ) -> pd.DataFrame:
        energy, revenue = (self._expected(units, power * units.hours * each) for each in (1.0, self._price(units)))
        return statistics_of(
            units.names(),
            kind,
            capacity=units.up_to(most).reshape(units.shape).max(axis=1),
            energy=energy,
            capacity_factor=ratio(energy, self._expected(units, most * units.hours)),
            revenue=revenue,
            cost=self._expected(units, cost),
            market_value=ratio(revenue, energy),
            **own,
        )

    def _generators(self) -> list[pd.DataFrame]:
        system = self._system
        thermal, hydro, renewables, committed = system.thermal, system.hydro, system.renewables, system.committed
        fired, turned = self._value("thermal_generation"), system.hydro_generation.value(self._values)
        burning = fired * thermal.hours * thermal["om_cost_per_mwh"]
        switching = self._value("start") * committed["startup_cost"] + self._value("stop") * committed["shutdown_cost"]
        burning[thermal.find(committed)] += np.nan_to_num(switching)
        spilling = self._value("spill") * HM3_PER_M3S_HOUR * hydro["spill_cost_per_hm3"]
        flowing = (turned * hydro["om_cost_per_mwh"] + spilling) * hydro.hours
        used = self._value("renewable_generation")
        unused = (system.available - used) * renewables.hours
        blowing = (
            used * renewables.hours * renewables["om_cost_per_mwh"] + unused * renewables["curtailment_cost_per_mwh"]
        )
        return [
            self._of_units(thermal, "thermal", fired, thermal["max_generation_mw"], burning),
            self._of_units(hydro, "hydro", turned, most_hydro_output(hydro), flowing),
            self._of_units(
                renewables,
                "renewable",
                used,
                renewables["max_generation_mw"],
                blowing,
                curtailment=self._expected(renewables, unused),
            ),
        ]

    def _batteries(self) -> pd.DataFrame:
        units, output = self._system.batteries, self._value("battery_output")
        holding = self._system.before(self._system.charge).value(self._values) * units["storage_cost_per_mwh"]
        given, bought = np.maximum(output, 0), np.maximum(-output, 0) * units.hours * self._price(units)
        cycles = self._expected(units, np.nan_to_num(ratio(given * units.hours, units["max_storage_mwh"])))
        return self._of_units(units, "battery", given, units["max_power_mw"], holding + bought, cycles=cycles)

    def _offers(self) -> pd.DataFrame:
        offers = self._system.offers
        held, price = self._value("reserve_held") * offers.hours, self._reserve_prices[self._system.reserve_of(offers)]
        amount, revenue, cost = (self._expected(offers, held * each) for each in (1.0, price, offers["cost_per_mwh"]))
        return statistics_of(
            offers.names(), RESERVE_OFFER, revenue=revenue, cost=cost, market_value=ratio(revenue, amount)
        )

    def _lines(self, name: str, lines: Entries) -> pd.DataFrame:
        flow, (forward, reverse) = self._value(name), line_capacities(lines)
        source, target = (self._price(lines, end) for end in end_columns(lines.table))
        energy, loading = self._expected(lines, np.abs(flow) * lines.hours), line_loading(lines, flow)
        return statistics_of(
            lines.names(),
            self._system.horizon.inputs.schema[lines.table].noun,
            energy=energy,
            capacity=forward.reshape(lines.shape).max(axis=1),
            capacity_factor=ratio(energy, self._expected(lines, np.maximum(forward, reverse) * lines.hours)),
            revenue=self._expected(lines, flow * lines.hours * (target - source)),
            hours_congested=self._expected(lines, lines.hours * (loading >= AT_LIMIT)),
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        system, demands = self._system, self._system.demands
        units, served = pd.concat([*self._generators(), self._batteries()]), system.served.value(self._values)
        energy, paid = (self._expected(demands, served * demands.hours * each) for each in (1.0, self._price(demands)))
        loads = statistics_of(demands.names(), "demand", energy=energy, cost=paid, market_value=ratio(paid, energy))
        figures = {
            "Capacity": (units["capacity"].sum(), "MW"),
            "Demand served": (energy.sum(), "MWh"),
            "Curtailment": (units["curtailment"].sum(), "MWh"),
            "Unserved energy": (self._expected(demands, self._value("deficit") * demands.hours).sum(), "MWh"),
            "Average price": (float(ratio(paid.sum(), energy.sum())), f"{system.horizon.inputs.study.money}/MWh"),
        }
        lines = [self._lines(name, each) for name, each in system.lines.items()]
        return {"statistics": pd.concat([units, loads, *lines, self._offers()]), "key_figures": key_figures(figures)}
