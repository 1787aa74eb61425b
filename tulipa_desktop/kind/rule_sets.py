"""What a kind of study with two sets of rules gives the window, to show the differences and to switch."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError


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
    time_table: str  # that says how long the steps are, in which the other rules count

    def carry_over(self, theirs: Draft, ours: Inputs, keeps_time: bool = False) -> list[str]:
        """Converts a study whose cells are to join `ours`, where they run on its steps unless it `keeps_time`.

        Gives remarks.
        """
        earlier = theirs.inputs.setting(self.setting)
        rules = ours.setting(self.setting)
        recommended = next(iter(self.names))
        has_same_time = keeps_time or theirs.inputs.stored(self.time_table).equals(ours.stored(self.time_table))
        if {earlier, rules} - set(self.names) or (earlier == rules and (rules == recommended or has_same_time)):
            return []
        time = theirs.inputs.cells(self.time_table)
        try:
            steps = [self.switch(theirs, recommended)]
            theirs.replace(self.time_table, time if keeps_time else ours.cells(self.time_table))
            steps.append(self.switch(theirs, rules))
            theirs.replace(self.time_table, time)
        except (TypeError, ValueError, IndexError):  # neither has been checked
            raise StudyError(
                f"This was made for {self.names[earlier]}, and errors keep it from being converted. Correct them first."
            ) from None
        said = f"Ramps, losses and inflows are converted from {self.names[earlier]} to {self.names[rules]}."
        remarks = [remark for each in steps for remark in each.remarks]
        return [said, *remarks] if earlier != rules and any(each.cells for each in steps) else remarks
