"""What each column of a download is for. The analyst can overrule each guess."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import StrEnum
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.series import counters, words
from tulipa_desktop.files.series.layout import Layout
from tulipa_desktop.files.series.stamps import counted_dates, looks_like_clock, looks_like_date
from tulipa_desktop.files.series.units import is_unit, split_unit
from tulipa_desktop.files.text.headings import is_number
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.parsing import marks_in, parse_column, settled_mark
from tulipa_desktop.study.schema import CellType, Column


class Role(StrEnum):
    SERIES = "Series"
    UNUSED = "Not used"
    DATE = "Date, or date and time"
    CLOCK = "Time of day"
    YEAR = "Year"
    MONTH = "Month"
    DAY = "Day"
    HOUR = "Hour"
    MINUTE = "Minute"
    PERIOD = "Period of the day"
    NAME = "Name of the series"
    SLOT = "One step of the day"
    STEP = "Number of the step"


VALUE = Column("value", "Value", CellType.NUMBER, "")
TIME_ROLES = (Role.DATE, Role.CLOCK, Role.YEAR, Role.MONTH, Role.DAY, Role.HOUR, Role.MINUTE, Role.PERIOD)

_PARTS = {
    Role.YEAR: words.YEAR, Role.MONTH: words.MONTH, Role.HOUR: words.HOUR, Role.MINUTE: words.MINUTE,
    Role.PERIOD: words.PERIOD, Role.DAY: words.DAY | {"doy"},
}  # fmt: skip
_TIME_WORDS = words.DATE | words.CLOCK
_SLOT = re.compile(r"[^0-9]{0,12}?([0-9]{1,4})(?::([0-9]{2}))?(?![0-9.,])")
_RANGES = {Role.YEAR: (0, 2200), Role.MONTH: (1, 12), Role.DAY: (1, 366), Role.MINUTE: (0, 60), Role.UNUSED: (0, 366)}
_FIRST_COLUMNS = 4
_DATE_LIKE = re.compile(r"[0-9]{1,4}[-./:][0-9]{1,3}[-./:T ][0-9]|[0-9]{4}[-_ ]?[WQD][0-9]|[0-9]:[0-9]{2}")


def numbers_in(layout: Layout, position: int) -> np.ndarray:
    cells = layout.columns[position]
    return parse_column(VALUE, cells, settled_mark(marks_in(cells), layout.grid.mark))


def slot_of(heading: str) -> tuple[int, int | None] | None:
    """The number in a heading such as H7, or its hour and minute."""
    return (int(found[1]), int(found[2]) if found[2] else None) if (found := _SLOT.match(heading)) else None


def guess_roles(layout: Layout) -> list[Role]:
    if layout.origins:
        return _roles_by_month(layout)
    roles = [_own_role(layout, at) for at in range(len(layout.columns))]
    _keep_one_date(layout, roles)
    _find_unnamed_date(layout, roles)
    _find_slots(layout, roles)
    _find_unnamed_period(layout, roles)
    _settle_parts(layout, roles)
    _find_names(layout, roles)
    return roles


def unnamed_parts(layout: Layout, roles: Sequence[Role]) -> list[str]:
    """A sentence for each part of the time whose heading does not say what it is."""
    known = set().union(*_PARTS.values())
    return [
        f"From its numbers, {layout.called(at)} is taken as the {role.lower()}. If it is something else, say so."
        for at, role in enumerate(roles)
        if role in _PARTS and not words.words_of(layout.headings[at]) & known
    ]


def _roles_by_month(layout: Layout) -> list[Role]:
    """The last three columns are the year, the month and the value. Earlier ones may name the series."""
    *labels, years, months, _ = layout.columns

    def told_apart(positions: list[int]) -> int:
        return len(set(zip(years, months, *(labels[at] for at in positions), strict=True)))

    def merit(at: int) -> tuple[int, bool, bool]:
        return told_apart([*names, at]), at in stations, _may_name(layout, at)

    stations = [at for at in range(len(labels)) if words.words_of(layout.headings[at]) & words.STATION]
    stations = [at for at in stations if _sample(labels[at])]
    names = sorted(stations, key=lambda at: (-len(set(labels[at])), not _may_name(layout, at)))[:1]
    # Not a figure of each year, such as its mean, which would tell all rows apart.
    others = [at for at in range(len(labels)) if _may_name(layout, at) or _is_code(layout, at)]
    while others and told_apart([*names, best := max(others, key=merit)]) > told_apart(names):
        names.append(best)
    of_labels = [Role.NAME if at in names else Role.UNUSED for at in range(len(labels))]
    return [*of_labels, Role.YEAR, Role.MONTH, Role.SERIES]


def _sample(cells: Sequence[Any]) -> list[Any]:
    spread = [cell for cell in cells[:: max(1, len(cells) // 40)] if not words.is_missing(cell)]
    return spread or [cell for cell in dict.fromkeys(cells) if not words.is_missing(cell)][:40]


def _own_role(layout: Layout, at: int) -> Role:
    heading, sample = layout.headings[at], _sample(layout.columns[at])

    def mostly(test: Any) -> bool:
        return bool(2 * sum(map(bool, map(test, sample))) > len(sample))

    if not sample:
        return Role.UNUSED
    if mostly(looks_like_date):
        return Role.DATE
    if mostly(looks_like_clock):
        return Role.CLOCK
    part = next((role for role, known in _PARTS.items() if words.is_only(heading, known)), None)
    is_headed_so = bool(words.words_of(heading) & _TIME_WORDS) and not split_unit(heading)[1]
    if not mostly(is_number):
        if mostly(lambda cell: words.month_called(str(cell))) and part is Role.MONTH:
            return Role.MONTH
        has_digits = mostly(lambda cell: re.search("[0-9]", str(cell)))
        is_time = mostly(lambda cell: _DATE_LIKE.search(str(cell))) or (has_digits and (is_headed_so or bool(part)))
        # As a date, it is refused with its place, unless another column gives the time.
        return Role.DATE if is_time else Role.SERIES if any(map(is_number, sample)) and at else Role.UNUSED
    if (is_headed_so or not at or part) and counted_dates(numbers_in(layout, at), is_headed_so or part is Role.DAY):
        return Role.DATE
    if words.is_only(heading, words.DATE - {"data", "snapshot"}) and not _counts_rows(layout, at):
        return Role.DATE
    if words.is_only(heading, words.OTHER_TIME - {"kw"}) and not part:
        return _if_it_counts(layout, at, Role.UNUSED)
    if words.is_only(heading, words.CLOCK | words.DATE - {"data"}):
        return Role.CLOCK
    if words.is_only(heading, words.OF_THE_PLACE) and len(set(layout.columns[at])) == 1 < len(layout.lines):
        return Role.UNUSED
    is_counter = words.is_only(heading, words.STEP) or (not heading and not at and _counts_rows(layout, at))
    role = part or (Role.STEP if is_counter and len(layout.columns) > 1 else None)
    return _if_it_counts(layout, at, role) if role else Role.SERIES


def _if_it_counts(layout: Layout, at: int, role: Role) -> Role:
    """A heading that could as well name a series gets that role only if the numbers agree."""
    if not words.may_name_a_series(layout.headings[at]):
        return role
    numbers = numbers_in(layout, at)
    if role in _RANGES:
        return role if counters.counts(numbers, *_RANGES[role]) else Role.SERIES
    return role if counters.counts_steps(numbers, 0.25 if role is Role.HOUR else 1) else Role.SERIES


def _counts_rows(layout: Layout, at: int) -> bool:
    numbers = numbers_in(layout, at)
    return numbers.dtype != object and len(numbers) > 1 and bool((np.diff(numbers) == 1).all())


def _having(roles: list[Role], *wanted: Role) -> list[int]:
    return [at for at, role in enumerate(roles) if role in wanted]


def _keep_one_date(layout: Layout, roles: list[Role]) -> None:
    """Of several date columns, keeps the finest; then a start over an end; then the one that states its zone."""

    def merit(at: int) -> tuple[object, ...]:
        own, cells = words.words_of(layout.headings[at]), layout.columns[at]
        sample = _sample(cells)
        is_read = any(map(looks_like_date, sample)) or any(map(is_number, sample))
        is_zoned = bool(own & {"utc", "gmt"} or re.search(r"(Z|[+-][0-9]{2}:?[0-9]{2})$", str(sample[0])))
        is_aside = any(word.startswith(("publi", "updat", "creat", "modif")) for word in own)
        return is_read, not is_aside, round(np.log2(len(set(cells)))), not own & words.ENDING, is_zoned, -at

    for role in (Role.DATE, Role.CLOCK):
        for at in sorted(_having(roles, role), key=merit)[:-1]:
            roles[at] = Role.UNUSED


def _find_unnamed_date(layout: Layout, roles: list[Role]) -> None:
    """Finds a year, a month and a day side by side, without headings or in a language that is not known here."""
    if _having(roles, Role.DATE, Role.MONTH, Role.DAY):
        return
    for first in range(min(len(roles) - 3, _FIRST_COLUMNS)):
        for trio in ((first, first + 1, first + 2), (first + 2, first + 1, first)):
            is_free = all(roles[at] in (Role.SERIES, Role.YEAR) for at in trio)
            if is_free and counters.are_a_date(*(numbers_in(layout, at) for at in trio)):
                roles[trio[0]], roles[trio[1]], roles[trio[2]] = Role.YEAR, Role.MONTH, Role.DAY
                return


def _find_unnamed_period(layout: Layout, roles: list[Role]) -> None:
    """Where each day has many rows, a column that runs from 1 to 24 is its hours, whatever its heading."""
    days = _having(roles, Role.DATE, Role.DAY)
    if not days or _having(roles, Role.CLOCK, Role.HOUR, Role.PERIOD, Role.SLOT) or _has_times_of_day(layout, roles):
        return
    if _repeats(layout, days[0]):
        found = (at for at in _having(roles, Role.SERIES)[:-1] if counters.numbers_the_day(numbers_in(layout, at)))
        for at in islice(found, 1):
            roles[at] = Role.PERIOD


def _find_slots(layout: Layout, roles: list[Role]) -> None:
    """Recognises a table with a row for each day, and a column for each of its steps."""
    if not _having(roles, Role.DATE, Role.DAY) or _has_times_of_day(layout, roles):
        return
    slots = {at: slot for at, heading in enumerate(layout.headings) if (slot := slot_of(heading))}
    slots = {at: slot for at, slot in slots.items() if roles[at] not in (Role.DATE, Role.YEAR, Role.MONTH, Role.DAY)}
    order = np.array([60 * number + (minute or 0) for number, minute in slots.values()])
    if len(slots) in counters.STEPS_IN_A_DAY and order[0] <= 6000 and (np.diff(order) < 0).sum() <= 1:
        for at in _having(roles, Role.SERIES, Role.HOUR, Role.PERIOD):
            roles[at] = Role.UNUSED
        for at in slots:
            roles[at] = Role.SLOT


def _has_times_of_day(layout: Layout, roles: list[Role]) -> bool:
    dates = (str(cell) for at in _having(roles, Role.DATE) for cell in layout.columns[at][:30])
    return any(re.search(r"(?<![0-9:+-])(?!0?0:00)[0-9]{1,2}:[0-9]{2}", each) for each in dates)


def _settle_parts(layout: Layout, roles: list[Role]) -> None:
    """Parts that only repeat a fuller column are not used, and neither are they series."""
    for role in _PARTS:
        for at in _having(roles, role)[1:]:
            roles[at] = Role.UNUSED
    spare: list[Role] = [Role.STEP] if _having(roles, Role.DATE, Role.MONTH, Role.DAY) else []
    if _having(roles, Role.DATE):
        spare += [Role.YEAR, Role.MONTH, Role.DAY]
        if _has_times_of_day(layout, roles):
            spare += [Role.CLOCK, Role.HOUR, Role.MINUTE, Role.PERIOD]
    elif not _having(roles, Role.MONTH, Role.DAY):
        for at in _having(roles, Role.HOUR, Role.PERIOD, Role.CLOCK):
            sample = _sample(layout.columns[at])
            if not _having(roles, Role.STEP) and is_number(sample[0]) and not _repeats(layout, at):
                roles[at] = Role.STEP
    if _having(roles, Role.CLOCK):
        spare += [Role.HOUR, Role.MINUTE, Role.PERIOD]
    for at in _having(roles, *spare):
        roles[at] = Role.UNUSED


def _repeats(layout: Layout, at: int) -> bool:
    return 2 * len(set(layout.columns[at])) <= len(layout.lines)


def _find_names(layout: Layout, roles: list[Role]) -> None:
    """Finds the columns that name the series in a long file, where each time has several rows."""

    def codes(at: int) -> np.ndarray:
        return np.asarray(pd.factorize(np.array(layout.columns[at], dtype=object), use_na_sentinel=False)[0])

    def joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.asarray(pd.factorize(first * (second.max() + 1) + second)[0])

    key = np.zeros(len(layout.lines), dtype=np.int64)
    for at in (timed := _having(roles, *TIME_ROLES, Role.STEP)):
        key = joined(key, codes(at))
    while timed and key.max() + 1 < 0.9 * len(key):
        texts = [at for at in _having(roles, Role.UNUSED) if _may_name(layout, at)]
        whole = [at for at in _having(roles, Role.SERIES)[:-1] if _is_code(layout, at)]
        # Of two that tell as much, the one with more letters reads better.
        merits = {
            at: (joined(key, own).max(), -own.max(), sum(map(str.isalpha, exact_text(layout.columns[at][0]))))
            for at in texts + whole
            if (own := codes(at)).max() < min(len(key) / 2, 2000)
        }
        best = max(merits, key=merits.__getitem__, default=None)
        if best is None or merits[best][0] + 1 < 1.2 * (key.max() + 1):
            return
        roles[best], key, names = Role.NAME, joined(key, codes(best)), codes(best)
        for at in (at for at in whole if at != best and joined(names, codes(at)).max() == names.max()):
            roles[at] = Role.UNUSED  # a number for the same name


def _may_name(layout: Layout, at: int) -> bool:
    sample = _sample(layout.columns[at])
    is_time = any(looks_like_date(cell) or looks_like_clock(cell) or is_number(cell) for cell in sample)
    return bool(sample) and not is_time and not all(is_unit(str(cell)) for cell in sample)


def _is_code(layout: Layout, at: int) -> bool:
    is_whole = all(exact_text(cell).strip().isdigit() for cell in _sample(layout.columns[at]))
    return is_whole and not split_unit(layout.headings[at])[1]
