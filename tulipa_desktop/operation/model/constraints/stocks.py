"""Water and charge, from one period to the next."""

import numpy as np

from tulipa_desktop.operation.model.system import Stock, System, level_to_end_with
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.solver.modelling.program import Rows, family


def _carried_over(system: System, stock: Stock, initial: str, cycles: np.ndarray | bool = False) -> Rows:
    periods, horizon = stock.periods, system.horizon
    own = horizon.copy[periods.step]
    source = np.where(cycles, own, horizon.copy_parents[own])
    closing = system[stock.closing][stock.steps.find(periods, horizon.last_steps[source])]
    inherited = closing * (1.0 * (source >= 0)) + np.where(source >= 0, 0.0, periods[initial])
    return Rows(periods, system[stock.opening].equals(inherited), where=periods.in_service)


@family()
def water_carry_over(system: System) -> Rows:
    """A reservoir opens a period with what the last one left. Run of river opens it with what it closes it."""
    cycles = system.water.periods["operation"] == "run_of_river"
    return _carried_over(system, system.water, "initial_volume_hm3", cycles)


@family()
def battery_balance(system: System) -> Rows:
    """A battery's charge falls by what it gives."""
    units = system.batteries
    left = system.before(system.charge) - system["battery_output"] * units.hours
    return Rows(units, system["battery_charge"].equals(left), where=units.in_service)


@family()
def charge_carry_over(system: System) -> Rows:
    """A battery opens a period with what the last one left."""
    return _carried_over(system, system.charge, "initial_storage_mwh")


def _drawdown(system: System, stock: Stock, stores: Entries, drawn_down: str, column: str) -> Rows:
    left = system[stock.closing][stock.steps.find(stores)]
    return Rows(stores, (left + system[drawn_down]).at_least(level_to_end_with(stores, column)))


@family()
def water_at_the_end(system: System) -> Rows:
    """A reservoir ends with its initial volume, but for what it is drawn down."""
    return _drawdown(system, system.water, system.ending_reservoirs, "water_drawn_down", "volume_hm3")


@family()
def charge_at_the_end(system: System) -> Rows:
    """A battery ends with its initial charge, but for what it is drawn down."""
    return _drawdown(system, system.charge, system.ending_batteries, "charge_drawn_down", "storage_mwh")
