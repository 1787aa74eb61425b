"""Checks of emission factors, and of the cap and price on CO2."""

from __future__ import annotations

from tulipa_desktop.planning.features.emissions.tables import EMISSIONS
from tulipa_desktop.study.validation import ValidationReport


def check_emissions(report: ValidationReport) -> None:
    inputs = report.inputs
    factors, setting = inputs.values("flows", "emission_factor") * inputs.in_use("flows"), inputs.setting
    if inputs.is_on(EMISSIONS) and not factors.any() and (setting("co2_price") or setting("co2_cap") is not None):
        report.add(
            "warning", "flows", None, "emission_factor", "CO2 has a cap or price, but no flow has an emission factor."
        )
