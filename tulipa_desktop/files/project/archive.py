"""The `.tulipa` project: one archive with the tables, the settings, the layout, the variants and the runs."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from tulipa_desktop import __version__
from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.project.contents import MANIFEST, PACKED_RUNS, Contents
from tulipa_desktop.files.project.packed_results import copy_result, pack_result
from tulipa_desktop.files.project.packing import DAMAGE, pack_columns
from tulipa_desktop.files.safety.atomic import replacing_archive
from tulipa_desktop.files.safety.seals import STUDY, STUDY_WITH_RUNS, Seal, is_as_read, seal_on
from tulipa_desktop.files.versions import FORMAT_VERSION
from tulipa_desktop.results.run import Run
from tulipa_desktop.study.problems import Problem, StudyError, warning
from tulipa_desktop.study.schema import Schema, Table
from tulipa_desktop.study.study import Study, make_frame


@dataclass(frozen=True)
class Project:
    study: Study
    runs: Sequence[Run] = ()


def write_project(project: Project, path: Path) -> None:
    seal = Seal(STUDY_WITH_RUNS if project.runs else STUDY, project.study.identity)
    is_saved_again = is_as_read(project.study, path) and (bool(project.runs) or not _has_runs(path))
    with replacing_archive(path, seal, may_go=is_saved_again) as temporary:
        _write_archive(project, temporary)
        if not limits.can_be_opened(temporary):
            remedy = "Delete some runs" if project.runs else "Remove the series that the study does not use"
            raise StudyError(
                f"{path.name} would be too large to open again: the limit is {limits.MOST_FILE_BYTES / 1e6:,.0f} MB, "
                f"or {limits.MOST_UNPACKED_BYTES / 1e6:,.0f} MB unpacked. {remedy}, and save again."
            )
        if not all(run in PACKED_RUNS for run in project.runs):
            contents = Contents(temporary)
            for run, stored in zip(project.runs, contents.manifest["runs"], strict=True):
                contents.holds(run, stored)


def _has_runs(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(json.loads(archive.read(MANIFEST))["runs"])
    except (OSError, *DAMAGE):
        return True  # nobody can tell


def _write_archive(project: Project, path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        tables, schema = _TableWriter(archive), project.study.schema
        manifest = {
            "format_version": FORMAT_VERSION, "saved_by": __version__, "kind": schema.kind,
            "tables": tables.write(project.study, "tables"),
            "runs": [_pack_run(archive, tables, schema, run, f"runs/{at}") for at, run in enumerate(project.runs, 1)],
        }  # fmt: skip
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1 if len(project.runs) < 20 else None))


class _TableWriter:
    """A table that the study and its runs have in common is written once."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._written: dict[str, list[tuple[pd.DataFrame, str]]] = {}
        self._copied: dict[tuple[Contents, str], str] = {}

    def write(self, study: Study, folder: str) -> dict[str, str]:
        return {table.name: self._entry(table, study.tables.get(table.name), folder) for table in study.schema.tables}

    def copy(self, old: Contents, entries: dict[str, str], schema: Schema, folder: str) -> dict[str, str]:
        """The tables of a run that is packed already."""
        for name, entry in ((n, e) for n, e in entries.items() if (old, e) not in self._copied):
            frame, new = self._written[name][0]
            if entry != old.manifest["tables"].get(name) or not old.frame(schema[name], entry).equals(frame):
                _copy_frame(old, entry, self._archive, new := f"{folder}/{name}")
            self._copied[old, entry] = new
        return {name: self._copied[old, entry] for name, entry in entries.items()}

    def _entry(self, table: Table, given: pd.DataFrame | None, folder: str) -> str:
        given, earlier = make_frame(table, {}) if given is None else given, self._written.setdefault(table.name, [])
        # The study's own and the last few runs' are enough to look at, and keep a long sweep quick.
        alike = (e for f, e in [*earlier[:1], *earlier[-3:]] if f.equals(given))
        if entry := next((entry for frame, entry in earlier if frame is given), None) or next(alike, None):
            return entry
        progress.tell(f"Writing {table.label}")
        frame, entry = make_frame(table, given), f"{folder}/{table.name}"
        pack_columns(self._archive, entry, ((name, cells.to_numpy()) for name, cells in frame.items()), len(frame))
        earlier.append((given, entry))
        return entry


def _copy_frame(old: Contents, entry: str, archive: zipfile.ZipFile, new_entry: str) -> None:
    for suffix in (".json", ".f64"):
        archive.writestr(new_entry + suffix, old.archive.read(entry + suffix))


def _pack_run(archive: zipfile.ZipFile, tables: _TableWriter, schema: Schema, run: Run, folder: str) -> dict[str, Any]:
    job = run.job
    progress.tell(f"Writing the run {run.name}")
    archive.writestr(f"{folder}/log.txt", run.log.encode(errors="replace"))
    if run in PACKED_RUNS:
        old, stored = PACKED_RUNS[run]
        entries, result = tables.copy(old, stored["tables"], schema, f"{folder}/tables"), stored["result"]
        copy_result(old.archive, f"{stored['folder']}/results", archive, f"{folder}/results")
    else:
        entries = tables.write(job.study, f"{folder}/tables")
        result = pack_result(archive, f"{folder}/results", run.result)
    return {
        "name": run.name, "variant": job.variant, "first_steps": job.first_steps, "finished": run.finished,
        "sweep": job.sweep, "swept": list(map(asdict, job.swept)), "folder": folder, "is_renamed": run.is_renamed,
        "tables": entries, "result": result,
        "procedure": job.procedure, "parent": job.parent,
    }  # fmt: skip


def read_project(path: Path, with_runs: bool = True) -> Project:
    limits.check_file_size(path)
    try:
        contents = Contents(path)
        study = contents.study()
        runs, notes = _runs(contents, path) if with_runs else ([], [])
    except DAMAGE as fault:
        raise StudyError(
            f"{path.name} is damaged and cannot be opened ({fault}). Open a backup, or ask for it to be sent again."
        ) from fault
    return Project(replace(study, notes=(*study.notes, *notes)), runs)


def _runs(contents: Contents, path: Path) -> tuple[list[Run], list[Problem]]:
    runs, notes, is_intact = [], [], False
    with suppress(*DAMAGE):
        is_intact = bool(contents.manifest["runs"] and seal_on(path)) and contents.archive.testzip() is None
    for at, stored in enumerate(contents.manifest["runs"], start=1):
        try:
            run = contents.run(stored)
            if not is_intact:  # then damage has to show now, and not when somebody looks at the run
                _ = run.job.study, run.result.tables
            runs.append(run)
        except DAMAGE:
            notes.append(warning(f"Run {at} in {path.name} is damaged. The study itself is whole: solve it again."))
    return runs, notes
