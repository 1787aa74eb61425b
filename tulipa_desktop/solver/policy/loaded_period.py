"""One period in HiGHS, solved again and again from its last basis. This runs in the solver process."""

from __future__ import annotations

import threading
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus

from tulipa_desktop.solver.highs.messages import SMALLEST_COEFFICIENT
from tulipa_desktop.solver.highs.scheduler import Highs
from tulipa_desktop.solver.policy.future_cost import CutRows
from tulipa_desktop.solver.policy.pivoting import Vertex, slots_for
from tulipa_desktop.solver.policy.problem import Failure, Problems, Unsolved

_PLAIN = {"output_flag": False, "small_matrix_value": SMALLEST_COEFFICIENT, "mip_abs_gap": 1e-9}
# For a few steps from the last basis, whatever HiGHS prepares costs more than it saves.
_WARM = {"presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 1}
# In this order. The last has the last word, because only without presolve is infeasible told from unbounded.
_LINEAR_WAYS: tuple[dict[str, Any], ...] = ({}, {"solver": "ipm"}, {"presolve": "off"})
_SEARCH_WAYS: tuple[dict[str, Any], ...] = ({}, {"presolve": "off"})
_OPTIMAL = HighsModelStatus.kOptimal
_ROWWISE, _MINIMISE = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
_own = threading.local()


def _highs(**options: Any) -> Any:
    highs = Highs(threads=1)
    for name, value in (_PLAIN | options).items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise Unsolved(Failure("failed", f"it did not accept the option {name} = {value}"))
    return highs


def varying(*by_row: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.any([(each != each[0]).any(axis=0) for each in by_row], axis=0)).astype(np.int32)


class LoadedPeriod:
    """It holds the cuts that are likely to matter, and gets others when they are broken. `terms` are by row."""

    def __init__(self, number: int, terms: tuple[np.ndarray, ...], problems: Problems, cuts: CutRows) -> None:
        if not hasattr(_own, "highs"):
            _own.highs = _highs(**_WARM)
        self._highs, self._number, self.problems, self.cuts = _own.highs, number, problems, cuts
        self._width, self._height = width, height = problems.cost.shape[1], len(terms[0]) - 1
        changed = varying(problems.lower, problems.upper)
        self._bounded, self._limited = changed[changed < width], changed[changed >= width] - np.int32(width)
        self._priced, lower, upper = varying(problems.cost), problems.lower[0], problems.upper[0]
        first = problems.cost[0], lower[:width], upper[:width], lower[width:], upper[width:]
        status = self._highs.passModel(
            width, height, len(terms[2]), _ROWWISE, _MINIMISE, 0.0, *first, *terms, np.zeros(width, dtype=np.int32)
        )
        if status == HighsStatus.kError:
            raise Unsolved(Failure("failed", "it did not accept the model"))
        self._held, self._scenario = list[int](), 0
        self._hold(cuts.likely)

    def _hold(self, cuts: np.ndarray) -> None:
        count, terms, in_cuts = len(cuts), self.cuts.terms[cuts].ravel(), self.cuts.columns
        starts, columns = np.arange(count, dtype=np.int32) * len(in_cuts), np.tile(in_cuts, count)
        sides = self.cuts.constants[cuts], np.full(count, np.inf)
        if count and self._highs.addRows(count, *sides, len(terms), starts, columns, terms) == HighsStatus.kError:
            raise Unsolved(Failure("failed", "it did not accept a cut"))
        self._held += cuts.tolist()

    def turn_to(self, at: int) -> None:
        highs, problems, width = self._highs, self.problems, self._width
        self._scenario, self._lower, self._upper = int(problems.scenarios[at]), problems.lower[at], problems.upper[at]
        if len(columns := self._bounded):
            highs.changeColsBounds(len(columns), columns, self._lower[columns], self._upper[columns])
        if len(rows := self._limited):
            highs.changeRowsBounds(len(rows), rows, self._lower[width:][rows], self._upper[width:][rows])
        if len(columns := self._priced):
            highs.changeColsCost(len(columns), columns, problems.cost[at, columns])

    def run(self, values: np.ndarray) -> Any:
        """Fills in `values`, and gives HiGHS's solution."""
        while True:
            self._highs.run()
            if self._highs.getModelStatus() != _OPTIMAL:
                self.run_afresh()
            solution = self._highs.getSolution()
            values[:] = solution.col_value
            if (cut := self.cuts.broken_at(values)) is None or cut in self._held:
                return solution
            self._hold(np.array([cut]))

    def vertex(self, solution: Any, values: np.ndarray) -> Vertex:
        """The vertex at which the last run ended."""
        width, height, slots = self._width, self._height, slots_for(len(self.cuts.columns))
        basic = self._highs.getBasicVariables()[1]
        basic = np.where(basic < 0, width - 1 - basic, basic)
        is_binding = np.ones(width + height + len(self._held), dtype=bool)
        is_binding[basic] = False
        binding = [self._held[at] for at in np.flatnonzero(is_binding[width + height :]).tolist()]
        return Vertex(
            np.concatenate([basic[basic < width + height], width + height + np.arange(len(binding), slots)]),
            np.array(binding + [-1] * (slots - len(binding))),
            np.concatenate([values, solution.row_value[:height]]),
        )

    def run_afresh(self) -> None:
        """Only HiGHS with all its own precautions is believed when it finds no optimum."""
        careful = self._solved(self._highs.getLp(), _LINEAR_WAYS)
        self._highs.clearSolver()
        self._highs.setBasis(careful.getBasis())
        self._highs.run()
        if self._highs.getModelStatus() != _OPTIMAL:
            self._highs = careful  # the quick settings cannot even keep this optimum

    def _solved(self, model: Any, ways: tuple[dict[str, Any], ...], **options: Any) -> Any:
        """A new HiGHS that holds the optimum, found in the first of `ways` that finds one."""
        for way in ways:
            highs = _highs(**way, **options)
            highs.passModel(model)
            highs.run()
            if (status := highs.getModelStatus()) == _OPTIMAL:
                return highs
        place = self._number, self._scenario
        if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible):
            raise Unsolved(Failure("infeasible", "", *place))
        if status == HighsModelStatus.kUnbounded:
            raise Unsolved(Failure("unbounded", "", *place))
        raise Unsolved(Failure("failed", f"it ended with the status '{highs.modelStatusToString(status)}'", *place))

    def fix_whole_numbers(self, columns: np.ndarray, mip_gap: float) -> None:
        """Fixes them at their best values, so that the linear problem that remains gives the prices."""
        self._hold(np.setdiff1d(np.arange(len(self.cuts.constants)), self._held))
        with_integers = _highs()
        with_integers.passModel(self._highs.getLp())
        with_integers.changeColsBounds(len(columns), columns, self._lower[columns], self._upper[columns])
        with_integers.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
        search = self._solved(with_integers.getLp(), _SEARCH_WAYS, mip_rel_gap=mip_gap)
        whole = np.array(search.getSolution().col_value)[columns].round()
        self._highs.changeColsBounds(len(columns), columns, whole, whole)
