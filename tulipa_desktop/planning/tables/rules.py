"""Which rules a study follows: those of physics and ordinary finance, or those of Tulipa's code."""

from __future__ import annotations

from tulipa_desktop.planning.tables.columns import text
from tulipa_desktop.study.schema import StudyView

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
)


def is_physical(inputs: StudyView) -> bool:
    return bool(inputs.setting(RULES) != TULIPA)
