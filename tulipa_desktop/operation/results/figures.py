"""The figures of an operation result."""

from __future__ import annotations

from collections.abc import Callable

from tulipa_desktop.operation.results.saved_cuts import saved_memory
from tulipa_desktop.results.figures import FIGURES, TOTAL_COST
from tulipa_desktop.results.result import SCENARIO_COSTS, Result
from tulipa_desktop.results.summary import BySubject, Figure, Summary


def _of_policy(
    id: str, label: str | Callable[[Summary], str], unit: str, read: Callable[[Result], float | None]
) -> Figure:
    def value(summary: Summary) -> BySubject:
        number = read(summary.result) if summary.result.has_policy and summary.is_whole else None
        return {} if number is None else {"": number}

    return Figure(id, label, unit, value, "study", rank=None)


def _bound_label(summary: Summary) -> str:
    return "Risk-adjusted bound" if summary.result.basis.is_risk_averse else "Bound"


def _mean_cost(table: str) -> Callable[[Result], float]:
    return lambda result: float(result.tables[table]["cost"].mean())


def _deficit_risk(result: Result) -> float:
    return float(100 * (result.tables["sampled_costs"]["deficit"] > 0).mean())


OPERATION_FIGURES = (
    TOTAL_COST,
    *FIGURES,
    _of_policy("bound", _bound_label, "{money}", lambda result: result.bound),
    _of_policy("iterations", "Iterations", "", lambda result: result.iterations),
    _of_policy("inflow_memory", "Inflow memory, periods", "", lambda result: saved_memory(result) or None),
    _of_policy("sampled_cost", "Mean cost, sampled paths", "{money}", _mean_cost("sampled_costs")),
    _of_policy("scenario_cost", "Mean cost, scenario paths", "{money}", _mean_cost(SCENARIO_COSTS)),
    _of_policy("deficit_risk", "Deficit risk, sampled paths", "%", _deficit_risk),
)
