"""An operation result by technology and zone."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from tulipa_desktop.operation.results.time_axis import time_axes_of, years_in
from tulipa_desktop.operation.tables.grid import LINE_TABLES, end_columns
from tulipa_desktop.operation.time.offers import OFFERS, offer_names
from tulipa_desktop.results.breakdown.declarations import RESERVE_OFFER, UNSERVED, elements_table, region_of_line
from tulipa_desktop.results.breakdown.ledger import Ledger, Port, Role, remembered
from tulipa_desktop.results.result import LATER_CYCLES, Result
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGY
from tulipa_desktop.study.problems import counted

ELECTRICITY = "electricity"
_TYPES = {
    "thermal_units": "thermal",
    "hydro_units": "hydro",
    "renewable_units": "renewable",
    "battery_units": "battery",
    "demands": "demand",
}
_PORTS: tuple[tuple[str, str, Role, float], ...] = (
    ("thermal_generation", "thermal", "plant", 1),
    ("hydro_generation", "hydro", "plant", 1),
    ("renewable_generation", "renewable", "plant", 1),
    ("battery_output", "battery", "store", 1),
    ("served_demand", "demand", "demand", -1),
    ("deficit", "demand", "demand", -1),
    ("deficit", "demand", "shortage", 1),
)


def element_labels(inputs: Inputs) -> pd.DataFrame:
    """A zone is a region, and a unit without a technology goes by its type."""
    zones = dict(inputs.keys("buses", ("name", "zone")))
    units = {
        (table, name): (technology or kind.capitalize(), zones.get(bus, ""))
        for table, kind in _TYPES.items()
        for name, technology, bus in inputs.keys(table, ("name", TECHNOLOGY, "bus"))
    }

    def rows() -> Iterator[tuple[str, str, str, str]]:
        yield from ((name, "zone", "", name) for name in inputs.names("zones"))
        yield from ((name, "bus", "", zone) for name, zone in zones.items())
        yield from ((name, _TYPES[table], *labels) for (table, name), labels in units.items())
        for name, unit in zip(offer_names(inputs), inputs.keys(OFFERS, ("table", "name")), strict=True):
            yield name, RESERVE_OFFER, *units[unit[0], unit[1]]
        for lines in LINE_TABLES:
            for name, *ends in inputs.keys(lines.name, ("name", *end_columns(lines.name))):
                regions = ends if "zone" in end_columns(lines.name)[0] else [zones.get(end, "") for end in ends]
                yield name, lines.noun, "Lines", region_of_line(*regions)

    return elements_table((*each, ELECTRICITY, False) for each in rows())


@remembered
def ledger_of(result: Result) -> Ledger:
    """Costs are shared out before discounting. What that leaves, such as penalties, belongs to no element."""
    tables = result.tables
    ports = [
        Port(name, kind, ELECTRICITY, role, power, sign)
        for table, kind, role, sign in _PORTS
        for name, power in zip(tables[table].columns, tables[table].to_numpy().T, strict=True)
    ]
    statistics = tables["statistics"]["cost"].items()
    costs = {
        (key[0], key[1], "Running costs"): cost
        for key, cost in statistics
        if key[1] in ("thermal", "hydro", "renewable")
    }
    ledger = Ledger(result, time_axes_of(result), ports, costs, result.objective or 0.0)
    ledger.span = years_in(ledger.hours.sum())
    if not ledger.span and LATER_CYCLES in tables["costs"].index:
        ledger.span = counted(len(tables["time"].index.unique("period")), "period")
    if "step_costs" in tables and (deficit := [each for each in tables["step_costs"] if "deficit" in each.lower()]):
        paid = tables["step_costs"][deficit].sum(axis=1).to_numpy() * ledger.hours / tables["time"]["hours"].to_numpy()
        short = tables["deficit"].fillna(0.0)
        shares = short.div(short.sum(axis=1).where(lambda total: total > 0), axis=0).fillna(0.0)
        costs |= {
            (name, "demand", UNSERVED): cost
            for name, cost in zip(shares.columns, paid @ shares.to_numpy(), strict=True)
            if cost
        }
    return ledger
