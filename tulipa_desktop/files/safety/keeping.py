"""What becomes of a file that is in the way and is not ours. Unless the caller says otherwise, a copy is kept."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Literal

from tulipa_desktop.files.safety.seals import Seal
from tulipa_desktop.study.problems import Problem, warning

Policy = Literal["keep", "ask", "replace"]

_KEPT = re.compile(r".*_kept_[0-9]+")


class InTheWayError(Exception):
    """The policy is to ask. Nothing has been written."""

    def __init__(self, paths: Sequence[Path], losses: Sequence[str] = ()) -> None:
        super().__init__(paths)
        self.paths, self.losses = list(paths), list(losses)


@dataclass
class Keeper:
    policy: Policy = "keep"
    author: str = ""  # what the window writes may hold hours of edits, so a script never takes it for its own
    remarks: list[Problem] = field(default_factory=list)  # for the caller to show

    def signed(self, seal: Seal) -> Seal:
        return replace(seal, study=self.author + seal.study) if seal.study else seal

    def places_for(self, paths: Sequence[Path], losses: Sequence[str] = ()) -> dict[Path, Path]:
        """Where each is to be kept, if at all."""
        if paths and self.policy == "ask":
            raise InTheWayError(paths, losses)
        return {path: kept_name(path) for path in paths if self.policy == "keep"}

    def note(self, places: dict[Path, Path]) -> None:
        self.remarks += [
            warning(f"{path} may have held other work, so what was there is kept as {place.name}.")
            for path, place in places.items()
        ]


_keeper: ContextVar[Keeper | None] = ContextVar("keeper", default=None)


@contextmanager
def keeping(policy: Policy = "keep", author: str = "") -> Iterator[list[Problem]]:
    """Gives the remarks on what is written inside the block."""
    token = _keeper.set(made := Keeper(policy, author))
    try:
        yield made.remarks
    finally:
        _keeper.reset(token)


def keeper() -> Keeper:
    return _keeper.get() or Keeper()


def kept_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem[:200]}_kept_{number}") for number in count(1))
    return next(each for each in names if not each.exists() and not each.is_symlink())


def is_kept(path: Path) -> bool:
    return _KEPT.fullmatch(path.stem) is not None
