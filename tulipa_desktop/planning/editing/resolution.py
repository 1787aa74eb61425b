"""The blocks of flows and stores, as the partition editor shows and sets them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tulipa_desktop.kind.time_tools import Partitionable, Resolution, Strip
from tulipa_desktop.planning.tables.conditions import flow_ends
from tulipa_desktop.planning.tables.time import MOST_TIMESTEPS
from tulipa_desktop.planning.time.axes import Timesteps
from tulipa_desktop.planning.time.partitions import PartitionError, Partitions, block_lengths, timestep_partitions
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, by_table
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError

_PARTITIONS_OF = {"flows": "flow_partitions", "assets": "asset_partitions"}


def _timesteps(inputs: Inputs) -> Timesteps:
    counts = [inputs.values("rep_periods", name) for name in ("rep_period", "num_timesteps")]
    counts = counts if inputs.length("rep_periods") else [inputs.values("profiles", "timestep")]
    if not all(((each >= 1) & (each <= MOST_TIMESTEPS)).all() for each in counts) or (
        len(counts) == 2 and counts[1].sum() > MOST_TIMESTEPS
    ):
        raise StudyError("The timesteps have errors. Correct those in Problems first.")
    return Timesteps(inputs)


def _spans(inputs: Inputs) -> list[int]:
    numbers = inputs.values("rep_periods", "rep_period")
    return sorted({int(number) for number in numbers[np.abs(numbers) <= MOST_TIMESTEPS]}) or [1]


def _has_own_blocks(inputs: Inputs) -> np.ndarray:
    return inputs.counts("assets", "max_storage_level_profile") | inputs.counts("assets", "units_on_cost")


def _elements(inputs: Inputs) -> list[Partitionable]:
    found = []
    for table, divisible in (("flows", inputs.in_use("flows")), ("assets", _has_own_blocks(inputs))):
        written = defaultdict(list)
        notations = inputs.keys(_PARTITIONS_OF[table], ("rep_period", "partition"))
        for owner, (number, text) in zip(inputs.owners(_PARTITIONS_OF[table]).tolist(), notations, strict=True):
            written[owner].append(text if np.isnan(number) else f"{text} in {exact_text(number)}")
        for row in np.flatnonzero(divisible).tolist():
            if table == "flows":
                group = inputs.values("flows", "carrier")[row]
            else:
                group = "storage levels" if inputs.values(table, "type")[row] == "storage" else "commitment"
            found.append(Partitionable((table, row), inputs.names(table)[row], group, ", ".join(written[row]) or "1"))
    return found


def _strips(inputs: Inputs, element: Element, span: int) -> list[Strip]:
    timesteps = _timesteps(inputs)
    partitions = Partitions(timesteps)
    try:
        if any((inputs.owners(table)[inputs.in_use(table)] < 0).any() for table in _PARTITIONS_OF.values()):
            raise PartitionError
        own = {table: timestep_partitions(inputs, of, timesteps, partitions) for table, of in _PARTITIONS_OF.items()}
    except (PartitionError, KeyError):
        raise StudyError("Some partitions have errors. Set new blocks here, or correct them from Problems.") from None
    at = max(0, int(timesteps.spans_of(np.array([span]))[0]))
    first, last = timesteps.span_edges[at : at + 2]

    def strip(label: str, number: int, carrier: str | None = None) -> Strip:
        edges = partitions.edges[number]
        return Strip(label, edges[(edges >= first) & (edges <= last)] - first, carrier)

    table, row = element
    if table not in _PARTITIONS_OF:
        return []
    ends = flow_ends(inputs)
    strips = []
    for asset in [row] if table == "assets" else [int(end[row]) for end in ends if end[row] >= 0]:
        leaving, arriving = (np.flatnonzero((end == asset) & inputs.in_use("flows")).tolist() for end in ends)
        name, kind = inputs.names("assets")[asset], inputs.values("assets", "type")[asset]
        for flow in arriving + leaving:
            carrier = inputs.values("flows", "carrier")[flow]
            strips.append(strip(inputs.names("flows")[flow], own["flows"][flow], carrier))
        out, into = own["flows"][leaving].tolist(), own["flows"][arriving].tolist()
        if kind in ("consumer", "hub"):
            strips.append(strip(f"Balance of {name}", partitions.fine(out + into)))
            continue
        if _has_own_blocks(inputs)[asset]:
            strips.append(strip(f"Own blocks of {name}", own["assets"][asset], ""))
        if _has_own_blocks(inputs)[asset] and kind == "storage":
            strips.append(strip(f"Level of {name}", partitions.coarse([*out, *into, int(own["assets"][asset])])))
        if kind == "conversion":
            strips.append(strip(f"Balance of {name}", partitions.coarse(out + into)))
        if out:
            strips.append(strip(f"Output limit of {name}", partitions.fine(out)))
        if into and kind == "storage":
            strips.append(strip(f"Input limit of {name}", partitions.fine(into)))
    return strips


def _apply(draft: Draft, elements: Sequence[Element], text: str, span: int | None) -> None:
    text = text.strip()
    specification = "math" if re.search("[xX×*]", text) else "explicit" if ";" in text else "uniform"
    timesteps = _timesteps(draft.inputs)
    for number, length in zip(timesteps.numbers.tolist(), timesteps.lengths.tolist(), strict=True):
        try:
            if span in (None, number):
                block_lengths(specification, text, length)
        except PartitionError as fault:
            raise StudyError(f"In representative period {number}, {fault}") from None
    for table, rows in by_table(elements).items():
        inputs, name = draft.inputs, _PARTITIONS_OF[table]
        replaced = np.isin(inputs.owners(name), rows)
        if span is not None:
            replaced &= inputs.values(name, "rep_period") == span
        draft.keep(name, np.flatnonzero(~replaced))
        if text != "1" or span is not None:
            keys = zip(draft.schema.owner_columns(draft.schema[name]), draft.schema[table].key, strict=True)
            cells = {ours: inputs.cells(table)[theirs][rows] for ours, theirs in keys}
            same = {"rep_period": span, "specification": specification, "partition": text}
            draft.append(name, len(rows), cells | {column: [cell] * len(rows) for column, cell in same.items()})


RESOLUTION = Resolution(_elements, _spans, _strips, _apply)
