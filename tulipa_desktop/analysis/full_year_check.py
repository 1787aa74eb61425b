"""What a check on the full year has found, in words."""

from __future__ import annotations

from tulipa_desktop.results.result import Result
from tulipa_desktop.study.units.display import Display


def full_year_verdict(reduced: Result, full: Result, display: Display) -> str:
    assert reduced.objective is not None and full.objective is not None
    costs = (display.text(each, full.money) for each in (full.objective, reduced.objective))
    change = f" ({(full.objective - reduced.objective) / abs(reduced.objective):+.1%})" if reduced.objective else ""
    verdict = "With the same capacities, the full year costs {} against {}".format(*costs) + f"{change}."
    parts = [full.part({"year": year}) for year in full.facets.get("year", [""])]
    if (short := max(each.tables["key_figures"]["value"].get("Unserved energy", 0.0) for each in parts)) < 1e-3:
        return f"{verdict} All demand is met."
    return (
        f"{verdict} It leaves {display.text(short, 'MWh')} unserved. Where a consumer has no value of lost load, that "
        f"counts at 10,000 {display.currency}/MWh."
    )
