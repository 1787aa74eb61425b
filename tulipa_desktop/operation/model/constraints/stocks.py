"""Water and charge, from one period to the next."""

import numpy as np

from tulipa_desktop.operation.model.system import Stock, System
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
    return _carried_over(
        system, system.water, "initial_volume_hm3", system.water.periods["operation"] == "run_of_river"
    )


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
