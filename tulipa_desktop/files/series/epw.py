"""EnergyPlus weather files, whose columns are known by their place."""

from __future__ import annotations

from tulipa_desktop.files.text.grid import Grid
from tulipa_desktop.study.parsing import parse_number
from tulipa_desktop.study.problems import StudyError

_HEADER_LINES = 8
# By position: the heading, and the value from which on it stands for a missing one.
_FIELDS = {
    6: ("Air temperature (°C)", 99.9),
    8: ("Relative humidity (%)", 999),
    13: ("Global horizontal radiation (W/m²)", 9999),
    14: ("Direct normal radiation (W/m²)", 9999),
    15: ("Diffuse horizontal radiation (W/m²)", 9999),
    21: ("Wind speed (m/s)", 999),
}


def epw_grid(text: str, name: str) -> Grid:
    """The file as a table, with its location in notes above. Radiation is Wh/m² in an hour, which is W/m²."""
    lines = [line.split(",") for line in text.rstrip().split("\n")]
    if len(lines) <= _HEADER_LINES or len(lines[0]) < 10:
        raise StudyError(f"{name} starts like an EPW weather file, but is cut short. Download it again.")
    rows = [[key, lines[0][at]] for key, at in (("Latitude", 6), ("Longitude", 7), ("Time zone", 8))]
    rows.append(["Year", "Month", "Day", "Hour", "Minute", *(heading for heading, _ in _FIELDS.values())])
    step = 60 // max(1, int(parse_number([*lines[_HEADER_LINES - 1], "", ""][2]) or 1))
    for number, line in enumerate(lines[_HEADER_LINES:], start=_HEADER_LINES + 1):
        if len(line) <= max(_FIELDS):
            raise StudyError(f"{name}, line {number} has too few fields for an EPW file. Download it again.")
        minute = 0 if step == 60 else (parse_number(line[4]) or 60) - step
        values = ("" if (parse_number(line[at]) or 0) >= missing else line[at] for at, (_, missing) in _FIELDS.items())
        rows.append([*line[:4], f"{minute:g}", *values])
    return Grid(name, rows, [1, 1, 1, *range(_HEADER_LINES, len(lines) + 1)])
