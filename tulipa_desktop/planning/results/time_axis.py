"""A planning result in time: its representative periods, or the whole timeframe that the mapping makes of them."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np

from tulipa_desktop.planning.time.axes import averaging_weight
from tulipa_desktop.results.charts import Choice
from tulipa_desktop.results.dates import Dates, row_starts
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.time_axis import Quantity, TimeAxes, TimeAxis
from tulipa_desktop.study.calendar import Calendar

QUANTITIES = (
    Quantity("prices", "Price", ("assets",), "price"),
    Quantity("demand", "Demand", ("assets",)),
    Quantity("shortfall", "Shortfall", ("assets",)),
    Quantity("spill", "Spill", ("assets",)),
    Quantity("output", "Output", ("assets",)),
    Quantity("storage_levels", "Level", ("assets",)),
    Quantity("units_on", "Units on", ("assets",)),
    Quantity("reserve_held", "Reserve held", ("reserve_offers",)),
    Quantity("reserve_prices", "Reserve price", ("reserves",)),
    Quantity("flows", "Flow", ("flows",), "flow"),
    Quantity("loading", "Loading", ("flows",), "loading"),
)
_ONE_OUTCOME = Choice("Scenario", ("1",))  # a planning result has each scenario as a part of its own
_MOST_REBUILT = 2_000_000  # steps of representative periods that go into the timeframe


def time_axes_of(result: Result) -> TimeAxes:
    time, mapping = result.tables["time"], result.tables["mapping"]["weight"]
    mapping = mapping / averaging_weight(np.asarray(mapping.groupby("period").sum().max()))
    hours, numbers = time["hours"].to_numpy(), time.index.get_level_values("rep_period").to_numpy()
    rows_of = {number: np.flatnonzero(numbers == number) for number in np.unique(numbers).tolist()}
    parts: dict[int, list[tuple[np.ndarray, float]]] = {}
    for (period, number), weight in mapping[mapping > 0].sort_index().items():
        parts.setdefault(period, []).append((rows_of[number], weight))
    size = sum(len(each) * sum(len(rows) * weight for rows, weight in each) for each in parts.values())
    calendar, starts = result.calendar, row_starts(result)

    @cache
    def whole(_: int = 0) -> TimeAxis:
        return replace(_rebuilt(list(parts.values()), hours), dates=Dates(calendar) if calendar else None)

    can_rebuild, is_plain = 0 < size <= _MOST_REBUILT, len(rows_of) == 1 and mapping.sum() == 1
    spans: dict[str, np.ndarray | None] = {"All, end to end": np.arange(len(hours))} if len(rows_of) > 1 else {}
    spans |= {str(number): rows for number, rows in rows_of.items()}
    spans |= {"The whole timeframe": None} if can_rebuild and not is_plain else {}

    def time_axis(option: int) -> TimeAxis:
        rows = list(spans.values())[option]
        return whole() if rows is None else TimeAxis.of_rows(rows, hours, numbers, calendar, starts)

    def describe(row: int) -> str:
        number, step = time.index[row]
        if calendar and starts is not None and (when := calendar.text(starts[row])):
            return f"{when}, in representative period {number}" if len(rows_of) > 1 else when
        return f"Timestep {step} of representative period {number}" if len(rows_of) > 1 else f"Timestep {step}"

    # One representative period says as much once as it does repeated.
    in_order = time_axis if len(rows_of) == 1 else whole if can_rebuild else None
    choice = Choice("Representative period", tuple(spans), is_shared=True, is_numbered=True)
    counted, order = hours * time["weight"].to_numpy(), np.arange(len(hours))
    ends = _period_ends(calendar, parts, hours) if calendar and parts else None
    return TimeAxes(choice, time_axis, _ONE_OUTCOME, in_order, lambda _: counted, order, describe, calendar, ends)


def _period_ends(
    calendar: Calendar, parts: dict[int, list[tuple[np.ndarray, float]]], hours: np.ndarray
) -> Dates | None:
    """None unless the periods are equally long, apart from the last."""
    lengths = np.array([sum(hours[rows].sum() * weight for rows, weight in each) for each in parts.values()])
    is_even = max(parts) == len(parts) and np.allclose(lengths[:-1], lengths[0], rtol=1e-4)
    return Dates(calendar, hours_per_unit=float(lengths[0])) if is_even else None


def _rebuilt(periods: list[list[tuple[np.ndarray, float]]], hours: np.ndarray) -> TimeAxis:
    """Representative periods of one shape are blended, and others follow one another. A weight above 1 repeats."""
    rows, steps, shares, lengths, done = [], [], [], [], 0
    for parts in periods:
        is_alike = len({hours[own].tobytes() for own, _ in parts}) == 1
        for blend in [parts] if is_alike else [[part] for part in parts]:
            total, first = sum(weight for _, weight in blend), blend[0][0]
            span = total * len(first)
            count = max(1, int(np.ceil(span - 1e-6)))
            for own, weight in blend:
                rows.append(np.resize(own, count))
                steps.append(done + np.arange(count))
                shares.append(np.full(count, weight / total))
            lengths.append(np.resize(hours[first], count) * np.minimum(1, span - np.arange(count)))
            done += count
    edges = np.concatenate([[0.0], np.cumsum(np.concatenate(lengths))])
    return TimeAxis(edges, np.concatenate(rows), (), (np.concatenate(steps), np.concatenate(shares)))
