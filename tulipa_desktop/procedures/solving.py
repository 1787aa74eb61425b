"""The plainest procedures: a study with whatever its settings ask for besides, and several of those."""

from __future__ import annotations

from collections.abc import Sequence

from tulipa_desktop.procedures.business_case.procedure import business_case, wants_business_case
from tulipa_desktop.procedures.driving import Procedure
from tulipa_desktop.results.run import Job, Run


def solve_study(job: Job) -> Procedure[Run]:
    run: Run
    [run] = yield [job]
    if run.has_solution and not run.result.is_partial and wants_business_case(job.study):
        yield from business_case(run, job.study)
    return run


def solve_all(jobs: Sequence[Job]) -> Procedure[list[Run]]:
    """In their order, without any that were cancelled. A job without a solution does not stop the others."""
    runs = yield [solve_study(job) for job in jobs]
    return [run for run in runs if run]
