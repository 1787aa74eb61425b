"""Sentences about how runs differ from their reference: what it costs, and who pays."""

from __future__ import annotations

import math

import pandas as pd

from tulipa_desktop.report.comparison import EITHER, Comparison
from tulipa_desktop.results.breakdown.grouped import CONSUMERS
from tulipa_desktop.results.declarations import BETWEEN_REGIONS, NO_REGION
from tulipa_desktop.study.problems import in_sentence, listed
from tulipa_desktop.study.units.display import Display

_MOST_RUNS, _MOST_PARTIES, _WORTH_SAYING = 3, 4, 0.02


def comparison_findings(comparison: Comparison, display: Display) -> list[str]:
    if not comparison.is_like_for_like:
        return []
    costs, found = comparison.summary.values.iloc[0], []
    reference, money = costs.index[0], comparison.runs[0].result.money
    for name, extra in list(comparison.summary.differences.iloc[0].items())[:_MOST_RUNS]:
        share = f" ({extra / costs.iloc[0]:+.1%})" if extra and costs.iloc[0] > 0 else ""
        span = comparison.runs[0].result.basis.of_total_cost
        amount = f"{_more(extra, money, display)}{span} than" if extra else "as much as"
        said = f"{name} costs {amount} {reference}{share}."
        if comparison.is_within_gaps(name):
            said += f" That is less than their gaps, {EITHER}"
        elif not all(run.result.is_settled for run in comparison.runs if run.name in (name, reference)):
            said += " They are not both proven optimal."
        found.append(said)
        # Payments are those of one year and scenario, undiscounted, and may then not explain the difference.
        changes = comparison.payments[name].sub(comparison.payments[reference], fill_value=0)
        if extra and math.isclose(changes.sum(), extra, rel_tol=0.01) and not comparison.is_within_gaps(name):
            found.append(_who_pays(changes, money, display))
    return found


def _more(amount: float, money: str, display: Display) -> str:
    return f"{display.text(abs(amount), money)} {'more' if amount > 0 else 'less'}"


def _who_pays(changes: pd.Series, money: str, display: Display) -> str:
    sizes, parts = changes.abs().sort_values(ascending=False, kind="stable"), []
    for party, region in sizes.index[sizes > _WORTH_SAYING * sizes.max()][:_MOST_PARTIES]:
        where = {NO_REGION: "", BETWEEN_REGIONS: f" {in_sentence(region)}"}.get(region, f" in {region}")
        verb, amount = ("pay", changes[party, region]) if party == CONSUMERS else ("earn", -changes[party, region])
        parts.append(f"{in_sentence(party)}{where} {verb} {_more(amount, money, display)}")
    rest = " Others change by less." if len(parts) < (sizes > 1e-6 * sizes.max()).sum() else ""
    return f"At marginal prices, {listed(parts)}.{rest}"
