"""Shorthands for declaring columns, settings and tables."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.study.schema import CellType, Column, Table

SMALLEST_FACTOR = 1e-6

text = partial(Column, type=CellType.TEXT)
number = partial(Column, type=CellType.NUMBER)
flag = partial(Column, type=CellType.BOOLEAN, default=False)
factor = partial(number, unit="p.u.", default=1.0, minimum=0, smallest_nonzero=SMALLEST_FACTOR)

switch = partial(flag, group="Features", exports="converted")  # the data of a feature that is off is not written
number_setting = partial(number, group="Features")
count_setting = partial(Column, type=CellType.INTEGER, minimum=1, group="Features")

advanced_table = partial(Table, advanced=True)

ACTIVE = flag("active", "Active", help="Untick to leave it out of the model without deleting it.", default=True)
ASSET = text("asset", "Asset", help="The asset that it is about.", required=True, refers_to="assets")
CIRCUIT = "circuit"
WHICH_CIRCUIT = text(CIRCUIT, "Circuit", help="The flow's own name, if it has one.", empty_means="none", advanced=True)
