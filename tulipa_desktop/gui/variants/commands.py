"""Makes and manages variants, and queues variants and sweeps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from tulipa_desktop.gui import preferences
from tulipa_desktop.gui.dialogs import messages
from tulipa_desktop.gui.document.document import Document
from tulipa_desktop.gui.runs.runner import Runner
from tulipa_desktop.gui.tasks import with_progress
from tulipa_desktop.gui.variants.dialogs import NewVariantDialog, SensitivityDialog, SweepDialog, VariantsDialog
from tulipa_desktop.procedures.driving import Driven, Procedure
from tulipa_desktop.procedures.full_year_check import check_on_full_year
from tulipa_desktop.procedures.sensitivity.procedure import sensitivity
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.procedures.sweep.axes import target_of
from tulipa_desktop.procedures.sweep.procedure import sweep
from tulipa_desktop.results.run import Job, Run, numbered
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import variant_edits
from tulipa_desktop.study.editing.edits import unused_name
from tulipa_desktop.study.problems import counted, listed
from tulipa_desktop.study.variants.resolving import resolve
from tulipa_desktop.study.variants.tables import BASE, variant_names


class WhatIfCommands:
    def __init__(self, parent: QWidget, document: Document, runner: Runner) -> None:
        self._parent, self._document, self._runner = parent, document, runner

    def new_variant(self) -> None:
        document = self._document
        names = variant_names(document.base)
        dialog = NewVariantDialog(self._parent, unused_name("Variant", names), names, document.variant_name)
        if messages.run(dialog):
            name = dialog.name.text()
            change = partial(variant_edits.add_variant, name=name, parent=dialog.parent_variant)
            if document.edit_base(f"Add the variant {name}", change):
                document.said.emit("info", f"Edit as usual: your changes now go to {document.variant_name} alone.")

    def copy_variant(self) -> None:
        name = self._document.variant_name
        self._document.edit_base(f"Duplicate the variant {name}", lambda draft: variant_edits.copy_variant(draft, name))

    def rename_variant(self) -> None:
        old = self._document.variant_name
        if (new := messages.ask_text(self._parent, "Rename", f"The new name of {old}:", old)) is not None:
            self._document.edit_base(f"Rename {old} to {new}", partial(variant_edits.rename_variant, old=old, new=new))

    def delete_variant(self) -> None:
        name = self._document.variant_name
        others = [each for each in variant_edits.family_of(self._document.base, name) if each != name]
        text = f"Delete {name}? The variants that are based on it go with it: {listed(others)}."

        def change(draft: Draft) -> str:
            variant_edits.delete_variant(draft, name)
            return ""

        if not others or messages.ask(self._parent, "Delete", text, "Delete"):
            self._document.edit_base(f"Delete the variant {name}", change)

    def solve_variants(self) -> None:
        document = self._document
        document.typing_ends.emit()
        base = document.base
        dialog = VariantsDialog(self._parent, variant_names(base))
        if messages.run(dialog):
            names = dialog.chosen
            self._queue(
                lambda: solve_all([Job(name or BASE, resolve(base, name).inputs.study, name) for name in names])
            )

    def sweep(self, table: str, cells: Sequence[tuple[str, list[int]]]) -> None:
        """`cells` are columns with their rows. The first two are offered."""
        document = self._document
        document.typing_ends.emit()
        inputs, variant = document.inputs, document.variant_name
        with messages.refusals_shown(self._parent, "Sweep"):
            targets = [target_of(inputs, table, rows, column) for column, rows in cells[:2]]
            dialog = SweepDialog(self._parent, document, targets)
            if messages.run(dialog):
                taken, axes = self._sweep_names(), dialog.axes()
                called = " and ".join(inputs.schema[each.table].column(each.column).label for each, _ in axes)
                self._queue(lambda: sweep(inputs, axes, numbered(called, taken), variant))

    def sensitivity(self) -> None:
        document = self._document
        document.typing_ends.emit()
        inputs, variant = document.inputs, document.variant_name
        dialog = SensitivityDialog(self._parent, inputs)
        if messages.run(dialog):
            name = numbered("Sensitivity", self._sweep_names())
            targets, share = dialog.chosen, dialog.percent.value() / 100
            self._queue(lambda: sensitivity(inputs, targets, share, name, variant))

    def check_on_full_year(self) -> None:
        """Runs what the reduced study has built through the full profiles."""
        document, run, reduction = self._document, self._document.results.run, self._document.kind.reduction
        document.typing_ends.emit()
        if not reduction or not run or run.result.is_partial or document.is_stale(run.result):
            advice = "Solve the reduced study first. Its result is what is checked."
            messages.tell(self._parent, "Check on the full year", advice)
            return
        self._queue(lambda: check_on_full_year(document.inputs, run))

    def solve_again(self, runs: Sequence[Run]) -> None:
        """With the study as it is now. The runs of a sweep make a new sweep."""
        document = self._document
        document.typing_ends.emit()
        present, every = document.present, list(document.runs.all)
        taken = self._sweep_names()

        def jobs() -> Procedure[list[Run]]:
            made = {}
            for job in (present.job_again(run, every) for run in runs):
                name = job.sweep and numbered(job.sweep, taken)
                made[job.name, job.first_steps] = replace(job, name=job.name.replace(job.sweep, name, 1), sweep=name)
            return solve_all(list(made.values()))

        self._queue(jobs)

    def _sweep_names(self) -> set[str]:
        return {*self._document.runs.sweeps(), *(job.sweep for job in self._runner.activities)}

    def _queue(self, make: Callable[[], Procedure[Any]]) -> None:
        from tulipa_desktop.runs.cluster import Cluster  # it loads SciPy

        address = preferences.text("scheduler")
        with messages.refusals_shown(self._parent, "Nothing was solved"):
            procedure = with_progress(self._parent, "Preparing the runs", lambda: Driven(make()))
            cluster, where = None, ""
            if address:
                cluster = with_progress(self._parent, f"Connecting to {address}", lambda: Cluster(address))
                where = f" on the cluster at {address}"
            runs = counted(self._runner.enqueue(procedure, cluster), "run")
            self._document.said.emit("info", f"Solving {runs}{where}. You can go on working.")
