"""Unsaved work on the disk, for the next start after a crash. Only the tables that changed are written again."""

from __future__ import annotations

import json
import time
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tulipa_desktop.files.project.packing import DAMAGE, pack_columns, unpack_columns
from tulipa_desktop.files.safety.atomic import replacing
from tulipa_desktop.files.safety.seals import Stamp
from tulipa_desktop.files.versions import FORMAT_VERSION, check_version, migration
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.study import Study

_STATE = "state.json"


@dataclass(frozen=True)
class Unsaved:
    """Which study a journal holds."""

    name: str
    path: Path | None
    stamp: Stamp | None
    time: float = 0.0


class Journal:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._written: dict[str, tuple[pd.DataFrame, str]] = {}
        self._count = 0

    def record(self, inputs: Inputs, about: Unsaved) -> None:
        """The state file is replaced last, so a crash on the way leaves the previous state whole."""
        written = {}
        for table in inputs.schema.by_name:
            frame = inputs.stored(table)
            if table in self._written and self._written[table][0] is frame:
                written[table] = self._written[table]
                continue
            self._count += 1
            written[table] = frame, f"{table}-{self._count}.zip"
            with replacing(self.folder / written[table][1]) as temporary, zipfile.ZipFile(temporary, "w") as archive:
                pack_columns(archive, table, inputs.cells(table).items(), len(frame))
        files = {table: file for table, (_, file) in written.items()}
        state = {"format_version": FORMAT_VERSION, "kind": inputs.schema.kind, "files": files, "time": time.time()}
        state |= {"name": about.name, "path": about.path and str(about.path), "stamp": about.stamp}
        with replacing(self.folder / _STATE) as temporary:
            temporary.write_text(json.dumps(state), encoding="utf-8")
        self._written = written
        self._remove_all_but({_STATE, *files.values()})

    def clear(self) -> None:
        (self.folder / _STATE).unlink(missing_ok=True)
        self._written = {}
        self._remove_all_but(set())

    def _remove_all_but(self, names: set[str]) -> None:
        for path in self.folder.glob("*.zip"):
            if path.name not in names:
                with suppress(OSError):  # held by a virus scanner, say; the next edit tries again
                    path.unlink()


def unsaved_in(folder: Path) -> Unsaved | None:
    try:
        state = json.loads((folder / _STATE).read_text(encoding="utf-8"))
        path, stamp = state["path"] and Path(state["path"]), state["stamp"] and tuple(state["stamp"])
        return Unsaved(str(state["name"]), path, stamp, float(state["time"]))
    except FileNotFoundError:
        return None
    except (OSError, *DAMAGE):
        return Unsaved("A damaged study", None, None)


def recover(folder: Path) -> Study:
    try:
        state = json.loads((folder / _STATE).read_text(encoding="utf-8"))
        version = check_version(state["format_version"], "The unsaved work")
        tables = {}
        for table, file in state["files"].items():
            with zipfile.ZipFile(folder / file) as archive:
                tables[table] = dict(unpack_columns(archive, table))
        return migration(Study.of(KINDS[state["kind"]].schema, tables), version).study
    except (OSError, *DAMAGE) as fault:
        raise StudyError(f"The unsaved work in {folder} is damaged ({fault}). Open the last saved file.") from fault
