"""Storage details: energy that is sized on its own, losses, and no charging while discharging."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.columns import (
    SMALLEST_FACTOR,
    column_group,
    flag,
    non_negative,
    number,
    per_mwh,
    profile,
    switch,
    text,
    upper_limit,
)
from tulipa_desktop.planning.tables.conditions import CHANGING, INVESTABLE, SHORT_TERM, STORE
from tulipa_desktop.planning.tables.quoted_costs import ENERGY_OVERNIGHT, OVERNIGHT, as_investment_cost
from tulipa_desktop.planning.tables.rules import is_physical, physically_implied, under_tulipa
from tulipa_desktop.planning.tables.years import with_years
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.schema import Condition, StudyView, where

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
    return (inputs.values(table, "storage_method_energy") == OPTIMISED) & inputs.is_on(STORAGE)


def is_sized_by_quote(inputs: StudyView) -> np.ndarray:
    """For each asset: whether it has an overnight cost per MWh and no ratio, which leaves its hours to the model."""
    by_year = ~empty(inputs.cells("asset_years")[ENERGY_OVERNIGHT]) & inputs.in_use("asset_years")
    is_quoted = np.isin(np.arange(inputs.length("assets")), inputs.owners("asset_years")[by_year])
    is_quoted |= ~empty(inputs.given("assets", ENERGY_OVERNIGHT))
    is_quoted &= (STORE & INVESTABLE).test(inputs, "assets")
    has_no_method = empty(inputs.given("assets", "storage_method_energy")) | (not inputs.is_on(STORAGE))
    return is_quoted & has_no_method & empty(inputs.given("assets", "energy_to_power_ratio"))


def overnight_per_mw(inputs: StudyView, table: str) -> np.ndarray:
    """With the MWh that come with each MW. NaN where no overnight cost is quoted."""
    power = inputs.values(table, OVERNIGHT)
    if table != "assets":
        return power
    with np.errstate(all="ignore"):  # the checks refuse an infinite cell
        energy = inputs.values(table, ENERGY_OVERNIGHT) * inputs.values(table, "energy_to_power_ratio")
        energy = np.where(STORE.test(inputs, table) & ~_sizes_energy(inputs, table), energy, np.nan)
        return np.where(np.isnan(energy) | (energy == 0), power, np.nan_to_num(power) + energy)


def _energy_instalment(inputs: StudyView, table: str) -> np.ndarray:
    return as_investment_cost(inputs, table, inputs.values(table, ENERGY_OVERNIGHT))


OWN_ENERGY = STORE & Condition("if its energy is sized on its own", _sizes_energy)
RATIO_ENERGY = STORE & CHANGING & Condition("with a fixed ratio", lambda inputs, table: ~_sizes_energy(inputs, table))


def _has_ratio(inputs: StudyView, table: str) -> np.ndarray:
    if not is_physical(inputs):
        return RATIO_ENERGY.test(inputs, table)
    is_asked = empty(inputs.given(table, "initial_storage_capacity"))
    is_asked &= (inputs.values(table, "initial_capacity") > 0) | ~(OWN_ENERGY & CHANGING).test(inputs, table)
    return RATIO_ENERGY.test(inputs, table) | (STORE.test(inputs, table) & is_asked)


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


STORAGE_COLUMNS = column_group(
    "Storage",
    flag(
        "may_run_both_ways",
        "May charge and discharge at once",
        help="It could then burn a surplus in its losses, as in PyPSA and Tulipa.",
        advanced=True,
        since_format=3,
        exports="converted",
    ),
    flag(
        "may_spill",
        "May spill",
        help="It may let inflow go, for nothing and outside its capacity, as a reservoir does.",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    *(
        upper_limit(
            f"{side}_storage_capacity",
            f"{word} storage capacity",
            help=f"The {extreme} energy that all of it can hold in a year, existing and new.",
            unit="MWh",
            allows_infinity=side == "max",
            applies=STORE & CHANGING,
            advanced=True,
            exports={"tulipa": "lost", "pypsa": "kept"},
        )
        for side, word, extreme in (("min", "Minimum", "least"), ("max", "Maximum", "most"))
    ),
    applies=STORE,
)
STORAGE_DETAIL_COLUMNS = column_group(
    "Storage",
    text(
        "storage_method_energy",
        "Energy sizing",
        default=FIXED_RATIO,
        choices=(FIXED_RATIO, OPTIMISED),
        help="Whether storage capacity comes with each new MW, or is an investment of its own.",
        applies=STORE & CHANGING,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    non_negative(
        "capacity_storage_energy",
        "Energy unit size",
        help="The storage capacity of one new energy unit.",
        unit="MWh",
        smallest_nonzero=SMALLEST_FACTOR,
        applies=OWN_ENERGY & CHANGING,
        **physically_implied("1 MWh, unless whole units need a size", _plain_energy_unit),
        exports="kept",
    ),
    number(
        "investment_cost_storage_energy",
        "Energy investment cost",
        help="The cost of each MWh that is built.",
        unit="{money}/MWh/year",
        wording=with_years("{money}/MWh"),
        implied=_energy_instalment,
        instead_of=ENERGY_OVERNIGHT,
        default=0.0,
        applies=OWN_ENERGY & INVESTABLE,
        exports="kept",
    ),
    upper_limit(
        "investment_limit_storage_energy",
        "Energy investment limit",
        help="The most storage that may be built.",
        unit="MWh",
        applies=OWN_ENERGY & INVESTABLE,
        exports="kept",
    ),
    flag(
        "investment_integer_storage_energy",
        "Whole energy units",
        help="Build only whole energy units.",
        applies=OWN_ENERGY & CHANGING,
        exports="kept",
    ),
    *(
        number(
            f"storage_{way}_efficiency",
            f"{way.capitalize()} efficiency",
            unit="p.u.",
            default=1.0,
            help=f"It is multiplied with the efficiency of each flow {side} the store.",
            minimum=SMALLEST_FACTOR,
            exports="kept",
        )
        for way, side in (("charging", "into"), ("discharging", "out of"))
    ),
    non_negative(
        "storage_loss_from_stored_energy",
        "Standing loss",
        help="The share of the level that is lost in an hour.",
        unit="fraction/h",
        wording=under_tulipa("fraction", "The share of the level that is lost in a timestep."),
        maximum=1,
        exports="kept",
    ),
    number(
        "final_storage_level",
        "Final level",
        help="It must end at least this full.",
        unit="MWh",
        minimum=0,
        empty_means="the initial level",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "converted"},
    ),
    per_mwh(
        "spill_cost",
        "Spill cost",
        help="The cost of each MWh that it lets go.",
        applies=STORE & where("may_spill", True, called="that may spill"),
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "kept"},
    ),
    per_mwh(
        "holding_cost",
        "Holding cost",
        help="The cost of holding a MWh for an hour.",
        applies=SHORT_TERM,
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "kept"},
    ),
    profile(
        "charging_availability_profile",
        "Charging availability profile",
        help="The share of the capacity that is available for charging, where that differs.",
        empty_means="as for discharging",
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "kept"},
    ),
    flag(
        "may_go_negative",
        "May go below 0",
        help="Its minimum level profile may be negative, as for an account of CO2 in the air.",
        applies=SHORT_TERM,
        advanced=True,
        exports={"tulipa": "lost", "pypsa": "immaterial"},
    ),
    text(
        "use_binary_storage_method",
        "Keeping the two ways apart",
        choices=("binary", "relaxed_binary"),
        help="Binary forbids it in every timestep from the start, which is slower than leaving this empty. Relaxed "
        "binary only makes the two share the time.",
        empty_means="forbidden where a solution would do it",
        wording=under_tulipa(
            help="Binary forbids it, and makes solving slower. Relaxed binary only makes the two share the time.",
            empty_means="allowed",
        ),
        exports={"tulipa": "kept", "pypsa": "lost"},
    ),
    feature=STORAGE,
    applies=STORE,
)
