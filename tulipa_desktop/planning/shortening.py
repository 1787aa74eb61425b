"""The first timesteps of a planning study, for a quick check."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.partitions import Partitions, timestep_partitions
from tulipa_desktop.planning.timeline import Periods, Timesteps
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs


def first_steps(inputs: Inputs, count: int) -> tuple[Inputs, str] | None:
    """The shortened study and its extent in words, or None if the study is no longer. Weights stay as they are."""
    timesteps, draft = Timesteps(inputs), Draft(inputs)
    if count >= timesteps.length:
        return None
    edges = np.append(timesteps.span_edges[timesteps.span_edges < count], count)
    numbers = timesteps.numbers[: len(edges) - 1]
    columns = {"rep_period": numbers, "num_timesteps": np.diff(edges), "resolution": timesteps.hours[edges[:-1]]}
    draft.replace("rep_periods", columns)
    periods = Periods(inputs, timesteps)
    weights = periods.weights[:, : len(numbers)].tocoo()
    # The last row keeps the timeframe as long as seasonal profiles and partitions expect.
    draft.replace(
        "rep_periods_mapping",
        {
            "period": np.append(weights.row + 1, periods.length),
            "rep_period": numbers[np.append(weights.col, 0)],
            "weight": np.append(weights.data, 0.0),
        },
    )
    for table in ("flow_partitions", "asset_partitions"):
        _cut_partitions(draft, inputs, table, timesteps, edges)
    return draft.inputs, f"the first {count:,} of {timesteps.length:,} timesteps"


def _cut_partitions(draft: Draft, inputs: Inputs, table: str, timesteps: Timesteps, spans: np.ndarray) -> None:
    partitions, declared = Partitions(timesteps), inputs.schema[table]
    numbers, owner = timestep_partitions(inputs, table, timesteps, partitions), inputs.schema[str(declared.belongs_to)]
    rows = []
    for row in np.flatnonzero(numbers != partitions.single_steps).tolist():
        edges = np.union1d(partitions.edges[numbers[row]], spans)
        for number, start, end in zip(timesteps.numbers.tolist(), spans, spans[1:], strict=False):
            lengths = ";".join(map(str, np.diff(edges[(edges >= start) & (edges <= end)]).tolist()))
            rows.append((*inputs.keys(owner.name, owner.key)[row], number, "explicit", lengths))
    draft.replace(
        table, dict(zip((*declared.key, "specification", "partition"), zip(*rows, strict=True), strict=False))
    )


def variable_estimate(inputs: Inputs) -> float:
    steps = np.nansum(inputs.values("rep_periods", "num_timesteps")) or inputs.length("profiles")
    stores = inputs.in_use("assets") & (inputs.values("assets", "type") == "storage")
    per_step = np.append(inputs.in_use("flows"), 0).astype(float)
    uniform = inputs.values("flow_partitions", "specification") == "uniform"
    lengths = [
        float(text) if text.isdecimal() else 1 for text in inputs.values("flow_partitions", "partition")[uniform]
    ]
    owners = inputs.owners("flow_partitions")[uniform]
    per_step[owners] = per_step[owners] / np.maximum(lengths, 1)
    return float(max(steps, 1) * (per_step.sum() + stores.sum()))
