"""Presolves a model, follows the central path, and goes on to a vertex. This runs in the solver process.

It settles nothing but an optimum. A model that seems to have none is left to HiGHS, which can prove it.
"""

from __future__ import annotations

import time
import warnings

import highspy
import numpy as np

from tulipa_desktop.solver import machine
from tulipa_desktop.solver.highs.instance import DEVEX, HighsInstance, highs_basis
from tulipa_desktop.solver.highs.linear_program import LinearProgram
from tulipa_desktop.solver.highs.messages import Gap, Listener, Log
from tulipa_desktop.solver.methods.interior.crossover import Crossover, Optimum
from tulipa_desktop.solver.methods.interior.newton import Singular
from tulipa_desktop.solver.methods.interior.path import CentralPath, Point
from tulipa_desktop.solver.methods.interior.standard_form import StandardForm, typical_size
from tulipa_desktop.solver.methods.interior.structure import Structure, structure_of

MOST_STEPS_TO_A_VERTEX = 1500
_MOST_ROWS_TO_FREE = 400_000  # with more, freeing the linking variables takes much memory and seldom ends soon
_WIDEST = 900  # band and border together
_MOST_ITERATIONS, _PATIENCE = 300, 25
_GAP, _RESIDUAL = 1e-9, 1e-6
_NEAR_ENOUGH = 1e-5  # for the simplex method to go on from
_PROVEN_GAP, _DUAL_TOLERANCE = 3e-8, 1e-5


class Diverged:
    """The path led to no optimum, so there may be none."""


def run_interior(model: HighsInstance, tell: Listener, needs_basis: bool = False) -> Optimum | Diverged | None:
    """An optimum with a basis is left in `model` too. Without an optimum, the model is left as it was."""
    model.keep_to_the_deadline()
    with model.silenced():
        model.highs.presolve()
        machine.give_back_memory()
        found = None
        if model.highs.getModelPresolveStatus() in _PRESOLVED:
            program = LinearProgram.of_highs(model.highs.getPresolvedLp())
            if (structure := structure_of(program)) and _is_affordable(structure):
                found = _optimum(model, program, structure, tell, needs_basis)
    if not isinstance(found, Optimum):
        model.highs.clearSolver()
    return found


_PRESOLVED = (highspy.HighsPresolveStatus.kReduced, highspy.HighsPresolveStatus.kNotReduced)


def _is_affordable(structure: Structure) -> bool:
    width = structure.width + structure.border
    return width <= _WIDEST and 8 * width * len(structure.band_rows) < machine.free_memory() / 2


def _optimum(
    model: HighsInstance, program: LinearProgram, structure: Structure, tell: Listener, needs_basis: bool
) -> Optimum | Diverged | None:
    tell(Log(f"Interior point method: {len(structure.band_rows):,} rows along time, a border of {structure.border}.\n"))
    form = StandardForm(program, structure)
    if not (point := _end_of_path(form, model.deadline, tell)):
        tell(Log("That found no optimum, so HiGHS takes over.\n"))
        tell(Gap(np.inf, has_solution=False))
        return Diverged()
    tell(Log("HiGHS goes on from there to a vertex.\n"))
    inside, typical = Optimum(*form.restored(point.x, point.y, point.z)), (form.amount, form.money)
    del form, point
    machine.give_back_memory()
    crossover = Crossover(program, structure, model.request.options, model.deadline)
    if not crossover.start(inside, *typical):
        return None
    is_long, vertex = len(model.request.row_lower) > _MOST_ROWS_TO_FREE, None
    if not needs_basis and (is_long or not (vertex := crossover.vertex(MOST_STEPS_TO_A_VERTEX))):
        for fixed in crossover.with_linking_fixed():
            found = _postsolved(model, program, fixed)
            if found and is_proven(LinearProgram.of_request(model.request), found):
                tell(Log("The prices are those of the interior point, and prove the optimum.\n"))
                return found
    vertex = vertex or crossover.vertex()
    del crossover  # its memory serves the whole model next
    machine.give_back_memory()
    return _postsolved(model, program, vertex) if vertex else None


def _end_of_path(form: StandardForm, deadline: float, tell: Listener) -> Point | None:
    """The best iterate, if it is near an optimum. It gives up when neither the gap nor the residual halves."""
    best, errors, marks, since = None, np.inf, np.full(2, np.inf), 0
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            for number, point in enumerate(CentralPath(form).points()):
                now = np.array([point.gap, max(point.residual, _RESIDUAL / 1000)])
                if not np.isfinite(now).all() or time.monotonic() > deadline:
                    break
                if (own := max(point.gap, point.residual * _GAP / _RESIDUAL)) < errors:
                    best, errors = point, own
                marks, since = (np.minimum(marks, now), 0) if (now < marks / 2).any() else (marks, since + 1)
                _report(number, point, tell)
                patience = _PATIENCE if errors > 100 * _GAP else 3
                if errors < _GAP or since > patience or number >= _MOST_ITERATIONS or point.gap < _GAP / 1e4:
                    break
    except Singular:
        pass
    return best if errors < _NEAR_ENOUGH and time.monotonic() < deadline else None


def _report(number: int, point: Point, tell: Listener) -> None:
    if point.gap < 1:
        tell(Gap(point.gap, has_solution=False))
        if number % 5 == 0:
            tell(Log(f"Step {number}: the gap is {100 * point.gap:.2g}%\n"))


def _postsolved(model: HighsInstance, program: LinearProgram, found: Optimum) -> Optimum | None:
    solution = highspy.HighsSolution()
    solution.col_value, solution.col_dual = found.values, program.cost - program.matrix.T @ found.duals
    solution.row_value, solution.row_dual = program.matrix @ found.values, found.duals
    solution.value_valid = solution.dual_valid = True
    if not found.basis:
        model.highs.postsolve(solution)
        whole = model.highs.getSolution()
        return Optimum(np.array(whole.col_value), np.array(whole.row_dual)) if whole.dual_valid else None
    model.set(simplex_dual_edge_weight_strategy=DEVEX)
    model.highs.postsolve(solution, highs_basis(found.basis))
    values, duals = model.solution()
    return None if duals is None else Optimum(values, duals, model.basis(values))


def is_proven(program: LinearProgram, found: Optimum) -> bool:
    """Whether the values are feasible, and the duals show that nothing is cheaper."""
    size, money = abs(program.matrix), np.abs(program.cost)
    typical = typical_size(money)
    columns = (found.values, np.abs(found.values), program.cost - program.matrix.T @ found.duals)
    rows = (program.matrix @ found.values, size @ np.abs(found.values), found.duals)
    gap, slack = 0.0, 1e-6 + 1e-8 * typical_size(found.values)
    for (level, extent, dual), lower, upper, scale in (
        (columns, program.lower, program.upper, money + size.T @ np.abs(found.duals) + typical),
        (rows, program.row_lower, program.row_upper, typical),
    ):
        bound = np.where(dual > 0, lower, upper)
        has_bound = np.isfinite(bound)
        is_feasible = np.all(np.maximum(lower - level, level - upper) <= slack + 1e-9 * extent)
        if not is_feasible or np.any((np.abs(dual) > _DUAL_TOLERANCE * scale) & ~has_bound):
            return False
        gap += np.abs(dual * (level - np.where(has_bound, bound, 0))).sum()
    return bool(gap <= _PROVEN_GAP * max(1.0, abs(program.cost @ found.values + program.offset)))
