"""Check, build, solve, verify: the one path that the window, the command line and scripts all take."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from tulipa_desktop.kind.interface import Formulation
from tulipa_desktop.kind_registry import Checked, find_problems, kind_of, memory_warning
from tulipa_desktop.results.dates import START_COLUMN
from tulipa_desktop.results.result import Result
from tulipa_desktop.runs.attempts import verified_answer
from tulipa_desktop.runs.diagnosis import explain
from tulipa_desktop.runs.giving_way import answer_giving_way
from tulipa_desktop.runs.one_way import OneWaySearch
from tulipa_desktop.runs.policy import solve_by_policy
from tulipa_desktop.runs.rolling_horizon import solve_rolling_horizon
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Answer, Listener, Log, Options, Phase, Progress
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.solver.modelling import verification
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.solver.modelling.pyomo_import import import_pyomo
from tulipa_desktop.solver.process.parent import SolverProcess
from tulipa_desktop.study.calendar import calendar_of
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, error, errors_first, has_errors, warning
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.validation import ValidationReport

_OUT_OF_TIME = "The time limit ran out before a solution was found. Raise it in Settings, or simplify the study."
_NUMERICAL_REMEDY = (
    "Other algorithms and rescaled numbers failed too. Look for numbers of very different sizes, such as a stand-in "
    "for 'unlimited'."
)


@dataclass(frozen=True)
class BuiltModel:
    """What a Pyomo model remembers of its study, so that it can be solved and its results read."""

    inputs: Inputs
    formulation: Formulation

    def __deepcopy__(self, _: object) -> BuiltModel:
        return self  # a clone of the model can share it: nothing in it changes


def study_of(model: Any) -> Study:
    built = getattr(model, "_built", None)
    if not isinstance(built, BuiltModel):
        raise TypeError("Expected a study, or a model made by tulipa_desktop.build_model.")
    return built.inputs.study


def build(inputs: Inputs, cancellation: Cancellation) -> Any:
    """The Pyomo model of a study that has passed its checks."""
    import_pyomo()  # only now, because it is slow
    from tulipa_desktop.solver.modelling.pyomo_model import pyomo_model

    formulation = kind_of(inputs.study).formulate(inputs)
    formulation.add_families(cancellation)
    model = pyomo_model(formulation.program)
    model._built = BuiltModel(inputs, formulation)
    return model


def read_model(model: Any) -> Any:
    """The model's arrays, as a `ModelReader`, once they are known to be fit for the solver."""
    from tulipa_desktop.solver.modelling.pyomo_model import ModelReader

    reader, report = ModelReader(model), ValidationReport(model._built.inputs)
    verification.check_numbers(reader.arrays, report)
    if report.problems:
        raise StudyError(report.problems)
    return reader


def write_model_file(model: Any, path: Path) -> None:
    """The path's suffix chooses the format."""
    from tulipa_desktop.solver.modelling.model_file import model_file  # SciPy would slow the window's start

    with SolverProcess(Cancellation()) as process:
        process.write(model_file(read_model(model).arrays, model._program, path.absolute()))


def run(
    study: Study,
    model: Any = None,
    listener: Listener | None = None,
    cancellation: Cancellation | None = None,
    first_steps: int | None = None,
    bases: BasisCache | None = None,
    checked: Checked | None = None,
    policy: Result | None = None,
) -> Result:
    """Solves `study`, or `model` with the settings of `study`. Raises `Cancelled` if asked to stop.

    In the policy mode, it starts from the cuts of the result `policy`.
    """
    return _Run(study, listener, cancellation or Cancellation(), bases, checked).finish(model, first_steps, policy)


class _Run:
    def __init__(
        self,
        study: Study,
        listener: Listener | None,
        cancellation: Cancellation,
        bases: BasisCache | None,
        checked: Checked | None,
    ) -> None:
        self._study, self._bases, self._checked = study, bases, checked
        self._listener = listener
        self._cancellation = cancellation
        self._result = Result("invalid", study.money, declarations=kind_of(study).result_tables)
        self._margin = 0.0
        self._clock = "build"
        self._since = time.perf_counter()

    def finish(self, model: Any, first_steps: int | None, policy: Result | None) -> Result:
        result = self._result
        try:
            self._solve(model, first_steps, policy)
        except StudyError as refusal:
            result.problems += refusal.problems
        except MemoryError:
            result.status, result.objective = "failed", None
            result.problems.append(error("There is not enough memory for this model. Use fewer or longer timesteps."))
        self._switch_clock("")
        result.problems = errors_first(result.problems)
        return result

    def _solve(self, model: Any, first_steps: int | None, policy: Result | None) -> None:
        result, inputs = self._result, self._checked.inputs if self._checked else Inputs(self._study)
        self._tell(Phase("check"))
        result.problems = list(self._checked.problems) if self._checked else find_problems(inputs)
        result.fingerprint = inputs.fingerprint if model is None else ""
        if has_errors(result.problems):
            return
        if shortened := first_steps and kind_of(self._study).first_steps(inputs, first_steps):
            inputs, result.is_partial = shortened[0], True
            result.problems.insert(
                0, warning(f"Partial: only {shortened[1]} were solved. Costs and totals are theirs alone.")
            )
        if model is None and (crowded := memory_warning(inputs)):
            result.problems.append(crowded)
            self._tell(Log(f"{crowded.message}\n"))
        self._tell(Phase("build"))
        with SolverProcess(self._cancellation) as process:
            is_own = model is None
            model = build(inputs, self._cancellation) if model is None else model
            self._tell(Phase("load"))
            reader, formulation = read_model(model), model._built.formulation
            result.variables, result.constraints = len(reader.arrays.cost), reader.counted_rows
            if formulation.policy:
                why = partial(self._explain, process, inputs, reader)
                solve_by_policy(inputs, formulation, reader, policy, process, result, self._tell, why)
                solution = None
            elif horizon := is_own and kind_of(self._study).rolling_horizon(inputs, formulation):
                self._bases = self._bases or BasisCache()
                solution = solve_rolling_horizon(horizon, partial(self._solve_window, process), result, self._tell)
            else:
                solution = self._solve_model(process, model, reader)
        if solution:
            self._tell(Phase("results"))
            result.tables = formulation.result_tables(solution)
            result.problems = formulation.solution_warnings(solution) + result.problems
            result.objective, result.basis = solution.objective, replace(formulation.basis, margin=self._margin)
        if result.tables:
            _add_dates(result, inputs)
            kind_of(self._study).complete(result, inputs)

    def _solve_window(self, process: SolverProcess, inputs: Inputs) -> tuple[Formulation, Solution] | None:
        model = build(inputs, self._cancellation)
        solution = self._solve_model(process, model, read_model(model))
        return (model._built.formulation, solution) if solution else None

    def _solve_model(self, process: SolverProcess, model: Any, reader: Any) -> Solution | None:
        """Leaves the status and any problems in the result."""
        result, built = self._result, model._built
        options, least_weight = self._options(), built.formulation.least_weight

        def solve(arrays: Any, explains: bool) -> tuple[Answer, list[Problem]]:
            why = partial(self._explain, process, built.inputs, reader) if explains else None
            asked = (process, built.inputs, arrays, options, least_weight, self._tell)
            if circulation := built.formulation.circulation():
                return OneWaySearch(circulation, *asked).solve(self._bases, why)
            return verified_answer(*asked, self._bases, why)

        # The gap of a search is a share of the cost that decisions can change.
        is_own_objective = reader.arrays.offset == built.formulation.program.constant_cost
        sunk = built.formulation.sunk_cost if is_own_objective else 0.0
        arrays = replace(reader.arrays, offset=reader.arrays.offset - sunk)
        answer, faults = answer_giving_way(arrays, built.formulation.gives_way, solve)
        is_stopped = answer.status == "time_limit" and self._cancellation.stop.is_requested
        result.status = "stopped" if is_stopped else answer.status
        if answer.status in ("infeasible", "unbounded"):
            result.problems += faults
            return None
        result.problems = _remarks(answer, is_stopped) + result.problems
        if answer.values is None:
            return None
        if faults:
            result.status = "failed"
            result.problems += faults
            return None
        result.gap = answer.gap if answer.gap is not None and math.isfinite(answer.gap) else None
        solution: Solution = reader.accept(answer.values, answer.duals)
        self._margin += (result.gap or 0.0) * abs(solution.objective - sunk)
        return solution

    def _explain(self, process: SolverProcess, inputs: Inputs, reader: Any, status: str) -> list[Problem]:
        self._tell(Phase("explain"))
        process.end()  # it may still be at work on other pieces
        return explain(status, inputs, reader.arrays, self._options(), self._tell, self._cancellation)

    def _options(self) -> Options:
        setting = self._study.setting
        time_limit = setting("time_limit")
        return Options(setting("mip_gap"), math.inf if time_limit is None else time_limit, setting("algorithm"))

    def _tell(self, progress: Progress) -> None:
        self._cancellation.raise_if_requested()
        if progress in (Phase("solve"), Phase("train")):
            self._switch_clock("solve")
        if self._listener:
            self._listener(progress)

    def _switch_clock(self, clock: str) -> None:
        now = time.perf_counter()
        self._result.seconds[self._clock] += now - self._since
        self._clock, self._since = clock, now


def _add_dates(result: Result, inputs: Inputs) -> None:
    result.calendar, time = calendar_of(inputs), result.tables["time"]
    if result.calendar:
        keys = {name: time.index.get_level_values(name).to_numpy() for name in time.index.names}
        time[START_COLUMN.name] = kind_of(inputs.study).step_starts(inputs, keys)


def _remarks(answer: Answer, is_stopped: bool) -> list[Problem]:
    if answer.status == "failed":
        message = f"The solver stopped without an answer: {answer.reason}. The study is unchanged."
        return [error(f"{message} {_NUMERICAL_REMEDY}" if answer.is_numerical_failure else message)]
    if answer.values is None:
        return [error(_OUT_OF_TIME)]
    remarks = []
    if answer.status == "time_limit":
        known = answer.gap is not None and math.isfinite(answer.gap)
        distance = f"up to {answer.gap:.2%}" if known else "an unknown amount"
        cause = "You stopped the search" if is_stopped else "The time limit ran out"
        remarks.append(warning(f"{cause}. This solution may cost {distance} more than the optimum."))
    if answer.duals is None:
        remarks.append(warning("The solver gave no prices for this solution, so they are left empty."))
    return remarks
