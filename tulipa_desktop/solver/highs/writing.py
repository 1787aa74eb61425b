"""Has HiGHS write a model file. It changes the working folder, so it belongs in the solver's process."""

from __future__ import annotations

import contextlib
import secrets
from pathlib import Path

import highspy

from tulipa_desktop.solver.highs.messages import ModelFile


def write_file(wanted: ModelFile) -> str:
    """Writes the file, or gives why that failed. On Windows, HiGHS can open only a path that is all ASCII."""
    given, model = wanted.model, highspy.HighsLp()
    model.num_row_, model.num_col_ = len(given.row_lower), len(given.cost)
    model.col_cost_, model.col_lower_, model.col_upper_ = given.cost, given.column_lower, given.column_upper
    model.row_lower_, model.row_upper_, model.offset_ = given.row_lower, given.row_upper, given.offset
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = given.starts, given.columns, given.coefficients
    if given.integer.any():
        model.integrality_ = [highspy.HighsVarType(int(each)) for each in given.integer.tolist()]
    model.col_names_, model.row_names_ = wanted.column_names, wanted.row_names
    highs, plain = highspy.Highs(), Path(f".{secrets.token_hex(8)}{wanted.path.suffix}")
    highs.silent()
    try:
        with contextlib.chdir(wanted.path.parent):
            plain.touch()  # HiGHS crashes on a file that it cannot make
            has_failed = highspy.HighsStatus.kError in (highs.passModel(model), highs.writeModel(str(plain)))
            plain.replace(wanted.path)
    except OSError as fault:
        return fault.strerror or str(fault)
    return "the solver could not write the model" if has_failed else ""
