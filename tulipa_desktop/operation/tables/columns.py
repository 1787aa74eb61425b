"""What the declarations of an operation study share."""

from __future__ import annotations

from functools import partial
from typing import Any

from tulipa_desktop.study.schema import NOTES_COLUMN, POSITION_COLUMNS, CellType, Column, Table

text = partial(Column, type=CellType.TEXT)
number = partial(Column, type=CellType.NUMBER)
amount = partial(number, minimum=0)
energy_price = partial(amount, unit="{money}/MWh")
flag = partial(Column, type=CellType.BOOLEAN, default=False)

_NAME = text("name", "Name", help="A name that no other row of this table has.", required=True)
ACTIVE = flag("active", "Active", help="Untick to take it out of service without deleting it.", default=True)


def element_table(
    name: str, label: str, noun: str, help: str, *columns: Column, is_node: bool = True, **options: Any
) -> Table:
    """Its rows have a name and notes besides `columns`. A node also has its position on the canvas."""
    columns = (_NAME, *columns, NOTES_COLUMN, *(POSITION_COLUMNS if is_node else ()))
    return Table(name, label, noun, help, columns, key=("name",), named_by=("name",), **options)
