"""What a project's archive holds, read from a copy in memory, so that the file may change or go."""

from __future__ import annotations

import io
import json
import zipfile
from functools import cached_property, partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.project.packed_results import has_own_archive, unpack_result
from tulipa_desktop.files.project.packing import unpack_columns
from tulipa_desktop.files.project.stored_runs import StoredJob, deferred
from tulipa_desktop.files.versions import (
    FORMAT_VERSION,
    Migration,
    as_it_was_solved,
    check_version,
    migration,
    settings_implied_by,
)
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job, Run, SweptValue
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import Table
from tulipa_desktop.study.study import Study, make_frame

MANIFEST = "project.json"
_NEWER = "Update the application to open it."


class Contents:
    """Raises one of `DAMAGE`, or `StudyError`, if the archive cannot be read."""

    def __init__(self, path: Path) -> None:
        self._name = path.name
        self.archive = zipfile.ZipFile(io.BytesIO(path.read_bytes()))
        limits.check_unpacked_size(self.archive, path.name)
        self.manifest = json.loads(self.archive.read(MANIFEST))
        self.version = check_version(self.manifest["format_version"], path.name)
        if self.manifest["kind"] not in KINDS:
            raise StudyError(f"{path.name} holds a kind of study that this version does not know. {_NEWER}")
        self._kind = KINDS[self.manifest["kind"]]
        self._frames: dict[tuple[str, str | None], pd.DataFrame] = {}

    @cached_property
    def _migration(self) -> Migration:
        return migration(self._stored_study(self.manifest["tables"]), self.version)

    def study(self) -> Study:
        return self._migration.study

    def _study_of_run(self, entries: dict[str, str]) -> Study:
        """While the answers are the same, it follows the study, so that the run stays current."""
        stored = self._stored_study(entries)
        if self._migration.changes_answers:
            return as_it_was_solved(stored, self.version)
        return migration(stored, self.version).study

    def _stored_study(self, entries: dict[str, str]) -> Study:
        schema = self._kind.schema
        for unknown in entries.keys() - schema.by_name.keys():
            raise StudyError(f"{self._name} has data in '{unknown}' that this version does not know. {_NEWER}")
        tables = {each.name: self.frame(each, entries.get(each.name)) for each in schema.tables}
        return Study(schema, tables)

    def frame(self, table: Table, entry: str | None) -> pd.DataFrame:
        if (table.name, entry) not in self._frames:
            progress.tell(f"Reading {self._name}")
            columns = dict(unpack_columns(self.archive, entry)) if entry else {}
            if not (table.series or set(columns) <= set(table.declared)):
                raise StudyError(f"{self._name} has data in '{table.name}' that this version does not know. {_NEWER}")
            self._frames[table.name, entry] = make_frame(table, columns)
        return self._frames[table.name, entry]

    def run(self, stored: dict[str, Any]) -> Run:
        """Its inputs and its result's tables are read when they are wanted."""
        name, folder = str(stored["name"]), stored["folder"]
        swept, unread = tuple(SweptValue(**each) for each in stored["swept"]), Study(self._kind.schema, {})
        variant, sweep, parent = (str(stored.get(each, "")) for each in ("variant", "sweep", "parent"))
        procedure = str(stored.get("procedure", "sensitivity" if stored.get("is_sensitivity") else ""))
        job = StoredJob(name, unread, variant, stored["first_steps"], sweep, swept, None, procedure, parent)
        deferred(job, "study", partial(self._study_of_run, stored["tables"]))
        result = unpack_result(self.archive, f"{folder}/results", stored["result"], self._kind.result_tables, job)
        if self.version < FORMAT_VERSION:
            self._follow_migration(result, stored["tables"], job)
        log = self.archive.read(f"{folder}/log.txt").decode()
        run = Run(name, job, result, log, float(stored["finished"]), bool(stored["is_renamed"]))
        self.holds(run, stored)
        return run

    def _follow_migration(self, result: Result, entries: dict[str, str], job: Job) -> None:
        """A run keeps its figures. It is out of date if today's answer may be another."""
        if result.has_policy:  # its cuts go on serving this study
            _keep_current(result, job.study)
        elif self._migration.changes_answers:
            result.fingerprint = f"format {self.version}"
        elif self._has_other_cells and result.fingerprint == self._former_fingerprint(entries):
            result.fingerprint = Inputs(job.study).fingerprint

    @cached_property
    def _has_other_cells(self) -> bool:
        return self.version == 1 or Inputs(self.study()).fingerprint != self._former_fingerprint(
            self.manifest["tables"]
        )

    def _former_fingerprint(self, entries: dict[str, str]) -> str:
        study = self._stored_study(entries)
        return Inputs(study.with_settings(**settings_implied_by(self.version, study.schema))).fingerprint

    def holds(self, run: Run, stored: dict[str, Any]) -> None:
        if self.version == FORMAT_VERSION and has_own_archive(self.archive, f"{stored['folder']}/results"):
            PACKED_RUNS[run] = self, stored


def _keep_current(policy: Result, study: Study) -> None:
    """In format 2, an inflow memory of 0 was the default, and so no part of a fingerprint."""
    without_memory = Inputs(study.with_settings(inflow_memory=None))
    if study.setting("inflow_memory") == 0 and policy.fingerprint == without_memory.fingerprint:
        policy.fingerprint = Inputs(study).fingerprint


# Where each run was last read from or saved, with its entry in the manifest.
PACKED_RUNS: WeakKeyDictionary[Run, tuple[Contents, dict[str, Any]]] = WeakKeyDictionary()
