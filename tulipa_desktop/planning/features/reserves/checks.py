"""The checks of reserves."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.limits.checks import check_filter, has_one_carrier
from tulipa_desktop.planning.features.reserves.tables import OFFERS, RESERVE_TABLE
from tulipa_desktop.planning.tables.carriers import flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.counted_carriers import CountedCarriers
from tulipa_desktop.study.validation import ValidationReport


def _check_reserve_carriers(report: ValidationReport) -> None:
    inputs, carriers = report.inputs, CountedCarriers(report.inputs)
    for row in np.flatnonzero(inputs.in_use(RESERVE_TABLE)).tolist():
        if has_one_carrier(report, RESERVE_TABLE, row, candidates := carriers.of_reserve(row)):
            has_it = np.append(carriers.touches(candidates[0], "from_asset", "to_asset"), True)
            report.grouped(
                OFFERS,
                inputs.in_use(OFFERS) & (inputs.referenced(OFFERS, "reserve") == row) & ~has_it[inputs.owners(OFFERS)],
                "asset",
                "none of its flows carries what the reserve is of, so it holds none. Connect it, or delete the row.",
            )


def check_reserves(report: ValidationReport) -> None:
    inputs = report.inputs
    offered, types = inputs.in_use(OFFERS), np.append(inputs.values("assets", "type"), SIZED_TYPES[0])
    report.each(
        "error",
        OFFERS,
        offered & ~np.isin(types[inputs.owners(OFFERS)], SIZED_TYPES),
        "asset",
        "only a producer, a converter or a store can hold reserve. Choose one, or delete the row.",
    )
    if inputs.in_use(RESERVE_TABLE).any():
        check_filter(report, RESERVE_TABLE, "carrier", flow_carriers(inputs))
        _check_reserve_carriers(report)
    report.grouped(
        RESERVE_TABLE,
        inputs.in_use(RESERVE_TABLE)
        & ~np.isin(np.arange(inputs.length(RESERVE_TABLE)), inputs.referenced(OFFERS, "reserve")[offered]),
        "name",
        "no asset offers it, so none can be held. Add rows to Reserve offers.",
    )
