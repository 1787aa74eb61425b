"""Writing that leaves what was there whole if anything goes wrong."""

from __future__ import annotations

import errno
import os
import platform
import re
import secrets
import shutil
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tulipa_desktop.files.safety.keeping import keeper
from tulipa_desktop.files.safety.seals import Seal, digest_of, seal_archive, seal_folder, seal_in, seal_on
from tulipa_desktop.study.problems import StudyError

_LOCKED_ON_WINDOWS = (32, 33)
_DENIED_ON_WINDOWS = 5
_NAMES_A_FILE = (".tulipa", ".xlsx", ".xlsb", ".ods", ".nc", ".h5", ".lp", ".mps", ".pdf", ".docx")
_SECONDS_BETWEEN_TRIES = (0.05, 0.1, 0.2, 0.4, 0.8)
_NEW_FILES = "new"
_MACHINE = f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
_SCRATCH = re.compile(r"\.tulipa-desktop-([0-9a-f]{8})-([0-9]{1,9})-[0-9a-f]{8}\.tmp(?:\.lp|\.mps)?")
_DAY = 86_400


@contextmanager
def replacing(path: Path, keeps_old: bool = False, losses: Sequence[str] = ()) -> Iterator[Path]:
    """Gives a temporary file, which takes the place of `path` once it is complete and on the disk.

    With `keeps_old`, what is there now goes to the keeper first, who is told of the `losses`.
    """
    with _explained(path):
        path = path.resolve()  # through a link, so that it stays one
        _refuse_protected(path)
        is_in_the_way = keeps_old and path.exists() and path.stat().st_size > 0
        places = keeper().places_for([path], losses) if is_in_the_way else {}
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary, copies = _scratch_in(path.parent), list(places.values())
        try:
            yield temporary
            _flush(temporary)
            with suppress(OSError):
                shutil.copymode(path, temporary)
            for copy in copies:
                shutil.copy2(path, copy)
                _flush(copy)
            _move(temporary, path)
            copies = []
            keeper().note(places)
        finally:
            for each in (temporary, *copies):
                with suppress(OSError):
                    each.unlink()


def remove(path: Path) -> None:
    """Under the same conditions as replacing it."""
    with _explained(path):
        _refuse_protected(path)
        path.unlink(missing_ok=True)


def is_ours(path: Path, seal: Seal) -> bool:
    """Whether a file with this seal may take its place unasked."""
    return keeper().signed(seal).may_replace(seal_on(path), path)


@contextmanager
def replacing_archive(path: Path, seal: Seal, may_go: bool = False, losses: Sequence[str] = ()) -> Iterator[Path]:
    """For a workbook or a project. If the old one `may_go`, its seal does not matter."""
    with replacing(path, not (may_go or is_ours(path, seal)), losses) as temporary:
        yield temporary
        seal_archive(temporary, keeper().signed(seal))


@contextmanager
def replacing_files(folder: Path, seal: Seal, would_mix: Callable[[Path], bool]) -> Iterator[Path]:
    """Gives a temporary folder, whose files then take the place of those that we wrote into `folder` before.

    Other files stay, unless they have the name of a new one or `would_mix` with them. Those go to the keeper.
    """
    if folder.suffix.lower() in _NAMES_A_FILE:
        raise StudyError(
            f"{folder.name} would be a folder of CSV files, and not a {folder.suffix} file. "
            f"Name the folder without '{folder.suffix}'."
        )
    with _explained(folder):
        existed, seal = folder.exists(), keeper().signed(seal)
        folder.mkdir(parents=True, exist_ok=True)
        staging, is_whole = _scratch_in(folder), True
        (fresh := staging / _NEW_FILES).mkdir(parents=True)
        try:
            yield fresh
            new = list(fresh.iterdir())
            digests = {path.name: digest_of(path) for path in new}
            old, foreign = _in_the_way(folder, digests, seal, would_mix)
            for path in old:
                _refuse_protected(path)
            places = keeper().places_for(foreign)
            for path in new:
                _flush(path)
            aside = [(path, places.get(path, staging / path.name)) for path in old]
            _move_all(aside + [(path, folder / path.name) for path in new])
            seal_folder(folder, seal, digests)
            keeper().note(places)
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


def _scratch_in(folder: Path) -> Path:
    """A temporary name that says whose it is, so that what a killed save leaves can be removed."""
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
                elif {each.name for each in path.iterdir()} <= {_NEW_FILES}:  # others were set aside, and are needed
                    shutil.rmtree(path)


def _is_abandoned(path: Path) -> bool:
    if not (found := _SCRATCH.fullmatch(path.name)):
        return False
    is_old = time.time() - path.stat().st_mtime > _DAY
    return is_old or (found[1] == _MACHINE and not psutil.pid_exists(int(found[2])))


def _in_the_way(
    folder: Path, new: dict[str, str], seal: Seal, would_mix: Callable[[Path], bool]
) -> tuple[list[Path], list[Path]]:
    """The files that have to go, and those among them that are not ours."""
    earlier, written = seal_in(folder)
    taken = {name.casefold() for name in (*new, *written)}
    old = [p for p in sorted(folder.iterdir()) if p.name.casefold() in taken or (p.is_file() and would_mix(p))]
    own = written if seal.may_replace(earlier, folder) else {}
    files = filter(Path.is_file, old)
    return old, [path for path in files if digest_of(path) not in (own.get(path.name), new.get(path.name))]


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
