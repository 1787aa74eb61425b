"""Limits on sums of capacity, energy or emissions: renewable shares, regional caps, build rates and margins."""

from dataclasses import replace
from functools import partial

from tulipa_desktop.planning.tables.columns import (
    ACTIVE,
    CIRCUIT,
    WHICH_CIRCUIT,
    advanced_table,
    flag,
    named_table,
    number,
    switch,
    text,
    whole_number,
)
from tulipa_desktop.planning.tables.conditions import SIZED
from tulipa_desktop.planning.tables.quoted_costs import YEARS
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.labels import REGION, TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.schema import NOTES_COLUMN, RowUnit, StudyView

LIMITS, LIMIT_TABLE, TERMS = "use_limits", "limits", "limit_terms"
LIMITS_SETTINGS = (
    switch(LIMITS, "Limits", help="A renewable share, a regional CO2 cap, a build rate or a firm-capacity margin."),
)
EMITTED, ENERGY, RENEWABLE, STOCK = "emissions", "energy", "renewable energy", "stock used"
CAPACITY, NEW, FIRM = "capacity", "new capacity", "firm capacity"
STORAGE_CAPACITY, LINE_CAPACITY = "storage capacity", "line capacity"
UNITS = {
    EMITTED: "t",
    RENEWABLE: "MWh",
    ENERGY: "MWh",
    CAPACITY: "MW",
    NEW: "MW",
    FIRM: "MW",
    STORAGE_CAPACITY: "MWh",
    LINE_CAPACITY: "MW",
    STOCK: "MWh",
}
OF_DEMAND, OF_PEAK = (ENERGY, RENEWABLE), (CAPACITY, NEW, FIRM, LINE_CAPACITY)
LINE_COLUMNS = ("from_asset", "to_asset", CIRCUIT)

CAPACITY_CREDIT = number(
    "capacity_credit",
    "Capacity credit",
    help="The share of its capacity that counts as firm in a limit.",
    unit="fraction",
    empty_means="its availability; for a store, what it can keep up for four hours",
    minimum=0,
    maximum=1,
    applies=SIZED,
    feature=LIMITS,
    group="Capacity",
    advanced=True,
    exports="lost",
)


def _used(table: str, column: str, inputs: StudyView, _: int) -> list[str]:
    return sorted(set(inputs.values(table, column)) - {""})


carriers_in_use = partial(_used, "flows", "carrier")
_filter = partial(text, empty_means="all", is_filter=True)
_MEASURE = text(
    "measure",
    "Of",
    help="What is added up in a year. Energy is the output of producers and converters, and stock used is what stores "
    "hold less at the end than at the start.",
    choices=tuple(UNITS),
)
_TECHNOLOGY = _filter(
    TECHNOLOGY, "Technology", help="Only its assets count.", refers_to=TECHNOLOGIES, kind_checks_reference=True
)
_REGION = _filter(REGION, "Region", help="Only its assets count.", options_by_row=partial(_used, "assets", REGION))
_SIDES = (("min", "At least", "least"), ("max", "At most", "most"))

LIMITS_TABLE = named_table(
    LIMIT_TABLE,
    "Limits",
    "limit",
    "Each row limits one sum, such as renewable energy to at least 60% of demand, or a region's emissions to 2 Mt.",
    (
        text("name", "Name", help="What the limit is called.", required=True),
        ACTIVE,
        replace(_MEASURE, required=True),
        _TECHNOLOGY,
        _REGION,
        _filter(
            "carrier",
            "Carrier",
            help="Everything is counted in this carrier, whatever a plant is rated by. Emissions are those of the "
            "plants that make it.",
            empty_means="the only one in demand; for emissions, all",
            options_by_row=carriers_in_use,
        ),
        *(
            number(
                f"{side}_amount",
                label,
                help=f"The {extreme} that the sum may be: in MW for capacity, MWh for energy and t for emissions.",
                row_unit=RowUnit(_MEASURE.name, tuple(UNITS.items()), f"{side}_share"),
                empty_means="no limit",
                allows_infinity=side == "max",
            )
            for side, label, extreme in _SIDES
        ),
        *(
            number(
                f"{side}_share",
                f"{label} this share",
                help=f"The {extreme} as a share of the demand in its region and carrier, with what converters take. "
                "For capacity, of the peak: a margin of 15% is 1.15.",
                unit="fraction",
                empty_means="no limit",
                minimum=0,
            )
            for side, label, extreme in _SIDES
        ),
        YEAR,
        flag(
            "is_budget",
            "Over all years",
            help="It holds for the sum over all the years that the milestone years stand for, like a carbon budget.",
            feature=YEARS,
        ),
        whole_number(
            "scenario",
            "Scenario",
            help="The one scenario in which it holds.",
            empty_means="on average",
            refers_to="scenarios",
            is_filter=True,
            kind_checks_reference=True,
            advanced=True,
        ),
        NOTES_COLUMN,
    ),
    feature=LIMITS,
    exports="lost",
)
TERMS_TABLE = advanced_table(
    TERMS,
    "Limit terms",
    "term",
    "For a weighted sum. A limit with terms adds up just those, within its own technology, region and carrier.",
    (
        text("limit", "Limit", help="The limit that it belongs to.", required=True, refers_to=LIMIT_TABLE),
        _TECHNOLOGY,
        _REGION,
        _filter("asset", "Asset", help="Only this asset counts.", refers_to="assets"),
        number("weight", "Weight", help="What each MW, MWh or t counts for.", default=1.0),
        replace(_MEASURE, empty_means="as the limit", advanced=True),
        *(
            _filter(
                f"{end}_asset",
                f"Line {end}",
                help="Only the flow with these ends counts.",
                refers_to="assets",
                advanced=True,
            )
            for end in ("from", "to")
        ),
        WHICH_CIRCUIT,
    ),
    key=("limit", TECHNOLOGY, REGION, "asset", "measure", *LINE_COLUMNS),
    named_by=("limit",),
    belongs_to=LIMIT_TABLE,
    narrows_owner=True,
    feature=LIMITS,
    is_rare=True,
    exports="lost",
)
