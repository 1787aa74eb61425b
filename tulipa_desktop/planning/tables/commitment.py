"""Unit commitment, minimum output and ramping."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.columns import switch
from tulipa_desktop.planning.tables.conditions import CHANGING, SIZED, SIZED_TYPES
from tulipa_desktop.planning.tables.rules import is_physical, under_tulipa
from tulipa_desktop.study.schema import CellType, Column, Condition, StudyView, where

COMMITMENT = "use_commitment"

COMMITMENT_SETTINGS = (
    switch(COMMITMENT, "Commitment and ramping", help="Units that are on or off, minimum output, ramps, and bids."),
)


def is_committed(inputs: StudyView) -> np.ndarray:
    can_be = np.isin(inputs.values("assets", "type"), ("producer", "conversion", "consumer"))
    return np.asarray(can_be & (inputs.values("assets", "unit_commitment") != "none") & inputs.is_on(COMMITMENT))


def _has_capacity(inputs: StudyView, _: str) -> np.ndarray:
    return np.isin(inputs.values("assets", "type"), SIZED_TYPES) | is_committed(inputs)


def _counts_units(inputs: StudyView, table: str) -> np.ndarray:
    ramps = inputs.values(table, "ramping") & (inputs.is_on(COMMITMENT) and not is_physical(inputs))
    return np.asarray(SIZED.test(inputs, table) & (CHANGING.test(inputs, table) | ramps) | is_committed(inputs))


HAS_CAPACITY = Condition(SIZED.description, _has_capacity)  # bids have one too
COUNTED = Condition(
    f"{SIZED.description}, if investable or committed and, under Tulipa's rules, if ramping", _counts_units
)
COMMITTABLE = where(
    "type", "producer", "conversion", "consumer", called="producers, conversion, and consumers that bid"
)
COMMITTED = Condition("assets with commitment", lambda inputs, _: is_committed(inputs))
RUNNING = Condition(
    "producers, conversion and bids",
    lambda inputs, table: np.isin(inputs.values(table, "type"), ("producer", "conversion")) | is_committed(inputs),
)
RAMPING = SIZED & where("ramping", True, called="with ramping")

_running = partial(Column, feature=COMMITMENT, group="Commitment")
COMMITMENT_COLUMNS = (
    _running(
        "unit_commitment",
        "Commitment",
        CellType.TEXT,
        default="none",
        choices=("none", "basic", "3var"),
        help="Output lies between the minimum and the full size of the units that are on. 3var also counts starts and "
        "stops.",
        wording=under_tulipa(
            help="With basic, output lies between the minimum and the full size of the units that are on. 3var counts "
            "starts and stops, and keeps only the minimum."
        ),
        applies=COMMITTABLE,
    ),
    _running(
        "unit_commitment_integer",
        "Whole units on",
        CellType.BOOLEAN,
        default=False,
        applies=COMMITTED,
        help="A unit is either on or off. This makes solving slower.",
    ),
    _running(
        "min_operating_point",
        "Minimum output",
        CellType.NUMBER,
        unit="p.u.",
        default=0.0,
        minimum=0,
        maximum=1,
        help="The least share of the units that are on; without commitment, of all its capacity.",
        applies=RUNNING,
    ),
    _running(
        "units_on_cost",
        "Cost of being on",
        CellType.NUMBER,
        "For each unit that is on.",
        unit="{money}/h",
        default=0.0,
        applies=COMMITTED,
    ),
    _running(
        "ramping",
        "Ramping",
        CellType.BOOLEAN,
        "Limit how fast its output changes.",
        default=False,
        applies=SIZED,
    ),
    *(
        _running(
            f"max_ramp_{way}",
            f"Ramp {way}",
            CellType.NUMBER,
            unit="p.u./h",
            default=0.0,
            minimum=0,
            applies=RAMPING,
            help="In an hour, as a share of the units that are on; without commitment, of all its capacity.",
            wording=under_tulipa(
                "p.u.", "In one timestep, as a share of the units that are on; without commitment, of one unit."
            ),
        )
        for way in ("up", "down")
    ),
)
