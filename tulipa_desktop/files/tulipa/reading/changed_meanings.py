"""What an older Tulipa may have computed otherwise than 0.22 does. It opens only if the analyst says so."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from tulipa_desktop.files.tulipa.layout import FLOW, KEYS, VINTAGE, YEAR
from tulipa_desktop.files.tulipa.reading.records import Records, place_of
from tulipa_desktop.files.tulipa.reading.since_0_10 import V10, V17, V21, Version
from tulipa_desktop.study.inputs import ARROW
from tulipa_desktop.study.problems import Problem, StudyError, listed, warning

_GONE = ("active", "scenario", "commodity_price", "efficiency")
_CHOICE = (
    "To open the case with today's meaning all the same, agree to that in the window, or pass --todays-meaning "
    "(in Python, todays_meaning=True)."
)


class ChangedMeaningsError(StudyError):
    """Nothing but its `warnings` keeps the case from opening."""

    def __init__(self, problems: list[Problem], warnings: list[Problem]) -> None:
        super().__init__(problems)
        self.warnings = warnings


def meaning_warning(version: object, column: str, names: str, why: str, place: str | None, table: str) -> Problem:
    today = "Today that column is not used" if column in _GONE else "Today's meaning may give another answer"
    case = f"This is a case of {version}, whose '{column}' cannot be translated with certainty for {names}"
    return warning(f"{case}: {why}. {today}. [{place}]", table, None, column)


def as_refusals(warnings: list[Problem]) -> list[Problem]:
    errors = [replace(each, severity="error") for each in warnings]
    return [*errors[:-1], *(replace(each, message=f"{each.message} {_CHOICE}") for each in errors[-1:])]


class ChangedMeanings:
    """For records as they were read, before they are upgraded."""

    def __init__(self, records: Records, version: Version) -> None:
        self._records, self._version, self.problems = records, version, list[Problem]()
        self.warnings = list[Problem]()
        self._years = sorted(set(records["rep-periods-data"][YEAR]))
        self._assets = records["asset"]
        self._of_every_version()
        if version.number < V21:
            for noun in ("asset", "flow"):
                self._of_investment(noun)
            self._of_operation()
        if version.number == V10:
            self._of_repeated_columns()

    def _warn(self, rows: pd.DataFrame, column: str, why: str) -> None:
        if len(rows):
            is_flow, first = "from_asset" in rows, next(rows.itertuples())
            key = list(FLOW) if is_flow else ["asset" if "asset" in rows else "profile_name"]
            names = listed(list(dict.fromkeys(map(ARROW.join, rows[key].to_numpy()))))
            table = "flows" if is_flow else "assets"
            self.warnings.append(meaning_warning(self._version, column, names, why, place_of(first), table))

    def _having(self, file: str, test: Callable[..., pd.Series]) -> pd.Series:
        """For each asset or flow, whether any of its rows in that file passes the test."""
        noun, rows = file.partition("-")[0], self._records[file]
        key, elements = list(KEYS[noun]), self._records[noun]
        passing = set(map(tuple, rows[test(rows)][key].to_numpy()))
        return pd.Series([tuple(names) in passing for names in elements[key].to_numpy()], elements.index, dtype=bool)

    def _of_every_version(self) -> None:
        records, assets, version = self._records, self._assets, self._version
        for name in ("asset-both", "flow-both"):
            self._warn(records[name][~records[name]["active"]], "active", "not all of the model heeded it")
        for name in ("profiles-rep-periods", "profiles-timeframe"):
            self._warn(records[name][records[name]["scenario"] != 1], "scenario", "profiles no longer have one")
        priced = records["asset-milestone"]
        self._warn(priced[priced["commodity_price"] != 0], "commodity_price", "it has since moved to the flows")
        has_no_method = assets["unit_commitment"] & (assets["unit_commitment_method"] == "")
        self._warn(assets[has_no_method], "unit_commitment_method", "it is empty")
        is_lossy = self._having("asset-commission", lambda rows: rows["storage_loss_from_stored_energy"] > 0)
        is_lossy &= (assets["type"] == "storage") & (assets["is_seasonal"] | (version.number < V21))
        self._warn(assets[is_lossy], "storage_loss_from_stored_energy", "how losses accrue has changed")
        is_plant = assets["type"].isin(["producer", "conversion"])
        is_free = is_plant & (assets["min_operating_point"] > 0) & ~assets["unit_commitment"]
        self._warn(assets[is_free], "min_operating_point", "without commitment it may have had no effect")
        flows, lossy = records["flow-commission"], assets["asset"][assets["type"].isin(["storage", "conversion"])]
        is_doubled = (flows["efficiency"] != 1) & (flows["from_asset"].isin(lossy) | flows["to_asset"].isin(lossy))
        self._warn(flows[is_doubled & (version.number >= V17)], "efficiency", "efficiencies had moved to the assets")
        if len(self._years) > 1 and not len(records["model-parameters"]):
            message = f"{version} kept the discount rate and year outside the case's folder. Enter them in Settings."
            self.problems.append(warning(message, "settings", None, "discount_rate"))

    def _of_investment(self, noun: str) -> None:
        own, last = self._records[noun], max(self._years, default=0)
        can_have = own["is_transport"] if noun == "flow" else ~own["type"].isin(["consumer", "hub"])
        has_fixed_cost = self._having(f"{noun}-commission", lambda rows: rows["fixed_cost"] != 0)
        if noun == "asset":
            energy = self._having("asset-commission", lambda rows: rows["fixed_cost_storage_energy"] != 0)
            has_fixed_cost |= energy & (own["type"] == "storage")
        may_retire = self._having(f"{noun}-both", lambda rows: rows["decommissionable"]) & can_have
        column = "fixed_cost" if self._version.number == V10 else "decommissionable"
        self._warn(own[may_retire & has_fixed_cost], column, "which units could be retired has changed")
        salvaged = pd.Series(False, own.index)
        for year in self._years[:-1]:
            is_built = self._having(f"{noun}-milestone", lambda rows, y=year: rows["investable"] & (rows[YEAR] == y))
            salvaged |= is_built & (own["discount_rate"] > 0) & (year + own["economic_lifetime"] - last - 1 > 0)
        salvaged &= can_have
        self._warn(own[salvaged], "economic_lifetime", "the salvage value may have been discounted otherwise")
        if noun == "asset":
            method = own["investment_method"]
            self._warn(own[method.str.contains("compact")], "investment_method", "vintages have changed")
            is_built = self._having("asset-milestone", lambda rows: rows["investable"])
            is_left_out = (method == "none") & (is_built | has_fixed_cost) & can_have & (not self._version.has_lines)
            why = "with none, its investment and fixed costs may not have counted"
            self._warn(own[is_left_out], "investment_method", why)

    def _of_operation(self) -> None:
        assets, flows = self._assets, self._records["flow"]
        is_built = self._having("asset-milestone", lambda rows: rows["investable"])
        is_fleet = is_built | self._having("asset-both", lambda rows: ~rows["initial_units"].isin([0, 1]))
        is_ramped = assets["ramping"] & ~assets["unit_commitment"] & is_fleet
        self._warn(assets[is_ramped], "ramping", "without commitment it may have grown with the units")
        is_store = assets["type"] == "storage"
        is_relaxed = is_store & is_built & (assets["use_binary_storage_method"] == "relaxed_binary")
        self._warn(assets[is_relaxed], "use_binary_storage_method", "its limits for new units have changed")
        column = "investment_cost_storage_energy"
        is_free = self._having("asset-commission", lambda rows: (rows["investment_cost"] == 0) & (rows[column] != 0))
        is_free &= is_store & is_built & assets["storage_method_energy"]
        self._warn(assets[is_free], column, "with an investment cost of 0 it may not have counted")
        lossy = assets["asset"][is_store | (assets["type"] == "conversion")]
        may_run_back = flows["is_transport"] & flows["to_asset"].isin(lossy)
        self._warn(flows[may_run_back], "is_transport", "it may have been free to run backwards")

    def _of_repeated_columns(self) -> None:
        """Tulipa 0.10 gives for each year and vintage what later holds for a whole asset, or for all its vintages."""
        for noun, key in KEYS.items():
            rows = self._records[f"{noun}s-data"]
            whole = [name for name in self._records[noun] if name in rows and name not in (*key, "file", "line")]
            for name in whole:
                differs = rows.groupby(list(key))[name].transform("nunique", dropna=False) > 1
                self._warn(rows[differs], name, "it differs by year")
            self._warn(rows[rows[YEAR] != rows[VINTAGE]], VINTAGE, "vintages have changed")
        stores = self._assets[self._assets["storage_method_energy"] & (self._assets["type"] == "storage")]["asset"]
        yearly, commissioned = self._records["assets-data"], self._records["asset-commission"]
        both = yearly.merge(commissioned, on=["asset", VINTAGE], suffixes=("", "_2"))
        column = "investment_cost_storage_energy"
        is_twice = both["asset"].isin(stores) & (both[column] != 0) & (both[column] != both[f"{column}_2"])
        self._warn(both[is_twice], column, "two files give different values")
