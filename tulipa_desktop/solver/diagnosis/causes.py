"""Says, by element, time and amount, why a model is infeasible or unbounded."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import partial

import numpy as np

from tulipa_desktop.solver.diagnosis.relaxation import Explanation, Relaxed, Slack, relaxed, without_integers
from tulipa_desktop.solver.diagnosis.verdicts import NOISE, Solve
from tulipa_desktop.solver.highs.messages import Answer
from tulipa_desktop.solver.modelling.arrays import Arrays, Span, locate
from tulipa_desktop.solver.modelling.program import Place, Program
from tulipa_desktop.study.cells import rounded_text
from tulipa_desktop.study.problems import MOST_ALIKE, counted, listed
from tulipa_desktop.study.validation import ValidationReport

_LIMIT_BUILDING = "Give it a maximum capacity, or give the market a sell limit."
_MOST_ROWS_SEARCHED = 3000
_MOST_CAUSES = 4


def explain_infeasible(
    arrays: Arrays, program: Program, explanation: Explanation, solve: Solve, report: ValidationReport
) -> None:
    """Reports the rows that must be missed, and why. The model's limits must all be rows, so that each has a dual."""
    for slacks in (explanation.slacks, _on_every_row(program)):
        problem = relaxed(arrays, program, slacks)
        answer, needs_integers = solve(without_integers(problem.arrays)), False
        if answer.status == "optimal" and not _amounts(problem, answer).any() and arrays.integer.any():
            answer, needs_integers = solve(problem.arrays), True
        if answer.status == "optimal":
            _Diagnosis(problem, answer, explanation, needs_integers, report).tell(slacks)
        if answer.status != "infeasible":
            return


def _amounts(problem: Relaxed, answer: Answer) -> np.ndarray:
    assert answer.values is not None
    amounts = answer.values[len(answer.values) - len(problem.rows) :]
    return np.where(amounts > NOISE, amounts, 0.0)


def _on_every_row(program: Program) -> tuple[Slack, ...]:
    """The last resort, for limits that contradict one another."""

    def words(name: str, rule: str, _: int, amount: float, when: str) -> str:
        during = f" in {when}" if when else ""
        return f"misses its {name.replace('_', ' ')}{during} by {rounded_text(amount, 4)}. The rule: {rule}"

    return tuple(
        Slack(family.name, sign, 1.0, None, partial(words, family.name, family.description))
        for family in program.constraints
        for sign in (1.0, -1.0)
    )


class _Diagnosis:
    def __init__(
        self, problem: Relaxed, answer: Answer, explanation: Explanation, needs_integers: bool, report: ValidationReport
    ) -> None:
        self._problem, self._explanation, self._report = problem, explanation, report
        self._arrays, self._by_column = problem.arrays, problem.arrays.matrix.tocsc()
        self._amounts, self._needs_integers = _amounts(problem, answer), needs_integers
        self._duals = np.zeros(len(self._arrays.row_lower)) if answer.duals is None else answer.duals
        self._reduced = self._arrays.cost - self._arrays.matrix.T @ self._duals
        self._width = len(self._arrays.cost) - len(problem.rows)

    def tell(self, slacks: tuple[Slack, ...]) -> None:
        """One problem for each element and way of missing, at its worst time; the worst of all first."""
        problem, amounts, groups = self._problem, self._amounts, defaultdict(list)
        missed = np.flatnonzero(amounts)
        for at in missed[np.argsort(-amounts[missed].round(6), kind="stable")].tolist():
            place = _place(self._arrays.row_spans, problem.rows[at])[1]
            groups[problem.slacks[at], place.table, place.position].append((at, place))
        for (at, place), *others in list(groups.values())[:MOST_ALIKE]:
            slack = slacks[problem.slacks[at]]
            words = [f"{self._name(place)} {slack.words(int(problem.entries[at]), amounts[at], place.when)}"]
            words += self._causes(int(problem.rows[at]))
            if self._needs_integers:
                words.append("Only whole-number decisions cause this.")
            if others:
                words.append(f"It happens at {counted(len(others), 'other time')} too.")
            self._report.add("error", place.table, place.position, slack.column, " ".join(words))
        if len(groups) > MOST_ALIKE:
            self._report.general("error", f"{len(groups) - MOST_ALIKE:,} smaller conflicts are not listed.")

    def _name(self, place: Place) -> str:
        return self._report.inputs.names(place.table)[place.position] or "The study"

    def _causes(self, start: int) -> list[str]:
        """The nearest limits that have a price, reached through rows that have one too."""
        who: dict[str, dict[str, None]] = defaultdict(dict)
        waiting, seen_rows, seen_columns = deque([start]), {start}, set[int]()
        while waiting and len(seen_rows) < _MOST_ROWS_SEARCHED:
            row, matrix = waiting.popleft(), self._arrays.matrix
            family, place = _place(self._arrays.row_spans, row)
            found = [] if row == start else list(self._worded(family, place))
            columns = set(matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist()) - seen_columns
            for column in sorted(each for each in columns if each < self._width):
                seen_columns.add(column)
                found += self._of_column(column)
                # Not through a decision that spans all times, or every time would have a part in this one.
                if _place(self._arrays.column_spans, column)[1].when:
                    waiting += (later := [each for each in self._priced_rows(column)[0] if each not in seen_rows])
                    seen_rows.update(later)
            for words, name in found:
                who[words][name] = None
        return [_sentence(words, list(names)) for words, names in list(who.items())[:_MOST_CAUSES]]

    def _priced_rows(self, column: int) -> tuple[list[int], list[float]]:
        terms = slice(self._by_column.indptr[column], self._by_column.indptr[column + 1])
        rows = self._by_column.indices[terms]
        pulls = self._duals[rows] * self._by_column.data[terms]
        return rows[np.abs(pulls) > NOISE].tolist(), pulls[np.abs(pulls) > NOISE].tolist()

    def _worded(self, key: str | tuple[str, str], place: Place) -> Iterator[tuple[str, str]]:
        if words := self._explanation.causes.get(key):
            yield words if isinstance(words, str) else words(place.position), self._name(place)

    def _of_column(self, column: int) -> Iterator[tuple[str, str]]:
        arrays, reduced = self._arrays, self._reduced[column]
        variable, place = _place(arrays.column_spans, column)
        if abs(reduced) > NOISE and self._needs_integers and arrays.integer[column]:
            yield from self._worded((variable, "whole"), place)
        elif reduced < -NOISE or (reduced > NOISE and arrays.column_lower[column] != 0):
            yield from self._worded((variable, "upper" if reduced < 0 else "lower"), place)
        pulls = defaultdict(set)
        for row, pull in zip(*self._priced_rows(column), strict=True):
            family, at = _place(arrays.row_spans, row)
            if family in self._explanation.too_coarse.get(variable, ()):
                pulls[at.position].add(pull > 0)
        if any(len(each) > 1 for each in pulls.values()):
            yield f"[keeps|keep] one value for {place.when}, and so cannot follow", self._name(place)


def _sentence(words: str, names: list[str]) -> str:
    """'[is|are] at [its|their] limit' for one name or several."""
    head, *parts = words.split("[")
    chosen = (forms.split("|")[len(names) > 1] + rest for forms, rest in (part.split("]") for part in parts))
    return f"{listed(names)} {head}{''.join(chosen)}.".strip()


def _place(spans: list[Span], position: int) -> tuple[str, Place]:
    name, place = locate(spans, position)
    assert place
    return name, place


def explain_unbounded(arrays: Arrays, answer: Answer, report: ValidationReport) -> None:
    """Reports what grows without end. `answer` is that of the model's `directions`."""
    if answer.values is None:
        return
    gains, earning, running = answer.values * arrays.cost, dict[tuple[str, int], Place](), dict[str, None]()
    if _explain_building(arrays, gains, report):
        return
    for column in np.flatnonzero(np.abs(answer.values) > NOISE).tolist():
        if place := locate(arrays.column_spans, column)[1]:
            running[report.inputs.names(place.table)[place.position]] = None
            if gains[column] < 0:
                earning.setdefault((place.table, place.position), place)
    for place in list(earning.values())[:MOST_ALIKE]:
        name = report.inputs.names(place.table)[place.position]
        when = f", first in {place.when}" if place.when else ""
        others = [other for other in running if other != name]
        along = f" With it {'runs' if len(others) == 1 else 'run'} {listed(others, 6)}." if others else ""
        message = f"{name} earns money and can grow without limit{when}.{along} Limit one of them, or correct the cost."
        report.add("error", place.table, place.position, None, message)


def _explain_building(arrays: Arrays, gains: np.ndarray, report: ValidationReport) -> bool:
    """Whether the cause is something that pays for itself at any size."""

    def elements(columns: np.ndarray) -> dict[str, Place]:
        places = filter(None, (locate(arrays.column_spans, each)[1] for each in columns.tolist()))
        return {report.inputs.names(each.table)[each.position]: each for each in places}

    is_investment = np.concatenate([np.full(s.count, s.name.endswith("investment")) for s in arrays.column_spans])
    built, earning = elements(np.flatnonzero(is_investment & (gains > NOISE))), np.flatnonzero(gains < -NOISE)
    earners = listed(list(elements(earning[:: 1 + len(earning) // 100])), 3)
    if not earners:
        return False
    for name, place in list(built.items())[:MOST_ALIKE]:
        message = f"{name} can be built without limit, and the more there is, the more is earned by {earners}."
        report.add("error", place.table, place.position, None, f"{message} {_LIMIT_BUILDING}")
    return bool(built)
