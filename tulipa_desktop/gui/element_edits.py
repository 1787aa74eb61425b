"""Edits that the canvas, the tables and the inspector all offer, under the same names."""

from __future__ import annotations

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Change, Document
from tulipa_desktop.study.cells import exact_text, is_empty, unreadable
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, fragments
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.editing.exchange import offer_exchange
from tulipa_desktop.study.entries import Entry
from tulipa_desktop.study.money import CURRENCY
from tulipa_desktop.study.parsing import parse_cell, why_unreadable
from tulipa_desktop.study.problems import StudyError, counted
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.units.display import Shown
from tulipa_desktop.study.variants.describing import reset_cells
from tulipa_desktop.study.variants.resolving import Variant

# A copy has no place of its own yet, so the canvas finds it one.
_UNPLACED = (math.nan, math.nan)


def enter(
    document: Document, table: str, rows: Sequence[int], name: str, value: object, shown: Shown | None = None
) -> bool:
    """Puts what was typed or chosen in a column of these rows. A row past the end is added.

    A number without a unit is in the one that is `shown`.
    """
    declared, inputs = document.schema[table], document.inputs
    column = declared.column(name)
    mark, unit = preferences.typing_mark(), (shown or document.shown(table, name)).unit
    cell = parse_cell(column, value, mark)
    entry = Entry(table, name, unit if isinstance(value, str) else "", mark, document.kind.carriers(inputs, table))
    existing = [row for row in rows if row < inputs.length(table)]
    if not existing and is_empty(cell):
        return True
    who = edits.in_words(inputs, [(table, row) for row in existing])
    is_name = edits.has_own_name(declared) and name in declared.key
    if not existing:
        step = f"Add {cell if is_name else 'a row'}"
    elif is_name:
        step = f"Rename {who} to {exact_text(cell)}"
    else:
        step = f"Change {column.label}" + ("" if table == SETTINGS else f" of {who}")

    def change(draft: Draft) -> None:
        if (table, name) == (SETTINGS, CURRENCY):
            offer_exchange(draft, exact_text(cell))
        chosen = existing + edits.add_rows(draft, table, len(rows) - len(existing))
        edits.set_cells(draft, table, chosen, {name: [cell] * len(chosen)})
        for refusal in entry.settle(draft, chosen).values():
            raise StudyError(f"'{column.label}' is unchanged: {refusal}")
        if unreadable(column, draft.cells(table)[name][chosen]).any():
            faults.append(f"'{column.label}' now holds {why_unreadable(column, str(cell))}")

    faults: list[str] = []
    done = document.edit(step, change)
    if done and faults:
        document.said.emit("error", faults[0])
    return done


def confirm_deletion(parent: QWidget, what: str, side_effects: list[str]) -> bool:
    if not side_effects:
        return True
    lines = "\n".join(f"•  {line}" for line in side_effects)
    return bool(messages.ask(parent, "Delete", f"Delete {what}? This goes with it:\n\n{lines}", "Delete"))


def delete(parent: QWidget, document: Document, elements: Sequence[Element], first: Change = lambda _: None) -> None:
    """`first` is done in the same undo step."""
    document.typing_ends.emit()
    if not elements:
        return
    if (variant := document.variant) and all(_can_switch_off(variant, each) for each in elements):
        _switch_off(document, elements)
        return
    deletion, what = edits.plan_deletion(document.inputs, elements), edits.in_words(document.inputs, elements)

    def change(draft: Draft) -> None:
        first(draft)
        edits.delete(draft, deletion)

    if confirm_deletion(parent, what, edits.side_effects(document.inputs, deletion)):
        document.edit(f"Delete {what}", change)


def _can_switch_off(variant: Variant, element: Element) -> bool:
    table, row = element
    return "active" in variant.inputs.schema[table].declared and bool(variant.sources(table)[row] >= 0)


def _switch_off(document: Document, elements: Sequence[Element]) -> None:
    """So that the variant still follows whatever the base study later connects to them."""
    what = edits.in_words(document.inputs, elements)

    def change(draft: Draft) -> None:
        for table, rows in edits.by_table(elements).items():
            draft.fill(table, "active", rows, False)

    if document.edit(f"Switch off {what}", change):
        document.said.emit("info", f"Switched off {what} in {document.variant_name}. The base study is unchanged.")


def reset(document: Document, table: str, cells: Sequence[tuple[str, list[int]]]) -> None:
    """Gives these columns' rows their inherited values again."""

    def change(draft: Draft) -> None:
        if variant := document.variant:
            for name, rows in cells:
                reset_cells(draft, variant, table, name, rows)

    document.edit(f"Reset {counted(sum(len(rows) for _, rows in cells), 'cell')}", change)


def duplicate(document: Document, elements: Sequence[Element]) -> None:
    def change(draft: Draft) -> None:
        fragments.insert(draft, fragments.moved(fragments.extract(draft.inputs, elements), _UNPLACED))

    if elements:
        document.edit(f"Duplicate {edits.in_words(document.inputs, elements)}", change)
