"""What a solution does that the model allows, and that no real plant could."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.pathway import Pathway
from tulipa_desktop.planning.results.circulation import Circles
from tulipa_desktop.planning.results.year_solution import YearSolution
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.validation import ValidationReport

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
