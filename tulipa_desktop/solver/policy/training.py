"""Trains a policy by stochastic dual dynamic programming (SDDP), and simulates it. This runs in the solver process.

From the state s, in scenario ω, a period costs Q_t(s, ω) = min cost + discount · V_t+1(closing state), where V_t is the
risk-weighted mean of Q_t over ω. A forward pass draws states s_k. The backward pass solves every ω there, and their
duals give the slope g of the cut V_t(s) ≥ V_t(s_k) + g · (s − s_k).
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing

import numpy as np

from tulipa_desktop.solver.highs.messages import OUT_OF_MEMORY, Iteration, Log, Phase, Progress
from tulipa_desktop.solver.policy.future_cost import FutureCost
from tulipa_desktop.solver.policy.helpers import Batches, Helpers, Start
from tulipa_desktop.solver.policy.period_solver import PeriodSolver, Solved
from tulipa_desktop.solver.policy.problem import Ending, Failure, Simulated, Trained, Training, Unsolved
from tulipa_desktop.solver.policy.scaling import units_of

Tell = Callable[[Progress | Simulated], None]

_GAP_PATHS, _STUDENT_95 = 20, 2.093
_TRAINING, _GAP, _SAMPLED = range(3)  # the streams of random draws

_BATCH, _BATCH_OF_SMALL_PERIODS = 21, 420
_LEAST_SOLVES_FOR_WAVES = 500  # in one iteration
_WIDEST_WAVE, _ITERATIONS_PER_PATH = 10, 5
_MOST_SOLVES_MEASURED_EARLY = 5000  # in one iteration
_SECONDS_BETWEEN_REPORTS = 0.1
_MOST_HISTORY = 2000


def train(
    training: Training, tell: Tell, stop: threading.Event, start_helper: Start | None = None
) -> Trained | Failure:
    try:
        trainer = _Trainer(training, tell, stop, start_helper)
        with closing(trainer.helpers):
            return trainer.run()
    except Unsolved as unsolved:
        return unsolved.failure
    except MemoryError:
        return Failure("failed", OUT_OF_MEMORY)


def risk_weights(costs: np.ndarray, shares: np.ndarray, weight: float, tail: float) -> np.ndarray:
    """The scenarios' weights in (1 − weight) · mean + weight · CVaR, where CVaR is the mean of the dearest `tail`."""
    dearest_first, in_tail = np.argsort(-costs, kind="stable"), np.empty(len(costs))
    in_tail[dearest_first] = np.diff(np.minimum(np.cumsum(shares[dearest_first]) / tail, 1.0), prepend=0.0)
    return (1 - weight) * shares + weight * in_tail


class _Interrupted(Exception):
    pass


class _Trainer:
    """Time is counted in steps from the start, which in a cycle run on past the last period."""

    def __init__(self, training: Training, tell: Tell, stop: threading.Event, start_helper: Start | None) -> None:
        self._training, self._tell, self._stop = training, tell, stop
        self._started, self._solves, self._seconds = time.monotonic(), 0, 0.0
        self._count, self._scenarios = len(training.periods), len(training.opening.cost)
        *units, first = units_of([*training.periods, training.opening])
        self._solvers = [
            PeriodSolver(each, at, units[at], training.discount) for at, each in enumerate(training.periods)
        ]
        self._opening = PeriodSolver(training.opening, 0, first, training.discount)
        self._futures: list[FutureCost] = []
        self.helpers = Helpers([*self._solvers, self._opening], start_helper, training.solves_at_once)

    def run(self) -> Trained:
        training = self._training
        self._tell(Phase("train"))
        if training.cuts is None:
            self._futures = [FutureCost.unknown(floor, len(training.initial)) for floor in self._floors()]
        else:
            self._futures = list(map(FutureCost, training.cuts))
        ending, history = self._train() if training.has_bound else ("iterations", [])
        self._tell(Phase("simulate"))
        self._simulate(np.tile(np.arange(self._scenarios), (training.simulated_periods, 1)), is_sampled=False)
        self._simulate(self._balanced_draws(), is_sampled=True)
        self._tell(Log(f"{self._solves:,} solves took {self._seconds:.1f} s, on all cores together.\n"))
        return Trained(ending, history, [each.cuts for each in self._futures])

    def _solver(self, step: int) -> PeriodSolver:
        return self._solvers[step % self._count] if step else self._opening

    def _future(self, step: int) -> FutureCost | None:
        return self._futures[step % self._count] if step % self._count < len(self._futures) else None

    def _solve(
        self,
        solver: PeriodSolver,
        states: np.ndarray | None,
        scenarios: np.ndarray,
        future: FutureCost | None,
        is_final: bool = False,
    ) -> Solved:
        """The batches do not depend on the number of cores, and so neither do the duals where there are ties."""
        mip_gap = self._training.mip_gap if is_final else None
        count, number = len(scenarios), -1 if solver is self._opening else solver.number
        size = _BATCH_OF_SMALL_PERIODS if solver.is_small and not is_final else _BATCH
        batches = 1 if count < 8 else 2 * min(8, math.ceil(count / (2 * size)))
        spans = (slice(count * at // batches, count * (at + 1) // batches) for at in range(batches))
        parts = [(None if states is None else states[rows], scenarios[rows]) for rows in spans]
        solved = self.helpers.solve(Batches(number, parts, future, is_final, mip_gap))
        self._solves, self._seconds = self._solves + count, self._seconds + float(solved.seconds.sum())
        return solved

    def _solve_all(self, step: int, states: np.ndarray) -> Solved:
        """Solves each state in each distinct scenario, one state after another."""
        solver = self._solver(step)
        scenarios = np.tile(solver.distinct, len(states))
        return self._solve(solver, states.repeat(len(solver.distinct), axis=0), scenarios, self._future(step))

    def _floors(self) -> list[float]:
        """Costs can be negative, so the future is held above what the later periods cost at their very best."""
        discount, count = self._training.discount, self._count
        least = [self._solve(each, None, each.distinct, None).total @ each.shares for each in self._solvers]
        ahead = 0.0
        if self._training.is_cyclic:
            ahead = float(discount ** np.arange(count) @ least) / (1 - discount**count)
        floors = [ahead]
        for cost in least[:0:-1]:
            floors.insert(0, float(cost + discount * floors[0]))
        return floors if self._training.is_cyclic else floors[:-1]

    def _train(self) -> tuple[Ending, list[Iteration]]:
        training, number, passed, told = self._training, self._training.iterations_done, 0, -math.inf
        history, spacing, ending = list[Iteration](), 1, None
        self._tell(Log(f"{'Iteration':>10} {'Bound':>18} {'Gap':>9} {'95% interval':>22} {'Seconds':>9}\n"))
        while not (ending := "converged" if passed == 2 else self._limit_reached(number)):
            before = list(self._futures)
            try:
                self._iterate(wave := self._wave_after(number))
                latest = Iteration(wave[-1], self._bound(), self._elapsed())
            except _Interrupted:
                self._futures = before
                continue
            number = latest.number
            if self._is_checkpoint(number):
                latest = self._with_gap(latest)
                passed = passed + 1 if 0 < training.target_gap >= latest.share(latest.gap + latest.margin) else 0
                self._tell(Phase("train"))
            elif time.monotonic() - told > _SECONDS_BETWEEN_REPORTS:
                told = time.monotonic()
                self._tell(latest)
            if latest.has_gap or number % spacing < len(wave):
                history.append(latest)
            if len(history) > _MOST_HISTORY:
                history, spacing = history[1::2], 2 * spacing
        if not (history and history[-1].number == number and history[-1].has_gap):
            history = [each for each in history if each.number < number]
            history.append(self._with_gap(Iteration(number, self._bound(), self._elapsed())))
        return ending, history

    def _is_checkpoint(self, number: int) -> bool:
        """A measurement takes as long as 20 iterations. A large study skips early ones that could not end training."""
        is_idle = not self._training.target_gap and self._count * self._scenarios > _MOST_SOLVES_MEASURED_EARLY
        return number % 100 == 0 or (number in (20, 50) and not is_idle)

    def _elapsed(self) -> float:
        return time.monotonic() - self._started

    def _limit_reached(self, number: int) -> Ending | None:
        if number - self._training.iterations_done >= self._training.iterations:
            return "iterations"
        return "stopped" if self._stop.is_set() else "time" if self._elapsed() >= self._training.seconds else None

    def _go_on(self) -> None:
        if self._stop.is_set() or self._elapsed() >= self._training.seconds:
            raise _Interrupted

    def _lengths(self, chance: np.random.Generator, paths: int) -> np.ndarray:
        """For each path, how many of its steps have a future. It survives each cycle with that cycle's discount."""
        if not self._training.is_cyclic:
            return np.full(paths, self._count - 1)
        return chance.geometric(1 - self._training.discount**self._count, paths) * self._count

    def _wave_after(self, number: int) -> range:
        """The iterations that run side by side. That is far quicker, and costs little once the policy has settled."""
        is_large = sum(len(each.distinct) for each in self._solvers) >= _LEAST_SOLVES_FOR_WAVES
        widest = min(_WIDEST_WAVE, 1 + number // _ITERATIONS_PER_PATH) if is_large else 1
        last = int(min(number + widest, self._training.iterations_done + self._training.iterations))
        return range(number + 1, next(filter(self._is_checkpoint, range(number + 1, last)), last) + 1)

    def _iterate(self, wave: range) -> None:
        """Each iteration draws a path, and gives each period on it one cut."""
        chances = [np.random.default_rng([self._training.seed, _TRAINING, number]) for number in wave]
        lengths = np.array([self._lengths(chance, 1)[0] for chance in chances])
        paths, states = np.arange(len(wave)), [np.tile(self._training.initial, (len(wave), 1))]
        for step in range(lengths.max()):
            self._go_on()
            goes_on = lengths[paths] > step
            paths = paths[goes_on]
            drawn = np.concatenate([chances[path].integers(self._scenarios, size=1) for path in paths])
            states.append(self._solve(self._solver(step), states[-1][goes_on], drawn, self._future(step)).closing)
        for step in range(len(states) - 1, 0, -1):
            self._go_on()
            self._add_cuts(step, _distinct_rows(states[step])[0], wave[-1])

    def _add_cuts(self, step: int, states: np.ndarray, number: int) -> None:
        """Adds a cut to the period before `step`, at each of the states that it closed with."""
        solved, at = self._solve_all(step, states), (step - 1) % self._count
        if future := self._future(step):
            self._futures[step % self._count] = future.having_used(solved.cut, number)
        by_state = (np.split(each, len(states)) for each in (solved.total, solved.slopes))
        for state, totals, slopes in zip(states, *by_state, strict=True):
            weights = self._weights(step, totals)
            self._futures[at] = self._futures[at].with_cut(state, float(weights @ totals), weights @ slopes, number)

    def _weights(self, step: int, costs: np.ndarray) -> np.ndarray:
        return risk_weights(costs, self._solver(step).shares, self._training.risk_weight, self._training.risk_tail)

    def _bound(self) -> float:
        return float(self._solve_all(0, self._training.initial[None]).total @ self._opening.shares)

    def _with_gap(self, latest: Iteration) -> Iteration:
        self._tell(latest)
        self._tell(Phase("measure"))
        chance = np.random.default_rng([self._training.seed, _GAP, latest.number])
        sums = sum(self._gap_terms(chance), np.zeros(_GAP_PATHS))
        gap, margin = max(0.0, float(sums.mean())), _STUDENT_95 * float(sums.std(ddof=1)) / math.sqrt(_GAP_PATHS)
        latest = Iteration(latest.number, latest.bound, self._elapsed(), gap, margin)
        interval = f"{latest.share(max(0.0, gap - margin)):.2%} to {latest.share(gap + margin):.2%}"
        figures = f"{latest.bound:>18,.2f} {latest.share(gap):>9.2%} {interval:>22} {latest.seconds:>9.1f}"
        self._tell(Log(f"{latest.number:>10,} {figures}\n"))
        self._tell(latest)
        return latest

    def _gap_terms(self, chance: np.random.Generator) -> Iterator[np.ndarray]:
        """Step by step, how far the cuts on each path fall short of what the next period then costs."""
        lengths, discount = self._lengths(chance, _GAP_PATHS), self._training.discount
        paths, states = np.arange(_GAP_PATHS), np.tile(self._training.initial, (_GAP_PATHS, 1))
        future = np.zeros(_GAP_PATHS)
        for step in range(lengths.max() + 1):
            solver, goes_on = self._solver(step), lengths[paths] >= step
            paths, future = paths[goes_on], future[goes_on]
            distinct, which = _distinct_rows(states[goes_on])
            solved, count = self._solve_all(step, distinct), len(solver.distinct)
            if step:
                expected = np.array([self._weights(step, each) @ each for each in solved.total.reshape(-1, count)])
                shortfall = discount ** ((step - 1) % self._count + 1) * (expected[which] - future)
                yield np.bincount(paths, shortfall, _GAP_PATHS)
            taken = solved[which * count + solver.rank[chance.integers(self._scenarios, size=len(paths))]]
            states, future = taken.closing, taken.future

    def _balanced_draws(self) -> np.ndarray:
        """In each period the scenarios are drawn equally often, as far as that goes, which steadies the means."""
        training, count = self._training, self._scenarios
        chance = np.random.default_rng([training.seed, _SAMPLED])
        turns = np.arange(training.sampled_paths) % count
        periods = range(training.simulated_periods)
        return np.array([chance.permutation(chance.permutation(count)[turns]) for _ in periods])

    def _simulate(self, draws: np.ndarray, is_sampled: bool) -> None:
        states = np.tile(self._training.initial, (draws.shape[1], 1))
        for step, scenarios in enumerate(draws):
            solver = self._solver(step)
            distinct, which = _distinct_rows(np.column_stack([solver.rank[scenarios], states]))
            own = solver.distinct[distinct[:, 0].astype(np.int64)]
            solved = self._solve(solver, distinct[:, 1:], own, self._future(step), is_final=True)[which]
            states, cost = solved.closing, solved.total - self._training.discount * solved.future
            self._tell(Simulated(is_sampled, step, scenarios, solved.values, solved.duals, cost, solved.future, states))


def _distinct_rows(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if not rows.shape[1]:
        return rows[:1], np.zeros(len(rows), dtype=np.int64)
    distinct, which = np.unique(rows, axis=0, return_inverse=True)
    return distinct, which.ravel()
