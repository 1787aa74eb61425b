"""Checks of the settings that only the policy mode can honour."""

from __future__ import annotations

import math

from tulipa_desktop.operation.tables.policy import CHOOSE_POLICY, POLICY, USE_POLICY
from tulipa_desktop.operation.tables.time import extent
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport

# A path goes on until its costs count for little, and all its periods are solved in every iteration.
_MOST_PERIODS_IN_A_PATH, _MANY_PERIODS_IN_A_PATH = 100_000, 2000
_VALUES_PER_COEFFICIENT = 10


def check_policy(report: ValidationReport) -> None:
    if not report.is_sound(SETTINGS):
        return
    setting = report.inputs.setting
    if setting("mode") == POLICY:
        _check_cycle(report)
        _advise(report)
        return
    for name, is_refused, message in (
        (
            "horizon",
            setting("horizon") == "cyclic",
            f"Only a policy has a cyclic horizon. {CHOOSE_POLICY}, or this to finite.",
        ),
        ("risk_weight", setting("risk_weight") > 0, f"Only a policy is averse to risk. {CHOOSE_POLICY}, or this to 0."),
        (
            "inflow_memory",
            setting("inflow_memory") > 0 and setting("mode") == "stochastic",
            f"The stochastic tree draws each inflow anew. {CHOOSE_POLICY}, or this to 0.",
        ),
    ):
        if is_refused:
            report.add("error", SETTINGS, 0, name, message, remedies=[USE_POLICY])


def _check_cycle(report: ValidationReport) -> None:
    setting, column = report.inputs.setting, "annual_discount_rate"
    if setting("horizon") != "cyclic":
        return
    fading = -math.expm1(math.log1p(-setting(column)) / setting("periods_per_year"))
    if not setting(column):
        message = "Without discounting, a cyclic horizon costs without end. Enter a discount rate above 0."
        report.add("error", SETTINGS, 0, column, message)
    elif fading * _MANY_PERIODS_IN_A_PATH < 1:
        is_hopeless = fading * _MOST_PERIODS_IN_A_PATH < 1
        message = (
            f"At this rate, each iteration follows the cycle for about {1 / fading:,.0f} periods, which is "
            f"{'too many' if is_hopeless else 'slow'}. Raise the rate, use longer periods, or choose a finite horizon."
        )
        report.add("error" if is_hopeless else "warning", SETTINGS, 0, column, message)


def _advise(report: ValidationReport) -> None:
    setting, (periods, scenarios, _) = report.inputs.setting, extent(report.inputs)
    if setting("risk_weight") > 0 and setting("risk_tail") == 1:
        message = "With a risk tail of 1, the risk weight has no effect. Enter a share such as 0.2."
        report.add("warning", SETTINGS, 0, "risk_tail", message)
    memory, per_year = setting("inflow_memory"), setting("periods_per_year")
    values = scenarios * (1 if per_year % 1 else max(1, int(periods // per_year)))
    if scenarios > 1 and values < memory * _VALUES_PER_COEFFICIENT:
        message = (
            f"Each period of the year has only {values:,} inflows to fit this memory to, so the fit is largely chance. "
            f"Have {_VALUES_PER_COEFFICIENT} for each period of memory."
        )
        report.add("warning", SETTINGS, 0, "inflow_memory", message)
    limits = (setting("training_time_s"), setting("time_limit"), setting("iteration_limit"))
    if not setting("policy_gap") and all(each in (None, math.inf) for each in limits):
        message = "Nothing would end the training. Enter a gap above 0, a training time or an iteration limit."
        report.add("error", SETTINGS, 0, "policy_gap", message)
