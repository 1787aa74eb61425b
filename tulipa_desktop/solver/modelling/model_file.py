"""Writes a model as an LP or MPS file, with names that say what each variable and row is."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from anyascii import anyascii

from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.program import Program


def write_model_file(arrays: Arrays, program: Program, path: Path) -> None:
    """The path's suffix chooses the format."""
    model, matrix, spelt = highspy.HighsLp(), arrays.matrix, dict[str, object]()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = arrays.cost, arrays.column_lower, arrays.column_upper
    model.row_lower_, model.row_upper_, model.offset_ = arrays.row_lower, arrays.row_upper, arrays.offset
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    if arrays.integer.any():
        model.integrality_ = [highspy.HighsVarType(int(each)) for each in arrays.integer.tolist()]

    @cache
    def word(part: object) -> str:
        """Spelt in plain Latin letters, and never the same for two elements."""
        stem = text = re.sub("[^A-Za-z0-9]", "_", anyascii(str(part)))[:60] or "_"
        while isinstance(part, str) and spelt.setdefault(text, part) != part:
            text = f"{stem}_{len(spelt)}" if text == stem else f"{text}_"
        return text

    def names(family: str, keys: Iterable[Any]) -> list[str]:
        return [f"{family}({','.join(map(word, key if isinstance(key, tuple) else [key]))})" for key in keys]

    model.col_names_ = [name for each in program.variables for name in names(each.name, each.index.keys())]
    rows = (np.array(names(each.name, each.index.keys()), dtype=object)[each.entries] for each in program.constraints)
    model.row_names_ = [name for each in rows for name in each]
    highs = highspy.Highs()
    highs.silent()
    if highspy.HighsStatus.kError in (highs.passModel(model), highs.writeModel(str(path))):
        raise OSError("the solver could not write the model")
