"""What the declarations of an operation study share."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.study.schema import NOTES_COLUMN, POSITION_COLUMNS, CellType, Column, Table

text = partial(Column, type=CellType.TEXT)
number = partial(Column, type=CellType.NUMBER)
amount = partial(number, minimum=0)
flag = partial(Column, type=CellType.BOOLEAN, default=False)

NAME = text("name", "Name", help="A name that no other row of this table has.", required=True)
ACTIVE = flag("active", "Active", help="Untick to take it out of service without deleting it.", default=True)


def element_table(
    name: str, label: str, noun: str, help: str, *columns: Column, is_node: bool = True, **options: bool
) -> Table:
    return Table(
        name,
        label,
        noun,
        help,
        (*columns, NOTES_COLUMN, *POSITION_COLUMNS * is_node),
        key=("name",),
        named_by=("name",),
        required=options.get("required", False),
        advanced=options.get("advanced", False),
    )
