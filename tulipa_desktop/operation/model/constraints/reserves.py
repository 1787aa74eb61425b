"""Spinning reserves. They are held and never called, so they use no fuel or water, and ignore the grid."""

import numpy as np

from tulipa_desktop.operation.model.rivers import HM3_PER_M3S_HOUR
from tulipa_desktop.operation.model.system import System, most_hydro_output
from tulipa_desktop.operation.time.entries import Entries, sums_by
from tulipa_desktop.operation.time.offers import offering_rows
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family

# A battery or a hydro unit must be able to keep up its reserve for this long.
_HOURS_SUSTAINED = 1.0


def _held(system: System, every: Entries, direction: str) -> tuple[Entries, Linear]:
    """The units of a table that offer reserve in this direction, and how much each holds."""
    offers, inputs = system.offers, system.horizon.inputs
    rows = offering_rows(inputs, every.table)[offers.row]
    counts = (rows >= 0) & (inputs.values("reserves", "direction")[offers.referenced("reserve")] == direction)
    units = Entries(system.horizon, every.table, np.unique(rows[counts]))
    at = np.searchsorted(units.rows, rows) * len(system.horizon) + offers.step
    return units, sums_by(system["reserve_held"], np.where(counts, at, -1), len(units))


def _on(system: System, units: Entries, committed: Entries, status: str) -> Linear:
    """1 while on, and always for a unit without commitment."""
    at = np.where(np.isin(committed.row, units.rows), units.find(committed), -1)
    return sums_by(system[status], at, len(units)) + 1.0 * ~units["commitment"]


@family()
def reserve_requirement(system: System) -> Rows:
    """What the offers hold, and the shortfall, make up each reserve."""
    reserves, offers = system.reserves, system.offers
    held = sums_by(system["reserve_held"], system.reserve_of(offers), len(reserves))
    # Holding more never saves anything, so an equality has the same optimum, and reports no idle surplus as held.
    enough = (held + system["reserve_shortfall"]).equals(reserves.series("reserve_mw"))
    return Rows(reserves, enough, where=reserves.in_service)


@family()
def thermal_headroom(system: System) -> Rows:
    """A thermal unit's output and upward reserve fit under its maximum, while it is on."""
    units, up = _held(system, system.thermal, "up")
    most = _on(system, units, system.committed, "thermal_on") * units["max_generation_mw"]
    return Rows(units, (system["thermal_generation"][system.thermal.find(units)] + up).at_most(most), units.in_service)


@family()
def thermal_footroom(system: System) -> Rows:
    """A thermal unit's output less its downward reserve is at least its minimum, while it is on."""
    units, down = _held(system, system.thermal, "down")
    least = _on(system, units, system.committed, "thermal_on") * units["min_generation_mw"]
    output = system["thermal_generation"][system.thermal.find(units)]
    return Rows(units, (output - down).at_least(least), units.in_service)


@family()
def hydro_headroom(system: System) -> Rows:
    """A hydro unit's output and upward reserve fit under its maximum and its turbines', while it is on."""
    units, up = _held(system, system.hydro, "up")
    most = _on(system, units, system.committed_hydro, "hydro_on") * units.up_to(most_hydro_output(units))
    return Rows(units, (system.hydro_generation[system.hydro.find(units)] + up).at_most(most), units.in_service)


@family()
def hydro_footroom(system: System) -> Rows:
    """A hydro unit's output less its downward reserve is at least its minimum, while it is on."""
    units, down = _held(system, system.hydro, "down")
    minimum = units.up_to(units["min_generation_mw"], units["commitment"])
    least = _on(system, units, system.committed_hydro, "hydro_on") * minimum
    return Rows(units, (system.hydro_generation[system.hydro.find(units)] - down).at_least(least), units.in_service)


def _water_for_reserve(system: System, volumes: Linear) -> Rows:
    """With an aggregated balance, the volumes are those of the whole period."""
    units, up = _held(system, system.hydro, "up")
    useful = volumes[system.water.steps.find(units)] - units["min_volume_hm3"]
    flow = useful * (1 / (HM3_PER_M3S_HOUR * _HOURS_SUSTAINED)) + system["spill"][system.hydro.find(units)]
    return Rows(units, up.at_most(flow * units["production_factor_mw_per_m3s"]), units.in_service & system.is_physical)


@family()
def water_for_reserve_at_start(system: System) -> Rows:
    """A hydro unit opens a subperiod with the water for an hour of its upward reserve, in store or being spilled."""
    return _water_for_reserve(system, system.before(system.water))


@family()
def water_for_reserve_at_end(system: System) -> Rows:
    """A hydro unit closes a subperiod with the water for an hour of its upward reserve, in store or being spilled."""
    return _water_for_reserve(system, system["volume"])


def _battery_power(system: System, direction: str, sign: float) -> Rows:
    units, held = _held(system, system.batteries, direction)
    output = system["battery_output"][system.batteries.find(units)]
    return Rows(units, (output * sign + held).at_most(units["max_power_mw"]), units.in_service)


@family()
def battery_headroom(system: System) -> Rows:
    """A battery's output and upward reserve fit within its power."""
    return _battery_power(system, "up", 1.0)


@family()
def battery_footroom(system: System) -> Rows:
    """A battery's charging and downward reserve fit within its power."""
    return _battery_power(system, "down", -1.0)


def _battery_charge(system: System, direction: str, charge: Linear) -> Rows:
    units, held = _held(system, system.batteries, direction)
    own = charge[system.batteries.find(units)]
    room = own - units["min_storage_mwh"] if direction == "up" else -own + units["max_storage_mwh"]
    return Rows(units, (held * _HOURS_SUSTAINED).at_most(room), units.in_service)


@family()
def charge_for_reserve_at_start(system: System) -> Rows:
    """A battery opens a subperiod with the charge for an hour of its upward reserve."""
    return _battery_charge(system, "up", system.before(system.charge))


@family()
def charge_for_reserve_at_end(system: System) -> Rows:
    """A battery closes a subperiod with the charge for an hour of its upward reserve."""
    return _battery_charge(system, "up", system["battery_charge"])


@family()
def room_for_reserve_at_start(system: System) -> Rows:
    """A battery opens a subperiod with room for an hour of its downward reserve."""
    return _battery_charge(system, "down", system.before(system.charge))


@family()
def room_for_reserve_at_end(system: System) -> Rows:
    """A battery closes a subperiod with room for an hour of its downward reserve."""
    return _battery_charge(system, "down", system["battery_charge"])


RESERVE_FAMILIES = (
    reserve_requirement,
    thermal_headroom,
    thermal_footroom,
    hydro_headroom,
    hydro_footroom,
    water_for_reserve_at_start,
    water_for_reserve_at_end,
    battery_headroom,
    battery_footroom,
    charge_for_reserve_at_start,
    charge_for_reserve_at_end,
    room_for_reserve_at_start,
    room_for_reserve_at_end,
)
