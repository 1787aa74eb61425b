"""An operation result in time: one scenario after another."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.results.charts import Choice
from tulipa_desktop.results.dates import month_text, row_starts
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.time_axis import Quantity, TimeAxes, TimeAxis

_LINES = {"branch": "branches", "dc_line": "dc_lines", "interconnection": "interconnections"}
QUANTITIES = (
    Quantity("prices", "Marginal cost", ("buses", "zones"), "price"),
    Quantity("served_demand", "Served", ("demands",), "flow"),
    Quantity("deficit", "Deficit", ("demands",)),
    Quantity("thermal_generation", "Output", ("thermal_units",), "flow"),
    Quantity("hydro_generation", "Output", ("hydro_units",), "flow", "hydro"),
    Quantity("volume", "Volume", ("hydro_units",)),
    Quantity("spill", "Spill", ("hydro_units",)),
    Quantity("renewable_generation", "Output", ("renewable_units",), "flow"),
    Quantity("renewable_curtailment", "Curtailment", ("renewable_units",)),
    Quantity("battery_output", "Output", ("battery_units",), "flow"),
    Quantity("battery_charge", "Charge", ("battery_units",)),
    Quantity("reserve_prices", "Reserve price", ("reserves",)),
    Quantity("reserve_shortfall", "Reserve shortfall", ("reserves",)),
    *(Quantity(f"{name}_flow", "Flow", (table,), "flow") for name, table in _LINES.items()),
    *(Quantity(f"{name}_loading", "Loading", (table,), "loading") for name, table in _LINES.items()),
)


def time_axes_of(result: Result) -> TimeAxes:
    time = result.tables["time"]
    periods, scenarios = (time.index.get_level_values(key).to_numpy() for key in ("period", "scenario"))
    hours = time["hours"].to_numpy()
    choice = Choice("Scenario", tuple(map(str, np.unique(scenarios))), is_shared=True, is_numbered=True)
    calendar, starts = result.calendar, row_starts(result)

    def time_axis(option: int) -> TimeAxis:
        return TimeAxis.of_rows(np.flatnonzero(scenarios == option + 1), hours, periods, calendar, starts)

    def describe(row: int) -> str:
        period, scenario, subperiod = time.index[row]
        when = ""
        if calendar and starts is not None:
            when = month_text(calendar, starts[row], hours[row]) or calendar.text(starts[row])
        when = when or f"Period {period}, subperiod {subperiod}"
        return f"{when}, scenario {scenario}" if len(choice.options) > 1 else when

    def counted(option: int) -> np.ndarray:
        return np.asarray(hours * (scenarios == option + 1))

    return TimeAxes(
        choice, time_axis, choice, time_axis, counted, np.argsort(scenarios, kind="stable"), describe, calendar
    )
