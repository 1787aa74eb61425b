"""Follows the central path to an optimum, by Mehrotra's predictor and corrector with Gondzio's further corrections.

For min c · x with A x = b and G x − s = h, the path is A'y + G'z = c and s_i z_i = μ, with s, z > 0, as μ falls to 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.solver.methods.interior.newton import Newton
from tulipa_desktop.solver.methods.interior.standard_form import StandardForm

_MOST_CORRECTIONS = 2
_FIRST_SLACK, _FIRST_PRODUCT = 3.0, 10.0


@dataclass(frozen=True)
class Point:
    """The values, and the duals of the equations and of the limits. The gap and the residual are relative."""

    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    gap: float
    residual: float


@dataclass(frozen=True)
class _Step:
    x: np.ndarray
    y: np.ndarray
    slack: np.ndarray
    z: np.ndarray
    primal: float  # how much of it can be taken
    dual: float


def _step_length(inverse: np.ndarray, change: np.ndarray) -> float:
    return 1 / max(1.0, -float((change * inverse).min()))


class CentralPath:
    def __init__(self, form: StandardForm) -> None:
        self._form, self._newton = form, Newton(form)
        self._limits_t, self._equations_t = form.limits.T.tocsr(), form.equations.T.tocsr()
        weights = 1 / np.maximum(1, np.abs(form.floors)) ** 2  # a far bound should not draw the start
        self._newton.factor(weights)
        self._x = self._newton.solve(self._limits_t @ (weights * form.floors), form.targets)[0]
        downhill, y = self._newton.solve(form.cost, np.zeros(len(form.targets)))
        self._y, self._slack = -y, np.abs(form.limits @ self._x - form.floors) + _FIRST_SLACK
        self._z = np.maximum(weights * (form.limits @ downhill), 0) + _FIRST_PRODUCT / self._slack

    def points(self) -> Iterator[Point]:
        """Yields the iterates without end. Raises `Singular` where it cannot go on."""
        form = self._form
        while True:
            self._residual = form.targets - form.equations @ self._x
            self._limit_residual = form.floors + self._slack - form.limits @ self._x
            self._dual_residual = form.cost - self._equations_t @ self._y - self._limits_t @ self._z
            gap = float(self._slack @ self._z) / max(1.0, abs(form.cost @ self._x + form.offset))
            residuals = (
                self._residual[: len(form.structure.band_rows)],
                self._limit_residual / (1 + np.abs(form.floors)),
                self._dual_residual / (1 + np.abs(form.cost)),
            )
            yield Point(self._x, self._y, self._z, gap, max(float(np.abs(each).max(initial=0)) for each in residuals))
            step, damping = self._corrected(is_near=gap < 1e-4), 0.9 if gap > 1e-3 else 0.98
            primal, dual = damping * step.primal, damping * step.dual
            self._x, self._slack = self._x + primal * step.x, self._slack + primal * step.slack
            self._y, self._z = self._y + dual * step.y, self._z + dual * step.z

    def _corrected(self, is_near: bool) -> _Step:
        slack, z = self._slack, self._z
        self._per_slack, self._per_z, products = 1 / slack, 1 / z, slack * z
        self._weights = z * self._per_slack
        self._weighted_residual = self._weights * self._limit_residual
        self._newton.factor(self._weights)
        step, mean = self._step(-products, refines=False), products.mean()
        predicted = (slack + step.primal * step.slack) @ (z + step.dual * step.z) / len(z)
        target = mean * max((predicted / mean) ** 2, 1e-4)
        # A short predictor overstates the second-order term.
        wanted = target - products - step.slack * step.z * min(1.0, 2 * np.sqrt(step.primal * step.dual))
        step = self._step(wanted, is_near)
        for _ in range(_MOST_CORRECTIONS):
            if min(step.primal, step.dual) > 0.8:
                break
            primal, dual = (min(1.0, 1.3 * each + 0.15) for each in (step.primal, step.dual))
            products = (slack + primal * step.slack) * (z + dual * step.z)
            centred = wanted + np.maximum(products.clip(target / 10, 10 * target) - products, -10 * target)
            trial = self._step(centred, is_near)
            if trial.primal + trial.dual < 1.02 * (step.primal + step.dual):
                break
            step, wanted = trial, centred
        return step

    def _step(self, wanted: np.ndarray, refines: bool) -> _Step:
        """The Newton step that changes each product of a slack and its dual by `wanted`, and removes every residual."""
        push = wanted * self._per_slack
        push += self._weighted_residual
        dx, dy = self._newton.solve(self._limits_t @ push - self._dual_residual, self._residual)
        if refines and np.abs(left := self._residual - self._form.equations @ dx).max() > 1e-9:
            more = self._newton.solve(np.zeros(len(dx)), left)
            dx, dy = dx + more[0], dy + more[1]
        moved = self._form.limits @ dx
        push -= self._weights * moved
        moved -= self._limit_residual
        return _Step(dx, dy, moved, push, _step_length(self._per_slack, moved), _step_length(self._per_z, push))
