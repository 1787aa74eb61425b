"""Turns one long period of profiles into representative periods and their mapping."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from tulipa_desktop.kind.time_tools import FullSeries, Reduced, Reduction, ReductionOptions, Store
from tulipa_desktop.planning.checks.study import check
from tulipa_desktop.planning.editing.fixed_capacities import on_full_year
from tulipa_desktop.planning.editing.full_profiles import FULL, is_reduced, refuse_errors_in_time, restore
from tulipa_desktop.planning.features.energy_limits.checks import refuse_energy_limits
from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMITS
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.tables.carriers import asset_carriers
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.time.annual_demand import ANNUAL
from tulipa_desktop.planning.time.axes import YEAR_HOURS, Periods, Timesteps, is_uneven, series_on
from tulipa_desktop.profiles.clustering import Clusters, cluster, peak_periods
from tulipa_desktop.results.charts import HOURS, LineChart, Series
from tulipa_desktop.study.cell_checks import check_declarations
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.references import referrers
from tulipa_desktop.study.validation import ValidationReport
from tulipa_desktop.study.variants.resolving import resolve
from tulipa_desktop.study.variants.tables import all_changes, variant_names

_REPLACED = ("profiles", "rep_periods", "rep_periods_mapping", "timeframe_profiles")


def _refuse_changed_rows(inputs: Inputs) -> None:
    for change in all_changes(inputs):
        if change.table in _REPLACED and change.row:
            raise StudyError(
                f"The variant '{change.variant}' changes rows of {inputs.schema[change.table].label}, which would then "
                "stand for other times. Take those changes back, or delete the variant, and try again."
            )


def _restore(draft: Draft) -> list[str]:
    _refuse_changed_rows(draft.inputs)
    refuse_energy_limits(draft.inputs)
    return restore(draft)


def _describe(inputs: Inputs) -> FullSeries:
    if inputs.length("rep_periods") > 1:
        raise StudyError(
            "The study has several representative periods, and no full profiles that they came from. Only one long "
            "period can be reduced."
        )
    if is_uneven(inputs):
        raise StudyError(
            "The timesteps are of unequal length, so periods cannot be compared. Only equal ones can be reduced."
        )
    for feature in filter(inputs.is_on, (ENERGY_LIMITS, ROLLING)):
        label = inputs.schema.label_of(feature)
        raise StudyError(f"'{label}' would come to mean something else. Switch it off in Settings, and reduce again.")
    _refuse_changed_rows(inputs)
    if not inputs.series_names("profiles") or inputs.length("profiles") < 4:
        raise StudyError("There are no profiles to reduce. Paste or import a year of them first.")
    report = ValidationReport(inputs)
    check_declarations(report)
    check(report)
    refuse_errors_in_time(report)
    timesteps = Timesteps(inputs)
    if (periods := Periods(inputs, timesteps)).length > 1 or not periods.rep_period_weights.any():
        raise StudyError(
            "The period mapping repeats the profiles through several periods, or gives them no weight. "
            "Delete its rows, or leave one with the whole weight, and reduce again."
        )
    names = inputs.series_names("profiles")
    for name, series in zip(names, series_on(timesteps, inputs, "profiles", names), strict=True):
        if np.isnan(series).any():
            raise StudyError(f"The profile '{name}' has empty cells. Fill them in, or delete the profile.")
    rows = np.flatnonzero(inputs.counts("assets", "is_seasonal")).tolist()
    stores = tuple(_store(inputs, row) for row in rows)
    has_peak, has_net_peak = np.ptp(_demand_of(inputs, timesteps)) > 0, _net_demand_of(inputs, timesteps) is not None
    return FullSeries(timesteps.length, float(timesteps.hours[0]), stores, bool(has_peak), has_net_peak)


def _profiles_in_use(inputs: Inputs) -> np.ndarray:
    """For each profile: whether it reaches the model of the study or of a variant. If none does, all count."""
    names, used = inputs.series_names("profiles"), set[str]()
    for view in (inputs, *(resolve(inputs, name).inputs for name in variant_names(inputs))):
        for table, (column,) in referrers(view.schema, "profiles"):
            if not table.column(column).is_handed_down:
                used.update(view.values(table.name, column)[view.counts(table.name, column)])
    is_used = np.array([name in used for name in names])
    return is_used if is_used.any() else ~is_used


def _store(inputs: Inputs, row: int) -> Store:
    def cell(column: str) -> float:
        return float(inputs.values("assets", column)[row])

    existing = cell("initial_storage_capacity") / cell("initial_capacity") if cell("initial_capacity") > 0 else 0.0
    hours = max(existing, cell("energy_to_power_ratio") if cell("investable") else 0.0)
    if cell("investable") and not hours and (energy_cost := cell("overnight_cost_storage_energy")) > 0:
        # The cheaper its energy, the longer it is built.
        hours = 4 * np.nan_to_num(cell("overnight_cost")) / energy_cost
    return Store(inputs.names("assets")[row], hours)


def _seasonal_stores(inputs: Inputs) -> list[str]:
    return [inputs.names("assets")[row] for row in np.flatnonzero(inputs.values("assets", "is_seasonal"))]


def _reduce(inputs: Inputs, options: ReductionOptions) -> Reduced:
    timesteps, names = Timesteps(inputs), inputs.series_names("profiles")
    length, whole = options.steps_per_period, timesteps.length // options.steps_per_period
    demand, net_demand = _demand_of(inputs, timesteps), _net_demand_of(inputs, timesteps)
    peaks_of = [demand] if options.keep_peak and np.ptp(demand) > 0 else []
    peaks_of += [net_demand] if options.keep_net_peak and net_demand is not None else []
    peaks = peak_periods(peaks_of, length) if whole else {}
    if not 1 + len(peaks) <= options.count <= whole or whole < 2:
        raise StudyError(
            f"The profiles hold {whole:,} whole periods of {length:,} timesteps. Choose shorter periods, or a number "
            f"of them from {1 + len(peaks)} to {max(whole, 1 + len(peaks), 2):,}."
        )
    series, is_used = series_on(timesteps, inputs, "profiles", names).T, _profiles_in_use(inputs)
    clusters = cluster(series, is_used, length, options.count, peaks, options.blend)
    rebuilt = clusters.rebuilt(timesteps.length)
    full, reduced = -np.sort(-series, axis=0), _duration_curves(clusters, timesteps.length)

    def curves(name: str) -> LineChart:
        unit = inputs.column("profiles", name).unit
        lines = (Series("Full", full[:, names.index(name)]), Series("Reduced", reduced[:, names.index(name)]))
        return LineChart(HOURS, f"Value ({unit})", np.arange(timesteps.length + 1) * timesteps.hours[0], lines)

    total = clusters.weights.sum(axis=0) @ clusters.representatives.sum(axis=1)
    figures = (
        np.sqrt(((rebuilt - series) ** 2).mean(axis=0)),
        np.sqrt(((reduced - full) ** 2).mean(axis=0)),
        (total - series.sum(axis=0)) / timesteps.length,
    )
    shares = np.array(figures) / np.where(np.ptp(series, axis=0) > 0, np.ptp(series, axis=0), 1.0)
    errors = {names[at]: (shares[0, at], shares[1, at], shares[2, at]) for at in np.flatnonzero(is_used).tolist()}
    return Reduced(len(clusters.representatives) * length, errors, curves, partial(_apply, inputs, clusters))


def _duration_curves(clusters: Clusters, steps: int) -> np.ndarray:
    """Of what the model sees: each representative's own values, for as long as its weight says."""
    _, length, width = clusters.representatives.shape
    values, durations = clusters.representatives.reshape(-1, width), clusters.weights.sum(axis=0).repeat(length)
    curves = np.empty((steps, width))
    for at, order in enumerate(np.argsort(-values, axis=0).T):
        reached = np.searchsorted(np.cumsum(durations[order]), np.arange(steps) + 0.5)
        curves[:, at] = values[order, at][np.minimum(reached, len(order) - 1)]
    return curves


def _apply(inputs: Inputs, clusters: Clusters, draft: Draft, seasonal: Sequence[str]) -> None:
    timesteps, names = Timesteps(inputs), inputs.series_names("profiles")
    count, length, _ = clusters.representatives.shape
    numbers = np.arange(1.0, count + 1)
    sizes = {"num_timesteps": np.full(count, length), "resolution": np.full(count, timesteps.hours[0])}
    taken = {
        "first_timestep": clusters.firsts + 1,
        "holds_peak": [each or None for each in clusters.holds_peak.tolist()],
    }
    draft.replace("rep_periods", {"rep_period": numbers, **sizes, **taken})
    draft.replace(FULL, dict(zip(names, series_on(timesteps, inputs, "profiles", names), strict=True)))
    values = dict(zip(names, clusters.representatives.reshape(count * length, -1).T.copy(), strict=True))
    draft.replace("profiles", {"rep_period": numbers.repeat(length), **values})
    periods, chosen = np.nonzero(clusters.weights)
    weights = clusters.weights[periods, chosen] * Periods(inputs, timesteps).rep_period_weights[0]
    draft.replace("rep_periods_mapping", {"period": periods + 1, "rep_period": chosen + 1, "weight": weights})
    for table in ("flow_partitions", "asset_partitions"):
        _spread_partitions(draft, table)
    _follow_levels_by_period(inputs, draft, seasonal, length, len(clusters.weights))


def _spread_partitions(draft: Draft, table: str) -> None:
    """What held for the one period now holds for all of them. The checks report blocks that no longer fit."""
    owners, is_general = draft.inputs.owners(table), np.isnan(draft.inputs.values(table, "rep_period"))
    draft.keep(table, np.flatnonzero(~(is_general & np.isin(owners, owners[~is_general]))))
    draft.put(table, "rep_period", np.arange(draft.length(table)), [None] * draft.length(table))


def _follow_levels_by_period(inputs: Inputs, draft: Draft, seasonal: Sequence[str], length: int, periods: int) -> None:
    """A seasonal level is known at the end of each period, so that is where its limits are taken."""
    timesteps = Timesteps(inputs)
    ends = np.minimum(np.arange(1, periods + 1) * length, timesteps.length) - 1
    earlier = inputs.series_names("timeframe_profiles")
    held = series_on(Periods(inputs, timesteps), inputs, "timeframe_profiles", earlier)
    limits = {name: values.repeat(periods) for name, values in zip(earlier, held, strict=True)}
    copies: dict[str, str] = {}
    for row in np.flatnonzero(inputs.counts("assets", "is_seasonal")).tolist():
        is_seasonal = inputs.names("assets")[row] in seasonal
        if is_seasonal == inputs.values("assets", "is_seasonal")[row]:
            continue
        draft.put("assets", "is_seasonal", [row], [is_seasonal])
        for side in ("max", "min") if is_seasonal else ():
            name = inputs.values("assets", f"{side}_storage_level_profile")[row]
            if name in inputs.series_names("profiles"):
                copy = copies.setdefault(name, unused_name(name, {"period", *limits}))
                limits[copy] = series_on(timesteps, inputs, "profiles", [name])[0, ends]
                draft.put("assets", f"{side}_seasonal_level_profile", [row], [copy])
                draft.put("assets", f"{side}_storage_level_profile", [row], [None])
    draft.replace("timeframe_profiles", limits)
    for table in ("timeframe_partitions", "periods"):  # with one period there was nothing to divide
        draft.keep(table, [])


REDUCTION = Reduction(_describe, _reduce, _seasonal_stores, is_reduced, _restore, on_full_year)


def _profile(inputs: Inputs, timesteps: Timesteps, name: str) -> np.ndarray:
    is_known = name in inputs.series_names("profiles")
    return series_on(timesteps, inputs, "profiles", [name])[0] if is_known else np.ones(timesteps.length)


def _finite(inputs: Inputs, column: str) -> np.ndarray:
    return np.nan_to_num(inputs.values("assets", column), posinf=0, neginf=0)


def _demand_of(inputs: Inputs, timesteps: Timesteps, among: np.ndarray | bool = True) -> np.ndarray:
    """In MW, of the consumers `among` the assets."""
    demand = np.zeros(timesteps.length)
    for row in np.flatnonzero(inputs.counts("assets", "demand_profile") & among).tolist():
        shares = _profile(inputs, timesteps, inputs.values("assets", "demand_profile")[row])
        annual, peak = inputs.values("assets", ANNUAL)[row], _finite(inputs, "peak_demand")[row]
        demand += shares * (annual / YEAR_HOURS / shares.mean() if np.isfinite(annual) and shares.mean() > 0 else peak)
    return demand


def _net_demand_of(inputs: Inputs, timesteps: Timesteps) -> np.ndarray | None:
    """Demand less what producers with an availability profile offer. None if there are none.

    What will be built is not known yet. So each profile that can be built gets an equal share of the energy that the
    existing ones leave.
    """
    profiles, capacity = inputs.values("assets", "availability_profile"), _finite(inputs, "initial_capacity")
    is_variable = inputs.counts("assets", "availability_profile") & (inputs.values("assets", "type") == "producer")
    is_variable &= np.isin(profiles, np.array(inputs.series_names("profiles"), dtype=object))
    offers = {name: _profile(inputs, timesteps, name) for name in sorted(set(profiles[is_variable]))}
    offers = {name: offer for name, offer in offers.items() if np.ptp(offer) > 0 and offer.sum() > 0}
    if not offers:
        return None
    carriers = np.array(asset_carriers(inputs), dtype=object)
    net = _demand_of(inputs, timesteps, np.isin(carriers, carriers[is_variable]))
    net = net if net.any() else _demand_of(inputs, timesteps)  # they reach their demand through converters
    for name, offer in offers.items():
        net -= offer * capacity[is_variable & (profiles == name)].sum()
    can_grow = ever(inputs, "assets", "investable")
    growing = [offer for name, offer in offers.items() if (is_variable & can_grow & (profiles == name)).any()]
    left = max(net.sum(), 0.0)
    for offer in growing:
        net -= offer * left / len(growing) / offer.sum()
    return net if np.ptp(net) > 0 else None
