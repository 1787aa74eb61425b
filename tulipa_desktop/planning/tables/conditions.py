"""Which assets and flows a column applies to."""

from __future__ import annotations

import re

import numpy as np

from tulipa_desktop.planning.tables.settings import COMMITMENT, STORAGE
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import Condition, where

SIZED_TYPES = ("producer", "storage", "conversion")
OPTIMISED, FIXED_RATIO = "optimize_storage_capacity", "use_fixed_energy_to_power_ratio"
YEAR_TABLE_OF = {"assets": "asset_years", "flows": "flow_years"}
_UNSERVED = re.compile(r"(?<![a-z])(ens|unserved|shed|shedding|deficit)(?![a-z])", re.IGNORECASE)


def is_unserved_energy(name: str) -> bool:
    """The model always meets demand, so only a producer that is named so stands for unserved energy."""
    return bool(_UNSERVED.search(name))


def end_types(inputs: Inputs, end: str) -> np.ndarray:
    """The type of the asset at each flow's `from_asset` or `to_asset` end; empty if there is no such asset."""
    return np.append(inputs.values("assets", "type"), "")[inputs.referenced("flows", end)]


def ever(inputs: Inputs, table: str, flag: str) -> np.ndarray:
    """Whether it is ticked in the element's own row, or for some year or vintage."""
    ticked = np.append(inputs.values(table, flag) & inputs.is_on(inputs.schema[table].column(flag).feature), False)
    for other in (YEAR_TABLE_OF[table], *["asset_vintages"] * (table == "assets" and flag == "decommissionable")):
        if inputs.length(other):
            ticked[inputs.owners(other)[inputs.values(other, flag) & inputs.in_use(other)]] = True
    return ticked[:-1]


def is_committed(inputs: Inputs) -> np.ndarray:
    can_be = np.isin(inputs.values("assets", "type"), ("producer", "conversion", "consumer"))
    return np.asarray(can_be & (inputs.values("assets", "unit_commitment") != "none") & inputs.is_on(COMMITMENT))


def _is_sized(inputs: Inputs, _: str) -> np.ndarray:
    return np.isin(inputs.values("assets", "type"), SIZED_TYPES) | is_committed(inputs)


def _changes(inputs: Inputs, table: str) -> np.ndarray:
    return np.asarray(ever(inputs, table, "investable") | ever(inputs, table, "decommissionable"))


def _counts_units(inputs: Inputs, table: str) -> np.ndarray:
    ramps = inputs.values(table, "ramping") & inputs.is_on(COMMITMENT)
    return np.asarray(SIZED.test(inputs, table) & (_changes(inputs, table) | ramps) | is_committed(inputs))


def _sizes_energy(inputs: Inputs, table: str) -> np.ndarray:
    return np.asarray((inputs.values(table, "storage_method_energy") == OPTIMISED) & inputs.is_on(STORAGE))


def _with_end(*types: str, called: str) -> Condition:
    def test(inputs: Inputs, _: str) -> np.ndarray:
        is_out = np.isin(end_types(inputs, "from_asset"), types)
        return np.asarray(is_out | np.isin(end_types(inputs, "to_asset"), types))

    return Condition(called, test)


SIZED = where("type", *SIZED_TYPES, called="producers, storage and conversion")
HAS_CAPACITY = Condition(SIZED.description, _is_sized)  # bids have one too
CONSUMER = where("type", "consumer", called="consumers")
STORE = where("type", "storage", called="storage")
CONVERTER = where("type", "conversion", called="conversion")
SEASONAL = STORE & where("is_seasonal", True, called="if seasonal")
SHORT_TERM = STORE & where("is_seasonal", False, called="if not seasonal")
INVESTABLE = Condition("if investable", lambda inputs, table: ever(inputs, table, "investable"))
CHANGING = Condition("if investable", _changes)  # or if it can be retired
COUNTED = Condition(f"{SIZED.description}, if investable, committed or ramping", _counts_units)
OWN_ENERGY = STORE & Condition("if its energy is sized on its own", _sizes_energy)
RATIO_ENERGY = STORE & CHANGING & Condition("with a fixed ratio", lambda inputs, table: ~_sizes_energy(inputs, table))
COMMITTABLE = where(
    "type", "producer", "conversion", "consumer", called="producers, conversion, and consumers that bid"
)
COMMITTED = Condition("assets with commitment", lambda inputs, _: is_committed(inputs))
RUNNING = Condition(
    "producers, conversion and bids",
    lambda inputs, table: np.isin(inputs.values(table, "type"), ("producer", "conversion")) | is_committed(inputs),
)
RAMPING = SIZED & where("ramping", True, called="with ramping")
TRANSPORT = where("is_transport", True, called="transport flows")
DC_LINE = TRANSPORT & Condition("that follow their reactance", lambda inputs, table: ever(inputs, table, "dc_opf"))
LOSSY = _with_end("storage", "conversion", called="flows into or out of storage or conversion")
CONVERTED = _with_end("conversion", called="flows into or out of conversion")
