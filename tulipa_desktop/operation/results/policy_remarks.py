"""What must be said above the results of a policy, for them to be read rightly."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from tulipa_desktop.operation.model.system import System
from tulipa_desktop.operation.results.paths import Paths
from tulipa_desktop.operation.tables.time import is_unset
from tulipa_desktop.solver.policy.problem import Trained
from tulipa_desktop.study.problems import Problem, counted, warning
from tulipa_desktop.study.units.display import Display

_ENDINGS = {"time": "at its time limit", "iterations": "at its iteration limit", "stopped": "on request"}
_NORMAL_95 = 1.96


@dataclass(frozen=True)
class Estimate:
    """How the expected cost came about."""

    is_averse: bool
    is_relaxed: bool
    is_penalised: bool
    memory: int


def sampling_margin(sampled: Paths) -> float:
    """Of the mean cost, at 95%."""
    return _NORMAL_95 * float(sampled.costs.std(ddof=1)) / math.sqrt(len(sampled.costs))


def policy_remarks(
    system: System, trained: Trained, sampled: Paths, scenarios: Paths, estimate: Estimate
) -> list[Problem]:
    money, mean = system.horizon.inputs.study.money, float(sampled.costs.mean())
    shown = partial(Display(money).text, unit=money)
    margin = sampling_margin(sampled)
    from_samples = f"The expected cost is the mean of the sampled paths, within ±{shown(margin)} at 95%."
    remarks = []
    if not trained.history:
        remarks.append(
            "This study was run by a policy that was trained on other inputs, so it has no bound or gap. "
            + from_samples
        )
    else:
        last = trained.history[-1]
        if trained.ending != "converged":
            interval = f"{last.share(max(0.0, last.gap - last.margin)):.2%} to {last.share(last.gap + last.margin):.2%}"
            remarks.append(
                f"Training stopped early, {_ENDINGS[trained.ending]}, after {counted(last.number, 'iteration')}. "
                f"The gap is {last.share(last.gap):.2%}, with a 95% interval of {interval}."
            )
        if estimate.is_averse:
            remarks.append(
                "The bound is a risk-adjusted cost, not money that anyone expects to pay, and the gap tells only how "
                f"settled the cuts are. {from_samples}"
            )
        if estimate.is_relaxed:
            remarks.append(
                "Training lets units be partly on, and the paths are run with whole commitment. The bound holds, but "
                f"the gap covers only the relaxation. {from_samples}"
            )
    if estimate.is_penalised:
        remarks.append(
            "On some paths, the policy misses a minimum outflow or a reserve that has no cost. Training charges a "
            f"penalty for that, which is in the bound, the gap and the prices, and in no cost. {from_samples}"
        )
    if (historical := float(scenarios.costs.mean())) > mean + margin + 1e-6 * max(1.0, abs(mean)):
        remedy = (
            "The inflow model misses some of their droughts: see Inflow fit, and try a longer memory."
            if estimate.memory
            else "Independent draws forget droughts: set 'Inflow memory' in Settings."
        )
        remarks.append(
            f"The scenario paths cost {shown(historical)} on average, and the sampled paths only "
            f"{shown(mean)}, so the expected cost may be too low. {remedy}"
        )
    fillings = sampled.reservoirs.filling_of_all(sampled.volumes)[:, -1]
    if (
        system.horizon.periods == system.horizon.cycle
        and is_unset(system.horizon.inputs, "end_value_per_mwh")
        and np.isfinite(fillings).all()
    ):
        remarks.append(
            f"Water is worth nothing after the last period, so the policy draws the reservoirs down, to "
            f"{fillings.mean():.0f}% on average. Choose a cyclic horizon, or enter an 'End value' in Settings."
        )
    return [warning(each) for each in remarks]
