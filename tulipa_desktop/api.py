"""The public Python interface, which `tulipa_desktop` exports."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from tulipa_desktop import running
from tulipa_desktop.files.atomic import replacing
from tulipa_desktop.files.formats import read_study, write_study
from tulipa_desktop.kinds import find_problems
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, error, has_errors
from tulipa_desktop.study.results import Result
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Study

__all__ = ["StudyError", "build_model", "check", "load", "save", "solve"]


def load(path: str | os.PathLike[str]) -> Study:
    """Reads a project, a workbook or a folder of CSV files. Raises `StudyError` if it cannot be read whole."""
    return read_study(Path(path))


def save(study: Study, path: str | os.PathLike[str]) -> None:
    """Writes a project (`.tulipa`), a workbook (`.xlsx`) or else a folder of CSV files. May raise `StudyError`."""
    write_study(study, Path(path))


def check(study: Study) -> list[Problem]:
    """Every problem of the study, errors first."""
    return find_problems(Inputs(study))


def build_model(study: Study) -> Any:
    """The study as a Pyomo `ConcreteModel`. Raises `StudyError` if the study has errors."""
    inputs = Inputs(study.snapshot())
    problems = find_problems(inputs)
    if has_errors(problems):
        raise StudyError(problems)
    model = running.build(inputs, Cancellation())
    running.read_model(model)  # Pyomo's own HiGHS interface would not notice absurd coefficients
    return model


def export_model(study: Study, path: Path) -> None:
    """Writes an `.lp` or `.mps` file."""
    from tulipa_desktop.solver.model_file import write_model_file  # it loads HiGHS

    model = build_model(study)
    with replacing(path) as temporary, tempfile.TemporaryDirectory() as scratch:
        written = Path(scratch, f"model{path.suffix.lower()}")  # HiGHS goes by the suffix
        write_model_file(running.read_model(model).arrays, model._program, written)
        shutil.copyfile(written, temporary)


def solve(
    study_or_model: Any,
    /,
    *,
    mip_gap: float | None = None,
    time_limit: float | None = None,
    mode: str | None = None,
    first_steps: int | None = None,
) -> Result:
    """Solves a study, or a model from `build_model` with whatever was added to it. Look at the result's `status`."""
    model = None if isinstance(study_or_model, Study) else study_or_model
    study = study_or_model if model is None else running.study_of(model)
    if mode is not None and (model is not None or "mode" not in study.schema[SETTINGS].declared):
        why = "A model is built in its mode" if model is not None else f"A {study.schema.kind} study has no modes"
        return Result("invalid", study.money, problems=[error(f"{why}. Leave the mode out.")])
    if first_steps is not None and (model is not None or first_steps < 1):
        return Result("invalid", study.money, problems=[error("A quick check takes a study, and 1 step or more.")])
    wishes = {"mip_gap": mip_gap, "time_limit": time_limit, "mode": mode}
    given = {name: value for name, value in wishes.items() if value is not None}
    return running.run(study.with_settings(**given) if given else study, model, first_steps=first_steps)
