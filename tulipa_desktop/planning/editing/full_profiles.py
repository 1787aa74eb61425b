"""The profiles from before a reduction: going back to them, and reducing new ones in the same way."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from tulipa_desktop.kind.time_tools import Profiles
from tulipa_desktop.planning.time.axes import Periods, Timesteps, is_uneven, series_on
from tulipa_desktop.profiles.clustering import Clusters, representatives_of
from tulipa_desktop.study.cell_checks import check_declarations
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.editing.series_edits import put_series
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError, listed
from tulipa_desktop.study.validation import ValidationReport

FULL = "full_profiles"
TIME = ("profiles", "rep_periods", "rep_periods_mapping")
_EDITED = (
    "The representative periods or their mapping have been edited since the profiles were reduced, and no longer fit "
    "the full profiles. Undo that, or delete the rows of Full profiles (under More tables)."
)


def is_reduced(inputs: Inputs) -> bool:
    return inputs.length(FULL) > 0


def refuse_errors_in_time(report: ValidationReport) -> None:
    if errors := [each for each in report.problems if each.severity == "error" and each.table in (*TIME, FULL)]:
        raise StudyError(errors)


def _clusters(inputs: Inputs) -> tuple[Clusters, float]:
    """As they stand in the tables, without their values. Also the weight of the whole."""
    check_declarations(report := ValidationReport(inputs))
    refuse_errors_in_time(report)
    order, steps = inputs.in_key_order("rep_periods"), inputs.length(FULL)
    firsts, lengths, holds_peak, numbers = (
        inputs.values("rep_periods", name)[order]
        for name in ("first_timestep", "num_timesteps", "holds_peak", "rep_period")
    )
    periods, chosen, given = (inputs.values("rep_periods_mapping", name) for name in ("period", "rep_period", "weight"))
    if len(set(lengths)) != 1 or not (firsts + lengths - 1 <= steps).all() or not given.sum() > 0:
        raise StudyError(_EDITED)
    weights = np.zeros((-(-steps // int(lengths[0])), len(order)))
    scenarios = np.unique(inputs.values("rep_periods_mapping", "scenario"))
    if set(periods) != set(range(1, len(weights) + 1)) or len(scenarios) > 1:
        raise StudyError(_EDITED)
    np.add.at(weights, (periods.astype(int) - 1, np.searchsorted(numbers, chosen)), given)
    whole = float(f"{weights.sum() * lengths[0] / steps:.9g}")
    no_values = np.zeros((len(order), int(lengths[0]), 0))
    return Clusters(no_values, weights / whole, firsts.astype(int) - 1, holds_peak), whole


def _reduced(clusters: Clusters, values: np.ndarray) -> np.ndarray:
    length = clusters.representatives.shape[1]
    return representatives_of(values[:, None], clusters.firsts, length, clusters.weights, clusters.holds_peak).ravel()


def restore(draft: Draft) -> list[str]:
    """Back to one long period. A profile that was scaled as a whole is scaled here too."""
    inputs = draft.inputs
    (clusters, weight), steps, order = _clusters(inputs), inputs.length(FULL), inputs.in_key_order(FULL)
    timesteps, names, series, rebuilt = Timesteps(inputs), inputs.series_names("profiles"), {}, []
    for name, now in zip(names, series_on(timesteps, inputs, "profiles", names), strict=True):
        full = inputs.values(FULL, name)[order] if name in inputs.cells(FULL) else np.zeros(steps)
        then = _reduced(clusters, full)
        factor = float(f"{now @ then / (then @ then):.9g}") if then.any() else 1.0
        if np.allclose(now, factor * then, rtol=1e-6, atol=1e-9):
            series[name] = full * factor
        else:
            edited = replace(clusters, representatives=now.reshape(len(clusters.firsts), -1, 1))
            series[name] = edited.rebuilt(steps)[:, 0]
            rebuilt.append(name)
    _follow_levels_by_timestep(draft, series, clusters.representatives.shape[1], steps)
    draft.replace("profiles", series or {"timestep": np.arange(1.0, steps + 1)})
    is_plain = weight == 1 and timesteps.hours[0] == 1
    one = {"rep_period": [1.0], "num_timesteps": [float(steps)], "resolution": timesteps.hours[:1]}
    draft.replace("rep_periods", {} if is_plain else one)
    draft.replace("rep_periods_mapping", {} if weight == 1 else {"period": [1], "rep_period": [1], "weight": [weight]})
    for table in ("flow_partitions", "asset_partitions"):
        if not np.isnan(inputs.values(table, "rep_period")).all():
            raise StudyError(
                f"{inputs.schema[table].label} has blocks for single representative periods. Delete those."
            )
    for table in (FULL, "timeframe_profiles", "timeframe_partitions", "periods"):
        draft.replace(table, {})
    if not rebuilt:
        return []
    return [f"{listed(rebuilt)}: entered or edited after the reduction, so rebuilt from the representative periods."]


def _follow_levels_by_timestep(draft: Draft, series: dict[str, np.ndarray], length: int, steps: int) -> None:
    """In one period, a store is seasonal without saying so."""
    inputs = draft.inputs
    periods, made = Periods(inputs, Timesteps(inputs)), dict[str, str]()
    for row in np.flatnonzero(inputs.values("assets", "is_seasonal")).tolist():
        draft.put("assets", "is_seasonal", [row], [None])
        for side in ("max", "min"):
            name = inputs.values("assets", f"{side}_seasonal_level_profile")[row]
            if name in inputs.series_names("timeframe_profiles") and name not in made:
                limits = series_on(periods, inputs, "timeframe_profiles", [name])[0]
                ends = np.minimum(np.arange(1, len(limits) + 1) * length, steps) - 1
                is_copy = name in series and np.array_equal(series[name][ends], limits)
                made[name] = name if is_copy else unused_name(name, {"timestep", "rep_period", *series})
                series.setdefault(made[name], limits.repeat(length)[:steps])
            draft.put("assets", f"{side}_storage_level_profile", [row], [made.get(name)])
            draft.put("assets", f"{side}_seasonal_level_profile", [row], [None])


def _whole(inputs: Inputs) -> Inputs:
    if is_reduced(inputs):
        restore(draft := Draft(inputs))
        return draft.inputs
    return inputs


def _steps(inputs: Inputs, replaced: Collection[str]) -> int | None:
    if is_reduced(inputs):
        return inputs.length(FULL)
    if inputs.length("rep_periods") > 1 or is_uneven(inputs):
        return None
    if not set(inputs.series_names("profiles")) - set(replaced):
        return 0
    return inputs.length("profiles")


def _put(draft: Draft, series: Mapping[str, np.ndarray]) -> None:
    inputs, count = draft.inputs, len(next(iter(series.values())))
    if is_reduced(inputs):
        if count != inputs.length(FULL) or any(np.isnan(each).any() for each in series.values()):
            raise StudyError(
                f"The study is reduced from {inputs.length(FULL):,} timesteps, so a new profile needs a value for each."
            )
        clusters, _ = _clusters(inputs)
        put_series(draft, FULL, series)
        series = {name: _reduced(clusters, values) for name, values in series.items()}
    elif inputs.length("rep_periods") > 1 and count != (wanted := inputs.values("rep_periods", "num_timesteps").sum()):
        raise StudyError(
            f"The study has {inputs.length('rep_periods')} representative periods with {wanted:,.0f} timesteps in all, "
            f"and no full profiles that they came from. So {count:,} steps cannot be placed. Import one row for each "
            "timestep, or delete the representative periods and their mapping first."
        )
    elif inputs.length("rep_periods") == 1 and _steps(inputs, series) == 0:
        draft.put("rep_periods", "num_timesteps", [0], [float(count)])
    put_series(draft, "profiles", series)


PROFILES = Profiles(_whole, _steps, _put)
