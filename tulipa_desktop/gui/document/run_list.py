"""The runs that a study has had. They are saved with it, and undo leaves them alone."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from PySide6.QtCore import QObject, Signal

from tulipa_desktop.files.project.contents import PACKED_RUNS
from tulipa_desktop.results.run import Run, numbered
from tulipa_desktop.study.cells import tidy_text
from tulipa_desktop.study.problems import StudyError

# Results that come back sooner than this are not worth a question about saving.
_SECONDS_WORTH_SAVING = 10


class RunList(QObject):
    changed = Signal()

    def __init__(self, runs: Iterable[Run], parent: QObject) -> None:
        super().__init__(parent)
        self.all = list(runs)  # the oldest first
        self._saved = self.state()

    def state(self) -> list[tuple[Run, str]]:
        return [(run, run.name) for run in self.all if run.has_solution or run.job.sweep]

    def mark_saved(self, state: list[tuple[Run, str]]) -> None:
        self._saved = state

    def is_worth_saving(self, has_file: bool) -> bool:
        took = sum(sum(run.result.seconds.values()) for run in self.all)
        return self.state() != self._saved and (has_file or took > _SECONDS_WORTH_SAVING or len(self.state()) > 1)

    def add(self, run: Run) -> None:
        """It takes the place of its variant's earlier attempts that gave no solution, unless they were renamed."""

        def is_superseded(old: Run) -> bool:
            is_alike = old.job.variant == run.job.variant and not (old.job.sweep or run.job.sweep or run.job.parent)
            return is_alike and not old.has_solution and not old.is_renamed

        self.all = [old for old in self.all if not is_superseded(old)]
        run.name = numbered(run.name, {old.name for old in self.all})
        self.all.append(run)
        self.changed.emit()

    def note_amended(self, run: Run) -> None:
        """A procedure has added to its result."""
        PACKED_RUNS.pop(run, None)
        self._saved = []
        self.changed.emit()

    def rename(self, run: Run, name: str) -> None:
        name = " ".join(tidy_text(name).split())
        if not name or any(other.name == name and other is not run for other in self.all):
            raise StudyError(f"There is a run '{name}' already. Choose another name." if name else "Enter a name.")
        run.name, run.is_renamed = name, True
        self.changed.emit()

    def delete(self, runs: Collection[Run]) -> None:
        self.all = [run for run in self.all if run not in runs]
        self.changed.emit()

    def sweeps(self) -> dict[str, list[Run]]:
        """The runs of each, in the order of their values."""
        found: dict[str, list[Run]] = {}
        for run in (each for each in self.all if each.job.sweep):
            found.setdefault(run.job.sweep, []).append(run)
        for runs in found.values():
            runs.sort(key=lambda run: [swept.value for swept in run.job.swept])
        return found

    def latest(self, variant: str, fingerprint: str) -> tuple[Run | None, Run | None]:
        """The run whose results to show, and any later one that gave no solution.

        A run of these very inputs comes first, whatever its variant was called at the time.
        """
        own = [run for run in self.all if run.job.variant == variant and not run.job.sweep and not run.job.parent]
        exact = [run for run in self.all if run.result.fingerprint == fingerprint]
        solved = next((run for run in reversed([*own, *exact]) if run.has_solution), None)
        last = next(reversed(exact or own), None)
        is_later = last and (not solved or solved not in exact or self.all.index(last) > self.all.index(solved))
        return solved, last if last and is_later and not last.has_solution else None
