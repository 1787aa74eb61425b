"""The results in view: whose they are, and the year, scenario, filter and zoom that all views share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tulipa_desktop.procedures.business_case.cash_flow import is_pathway
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.business_case import CASH_FLOW
from tulipa_desktop.results.charts import Zooms
from tulipa_desktop.results.result import Result, caveat
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.problems import counted
from tulipa_desktop.study.variants.tables import variant_names

if TYPE_CHECKING:
    from tulipa_desktop.gui.document.document import Document


class ResultsInView:
    """The document announces each change, with `result_changed`."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.opened_run: Run | None = None  # shown on request, in place of the latest
        self.result: Result | None = None
        self.failure: Result | None = None  # of a later run that gave no solution
        self.facet: dict[str, str] = {}  # the year and scenario
        self.scope = EVERYTHING
        self.zooms: Zooms = {}

    @property
    def part(self) -> Result | None:
        """The result for the year and scenario in view."""
        return self.result and self.result.part(self.facet)

    @property
    def run(self) -> Run | None:
        return next((run for run in self._document.runs.all if run.result is self.result), None)

    @property
    def caveat(self) -> str:
        return caveat(self._document.is_stale(self.result), self.result.is_partial) if self.result else ""

    @property
    def business_case_warning(self) -> str:
        """Empty unless the one in view was worked out for other project years. A pathway has its own years."""
        result, document = self.result, self._document
        if not result or CASH_FLOW not in result.tables or is_pathway(result) or document.is_stale(result):
            return ""
        if (years := len(result.tables[CASH_FLOW]) - 1) == document.inputs.setting("project_years"):
            return ""
        return (
            f"The business case is over {counted(years, 'year')}, but Project years has changed since. "
            "Press Work it out under Results > Business case."
        )

    def choose_facet(self, name: str, option: str) -> None:
        self.facet[name] = option
        self._document.result_changed.emit()

    def choose_scope(self, scope: Scope) -> None:
        if scope != self.scope:
            self.scope = scope
            self._document.result_changed.emit()

    def take(self, run: Run, is_awaited: bool) -> None:
        self.opened_run = None if is_awaited else self.opened_run
        self._document.runs.add(run)

    def open_run(self, run: Run | None) -> None:
        if run and run.job.variant in ("", *variant_names(self._document.base)):
            self._document.choose_variant(run.job.variant)
        self.opened_run = run
        self._document.follow_runs()

    def choose(self) -> bool:
        """Whether they are others than before. A run without a solution leaves the earlier results, marked as such."""
        document, before = self._document, (self.result, self.failure)
        self.opened_run = self.opened_run if self.opened_run in document.runs.all else None
        solved, failed = self.opened_run, None
        if not solved and document.runs.all:
            solved, failed = document.runs.latest(document.variant_name, document.inputs.fingerprint)
        self.result, self.failure = (run.result if run else None for run in (solved, failed))
        return before != (self.result, self.failure)
