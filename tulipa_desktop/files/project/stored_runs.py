"""Runs that stay in their archive until they are wanted, and go into the next one as they are."""

from __future__ import annotations

import copy
import struct
import zipfile
from collections.abc import Callable
from typing import Any, TypeVar

from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job


class _Later:
    """One field of a dataclass is read when it is first asked for."""

    def __getattr__(self, name: str) -> Any:
        if (read := vars(self).get("_later", {}).get(name)) is None:
            raise AttributeError(name)
        return vars(self).setdefault(name, read())

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in [*vars(self), *vars(self).get("_later", ())] if name != "_later"}


class StoredJob(_Later, Job):
    pass


class StoredResult(_Later, Result):
    pass


T = TypeVar("T", bound=_Later)


def deferred(made: T, field: str, read: Callable[[], Any]) -> T:
    del vars(made)[field]
    vars(made)["_later"] = {field: read}
    return made


def copy_packed(source: zipfile.ZipFile, content: bytes, name: str, target: zipfile.ZipFile, new_name: str) -> None:
    """`content` is the whole source. zipfile has no way to copy an entry without unpacking and packing it."""
    entry = copy.copy(source.getinfo(name))
    start = entry.header_offset + 30 + sum(struct.unpack_from("<HH", content, entry.header_offset + 26))
    assert target.fp
    target.fp.seek(target.start_dir)
    entry.filename, entry.extra, entry.header_offset = new_name, b"", target.start_dir
    target.fp.write(entry.FileHeader())
    target.fp.write(memoryview(content)[start : start + entry.compress_size])
    target.filelist.append(entry)
    target.NameToInfo[new_name], target.start_dir = entry, target.fp.tell()
