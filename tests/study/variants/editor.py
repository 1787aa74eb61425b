"""Edits a study and its variants as the window does, without a window."""

import tulipa_desktop as td
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.editing.recording import record
from tulipa_desktop.study.editing.variant_edits import add_variant
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.variants.resolving import resolve
from tulipa_desktop.study.variants.tables import all_changes, row_keys


class Editor:
    def __init__(self, folder, **parents):
        draft = Draft(Inputs(td.load(folder)))
        for table in ("variants", "variant_changes"):
            draft.keep(table, [])
        for name, parent in parents.items():
            add_variant(draft, name, parent)
        self.base = draft.inputs

    def view(self, variant):
        return resolve(self.base, variant).inputs

    def edit(self, variant, change):
        shown = resolve(self.base, variant) if variant else None
        change(draft := Draft(shown.inputs if shown else self.base))
        self.base = record(self.base, shown, draft) if shown else draft.inputs

    def put(self, variant, table, name, /, **cells):
        row = self.view(variant).names(table).index(name)
        self.edit(variant, lambda draft: edits.set_cells(draft, table, [row], {c: [v] for c, v in cells.items()}))

    def cell(self, variant, table, name, column):
        inputs = self.view(variant)
        return inputs.values(table, column)[inputs.names(table).index(name)]

    @property
    def changes(self):
        return [(each.variant, each.change, each.row, each.column, each.value) for each in all_changes(self.base)]


def by_row(inputs):
    """Every cell, whatever the order of the rows. Scaling twice may differ from scaling once in the last digit."""
    return {
        (table.name, key, name): f"{cell:.12g}" if isinstance(cell, float) else cell
        for table in inputs.schema.tables
        for name, cells in inputs.cells(table.name).items()
        for key, cell in zip(row_keys(table, inputs.cells(table.name)), cells.tolist(), strict=True)
        if not table.is_what_if and (name in table.key or (cell == cell and cell not in ("", None)))
    }
