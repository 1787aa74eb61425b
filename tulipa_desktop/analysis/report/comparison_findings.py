"""Sentences about how runs differ from their reference: what it costs, and who pays."""

from __future__ import annotations

import math

import pandas as pd

from tulipa_desktop.analysis.comparison import WHO_PAYS, Comparison
from tulipa_desktop.results.breakdown.declarations import BETWEEN_REGIONS
from tulipa_desktop.study.problems import listed
from tulipa_desktop.study.units.display import Display

_MOST_RUNS, _MOST_PARTIES, _WORTH_SAYING = 3, 4, 0.02


def comparison_findings(comparison: Comparison, display: Display) -> list[str]:
    if not comparison.is_like_for_like:
        return []
    summary, found = comparison.summary, []
    costs, money = summary.values.iloc[0], summary.units[summary.values.index[0]][0]
    payments = next(each for each in comparison.sides if each.title == WHO_PAYS).differences
    reference, unproven = costs.index[0], {run.name for run in comparison.runs if not run.result.is_settled}
    for name, extra in list(summary.differences.iloc[0].items())[:_MOST_RUNS]:
        share = f" ({extra / costs.iloc[0]:+.1%})" if extra and costs.iloc[0] > 0 else ""
        said = f"{name} costs {_more(extra, money, display)} than" if extra else f"{name} costs as much as"
        said += f" {reference}{share}."
        found.append(said + " They are not both proven optimal." * bool(unproven & {name, reference}))
        # Payments are those of one year and scenario, undiscounted, and may then not explain the difference.
        if extra and math.isclose(payments[name].sum(), extra, rel_tol=0.01):
            found += _who_pays(payments[name], money, display)
    return found


def _more(amount: float, money: str, display: Display) -> str:
    return f"{display.text(abs(amount), money)} {'more' if amount > 0 else 'less'}"


def _who_pays(changes: pd.Series, money: str, display: Display) -> list[str]:
    sizes, parts = changes.abs().sort_values(ascending=False, kind="stable"), []
    for party in sizes.index[sizes > _WORTH_SAYING * sizes.max()][:_MOST_PARTIES]:
        sort, _, region = party.partition(", ")
        where = f" {region.lower()}" if region == BETWEEN_REGIONS else f" in {region}" * bool(region)
        verb, amount = ("pay", changes[party]) if sort == "Consumers" else ("earn", -changes[party])
        parts.append(f"{sort.lower()}{where} {verb} {_more(amount, money, display)}")
    rest = " Others change by less." * (len(parts) < len(sizes[sizes > 1e-6 * sizes.max()]))
    return [f"At marginal prices, {listed(parts)}.{rest}"] * bool(parts)
