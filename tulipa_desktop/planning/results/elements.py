"""The elements of a planning study as its ledger names them, and where each meets a carrier."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import compress

import numpy as np
import pandas as pd

from tulipa_desktop.planning.tables.carriers import asset_carriers, flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.technologies import is_unserved
from tulipa_desktop.results.declarations import ENERGY, Owner, elements_table, region_of_line
from tulipa_desktop.results.ledger import Port, Role
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGY

_ROLES: dict[str, Role] = {"producer": "plant", "conversion": "plant", "storage": "store", "market": "market"}
_AT_PLACES: tuple[tuple[Role, str, float], ...] = (
    ("demand", "demand", -1.0),
    ("shortage", "shortfall", 1.0),
    ("loss", "line_losses", -1.0),
)


def owners(inputs: Inputs, table: str) -> list[Owner]:
    """For each of its rows."""
    types = [inputs.schema[table].noun] * inputs.length(table)
    if table == "assets":
        types = inputs.values(table, "type").tolist()
    elif table == "flows":
        types = ["transport" if is_line else "flow" for is_line in inputs.values(table, "is_transport")]
    return list(zip(inputs.names(table), types, strict=True))


def bearers(inputs: Inputs, table: str) -> list[Owner]:
    """Whose its rows' running costs and emissions are. A flow's are a plant's at one end, or else a market's."""
    found = owners(inputs, table)
    if table != "flows":
        return found
    assets, types = owners(inputs, "assets"), inputs.values("assets", "type")
    rank = 2 * np.isin(types, SIZED_TYPES) + (types == "market")
    source, target = (inputs.referenced(table, end) for end in ("from_asset", "to_asset"))
    end = np.where(rank[target] > rank[source], target, source)
    for row in np.flatnonzero((rank[end] > 0) & ~inputs.values(table, "is_transport")).tolist():
        found[row] = assets[end[row]]
    return found


def element_labels(inputs: Inputs) -> pd.DataFrame:
    regions = inputs.values("assets", REGION)
    labels = inputs.values("assets", TECHNOLOGY), regions, asset_carriers(inputs), is_unserved(inputs).tolist()
    rows = [(*owner, *own) for owner, *own in zip(owners(inputs, "assets"), *labels, strict=True)]
    ends = (regions[inputs.referenced("flows", end)] for end in ("from_asset", "to_asset"))
    for owner, carrier, source, target in zip(owners(inputs, "flows"), flow_carriers(inputs), *ends, strict=True):
        rows.append((*owner, "Lines", region_of_line(source, target), carrier, False))
    return elements_table(compress(rows, np.concatenate([inputs.in_use("assets"), inputs.in_use("flows")])))


def ports_of(inputs: Inputs, tables: Mapping[str, pd.DataFrame]) -> list[Port]:
    """For the time series of one year."""
    assets, stands_in, ports = owners(inputs, "assets"), is_unserved(inputs), []
    ends = (inputs.referenced("flows", end).tolist() for end in ("from_asset", "to_asset"))
    for flow, carrier, source, target in zip(inputs.names("flows"), flow_carriers(inputs), *ends, strict=True):
        for row, sign in ((source, 1.0), (target, -1.0)):
            if flow in tables["flows"] and (role := _ROLES.get(assets[row][1])):
                (name, kind), role = assets[row], "shortage" if stands_in[row] else role
                ports.append(Port(name, kind, role, "flows", flow, carrier or ENERGY, sign))
    places = {name: (kind, carrier) for (name, kind), carrier in zip(assets, asset_carriers(inputs), strict=True)}
    for role, table, sign in _AT_PLACES:
        for name in tables.get(table, ()):
            ports.append(Port(name, places[name][0], role, table, name, places[name][1] or ENERGY, sign))
    return ports
