"""Checks of carriers: that only converters change them, and how a converter's outputs belong together."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from tulipa_desktop.planning.checks.asking import ask, choices, profile_has
from tulipa_desktop.planning.features.coefficients.tables import ALTERNATIVES, TOGETHER
from tulipa_desktop.planning.tables.carriers import folded, makes_together, rated_carriers, rated_flows
from tulipa_desktop.planning.tables.conditions import ever
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.planning.tables.years import BY_EFFICIENCY
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Remedy, listed
from tulipa_desktop.study.validation import ValidationReport

_ENDS = ("from_asset", "to_asset")


def carriers_at(inputs: Inputs, *ends: str, where: np.ndarray | bool = True) -> list[list[str]]:
    """For each asset: the carriers of the flows in use that have it at one of these ends."""
    found: list[dict[str, None]] = [{} for _ in range(inputs.length("assets") + 1)]
    carriers = folded(inputs.values("flows", "carrier"))
    used = inputs.in_use("flows") & (carriers != "") & where
    for end in ends:
        for row, carrier in zip(inputs.referenced("flows", end)[used].tolist(), carriers[used], strict=True):
            found[row][carrier] = None
    return list(map(list, found[:-1]))


def _several(carriers: list[list[str]]) -> np.ndarray:
    return np.array([len(each) > 1 for each in carriers], dtype=bool)


def doubles_its_efficiency(inputs: Inputs) -> np.ndarray:
    """For each flow: whether both its efficiency and its profile look like a coefficient of performance."""
    is_high = profile_has(inputs, inputs.values("flows", "efficiency_profile"), lambda factors: factors > 2)
    return is_high & (inputs.values("flows", "efficiency") > 1.5) & inputs.counts("flows", "efficiency")


def check_doubled_efficiency(report: ValidationReport) -> None:
    """Of the study as it is entered: an efficiency in the flow's own cell is meant."""
    is_doubled, is_own = doubles_its_efficiency(report.inputs), ~empty(report.inputs.cells("flows")["efficiency"])
    message = (
        "both its efficiency and its profile look like a coefficient of performance, and they are multiplied. If the "
        "profile is the whole of it, enter an efficiency of 1."
    )

    def remedies(row: int) -> Iterable[Remedy]:
        answers = {"Use the profile alone": 1.0, "Multiply the two": report.inputs.values("flows", "efficiency")[row]}
        return choices("flows", "efficiency", answers)(row)

    ask(report, "flows", is_doubled & ~is_own, "efficiency", message, remedies)
    report.grouped("flows", is_doubled & is_own, "efficiency", message)


def check_converters(report: ValidationReport) -> None:
    _check_rating(report)
    _check_directions(report)
    if is_physical(report.inputs):
        _query_carriers(report)


def _check_rating(report: ValidationReport) -> None:
    inputs = report.inputs
    if not (is_rated := inputs.in_use("assets") & (rated_carriers(inputs) != "")).any():
        return
    used, carriers = inputs.in_use("flows"), carriers_at(inputs, *_ENDS)
    rated = [inputs.referenced("flows", end)[own & used] for end, own in zip(_ENDS, rated_flows(inputs), strict=True)]
    has_output = np.isin(np.arange(len(is_rated)), inputs.referenced("flows", "from_asset")[used])

    def message(row: int) -> str:
        others = f": it has {listed(carriers[row])}" if carriers[row] else ""
        return (
            f"none of its flows carries {inputs.values('assets', 'rated_carrier')[row]}, so nothing would limit it. "
            f"Add that flow, or choose another rated carrier{others}."
        )

    is_unlimited = is_rated & has_output & ~np.isin(np.arange(len(is_rated)), np.concatenate(rated))
    report.each("error", "assets", is_unlimited, "rated_carrier", message)
    report.each(
        "error",
        "assets",
        is_rated & (inputs.values("assets", "vintage_method") == BY_EFFICIENCY),
        "rated_carrier",
        "vintages with their own efficiencies are rated by all their outputs. Empty this, or choose other 'Vintages'.",
    )


def _check_directions(report: ValidationReport) -> None:
    inputs = report.inputs
    runs_back = (inputs.values("flows", "initial_import_capacity") > 0) | ever(inputs, "flows", "investable")
    runs_back &= inputs.in_use("flows") & inputs.values("flows", "is_transport")
    is_directed = np.append(makes_together(inputs) | (rated_carriers(inputs) != ""), False)
    report.each(
        "error",
        "flows",
        runs_back & np.any([is_directed[inputs.referenced("flows", end)] for end in _ENDS], axis=0),
        "is_transport",
        "a converter with a rated carrier, or with outputs made together, cannot run backwards. Put a hub between it "
        "and the line.",
    )
    has_profile = inputs.applies("flows", "efficiency_profile") & (inputs.values("flows", "efficiency_profile") != "")
    report.each(
        "error",
        "flows",
        runs_back & has_profile & ~inputs.values("flows", "counts_net_flow"),
        "efficiency_profile",
        "an efficiency profile needs a flow that runs one way. Use a flow each way instead.",
    )


def _query_carriers(report: ValidationReport) -> None:
    inputs = report.inputs
    used, types = inputs.in_use("assets"), inputs.values("assets", "type")
    touching = carriers_at(inputs, *_ENDS)
    report.each(
        "warning",
        "assets",
        used & np.isin(types, ("hub", "consumer", "storage", "market")) & _several(touching),
        "name",
        lambda row: (
            f"its flows carry {listed(touching[row])}, which it treats as one and the same. Put a conversion "
            "between them, or give the flows one carrier."
        ),
    )
    outputs = carriers_at(inputs, "from_asset", where=inputs.values("flows", "conversion_coefficient") > 0)
    tied = [inputs.referenced("flow_relationships", f"flow_{at}_from_asset") for at in (1, 2)]
    is_open = empty(inputs.cells("assets")["output_mode"]) & ~np.isin(np.arange(len(used)), np.concatenate(tied))
    report.each(
        "error",
        "assets",
        used & (types == "conversion") & _several(outputs) & is_open,
        "output_mode",
        lambda row: (
            f"it puts out {listed(outputs[row])}. For combined heat and power, set 'Outputs' to together. If each MWh "
            "that it takes in becomes only one of them, choose alternatives."
        ),
        choices("assets", "output_mode", {"Together": TOGETHER, "One or the other": ALTERNATIVES}),
    )
