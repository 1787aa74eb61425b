"""Problems are records, so that the window can go to the cell and the command line can list them."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["error", "warning"]

Place = tuple[str, int, str | None]

# A fault that fills a column would otherwise bury every other problem.
MOST_ALIKE = 50


@dataclass(frozen=True)
class Remedy:
    """An edit that mends a problem, which the window offers as a button.

    `edit` takes a `Draft`. Problems travel between processes, so it is a module's function, or a `partial` of one.
    """

    label: str
    edit: Callable[[Any], object]


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong or doubtful. `row` counts a table's data rows from 1."""

    severity: Severity
    table: str | None
    row: int | None
    column: str | None
    message: str
    # The table, row and column of the further cells that it is about.
    _also: tuple[Place, ...] = field(default=(), compare=False, repr=False)
    _remedies: tuple[Remedy, ...] = field(default=(), compare=False, repr=False)

    is_unknown_column: bool = field(default=False, compare=False, repr=False)

    @property
    def with_place(self) -> str:
        place = ", ".join(part for part in (self.table, self.row and f"row {self.row}", self.column) if part)
        return f"{place}: {self.message}" if place else self.message

    def __str__(self) -> str:
        return f"{self.severity}: {self.with_place}"


def places_of(problem: Problem) -> tuple[Place, ...]:
    """Every row that it marks, counted from 1, with its table and column."""
    first = ((problem.table, problem.row, problem.column),) if problem.table and problem.row else ()
    return (*first, *problem._also)


def remedies_of(problem: Problem) -> tuple[Remedy, ...]:
    return problem._remedies


def as_record(problem: Problem) -> dict[str, Any]:
    return {name: getattr(problem, name) for name in ("severity", "table", "row", "column", "message")}


class StudyError(Exception):
    """A study cannot be read, written or built. `problems` says why."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = [error(problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def error(message: str, table: str | None = None, row: int | None = None, column: str | None = None) -> Problem:
    return Problem("error", table, row, column, message)


def warning(message: str, table: str | None = None, row: int | None = None, column: str | None = None) -> Problem:
    return Problem("warning", table, row, column, message)


def has_errors(problems: Iterable[Problem]) -> bool:
    return any(problem.severity == "error" for problem in problems)


def errors_first(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: problem.severity != "error")


def nearest(name: str, known: Iterable[str], cutoff: float = 0.75) -> str | None:
    """The known name that `name` is most likely a misspelling of."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    match = nearest(" ".join(_as_it_looks(name)), known)  # pasted text often has no-break spaces
    if match and match != name and _as_it_looks(match) == _as_it_looks(name):
        unseen = [unicodedata.name(each, "").lower() for each in sorted(set(name) ^ set(match)) if not each.isascii()]
        what = f"has a {unseen[0]}" if unseen and "space" in unseen[0] else "has other spaces, or accents stored apart"
        return f" '{match}' looks the same, but one of the two {what}. Type both names again."
    return f" Did you mean '{match}'?" if match else ""


def _as_it_looks(name: str) -> list[str]:
    return unicodedata.normalize("NFKC", name).split()


def listed(names: Sequence[str], most: int = 4) -> str:
    """'a, b and c', or 'a, b, c, d and 7 more'."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return " and ".join(part for part in (", ".join(names[:-1]), *names[-1:]) if part)


def in_sentence(label: str) -> str:
    return label[:1].lower() + label[1:]


def sentence(message: str) -> str:
    return message[:1].upper() + message[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    if noun.endswith("ogy"):
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith(("s", "ch")) else "s")
