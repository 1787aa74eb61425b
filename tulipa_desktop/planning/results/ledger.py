"""A planning result by technology, region and carrier."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from tulipa_desktop.planning.results.time_axis import time_axes_of
from tulipa_desktop.planning.tables.carriers import asset_carriers, flow_carriers
from tulipa_desktop.planning.tables.conditions import SIZED_TYPES
from tulipa_desktop.planning.tables.technologies import is_unserved
from tulipa_desktop.results.breakdown.declarations import (
    ELEMENT_COSTS,
    ELEMENTS,
    ENERGY,
    elements_table,
    region_of_line,
)
from tulipa_desktop.results.breakdown.ledger import Ledger, Port, Role, remembered
from tulipa_desktop.results.result import Result
from tulipa_desktop.study.inputs import ARROW, Inputs, with_own_name
from tulipa_desktop.study.labels import REGION, TECHNOLOGY

_ROLES: dict[str, Role] = {"producer": "plant", "conversion": "plant", "storage": "store", "market": "market"}


def flow_type(is_transport: bool) -> str:
    return "transport" if is_transport else "flow"


def bearer(source_type: str, target_type: str, is_transport: bool) -> int | None:
    """Which end a flow's running costs and emissions belong to: 0 or 1, or None if they are its own."""
    ends = (source_type, target_type)
    ranked = [at for types in (SIZED_TYPES, ("market",)) for at in (0, 1) if ends[at] in types]
    return ranked[0] if ranked and not is_transport else None


def element_labels(inputs: Inputs) -> pd.DataFrame:
    regions = inputs.values("assets", REGION)
    columns = (inputs.names("assets"), inputs.values("assets", "type"), inputs.values("assets", TECHNOLOGY), regions)
    assets = zip(*columns, asset_carriers(inputs), is_unserved(inputs).tolist(), strict=True)
    ends = (regions[inputs.referenced("flows", end)] for end in ("from_asset", "to_asset"))
    flows = (
        (name, flow_type(is_line), "Lines", region_of_line(source, target), carrier, False)
        for name, is_line, carrier, source, target in zip(
            inputs.names("flows"), inputs.values("flows", "is_transport"), flow_carriers(inputs), *ends, strict=True
        )
    )
    is_used = np.concatenate([inputs.in_use("assets"), inputs.in_use("flows")])
    return elements_table(row for row, used in zip([*assets, *flows], is_used, strict=True) if used)


def _ports(result: Result, types: dict[str, str], carriers: dict[str, str]) -> Iterator[Port]:
    tables = result.tables
    flows = zip(tables["flow_totals"].index, tables["flows"].columns, tables["flows"].to_numpy().T, strict=True)
    for (source, target, *_), flow, power in flows:
        for name, sign in ((source, 1.0), (target, -1.0)):
            if role := _ROLES.get(types[name]):
                yield Port(name, types[name], carriers.get(flow) or ENERGY, role, power, sign)
    series: tuple[tuple[str, Role, float], ...] = (
        ("demand", "demand", -1),
        ("shortfall", "shortage", 1),
        ("line_losses", "loss", -1),
    )
    for table, role, sign in (each for each in series if each[0] in tables):
        for name, power in zip(tables[table].columns, tables[table].to_numpy().T, strict=True):
            yield Port(name, types[name], carriers.get(name) or ENERGY, role, power, sign)


@remembered
def ledger_of(result: Result) -> Ledger:
    tables, emissions = result.tables, defaultdict[tuple[str, str], float](float)
    types = tables["losses"]["type"].to_dict()
    labels = tables[ELEMENTS.name]["carrier"] if ELEMENTS.name in tables else pd.Series()
    carriers = {name: carrier for (name, _), carrier in labels.items()}
    for ends, tonnes in tables["flow_totals"].get("emissions", pd.Series()).items():
        flow = with_own_name(ARROW.join(ends[:2]), "".join(ends[2:]))
        is_line = (flow, "transport") in tables["statistics"].index
        at = bearer(types[ends[0]], types[ends[1]], is_line)
        emissions[(flow, flow_type(is_line)) if at is None else (ends[at], types[ends[at]])] += tonnes
    if ELEMENT_COSTS.name in tables:
        costs = tables[ELEMENT_COSTS.name]["cost"].to_dict()
    else:  # a run of release 0.1 has only the parts of the total
        costs = {(item, "cost", item): cost for item, cost in tables["costs"]["cost"].items()}
    built = {(name, kind): new for name, kind, new in tables["investments"][["type", "capacity"]].itertuples()}
    ports = list(_ports(result, types, carriers))
    return Ledger(result, time_axes_of(result), ports, costs, sum(costs.values()), built, emissions)
