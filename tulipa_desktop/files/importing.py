"""Brings the tables of a file into an open study, after showing what that would do."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.fitting import fitted
from tulipa_desktop.files.formats import format_of, read_study, read_tables
from tulipa_desktop.files.study_tables import Reading
from tulipa_desktop.files.text.sheets import Sheet
from tulipa_desktop.kind_registry import find_problems
from tulipa_desktop.study.asking import Exchange
from tulipa_desktop.study.differences import Differences, compare
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import merging
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.editing.features import switch_on_for_new_data
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, errors_first
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Origins


@dataclass(frozen=True)
class Choice:
    left_out: frozenset[str]
    exactly: bool  # each table becomes the same as the file's; otherwise nothing is removed
    rate: float | None = None  # of exchange, if the file's costs need one


@dataclass(frozen=True)
class Preview:
    choice: Choice
    before: Inputs
    after: Inputs
    differences: dict[str, Differences]
    obstacles: list[Problem]  # why it cannot be applied
    problems: list[Problem]  # all of them: of the file, and of the study as it would be
    exchange: Exchange | None = None  # that the rate is for

    @property
    def changes_anything(self) -> bool:
        return self.after is not self.before

    def has_news(self, known: Collection[Problem]) -> bool:
        """Whether any problem is not among those that the analyst has seen."""
        places = {(each.severity, each.table, each.row, each.column) for each in known if each.table}
        new = (each for each in self.problems if (each.severity, each.table, each.row, each.column) not in places)
        return bool(self.obstacles) or any(each not in known for each in new)

    def summary(self) -> str:
        parts = [f"{self.after.schema[name].label}: {each}." for name, each in self.differences.items() if str(each)]
        return " ".join(parts) or ("Only the order differs." if self.changes_anything else "Nothing differs.")

    def apply(self, draft: Draft) -> list[Element]:
        """Leaves nothing selected, because rows may have changed places."""
        for name in self.differences:
            if self.after.stored(name) is not self.before.stored(name):
                draft.replace(name, self.after.cells(name))
        return []


def read_incoming(path: Path, into: Inputs) -> Reading:
    if format_of(path) == "project":
        inputs = Inputs(read_study(path))
        sheets = {name: Sheet(inputs.cells(name), length=inputs.length(name)) for name in inputs.schema.by_name}
        reading = Reading(inputs.schema, sheets)
    else:
        reading = read_tables(path, into=into.study)
    if reading.schema.kind != into.schema.kind:
        raise StudyError(f"{path.name} is of another kind than the open study. Open it as a study of its own.")
    return reading


def is_for_the_base(reading: Reading) -> bool:
    """Whether the import changes the base study rather than the current variant."""
    return reading.is_whole or any(reading.schema[name].is_what_if for name in reading.sheets)


def preview(inputs: Inputs, reading: Reading, choice: Choice) -> Preview:
    tables = [name for name in reading.schema.by_name if name in reading.sheets and name not in choice.left_out]
    of_file = [problem for problem in reading.problems if problem.table not in choice.left_out]
    fit = fitted(inputs, reading, tables, choice.exactly, choice.rate)
    of_file += fit.problems
    obstacles = [problem for problem in of_file if problem.severity == "error"]
    draft, origins = Draft(inputs), Origins()
    for name in tables:
        if name not in {problem.table for problem in obstacles}:
            progress.tell(f"Comparing {reading.schema[name].label}")
            try:
                origins |= _bring_in(draft, name, fit.sheets[name], choice.exactly)
            except StudyError as refusal:
                obstacles += [replace(problem, table=name) for problem in refusal.problems]
    stated = (reading.sheets | reading.beside).get(SETTINGS, Sheet()).columns
    of_file += switch_on_for_new_data(inputs, draft, but=stated)
    after = draft.inputs
    if SETTINGS not in tables and after.stored(SETTINGS) is not inputs.stored(SETTINGS):
        tables.append(SETTINGS)
    progress.tell("Checking the study")
    found = find_problems(after.fork(notes=(), origins=origins))
    if obstacles:  # the rest of what the checks say may only echo them
        found = [problem for problem in found if reading.stands_alone(problem)]
    problems = errors_first(dict.fromkeys([*obstacles, *of_file, *found]))
    differences = {name: compare(inputs, after, name) for name in tables}
    return Preview(choice, inputs, after, differences, obstacles, problems, fit.asked)


def _bring_in(draft: Draft, name: str, sheet: Sheet, exactly: bool) -> Origins:
    if exactly:
        merging.replace(draft, name, sheet.columns)
        return {(name, column): origin for column, origin in sheet.origins.items()}
    rows, origins = merging.update(draft, name, sheet.columns), Origins()
    for column, origin in sheet.origins.items():
        if column is not None and len(origin.lines) == len(rows):
            lines = np.zeros(draft.length(name), dtype=np.int64)
            lines[rows] = origin.lines
            origins[name, column] = replace(origin, lines=lines.tolist())
    return origins
