"""Refuses what no window of a rolling horizon can see the whole of."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.features.energy_limits.tables import ENERGY_LIMIT_NAMES
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.tables.conditions import YEAR_TABLE_OF, ever
from tulipa_desktop.planning.time.axes import is_uneven, rep_period_rows
from tulipa_desktop.planning.time.milestone_years import in_year
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport


def check_rolling_horizon(report: ValidationReport, year: int) -> None:
    inputs, setting = report.inputs, report.inputs.setting
    window, step, off = setting("rolling_window"), setting("rolling_step"), "or switch off the rolling horizon."

    def refuse(column: str, message: str) -> None:
        report.add("error", SETTINGS, 0, column, message)

    if step > window:
        refuse("rolling_step", "The step is longer than the window. Shorten it.")
    if len(rows := rep_period_rows(inputs, year)) > 1:
        refuse(ROLLING, f"A rolling horizon needs one representative period a year. Join them, {off}")
    if setting("co2_cap") not in (None, np.inf):
        refuse("co2_cap", f"No window sees the whole year, so a cap cannot hold. Use a price, {off}")
    if setting("risk_aversion_weight_lambda"):
        refuse("risk_aversion_weight_lambda", f"Windows have no scenarios to weigh. Enter 0, {off}")
    spanning = {
        "peak_charge": inputs.counts("assets", "peak_charge") & (inputs.values("assets", "peak_charge") > 0),
        "is_seasonal": inputs.counts("assets", "is_seasonal") & inputs.values("assets", "is_seasonal"),
        **{name: np.isfinite(inputs.values("assets", name)) for name in ENERGY_LIMIT_NAMES},
    }
    for table in YEAR_TABLE_OF:
        decided = {n: inputs.counts(table, n) & ever(inputs, table, n) for n in ("investable", "decommissionable")}
        for column, faulty in (decided | (spanning if table == "assets" else {})).items():
            label = inputs.schema[table].column(column).label
            report.each(
                "error", table, faulty & inputs.in_use(table), column, f"'{label}' spans all windows. Clear it, {off}"
            )
    if in_year(inputs, LIMIT_TABLE, year).any():
        refuse(ROLLING, f"Limits span all windows. Make them inactive, {off}")
    if is_uneven(inputs):
        refuse(ROLLING, f"A rolling horizon needs timesteps of one length. Empty the length profile, {off}")
    if in_year(inputs, "investment_groups", year).any():
        refuse(ROLLING, f"Investment groups span all windows. Make them inactive, {off}")
    for table in ("flow_partitions", "asset_partitions"):
        numbers = inputs.values(table, "rep_period")
        own = np.isnan(numbers) | np.isin(numbers, inputs.values("rep_periods", "rep_period")[rows] if len(rows) else 1)
        sizes = np.array([float(t) if t.isdecimal() and int(t) else np.nan for t in inputs.values(table, "partition")])
        fits = (inputs.values(table, "specification") == "uniform") & (window % sizes == 0) & (step % sizes == 0)
        report.each(
            "error",
            table,
            inputs.in_use(table) & own & ~fits,
            "partition",
            f"a rolling horizon needs uniform blocks that divide both {window:g} and {step:g}. Change them, {off}",
        )
