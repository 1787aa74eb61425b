"""Frames inside an archive: JSON for text and plain arrays for numbers. Nothing in it can be executed."""

from __future__ import annotations

import json
import zipfile
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

# What reading a damaged archive can raise.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError, AttributeError)
_FLOAT = np.dtype("<f8")


def pack_columns(archive: zipfile.ZipFile, name: str, columns: Iterable[tuple[str, np.ndarray]], rows: int) -> None:
    entries: list[dict[str, Any]] = []
    with archive.open(f"{name}.f64", "w", force_zip64=True) as numbers:
        for column, cells in columns:
            if cells.dtype.kind in "fiu":
                numbers.write(cells.astype(_FLOAT).tobytes())
                entries.append({"name": column})
            else:
                entries.append({"name": column, "cells": cells.tolist()})
    archive.writestr(f"{name}.json", json.dumps({"rows": rows, "columns": entries}, ensure_ascii=False))


def unpack_columns(archive: zipfile.ZipFile, name: str) -> list[tuple[str, np.ndarray]]:
    """Raises one of `DAMAGE` if the content is not as `pack_columns` leaves it."""
    described = json.loads(archive.read(f"{name}.json"))
    rows, entries = int(described["rows"]), described["columns"]
    count = sum("cells" not in entry for entry in entries)
    numbers = iter(np.frombuffer(archive.read(f"{name}.f64"), _FLOAT).astype(float).reshape(count, rows))
    columns = []
    for entry in entries:
        cells = np.array(entry["cells"], dtype=object) if "cells" in entry else next(numbers)
        if cells.shape != (rows,) or not isinstance(entry["name"], str):
            raise ValueError(f"a column of {name} does not fit")
        columns.append((entry["name"], cells))
    return columns
