"""What a solution does that the model allows and no real plant could: it gets rid of energy by moving it in circles."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.efficiency import changes_energy
from tulipa_desktop.planning.model.expressions.flows import gross_load, has_backflow, sent_total
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import IN, OUT, System
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.planning.tables.conditions import is_line
from tulipa_desktop.planning.time.blocks import Blocks
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.validation import ValidationReport

_NOISE = 1e-6  # of all that the element moves

_STORES = (
    "it charges and discharges at once, by {energy} MWh{when}, which no real store can do. The losses get rid of "
    "surplus energy. To forbid it, switch on 'Storage details' in Settings and set 'Charging and discharging at once' "
    "to binary. If energy has no other way through, add a flow that goes round the store."
)
_LINES = (
    "it sends both ways at once, by {energy} MWh{when}, which no real line can do. The losses get rid of surplus "
    "energy. Give the surplus another way out, such as a consumer whose balance is >=, or remove the negative cost or "
    "the minimum output that causes it."
)


_UNBUILT = (
    "it is not built, but its reactance still ties the voltage angles at its ends together, which raises the cost. "
    "Untick 'Active' and solve again."
)


def solution_warnings(pathway: Pathway, solution: Solution) -> list[Problem]:
    report = ValidationReport(pathway.years.inputs)
    solved = [YearSolution(pathway, year, solution) for year in pathway.systems]
    for table, measure, message in (("assets", _in_stores, _STORES), ("flows", _on_lines, _LINES)):
        by_year = np.array([measure(each) for each in solved])
        worst = int(by_year.sum(axis=1).argmax())
        energy, rows, year = by_year[worst].sum(), by_year.sum(axis=0) > 0, solved[worst].system.year
        when = " together" * bool(np.count_nonzero(by_year[worst]) > 1) + f" in {year}" * bool(year)
        amount = f"{energy:,.0f}" if energy >= 100 else f"{energy:.3g}"
        report.grouped(table, rows, None, message.format(energy=amount, when=when))
    report.grouped("flows", np.any([_ties_unbuilt(each) for each in solved], axis=0), "dc_opf", _UNBUILT)
    return report.problems


def waste(pathway: Pathway, solution: Solution) -> np.ndarray | None:
    """Where a surplus is free, moving it in circles costs as little as curtailing it, and a solver may do either."""
    solved = [YearSolution(pathway, year, solution) for year in pathway.systems]
    if not any(measure(each).any() for each in solved for measure in (_in_stores, _on_lines)):
        return None
    weights = np.zeros(pathway.program.width)
    for system in pathway.systems.values():
        blocks = system.flow_blocks
        is_gross = ~blocks.elements["is_transport"] | has_backflow(system)
        sent = sent_total(system, system.hours(blocks) * is_gross[blocks.element]).matrix
        np.add.at(weights, sent.indices, sent.data)
    return weights


def _ties_unbuilt(solved: YearSolution) -> np.ndarray:
    """For each row of the flows."""
    blocks, duals = solved.duals_of("dc_power_flow")
    is_absent = np.max(list(solved.line_capacity.values()), axis=0) < 1e-9
    return np.asarray(is_absent & (np.bincount(blocks.rows, np.abs(np.nan_to_num(duals)), len(is_absent)) > 1e-6))


def _both_ways(system: System, blocks: Blocks, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The MWh by which two powers overlap, for each row of the blocks' table."""
    hours = system.hours(blocks) * system.periods.rep_period_weights[system.span(blocks)]
    count = system.inputs.length(blocks.elements.table)
    both, moved = (np.bincount(blocks.rows, each(one, other) * hours, count) for each in (np.minimum, np.maximum))
    return np.where(both > _NOISE * np.maximum(moved, 1.0), both, 0.0)


def _in_stores(solved: YearSolution) -> np.ndarray:
    """A store that neither loses nor earns by it comes to the same thing as one that takes only the difference."""
    system, cheapest = solved.system, {end: np.full(len(solved.capacity), np.inf) for end in (IN, OUT)}
    for end, costs in cheapest.items():
        np.minimum.at(costs, system.asset_at[end], system.flow_blocks.elements["variable_cost"])
    matters = [system.has_flows(end, where=loses) for end, loses in changes_energy(system).items()]
    matters.append(cheapest[IN] + cheapest[OUT] < 0)
    blocks = system.fine(system.assets("storage", where=np.any(matters, axis=0)), IN, OUT)
    return _both_ways(system, blocks, *(gross_load(system, blocks, end).value(solved.values) for end in (IN, OUT)))


def _on_lines(solved: YearSolution) -> np.ndarray:
    """A line may also be written as two plain flows, of which the first is named."""
    system, blocks = solved.system, solved.system.flow_blocks
    energy, flows = _both_ways(system, blocks, solved.forward, solved.backward), blocks.elements
    is_plain = is_line(system.inputs)[flows.rows] & ~flows["is_transport"]
    ends = {(system.asset_at[OUT][at], system.asset_at[IN][at]): at for at in np.flatnonzero(is_plain)}
    matters = changes_energy(system)[IN] | (flows["variable_cost"] < 0)
    pairs = [
        (at, back) for (a, b), at in ends.items() if (back := ends.get((b, a), -1)) > at and matters[[at, back]].any()
    ]
    if not pairs:
        return energy
    there, back = np.array(pairs).T
    steps = system.steps(flows.chosen(there))
    power = blocks.by_step(solved.power)
    return np.asarray(energy + _both_ways(system, steps, power[:, there].T.ravel(), power[:, back].T.ravel()))
