"""The assets and flows of a Tulipa 0.22 case, as ours: in MW, and by year only where years differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from tulipa_desktop.files.tulipa import layout
from tulipa_desktop.files.tulipa.case_folder import stray
from tulipa_desktop.files.tulipa.layout import FILES, KEYS
from tulipa_desktop.files.tulipa.reading.records import Records, place_of
from tulipa_desktop.files.tulipa.reading.time import Rows, Time
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.tables.storage import FIXED_RATIO, OPTIMISED
from tulipa_desktop.planning.tables.year_tables import HELD_COLUMNS
from tulipa_desktop.planning.tables.years import AGGREGATED, BY_EFFICIENCY
from tulipa_desktop.study.cells import is_empty
from tulipa_desktop.study.inputs import ARROW
from tulipa_desktop.study.problems import Problem, error, listed, warning

Key = tuple[str, ...]
_OF_VINTAGES = {
    "assets": ("fixed_cost", "availability_profile"),
    "flows": ("capacity_coefficient", "producer_efficiency"),
}
_RENAMED = {"operational_cost": "variable_cost"}


class Element:
    """An asset or flow: what holds in all years, and the rest by column and year."""

    def __init__(self, table: str, key: Key, row: Any) -> None:
        self.table, self.key, self.row = table, key, row
        shared = SCHEMA[table].declared.keys() & FILES[table[:-1]].columns.keys()
        self.cells: dict[str, Any] = {name: value for name, value in row._asdict().items() if name in shared}
        self.cells |= dict(zip(SCHEMA[table].named_by, key, strict=True))
        self.yearly: dict[str, dict[float, Any]] = defaultdict(dict)
        self.vintages: dict[tuple[float, float], Any] = {}

    def ever(self, column: str) -> bool:
        return any(not is_empty(value) and value for value in self.yearly[column].values())

    def folded(self, years: list[float], vintages: list[float]) -> tuple[dict[str, Any], Rows]:
        """Its own row, with the first year's values, and a row for each year that differs. Defaults are left empty."""
        declared, own, by_year = SCHEMA[self.table].declared, dict(self.cells), defaultdict[float, dict[str, Any]](dict)
        for name, given in self.yearly.items():
            wanted = sorted({*years, *vintages}) if name in _OF_VINTAGES[self.table] else years
            values = {year: declared[name].default if is_empty(given.get(year)) else given[year] for year in wanted}
            own[name] = None if None in values.values() else values[years[0]]  # a year cannot take a value away
            # Under physical rules an existing capacity holds on, so one that changes is written out for each year.
            is_held = name in HELD_COLUMNS and len(set(values.values())) > 1
            for year, value in values.items():
                by_year[year] |= {name: value} if value != own[name] or (is_held and year != years[0]) else {}
        named = dict(zip(SCHEMA[YEAR_TABLE_OF[self.table]].key, self.key, strict=False))
        own = {
            name: value
            for name, value in own.items()
            if value != declared[name].default or (name == "technical_lifetime" and self.ever("investable"))
        }
        return own, [named | {"year": year} | cells for year, cells in sorted(by_year.items()) if cells]


class Elements:
    def __init__(self, records: Records, time: Time, problems: list[Problem], forbids_backflow: bool) -> None:
        self._records, self._time, self._problems = records, time, problems
        self.assets = {key: Element("assets", key, row) for key, row in self._keyed("asset", "asset")}
        self.flows = {key: Element("flows", key, row) for key, row in self._keyed("flow", "flow")}
        self._scenario_links: dict[tuple[Key, float, float], dict[str, str]] = defaultdict(dict)
        self._warned: dict[tuple[str, str], list[str]] = defaultdict(list)
        for noun in ("asset", "flow"):
            self._take_years(noun)
            self._take_units(noun)
        self._take_links()
        for flow in self.flows.values():
            if forbids_backflow and flow.row.is_transport and (target := self.assets.get(flow.key[1:])):
                target.cells["forbids_backflow"] = target.row.type in ("storage", "conversion")
            self._settle_flow(flow)
        for asset in self.assets.values():
            self._settle_asset(asset)

    def _keyed(self, file: str, noun: str) -> list[tuple[Key, Any]]:
        return [(tuple(getattr(row, name) for name in KEYS[noun]), row) for row in self._records[file].itertuples()]

    def rows_of(self, file: str) -> Iterator[tuple[Element, Any]]:
        """With the element that each is about. A row about none is reported."""
        is_flow = "from_asset" in self._records[file]
        known, noun = (self.flows, "flow") if is_flow else (self.assets, "asset")
        rows = self._keyed(file, noun)
        named = {key for key, _ in rows}
        for key, row in rows:
            if key in known:
                yield known[key], row
            else:
                without = [ARROW.join(each) for each in known if each not in named]
                self._problems.append(stray(ARROW.join(key), without, noun, place_of(row), f"{noun}s"))

    def _take_years(self, noun: str) -> None:
        for file, year in ((f"{noun}-milestone", layout.YEAR), (f"{noun}-commission", layout.VINTAGE)):
            names = list(FILES[file].columns)
            if file == "flow-commission" and "efficiency" in self._records[file]:
                names.append("efficiency")
            for element, row in self.rows_of(file):
                for name in names:
                    element.yearly[_RENAMED.get(name, name)][getattr(row, year)] = getattr(row, name)

    def _take_units(self, noun: str) -> None:
        for element, row in self.rows_of(f"{noun}-both"):
            year, size, yearly = row.milestone_year, element.row.capacity, element.yearly
            if year not in self._time.years or (noun == "flow" and not element.row.is_transport):
                continue
            is_apart = noun == "asset" and element.row.vintage_method != AGGREGATED
            if is_apart:
                element.vintages[year, row.commission_year] = row
            elif year != row.commission_year:
                message = f"{place_of(row)}: its vintages are aggregated, so both years must be the same. Correct one."
                self._problems.append(error(message, element.table))
            else:
                yearly["decommissionable"][year] = row.decommissionable and size > 0
            if noun == "flow":
                yearly["initial_export_capacity"][year] = size * row.initial_export_units
                yearly["initial_import_capacity"][year] = size * row.initial_import_units
                continue
            if not is_apart:
                yearly["initial_capacity"][year] = size * row.initial_units
            stored = yearly["initial_storage_capacity"]
            stored[year] = stored.get(year, 0.0) + element.row.capacity_storage_energy * row.initial_storage_units

    def _column_for(self, link: Any, columns: dict[str, str], table: str) -> str | None:
        if (kind := link.profile_type) not in columns:
            self._problems.append(stray(kind, list(columns), "such profile type as", place_of(link), table))
        return columns.get(kind)

    def _take_links(self) -> None:
        time = self._time
        for asset, link in self.rows_of("assets-profiles"):
            vintage, is_kept = link.commission_year, link.profile_type == "availability"
            years = [year for year in time.years if year == vintage or (is_kept and (year, vintage) in asset.vintages)]
            if (column := self._column_for(link, layout.ASSET_PROFILES, "assets")) and years:
                asset.yearly[column][vintage] = time.profile(link, years)
        for flow, link in self.rows_of("flows-profiles"):
            if (column := self._column_for(link, layout.FLOW_PROFILES, "flows")) and link.milestone_year in time.years:
                flow.yearly[column][link.milestone_year] = time.profile(link, [link.milestone_year])
        for asset, link in self.rows_of("assets-timeframe-profiles"):
            year = link.milestone_year
            if not (column := self._column_for(link, layout.SEASONAL_PROFILES, "assets")) or year not in time.years:
                continue
            if link.scenario not in time.scenarios:
                self._problems.append(stray(f"{link.scenario:.0f}", [], "scenario", place_of(link), "assets"))
            elif len(time.scenarios) > 1:
                self._scenario_links[asset.key, link.scenario, year][column] = time.seasonal_profile(link)
            else:
                asset.yearly[column][year] = time.seasonal_profile(link)

    def _warn(self, asset: Element, column: str, message: str) -> None:
        self._warned[column, message].append(asset.key[0])

    def _settle_flow(self, flow: Element) -> None:
        if not flow.row.is_transport:
            for name in ("investable", "investment_cost", "investment_limit", "fixed_cost"):
                flow.yearly.pop(name, None)
        types = {self.assets[name,].row.type for name in flow.key if (name,) in self.assets}
        if not types & {"storage", "conversion"}:
            flow.yearly.pop("efficiency", None)

    def _settle_asset(self, asset: Element) -> None:
        row, cells, yearly = asset.row, asset.cells, asset.yearly
        if row.storage_method_energy != FIXED_RATIO:
            del cells["energy_to_power_ratio"]
        if row.storage_method_energy == "none":
            del cells["storage_method_energy"]
        if row.type != "storage":
            yearly.pop("initial_storage_level", None)
        if row.type in ("consumer", "hub"):
            yearly.pop("investable", None)
        elif not row.capacity:  # it has no units to count
            cells |= {"unit_commitment": "none", "ramping": False}
        cells["ramping"] &= row.type != "storage" or row.unit_commitment == "none"
        limits = [f"{side}_energy_timeframe_partition" for side in ("max", "min")]
        if not row.is_seasonal and any(not is_empty(each) for name in limits for each in yearly[name].values()):
            self._warn(asset, limits[0], "energy limits are left out of what is not marked as seasonal.")
            for name in (*limits, "max_energy_profile", "min_energy_profile"):
                yearly.pop(name, None)
        cells["is_seasonal"] &= row.type == "storage"
        column = "investment_cost_storage_energy"
        costs = yearly[column] if row.storage_method_energy == OPTIMISED else {}
        built = [year for year, cost in costs.items() if cost and yearly["investable"].get(year)]
        if free := [year for year in built if not yearly["investment_cost"][year]]:
            self._warn(asset, column, "with an investment cost of 0, storage energy costs nothing either.")
            yearly[column] |= dict.fromkeys(free, 0.0)
        if self._is_hub(asset):
            cells["type"] = "hub"

    def _is_hub(self, asset: Element) -> bool:
        row, name = asset.row, asset.key[0]
        is_plain = (row.type, row.consumer_balance_sense, row.unit_commitment) == ("consumer", "==", "none")
        if not is_plain or asset.ever("peak_demand") or asset.ever("demand_profile"):
            return False
        return all(any(key[end] == name for key in self.flows) for end in (0, 1))

    def _vintage_rows(self, asset: Element) -> Rows:
        """Tulipa loses a vintage in any year that has no row for it."""
        size, years = asset.row.capacity, self._time.years
        rows = [
            {
                "year": year,
                "commission_year": built,
                "initial_capacity": size * row.initial_units,
                "decommissionable": (row.decommissionable and size > 0) or None,
            }
            for (year, built), row in sorted(asset.vintages.items())
        ]
        lost = [
            (year, built) for built in years for year in years
            if asset.yearly["investable"].get(built) and built <= year < built + asset.row.technical_lifetime
            and (year, built) not in asset.vintages
        ]  # fmt: skip
        if lost and asset.row.vintage_method != AGGREGATED:
            which = listed([f"of {built:.0f} in {year:.0f}" for year, built in lost])
            self._warn(asset, "vintage_method", f"new units {which} cannot be used, as asset-both has no row for them.")
            rows += [{"year": year, "commission_year": built, "active": False} for year, built in lost]
        return [{"asset": asset.key[0]} | row for row in rows]

    def tables(self) -> dict[str, Rows]:
        tables: dict[str, Rows] = defaultdict(list)
        for element in (*self.assets.values(), *self.flows.values()):
            owner = self.assets.get(element.key[:1], element)
            has_vintages = element is owner or owner.cells.get("vintage_method") == BY_EFFICIENCY
            vintages = [built for _, built in owner.vintages] if has_vintages else []
            own, yearly = element.folded(self._time.years, vintages)
            tables[element.table].append(own)
            tables[YEAR_TABLE_OF[element.table]] += yearly
            tables["asset_vintages"] += self._vintage_rows(element) if element.table == "assets" else []
        for ((name,), scenario, year), cells in self._scenario_links.items():
            key = {"asset": name, "scenario": scenario, "year": self._time.year_of(year)}
            tables["asset_scenarios"].append(key | cells)
        for (column, message), names in self._warned.items():
            self._problems.append(warning(f"{listed(names)}: as in Tulipa, {message}", "assets", None, column))
        return tables
