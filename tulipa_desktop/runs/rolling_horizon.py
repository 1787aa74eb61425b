"""Solves a study window by window, for a kind that offers a rolling horizon."""

from __future__ import annotations

from collections.abc import Callable

from tulipa_desktop.kind.interface import Formulation, RollingHorizon
from tulipa_desktop.results.result import WHOLE_UNIT_PRICES, Result, Status, has_whole_units
from tulipa_desktop.solver.highs.messages import Listener, Log
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import error, warning

# It leaves the status and any problems in the result.
SolveWindow = Callable[[Inputs], tuple[Formulation, Solution] | None]


def solve_rolling_horizon(
    horizon: RollingHorizon, solve: SolveWindow, result: Result, tell: Listener
) -> Solution | None:
    status: Status = "optimal"
    for at in range(len(horizon)):
        tell(Log(f"Window {at + 1:,} of {len(horizon):,}\n"))
        solved, known = None, list(result.problems)
        for inputs in horizon.attempts(at):
            result.problems = list(known)
            if (solved := solve(inputs)) or result.status != "infeasible":
                break
        if not solved:
            where = f"There is no solution for {horizon.describe(at)}. "
            where += "Numbers of timesteps below count from its start."
            where += " If the windows before it led there blindly, a longer window will help." if at else ""
            result.problems.insert(0, error(where))
            return None
        status = status if result.status == "optimal" else result.status
        horizon.keep(at, *solved)
    prices = f" {WHOLE_UNIT_PRICES}" if has_whole_units(result) else ""
    result.status, result.gap = status, None
    remark = (
        f"Solved in {len(horizon):,} windows. The cost is that of their kept timesteps, and not the optimum of "
        f"the whole.{prices}"
    )
    result.problems = [warning(remark), *dict.fromkeys(result.problems)]
    return horizon.joined()
