"""The elements of an operation study as its ledger names them, and where each meets the grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import pandas as pd

from tulipa_desktop.operation.tables.grid import LINE_TABLES, end_columns
from tulipa_desktop.operation.time.entries import Entries
from tulipa_desktop.operation.time.offers import OFFERS, offer_names
from tulipa_desktop.results.declarations import RESERVE_OFFER, Owner, elements_table, region_of_line
from tulipa_desktop.results.ledger import Port, Role
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGY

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


def owners(entries: Entries) -> list[Owner]:
    nouns = _TYPES | {OFFERS: RESERVE_OFFER}
    kind = nouns.get(entries.table) or entries.horizon.inputs.schema[entries.table].noun
    return [(name, kind) for name in entries.names()]


def ports_of(_: Inputs, tables: Mapping[str, pd.DataFrame]) -> list[Port]:
    return [
        Port(name, kind, role, table, name, ELECTRICITY, sign)
        for table, kind, role, sign in _PORTS
        for name in tables[table]
    ]
