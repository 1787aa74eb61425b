"""Temporary files beside their target. Their names say whose they are, so that a killed save's can be removed."""

from __future__ import annotations

import os
import platform
import re
import secrets
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path

import psutil

NEW_FILES = "new"

_MACHINE = f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
_SCRATCH = re.compile(r"\.tulipa-desktop-([0-9a-f]{8})-([0-9]{1,9})-[0-9a-f]{8}\.tmp(?:\.lp|\.mps)?")
_DAY = 86_400


def scratch_in(folder: Path) -> Path:
    _remove_leftovers(folder)
    return folder / f".tulipa-desktop-{_MACHINE}-{os.getpid()}-{secrets.token_hex(4)}.tmp"


def _remove_leftovers(folder: Path) -> None:
    with suppress(OSError):
        for path in list(folder.glob(".tulipa-desktop-*")):
            with suppress(OSError):
                if not _is_abandoned(path):
                    continue
                if not path.is_dir():
                    path.unlink()
                elif {each.name for each in path.iterdir()} <= {NEW_FILES}:  # others were set aside, and are needed
                    shutil.rmtree(path)


def _is_abandoned(path: Path) -> bool:
    if not (found := _SCRATCH.fullmatch(path.name)):
        return False
    is_old = time.time() - path.stat().st_mtime > _DAY
    return is_old or (found[1] == _MACHINE and not psutil.pid_exists(int(found[2])))
