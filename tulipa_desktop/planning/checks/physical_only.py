"""What Tulipa has no rule for. It needs physical rules, and an export to Tulipa leaves it out."""

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import OF_STARTS, STATE_BEFORE
from tulipa_desktop.planning.tables.time import LENGTH_PROFILE
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.validation import ValidationReport

PHYSICAL_ONLY = {
    "assets": (*OF_STARTS, *STATE_BEFORE),
    "rep_periods": (LENGTH_PROFILE,),
    "years": ("duration", "weight"),
}


def is_filled(inputs: Inputs, table: str, column: str) -> np.ndarray:
    """Rows in which a cell reaches the model, and is not as if it were empty."""
    cells = inputs.given(table, column)
    return np.asarray(
        inputs.counts(table, column) & ~empty(cells) & (cells != inputs.schema[table].column(column).default)
    )


def refuse_physical_only(report: ValidationReport) -> None:
    for table, columns in PHYSICAL_ONLY.items():
        for column in columns:
            label = report.inputs.schema[table].column(column).label
            message = f"Tulipa's rules have no '{label}'. Empty it, or switch to physical rules in Settings."
            report.each("error", table, is_filled(report.inputs, table, column), column, message)
