"""Writing that leaves what was there whole if anything goes wrong."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tulipa_desktop.study.problems import StudyError

_LOCKED_ON_WINDOWS = (32, 33)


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
            temporary.replace(path)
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
        try:
            yield staging / "new"
            new = list((staging / "new").iterdir())
            for path in new:
                _flush(path)
            _move_all([(path, staging / path.name) for path in old] + [(path, folder / path.name) for path in new])
        finally:
            shutil.rmtree(staging, ignore_errors=True)
            if not existed:
                with suppress(OSError):
                    folder.rmdir()  # only if it stayed empty


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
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
