"""Takes many small problems from a neighbour's optimal basis to their own, by the dual simplex method on whole arrays.

They share a matrix and cuts, and differ in bounds and costs. HiGHS would take far longer to set out than to make
the few steps that each needs. An answer counts only if its duals prove it, and the others are left to HiGHS.

With the basis B, the row r with the largest violation² / ‖row r of B⁻¹‖² leaves (dual steepest edge). The column j with
the least |reduced cost j| / |(B⁻¹A)_rj| enters, once cheaper ones have gone to their other bound (bound flipping).

The variables are the columns, then the level of each row, and then the level of each slot. A slot holds one cut. Cuts
have few columns, so at a vertex few are binding, and one slot more than that leaves room for a cut that is broken.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.solver.policy.future_cost import CutRows
from tulipa_desktop.solver.policy.problem import Problems

_TOLERANCE, _RELATIVE_TOLERANCE = 1e-7, 1e-10  # the first is HiGHS's own
_LEAST_PIVOT = 1e-7
_TIE = 1e-10  # so that of equal ratios, the largest pivot is taken
_MOST_STEPS = 60
_FEW = 3  # a step takes as long as HiGHS would for so many whole problems


@dataclass(frozen=True)
class Vertex:
    """The basic variables, the cut in each slot or -1, and the values of the columns and rows."""

    basic: np.ndarray
    slots: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class Pivoted:
    """A row for each problem. `values` and `reduced` are of the columns, and mean nothing unless it `is_proven`."""

    is_proven: np.ndarray
    values: np.ndarray
    reduced: np.ndarray


def slots_for(cut_columns: int) -> int:
    return cut_columns + 1


class Pivoting:
    """`leader` names the vertex that each problem starts from."""

    def __init__(
        self, matrix: np.ndarray, cuts: CutRows, problems: Problems, vertices: list[Vertex], leader: np.ndarray
    ) -> None:
        (self._height, self._width), count = matrix.shape, len(leader)
        slots, self._first_slot = slots_for(len(cuts.columns)), sum(matrix.shape)
        self._matrix = np.hstack([matrix, -np.eye(self._height), np.zeros((self._height, slots))])
        self._cuts = cuts
        # An empty slot is -1, which is this last cut that nothing breaks.
        self._terms = np.vstack([cuts.terms, np.zeros(len(cuts.columns))])
        self._constants = np.append(cuts.constants, -np.inf)
        self._place_in_cuts = np.full(self._matrix.shape[1], -1)
        self._place_in_cuts[cuts.columns] = np.arange(len(cuts.columns))

        basic, held = np.array([each.basic for each in vertices]), np.array([each.slots for each in vertices])
        self._basic, self._slots = basic[leader], held[leader]
        self._inverse = self._inverted(basic, held)[leader]
        self._cost = np.hstack([problems.cost, np.zeros((count, self._height + slots))])
        self._lower = np.hstack([problems.lower, self._constants[self._slots]])
        self._upper = np.hstack([problems.upper, np.full((count, slots), np.inf)])
        self._in_slots, self._left = self._terms[self._slots], np.arange(count)
        self._found, self._duals = np.full(self._cost.shape, np.nan), np.zeros(self._basic.shape)
        self._start(np.array([np.append(each.values, np.zeros(slots)) for each in vertices])[leader])

    def _inverted(self, basic: np.ndarray, slots: np.ndarray) -> np.ndarray:
        rows = np.zeros((len(basic), basic.shape[1], self._matrix.shape[1]))
        rows[:, : self._height] = self._matrix
        rows[:, self._height :, self._cuts.columns] = self._terms[slots]
        rows[:, self._height :, self._first_slot :] = -np.eye(slots.shape[1])
        return np.linalg.inv(np.take_along_axis(rows, basic[:, None], axis=2))

    def _start(self, near: np.ndarray) -> None:
        """`_side` is 1 at a lower bound, -1 at an upper one, and 0 for what is basic or fixed."""
        each, lower, upper = self._left[:, None], self._lower, self._upper
        duals = np.einsum("np,npr->nr", self._cost[each, self._basic], self._inverse)
        self._reduced = self._cost - self._times_rows(duals, self._in_slots)
        is_high = np.where(np.abs(self._reduced) > _TIE, self._reduced < 0, upper - near < near - lower)
        is_high = np.where(np.abs(self._reduced) > _TOLERANCE, is_high, is_high & (upper < np.inf) | (lower == -np.inf))
        self._values, self._side = np.where(is_high, upper, lower), np.where(is_high, -1.0, 1.0) * (lower < upper)
        self._values[each, self._basic] = self._side[each, self._basic] = 0
        self._keep(np.isfinite(self._values.sum(axis=1)))

    def _keep(self, kept: np.ndarray) -> None:
        if not kept.all():
            self._left, self._basic, self._inverse = self._left[kept], self._basic[kept], self._inverse[kept]
            self._values, self._side, self._reduced = self._values[kept], self._side[kept], self._reduced[kept]
            self._in_slots = self._in_slots[kept]

    def _times_rows(self, weights: np.ndarray, in_slots: np.ndarray) -> np.ndarray:
        total, of_slots = weights[:, : self._height] @ self._matrix, weights[:, self._height :]
        total[:, self._cuts.columns] += np.einsum("ns,nsc->nc", of_slots, in_slots)
        total[:, self._first_slot :] = -of_slots
        return total

    def _times_columns(self, values: np.ndarray, in_slots: np.ndarray) -> np.ndarray:
        of_slots = np.einsum("nsc,nc->ns", in_slots, values[:, self._cuts.columns]) - values[:, self._first_slot :]
        return np.hstack([values @ self._matrix.T, of_slots])

    def run(self) -> Pivoted:
        for step in range(_MOST_STEPS):
            if len(self._left) <= (_FEW if step else 0):
                break
            self._step()
        return self._proven()

    def _step(self) -> None:
        left = self._left[:, None]
        levels = -np.einsum("npr,nr->np", self._inverse, self._times_columns(self._values, self._in_slots))
        violation = levels.clip(self._lower[left, self._basic], self._upper[left, self._basic]) - levels
        violation[np.abs(violation) <= _TOLERANCE / 10 + _RELATIVE_TOLERANCE * np.abs(levels)] = 0
        self._take_broken_cuts(levels, violation)
        goes_on = violation.any(axis=1)
        if len(done := np.flatnonzero(~goes_on)):
            self._found[self._left[done]] = self._values[done]
            self._found[left[done], self._basic[done]] = levels[done]
            self._duals[self._left[done]] = self._reduced[done, self._width :]
            self._keep(goes_on)
        if len(violation := violation[goes_on]):
            leaving = (violation**2 / np.einsum("npr,npr->np", self._inverse, self._inverse)).argmax(axis=1)
            self._pivot(leaving, violation[np.arange(len(violation)), leaving])

    def _take_broken_cuts(self, levels: np.ndarray, violation: np.ndarray) -> None:
        """Puts each problem's most violated cut in a slot that is not binding, and its excess in `violation`."""
        if not len(self._cuts.constants):
            return
        places, each = self._place_in_cuts[self._basic], np.arange(len(levels))
        point = np.hstack([self._values[:, self._cuts.columns], np.zeros((len(each), 1))])
        point[each[:, None], places] = levels
        cut, excess = self._cuts.most_broken(point[:, :-1])
        is_new = (self._slots[self._left] != cut[:, None]).all(axis=1)
        if not len(at := np.flatnonzero(is_new & (excess > 0))):
            return
        own, cut, basic = self._left[at], cut[at], self._basic[at]
        place = np.where(basic >= self._first_slot, violation[at], np.inf).argmin(axis=1)
        variable = basic[np.arange(len(at)), place]
        slot, terms = variable - self._first_slot, self._terms[cut]
        by_place = np.take_along_axis(np.hstack([terms, np.zeros((len(at), 1))]), places[at], axis=1)
        self._inverse[at, place] = np.einsum("np,npr->nr", by_place, self._inverse[at])
        self._inverse[at, place, self._height + slot] = -1
        self._in_slots[at, slot], self._slots[own, slot], self._lower[own, variable] = terms, cut, self._constants[cut]
        violation[at, place] = excess[at]

    def _pivot(self, leaving: np.ndarray, violation: np.ndarray) -> None:
        each, own, sign = np.arange(len(leaving)), self._left, np.sign(violation)
        of_inverse = self._inverse[each, leaving]
        row = self._times_rows(of_inverse * -sign[:, None], self._in_slots)
        entering, is_possible = self._entering(row, np.abs(violation))
        pivot, old = np.where(is_possible, row[each, entering], 1.0), self._basic[each, leaving]
        row *= (self._reduced[each, entering] / pivot)[:, None]
        self._reduced -= row

        place = self._place_in_cuts[entering]
        of_slots = self._in_slots[each, :, place] * (place >= 0)[:, None]
        of_slots -= entering[:, None] == np.arange(self._first_slot, self._matrix.shape[1])
        column = np.einsum("npr,nr->np", self._inverse, np.hstack([self._matrix.T[entering], of_slots]))
        of_inverse /= (-sign * pivot)[:, None]
        self._inverse -= np.einsum("np,nr->npr", column, of_inverse)
        self._inverse[each, leaving], self._basic[each, leaving] = of_inverse, entering

        lower, upper = self._lower[own, old], self._upper[own, old]
        self._values[each, old], self._side[each, old] = np.where(sign > 0, lower, upper), sign * (lower < upper)
        self._values[each, entering] = self._side[each, entering] = 0
        self._keep(is_possible)

    def _entering(self, row: np.ndarray, violation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The ratio test: the cheapest variable that can remove `violation`. Cheaper ones that are too small flip."""
        each, own, pivots = np.arange(len(row)), self._left, row * self._side
        pivots *= pivots > _LEAST_PIVOT
        # The inverse of the usual ratio, which needs no division by 0.
        merit = pivots / (np.abs(self._reduced) + _TIE)
        entering = merit.argmax(axis=1)
        reach = pivots[each, entering] * (self._upper[own, entering] - self._lower[own, entering])
        if len(at := np.flatnonzero(reach < violation)):
            order = np.argsort(-merit[at], axis=1)[:, : np.count_nonzero(pivots[at], axis=1).max(initial=1)]
            rows, owners = at[:, None], own[at, None]
            lower, upper = self._lower[owners, order], self._upper[owners, order]
            is_passed = np.cumsum(pivots[rows, order] * (upper - lower), axis=1) < violation[rows]
            is_passed &= pivots[rows, order] > 0
            is_passed[:, -1] = False
            entering[at] = order[np.arange(len(at)), is_passed.sum(axis=1)]
            who, which = np.nonzero(is_passed)
            cells = at[who], order[who, which]
            self._values[cells] = np.where(self._side[cells] > 0, upper[who, which], lower[who, which])
            self._side[cells] *= -1
        return entering, pivots[each, entering] > 0

    def _proven(self) -> Pivoted:
        """Checks each optimum against its problem's own numbers, so that no rounding error of the steps can pass."""
        values, in_slots = self._found, self._terms[self._slots]
        reduced = self._cost - self._times_rows(self._duals, in_slots)
        slack = _TOLERANCE + _RELATIVE_TOLERANCE * np.abs(values)
        above, below = values - self._lower, self._upper - values
        is_within = np.minimum(above, below) >= -slack
        is_paid = (np.abs(reduced) <= _TOLERANCE) | (np.where(reduced > 0, above, below) <= slack)
        is_met = np.abs(self._times_columns(values, in_slots)) <= slack[:, self._width :]
        is_proven = (is_within & is_paid).all(axis=1) & is_met.all(axis=1)
        return Pivoted(is_proven, values[:, : self._width], reduced[:, : self._width])
