"""Each file that we write says what it holds and has a digest, so we can tell later that nobody has changed it."""

from __future__ import annotations

import hashlib
import json
import os
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from tulipa_desktop.home import home
from tulipa_desktop.study.study import Study

STUDY, STUDY_WITH_RUNS = "study", "study with runs"

_OPENING = "Written by Tulipa Desktop: "
_COMMENT_SIGNS = {".lp": "\\", ".mps": "*"}


@dataclass(frozen=True)
class Seal:
    holds: str
    study: str = ""  # its identity, where one study must not take another's place

    def may_replace(self, old: Seal | None, path: Path) -> bool:
        if old is None or (old.holds != self.holds and (old.holds, self.holds) != (STUDY, STUDY_WITH_RUNS)):
            return False
        return old.study == self.study or (path.is_dir() and self.study.endswith(identity_of(path)))


RESULTS, MODEL = Seal("results"), Seal("model")

# A file's size and time of change, by which we notice that something else has written it.
Stamp = tuple[int, int]


def stamp_of(path: Path | None) -> Stamp | None:
    try:
        status = path.stat() if path else None
    except OSError:
        return None
    return (status.st_size, status.st_mtime_ns) if status else None


def identity_of(path: Path) -> str:
    """Of a study that is read from there. It is a digest, so that a mailed file does not give the path away."""
    return hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:16]


def is_as_read(study: Study, path: Path) -> bool:
    """Whether the study came from that file, and nobody has changed the file since."""
    return study.identity == identity_of(path) and study.stamp == stamp_of(path)


def seal_archive(path: Path, seal: Seal) -> None:
    with zipfile.ZipFile(path, "a") as archive:
        archive.comment = _words(seal, _archive_digest(archive)).encode()


def sealed_line(content: Path, seal: Seal, suffix: str) -> bytes:
    """The comment that goes before that content in a model file."""
    return f"{_COMMENT_SIGNS[suffix]} {_words(seal, digest_of(content))}\n".encode()


def seal_on(path: Path) -> Seal | None:
    """None unless the file is just as we left it."""
    with suppress(OSError, ValueError, TypeError, zipfile.BadZipFile, NotImplementedError):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                words, digest = archive.comment, _archive_digest(archive)
        else:
            with path.open("rb") as file:
                words, digest = file.readline(500), _digest(file)
        holds, study, stated = json.loads(words.decode().partition(_OPENING)[2])
        return Seal(str(holds), str(study)) if stated == digest else None
    return None


def _record_of(folder: Path) -> Path:
    """Not in the folder itself, where scripts and version control would meet it."""
    return home() / "written" / f"{identity_of(folder)}.json"


def seal_folder(folder: Path, seal: Seal, digests: dict[str, str]) -> None:
    with suppress(OSError):  # without the record, the next writer only keeps more than it must
        _record_of(folder).parent.mkdir(parents=True, exist_ok=True)
        _record_of(folder).write_text(json.dumps([seal.holds, seal.study, digests]), encoding="utf-8")


def seal_in(folder: Path) -> tuple[Seal | None, dict[str, str]]:
    """Also the digest that each file had when we wrote it."""
    with suppress(OSError, ValueError, TypeError):
        holds, study, digests = json.loads(_record_of(folder).read_text(encoding="utf-8"))
        return Seal(str(holds), str(study)), dict(digests)
    return None, {}


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return _digest(file)


def _digest(file: IO[bytes]) -> str:
    """Version control may change the line ends, and that is nobody's work."""
    digest = hashlib.sha256()
    while chunk := file.read(1 << 20):
        digest.update(chunk.replace(b"\r", b""))
    return digest.hexdigest()[:24]


def _archive_digest(archive: zipfile.ZipFile) -> str:
    parts = [(each.filename, each.CRC, each.file_size) for each in archive.infolist()]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def _words(seal: Seal, digest: str) -> str:
    return _OPENING + json.dumps([seal.holds, seal.study, digest])
