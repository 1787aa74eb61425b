"""The `.tulipa` project: one archive with the tables, the settings, the layout and the last results."""

from __future__ import annotations

import json
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop import __version__
from tulipa_desktop.files import limits, progress
from tulipa_desktop.files.atomic import replacing
from tulipa_desktop.files.packing import DAMAGE, pack_columns, unpack_columns
from tulipa_desktop.files.versions import FORMAT_VERSION, check_version
from tulipa_desktop.kinds import KINDS, kind_of
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, warning
from tulipa_desktop.study.results import STATUS_LABELS, Result
from tulipa_desktop.study.schema import CellType, Table
from tulipa_desktop.study.study import Study

MANIFEST = "project.json"
_SUMMARY = ("status", "money", "objective", "gap", "variables", "constraints", "seconds", "is_partial", "fingerprint")


@dataclass(frozen=True)
class Project:
    study: Study
    result: Result | None = None


def write_project(project: Project, path: Path) -> None:
    study, result = project.study, project.result
    inputs = Inputs(study)
    manifest: dict[str, Any] = {"format_version": FORMAT_VERSION, "saved_by": __version__, "kind": study.schema.kind}
    manifest["tables"] = [table.name for table in study.schema.tables]
    if result:
        manifest["result"] = {name: getattr(result, name) for name in _SUMMARY}
        manifest["result"] |= {"problems": list(map(asdict, result.problems)), "tables": list(result.tables)}
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        for name in manifest["tables"]:
            progress.tell(f"Writing {study.schema[name].label}")
            frame = inputs.stored(name)
            pack_columns(archive, f"tables/{name}", ((n, cells.to_numpy()) for n, cells in frame.items()), len(frame))
        for name, frame in result.tables.items() if result else ():
            progress.tell("Writing the results")
            keys = [(str(key), frame.index.get_level_values(key).to_numpy()) for key in frame.index.names]
            pack_columns(
                archive, f"results/{name}", [*keys, *((n, c.to_numpy()) for n, c in frame.items())], len(frame)
            )


def read_project(path: Path) -> Project:
    limits.check_file_size(path)
    try:
        with zipfile.ZipFile(path) as archive:
            limits.check_unpacked_size(archive, path.name)
            manifest = json.loads(archive.read(MANIFEST))
            check_version(manifest["format_version"], path.name)
            study = _study(archive, manifest, path.name)
            try:
                return Project(study, _result(archive, manifest["result"], study) if "result" in manifest else None)
            except DAMAGE:
                note = warning(f"The results in {path.name} are damaged. The study itself is whole: solve it again.")
                return Project(Study(study.schema, study.tables, (note,)))
    except DAMAGE as fault:
        raise StudyError(
            f"{path.name} is damaged and cannot be opened ({fault}). Open a backup, or ask for it to be sent again."
        ) from fault


def _study(archive: zipfile.ZipFile, manifest: dict[str, Any], name: str) -> Study:
    newer = "Update the application to open it."
    if manifest["kind"] not in KINDS:
        raise StudyError(f"{name} holds a kind of study that this version does not know. {newer}")
    schema = KINDS[manifest["kind"]].schema
    tables = {}
    for table in manifest["tables"]:
        progress.tell(f"Reading {name}")
        tables[table] = dict(unpack_columns(archive, f"tables/{table}"))
        if table not in schema.by_name or not (
            schema[table].series or set(tables[table]) <= set(schema[table].declared)
        ):
            raise StudyError(f"{name} has data in '{table}' that this version does not know. {newer}")
    return Study.of(schema, tables)


def _result(archive: zipfile.ZipFile, stored: dict[str, Any], study: Study) -> Result:
    declarations = kind_of(study).result_tables
    result = Result(**{name: stored[name] for name in _SUMMARY if name in stored}, declarations=declarations)
    if result.status not in STATUS_LABELS:
        raise ValueError("unknown status")
    result.problems = [Problem(**problem) for problem in stored["problems"]]
    for table in (each for each in declarations if each.name in stored["tables"]):
        result.tables[table.name] = _result_frame(table, unpack_columns(archive, f"results/{table.name}"))
    return result


def _result_frame(table: Table, columns: list[tuple[str, np.ndarray]]) -> pd.DataFrame:
    keys = [
        cells.astype(np.int64) if table.column(name).type is CellType.INTEGER else cells
        for name, cells in columns[: len(table.key)]
    ]
    index = pd.MultiIndex.from_arrays(keys, names=table.key) if len(keys) > 1 else pd.Index(keys[0], name=table.key[0])
    values = columns[len(table.key) :]
    if table.series:
        matrix = np.array([cells for _, cells in values], dtype=float).reshape(len(values), len(index))
        return pd.DataFrame(matrix.T, index=index, columns=[name for name, _ in values], copy=False)
    return pd.DataFrame(dict(values), index=index)
