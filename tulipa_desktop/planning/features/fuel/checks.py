"""Checks of fuel: that a heat rate has not been entered as an efficiency."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.features.fuel.tables import FUEL
from tulipa_desktop.planning.tables.inheritance import OF_FLOWS, TECHNOLOGY_FLOWS
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.cells import empty, exact_text
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Remedy
from tulipa_desktop.study.units.quantities import CellUnit, parse_quantity
from tulipa_desktop.study.validation import ValidationReport

_EFFICIENCY = "producer_efficiency"
# A condensing boiler passes 100% of the lower heating value.
_HIGHEST = 1.15
_LOWEST_LIKELY = 0.15
_HEAT_RATE_UNITS = ("MWh_th/MWh", "MMBtu/MWh", "GJ/MWh", "Btu/kWh", "kJ/kWh", "kcal/kWh")


def check_fuel_efficiencies(report: ValidationReport) -> None:
    """Each is reported in the cell where it was entered, so that one correction mends all that inherit it."""
    inputs = report.inputs
    if not is_physical(inputs) or not inputs.is_on(FUEL):
        return
    is_used = {table: inputs.counts(table, _EFFICIENCY) for table in ("flows", "flow_years")}
    is_used[TECHNOLOGY_FLOWS] = _handed_down(inputs, is_used["flows"])
    for table, used in is_used.items():
        is_own = ~empty(inputs.cells(table)[_EFFICIENCY])
        rows = used & is_own & (inputs.values(table, _EFFICIENCY) > _HIGHEST)
        report.each(
            "error", table, rows, _EFFICIENCY, partial(_message, inputs, table), partial(_remedies, inputs, table)
        )


def _handed_down(inputs: Inputs, flows: np.ndarray) -> np.ndarray:
    """For each technology flow: whether one of these flows has its efficiency from there."""
    is_offered = np.append(~np.isnan(inputs.values(TECHNOLOGY_FLOWS, _EFFICIENCY)), False)
    waiting, found = flows & empty(inputs.cells("flows")[_EFFICIENCY]), np.zeros(len(is_offered), dtype=bool)
    for rows in OF_FLOWS.rows(inputs) if is_offered.any() else ():
        found[rows[waiting & is_offered[rows]]] = True
        waiting = waiting & ~is_offered[rows]
    return found[:-1]


def _message(inputs: Inputs, table: str, row: int) -> str:
    value = inputs.values(table, _EFFICIENCY)[row]
    return (
        f"a fuel efficiency of {exact_text(value)} is {100 * value:,.0f}%, and no plant passes {_HIGHEST:.0%}. "
        "If it is a heat rate, enter it with its unit, such as 7000 Btu/kWh."
    )


def _remedies(inputs: Inputs, table: str, row: int) -> list[Remedy]:
    """The readings of the number that give a likely efficiency, or else the plain inverse."""
    value, measure = inputs.values(table, _EFFICIENCY)[row], CellUnit("p.u.", inputs.study.money, efficiency_of="fuel")
    percentage = f"{exact_text(value)}%"
    texts = [*(f"{exact_text(value)} {unit}" for unit in _HEAT_RATE_UNITS), percentage]
    readings = [(text, parse_quantity(text, measure) or 0.0) for text in texts]
    likely = [each for each in readings if _LOWEST_LIKELY <= each[1] <= 1] or readings[:1]
    remedies = []
    for text, efficiency in likely:
        label = f"It is {text}" if text == percentage else f"It is {text.replace('_th', '')}: {efficiency:.1%}"
        remedies.append(filling(label, table, _EFFICIENCY, [row], efficiency))
    return remedies
