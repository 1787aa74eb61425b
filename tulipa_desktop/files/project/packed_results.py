"""A result inside a project's archive.

Its tables are an archive of their own, `FOLDER.zip`, which the project stores uncompressed. So a later save copies one
entry and compresses nothing again, which zipfile cannot do for compressed entries.
"""

from __future__ import annotations

import io
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from tulipa_desktop.files.project.earlier_runs import upgraded_tables
from tulipa_desktop.files.project.packing import pack_columns, unpack_columns
from tulipa_desktop.files.project.stored_runs import StoredResult, deferred
from tulipa_desktop.results.result import STATUS_LABELS, Basis, Result
from tulipa_desktop.results.run import Job
from tulipa_desktop.study.calendar import START, ZONE, Calendar
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError, as_record
from tulipa_desktop.study.schema import CellType, Table

_SUMMARY = ("status", "money", "objective", "gap", "variables", "constraints", "seconds", "is_partial", "fingerprint")


def pack_result(archive: zipfile.ZipFile, folder: str, result: Result) -> dict[str, Any]:
    """Gives what the manifest has to keep."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as inner:
        for name, frame in result.tables.items():
            keys = [(str(key), frame.index.get_level_values(key).to_numpy()) for key in frame.index.names]
            pack_columns(inner, name, [*keys, *((n, c.to_numpy()) for n, c in frame.items())], len(frame))
    archive.writestr(f"{folder}.zip", packed.getvalue(), zipfile.ZIP_STORED)
    tables = {name: list(frame.index.names) for name, frame in result.tables.items()}
    summary = {name: getattr(result, name) for name in _SUMMARY} | {"basis": asdict(result.basis)}
    summary |= {"calendar": result.calendar.settings} if result.calendar else {}
    return summary | {"problems": list(map(as_record, result.problems)), "tables": tables}


def copy_result(source: zipfile.ZipFile, folder: str, target: zipfile.ZipFile, new_folder: str) -> None:
    target.writestr(f"{new_folder}.zip", source.read(f"{folder}.zip"), zipfile.ZIP_STORED)


def has_own_archive(archive: zipfile.ZipFile, folder: str) -> bool:
    """Earlier releases put a result's tables straight into the project."""
    try:
        archive.getinfo(f"{folder}.zip")
    except KeyError:
        return False
    return True


def unpack_result(
    archive: zipfile.ZipFile, folder: str, stored: dict[str, Any], declarations: tuple[Table, ...], job: Job
) -> Result:
    """This, or reading its tables, raises one of `DAMAGE` if the content is not as `pack_result` leaves it."""
    result = StoredResult(**{name: stored[name] for name in _SUMMARY}, declarations=declarations)
    if result.status not in STATUS_LABELS:
        raise ValueError("unknown status")
    if calendar := stored.get("calendar"):
        try:
            result.calendar = Calendar.read(calendar[START], calendar[ZONE])
        except StudyError as refusal:
            raise ValueError("unknown calendar") from refusal
    result.problems = [Problem(**problem) for problem in stored["problems"]]

    result.basis = Basis(**stored.get("basis", {}))

    def tables() -> dict[str, pd.DataFrame]:
        source, prefix = archive, f"{folder}/"
        if has_own_archive(archive, folder):
            source, prefix = zipfile.ZipFile(io.BytesIO(archive.read(f"{folder}.zip"))), ""
        frames = {
            each.name: _frame(each, stored["tables"][each.name], unpack_columns(source, prefix + each.name))
            for each in declarations
            if each.name in stored["tables"]
        }
        return frames if "basis" in stored or not frames else upgraded_tables(result, frames, Inputs(job.study))

    return deferred(result, "tables", tables)


def _frame(table: Table, key: list[str], columns: list[tuple[str, np.ndarray]]) -> pd.DataFrame:
    keys = [
        cells.astype(np.int64) if table.column(name).type is CellType.INTEGER else cells
        for name, cells in columns[: len(key)]
    ]
    index = pd.MultiIndex.from_arrays(keys, names=key) if len(keys) > 1 else pd.Index(keys[0], name=key[0])
    values = columns[len(key) :]
    if table.series:
        matrix = np.array([cells for _, cells in values], dtype=float).reshape(len(values), len(index))
        return pd.DataFrame(matrix.T, index=index, columns=[name for name, _ in values], copy=False)
    return pd.DataFrame(dict(values), index=index)
