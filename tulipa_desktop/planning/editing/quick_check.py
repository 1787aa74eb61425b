"""The first timesteps of a planning study, for a quick check, and how large the whole is."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.time.annual_demand import with_peak_demands
from tulipa_desktop.planning.time.axes import Timesteps, rep_period_rows
from tulipa_desktop.planning.time.milestone_years import Years
from tulipa_desktop.planning.time.partitions import Partitions, timestep_partitions
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs

_MAPPING = "rep_periods_mapping"


def first_steps(inputs: Inputs, count: int) -> tuple[Inputs, str] | None:
    """The study with each year shortened, and its extent in words; or None if it is no longer. Weights stay."""
    years = Years(with_peak_demands(inputs))
    inputs, draft = years.inputs, Draft(years.inputs)
    axes = list({tuple(each.numbers): each for each in (Timesteps(inputs, year) for year in years.numbers)}.values())
    if count >= (longest := max(each.length for each in axes)):
        return None
    kept: dict[int, int] = {}
    for axis in axes:
        lengths = np.diff(np.minimum(axis.span_edges, count))
        kept |= dict(zip(axis.numbers[lengths > 0].tolist(), lengths[lengths > 0].tolist(), strict=True))
        _drop_weights(draft, axis, lengths > 0)
    _shorten(draft, inputs, kept)
    extent = f"the first {count:,} of {longest:,} timesteps"
    return draft.inputs, f"{extent} of each year" if len(years.numbers) > 1 else extent


def _drop_weights(draft: Draft, axis: Timesteps, is_kept: np.ndarray) -> None:
    """Rows stay, to keep the timeframe as long as seasonal profiles and partitions expect."""
    if (axis.spans_of(draft.inputs.values(_MAPPING, "rep_period")) < 0).all():
        draft.append(_MAPPING, len(is_kept), {"period": np.arange(len(is_kept)) + 1, "rep_period": axis.numbers})
    rows = np.flatnonzero(np.isin(draft.inputs.values(_MAPPING, "rep_period"), axis.numbers[~is_kept]))
    draft.put(_MAPPING, "weight", rows, np.zeros(len(rows)))
    draft.put(_MAPPING, "rep_period", rows, np.full(len(rows), axis.numbers[0]))


def _shorten(draft: Draft, inputs: Inputs, lengths: dict[int, int]) -> None:
    """Leaves these representative periods, each with so many of its first timesteps."""
    timesteps = Timesteps(inputs)
    if not inputs.length("rep_periods"):
        draft.append("rep_periods", 1, {"rep_period": [1]})
    numbers = draft.inputs.values("rep_periods", "rep_period").tolist()
    draft.put("rep_periods", "num_timesteps", range(len(numbers)), [lengths.get(each) for each in numbers])
    draft.keep("rep_periods", [row for row, number in enumerate(numbers) if number in lengths])
    for table in ("flow_partitions", "asset_partitions"):
        _cut_partitions(draft, inputs, table, timesteps, lengths)


def _cut_partitions(draft: Draft, inputs: Inputs, table: str, timesteps: Timesteps, lengths: dict[int, int]) -> None:
    partitions, declared = Partitions(timesteps), inputs.schema[table]
    numbers, owner = timestep_partitions(inputs, table, timesteps, partitions), inputs.schema[str(declared.belongs_to)]
    rows, starts = [], dict(zip(timesteps.numbers.tolist(), timesteps.span_edges.tolist(), strict=False))
    for row in np.flatnonzero(numbers != partitions.single_steps).tolist():
        for number, length in lengths.items():
            edges = np.unique(np.clip(partitions.edges[numbers[row]] - starts[number], 0, length))
            lengths_text = ";".join(map(str, np.diff(edges)))
            rows.append((*inputs.keys(owner.name, owner.key)[row], number, "explicit", lengths_text))
    columns = (*owner.key, "rep_period", "specification", "partition")
    draft.replace(table, dict(zip(columns, zip(*rows, strict=True), strict=False)))


def variable_estimate(inputs: Inputs) -> float:
    years = inputs.values("years", "year")[inputs.in_use("years")].tolist() or [None]
    lengths = np.nan_to_num(inputs.values("rep_periods", "num_timesteps"))
    steps = sum(lengths[rep_period_rows(inputs, year)].sum() or inputs.length("profiles") for year in years)
    stores = inputs.in_use("assets") & (inputs.values("assets", "type") == "storage")
    per_step = np.append(inputs.in_use("flows"), 0).astype(float)
    uniform = inputs.values("flow_partitions", "specification") == "uniform"
    blocks = [float(text) if text.isdecimal() else 1 for text in inputs.values("flow_partitions", "partition")[uniform]]
    owners = inputs.owners("flow_partitions")[uniform]
    per_step[owners] = per_step[owners] / np.maximum(blocks, 1)
    return float(max(steps, 1) * (per_step.sum() + stores.sum()))
