"""What a solution may do and no real plant could, such as moving energy in circles: its prevention, and warnings."""

from __future__ import annotations

from functools import cache, cached_property
from itertools import zip_longest

import numpy as np

from tulipa_desktop.planning.model.expressions.capacity import installed_capacity
from tulipa_desktop.planning.model.expressions.demand import consumer_blocks, demand_of
from tulipa_desktop.planning.model.expressions.flows import has_backflow, is_two_way, sent_total
from tulipa_desktop.planning.model.opposites import Opposites, opposites
from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.model.year_index import YearIndex, in_year_at
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.solver.modelling.exclusions import Exclusions
from tulipa_desktop.solver.modelling.linear import Linear, stacked
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.validation import ValidationReport

_NOISE = 1e-6  # of all that the element moves
_ALLOWING = "may_run_both_ways"
_AT_ONCE = {
    "assets": "it charges and discharges at once, by {energy} MWh{when}, which no real store can do.",
    "flows": "it sends both ways at once, by {energy} MWh{when}, which no real line or meter can do.",
}
_NO_OTHER_WAY = {
    "assets": "there is no solution unless it charges and discharges at once, first in {when}. If energy has no other "
    "way through, add a flow that goes round the store. If it is a surplus, give that another way out.",
    "flows": "there is no solution unless it sends both ways at once, first in {when}, to burn a surplus in its "
    "losses. Give the surplus another way out, such as a consumer whose balance is >=.",
}


def circulation(pathway: Pathway) -> Circles | None:
    found = Circles(pathway)
    return found if found.parts else None


class Circles:
    def __init__(self, pathway: Pathway) -> None:
        self._pathway = pathway
        self.parts = [(system, each) for system in pathway.systems.values() for each in opposites(system)]

    @cached_property
    def forbidden(self) -> Exclusions:
        parts, program = [each for _, each in self.parts], self._pathway.program
        kept = np.flatnonzero(~np.concatenate([each.is_allowed for each in parts]))
        index = YearIndex(dict(enumerate(each.blocks for each in parts)))
        firsts = np.cumsum([0, *(len(each.blocks.elements) for each in parts)])
        times = {year: at for at, year in enumerate(self._pathway.systems)}

        def joined(amounts: list[Linear]) -> Linear:
            return stacked(amounts, program.width)[kept]

        def bounds() -> tuple[np.ndarray, np.ndarray]:
            one, other = zip(*(each.bounds() for each in parts), strict=True)
            return np.concatenate(one)[kept], np.concatenate(other)[kept]

        def cuts() -> list[Linear]:
            rows = zip_longest(*(each.cuts() for each in parts))
            none = [program.zeros(len(each.blocks)) for each in parts]
            return [joined([none[at] if cut is None else cut for at, cut in enumerate(row)]) for row in rows]

        segments = [in_year_at(each.blocks.segments(), times[system.year]) for system, each in self.parts]
        return Exclusions(
            joined([each.one for each in parts]),
            joined([each.other for each in parts]),
            np.concatenate([first + each.blocks.element for first, each in zip(firsts, parts, strict=False)])[kept],
            np.concatenate(segments)[kept],
            lambda entry: index.place(int(kept[entry])),
            cache(bounds),
            cache(cuts),
            np.concatenate([each.is_profitable for each in parts])[kept],
            max(map(_usual_size, self._pathway.systems.values())),
        )

    def waste(self, values: np.ndarray) -> np.ndarray | None:
        is_broken = self.forbidden.overlaps(values).any()
        if not is_broken and not any(_moved_both_ways(system, each, values).any() for system, each in self.parts):
            return None
        weights = np.zeros(self._pathway.program.width)
        for system in self._pathway.systems.values():
            blocks = system.flow_blocks
            is_gross = ~blocks.elements["is_transport"] | has_backflow(system) | ~is_two_way(system)
            sent = sent_total(system, system.hours(blocks) * is_gross[blocks.element]).matrix
            np.add.at(weights, sent.indices, sent.data)
        return weights

    def why_infeasible(self, values: np.ndarray) -> list[Problem]:
        report, pairs = ValidationReport(self._pathway.years.inputs), self.forbidden
        broken = np.flatnonzero(pairs.overlaps(values))
        for entry in broken[np.unique(pairs.owners[broken], return_index=True)[1]].tolist():
            place = pairs.place(entry)
            allowing = filling("Allow both at once", place.table, _ALLOWING, [place.position], True)
            message = _NO_OTHER_WAY[place.table].format(when=place.when)
            report.cell("error", place.table, place.position, _ALLOWING, message, [allowing])
        return report.problems

    def warn(self, report: ValidationReport, values: np.ndarray) -> None:
        """Of what the study allows, or a search that was cut short has left."""
        years = list(self._pathway.systems)
        for table, message in _AT_ONCE.items():
            by_year = np.zeros((len(years), report.inputs.length(table)))
            for system, each in self.parts:
                if each.blocks.elements.table == table:
                    by_year[years.index(system.year)] += _moved_both_ways(system, each, values)
            worst = int(by_year.sum(axis=1).argmax())
            energy, when = by_year[worst].sum(), " together" if np.count_nonzero(by_year[worst]) > 1 else ""
            amount = f"{energy:,.0f}" if energy >= 100 else f"{energy:.3g}"
            said = message.format(energy=amount, when=f"{when} in {years[worst]}" if years[worst] else when)
            label = report.inputs.schema[table].column(_ALLOWING).label
            remedy = f"To forbid it, use physical rules, untick '{label}', and let the search finish."
            report.grouped(table, by_year.sum(axis=0) > 0, None, f"{said} {remedy}")


def _usual_size(system: System) -> float:
    """The MW of all demand at its peak, or without any, of the largest plant."""
    demand = consumer_blocks(system).by_step(np.abs(demand_of(system).constant)).sum(axis=1).max(initial=0)
    return float(demand or installed_capacity(system).constant.max(initial=0) or 1.0)


def _moved_both_ways(system: System, pairs: Opposites, values: np.ndarray) -> np.ndarray:
    """The MWh by which the two overlap, for each row of their table."""
    blocks, one, other = pairs.blocks, pairs.one.value(values), pairs.other.value(values)
    hours = system.hours(blocks) * system.periods.rep_period_weights[system.span(blocks)]
    count = system.inputs.length(blocks.elements.table)
    both, moved = (np.bincount(blocks.rows, each(one, other) * hours, count) for each in (np.minimum, np.maximum))
    return np.where(both > _NOISE * np.maximum(moved, 1.0), both, 0.0)


_UNBUILT = (
    "it is not built, but its reactance still ties the voltage angles at its ends together, which raises the cost. "
    "Untick 'Ties angles even if absent' and solve again."
)


def solution_warnings(pathway: Pathway, solution: Solution) -> list[Problem]:
    report = ValidationReport(pathway.years.inputs)
    solved = [YearSolution(pathway, year, solution) for year in pathway.systems]
    Circles(pathway).warn(report, solution.values)
    report.grouped("flows", np.any([_ties_unbuilt(each) for each in solved], axis=0), "dc_opf", _UNBUILT)
    return report.problems


def _ties_unbuilt(solved: YearSolution) -> np.ndarray:
    """For each row of the flows."""
    blocks, duals = solved.duals_of("dc_power_flow")
    is_absent = np.max(list(solved.line_capacity.values()), axis=0) < 1e-9
    return np.asarray(is_absent & (np.bincount(blocks.rows, np.abs(np.nan_to_num(duals)), len(is_absent)) > 1e-6))
