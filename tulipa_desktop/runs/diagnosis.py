"""Why a study has no optimum, found by solving it again in a looser form."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.runs.giving_way import without_limits
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.diagnosis.causes import explain_infeasible, explain_unbounded
from tulipa_desktop.solver.diagnosis.relaxation import directions
from tulipa_desktop.solver.diagnosis.verdicts import is_bounded, is_feasible
from tulipa_desktop.solver.highs.messages import Answer, Log, Options, Progress
from tulipa_desktop.solver.methods.decomposition import decompose
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.scaling import scaled
from tulipa_desktop.solver.process.parent import SolverProcess
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, error
from tulipa_desktop.study.validation import ValidationReport

# Gives the causes of a verdict, or none if our own check contradicts it.
Explain = Callable[[str], list[Problem]]

_MOST_SECONDS = 600.0  # for each looser form
_GENERAL = {
    "infeasible": "The study is infeasible: nothing meets every demand and limit at once. The cause could not be "
    "traced to an element: look at what a script has added, or try a quick check of fewer steps.",
    "unbounded": "The study is unbounded: its cost can fall without end. Look for a negative cost that nothing limits.",
}


def explain(
    status: str,
    inputs: Inputs,
    arrays: Arrays,
    options: Options,
    tell: Callable[[Progress], None],
    cancellation: Cancellation,
) -> list[Problem]:
    """The causes of the solver's verdict `status`. There are none only if our own check contradicts it."""

    def solve(looser: Arrays) -> Answer:
        with SolverProcess(cancellation) as process:
            own = replace(options, mip_gap=1e-6, time_limit=min(options.time_limit, _MOST_SECONDS))
            pieces = decompose((model := scaled(looser)).arrays, own, 1.0)
            return model.restored(process.solve(pieces, lambda step: tell(step) if isinstance(step, Log) else None))

    report = ValidationReport(inputs)
    if status == "unbounded":
        best_direction = solve(directions(arrays))
        if is_bounded(arrays, best_direction):
            return []
        explain_unbounded(arrays, best_direction, report)
    else:
        from tulipa_desktop.solver.modelling.pyomo_model import ModelReader, pyomo_model  # Pyomo is slow to import

        formulation = kind_of(inputs.study).formulate(inputs)
        formulation.add_families(cancellation, limits_as_rows=True)
        with_rows = without_limits(ModelReader(pyomo_model(formulation.program)).arrays, formulation.gives_way)
        explain_infeasible(with_rows, formulation.program, formulation.explanation(), solve, report)
        # That model was made from the study, so it lacks whatever a script has added to `arrays`.
        if not report.problems and is_feasible(arrays, solve):
            return []
    return report.problems or [error(_GENERAL[status])]
