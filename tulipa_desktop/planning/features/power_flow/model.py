"""Lines whose flows follow their reactances."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.power_flow.tables import may_be_absent
from tulipa_desktop.planning.model.expressions.capacity import available_capacity
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.expressions.lines import line_availability, line_capacity
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.model.year_index import VariableSpec
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.time.blocks import Blocks, Elements, overlaps
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family

# Without a limit of its own, a line carries at most so many times all the demand, capacity and trade that are given.
_ROOM = 10.0


@cached
def _mismatch(system: System) -> tuple[Blocks, Linear, np.ndarray]:
    """By how much each line's flow departs from its angles, and whether it can carry anything then."""
    every = system.flow_blocks
    lines = np.flatnonzero(every.elements["dc_opf"])
    source, target = (system.asset_at[end][lines] for end in (OUT, IN))
    own = np.stack([every.numbers[lines], system.own_partitions[source], system.own_partitions[target]], axis=1)
    numbers = np.array(list(map(system.partitions.fine, own.tolist())), dtype=np.int64)
    blocks = Blocks(every.elements.chosen(lines), system.partitions, numbers)
    _, rows, entries, _ = overlaps(blocks, np.arange(len(lines)), every, lines)
    flow = system.program.terms(len(blocks), rows, system.flow, entries, blocks["reactance"][rows])
    difference = system.during(blocks, "angle", source) - system.during(blocks, "angle", target)
    difference -= np.radians(blocks["phase_shift"])
    is_there = np.ones(len(blocks), dtype=bool)
    if system.is_physical and len(lines):
        is_there[rows] = ~_is_out_of_service(system)[entries]
    return blocks, flow - difference * system.inputs.setting("power_system_base"), is_there


@family()
def dc_power_flow(system: System) -> Rows:
    """A line's flow times its reactance is the power base times the difference of its ends' angles, less any shift."""
    blocks, mismatch, is_there = _mismatch(system)
    return Rows(blocks, mismatch.equals(0.0), where=is_there & ~np.isin(blocks.rows, optional_lines(system).rows))


def _highest_capacity(system: System) -> np.ndarray:
    """For each row of the flows, either way."""
    return np.max([system.program.highest(capacity) for capacity in line_capacity(system).values()], axis=0)


@cached
def _most_capacity(system: System) -> np.ndarray:
    most = _highest_capacity(system)
    return np.where(np.isfinite(most), most, _ROOM * _known_sizes(system).sum())


def _known_sizes(system: System) -> np.ndarray:
    """For each asset: the most MW that the study says it moves. A profile may hold the MW itself."""
    given = np.abs([system.asset(each) for each in ("peak_demand", "initial_capacity", "buy_limit", "sell_limit")])
    sizes, plants = np.nan_to_num(given, posinf=0).sum(axis=0), system.own(system.assets(*SIZED_TYPES))
    np.maximum.at(sizes, consumer_blocks(system).rows, np.abs(demand_of(system).constant))
    offered = available_capacity(system, plants)
    most = system.program.highest(offered)
    np.maximum.at(sizes, plants.rows, np.where(np.isfinite(most), most, offered.constant))
    return sizes


@family()
def line_stands(system: System) -> Rows:
    """A line that may be absent has capacity only if it stands."""
    lines = optional_lines(system)
    if not len(lines):
        return Rows(lines, system.program.zeros(0).at_most(0.0))
    both_ways = line_capacity(system)[FORWARD][lines.rows] + line_capacity(system)[BACKWARD][lines.rows]
    return Rows(lines, both_ways.at_most(system.each("is_standing") * (2 * _most_capacity(system)[lines.rows])))


def _tied_if_standing(system: System, sign: float) -> Rows:
    """±mismatch ≤ M × (1 − stands), where M = Σ (reactance × capacity + shift) over all lines bounds any angle gap."""
    (blocks, mismatch, is_there), lines = _mismatch(system), optional_lines(system)
    if not len(lines):
        none = Blocks(lines, system.partitions, lines.rows)
        return Rows(none, system.program.zeros(0).at_most(0.0))
    every = blocks.elements
    shifts = np.abs(np.radians(every["phase_shift"])) * system.inputs.setting("power_system_base")
    widest = float((every["reactance"] * _most_capacity(system)[every.rows] + shifts).sum())
    is_optional = np.isin(blocks.rows, lines.rows)
    own = np.searchsorted(lines.rows, blocks.rows[is_optional])
    stands = system.program.terms(len(blocks), np.flatnonzero(is_optional), system.variables["is_standing"], own)
    return Rows(blocks, (mismatch * sign).at_most((-stands + 1.0) * widest), where=is_there & is_optional)


@family()
def angles_tied_above(system: System) -> Rows:
    """If it stands, its flow is at most what its angles give."""
    return _tied_if_standing(system, 1.0)


@family()
def angles_tied_below(system: System) -> Rows:
    """And at least that."""
    return _tied_if_standing(system, -1.0)


def _is_out_of_service(system: System) -> np.ndarray:
    """For each flow block: whether it can carry nothing either way, whatever is decided."""
    blocks = system.flow_blocks
    available = np.maximum(line_availability(system, blocks, FORWARD), line_availability(system, blocks, BACKWARD))
    return (_highest_capacity(system)[blocks.rows] <= 0) | (available <= 0)


def angle(system: System) -> VariableSpec:
    """Voltage angle, radians."""
    is_on_grid = system.has_flows(IN, OUT, where=system.flow_blocks.elements["dc_opf"])
    return VariableSpec(system.own(system.assets(where=is_on_grid)), -np.inf)


def is_standing(system: System) -> VariableSpec:
    """Whether anything stands of a line that follows its reactance."""
    return VariableSpec(optional_lines(system), 0.0, 1.0, True)


@cached
def optional_lines(system: System) -> Elements:
    """Those that follow their reactance, and may be left unbuilt or retired whole."""
    return Elements(system.inputs, "flows", np.flatnonzero(may_be_absent(system.inputs, system.years.inputs)))
