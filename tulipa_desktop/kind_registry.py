"""The kinds of study that the application knows."""

from __future__ import annotations

from dataclasses import dataclass

from tulipa_desktop.kind.interface import Kind
from tulipa_desktop.operation.kind import OPERATION
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.solver import machine
from tulipa_desktop.study.cell_checks import check_declarations
from tulipa_desktop.study.editing.variant_edits import variant_warnings
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.label_checks import check_technologies
from tulipa_desktop.study.problems import Problem, StudyError, errors_first, warning
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.validation import ValidationReport

KINDS = {kind.schema.kind: kind for kind in (PLANNING, OPERATION)}
_BYTES_TO_START, _BYTES_PER_VARIABLE = 80e6, 1200
_SHRINK_PLANNING = "Reduce it to representative periods, or give its flows coarser blocks under Time resolution."
_SHRINK_OPERATION = "Use fewer or longer subperiods, or fewer scenarios."


@dataclass(frozen=True)
class Checked:
    """What `find_problems` has found in these inputs, so that a solve need not look again."""

    inputs: Inputs
    problems: list[Problem]


def kind_of(study: Study) -> Kind:
    return KINDS[study.schema.kind]


def memory_needed(inputs: Inputs) -> int:
    """Roughly the bytes that building and solving take."""
    return int(_BYTES_TO_START + _BYTES_PER_VARIABLE * min(kind_of(inputs.study).variable_estimate(inputs), 1e15))


def memory_warning(inputs: Inputs) -> Problem | None:
    needed, free = memory_needed(inputs), machine.free_memory()
    if needed <= max(free, 2 * _BYTES_TO_START):
        return None
    return warning(
        f"This model needs roughly {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free. "
        + (_SHRINK_PLANNING if kind_of(inputs.study).reduction else _SHRINK_OPERATION)
    )


def find_problems(inputs: Inputs) -> list[Problem]:
    report = ValidationReport(inputs)
    check_declarations(report)
    check_technologies(report)
    kind_of(inputs.study).check(report)
    return errors_first([*inputs.study.notes, *report.problems, *variant_warnings(inputs)])


def refuse_errors(inputs: Inputs) -> None:
    if errors := [each for each in find_problems(inputs) if each.severity == "error"]:
        raise StudyError(errors)
