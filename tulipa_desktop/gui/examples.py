"""The bundled examples, by title."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tulipa_desktop.bundled import example_folders
from tulipa_desktop.files.text.csv_text import read_csv
from tulipa_desktop.study.schema import SETTINGS


@dataclass(frozen=True)
class Example:
    folder: Path
    title: str
    description: str

    @property
    def question(self) -> str:
        """The first that its description asks."""
        return next(iter(re.findall(r"[A-Z][^.?]*\?", self.description)), self.description)


@cache
def examples() -> list[Example]:
    settings = {path: {row[0]: row[1] for row in read_csv(path / f"{SETTINGS}.csv").rows} for path in example_folders()}
    return [Example(folder, values["title"], values["description"]) for folder, values in settings.items()]
