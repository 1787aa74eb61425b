"""A policy's cuts as result tables, which is how they are saved with the project, and back again."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tulipa_desktop.operation.model.periods import INFLOW_STATE
from tulipa_desktop.results.result import CUTS, Result
from tulipa_desktop.solver.policy.problem import Cuts
from tulipa_desktop.study.problems import StudyError, counted, listed

_CONSTANT = "Constant"


def cut_tables(cuts: list[Cuts], states: list[str]) -> dict[str, pd.DataFrame]:
    sizes, numbers = [len(each.constants) + 1 for each in cuts], np.arange(len(cuts)) + 1
    rows = [np.empty((0, len(states) + 1))]
    for each in cuts:
        rows += [np.append(each.floor, np.zeros(len(states))), np.column_stack([each.constants, each.slopes])]
    keys = [numbers.repeat(sizes), np.array([cut for size in sizes for cut in range(size)], dtype=np.int64)]
    extremes = np.array([(each.lowest, each.highest) for each in cuts]).reshape(2 * len(cuts), len(states))
    sides = [numbers.repeat(2), np.array(["lowest", "highest"] * len(cuts), dtype=object)]
    return {
        CUTS: pd.DataFrame(
            np.vstack(rows) + 0.0,
            pd.MultiIndex.from_arrays(keys, names=("period", "cut")),
            pd.Index([_CONSTANT, *states], dtype=object),
        ),
        "visited_states": pd.DataFrame(
            np.where(np.isfinite(extremes), extremes, np.nan),
            pd.MultiIndex.from_arrays(sides, names=("period", "extreme")),
            pd.Index(states, dtype=object),
        ),
    }


def saved_memory(result: Result) -> int:
    """The inflow memory that its cuts were trained with."""
    return len({name.partition(":")[0] for name in result.tables[CUTS].columns if name.startswith(INFLOW_STATE)})


def saved_cuts(result: Result, states: list[str], futures: int) -> list[Cuts]:
    """For a study with these states, and so many periods that have a future. Raises `StudyError` if they do not fit."""
    table, remedy = result.tables[CUTS], "Train a new policy for it."
    if differing := sorted({*states} ^ {*table.columns[1:]}):
        raise StudyError(
            "The saved policy is for other reservoirs, batteries or inflow memory than this study has. They differ in "
            f"{listed(differing)}. {remedy}"
        )
    periods = table.index.get_level_values("period").to_numpy()
    if (count := int(periods.max(initial=0))) != futures:
        raise StudyError(
            f"The saved policy values the water after {counted(count, 'period')}, and this study needs it after "
            f"{futures:,}. Give the study the same periods and horizon, or train a new policy."
        )
    numbers, extremes = table[[_CONSTANT, *states]].to_numpy(), result.tables["visited_states"][states].to_numpy()
    cuts = []
    for at in range(futures):
        own, (lowest, highest) = numbers[periods == at + 1], extremes[2 * at : 2 * at + 2]
        visited = np.nan_to_num(lowest, nan=np.inf), np.nan_to_num(highest, nan=-np.inf)
        cuts.append(Cuts(float(own[0, 0]), own[1:, 0], own[1:, 1:], *visited))
    return cuts
