"""Tells the runs that a study has changed since, and makes the jobs that would bring them up to date."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tulipa_desktop.procedures.sweep.axes import put_swept, row_names
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.variants.resolving import matching_rows, resolve
from tulipa_desktop.study.variants.tables import BASE, variant_names


class PresentStudy:
    """A base study as it is now. It resolves each variant once."""

    def __init__(self, base: Inputs) -> None:
        self.base, self._names = base, ["", *variant_names(base)]
        self._variants: dict[str, Inputs] = {}
        self._sweeps: dict[tuple[Run, ...], bool] = {}

    def _variant(self, name: str) -> Inputs:
        if name not in self._variants:
            self._variants[name] = resolve(self.base, name).inputs
        return self._variants[name]

    def is_outdated(self, run: Run, runs: Sequence[Run]) -> bool:
        """`runs` holds the rest of its sweep. A run whose variant was renamed is current if any variant matches."""
        if not run.job.sweep:
            names = [run.job.variant] if run.job.variant in self._names else self._names
            return all(self._variant(name).fingerprint != (run.job.parent or run.result.fingerprint) for name in names)
        if (sweep := _sweep_of(run, runs)) not in self._sweeps:
            try:
                self._sweeps[sweep] = self._swept(sweep[0], sweep).fingerprint != sweep[0].result.fingerprint
            except StudyError:
                self._sweeps[sweep] = True
        return self._sweeps[sweep]

    def job_again(self, run: Run, runs: Sequence[Run]) -> Job:
        """Raises `StudyError` if its variant or its swept cells are gone."""
        if run.job.parent:
            raise StudyError(f"{run.name} checks another run. Solve the study, and check it on the full year again.")
        if run.job.sweep:
            return replace(run.job, study=self._swept(run, _sweep_of(run, runs)).study, policy=None)
        return Job(run.job.variant or BASE, self._of(run).study, run.job.variant, run.job.first_steps)

    def _of(self, run: Run) -> Inputs:
        if run.job.variant not in self._names:
            raise StudyError(f"{run.name} is of the variant '{run.job.variant}', which is gone. Solve another variant.")
        return self._variant(run.job.variant)

    def _swept(self, run: Run, sweep: Sequence[Run]) -> Inputs:
        """The swept cell is the one that the path names; several are those that hold the swept value in every run."""
        draft = Draft(now := self._of(run))
        for axis, swept in enumerate(run.job.swept):
            table, column = swept.path.partition("/")[0], swept.path.rpartition("/")[2]
            rows = matching_rows(then := Inputs(run.job.study), now, table)
            if swept.scaled_rows is None:
                held = [each.job.study.tables[table][column].to_numpy() == each.job.swept[axis].value for each in sweep]
                paths = (f"{table}/{name.replace(ARROW, '->')}/{column}" for name in row_names(then, table))
                named = [each == swept.path for each in paths]
                rows = rows[named if any(named) else np.all(held, axis=0)]
            else:
                rows = rows[swept.scaled_rows] if swept.scaled_rows else np.arange(now.length(table))
            if (rows < 0).any() or column not in now.cells(table):
                raise StudyError(f"{swept.heading} is no longer in the study. Start a new sweep.")
            put_swept(draft, table, column, rows.tolist(), swept.value, swept.scaled_rows is not None)
        return draft.inputs


def _sweep_of(run: Run, runs: Sequence[Run]) -> tuple[Run, ...]:
    return tuple(each for each in runs if each.job.sweep == run.job.sweep) or (run,)
