"""Rows of a Tulipa case that are for no modelled year, and rows that are missing. Either leaves defaults in force."""

from __future__ import annotations

from collections.abc import Iterator

from tulipa_desktop.files.tulipa.layout import FILES, KEYS, VINTAGE, YEAR
from tulipa_desktop.files.tulipa.reading.records import Records, place_of
from tulipa_desktop.planning.tables.years import AGGREGATED
from tulipa_desktop.study.inputs import ARROW
from tulipa_desktop.study.problems import Problem, counted, listed, warning

# The files with a row for each asset or flow and year, and the column that gives the year.
_FOR_EACH_YEAR = {
    "asset-milestone": YEAR, "asset-commission": VINTAGE, "asset-both": YEAR,
    "flow-milestone": YEAR, "flow-commission": VINTAGE, "flow-both": YEAR,
}  # fmt: skip


def missing_rows(records: Records) -> list[Problem]:
    years = set(records["rep-periods-data"][YEAR])
    return [*_of_other_years(records, years), *_missing(records, sorted(years)), *_unlinked(records)]


def _of_other_years(records: Records, years: set[float]) -> Iterator[Problem]:
    known = {YEAR: years, VINTAGE: years | set(records["asset-both"][VINTAGE])}
    remedies = {YEAR: "add it to rep-periods-data.csv", VINTAGE: "add that vintage to asset-both.csv"}
    for name, file in FILES.items():
        column = next((each for each in (YEAR, VINTAGE) if each in file.key), None)
        if column and name != "profiles-rep-periods":  # unused values are counted where profiles are gathered
            rows = records[name][~records[name][column].isin(known[column])]
            for first in rows[:1].itertuples():
                others = f", like {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
                yield warning(
                    f"{place_of(first)}: the {column} {getattr(first, column):.0f} is not modelled, so this row is not "
                    f"used{others}. Correct the year, or {remedies[column]}.",
                    file.about,
                )


def _unlinked(records: Records) -> Iterator[Problem]:
    if len(records["profiles-rep-periods"]) and not len(records["assets-profiles"]) + len(records["flows-profiles"]):
        yield warning("assets-profiles.csv has no rows, so no profile is used. Link the profiles there.", "profiles")


def _missing(records: Records, years: list[float]) -> Iterator[Problem]:
    for name, column in _FOR_EACH_YEAR.items():
        noun = name.partition("-")[0]
        key, elements = list(KEYS[noun]), records[noun]
        if name == "flow-both":
            elements = elements[elements["is_transport"]]
        elif name in ("asset-commission", "asset-both"):  # others have rows only for the vintages that exist
            elements = elements[elements["vintage_method"] == AGGREGATED]
        given = set(map(tuple, records[name][[*key, column]].to_numpy()))
        lacking = [
            f"{ARROW.join(each)} in {year:.0f}"
            for each in elements[key].to_numpy()
            for year in years
            if (*each, year) not in given
        ]
        if lacking:
            message = f"{name}.csv has no row for {listed(lacking)}, so all its columns take their defaults there."
            yield warning(f"{message} Add what is missing.", FILES[name].about)
