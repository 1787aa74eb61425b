"""A solution as the tables of `result_tables`, and what in it must not go unnoticed."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.costs import Cost
from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR, production_downstream
from tulipa_desktop.operation.model.system import System, line_loading
from tulipa_desktop.operation.results.declarations import STEP_KEY
from tulipa_desktop.operation.results.elements import owners, ports_of
from tulipa_desktop.operation.results.path_declarations import SCENARIO_PATHS
from tulipa_desktop.operation.results.paths import Paths, path_tables
from tulipa_desktop.operation.results.statistics import Totals
from tulipa_desktop.operation.results.water_values import curves_of_scenarios
from tulipa_desktop.operation.tables.policy import POLICY
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.operation.time.horizon import Horizon
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.costs import CostBook, by_item
from tulipa_desktop.results.dates import month_text
from tulipa_desktop.results.declarations import ELEMENT_COSTS, ELEMENT_ENERGY
from tulipa_desktop.results.result import SCENARIO_COSTS, Basis
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.problems import Problem, listed, warning
from tulipa_desktop.study.units.display import Display


def result_tables(system: System, costs: list[Cost], solution: Solution) -> dict[str, pd.DataFrame]:
    reader = _Reader(system, solution)
    tables = reader.units() | reader.demands() | reader.reserves() | reader.grid() | reader.balances()
    tables |= reader.costs(costs)
    if system.horizon.scenarios > 1 and system.setting("mode") != POLICY:  # a policy has its own
        paths = Paths.of_scenarios(system, solution, tables[SCENARIO_COSTS]["cost"].to_numpy())
        tables |= path_tables({SCENARIO_PATHS: paths}) | {"water_value_curves": curves_of_scenarios(system, solution)}
    totals = Totals(system, solution, tables[ELEMENT_COSTS.name])
    energy = totals.energy(ports_of(system.horizon.inputs, tables))
    return tables | {"statistics": totals.statistics(), ELEMENT_ENERGY.name: energy, "totals": reader.totals(tables)}


class _Reader:
    def __init__(self, system: System, solution: Solution) -> None:
        self._system, self._solution, self._horizon = system, solution, system.horizon
        horizon, self._steps = system.horizon, system.horizon.reported
        self._keys = [each[self._steps] + 1 for each in (horizon.period, horizon.scenario, horizon.subperiod)]
        self._index = pd.MultiIndex.from_arrays(self._keys, names=STEP_KEY)

    def _value(self, name: str) -> np.ndarray:
        return self._system[name].value(self._solution.values)

    def _wide(self, entries: Entries, values: np.ndarray, at_end_only: bool = False) -> pd.DataFrame:
        """Entries that stand for a whole period are repeated for its subperiods, unless they hold only at its end."""
        at = np.searchsorted(entries.steps, self._steps)
        matrix = values.reshape(entries.shape)[:, at].T + 0.0  # adding zero turns the solver's -0.0 into 0.0
        matrix[at_end_only & (entries.steps[at] != self._steps)] = np.nan
        return pd.DataFrame(matrix, index=self._index, columns=pd.Index(entries.names(), dtype=object), copy=False)

    def units(self) -> dict[str, pd.DataFrame]:
        system, tables = self._system, dict[str, pd.DataFrame]()
        for entries, names in (
            (system.thermal, ["thermal_generation"]),
            (system.hydro, ["turbining", "spill", "emergency_water", "outflow_shortfall"]),
            (system.water.periods, ["opening_volume"]),
            (system.renewables, ["renewable_generation"]),
            (system.batteries, ["battery_output", "battery_charge"]),
        ):
            tables |= {name: self._wide(entries, self._value(name)) for name in names}
        for entries, names in (
            (system.committed, ["thermal_on", "start", "stop"]),
            (system.committed_hydro, ["hydro_on"]),
        ):
            shown = entries["commitment"] | ~entries.in_service
            tables |= {name: self._wide(entries, np.where(shown, self._value(name).round(), np.nan)) for name in names}
        stored = system.water.steps
        per_hm3 = -system.marginal(stored, self._solution.duals["water_balance"])
        per_mwh = ratio(per_hm3 * HM3_PER_M3S_HOUR, stored.by_stage(production_downstream))
        return tables | {
            "hydro_generation": self._wide(system.hydro, system.hydro_generation.value(self._solution.values)),
            "volume": self._wide(system.water.steps, self._value("volume"), at_end_only=True),
            "water_values": self._wide(stored, per_hm3),
            "water_values_per_mwh": self._wide(stored, per_mwh),
            "renewable_curtailment": self._wide(
                system.renewables, system.available - self._value("renewable_generation")
            ),
        }

    def demands(self) -> dict[str, pd.DataFrame]:
        system, demands, some = self._system, self._system.demands, self._system.responsive
        served, deficit = system.served.value(self._solution.values), self._value("deficit")
        is_flexible, at = some.in_service & (some["type"] == "flexible"), demands.find(some)
        extra = np.where(is_flexible, (served + deficit - system.load)[at], 0.0)
        # The model fixes only a window's total, so it is shared out where the demand falls short of its load.
        short, window = np.maximum(-extra, 0.0), system.windows
        given_up, lacking = (
            np.bincount(window, each * some.hours)[window] for each in (self._value("curtailed_demand"), short)
        )
        curtailed = short * np.divide(given_up, lacking, out=np.zeros(len(some)), where=lacking > 0)
        flexible = some.only(is_flexible)
        return {
            "served_demand": self._wide(demands, served),
            "deficit": self._wide(demands, deficit),
            "curtailed_demand": self._wide(flexible, curtailed[some.find(flexible)]),
            "shifted_demand": self._wide(flexible, (extra + curtailed)[some.find(flexible)]),
        }

    def reserves(self) -> dict[str, pd.DataFrame]:
        system = self._system
        return {
            "reserve_held": self._wide(system.offers, self._value("reserve_held")),
            "reserve_shortfall": self._wide(system.reserves, self._value("reserve_shortfall")),
            "reserve_prices": self._wide(system.reserves, system.reserve_prices(self._solution)),
        }

    def grid(self) -> dict[str, pd.DataFrame]:
        system, horizon = self._system, self._horizon
        tables = {"prices": self._wide(system.locations, system.prices(self._solution))}
        for name, lines in system.lines.items():
            flow = self._value(name)
            loading = line_loading(lines, flow)
            tables |= {name: self._wide(lines, flow), name.replace("flow", "loading"): self._wide(lines, loading)}
        has_ac = any(len(grid.branches) for grid in system.grids)
        buses = Entries(horizon, "buses", None if has_ac else np.empty(0, dtype=np.int64))
        angles, flows = np.zeros(buses.shape), self._value("branch_flow").reshape(-1, len(horizon))
        for stage, grid in enumerate(system.grids if has_ac else ()):
            steps = np.flatnonzero(horizon.stage == stage)
            angles[:, steps] = grid.angles(flows[grid.branches][:, steps])
        return tables | {"angles": self._wide(buses, angles)}

    def balances(self) -> dict[str, pd.DataFrame]:
        by_zone = self._balance("zone", "zones")
        whole = by_zone.groupby(list(STEP_KEY)).sum().assign(net_import=0.0)
        by_bus = (
            self._balance("bus", "buses")
            if self._system.is_nodal
            else by_zone.iloc[:0, :0].rename_axis(index={"zone": "bus"})
        )
        return {"balance": whole, "zone_balance": by_zone, "bus_balance": by_bus}

    def _balance(self, key: str, table: str) -> pd.DataFrame:
        system, names, by_zone = self._system, self._horizon.inputs.names(table), table == "zones"
        parts = {name: power.value(self._solution.values) for name, power in system.supplies(by_zone).items()}
        places, count = system.location_of(system.demands, by_zone=by_zone), len(parts["served"])
        parts["deficit"] = np.bincount(places[places >= 0], self._value("deficit")[places >= 0], count).astype(float)
        parts["demand"] = parts["deficit"] - parts.pop("served")
        keys = [np.array(names, dtype=object).repeat(len(self._steps)), *(np.tile(k, len(names)) for k in self._keys)]
        columns = {name: power.reshape(len(names), -1)[:, self._steps].ravel() + 0.0 for name, power in parts.items()}
        return pd.DataFrame(columns, pd.MultiIndex.from_arrays(keys, names=(key, *STEP_KEY)))

    def costs(self, costs: list[Cost]) -> dict[str, pd.DataFrame]:
        horizon, steps, values = self._horizon, self._steps, self._solution.values
        book, parts = CostBook(), defaultdict[str, np.ndarray](lambda: np.zeros(len(horizon)))
        for cost in costs:
            amounts = (cost.by_element(values, weights) for weights in (horizon.probability, horizon.weight))
            book.add(owners(cost.entries), cost.item, *amounts)
            parts[cost.item.label] += np.bincount(cost.entries.step, cost.amounts.value(values), len(horizon))
        book.add_script_costs(self._solution.objective, [book])
        labels = [label for label, amounts in parts.items() if amounts.any()] or list(parts)[:1]
        by_step = pd.DataFrame({label: parts[label][steps] + 0.0 for label in labels}, self._index)
        by_scenario = (by_step.sum(axis=1) * horizon.discount[steps]).groupby("scenario").sum()
        return {
            ELEMENT_COSTS.name: (ledger := book.table()),
            "costs": by_item(ledger, "present_value"),
            SCENARIO_COSTS: by_scenario.to_frame("cost"),
            "step_costs": by_step,
            "time": pd.DataFrame({"hours": horizon.hours[steps], "discount": horizon.discount[steps]}, self._index),
        }

    def totals(self, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        demands, served = self._system.demands, self._system.served.value(self._solution.values)
        energy = ("thermal_generation", "hydro_generation", "renewable_generation", "renewable_curtailment", "deficit")
        rates = {name: tables[name] for name in energy}
        rates |= {
            f"served_{t}_demand": self._wide(demands, served * (demands["type"] == t)) for t in ("elastic", "flexible")
        }
        rates["curtailed_demand"] = tables["curtailed_demand"]
        rates |= {name: tables[name] * HM3_PER_M3S_HOUR for name in ("spill", "emergency_water", "outflow_shortfall")}
        sums = {name: rate.to_numpy().sum(axis=1) * self._horizon.hours[self._steps] for name, rate in rates.items()}
        return pd.DataFrame(sums, self._index).groupby("scenario").sum()


def solution_warnings(system: System, solution: Solution) -> list[Problem]:
    """They cover the whole tree, also the paths that the tables do not show."""
    return shortages(system, solution.values, "On average, " if system.horizon.scenarios > 1 else "")


def _when(horizon: Horizon, step: int) -> str:
    calendar, length = calendar_of(horizon.inputs), horizon.starts[-1]
    if calendar and horizon.subperiods == 1 and (month := month_text(calendar, horizon.period[step] * length, length)):
        return f"{month} (period {horizon.period[step] + 1}, scenario {horizon.scenario[step] + 1})"
    return horizon.describe(step)


def shortages(system: System, values: np.ndarray, opening: str) -> list[Problem]:
    horizon, found = system.horizon, []
    span = Basis(horizon.periods * horizon.starts[-1]).span
    in_span = f" in {span}" if span else ""
    for name, entries, unit, what in (
        ("deficit", system.demands, "MWh", "of demand is not served"),
        ("emergency_water", system.hydro, "hm³", "of emergency water, which does not exist, is used"),
        ("outflow_shortfall", system.hydro, "hm³", "of minimum outflow is not released"),
        ("reserve_shortfall", system.reserves, "MWh", "of reserve is lacking"),
    ):
        factor = HM3_PER_M3S_HOUR if unit == "hm³" else 1.0
        rates = system[name].value(values)
        amounts = np.where(rates > NOISE, rates * entries.hours * factor * horizon.probability[entries.step], 0.0)
        if amounts.any():
            totals, names = amounts.reshape(entries.shape).sum(axis=1), entries.names()
            who = listed([names[at] for at in np.argsort(-totals, kind="stable") if totals[at]])
            first = _when(horizon, entries.step[amounts > 0].min())
            amount = Display(horizon.inputs.study.money).text(totals.sum(), unit)
            found.append(warning(f"{opening}{amount} {what}{in_span}, at {who}; first in {first}."))
    return found
