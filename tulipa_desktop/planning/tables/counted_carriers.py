"""The one carrier in which a limit or a reserve counts everything.

Each function gives the carriers that could be meant. More than one is an error, which the checks report.
"""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.limits import tables as limits
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, TERMS
from tulipa_desktop.planning.features.reserves.tables import OFFERS, RESERVE_TABLE
from tulipa_desktop.planning.tables.carriers import flow_carriers, folded
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGY

UNNAMED_FUEL = " fuel"  # no cell can begin with a space
_ENDS = ("from_asset", "to_asset")
_DELIVERED = {limits.FIRM, limits.RENEWABLE}


class CountedCarriers:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._types = inputs, inputs.values("assets", "type")
        self._ends = {end: inputs.referenced("flows", end) for end in _ENDS}
        self._used = inputs.in_use("flows") & (self._ends["from_asset"] >= 0) & (self._ends["to_asset"] >= 0)
        self.of_flows = self._with_unnamed_fuel(folded(flow_carriers(inputs)))

    def _with_unnamed_fuel(self, carriers: np.ndarray) -> np.ndarray:
        """Without names, what only leads into converters is still not what they put out."""
        is_converter = np.append(self._types == "conversion", False)
        if not is_converter.any() or not (is_unnamed := (carriers == "") & self._used).any():
            return carriers
        source, target = self._ends.values()
        reached = np.append(self._types == "consumer", False)
        reached[target[is_unnamed & is_converter[source]]] = True
        reached &= ~is_converter
        passes = is_unnamed & ~is_converter[source] & ~is_converter[target]
        while (further := passes & (reached[source] != reached[target])).any():
            reached[source[further]] = reached[target[further]] = True
        is_fuel = is_unnamed & ~reached[source] & ~reached[target] & ~is_converter[source]
        return np.where(is_fuel, UNNAMED_FUEL, carriers)

    def touches(self, carrier: str, *ends: str) -> np.ndarray:
        """For each asset: whether it is at one of these ends of a flow of the carrier."""
        own = self._used & (self.of_flows == carrier)
        return np.isin(np.arange(len(self._types)), [self._ends[end][own] for end in ends])

    def _at(self, assets: np.ndarray, *ends: str) -> list[str]:
        is_chosen = np.append(assets, False)
        own = self._used & np.any([is_chosen[self._ends[end]] for end in ends], axis=0)
        return sorted(set(self.of_flows[own]) - {UNNAMED_FUEL})

    def demanded(self, within: np.ndarray | bool = True) -> list[str]:
        """By consumers that ask for something in some year. Optional demand counts only if there is no other."""
        inputs, asks = self._inputs, np.zeros(len(self._types) + 1, dtype=bool)
        for table, rows in (("assets", np.arange(len(self._types))), ("asset_years", inputs.owners("asset_years"))):
            for column in ("peak_demand", "annual_demand"):
                asks[rows[np.nan_to_num(inputs.values(table, column)) != 0]] = True
        consumers = inputs.counts("assets", "peak_demand") & within
        is_firm = inputs.values("assets", "consumer_balance_sense") != "<="
        choices = (consumers & asks[:-1] & is_firm, consumers & asks[:-1], consumers)
        return next(filter(None, (self._at(each, *_ENDS) for each in choices)), [])

    def _candidates(self, demanded: list[str], touched: list[str]) -> list[str]:
        """Assets that know one carrier only leave no doubt."""
        if not touched or (len(demanded) == 1 and demanded[0] in touched):
            return demanded or [""]
        return sorted(touched, key=lambda each: each not in demanded)

    def within(self, table: str, row: int, *columns: str) -> np.ndarray:
        """The assets in use that fit these cells of a limit or a term."""
        inputs, fits = self._inputs, self._inputs.in_use("assets").copy()
        for column in columns:
            if wanted := inputs.values(table, column)[row]:
                fits &= inputs.values("assets", "name" if column == "asset" else column) == wanted
        return fits

    def measures(self, row: int) -> set[str]:
        own, terms = self._inputs.values(LIMIT_TABLE, "measure")[row], self._inputs.owners(TERMS) == row
        return {each or own for each in self._inputs.values(TERMS, "measure")[terms]} or {own}

    def counted_assets(self, row: int) -> np.ndarray:
        """Those of the limit's technology and region, and of its terms if it has any."""
        terms = np.flatnonzero(self._inputs.owners(TERMS) == row).tolist()
        of_terms = np.any([self.within(TERMS, each, TECHNOLOGY, REGION, "asset") for each in terms], axis=0)
        return self.within(LIMIT_TABLE, row, TECHNOLOGY, REGION) & (of_terms if terms else True)

    def of_limit(self, row: int) -> list[str] | None:
        """None for emissions, and for terms that each name one element: those count as they are."""
        inputs, measures = self._inputs, self.measures(row)
        if own := inputs.values(LIMIT_TABLE, "carrier")[row]:
            return [own.casefold()]
        demanded = self.demanded(self.within(LIMIT_TABLE, row, REGION)) or self.demanded()
        if any(np.isfinite(inputs.values(LIMIT_TABLE, f"{side}_share")[row]) for side in ("min", "max")):
            return demanded or [""]
        terms = inputs.owners(TERMS) == row
        is_named = (inputs.values(TERMS, "asset") != "") | (inputs.values(TERMS, "from_asset") != "")
        if limits.EMITTED in measures or (terms.any() and is_named[terms].all() and not measures & _DELIVERED):
            return None
        assets = self.counted_assets(row)
        if measures == {limits.LINE_CAPACITY}:
            is_chosen = np.append(assets, False)
            lines = inputs.values("flows", "is_transport") & np.any([is_chosen[e] for e in self._ends.values()], axis=0)
            return self._candidates(demanded, sorted(set(self.of_flows[self._used & lines])))
        if measures <= {limits.STORAGE_CAPACITY, limits.STOCK}:
            return self._candidates(demanded, self._at(assets & (self._types == "storage"), *_ENDS))
        is_one_sort = inputs.values(LIMIT_TABLE, TECHNOLOGY)[row] or terms.any()
        assets &= np.isin(self._types, SIZED_TYPES) | bool(is_one_sort)
        ends = _ENDS if measures & {limits.CAPACITY, limits.NEW} else ("from_asset",)
        return self._candidates(demanded, self._at(assets, *ends))

    def of_reserve(self, row: int) -> list[str]:
        inputs = self._inputs
        if own := inputs.values(RESERVE_TABLE, "carrier")[row]:
            return [own.casefold()]
        offers = inputs.in_use(OFFERS) & (inputs.referenced(OFFERS, "reserve") == row)
        if not offers.any():
            return [""]
        offering = np.isin(np.arange(len(self._types)), inputs.owners(OFFERS)[offers])
        return self._candidates(self.demanded(), self._at(offering, *_ENDS))
