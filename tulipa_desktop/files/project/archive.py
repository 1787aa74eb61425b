"""The `.tulipa` project: one archive with the tables, the settings, the layout, the variants and the runs."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from tulipa_desktop import __version__
from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.atomic import replacing
from tulipa_desktop.files.project.packed_results import pack_result, unpack_result
from tulipa_desktop.files.project.packing import DAMAGE, pack_columns, unpack_columns
from tulipa_desktop.files.versions import FORMAT_VERSION, check_version, migrated
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.results.run import Job, Run, SweptValue
from tulipa_desktop.study.problems import StudyError, warning
from tulipa_desktop.study.schema import Schema, Table
from tulipa_desktop.study.study import Study, make_frame

MANIFEST = "project.json"
_NEWER = "Update the application to open it."


@dataclass(frozen=True)
class Project:
    study: Study
    runs: Sequence[Run] = ()


def write_project(project: Project, path: Path) -> None:
    with replacing(path) as temporary:
        _write_archive(project, temporary)
        if not limits.can_be_opened(temporary):
            remedy = "Delete some runs" if project.runs else "Remove the series that the study does not use"
            raise StudyError(
                f"{path.name} would be too large to open again: the limit is {limits.MOST_FILE_BYTES / 1e6:,.0f} MB, "
                f"or {limits.MOST_UNPACKED_BYTES / 1e6:,.0f} MB unpacked. {remedy}, and save again."
            )


def _write_archive(project: Project, path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        tables = _TableWriter(archive)
        manifest = {
            "format_version": FORMAT_VERSION, "saved_by": __version__, "kind": project.study.schema.kind,
            "tables": tables.write(project.study, "tables"),
            "runs": [_pack_run(archive, tables, run, f"runs/{at}") for at, run in enumerate(project.runs, start=1)],
        }  # fmt: skip
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))


class _TableWriter:
    """A table that the study and its runs have in common is written once."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._written: dict[str, list[tuple[pd.DataFrame, str]]] = {}

    def write(self, study: Study, folder: str) -> dict[str, str]:
        return {table.name: self._entry(table, study.tables.get(table.name), folder) for table in study.schema.tables}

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


def _pack_run(archive: zipfile.ZipFile, tables: _TableWriter, run: Run, folder: str) -> dict[str, Any]:
    job = run.job
    progress.tell(f"Writing the run {run.name}")
    archive.writestr(f"{folder}/log.txt", run.log.encode(errors="replace"))
    return {
        "name": run.name, "variant": job.variant, "first_steps": job.first_steps, "finished": run.finished,
        "sweep": job.sweep, "swept": list(map(asdict, job.swept)), "folder": folder, "is_renamed": run.is_renamed,
        "tables": tables.write(job.study, f"{folder}/tables"),
        "result": pack_result(archive, f"{folder}/results", run.result),
    }  # fmt: skip


def read_project(path: Path, with_runs: bool = True) -> Project:
    limits.check_file_size(path)
    try:
        with zipfile.ZipFile(path) as archive:
            limits.check_unpacked_size(archive, path.name)
            manifest = json.loads(archive.read(MANIFEST))
            version = check_version(manifest["format_version"], path.name)
            if manifest["kind"] not in KINDS:
                raise StudyError(f"{path.name} holds a kind of study that this version does not know. {_NEWER}")
            return _Reader(archive, KINDS[manifest["kind"]].schema, path.name, version).project(manifest, with_runs)
    except DAMAGE as fault:
        raise StudyError(
            f"{path.name} is damaged and cannot be opened ({fault}). Open a backup, or ask for it to be sent again."
        ) from fault


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, schema: Schema, name: str, version: int) -> None:
        self._archive, self._schema, self._name, self._version = archive, schema, name, version
        self._frames: dict[tuple[str, str | None], pd.DataFrame] = {}

    def project(self, manifest: dict[str, Any], with_runs: bool) -> Project:
        study, runs, notes = self._study(manifest["tables"]), [], []
        for at, stored in enumerate(manifest["runs"] if with_runs else (), start=1):
            try:
                runs.append(self._run(stored))
            except DAMAGE:
                notes.append(
                    warning(f"Run {at} in {self._name} is damaged. The study itself is whole: solve it again.")
                )
        return Project(replace(study, notes=tuple(notes)), runs)

    def _study(self, entries: dict[str, str]) -> Study:
        for unknown in entries.keys() - self._schema.by_name.keys():
            raise StudyError(f"{self._name} has data in '{unknown}' that this version does not know. {_NEWER}")
        tables = {each.name: self._frame(each, entries.get(each.name)) for each in self._schema.tables}
        return migrated(Study(self._schema, tables), self._version)

    def _frame(self, table: Table, entry: str | None) -> pd.DataFrame:
        if (table.name, entry) not in self._frames:
            progress.tell(f"Reading {self._name}")
            columns = dict(unpack_columns(self._archive, entry)) if entry else {}
            if not (table.series or set(columns) <= set(table.declared)):
                raise StudyError(f"{self._name} has data in '{table.name}' that this version does not know. {_NEWER}")
            self._frames[table.name, entry] = make_frame(table, columns)
        return self._frames[table.name, entry]

    def _run(self, stored: dict[str, Any]) -> Run:
        name, folder, study = str(stored["name"]), stored["folder"], self._study(stored["tables"])
        swept = tuple(SweptValue(**each) for each in stored["swept"])
        job = Job(name, study, str(stored["variant"]), stored["first_steps"], str(stored["sweep"]), swept)
        result = unpack_result(
            self._archive, f"{folder}/results", stored["result"], KINDS[self._schema.kind].result_tables
        )
        log = self._archive.read(f"{folder}/log.txt").decode()
        return Run(name, job, result, log, float(stored["finished"]), bool(stored["is_renamed"]))
