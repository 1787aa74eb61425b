"""Questions that an empty cell leaves open, and the edits of several cells that answer them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.carriers import flow_carriers
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.time import MAPPING
from tulipa_desktop.planning.time.axes import Timesteps
from tulipa_desktop.study.draft import Draft, filling
from tulipa_desktop.study.editing import edits, series_edits, series_facts
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import Remedy, listed
from tulipa_desktop.study.validation import ValidationReport

Remedies = Callable[[int], Iterable[Remedy]]


def ask(report: ValidationReport, table: str, rows: np.ndarray, column: str, message: str, remedies: Remedies) -> None:
    """An error for each row. Tulipa has an answer of its own, so under its rules one warning is enough."""
    if is_physical(report.inputs):
        report.each("error", table, rows, column, message, remedies)
    else:
        report.grouped(table, rows, column, message)


def choices(table: str, column: str, answers: dict[str, float | bool | str]) -> Remedies:
    """A button for each value that the row's cell may be given."""
    return lambda row: [filling(label, table, column, [row], value) for label, value in answers.items()]


def saying_of_technology(label: str, row: int, column: str, value: bool) -> Remedy:
    return Remedy(label, partial(say_of_technology, row, column, value))


def say_of_technology(row: int, column: str, value: bool, draft: Draft) -> None:
    """An asset without a technology gets one of its own name."""
    inputs = draft.inputs
    known = inputs.names(TECHNOLOGIES)
    if not (name := inputs.values("assets", TECHNOLOGY)[row]):
        name = edits.unused_name(inputs.names("assets")[row], {*known, *inputs.values("assets", TECHNOLOGY)})
        draft.put("assets", TECHNOLOGY, [row], [name])
    if name in known:
        draft.put(TECHNOLOGIES, column, [known.index(name)], [value])
    else:
        draft.append(TECHNOLOGIES, 1, {"name": [name], column: [value]})


def weighing(year: int, factor: float) -> Remedy:
    return Remedy("Weigh the time to make a year", partial(_weigh, year, factor))


def _weigh(year: int, factor: float, draft: Draft) -> None:
    inputs = draft.inputs
    timesteps = Timesteps(inputs, year)
    rows = np.flatnonzero(timesteps.spans_of(inputs.values(MAPPING.name, "rep_period")) >= 0)
    if len(rows):
        draft.put(MAPPING.name, "weight", rows, inputs.values(MAPPING.name, "weight")[rows] * factor)
        return
    count = len(timesteps.numbers)
    columns = {"period": np.arange(count) + 1.0, "rep_period": timesteps.numbers, "weight": np.full(count, factor)}
    draft.append(MAPPING.name, count, columns)


def map_like(scenario: int, model: int, draft: Draft) -> None:
    cells = draft.inputs.cells(MAPPING.name)
    rows = np.flatnonzero(draft.inputs.values(MAPPING.name, "scenario") == model)
    copied = {name: column[rows] for name, column in cells.items()}
    draft.append(MAPPING.name, len(rows), copied | {"scenario": np.full(len(rows), scenario)})


def scale_profile(name: str, factor: float, draft: Draft) -> None:
    series_edits.scale(draft, "profiles", [name], range(draft.length("profiles")), factor)


def restore_prices(name: str, draft: Draft) -> None:
    facts = draft.inputs.facts_of("profiles", name)
    scale_profile(name, facts["peak"], draft)
    series_facts.remember(draft, "profiles", {name: {key: each for key, each in facts.items() if key != "peak"}})


def put_hub_between(row: int, draft: Draft) -> None:
    """The flow's own cells stay on the side of the converter, or else of its source."""
    inputs = draft.inputs
    source, target, carrier = inputs.keys("flows", ("from_asset", "to_asset", "carrier"))[row]
    first, second = (inputs.referenced("flows", end)[row] for end in ("from_asset", "to_asset"))
    types, hub = inputs.values("assets", "type"), edits.unused_name(f"{source} to {target}", inputs.names("assets"))
    draft.append("assets", 1, {"name": [hub], "type": ["hub"], REGION: [inputs.cells("assets")[REGION][first]]})
    stays_at_target = types[first] != "conversion" and types[second] == "conversion"
    edits.set_cells(draft, "flows", [row], {"from_asset" if stays_at_target else "to_asset": [hub]})
    ends = (source, hub) if stays_at_target else (hub, target)
    draft.append("flows", 1, {"from_asset": [ends[0]], "to_asset": [ends[1]], "carrier": [carrier]})


def unused_profiles(inputs: Inputs) -> list[str]:
    return [name for name in inputs.series_names("profiles") if not series_edits.users_of(inputs, "profiles", [name])]


def has_one_carrier(report: ValidationReport, table: str, row: int, candidates: list[str]) -> bool:
    if len(candidates) == 1:
        return True
    spellings = {each.casefold(): each for each in flow_carriers(report.inputs)}
    named = [spellings[each] for each in candidates]
    report.cell(
        "error",
        table,
        row,
        "carrier",
        f"it could count {listed([each or 'an unnamed carrier' for each in named])}, which do not add up. Choose one "
        "carrier.",
        [filling(f"Count {each}", table, "carrier", [row], each) for each in named[:_MOST_BUTTONS] if each],
    )
    return False


_MOST_BUTTONS = 4
