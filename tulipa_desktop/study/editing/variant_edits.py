"""Adds, renames, rebases and deletes variants, and checks all of them."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.study.cells import tidy_text
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import MOST_ALIKE, Problem, StudyError, error
from tulipa_desktop.study.variants.resolving import lineage, resolve, stray_changes
from tulipa_desktop.study.variants.tables import (
    BASE,
    CHANGES,
    VARIANTS,
    all_changes,
    columns_of,
    parent_of,
    variant_names,
)


def _free_name(base: Inputs, name: str) -> str:
    name = " ".join(tidy_text(name).split())
    if not name:
        raise StudyError("A variant needs a name. Enter one.")
    if name.casefold() == BASE.casefold() or name in variant_names(base):
        raise StudyError(f"The name '{name}' is taken. Choose another.")
    return name


def _row(draft: Draft, name: str) -> list[int]:
    return [draft.inputs.names(VARIANTS.name).index(name)]


def add_variant(draft: Draft, name: str, parent: str) -> str:
    name = _free_name(draft.inputs, name)
    draft.append(VARIANTS.name, 1, {"name": [name], "based_on": [parent]})
    return name


def copy_variant(draft: Draft, original: str) -> str:
    base = draft.inputs
    name = add_variant(draft, edits.unused_name(original, variant_names(base)), parent_of(base, original))
    copies = [replace(each, variant=name) for each in all_changes(base) if each.variant == original]
    draft.append(CHANGES.name, len(copies), columns_of(copies))
    return name


def rename_variant(draft: Draft, old: str, new: str) -> str:
    if tidy_text(new) == old:
        return old
    new = _free_name(draft.inputs, new)
    edits.set_cells(draft, VARIANTS.name, _row(draft, old), {"name": [new]})
    return new


def family_of(base: Inputs, name: str) -> list[str]:
    """The variant and all that rest on it."""
    return [each for each in variant_names(base) if each == name or name in lineage(base, each)[0]]


def rebase_variant(draft: Draft, name: str, parent: str) -> None:
    if parent in family_of(draft.inputs, name):
        raise StudyError(f"'{parent}' rests on '{name}', so '{name}' cannot be based on it. Choose another.")
    draft.put(VARIANTS.name, "based_on", _row(draft, name), [parent])


def delete_variant(draft: Draft, name: str) -> None:
    """With those that rest on it, which would otherwise come to mean something else."""
    family = family_of(draft.inputs, name)
    rows = [(VARIANTS.name, row) for row, each in enumerate(draft.inputs.names(VARIANTS.name)) if each in family]
    edits.delete(draft, edits.plan_deletion(draft.inputs, rows))


def variant_warnings(base: Inputs) -> list[Problem]:
    """A broken variant does not stop the base study from being solved."""
    names, own = variant_names(base), set(base.study.notes)
    found = [note for name in names for note in resolve(base, name).inputs.study.notes if note not in own]
    found += stray_changes(base)
    for at, name in enumerate(base.names(VARIANTS.name), start=1):
        if not name:
            found.append(error("A variant has no name. Enter one, or delete the row.", VARIANTS.name, at, "name"))
    return list(dict.fromkeys(replace(each, severity="warning") for each in found))[:MOST_ALIKE]
