"""The model as an LP or MPS file."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from tulipa_desktop.files.safety.atomic import is_ours, replacing
from tulipa_desktop.files.safety.seals import MODEL, sealed_line

_LAST_WORDS = {".lp": b"end", ".mps": b"ENDATA"}


def write_model(write: Callable[[Path], None], path: Path) -> None:
    """`write` is HiGHS, which goes by the suffix, and reports success even if the disk fills up."""
    suffix = path.suffix.lower()
    with replacing(path, keeps_old=not is_ours(path, MODEL)) as temporary:
        written = temporary.with_name(temporary.name + suffix)
        try:
            write(written)
            with written.open("rb") as content, temporary.open("wb") as file:
                content.seek(max(0, written.stat().st_size - 20))
                if content.read().splitlines()[-1:] != [_LAST_WORDS[suffix]]:
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                content.seek(0)
                file.write(sealed_line(written, MODEL, suffix))
                shutil.copyfileobj(content, file)
        finally:
            written.unlink(missing_ok=True)
