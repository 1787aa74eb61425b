"""Storage details: energy that is sized on its own, losses, and no charging while discharging."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.columns import SMALLEST_FACTOR, flag, number, switch, text
from tulipa_desktop.planning.tables.conditions import CHANGING, INVESTABLE, STORE
from tulipa_desktop.planning.tables.rules import is_physical, physically_implied, under_tulipa
from tulipa_desktop.planning.tables.years import with_years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.schema import Condition, StudyView

STORAGE = "use_storage_details"
OPTIMISED, FIXED_RATIO = "optimize_storage_capacity", "use_fixed_energy_to_power_ratio"

STORAGE_SETTINGS = (
    switch(
        STORAGE,
        "Storage details",
        help="Storage energy that is sized on its own, losses, and no charging while discharging.",
    ),
)


def _sizes_energy(inputs: StudyView, table: str) -> np.ndarray:
    return np.asarray((inputs.values(table, "storage_method_energy") == OPTIMISED) & inputs.is_on(STORAGE))


OWN_ENERGY = STORE & Condition("if its energy is sized on its own", _sizes_energy)
RATIO_ENERGY = STORE & CHANGING & Condition("with a fixed ratio", lambda inputs, table: ~_sizes_energy(inputs, table))


def _has_ratio(inputs: StudyView, table: str) -> np.ndarray:
    if not is_physical(inputs):
        return RATIO_ENERGY.test(inputs, table)
    is_asked = empty(inputs.cells(table)["initial_storage_capacity"])
    is_asked &= (inputs.values(table, "initial_capacity") > 0) | ~(OWN_ENERGY & CHANGING).test(inputs, table)
    return np.asarray(RATIO_ENERGY.test(inputs, table) | (STORE.test(inputs, table) & is_asked))


HAS_RATIO = Condition(
    "storage that is built with a fixed ratio and, under physical rules, that has no existing storage capacity",
    _has_ratio,
)


def existing_energy(inputs: StudyView, table: str) -> np.ndarray:
    with np.errstate(all="ignore"):  # the checks refuse an infinite cell
        amounts = inputs.values(table, "energy_to_power_ratio") * inputs.values(table, "initial_capacity")
    return np.where(STORE.test(inputs, table), amounts, np.nan)


def _plain_energy_unit(inputs: StudyView, table: str) -> np.ndarray:
    return np.where(inputs.values(table, "investment_integer_storage_energy"), np.nan, 1.0)


_of_store, _built_energy = partial(number, feature=STORAGE, group="Storage"), OWN_ENERGY & INVESTABLE
STORAGE_COLUMNS = (
    text(
        "storage_method_energy",
        "Energy sizing",
        default=FIXED_RATIO,
        choices=(FIXED_RATIO, OPTIMISED),
        help="Whether storage capacity comes with each new MW, or is an investment of its own.",
        applies=STORE & CHANGING,
        feature=STORAGE,
        group="Storage",
    ),
    _of_store(
        "capacity_storage_energy",
        "Energy unit size",
        help="The storage capacity of one new energy unit.",
        unit="MWh",
        default=0.0,
        minimum=0,
        smallest_nonzero=SMALLEST_FACTOR,
        applies=OWN_ENERGY & CHANGING,
        **physically_implied("1 MWh, unless whole units need a size", _plain_energy_unit),
    ),
    _of_store(
        "investment_cost_storage_energy",
        "Energy investment cost",
        help="The cost of each MWh that is built.",
        unit="{money}/MWh/year",
        wording=with_years("{money}/MWh"),
        default=0.0,
        applies=_built_energy,
    ),
    _of_store(
        "investment_limit_storage_energy",
        "Energy investment limit",
        help="The most storage that may be built.",
        unit="MWh",
        empty_means="no limit",
        minimum=0,
        allows_infinity=True,
        applies=_built_energy,
    ),
    flag(
        "investment_integer_storage_energy",
        "Whole energy units",
        help="Build only whole energy units.",
        applies=OWN_ENERGY & CHANGING,
        feature=STORAGE,
        group="Storage",
    ),
    *(
        _of_store(
            f"storage_{way}_efficiency",
            f"{way.capitalize()} efficiency",
            unit="p.u.",
            default=1.0,
            applies=STORE,
            help=f"It is multiplied with the efficiency of each flow {side} the store.",
            minimum=SMALLEST_FACTOR,
        )
        for way, side in (("charging", "into"), ("discharging", "out of"))
    ),
    _of_store(
        "storage_loss_from_stored_energy",
        "Standing loss",
        help="The share of the level that is lost in an hour.",
        unit="fraction/h",
        wording=under_tulipa("fraction", "The share of the level that is lost in a timestep."),
        default=0.0,
        minimum=0,
        maximum=1,
        applies=STORE,
    ),
    _of_store(
        "final_storage_level",
        "Final level",
        help="It must end at least this full.",
        unit="MWh",
        minimum=0,
        empty_means="the initial level",
        applies=STORE,
        advanced=True,
    ),
    text(
        "use_binary_storage_method",
        "Charging and discharging at once",
        choices=("binary", "relaxed_binary"),
        help="Binary forbids it, and makes solving slower. Relaxed binary only makes the two share the time.",
        empty_means="allowed",
        applies=STORE,
        feature=STORAGE,
        group="Storage",
    ),
)
