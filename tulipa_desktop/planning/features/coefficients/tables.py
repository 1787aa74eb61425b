"""Plants with several inputs or outputs: coefficients on flows, and relationships between them."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.tables.columns import (
    ACTIVE,
    asset_reference,
    column_group,
    factor,
    flag,
    named_table,
    number,
    profile,
    switch,
    text,
)
from tulipa_desktop.planning.tables.conditions import CONVERTED, CONVERTER
from tulipa_desktop.planning.tables.rules import under_tulipa
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import NOTES_COLUMN, StudyView, where

COEFFICIENTS, RELATIONSHIPS = "use_coefficients", "flow_relationships"

COEFFICIENTS_SETTINGS = (
    switch(
        COEFFICIENTS,
        "Coefficients and relationships",
        help="Plants with several inputs or outputs, such as combined heat and power.",
    ),
)

ALTERNATIVES, TOGETHER = "alternatives", "together"


def _carriers_of(inputs: StudyView, row: int) -> list[str]:
    own = (inputs.referenced("flows", "from_asset") == row) | (inputs.referenced("flows", "to_asset") == row)
    return sorted(set(inputs.values("flows", "carrier")[own]) - {""})


CONVERSION_COLUMNS = column_group(
    "Capacity",
    text(
        "output_mode",
        "Outputs",
        default=ALTERNATIVES,
        choices=(ALTERNATIVES, TOGETHER),
        help="Alternatives share the input. Made together, as in combined heat and power, the output of each carrier "
        "is its own efficiency times the whole input.",
        exports="converted",
    ),
    text(
        "rated_carrier",
        "Rated carrier",
        help="The carrier, in or out, that its capacity and its costs per MW refer to.",
        empty_means="all outputs",
        options_by_row=_carriers_of,
        exports="converted",
    ),
    factor(
        "conversion_efficiency",
        "Conversion efficiency",
        efficiency_of="any input",
        help="It is multiplied with the efficiency of each flow in.",
        feature=COEFFICIENTS,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    flag(
        "forbids_backflow",
        "No net backflow",
        feature=COEFFICIENTS,
        advanced=True,
        help="The flows into it add up to 0 or more, even if a transport flow among them runs backwards.",
        applies=where("type", "storage", "conversion", called="storage and conversion"),
        exports={"tulipa": "converted", "pypsa": "lost"},
    ),
    applies=CONVERTER,
)

COEFFICIENT_COLUMNS = column_group(
    "Coefficients",
    factor(
        "capacity_coefficient",
        "Capacity coefficient",
        help="How much the flow counts towards the capacity of the asset that it leaves, or the store that it reaches.",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    factor(
        "conversion_coefficient",
        "Conversion coefficient",
        applies=CONVERTED,
        help="How much the flow counts in a converter's balance. With 0 it is a by-product.",
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    feature=COEFFICIENTS,
)


def related_flows(inputs: Inputs) -> list[np.ndarray]:
    """The rows of the first and of the second flow of each relationship; -1 if there is no such flow."""
    return [inputs.rows_named(RELATIONSHIPS, (f"flow_{n}_from_asset", f"flow_{n}_to_asset"), "flows") for n in (1, 2)]


RELATIONSHIP_TABLE = named_table(
    RELATIONSHIPS,
    "Flow relationships",
    "flow relationship",
    "Ties one flow to another: the first is the constant plus the ratio times the second.",
    (
        text("name", "Name", help="What the relationship is called.", required=True),
        ACTIVE,
        *(
            asset_reference(f"flow_{at}_{end}_asset", f"{word} {end}", help=f"An end of the {word.lower()} flow.")
            for at, word in ((1, "First"), (2, "Second"))
            for end in ("from", "to")
        ),
        text("sense", "Sense", help="How the first compares.", default="==", choices=("==", "<=", ">=")),
        number("ratio", "Ratio", help="What the second flow is multiplied by.", default=1.0),
        profile(
            "ratio_profile",
            "Ratio profile",
            help="What the ratio is multiplied by in each timestep.",
            advanced=True,
            exports={"tulipa": "lost", "pypsa": "converted"},
        ),
        number(
            "constant",
            "Constant",
            help="It is added to the right-hand side.",
            unit="MW",
            wording=under_tulipa("MWh", "It is added once for each block, however long."),
            default=0.0,
        ),
        YEAR,
        NOTES_COLUMN,
    ),
    feature=COEFFICIENTS,
    exports={"tulipa": "kept", "pypsa": "converted"},
)
