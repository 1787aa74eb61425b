"""Which rules a study follows: those of physics and ordinary finance, or those of Tulipa's code."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tulipa_desktop.planning.tables.columns import text
from tulipa_desktop.study.schema import StudyView, Wording

RULES, PHYSICAL, TULIPA = "rules", "physical", "tulipa"

RULES_SETTING = text(
    RULES,
    "Rules",
    default=PHYSICAL,
    choices=(PHYSICAL, TULIPA),
    in_format_1=TULIPA,
    group="Study",
    help="Physical rules follow physics and ordinary finance. Tulipa's give the answer of Tulipa 0.22, also where "
    "that breaks them.",
    exports="converted",
)


def is_physical(inputs: StudyView) -> bool:
    return bool(inputs.setting(RULES) != TULIPA)


def under_tulipa(unit: str | None = None, help: str | None = None, empty_means: str | None = None) -> Wording:
    return Wording("Under Tulipa's rules", lambda inputs: not is_physical(inputs), unit, help, empty_means)


def implied_unless(
    other_rules: Wording, empty_means: str, values: Callable[[StudyView, str], np.ndarray | float]
) -> dict[str, Any]:
    """The fields of a column whose empty cells follow from others. Under those rules they have the plain default."""

    def implied(inputs: StudyView, table: str) -> np.ndarray:
        return np.broadcast_to(np.nan if other_rules.holds(inputs) else values(inputs, table), inputs.length(table))

    return {"empty_means": empty_means, "implied": implied, "wording": other_rules}


physically_implied = partial(implied_unless, under_tulipa(empty_means=""))
