"""The files of a Tulipa case, under the names that Tulipa 0.8 gives them and their columns."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tulipa_desktop.files.csv_folder import table_files
from tulipa_desktop.files.text.csv_text import read_csv
from tulipa_desktop.files.text.headings import Headings
from tulipa_desktop.files.text.sheets import Sheet, read_sheet
from tulipa_desktop.study.problems import Problem, StudyError, error, nearest, suggestion, warning
from tulipa_desktop.study.schema import Table

_OLDER_COLUMNS = {"base_period": "period", "time_step": "timestep", "num_time_steps": "num_timesteps"}


def file_key(path: Path) -> str:
    return path.stem.strip().lower().replace("_", "-").replace(" ", "-").replace("base-periods", "timeframe")


def stray(name: str, known: list[str], noun: str, place: str | None, table: str) -> Problem:
    """A row about nothing does nothing in Tulipa. If it looks like a slip of the pen, though, it was meant to."""
    if nearest(name, known, cutoff=0.85):
        return error(
            f"{place}: there is no {noun} '{name}'.{suggestion(name, known)} Correct or delete the row.", table
        )
    return warning(f"{place}: there is no {noun} '{name}', so this row is not used.", table)


class CaseFolder:
    def __init__(self, folder: Path, problems: list[Problem]) -> None:
        self.folder, self.problems = folder, problems
        self.files: dict[str, Path] = {}
        for path in table_files(folder):
            if (other := self.files.setdefault(file_key(path), path)) != path:
                problems.append(error(f"{other.name} and {path.name} are the same table. Remove one."))
        self._asked_for: set[str] = set()
        self.has_sound_keys = True  # so that the files can be joined, whatever else is wrong

    def read(self, key: str, table: Table, renamed: Mapping[str, str] | None = None) -> Sheet:
        """An absent file is an empty sheet. Problems name `table`."""
        self._asked_for.add(key)
        if key not in self.files:
            return Sheet()
        renamed = {**_OLDER_COLUMNS, **(renamed or {}), **({"id": "rep_period"} if key == "rep-periods-data" else {})}
        try:
            grid = read_csv(self.files[key], Headings(table).is_known)
        except StudyError as refusal:
            self.problems += [replace(problem, table=table.name) for problem in refusal.problems]
            return Sheet()
        top = [[renamed.get(cell.strip().lower(), cell) for cell in row] for row in grid.rows[:10]]
        header = Headings(table).find_row(top)
        if header is not None:
            grid = replace(grid, rows=[*grid.rows[:header], top[header], *grid.rows[header + 1 :]])
        sheet = read_sheet(grid, table, self.problems)
        for name, (stated, *_) in sheet.units.items():
            if stated.found_in == "heading" and stated.unit != table.column(name).unit_in("kEUR"):
                message = f"{stated.place}: Tulipa's headings have no unit. Convert the values, and take it out."
                self.problems.append(error(message, table.name, None, name))
        is_whole = all(column.name in sheet.columns for column in table.columns if column.required)
        return sheet if is_whole else Sheet()

    def headings(self, key: str) -> set[str]:
        """What stands in the file's first two rows: its header, and any units above."""
        with suppress(StudyError, KeyError):  # reading it says what is wrong
            return {cell.strip().lower() for row in read_csv(self.files[key]).rows[:2] for cell in row}
        return set()

    def report_unread(self, is_strict: bool = True) -> None:
        """If `is_strict`, a name that looks like a slip of the pen is an error."""
        absent = self._asked_for - set(self.files)
        for key, path in self.files.items():
            if key in self._asked_for:
                continue
            # Tulipa's own cases carry these two, empty, and no version of it reads them.
            if key.startswith("flows-timeframe-") and sum(map(any, read_csv(path).rows)) <= 2:
                continue
            if meant := nearest(key, absent, cutoff=0.92):
                message = f"Tulipa has no file {path.name}. Did you mean {meant}.csv? Rename or remove it."
                self.problems.append((error if is_strict else warning)(message))
            else:
                self.problems.append(warning(f"{path.name} is not one of Tulipa's files, so it is not read."))
