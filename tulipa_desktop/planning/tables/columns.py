"""Shorthands for declaring columns, settings and tables."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from tulipa_desktop.study.schema import CellType, Column, Condition, Table

SMALLEST_FACTOR = 1e-6

text = partial(Column, type=CellType.TEXT)
number = partial(Column, type=CellType.NUMBER)
whole_number = partial(Column, type=CellType.INTEGER)
flag = partial(Column, type=CellType.BOOLEAN, default=False)
factor = partial(number, unit="p.u.", default=1.0, minimum=0, smallest_nonzero=SMALLEST_FACTOR)
non_negative = partial(number, default=0.0, minimum=0)
upper_limit = partial(number, empty_means="no limit", minimum=0, allows_infinity=True)
per_mwh = partial(number, unit="{money}/MWh", default=0.0)
asset_reference = partial(text, required=True, refers_to="assets")
profile = partial(text, refers_to="profiles", empty_means="constant")

switch = partial(flag, group="Features", exports="converted")  # the data of a feature that is off is not written
number_setting = partial(number, group="Features")
count_setting = partial(whole_number, minimum=1, group="Features")

advanced_table = partial(Table, advanced=True)
named_table = partial(advanced_table, key=("name",), named_by=("name",))

ACTIVE = flag("active", "Active", help="Untick to leave it out of the model without deleting it.", default=True)
ASSET = asset_reference("asset", "Asset", help="The asset that it is about.")
CIRCUIT = "circuit"
WHICH_CIRCUIT = text(CIRCUIT, "Circuit", help="The flow's own name, if it has one.", empty_means="none", advanced=True)


def column_group(
    group: str, *columns: Column, feature: str = "", applies: Condition | None = None
) -> tuple[Column, ...]:
    """Columns that are shown under one heading. `feature` and `applies` hold for those that have none of their own."""
    return tuple(
        replace(column, group=group, feature=column.feature or feature, applies=column.applies or applies)
        for column in columns
    )
