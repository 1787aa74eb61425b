"""A model for an LP or MPS file, with names that say what each variable and row is."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from anyascii import anyascii

from tulipa_desktop.solver.highs.linear_program import LinearProgram
from tulipa_desktop.solver.highs.messages import ModelFile, Options
from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.program import Program


def model_file(arrays: Arrays, program: Program, path: Path) -> ModelFile:
    spelt: dict[str, object] = {}

    @cache
    def word(part: object) -> str:
        """Spelt in plain Latin letters, and never the same for two elements."""
        stem = text = re.sub("[^A-Za-z0-9]", "_", anyascii(str(part)))[:60] or "_"
        while isinstance(part, str) and spelt.setdefault(text, part) != part:
            text = f"{stem}_{len(spelt)}" if text == stem else f"{text}_"
        return text

    def names(family: str, keys: Iterable[Any]) -> list[str]:
        return [f"{family}({','.join(map(word, key if isinstance(key, tuple) else [key]))})" for key in keys]

    columns = [name for each in program.variables for name in names(each.name, each.index.keys())]
    rows = (np.array(names(each.name, each.index.keys()), dtype=object)[each.entries] for each in program.constraints)
    bounds = arrays.column_lower, arrays.column_upper, arrays.row_lower, arrays.row_upper
    model = LinearProgram(arrays.matrix, arrays.cost, arrays.offset, *bounds)
    request = model.request(Options(0.0, np.inf, "automatic"), arrays.integer)
    return ModelFile(request, columns, [name for each in rows for name in each], path)
