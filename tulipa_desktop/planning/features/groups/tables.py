"""Limits on what several assets build together."""

from __future__ import annotations

from dataclasses import replace

from tulipa_desktop.planning.tables.columns import ACTIVE, ASSET, advanced_table, named_table, number, switch, text
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.schema import NOTES_COLUMN

GROUPS = "use_groups"

GROUPS_SETTINGS = (switch(GROUPS, "Investment groups", help="Limits on what several assets build together."),)

GROUP_TABLE = named_table(
    "investment_groups",
    "Investment groups",
    "investment group",
    "Limits on what several assets build in a year.",
    (
        text("name", "Name", help="What the group is called.", required=True),
        ACTIVE,
        YEAR,
        *(
            number(
                f"{side}_investment",
                label,
                help=f"The {side}imum of its members' new MW, or of their weighted units.",
                empty_means="no limit",
                allows_infinity=side == "max",
            )
            for side, label in (("min", "At least"), ("max", "At most"))
        ),
        NOTES_COLUMN,
    ),
    feature=GROUPS,
    exports={"tulipa": "kept", "pypsa": "lost"},
)

MEMBERS = advanced_table(
    "group_members",
    "Group members",
    "group member",
    "The assets in each investment group.",
    (
        text("group", "Group", help="The group.", required=True, refers_to="investment_groups"),
        replace(ASSET, help="An investable asset."),
        number("coefficient", "Weight", help="What each new unit counts for.", empty_means="its unit size"),
    ),
    key=("group", "asset"),
    feature=GROUPS,
    exports={"tulipa": "kept", "pypsa": "lost"},
)
