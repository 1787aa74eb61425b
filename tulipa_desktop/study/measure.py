"""The heading of a column or an axis, which knows its unit."""

from __future__ import annotations


class Measure(str):
    """It reads 'Name (unit)'. Code takes the unit from its attribute, and never from the words."""

    name: str
    unit: str  # as numbers are stored, with the study's money written out
    carrier: str
    ending: str

    def __new__(cls, name: str, unit: str = "", carrier: str = "", ending: str = "") -> Measure:
        made = super().__new__(cls, f"{name} ({unit}){ending}" if unit else name + ending)
        made.name, made.unit, made.carrier, made.ending = name, unit, carrier, ending
        return made


def unit_of(heading: str) -> str:
    return heading.unit if isinstance(heading, Measure) else ""
