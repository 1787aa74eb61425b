"""The policy mode: what the solver is to train, and the result that comes of its paths."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.costs import Cost
from tulipa_desktop.operation.model.periods import Periods
from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.results.elements import owners
from tulipa_desktop.operation.results.frames import shortages
from tulipa_desktop.operation.results.inflow_fit import inflow_fit
from tulipa_desktop.operation.results.path_declarations import SAMPLED_PATHS, SCENARIO_PATHS
from tulipa_desktop.operation.results.paths import Paths, path_tables
from tulipa_desktop.operation.results.policy_remarks import Estimate, policy_remarks, sampling_margin
from tulipa_desktop.operation.results.saved_cuts import cut_tables, saved_cuts, saved_memory
from tulipa_desktop.operation.results.water_values import curves_of_cuts
from tulipa_desktop.operation.time.persistence import persistent_rivers
from tulipa_desktop.results.chart_parts import NOISE
from tulipa_desktop.results.costs import CostBook, CostItem, CostKind, by_item
from tulipa_desktop.results.declarations import ELEMENT_COSTS, WHOLE_STUDY
from tulipa_desktop.results.result import SCENARIO_COSTS, TRAINING, Basis, Result
from tulipa_desktop.results.statistics import ratio
from tulipa_desktop.solver.highs.messages import Iteration
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.program import Solution
from tulipa_desktop.solver.policy.problem import Simulated, Trained, Training
from tulipa_desktop.study.problems import Problem, listed, warning

_MISSED_CHARGE, _RARE_PATHS = CostItem("Missed battery charge", CostKind.PENALTY), CostItem("Rare paths")


class OperatingPolicy:
    """The scenario paths fill the model's own variables, so that the usual tables can be read from them."""

    def __init__(self, system: System, costs: list[Cost], arrays: Arrays) -> None:
        self._system, self._costs, self._arrays = system, costs, arrays
        horizon, setting = system.horizon, system.setting
        self._discount = (1 - setting("annual_discount_rate")) ** (1 / setting("periods_per_year"))
        self._values, self._duals = np.zeros(len(arrays.cost)), np.zeros(len(arrays.row_lower))
        self._scenario_costs, self._sampled = np.zeros(horizon.scenarios), Paths(system, int(setting("sampled_paths")))
        self._sampled_means = np.zeros(len(arrays.cost))  # each in the place of the scenario that was drawn
        self._medians: list[np.ndarray] = []  # of the closing state, by period
        self._sampled_penalty = 0.0  # what training charges beyond the true cost
        # By whether the paths are sampled: what the last cycle shown costs, and what the cuts say of the later ones.
        self._last_cycle, self._later_cycles = {False: 0.0, True: 0.0}, dict[bool, np.ndarray]()
        self._miss_costs = np.zeros(0)  # of each battery, on the sampled paths
        self._missed: dict[str, tuple[int, int]] = {}  # each battery's first period and scenario
        self._missed_rows = np.zeros(len(arrays.row_lower), dtype=bool)

    @property
    def hides_infeasibility(self) -> bool:
        reserves = self._system.reserves
        return bool((reserves.in_service & ~reserves.has("shortfall_cost_per_mwh")).any())

    def _memory(self, saved: Result | None) -> int:
        if (given := self._system.setting("inflow_memory")) is not None:
            return int(given)
        return saved_memory(saved) if saved else int(bool(persistent_rivers(self._system.horizon.inputs)))

    def training(self, saved: Result | None, is_its_own: bool) -> Training:
        horizon, setting = self._system.horizon, self._system.setting
        self._periods = periods = Periods(self._system, self._arrays, self._memory(saved))
        self._miss_costs, is_cyclic = np.zeros(len(periods.batteries.rows)), horizon.periods > horizon.cycle
        problems = [periods.problem(period) for period in range(horizon.cycle)]
        limit, time_limit = setting("iteration_limit"), setting("time_limit")
        return Training(
            periods=[periods.problem(horizon.cycle), *problems[1:]] if is_cyclic else problems,
            opening=problems[0],
            initial=periods.initial,
            discount=self._discount,
            is_cyclic=is_cyclic,
            risk_weight=setting("risk_weight"),
            risk_tail=setting("risk_tail"),
            target_gap=setting("policy_gap"),
            seconds=min(setting("training_time_s"), math.inf if time_limit is None else time_limit),
            iterations=math.inf if limit is None else limit,
            seed=int(setting("seed")),
            sampled_paths=len(self._sampled.costs),
            simulated_periods=horizon.periods,
            mip_gap=setting("mip_gap"),
            cuts=saved_cuts(saved, periods.state_names, horizon.cycle - (not is_cyclic)) if saved else None,
            iterations_done=(saved and saved.iterations) or 0,
            has_bound=not saved or is_its_own,
        )

    def take(self, simulated: Simulated) -> None:
        period, periods, horizon = simulated.period, self._periods, self._system.horizon
        columns = periods.columns.of_period[period]
        rows = periods.rows.of_period[period]
        discount = self._discount**period
        values, misses = simulated.values[:, : columns.shape[1]], periods.misses(period, simulated.values)
        left = self._discount * simulated.future * (period == horizon.periods - 1)
        costs = self._sampled.costs if simulated.is_sampled else self._scenario_costs
        penalty = values @ periods.penalties[columns[0]]
        costs += discount * (simulated.cost - penalty + left)
        self._later_cycles[simulated.is_sampled] = discount * left
        if period >= horizon.periods - horizon.cycle:
            self._last_cycle[simulated.is_sampled] += discount * float((simulated.cost - penalty).mean())
        for path, battery in np.argwhere(misses > NOISE).tolist():
            self._missed.setdefault(periods.batteries.names()[battery], (period, int(simulated.scenarios[path])))
        if not simulated.is_sampled:
            self._values[columns], self._duals[rows] = values, simulated.duals * periods.weight(period)
            self._missed_rows[rows[:, periods.rows.span("charge_carry_over", period)]] = misses > NOISE
            return

        def of_family(name: str) -> np.ndarray:
            elements = horizon.inputs.length(
                {"thermal_generation": "thermal_units", "deficit": "demands"}.get(name, "hydro_units")
            )
            own = values[:, periods.columns.span(name, period)]
            return own.reshape(len(own), elements, own.shape[1] // elements if elements else horizon.subperiods)

        duals = simulated.duals[:, periods.rows.span("energy_balance", period)]
        prices = duals.reshape(len(duals), -1, horizon.subperiods) / horizon.durations
        self._sampled.record(period, of_family, self._system.as_prices(prices))
        for scenario in np.unique(simulated.scenarios):
            total = values[simulated.scenarios == scenario].sum(axis=0)
            self._sampled_means[columns[scenario]] = total * horizon.scenarios / len(values)
        self._medians.append(np.median(simulated.closing, axis=0))
        self._sampled_penalty += float((np.where(values > NOISE, values, 0.0) @ periods.penalties[columns[0]]).sum())
        self._miss_costs += discount * periods.miss_cost * misses.sum(axis=0) / len(values)

    def scenario_paths(self) -> tuple[Arrays, np.ndarray, np.ndarray]:
        lower, upper = (
            np.where(self._missed_rows, free, own)
            for free, own in ((-np.inf, self._arrays.row_lower), (np.inf, self._arrays.row_upper))
        )
        return replace(self._periods.arrays, row_lower=lower, row_upper=upper), self._values, self._duals

    def report(self, trained: Trained, solution: Solution, result: Result) -> None:
        system, sampled, last = self._system, self._sampled, trained.history[-1] if trained.history else None
        is_averse = system.setting("risk_weight") > 0 and system.setting("risk_tail") < 1
        is_relaxed, is_penalised = bool(self._arrays.integer.any()), self._is_penalised(last, is_averse)
        if is_penalised and system.horizon.periods > system.horizon.cycle:
            self._repeat_the_last_cycle()
        is_of_samples = is_averse or is_relaxed or is_penalised
        result.objective = last.bound + last.gap if last and not is_of_samples else float(sampled.costs.mean())
        result.gap = last.share(last.gap) if last else None
        result.status = "simulated" if not last else "converged" if trained.ending == "converged" else "stopped_early"
        scenarios = Paths.of_scenarios(system, solution, self._scenario_costs)
        # In a cycle, the last one shown is the nearest to how the stocks stand in the long run.
        cycle, tables = system.horizon.cycle, result.tables
        curves = curves_of_cuts(system, trained.cuts, np.array(self._medians[-cycle:]), self._discount)
        by_path = {"cost": sampled.costs, "deficit": sampled.deficit.sum(axis=1)}
        ledger = self._book(solution, result.objective).table()
        margin = (last.gap + last.margin if last else 0.0) + (
            sampling_margin(sampled) if is_of_samples or not last else 0.0
        )
        result.basis = Basis(is_endless=system.horizon.periods > cycle, is_risk_averse=is_averse, margin=margin)
        tables[SCENARIO_COSTS]["cost"] = self._scenario_costs
        tables |= path_tables({SAMPLED_PATHS: sampled, SCENARIO_PATHS: scenarios}) | inflow_fit(self._periods)
        tables |= cut_tables(trained.cuts, self._periods.state_names) | {
            ELEMENT_COSTS.name: ledger,
            "costs": by_item(ledger, "present_value"),
            "water_value_curves": curves,
            "sampled_costs": pd.DataFrame(by_path, pd.RangeIndex(1, len(sampled.costs) + 1, name="path")),
        }
        if last:
            tables[TRAINING] = _history(trained.history)
        estimate = Estimate(is_averse, is_relaxed, is_penalised, self._periods.inflow_model.memory)
        remarks = policy_remarks(system, trained, sampled, scenarios, estimate) + self._misses()
        remarks += shortages(system, solution.values, "Along the scenario paths, on average ")
        if system.horizon.scenarios > 1:
            remarks += shortages(system, self._sampled_means, "Along the sampled paths, on average ")
        result.problems = remarks + result.problems

    def _is_penalised(self, last: Iteration | None, is_averse: bool) -> bool:
        """Whether the cuts hold a penalty of training: one that the paths meet, or one so rare that they do not."""
        if self._sampled_penalty or not last or is_averse or not self._periods.penalties.any():
            return self._sampled_penalty > 0
        mean = float(self._sampled.costs.mean())
        return last.bound > mean + 2 * sampling_margin(self._sampled) + 1e-6 * max(1.0, abs(mean))

    def _repeat_the_last_cycle(self) -> None:
        """In place of what the cuts say of the later cycles, which has the penalties in it."""
        fading = self._discount**self._system.horizon.cycle
        for is_sampled, costs in ((False, self._scenario_costs), (True, self._sampled.costs)):
            costs += self._last_cycle[is_sampled] * fading / (1 - fading) - self._later_cycles[is_sampled]

    def _book(self, solution: Solution, objective: float) -> CostBook:
        """The parts of the total are means of the sampled paths, with the last cycle repeated for ever.

        The expected cost is a closer estimate than their sum, so the sampling error is shared out by size.
        """
        horizon, weights, book = self._system.horizon, self._system.horizon.weight, CostBook()
        if horizon.periods > horizon.cycle:
            is_last = horizon.period >= horizon.periods - horizon.cycle
            weights = weights / np.where(is_last, 1 - self._discount**horizon.cycle, 1.0)
        parts = [cost.by_element(self._sampled_means, weights) for cost in self._costs]
        every = np.concatenate([*parts, self._miss_costs])
        error = np.nan_to_num(ratio(objective - every.sum(), np.abs(every).sum()))
        for cost, part in zip(self._costs, parts, strict=True):
            along_scenarios = cost.by_element(solution.values, horizon.probability)
            book.add(owners(cost.entries), cost.item, along_scenarios, part + error * np.abs(part))
        book.add(owners(self._periods.batteries), _MISSED_CHARGE, 0 * self._miss_costs, self._miss_costs * (1 + error))
        if not every.any():  # all that costs lies on paths that were not drawn
            book.add([WHOLE_STUDY], _RARE_PATHS, np.zeros(1), np.array([objective]))
        return book

    def _misses(self) -> list[Problem]:
        if not self._missed:
            return []
        period, scenario = min(self._missed.values())
        return [
            warning(
                f"{listed(list(self._missed))} cannot open every period with the charge that the one before left, "
                f"first in period {period + 1}, scenario {scenario + 1}. The difference comes from nowhere, at a "
                "penalty, so these results cannot be run as they are. Train further, or look for output that has "
                "nowhere to go."
            )
        ]


def _history(history: list[Iteration]) -> pd.DataFrame:
    rows = [(i.bound, i.gap, np.maximum(i.gap - i.margin, 0.0), i.gap + i.margin, i.seconds) for i in history]
    index = pd.Index([each.number for each in history], name="iteration")
    return pd.DataFrame(rows, index, ["bound", "gap", "gap_low", "gap_high", "seconds"])
