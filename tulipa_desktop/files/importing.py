"""Brings the tables of a file into an open study, after showing what that would do."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tulipa_desktop.files import progress
from tulipa_desktop.files.formats import format_of, read_study, read_tables
from tulipa_desktop.files.own_tables import Reading
from tulipa_desktop.files.sheets import Sheet
from tulipa_desktop.kinds import find_problems
from tulipa_desktop.study import merging
from tulipa_desktop.study.differences import Differences, compare
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, errors_first
from tulipa_desktop.study.study import Origins


@dataclass(frozen=True)
class Preview:
    after: Inputs
    differences: dict[str, Differences]
    obstacles: list[Problem]  # why it cannot be applied
    problems: list[Problem]  # all of them: of the file, and of the study as it would be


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


def is_whole_study(reading: Reading) -> bool:
    return all(table.name in reading.sheets for table in reading.schema.tables if table.required)


def preview(inputs: Inputs, reading: Reading, tables: Collection[str], exactly: bool) -> Preview:
    """With `exactly`, each table becomes the same as the file's. Otherwise nothing is removed."""
    left_out = set(reading.schema.by_name) - set(tables)
    of_file = [each for each in reading.problems if each.table not in left_out or each.table not in reading.sheets]
    obstacles = [each for each in of_file if each.severity == "error" and each.table not in left_out]
    draft, origins = Draft(inputs), Origins()
    for name in tables:
        if name in reading.sheets and name not in {problem.table for problem in obstacles}:
            progress.tell(f"Comparing {reading.schema[name].label}")
            try:
                origins |= _bring_in(draft, name, reading.sheets[name], exactly)
            except StudyError as refusal:
                obstacles += [replace(problem, table=name) for problem in refusal.problems]
    after = draft.inputs
    progress.tell("Checking the study")
    # While a table cannot be read, most of what the checks would say only echoes that.
    found = [] if obstacles else find_problems(after.fork(notes=(), origins=origins))
    problems = errors_first(dict.fromkeys([*obstacles, *of_file, *found]))
    return Preview(after, {name: compare(inputs, after, name) for name in tables}, obstacles, problems)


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
