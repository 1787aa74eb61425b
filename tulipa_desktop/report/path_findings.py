"""Sentences about a study with many paths through its periods: its policy, its reservoirs and its risk of a deficit."""

from __future__ import annotations

from collections.abc import Iterator

from tulipa_desktop.operation.results.path_declarations import FILLING
from tulipa_desktop.results.dates import month_text
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.summary import Summary


def _period(result: Result, number: int) -> str:
    """With its month, if the periods are months."""
    time = result.tables["time"].xs(1, level="scenario")
    own = time.xs(number, level="period")
    month = result.calendar and month_text(result.calendar, own["start"].iloc[0], own["hours"].sum())
    return month or f"period {number}"


def path_findings(summary: Summary) -> Iterator[str]:
    if "bands" in summary.result.tables and not summary.scope.filters:
        yield from _fillings(summary.result)
        yield from _deficit_risk(summary.result)


def _fillings(result: Result) -> Iterator[str]:
    """Of the second year if there is a third: the first hangs on the initial volumes, and the last on the end."""
    bands = result.tables["bands"].reset_index()
    rows = bands[(bands["paths"] == bands["paths"].iloc[0]) & (bands["quantity"] == FILLING)]
    rows = rows[rows["name"] == next(iter(rows["name"]), "")].set_index("period").dropna(subset="median")
    if len(rows) < 3:
        return
    years = len(result.tables["deficit_risk_by_year"].index.unique("year"))
    per_year = round(len(rows) / years)
    rows = rows.iloc[per_year : 2 * per_year] if years > 2 and per_year > 1 else rows
    # A result does not hold the length of a year, and with a last year that is cut short this is only near it.
    span = f"From {_period(result, rows.index[0])} to {_period(result, rows.index[-1])}, the"
    for words, period in (("fullest", rows["median"].idxmax()), ("lowest", rows["median"].idxmin())):
        median, low, high = rows.loc[period, ["median", "p5", "p95"]]
        lead = span if rows.index[0] > 1 else "The"
        yield (
            f"{lead} reservoirs are {words} at the end of {_period(result, period)}: {median:.0f}% full on the median "
            f"path, and from {low:.0f}% to {high:.0f}% on nine paths in ten."
        )


def _deficit_risk(result: Result) -> Iterator[str]:
    for paths, years in result.tables["deficit_risk_by_year"]["probability"].groupby("paths", sort=False):
        if not years.any():
            yield f"None of the {str(paths).lower()} has a deficit."
            continue
        periods = result.tables["deficit_risk"]["probability"].xs(paths, level="paths")
        when = f" in the worst year, which is year {years.idxmax()[1]}" if len(years) > 1 else ""
        yield (
            f"{years.max():.1%} of the {str(paths).lower()} have a deficit{when}. It is likeliest in "
            f"{_period(result, periods.idxmax())}, at {periods.max():.1%}."
        )
