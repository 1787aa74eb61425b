"""What a kind of study with two sets of rules gives the window, to show the differences and to switch."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs


@dataclass(frozen=True)
class Difference:
    subject: str
    effects: Mapping[str, str]  # by rules, in a sentence or two
    elements: list[str]  # that it touches; none if it is about the whole study


@dataclass(frozen=True)
class ConvertedCell:
    place: str
    old: str
    new: str


@dataclass(frozen=True)
class Conversion:
    cells: list[ConvertedCell]
    remarks: list[str]  # on what could not be converted exactly


@dataclass(frozen=True)
class RuleSets:
    setting: str
    names: Mapping[str, str]  # by the setting's value; the first is recommended
    differences: Callable[[Inputs], list[Difference]]  # those that touch a study, which must be free of errors
    switch: Callable[[Draft, str], Conversion]
