"""Runs what a reduced study has built through the full profiles."""

from __future__ import annotations

from typing import NamedTuple

from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.procedures.driving import Procedure
from tulipa_desktop.results.figures import UNSERVED_ENERGY
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.money import USUAL_VALUE_OF_LOST_LOAD
from tulipa_desktop.study.problems import listed
from tulipa_desktop.study.units.display import Display
from tulipa_desktop.study.variants.resolving import without_variants


class FullYearCheck(NamedTuple):
    reduced: Run
    full: Run

    def verdict(self) -> str:
        reduced, full = self.reduced.result, self.full.result
        assert reduced.objective is not None and full.objective is not None
        display, summary = Display(full.money), Summary(full, kind_of(self.full.job.study))
        costs = (display.text(each, full.money) for each in (full.objective, reduced.objective))
        change = f" ({(full.objective - reduced.objective) / abs(reduced.objective):+.1%})" if reduced.objective else ""
        verdict = "With the same capacities, the full year costs {} against {}".format(*costs) + f"{change}."
        short = [value for value in summary.values([UNSERVED_ENERGY]) if value.number >= 1e-3]
        if not short:
            return f"{verdict} All demand is met."
        amounts = [f"{value.text(display)} of {value.subject}" for value in short]
        return (
            f"{verdict} It leaves {listed(amounts)} unserved. Where a consumer has no value of lost load, that counts "
            f"at {USUAL_VALUE_OF_LOST_LOAD:,.0f} {display.currency}/MWh."
        )


def check_on_full_year(inputs: Inputs, reduced: Run) -> Procedure[FullYearCheck]:
    reduction, result = kind_of(inputs.study).reduction, reduced.result
    assert reduction
    study = reduction.on_full_year(without_variants(inputs), result).study
    [full] = yield [Job(f"{reduced.name}, full year", study, reduced.job.variant, parent=result.fingerprint)]
    return FullYearCheck(reduced, full)
