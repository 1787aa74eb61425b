"""What a kind of study supplies. Files, solving and the window are written once against this."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from tulipa_desktop.solver.program import Family, Program, Solution
from tulipa_desktop.study.charts import ChartView
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.network import Network
from tulipa_desktop.study.report import Report
from tulipa_desktop.study.results import Result
from tulipa_desktop.study.schema import Schema, Table


@dataclass(frozen=True)
class Formulation:
    """A study's variables and costs. Each of `families` is still to be added to `program`, given `context`."""

    program: Program
    families: tuple[Family, ...]
    context: object
    result_tables: Callable[[Solution], dict[str, pd.DataFrame]]


@dataclass(frozen=True)
class Kind:
    label: str
    schema: Schema
    check: Callable[[Report], None]  # beyond what the declarations imply
    formulate: Callable[[Inputs], Formulation]
    result_tables: tuple[Table, ...]
    network: Callable[[Inputs], Network]
    charts: Callable[[Result], list[ChartView]]
