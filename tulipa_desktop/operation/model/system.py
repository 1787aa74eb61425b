"""The variables of an operation study. Power is in MW and water in m³/s, as averages over a subperiod."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tulipa_desktop.operation.model.power_flow import AcGrid
from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR
from tulipa_desktop.operation.tables.grid import end_columns
from tulipa_desktop.operation.tables.reserves import OFFERING
from tulipa_desktop.operation.tables.rules import is_physical
from tulipa_desktop.operation.tables.time import wraps_round
from tulipa_desktop.operation.time.entries import Entries, sums_by
from tulipa_desktop.operation.time.horizon import Horizon
from tulipa_desktop.operation.time.offers import OFFERS, offering_rows
from tulipa_desktop.operation.time.stages import Stage
from tulipa_desktop.operation.time.succession import entries_before, repeats_itself
from tulipa_desktop.solver.modelling.linear import Linear, Values
from tulipa_desktop.solver.modelling.program import Program, Solution, Variables
from tulipa_desktop.study.inputs import Inputs

_FLOWS = {"branch_flow": "branches", "dc_line_flow": "dc_lines", "interconnection_flow": "interconnections"}


@dataclass(frozen=True)
class Stock:
    """Water or charge. `closing` is at the end of each of `steps`, and `opening` at the start of each period."""

    steps: Entries
    periods: Entries
    closing: str
    opening: str


class System:
    """`system[name]` gives a family of variables as expressions."""

    def __init__(self, inputs: Inputs) -> None:
        self.setting, self.program, self.horizon = inputs.setting, Program(), Horizon(inputs)
        self.is_physical = is_physical(inputs)
        self._variables: dict[str, Variables] = {}
        self._add_thermal()
        self._add_hydro()
        self._add_renewables_and_batteries()
        self._add_demands()
        self._add_grid()
        self._add_deficit_steps()
        self._add_reserves()
        self._add_drawdown()

    def __getitem__(self, name: str) -> Linear:
        return self.program.each(self._variables[name])

    def columns(self, name: str) -> slice:
        return self._variables[name].columns

    def _add(
        self,
        name: str,
        description: str,
        entries: Entries,
        upper: Values,
        lower: Values = 0.0,
        integer: np.ndarray | bool = False,
    ) -> None:
        self._variables[name] = self.program.add_variables(name, description, entries, lower, upper, integer)

    def _add_thermal(self) -> None:
        self.thermal = units = Entries(self.horizon, "thermal_units")
        least = units.up_to(units["min_generation_mw"], ~units["commitment"])
        self._add("thermal_generation", "Output, MW.", units, units.up_to(units["max_generation_mw"]), least)
        self.committed = committed = units.only(units["commitment"] & units.in_service)
        self.is_committed = committed["commitment"] & committed.in_service
        self._add("thermal_on", "1 while on.", committed, 1.0 * self.is_committed, integer=self.is_committed)
        repeats = repeats_itself(committed)
        self.status_before = entries_before(committed, self.is_committed, repeats)
        follows = (self.status_before >= 0) | (committed.in_first_period & (committed["initial_status"] != ""))
        self.switches = self.is_committed & follows
        self._add("start", "1 if it starts.", committed, 1.0 * self.switches)
        self._add("stop", "1 if it stops.", committed, 1.0 * self.switches)
        self.wraps = committed.only(self.is_committed & wraps_round(self.horizon.inputs)).at_ends()

    def _add_hydro(self) -> None:
        self.hydro = units = Entries(self.horizon, "hydro_units")
        self._add("turbining", "m³/s.", units, units.up_to(np.fmin(units["max_turbining_m3s"], np.inf)))
        self._add("spill", "m³/s.", units, units.up_to(np.inf))
        self._add("emergency_water", "Water from nowhere, m³/s.", units, units.up_to(self._most_emergency_water()))
        self._add("outflow_shortfall", "m³/s.", units, units.up_to(np.inf, units["min_outflow_m3s"] > 0))
        self.committed_hydro = committed = units.only(units["commitment"] & units.in_service)
        chosen = committed["commitment"] & committed.in_service
        self._add("hydro_on", "1 while on.", committed, 1.0 * chosen, integer=chosen)
        steps = units.at_ends() if self.setting("water_balance") == "aggregated" else units
        self.water = self._add_stock(steps, "volume", "volume_hm3", "hm³")

    def _most_emergency_water(self) -> np.ndarray | float:
        """Only what keeps a water balance possible: a negative inflow, and a rise of the minimum volume."""
        if not self.is_physical:
            return np.inf
        units, horizon = self.hydro, self.horizon
        least = np.array([stage.inputs.values(units.table, "min_volume_hm3") for stage in horizon.stages])
        rise = least[horizon.next_stage[units.step], units.row] - units["min_volume_hm3"]
        closes = (units.subperiod == horizon.subperiods - 1) & (units["operation"] == "reservoir")
        lacking = np.where(closes, rise.clip(0) / (HM3_PER_M3S_HOUR * units.hours), 0.0)
        return lacking + (-units.series("inflow_m3s")).clip(0)

    def _add_stock(self, steps: Entries, name: str, column: str, unit: str) -> Stock:
        stock = Stock(steps, steps.at_ends(), name, f"opening_{name}")
        for variable, entries, when in ((name, steps, "end of the subperiod"), (stock.opening, stock.periods, "start")):
            most, least = entries.up_to(entries[f"max_{column}"]), entries.up_to(entries[f"min_{column}"])
            self._add(variable, f"At the {when}, {unit}.", entries, most, least)
        return stock

    def _add_renewables_and_batteries(self) -> None:
        self.renewables = units = Entries(self.horizon, "renewable_units")
        self.available = units.up_to(units["max_generation_mw"] * units.series("renewable_availability_pu"))
        self._add("renewable_generation", "Output, MW.", units, self.available)
        # Where curtailing is free, it needs no variable: it is what is left.
        self.costly_renewables = costly = units.only(units.in_service & (units["curtailment_cost_per_mwh"] != 0))
        self._add("renewable_curtailment", "MW.", costly, np.inf)
        self.batteries = units = Entries(self.horizon, "battery_units")
        most = units.up_to(units["max_power_mw"])
        self._add("battery_output", "MW, negative while charging.", units, most, -most)
        self.charge = self._add_stock(units, "battery_charge", "storage_mwh", "MWh")

    def _add_demands(self) -> None:
        self.demands = demands = Entries(self.horizon, "demands")
        self.load = demands.up_to(demands.series("demand_mw"))
        sheddable = demands.up_to(self.load.clip(0) if self.is_physical else np.inf, demands["type"] != "elastic")
        self._add("deficit", "Load that is not served, MW.", demands, sheddable)
        self.responsive = some = demands.only(demands.in_service & (demands["type"] != "inelastic"))
        is_elastic, is_flexible = (some["type"] == name for name in ("elastic", "flexible"))
        most = some.up_to(self.load[demands.find(some)], is_elastic) + some.up_to(np.inf, is_flexible)
        self._add("served_demand", "Of an elastic or flexible demand, MW.", some, most)
        self._add("curtailed_demand", "Of a flexible demand, MW.", some, some.up_to(np.inf, is_flexible))

    def _add_grid(self) -> None:
        horizon, none = self.horizon, np.empty(0, dtype=np.int64)
        self.is_nodal = is_nodal = self.setting("network") == "nodal"
        self.locations = Entries(horizon, "buses" if is_nodal else "zones")
        self.lines: dict[str, Entries] = {}
        for name, table in _FLOWS.items():
            is_ignored = is_nodal == (table == "interconnections")
            self.lines[name] = lines = Entries(horizon, table, none if is_ignored else None)
            forward, reverse = line_capacities(lines)
            self._add(name, "MW, positive from 'From' to 'To'.", lines, forward, -reverse)
        self.grids = [AcGrid(stage, is_nodal) for stage in horizon.stages]
        self.uses_angles = self.setting("power_flow") == "angles" and any(len(grid.branches) for grid in self.grids)
        buses = Entries(horizon, "buses", None if self.uses_angles else none)
        is_free = np.array([grid.is_free for grid in self.grids])[horizon.stage[buses.step], buses.row]
        most = np.where(is_free, np.inf, 0.0)
        self._add("angle", "The voltage angle times the base power.", buses, most, -most)

    def _add_deficit_steps(self) -> None:
        inputs, demands, table = self.horizon.inputs, self.demands, "deficit_steps"
        has_deficit = demands.in_service & (demands["type"] != "elastic")
        self.stepped = some = demands.only(has_deficit & (inputs.length(table) > 0))
        load = some.up_to(self.load[demands.find(some)].clip(0), some["type"] != "elastic")
        self.deficit_steps: dict[str, float] = {}  # the cost of each, by its variable
        for number, row in enumerate(inputs.in_key_order(table), start=1):
            name, share = f"deficit_step_{number}", inputs.values(table, "share_of_load")[row]
            self._add(name, "The part of the deficit in this step, MW.", some, load * share)
            self.deficit_steps[name] = inputs.values(table, "cost_per_mwh")[row]

    def _add_reserves(self) -> None:
        def has_unit_in_service(stage: Stage) -> np.ndarray:
            serving = [np.append(stage.in_service(each), False)[offering_rows(stage.inputs, each)] for each in OFFERING]
            return np.any(serving, axis=0)

        self.reserves, self.offers = reserves, offers = Entries(self.horizon, "reserves"), Entries(self.horizon, OFFERS)
        most = offers.up_to(np.fmin(offers["max_mw"], np.inf), offers.by_stage(has_unit_in_service))
        self._add("reserve_held", "MW.", offers, most)
        lacking = reserves.up_to(np.inf, reserves.has("shortfall_cost_per_mwh"))
        self._add("reserve_shortfall", "What is lacking of a reserve, MW.", reserves, lacking)

    def _add_drawdown(self) -> None:
        horizon = self.horizon
        self.end_value = (self.setting("end_value_per_mwh") or 0.0) if horizon.periods == horizon.cycle else 0.0
        lakes, batteries = (Entries(horizon, name, None, horizon.ends) for name in ("hydro_units", "battery_units"))
        is_reservoir = lakes["operation"] == "reservoir"
        self.ending_reservoirs = lakes.only(lakes.in_service & is_reservoir & (self.end_value > 0))
        self.ending_batteries = batteries.only(batteries.in_service & (self.end_value > 0))
        self._add("water_drawn_down", "How far it ends below its initial volume, hm³.", self.ending_reservoirs, np.inf)
        self._add("charge_drawn_down", "How far it ends below its initial charge, MWh.", self.ending_batteries, np.inf)

    def reserve_of(self, offers: Entries) -> np.ndarray:
        """For each entry, the entry of its reserve."""
        return offers.referenced("reserve") * len(self.horizon) + offers.step

    @cached_property
    def hydro_generation(self) -> Linear:
        return self["turbining"] * self.hydro.up_to(self.hydro["production_factor_mw_per_m3s"])

    @cached_property
    def served(self) -> Linear:
        """What each demand takes from the grid."""
        demands, is_inelastic = self.demands, self.demands["type"] == "inelastic"
        chosen = sums_by(self["served_demand"], demands.find(self.responsive), len(demands))
        return chosen + (-self["deficit"] + self.load) * (1.0 * is_inelastic)

    @cached_property
    def windows(self) -> np.ndarray:
        """For each entry of the responsive demands, the first entry of its window."""
        some = self.responsive
        keys = np.stack([some.row, self.horizon.copy[some.step], some.series("flexible_windows")], axis=1)
        _, firsts, window = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        return firsts[window.ravel()]

    def location_of(self, entries: Entries, column: str = "bus", by_zone: bool = False) -> np.ndarray:
        """For each entry, the entry of the bus or zone that `column` names; or of that bus's zone."""
        rows, horizon = entries.referenced(column), self.horizon
        if by_zone and column.endswith("bus"):
            zones = np.array([stage.inputs.referenced("buses", "zone") for stage in horizon.stages])
            rows = zones[horizon.stage[entries.step], rows]
        return np.where(entries.in_service, rows * len(horizon) + entries.step, -1)

    def supplies(self, by_zone: bool) -> dict[str, Linear]:
        """What each sort of element adds at each bus or zone, in MW."""
        count = self.horizon.inputs.length("zones" if by_zone else "buses") * len(self.horizon)

        def at(power: Linear, entries: Entries, column: str = "bus") -> Linear:
            return sums_by(power, self.location_of(entries, column, by_zone), count)

        arrivals = [
            at(self[name] * sign, lines, end)
            for name, lines in self.lines.items()
            for end, sign in zip(end_columns(lines.table), (-1.0, 1.0), strict=True)
        ]
        return {
            "thermal": at(self["thermal_generation"], self.thermal),
            "hydro": at(self.hydro_generation, self.hydro),
            "renewable": at(self["renewable_generation"], self.renewables),
            "battery": at(self["battery_output"], self.batteries),
            "net_import": sum(arrivals[1:], arrivals[0]),
            "served": at(-self.served, self.demands),
        }

    def marginal(self, entries: Entries, duals: np.ndarray, hours: Values = 1.0) -> np.ndarray:
        """A balance's duals for each of these hours, without discounting and probability."""
        weights = self.horizon.weight[entries.step] * hours
        return np.divide(duals, weights, out=np.full(len(entries), np.nan), where=weights > 0)

    def prices(self, solution: Solution) -> np.ndarray:
        return self.as_prices(self.marginal(self.locations, solution.duals["energy_balance"], self.locations.hours))

    def as_prices(self, duals: np.ndarray) -> np.ndarray:
        """One more MWh of load can always be shed. The dual misses that where all the load is shed already."""
        return np.minimum(duals, self.setting("deficit_cost_per_mwh")) if self.is_physical else duals

    def reserve_prices(self, solution: Solution) -> np.ndarray:
        """Where none is required, the dual of the equality can be below 0, which a requirement's never is."""
        return self.marginal(self.reserves, solution.duals["reserve_requirement"], self.reserves.hours).clip(0)

    def before(self, stock: Stock) -> Linear:
        """The stock at the start of each of its steps."""
        steps, periods = stock.steps, stock.periods
        per_period = len(steps.steps) // len(periods.steps)
        entries = np.arange(len(steps))
        is_first = entries % per_period == 0
        previous, opening = self[stock.closing][entries - 1], self[stock.opening][entries // per_period]
        return previous * (1.0 * ~is_first) + opening * (1.0 * is_first)


def level_to_end_with(stores: Entries, column: str) -> np.ndarray:
    """The initial level, as far as the last period has room for it."""
    initial = stores.horizon.stages[0].inputs.values(stores.table, f"initial_{column}")[stores.row]
    return np.minimum(initial, stores[f"max_{column}"])


def most_hydro_output(units: Entries) -> np.ndarray:
    by_turbines = units["production_factor_mw_per_m3s"] * units["max_turbining_m3s"]
    return np.fmin(units["max_generation_mw"], by_turbines)


def line_capacities(lines: Entries) -> tuple[np.ndarray, np.ndarray]:
    """Forward and reverse."""
    prefixes = ("", "") if lines.table == "branches" else ("forward_", "reverse_")
    forward, reverse = (lines.up_to(lines[f"{prefix}capacity_mw"]) for prefix in prefixes)
    return forward, reverse


def line_loading(lines: Entries, flow: np.ndarray) -> np.ndarray:
    """The flow as a share of the capacity in its direction."""
    capacity = np.where(flow >= 0, *line_capacities(lines))
    return np.divide(np.abs(flow), capacity, out=np.zeros(len(flow)), where=capacity > 0)
