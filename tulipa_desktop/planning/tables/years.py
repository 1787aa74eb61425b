"""Milestone years: discounting, lifetimes, fixed costs, retirement and vintages."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.tables.columns import (
    column_group,
    count_setting,
    flag,
    non_negative,
    number,
    switch,
    text,
    whole_number,
)
from tulipa_desktop.planning.tables.conditions import INVESTABLE, SIZED, STORE
from tulipa_desktop.planning.tables.quoted_costs import LIFETIMES, YEARS
from tulipa_desktop.planning.tables.rules import implied_unless, is_physical
from tulipa_desktop.study.schema import Column, Condition, StudyView, Wording

LAST_YEAR = 9999
AGGREGATED, BY_PROFILE, BY_EFFICIENCY = "aggregated", "compact_profiles", "compact_efficiencies"

USUAL_DISCOUNT_RATE = 0.05
DISCOUNT_RATE = non_negative(
    "discount_rate",
    "Discount rate",
    help="The yearly rate at which investments are paid off, and by which later years count for less: 0.05 is 5%.",
    unit="fraction",
    empty_means="none; an overnight cost or a business case needs one",
    maximum=1,
    feature=LIFETIMES,
    group="Money",
    exports={"tulipa": "kept", "pypsa": "converted"},
)
YEARS_SETTINGS = (
    switch(YEARS, "Years and lifetimes", help="A pathway through milestone years, with retirement and vintages."),
    count_setting(
        "discount_year",
        "Discount year",
        help="The year whose money the total cost is in.",
        maximum=LAST_YEAR,
        empty_means="the first milestone year",
        feature=YEARS,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
)

YEAR = whole_number(
    "year",
    "Year",
    help="The milestone year that it is for.",
    minimum=1,
    maximum=LAST_YEAR,
    empty_means="every year",
    refers_to="years",
    is_filter=True,
    feature=YEARS,
)


def with_years(unit: str) -> Wording:
    return Wording("With years", lambda inputs: inputs.is_on(YEARS), unit)


def _study_rate(inputs: StudyView, _: str) -> float:
    rate = inputs.setting("discount_rate")
    return rate if isinstance(rate, float) and inputs.is_on(LIFETIMES) else 0.0


# Tulipa's way of paying off applies only to its own costs, which need years.
_TULIPA_FINANCE = Wording(
    "Under Tulipa's rules with years", lambda inputs: not is_physical(inputs) and inputs.is_on(YEARS), empty_means=""
)
_ordinarily = partial(implied_unless, _TULIPA_FINANCE)


def lifetime_columns(sized: Condition) -> tuple[Column, ...]:
    lifetime = partial(whole_number, unit="years", default=1.0, minimum=1, maximum=1000)
    return column_group(
        "Investment",
        lifetime("technical_lifetime", "Technical lifetime", help="How long a new unit can be used.", exports="kept"),
        lifetime(
            "economic_lifetime",
            "Economic lifetime",
            help="How long a new unit is paid off.",
            **_ordinarily("the technical lifetime", lambda inputs, table: inputs.values(table, "technical_lifetime")),
            advanced=True,
            exports={"tulipa": "kept", "pypsa": "converted"},
        ),
        non_negative(
            "discount_rate",
            "Cost of capital",
            help="The yearly rate at which it is paid off: 0.05 is 5%.",
            unit="fraction",
            maximum=1,
            **_ordinarily("the study's discount rate", _study_rate),
            advanced=True,
            exports={"tulipa": "kept", "pypsa": "converted"},
        ),
        number(
            "fixed_cost",
            "Fixed cost",
            help="The yearly cost of keeping each MW, existing or new.",
            unit="{money}/MW/year",
            default=0.0,
            applies=sized,
            exports={"tulipa": "kept", "pypsa": "converted"},
        ),
        flag(
            "decommissionable",
            "May be retired",
            help="Let the model retire capacity, to save its fixed cost. It is then gone in all later years too.",
            applies=sized,
            feature=YEARS,
            exports={"tulipa": "kept", "pypsa": "lost"},
        ),
        feature=LIFETIMES,
        applies=sized & INVESTABLE,
    )


VINTAGE_COLUMNS = (
    number(
        "fixed_cost_storage_energy",
        "Fixed cost of energy",
        help="The yearly cost of keeping each MWh of storage.",
        unit="{money}/MWh/year",
        default=0.0,
        applies=STORE,
        feature=LIFETIMES,
        group="Storage",
        advanced=True,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    text(
        "vintage_method",
        "Vintages",
        default=AGGREGATED,
        choices=(AGGREGATED, BY_PROFILE, BY_EFFICIENCY),
        help="Aggregated: all its units are alike. Otherwise units keep the availability profile and fixed cost of the "
        "year in which they were built, and with compact efficiencies their fuel efficiency too.",
        applies=SIZED,
        feature=YEARS,
        group="Investment",
        advanced=True,
        exports={"tulipa": "kept", "pypsa": "lost"},
    ),
)
