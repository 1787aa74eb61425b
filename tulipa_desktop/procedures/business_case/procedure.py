"""Solves the reference of a business case, and adds the business case to a result."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tulipa_desktop.kind.interface import Reference
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.procedures.business_case.cash_flow import business_tables, is_pathway
from tulipa_desktop.procedures.driving import Procedure
from tulipa_desktop.results.business_case import (
    BUSINESS_CASE,
    CASH_FIGURES,
    CASH_FLOW,
    REFERENCE,
    Row,
    business_table,
    reference_name,
    why_none,
)
from tulipa_desktop.results.figures import unserved_share
from tulipa_desktop.results.result import STATUS_LABELS, Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, errors_first, listed, sentence, warning
from tulipa_desktop.study.study import Study

_SAME = 1e-6  # of the demand: a reference that sheds no more than this beyond another sheds the same
_SPILLS = "The reference has a surplus that it cannot use, and lets it go."


def wants_business_case(study: Study) -> bool:
    return kind_of(study).reference is not None and study.setting("use_business_case") is True


def business_case(run: Run, settings: Study) -> Procedure[None]:
    """Against the same study with nothing built. `settings` gives the discount rate and the project years."""
    make_reference = kind_of(settings).reference
    assert make_reference
    search = _ReferenceSearch(run, make_reference(Inputs(run.job.study)))
    reference, remarks = yield from search.find()
    add_business_case(run.result, settings, reference, remarks=remarks)


class _ReferenceSearch:
    """The reference keeps each limit that it can meet. To meet one by shedding more load is not to meet it."""

    def __init__(self, run: Run, reference: Reference) -> None:
        self._run, self._reference = run, reference
        self._every = frozenset(range(len(reference.limits)))
        self._results: dict[tuple[frozenset[int], bool, bool], Result] = {}
        self._sheds = self._spills = False

    def find(self) -> Procedure[tuple[Result, list[str]]]:
        whole = yield from self._solved(frozenset())
        if whole.objective is not None and self._unserved(whole) <= _SAME:
            return whole, []
        loosest = yield from self._solved(self._every)
        if loosest.status == "infeasible":
            self._sheds = True
            loosest = yield from self._solved(self._every)
        if loosest.status == "infeasible":
            self._spills = True
            loosest = yield from self._solved(self._every)
        if loosest.objective is None:
            return loosest, []
        dropped = yield from self._tightened(self._every, sorted(self._every), self._unserved(loosest) + _SAME)
        remarks = [_SPILLS] if self._spills else []
        if names := [self._reference.limits[at] for at in sorted(dropped)]:
            remarks.append(f"The reference cannot meet {listed(names, len(names))}, and so does without.")
        return (yield from self._solved(dropped)), remarks

    def _tightened(self, dropped: frozenset[int], limits: list[int], most_unserved: float) -> Procedure[frozenset[int]]:
        """Takes up all these limits if it can, and otherwise tries each half of them."""
        result = yield from self._solved(dropped - set(limits))
        if result.objective is not None and self._unserved(result) <= most_unserved:
            return dropped - set(limits)
        if len(limits) > 1:
            for half in (limits[: len(limits) // 2], limits[len(limits) // 2 :]):
                dropped = yield from self._tightened(dropped, half, most_unserved)
        return dropped

    def _solved(self, dropped: frozenset[int]) -> Procedure[Result]:
        if (key := (dropped, self._sheds, self._spills)) not in self._results:
            served = self._run
            job = Job(f"the reference of {served.name}", self._reference.study(*key), served.job.variant, serves=served)
            [run] = yield [job]
            self._results[key] = run.result
            for clock, seconds in run.result.seconds.items():
                served.result.seconds[clock] += seconds
        return self._results[key]

    def _unserved(self, result: Result) -> float:
        shares = unserved_share(Summary(result, kind_of(self._run.job.study)))
        return float(np.nansum(list(shares.values())))


def add_business_case(
    result: Result, settings: Study, reference: Result, run: str = "", remarks: Sequence[str] = ()
) -> None:
    """`run` names the reference, if it is another run. If there can be none, its table and a warning say why."""
    rate, years, called = settings.setting("discount_rate"), settings.setting("project_years"), reference_name(run)
    result.problems = [problem for problem in result.problems if problem != warning(why_none(result))]
    try:
        if reference.objective is None:
            cause = next((f" {each.message}" for each in errors_first(reference.problems)), "")
            status = STATUS_LABELS[reference.status].lower()
            remedy = "Choose another run as the reference."
            raise StudyError(f"There is no business case, as {called} has no solution ({status}).{cause} {remedy}")
        if not isinstance(years, float) or not 1 <= years <= 200 or not isinstance(rate, float):
            raise StudyError("There is no business case. Enter the discount rate and the project years in Settings.")
        own, other = (Summary(each, kind_of(settings)) for each in _comparable(result, reference, called))
        tables = business_tables(own, other, run, rate, int(years), " ".join(remarks))
    except StudyError as refusal:
        rows = [Row(name, np.nan, "") for name in CASH_FIGURES]
        tables = {BUSINESS_CASE: business_table([*rows, Row(REFERENCE, np.nan, "", refusal.problems[0].message, run)])}
        result.problems.append(warning(refusal.problems[0].message))
    result.amend(tables, replacing=(BUSINESS_CASE, CASH_FLOW))


def _comparable(result: Result, reference: Result, called: str) -> tuple[Result, Result]:
    for each, name in ((result, "The study"), (reference, sentence(called))):
        if each.is_partial:
            raise StudyError(f"{name} is a quick check of the first steps. Solve it in full.")
        if "outlays" not in each.tables:
            raise StudyError(f"{name} was solved by an earlier version. Solve it again.")
    if reference.money != result.money:
        raise StudyError(
            f"The study is in {result.money}, and {called} in {reference.money}. Choose another reference."
        )
    if result.basis.stands_for != reference.basis.stands_for and is_pathway(result) | is_pathway(reference):
        raise StudyError(f"The study and {called} have different milestone years. Choose another reference.")
    return result, reference
