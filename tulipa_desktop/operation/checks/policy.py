"""Checks of the settings that only the policy mode can honour."""

from __future__ import annotations

import math

import numpy as np

from tulipa_desktop.operation.tables.policy import CHOOSE_POLICY, POLICY, USE_POLICY
from tulipa_desktop.operation.tables.time import extent, is_unset, wraps_round
from tulipa_desktop.study.draft import filling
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
        _check_carry_over(report)
        _check_risk_tail(report)
        _advise(report)
        return

    def refuse(column: str, reason: str, instead: str) -> None:
        message = f"{reason} {CHOOSE_POLICY}, or this to {instead}."
        report.add("error", SETTINGS, 0, column, message, remedies=[USE_POLICY])

    if setting("horizon") == "cyclic":
        refuse("horizon", "Only a policy has a cyclic horizon.", "finite")
    if setting("risk_weight") > 0:
        refuse("risk_weight", "Only a policy is averse to risk.", "0")
    if setting("inflow_memory") and setting("mode") == "stochastic":
        refuse("inflow_memory", "The stochastic tree draws each inflow anew.", "0")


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


def _check_carry_over(report: ValidationReport) -> None:
    inputs, table, column = report.inputs, "thermal_units", "thermal_carry_over"
    ramps = np.fmin(*(inputs.values(table, f"ramp_{way}_mw_per_min") for way in ("up", "down")))
    has_state = (inputs.in_use(table) & (inputs.values(table, "commitment") | ~np.isnan(ramps))).any()
    if inputs.setting(column) and not wraps_round(inputs) and has_state and extent(inputs)[0] > 1:
        message = (
            "A policy cannot carry commitment and ramps from one period to the next. Tick 'Thermal wraparound', so "
            "that each period ends as it begins, or untick this."
        )
        remedies = [
            filling("Wrap each period round", SETTINGS, "thermal_wraparound", [0], True),
            filling("Open each period freely", SETTINGS, column, [0], False),
        ]
        report.add("error", SETTINGS, 0, column, message, remedies=remedies)


def _check_risk_tail(report: ValidationReport) -> None:
    inputs, column = report.inputs, "risk_tail"
    if inputs.setting("risk_weight") > 0 and inputs.setting(column) == 1:
        message = "With a risk tail of 1, the risk weight has no effect. Enter a share such as 0.2."
        remedy = filling("Use the dearest fifth", SETTINGS, column, [0], 0.2)
        report.add("error" if is_unset(inputs, column) else "warning", SETTINGS, 0, column, message, remedies=[remedy])


def _advise(report: ValidationReport) -> None:
    setting, (periods, scenarios, _) = report.inputs.setting, extent(report.inputs)
    memory, per_year = setting("inflow_memory") or 0, setting("periods_per_year")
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
