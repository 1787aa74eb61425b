"""The choice between the physical rules and IARA's."""

from __future__ import annotations

from tulipa_desktop.operation.tables.columns import text
from tulipa_desktop.study.schema import StudyView

PHYSICAL, IARA = "physical", "iara"

RULES = text(
    "rules",
    "Rules",
    default=PHYSICAL,
    choices=(PHYSICAL, IARA),
    group="Model",
    help="Choose iara only to reproduce IARA's answer. Among other things, a deficit may then exceed its load.",
    since_format=3,
)


def is_physical(inputs: StudyView) -> bool:
    return bool(inputs.setting(RULES.name) != IARA)
