"""Collects the problems of one pass of checks, each named by its element and traced to its file."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import MOST_ALIKE, Place, Problem, Remedy, Severity, listed, sentence
from tulipa_desktop.study.study import Origins

Message = str | Callable[[int], str]


class ValidationReport:
    """Rows are given by position, counted from 0."""

    def __init__(self, inputs: Inputs, origins: Origins | None = None) -> None:
        self.inputs, self._origins = inputs, inputs.study.origins if origins is None else origins
        self.problems: list[Problem] = []
        self._faulty_cells: set[tuple[str, int, str | None]] = set()

    def add(
        self,
        severity: Severity,
        table: str,
        position: int | None,
        column: str | None,
        message: str,
        also: Iterable[Place] = (),
        remedies: Iterable[Remedy] = (),
    ) -> None:
        """`also` has the further cells that the same problem marks."""
        if position is None:
            self.problems.append(Problem(severity, table, None, column, message, (), tuple(remedies)))
            return
        position = int(position)
        if (table, position, column) in self._faulty_cells:
            return  # whatever else is wrong with this cell follows from its first error
        if severity == "error":
            self._faulty_cells.add((table, position, column))
        origin = self._origins.get((table, column)) or self._origins.get((table, None))
        if source := origin and origin.of(position):
            message = f"{message} [{source}]"
        others = tuple((name, int(at) + 1, cell) for name, at, cell in also)
        self.problems.append(Problem(severity, table, position + 1, column, message, others, tuple(remedies)))

    def about(self, inputs: Inputs) -> ValidationReport:
        """Goes on from what is known, for another view of the same rows."""
        other = ValidationReport(inputs, self._origins)
        other.problems, other._faulty_cells = list(self.problems), set(self._faulty_cells)
        return other

    def include(self, other: ValidationReport) -> None:
        """The problems of another pass over the same rows, but for cells that already have an error."""
        for problem in other.problems:
            if (problem.table, (problem.row or 0) - 1, problem.column) not in self._faulty_cells:
                self.problems.append(problem)

    def general(self, severity: Severity, message: str) -> None:
        self.problems.append(Problem(severity, None, None, None, message))

    def cell(
        self,
        severity: Severity,
        table: str,
        position: int,
        column: str | None,
        message: str,
        remedies: Iterable[Remedy] = (),
    ) -> None:
        name = self.inputs.names(table)[position]
        message = f"{name}: {message}" if name.strip(" →") else sentence(message)
        self.add(severity, table, position, column, message, remedies=remedies)

    def each(
        self,
        severity: Severity,
        table: str,
        rows: np.ndarray,
        column: str | None,
        message: Message,
        remedies: Callable[[int], Iterable[Remedy]] = lambda _: (),
    ) -> None:
        """A problem for each row that the mask `rows` selects."""
        positions = np.flatnonzero(rows).tolist()
        for position in positions[:MOST_ALIKE]:
            text = message if isinstance(message, str) else message(position)
            self.cell(severity, table, position, column, text, remedies(position))
        if rest := positions[MOST_ALIKE:]:
            more = f"This row and {len(rest) - 1:,} more have the same problem."
            self.add(severity, table, rest[0], column, more, ((table, at, column) for at in rest[1:]))
            if severity == "error":
                self._faulty_cells.update((table, position, column) for position in rest)

    def grouped(self, table: str, rows: np.ndarray, column: str | None, message: str) -> None:
        """One warning for all the rows that the mask `rows` selects."""
        if positions := np.flatnonzero(rows).tolist():
            names, others = self.inputs.names(table), ((table, at, column) for at in positions[1:])
            who = listed([names[at] for at in positions])
            self.add("warning", table, positions[0], column, f"{who}: {message}", others)

    def is_sound(self, table: str, columns: tuple[str | None, ...] | None = None) -> bool:
        """Whether a table, or these columns of it, are free of errors so far, so that checks can rest on them."""
        return not any(
            problem.severity == "error" and problem.table == table and (columns is None or problem.column in columns)
            for problem in self.problems
        )
