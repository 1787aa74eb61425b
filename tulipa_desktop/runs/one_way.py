"""Solves a model until nothing in it runs both ways at once, with binaries only where a solution has tried to."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from tulipa_desktop.kind.interface import Circulation
from tulipa_desktop.runs.attempts import least_wasteful, verified_answer
from tulipa_desktop.runs.diagnosis import Explain
from tulipa_desktop.solver.highs.messages import Answer, Listener, Log, Options
from tulipa_desktop.solver.methods.basis_cache import BasisCache
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.process.parent import SolverProcess
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, counted

_SECONDS_FOR_WASTE = 5.0  # beyond as long again as the solve took
# An amount without a limit gets one of so many times what it has reached, and a wider one if that may be in the way.
_ROOM, _WIDENING, _MOST_WIDENINGS = 4.0, 8.0, 3

Solved = tuple[Answer, list[Problem]]


class OneWaySearch:
    def __init__(
        self,
        circulation: Circulation,
        process: SolverProcess,
        inputs: Inputs,
        arrays: Arrays,
        options: Options,
        least_weight: float,
        tell: Listener,
    ) -> None:
        self._process, self._inputs, self._arrays, self._circulation = process, inputs, arrays, circulation
        self._options, self._least_weight, self._tell, self._start = options, least_weight, tell, time.monotonic()
        self._pairs = circulation.forbidden
        self._is_guarded = np.zeros(len(self._pairs.owners), dtype=bool)
        self._guesses, self._widenings = np.zeros(len(self._is_guarded)), 0

    def solve(self, bases: BasisCache | None, explain: Explain | None) -> Solved:
        """The answer has the model's own columns and rows."""
        from tulipa_desktop.solver.modelling.exclusions import guarded  # SciPy would slow the window's start

        first = self._attempt(self._arrays, bases, explain)
        answer, faults = first
        if answer.status == "unbounded" and self._pairs.is_profitable.any():
            broken, last = self._pairs.is_profitable, None
        else:
            broken, last = self._broken(answer, faults), answer.values
        reach, is_cramped = 1, False
        while broken.any() or is_cramped:
            self._guard(broken, reach, last)
            most = self._most()
            answer, faults = self._attempt(guarded(self._arrays, self._pairs, np.flatnonzero(self._is_guarded), most))
            is_cramped = self._is_cramped(answer)
            if is_cramped and self._widenings < _MOST_WIDENINGS:
                self._guesses, self._widenings = self._guesses * _WIDENING, self._widenings + 1
            elif answer.status == "infeasible" and last is not None:
                return answer, self._circulation.why_infeasible(last)
            elif is_cramped or answer.status in ("infeasible", "unbounded"):
                if first[0].status == "unbounded":
                    return first
                is_cramped = False
            broken, reach = self._broken(answer, faults), 2 * reach + 1
            last = last if answer.values is None else answer.values
        return self._trimmed(answer), faults

    def _left(self) -> Options:
        return replace(self._options, time_limit=max(0.0, self._options.time_limit - self._spent()))

    def _spent(self) -> float:
        return time.monotonic() - self._start

    def _attempt(self, arrays: Arrays, bases: BasisCache | None = None, explain: Explain | None = None) -> Solved:
        """Moving a free surplus in circles costs as little as curtailing it, and a solver may do either."""
        answer, faults = verified_answer(
            self._process, self._inputs, arrays, self._left(), self._least_weight, self._tell, bases, explain
        )
        if answer.status != "optimal" or answer.values is None or faults:
            return answer, faults
        if (waste := self._circulation.waste(answer.values)) is None:
            return answer, faults
        self._tell(Log("Looking for a solution of the same cost that moves no energy in circles.\n"))
        options = self._left()
        if not self._pairs.overlaps(answer.values).any():  # or else giving up would lead to a far longer search
            options = replace(options, time_limit=min(options.time_limit, _SECONDS_FOR_WASTE + self._spent()))
        return replace(answer, values=least_wasteful(self._process, self._inputs, arrays, answer, waste, options)), []

    def _broken(self, answer: Answer, faults: list[Problem]) -> np.ndarray:
        """A search that was cut short is left as it is, and its result says what it breaks."""
        if answer.status != "optimal" or answer.values is None or faults:
            return np.zeros(len(self._is_guarded), dtype=bool)
        return np.asarray((self._pairs.overlaps(answer.values) > 0) & ~self._is_guarded)

    def _guard(self, broken: np.ndarray, reach: int, values: np.ndarray | None) -> None:
        """What one round forbids tends to move next door, so each round takes more neighbours along."""
        owners, entries = self._pairs.owners, np.flatnonzero(broken)
        near = np.clip(entries[:, None] + np.arange(-reach, reach + 1), 0, len(owners) - 1)
        self._is_guarded[near[owners[near] == owners[entries, None]]] = True
        reached = 0.0 if values is None else self._pairs.highest(values)
        self._guesses = np.where(self._guesses > 0, self._guesses, _ROOM * np.maximum(reached, self._pairs.usual_size))
        blocks = counted(int(self._is_guarded.sum()), "timestep")
        self._tell(Log(f"Solving again, with stores, lines and meters that run one way at a time in {blocks}.\n"))

    def _most(self) -> tuple[np.ndarray, np.ndarray]:
        one, other = self._pairs.bounds()
        return np.minimum(one, self._guesses), np.minimum(other, self._guesses)

    def _is_cramped(self, answer: Answer) -> bool:
        """Whether a limit that was only guessed may have changed the answer."""
        sides = zip((self._pairs.one, self._pairs.other), self._pairs.bounds(), strict=True)
        for amounts, bound in sides:
            is_guessed = self._is_guarded & (self._guesses < bound)
            if answer.values is not None:
                is_guessed &= amounts.value(answer.values) > self._guesses / 2
            if is_guessed.any() and answer.status in ("optimal", "infeasible"):
                return True
        return False

    def _trimmed(self, answer: Answer) -> Answer:
        height, width = self._arrays.matrix.shape
        values = None if answer.values is None else answer.values[:width]
        return replace(answer, values=values, duals=None if answer.duals is None else answer.duals[:height])
