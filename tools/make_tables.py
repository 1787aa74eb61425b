"""Writes tables.md from the column declarations."""

from collections.abc import Iterator

from tulipa_desktop.bundled import DOCS
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.study.cells import exact_text
from tulipa_desktop.study.column_help import when_empty
from tulipa_desktop.study.schema import Column, Schema, Table, Wording

PAGE = DOCS / "tables.md"
INTRODUCTION = """# Tables

Every input and result column. A file may use a column's name or its label. `money` is the study's currency.
`tools/make_tables.py` writes this page from the application's own declarations."""


def _other_wording(column: Column, wording: Wording) -> str:
    unit = wording.unit and f"the unit is {wording.unit.replace('{money}', 'money')}"
    empty = wording.empty_means is not None and f"empty is {wording.empty_means or exact_text(column.default)}"
    said = " and ".join(filter(None, (unit, empty)))
    return " ".join(filter(None, (f"{wording.called}:", said and f"{said}.", wording.help)))


def _line(column: Column, schema: Schema) -> str:
    meaning = [column.help]
    if column.choices:
        meaning.append(f"One of: {', '.join(f'`{choice}`' for choice in column.choices)}.")
    if column.refers_to:
        meaning.append(f"Refers to `{column.refers_to}`.")
    if column.applies:
        meaning.append(f"For {column.applies.description}.")
    if column.feature and schema.switch_of(column.feature) == column.feature:
        meaning.append(f"Needs `{column.feature}`.")
    elif column.feature:
        meaning.append(f"Needs `{schema.switch_of(column.feature)}`, physical rules or an overnight cost.")
    if column.wording:
        meaning.append(_other_wording(column, column.wording))
    name = f"`{column.name}`" if column.name else "each further column"
    cells = (name, column.label, column.unit_in("money"), "required" if column.required else when_empty(column))
    return f"| {' | '.join(cells)} | {' '.join(meaning)} |"


def _section(table: Table, schema: Schema) -> Iterator[str]:
    yield f"\n### `{table.name}`\n\n{table.help}{f' Needs `{table.feature}`.' * bool(table.feature)}\n"
    yield "| Name | Label | Unit | If empty | Meaning |\n|---|---|---|---|---|"
    yield from (_line(column, schema) for column in (*table.columns, *filter(None, [table.series])))


def page() -> str:
    lines = [INTRODUCTION]
    for kind in KINDS.values():
        for title, tables in (("inputs", kind.schema.tables), ("results", kind.result_tables)):
            lines.append(f"\n## {kind.label}: {title}")
            lines += [line for table in tables for line in _section(table, kind.schema)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
