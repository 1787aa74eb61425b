"""Writing that leaves what was there whole if anything goes wrong."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tulipa_desktop.study.problems import StudyError

_LOCKED_ON_WINDOWS = (32, 33)
_DENIED_ON_WINDOWS = 5
_SECONDS_BETWEEN_TRIES = (0.05, 0.1, 0.2, 0.4, 0.8)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary file, which takes the place of `path` once it is complete and on the disk."""
    with _explained(path):
        path = path.resolve()  # through a link, so that it stays one
        _refuse_protected(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")
        try:
            yield temporary
            _flush(temporary)
            with suppress(OSError):
                shutil.copymode(path, temporary)
            _move(temporary, path)
        finally:
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def replacing_files(folder: Path, is_ours: Callable[[Path], bool]) -> Iterator[Path]:
    """Gives a temporary folder. Its files then take the place of those in `folder` that `is_ours` selects."""
    with _explained(folder):
        existed = folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        old = [path for path in folder.iterdir() if path.is_file() and is_ours(path)]
        for path in old:
            _refuse_protected(path)
        staging = folder / f".{secrets.token_hex(4)}.tmp"
        (staging / "new").mkdir(parents=True)
        aside, is_whole = [(path, staging / path.name) for path in old], True
        try:
            yield staging / "new"
            new = list((staging / "new").iterdir())
            for path in new:
                _flush(path)
            _move_all(aside + [(path, folder / path.name) for path in new])
        except _NotPutBack as fault:
            is_whole = False
            raise StudyError(
                f"{folder} could not be written, nor put back as it was. Close any program that has its files open, "
                f"and copy the earlier files back from {staging}."
            ) from fault
        finally:
            if is_whole:
                shutil.rmtree(staging, ignore_errors=True)
            if not existed:
                with suppress(OSError):
                    folder.rmdir()  # only if it stayed empty


class _NotPutBack(Exception):
    """Some files are still where they were set aside."""


def _move(source: Path, target: Path) -> None:
    """On Windows, a virus scanner or a synchronised folder holds a fresh file for a moment."""
    for seconds in _SECONDS_BETWEEN_TRIES:
        try:
            source.replace(target)
            return
        except PermissionError as fault:
            if getattr(fault, "winerror", None) not in (_DENIED_ON_WINDOWS, *_LOCKED_ON_WINDOWS):
                raise
            time.sleep(seconds)
    source.replace(target)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            _move(source, target)
            done.append((source, target))
    except BaseException:
        try:
            for source, target in reversed(done):
                _move(target, source)
        except OSError as fault:
            raise _NotPutBack from fault
        raise


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _refuse_protected(path: Path) -> None:
    if path.is_dir():
        raise StudyError(f"{path} is a folder. Choose another name.")
    if not path.exists():
        return
    # Renaming over a file works even when it is read-only, or open in a spreadsheet that will save over it again.
    if not path.stat().st_mode & 0o222:
        raise StudyError(f"{path.name} is read-only, so it was not replaced. Save under another name.")
    for lock, program in ((f"~${path.name}", "Excel"), (f".~lock.{path.name}#", "LibreOffice")):
        if path.with_name(lock).exists():
            raise StudyError(
                f"{path.name} is open in {program}, so it was not replaced. Close it there, or choose another name. "
                f"If it is not open, delete the leftover file {lock} beside it."
            )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as fault:
        if fault.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            reason = "the disk is full. Free some space, or save somewhere else"
        elif getattr(fault, "winerror", None) in _LOCKED_ON_WINDOWS:
            reason = "another program, such as Excel, has it open. Close it there, and try again"
        elif isinstance(fault, PermissionError) or fault.errno == errno.EROFS:
            reason = (
                "the folder is read-only, or a program such as Excel has the file open. Close it, or save elsewhere"
            )
        else:
            reason = f"{(fault.strerror or str(fault)).lower()}. Choose another place"
        raise StudyError(f"{path} could not be written: {reason}. What was there is unchanged.") from fault
