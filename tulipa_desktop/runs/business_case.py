"""Solves the reference of a business case, and adds the business case to a result."""

from __future__ import annotations

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.results.business_case import (
    BUSINESS_CASE,
    CASH_FLOW,
    NOTHING_BUILT,
    business_case,
    without_reference,
)
from tulipa_desktop.results.result import STATUS_LABELS, Result
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, errors_first
from tulipa_desktop.study.study import Study


def wants_business_case(study: Study) -> bool:
    return kind_of(study).nothing_built is not None and study.setting("use_business_case") is True


def reference_study(study: Study) -> Study:
    nothing_built = kind_of(study).nothing_built
    assert nothing_built
    return nothing_built(Inputs(study)).study


def add_business_case(result: Result, study: Study, reference: Result, called: str = NOTHING_BUILT) -> str:
    """Gives why there is none, if so. Its table then says the same."""
    rate, years, why = study.setting("discount_rate"), study.setting("project_years"), ""
    try:
        if reference.objective is None:
            cause = next((f" {each.message}" for each in errors_first(reference.problems)), "")
            status = STATUS_LABELS[reference.status].lower()
            remedy = "Give its consumers a value of lost load, or choose another run as the reference."
            raise StudyError(f"There is no business case, as {called} has no solution ({status}).{cause} {remedy}")
        if not isinstance(years, float) or not 1 <= years <= 200 or not isinstance(rate, float):
            raise StudyError("There is no business case. Enter the discount rate and the project years in Settings.")
        tables = business_case(result, reference, called, rate, int(years))
    except StudyError as refusal:
        tables = without_reference(called, why := refusal.problems[0].message)
    result.tables = {
        name: each for name, each in result.tables.items() if name not in (BUSINESS_CASE, CASH_FLOW)
    } | tables
    return why
