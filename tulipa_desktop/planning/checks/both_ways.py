"""A study as each set of rules reads it, and the elements whose model differs between the two."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import product

import numpy as np

from tulipa_desktop.planning.checks.asking import profile_has
from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS
from tulipa_desktop.planning.features.commitment.tables import OF_STARTS
from tulipa_desktop.planning.features.commitment.units import has_smaller_unit
from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMIT_NAMES
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE, OF_DEMAND
from tulipa_desktop.planning.features.power_flow.tables import may_be_absent
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.tables.carriers import makes_together
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF, end_types, ever, flow_ends, is_line
from tulipa_desktop.planning.tables.rules import PHYSICAL, RULES, TULIPA
from tulipa_desktop.planning.tables.year_tables import HELD_COLUMNS
from tulipa_desktop.planning.time.axes import Periods, Timesteps
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.study.cells import same_cells
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS

Touched = dict[str, np.ndarray]  # a mask of rows, by table


class BothWays:
    """One study, read by each set of rules."""

    def __init__(self, inputs: Inputs) -> None:
        self.physical, self.tulipa = (Years(_with_rules(inputs, rules)) for rules in (PHYSICAL, TULIPA))
        self.inputs, self.years = self.physical.inputs, self.physical.numbers
        self.asset, self.flow = partial(self.inputs.values, "assets"), partial(self.inputs.values, "flows")

    @cached_property
    def timeframes(self) -> list[Periods]:
        return [Periods(view := self.physical.view(year), Timesteps(view, year)) for year in self.years]

    def in_some_year(self, test: Callable[[Inputs], np.ndarray]) -> np.ndarray:
        vintages = self.inputs.values("asset_vintages", "commission_year").astype(int).tolist()
        return np.any([test(self.physical.view(year)) for year in {*self.years, *vintages}], axis=0)

    def has(self, table: str, *columns: str) -> np.ndarray:
        """Whether one of them counts in some year, and is not at its default."""

        def is_given(view: Inputs, name: str) -> np.ndarray:
            values, default = view.values(table, name), view.schema[table].column(name).default
            if values.dtype.kind == "f" and default is None:
                return view.counts(table, name) & np.isfinite(values)
            return view.counts(table, name) & (values != ("" if default is None else default))

        return np.any([self.in_some_year(partial(is_given, name=name)) for name in columns], axis=0)

    def is_two_way(self) -> np.ndarray:
        has_capacity = self.has("flows", "initial_import_capacity") | ever(self.inputs, "flows", "investable")
        return self.flow("is_transport") & has_capacity


def _with_rules(inputs: Inputs, rules: str) -> Inputs:
    if inputs.setting(RULES) == rules:
        return inputs
    put_rules(draft := Draft(inputs), rules)
    return draft.inputs


def put_rules(draft: Draft, rules: str) -> None:
    draft.put(SETTINGS, RULES, [0] if draft.length(SETTINGS) else draft.append(SETTINGS, 1, {}), [rules])


def names_touched(study: BothWays, touched: Touched) -> list[str] | None:
    """None if it touches nothing, and no names if only the study as a whole."""
    names = [
        study.inputs.names(table)[row]
        for table, rows in touched.items()
        if table != SETTINGS
        for row in np.flatnonzero(rows & study.inputs.in_use(table)).tolist()
    ]
    return names if names or np.any(touched.get(SETTINGS, False)) else None


def smaller_units(study: BothWays) -> Touched:
    return {"assets": np.any([has_smaller_unit(study.physical, year) for year in study.years], axis=0)}


def repeating_periods(study: BothWays) -> Touched:
    is_open = np.isnan(study.asset("initial_units_on")) & np.isnan(study.asset("initial_output"))
    is_linked = is_open & study.has("assets", "ramping", *OF_STARTS) & (not study.inputs.is_on(ROLLING))
    return {"assets": is_linked & (is_linked.any() and any(each.repeats.any() for each in study.timeframes))}


def averaged_years(study: BothWays) -> Touched:
    is_averaged = any((each.averaging < 1).any() for each in study.timeframes)
    has_periods = any((each.limit_shares < 1).any() for each in study.timeframes)
    is_limited = study.has("assets", *ENERGY_LIMIT_NAMES)
    return {"assets": (study.has("assets", "is_seasonal") & is_averaged) | (is_limited & has_periods)}


def absent_lines(study: BothWays) -> Touched:
    return {"flows": study.in_some_year(lambda view: may_be_absent(view, study.inputs))}


def held_cells(study: BothWays, table: str) -> Iterator[tuple[str, int, np.ndarray]]:
    """For each column of existing capacity and each year: the rows that have it from an earlier year."""
    for column, year in product(HELD_COLUMNS, study.years):
        if column in study.inputs.cells(table):
            own, theirs = (rules.view(year).cells(table)[column] for rules in (study.physical, study.tulipa))
            yield column, year, ~same_cells(own, theirs)


def held_capacity(study: BothWays) -> Touched:
    return {table: np.any([rows for *_, rows in held_cells(study, table)], axis=0) for table in YEAR_TABLE_OF}


def steady_inflows(study: BothWays) -> Touched:
    def is_steady(view: Inputs) -> np.ndarray:
        has_inflows = view.counts("assets", "storage_inflows") & (view.values("assets", "storage_inflows") != 0)
        return has_inflows & (view.values("assets", "inflows_profile") == "")

    return {"assets": study.in_some_year(is_steady)}


def _goes_below_zero(view: Inputs, table: str, number: str, profile: str = "") -> np.ndarray:
    is_negative = view.values(table, number) < 0
    if profile:
        is_negative |= profile_has(view, view.values(table, profile), lambda shares: shares < 0)
    return view.counts(table, number) & is_negative


def _earns(view: Inputs) -> np.ndarray:
    """For each flow: whether a cost of sending along it may be negative."""
    by_fuel = _goes_below_zero(view, "flows", "commodity_price", "commodity_price_profile")
    by_cost = _goes_below_zero(view, "flows", "variable_cost")
    return by_fuel | by_cost | _goes_below_zero(view, "flows", "emission_factor")


def _may_gain_by_burning(study: BothWays) -> bool:
    """Only where energy is forced on the system, or taking it earns something."""
    inputs = study.inputs
    forced = ("min_operating_point", "min_output_profile", "set_output_profile", "set_level_profile", "ramping")
    forced_too = ("storage_inflows", "initial_storage_level", "min_energy_timeframe_partition", "holding_cost")
    signed = (("peak_demand", "demand_profile"), ("buy_price", "buy_price_profile"))
    views = [study.physical.view(year) for year in study.years]
    has_floor = np.isfinite([inputs.values(LIMIT_TABLE, column) for column in ("min_share", "min_amount")]).any(axis=0)
    return bool(
        study.has("assets", *forced, *forced_too, "max_storage_level_profile", "max_seasonal_level_profile").any()
        or study.has("flows", "set_flow_profile", "dc_opf").any()
        or makes_together(inputs).any()
        or (has_floor & np.isin(inputs.values(LIMIT_TABLE, "measure"), OF_DEMAND)).any()
        or any(inputs.in_use(table).any() for table in (RELATIONSHIPS, "reserves"))
        or any(_goes_below_zero(view, "assets", *columns).any() for columns in signed for view in views)
        or any(_earns(view).any() for view in views)
    )


def _sells_dearer(view: Inputs) -> np.ndarray:
    """For each asset."""

    def prices(row: int, side: str) -> np.ndarray:
        name = view.values("assets", f"{side}_price_profile")[row]
        series = view.values("profiles", name) if name in view.series_names("profiles") else np.zeros(1)
        return series + view.values("assets", f"{side}_price")[row]

    found = view.counts("assets", "buy_price").copy()
    found[found] = [(prices(row, "sell") > prices(row, "buy")).any() for row in np.flatnonzero(found).tolist()]
    return found


def lossy_round_trips(study: BothWays) -> Touched:
    """The stores, lines and meters that could lose or earn something by running both ways at once."""
    inputs, count = study.inputs, study.inputs.length("assets")
    source, target = flow_ends(inputs)
    has_toll = study.has("flows", "efficiency", "efficiency_profile") | study.in_some_year(_earns)
    stores = np.isin(np.arange(count), [source[has_toll], target[has_toll]])
    stores |= study.has("assets", "storage_charging_efficiency", "storage_discharging_efficiency")
    at_meter = np.append(study.in_some_year(_sells_dearer), False)
    is_traded = (end_types(inputs, "from_asset") == "market") | (end_types(inputs, "to_asset") == "market")
    ends = list(zip(source.tolist(), target.tolist(), strict=True))
    returning = {(end, start) for start, end in ends}
    is_paired = np.array([pair in returning for pair in ends], dtype=bool)
    runs_back = study.is_two_way() | (is_paired & (is_line(inputs) | is_traded))
    return {
        "assets": stores & (study.asset("type") == "storage"),
        "flows": runs_back & (has_toll | at_meter[source] | at_meter[target]),
    }


def one_way_at_a_time(study: BothWays) -> Touched:
    """Those of them that may have a reason to. A store has one also if energy must pass through it."""
    inputs, found = study.inputs, lossy_round_trips(study)
    found = {table: rows & ~inputs.values(table, "may_run_both_ways") for table, rows in found.items()}
    found["assets"] &= study.asset("use_binary_storage_method") == ""
    if not any(rows.any() for rows in found.values()) or _may_gain_by_burning(study):
        return found
    source, target = flow_ends(inputs)
    for row in np.flatnonzero(found["assets"]).tolist():
        found["assets"][row] = len({*source[target == row], *target[source == row]}) > 1
    at_meter = np.append(study.in_some_year(_sells_dearer), False)
    return found | {"flows": found["flows"] & (at_meter[source] | at_meter[target])}
