"""The public Python interface, which `tulipa_desktop` exports."""

from __future__ import annotations

import logging
import math
import os
from functools import partial
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from tulipa_desktop.files.formats import open_project, read_study, write_study
from tulipa_desktop.files.model_export import write_model
from tulipa_desktop.files.safety.keeping import keeping
from tulipa_desktop.kind_registry import find_problems
from tulipa_desktop.procedures.driving import drive
from tulipa_desktop.procedures.solving import solve_study
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job
from tulipa_desktop.runs import pipeline
from tulipa_desktop.runs.executors import LocalExecutor
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, has_errors
from tulipa_desktop.study.schema import SETTINGS, Cell
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.variants.resolving import chosen_inputs
from tulipa_desktop.study.variants.tables import BASE

__all__ = ["StudyError", "build_model", "check", "load", "read_series", "save", "solve"]


def load(path: str | os.PathLike[str], *, todays_meaning: bool = False) -> Study:
    """Reads a project, a workbook or a folder of CSV files. Raises `StudyError` if it cannot be read whole.

    With `todays_meaning`, an older Tulipa case opens even if it uses a column whose meaning has changed.
    """
    return read_study(Path(path), todays_meaning)


def save(study: Study, path: str | os.PathLike[str]) -> None:
    """Writes a project (`.tulipa`), a workbook (`.xlsx`) or else a folder of CSV files. May raise `StudyError`.

    If other work is in the way, it is kept beside the new file, and a logged warning gives its name.
    """
    with keeping() as remarks:
        write_study(study, Path(path))
    for each in remarks:
        logging.getLogger("tulipa_desktop").warning(each.message)


def read_series(
    path: str | os.PathLike[str], *, step_minutes: float | None = None, decimal_mark: Literal[".", ","] | None = None
) -> pd.DataFrame:
    """The time series in a download, indexed by time and in the file's units. Raises `StudyError` rather than guess.

    With `step_minutes`, energy is summed and everything else averaged. `attrs` has the units and what was done.
    `decimal_mark` settles numbers such as 1,100.
    """
    if decimal_mark not in (None, ".", ","):
        raise StudyError("decimal_mark has to be '.' or ','.")
    from tulipa_desktop.files.series.frames import first_readable, series_frame  # a solve need not wait for it

    found = first_readable(Path(path), decimal_mark)
    frame = series_frame(found, step_minutes)
    for warning in found.warnings:
        logging.getLogger("tulipa_desktop").warning("%s: %s", path, warning)
    return frame


def check(study: Study, *, variant: str | None = None) -> list[Problem]:
    """Every problem of the study, or of one of its variants, errors first."""
    try:
        return find_problems(chosen_inputs(Inputs(study), variant))
    except StudyError as refusal:
        return refusal.problems


def build_model(study: Study, *, variant: str | None = None) -> Any:
    """The study, or one of its variants, as a Pyomo `ConcreteModel`. Raises `StudyError` if it has errors."""
    inputs = chosen_inputs(Inputs(study.snapshot()), variant)
    problems = find_problems(inputs)
    if has_errors(problems):
        raise StudyError(problems)
    model = pipeline.build(inputs, Cancellation())
    if model._built.formulation.policy:
        raise StudyError("A policy has no single model: it is trained period by period. Choose another mode.")
    pipeline.read_model(model)  # Pyomo's own HiGHS interface would not notice absurd coefficients
    return model


def export_model(study: Study, path: Path) -> None:
    """Writes an `.lp` or `.mps` file."""
    write_model(partial(pipeline.write_model_file, build_model(study)), path)


def solve(
    study_or_model: Any,
    /,
    *,
    variant: str | None = None,
    mip_gap: float | None = None,
    time_limit: float | None = None,
    mode: str | None = None,
    first_steps: int | None = None,
    iterations: int | None = None,
    policy: Result | str | os.PathLike[str] | None = None,
) -> Result:
    """Solves a study, or a model from `build_model` with whatever was added to it. Look at the result's `status`.

    In the policy mode, it trains for exactly `iterations`, if given. It starts from the cuts of `policy`: an earlier
    result, or a project that holds one.
    """
    model = None if isinstance(study_or_model, Study) else study_or_model
    study = study_or_model if model is None else pipeline.study_of(model)
    try:
        if model is not None and (variant, mode, first_steps) != (None, None, None):
            raise StudyError("A model is solved as it was built. Leave the variant, the mode and first_steps out.")
        study = with_overrides(study, variant, first_steps, mip_gap=mip_gap, time_limit=time_limit, mode=mode)
        study = with_training(study, iterations, policy is not None)
        policy = policy if policy is None or isinstance(policy, Result) else saved_policy(Path(policy), study)
    except StudyError as refusal:
        return Result("invalid", study.money, problems=refusal.problems)
    if model is not None:
        return pipeline.run(study, model)
    job = Job(BASE, study, first_steps=first_steps, policy=policy)
    return drive(solve_study(job), LocalExecutor(keeps_bases=False)).result


def with_overrides(study: Study, variant: str | None, first_steps: int | None = None, **settings: Cell) -> Study:
    """The study that is to be solved. A setting of None stays as it is."""
    if settings.get("mode") is not None and "mode" not in study.schema[SETTINGS].declared:
        raise StudyError(f"A {study.schema.kind} study has no modes. Leave the mode out.")
    if first_steps is not None and first_steps < 1:
        raise StudyError("A quick check takes 1 step or more.")
    study = chosen_inputs(Inputs(study), variant).study
    given = {name: value for name, value in settings.items() if value is not None}
    return study.with_settings(**given) if given else study


def with_training(study: Study, iterations: int | None, has_saved_policy: bool) -> Study:
    """The study with settings under which its policy is trained for exactly so many iterations, if they are given."""
    if iterations is None and not has_saved_policy:
        return study
    if "mode" not in study.schema[SETTINGS].declared or study.setting("mode") != "policy":
        raise StudyError(
            "Iterations and saved policies are for the policy mode of an operation study. Choose that mode."
        )
    if iterations is None:
        return study
    return study.with_settings(iteration_limit=iterations, policy_gap=0, training_time_s=math.inf)


def saved_policy(project: Path, study: Study) -> Result:
    """The latest that was trained on this very study; or else the latest of all."""
    results = [run.result for run in open_project(project).runs if run.result.has_policy and not run.result.is_partial]
    if not results:
        raise StudyError(f"{project.name} holds no policy. Solve in the policy mode, and save it as a .tulipa project.")
    fingerprint = Inputs(study).fingerprint
    return max(reversed(results), key=lambda each: each.can_train_on(fingerprint))
