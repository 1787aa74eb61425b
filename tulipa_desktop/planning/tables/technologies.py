"""Technologies: what all assets of one sort, and their flows, have in common."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tulipa_desktop.planning.features.limits.tables import LIMITS
from tulipa_desktop.planning.tables.assets_and_flows import ASSET_TYPES, ASSETS, FLOWS
from tulipa_desktop.planning.tables.columns import advanced_table, flag, named_table, text
from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.labels import LOOKS, REGION, TECHNOLOGIES, TECHNOLOGY, TECHNOLOGY_NAME
from tulipa_desktop.study.schema import NOTES_COLUMN, Column, StudyView, Table

# What tells one asset or flow from another, or belongs to its own place in time.
_NEVER_SHARED = ("type", "active", "carrier", "is_transport", "is_seasonal", TECHNOLOGY, REGION)


def _handed_down(heirs: Table, in_sight: tuple[str, ...]) -> list[Column]:
    return [
        replace(
            column,
            default=None,
            implied=None,
            yearly=None,
            applies=None,
            options_by_row=None,
            peak_fills="",
            wording=column.wording and replace(column.wording, empty_means=None),
            empty_means="not set",
            advanced=column.name not in in_sight,
            is_handed_down=True,
        )
        for column in heirs.columns
        if column.name not in (*heirs.key, *_NEVER_SHARED) and not column.is_remark
    ]


TECHNOLOGY_TABLE = named_table(
    TECHNOLOGIES,
    "Technologies",
    "technology",
    "What the assets of one technology have in common. An asset's empty cells are as here.",
    (
        TECHNOLOGY_NAME,
        text(
            "asset_type",
            "Type",
            help="The type of a new asset of this technology. With it, the technology is in the palette.",
            choices=ASSET_TYPES,
            is_remark=True,
        ),
        *LOOKS,
        flag(
            "follows_weather",
            "Follows the weather",
            help="What its availability profile offers and is not used counts as curtailed.",
            default=None,
            empty_means="no",
            exports="immaterial",
        ),
        flag(
            "is_renewable",
            "Renewable",
            help="Its output counts towards a limit on renewable energy. Of a store, only the natural inflow does.",
            default=None,
            empty_means="if it follows the weather",
            feature=LIMITS,
            exports="lost",
        ),
        flag(
            "is_unserved",
            "Stands for unserved energy",
            help="What it supplies counts as demand that is not met.",
            exports="immaterial",
        ),
        *_handed_down(ASSETS, in_sight=("investable", "overnight_cost", "fixed_cost", "technical_lifetime")),
        NOTES_COLUMN,
    ),
    exports="converted",
)
TECHNOLOGY_FLOW_TABLE = advanced_table(
    TECHNOLOGY_FLOWS,
    "Technology flows",
    "technology flow",
    "What the flows into or out of one technology's assets have in common. A flow's empty cells are as here.",
    (
        text(TECHNOLOGY, "Technology", help="The technology.", required=True, refers_to=TECHNOLOGIES),
        text(
            "direction",
            "Direction",
            help="Whether the flow goes into the asset or comes out of it.",
            required=True,
            choices=(INPUT, OUTPUT),
        ),
        text("carrier", "Carrier", help="The carrier of the flows that it is for.", empty_means="any"),
        *_handed_down(FLOWS, in_sight=("variable_cost", "efficiency", "emission_factor")),
    ),
    key=(TECHNOLOGY, "direction", "carrier"),
    named_by=(TECHNOLOGY, "direction"),
    belongs_to=TECHNOLOGIES,
    exports="converted",
)


def technology_says(inputs: StudyView, column: str) -> tuple[np.ndarray, np.ndarray]:
    """For each asset: whether its technology has that box ticked, and whether it says anything."""
    rows = inputs.referenced("assets", TECHNOLOGY)
    is_said = np.append(~empty(inputs.cells(TECHNOLOGIES)[column]), False)[rows]
    return np.append(inputs.values(TECHNOLOGIES, column), False)[rows], is_said


def follows_weather(inputs: StudyView) -> np.ndarray:
    """For each asset. What such a producer leaves unused is curtailed. An idle plant with outages is just idle."""
    return technology_says(inputs, "follows_weather")[0] & (inputs.values("assets", "type") == "producer")


def is_renewable(inputs: StudyView) -> np.ndarray:
    """For each asset."""
    is_ticked, is_said = technology_says(inputs, "is_renewable")
    return np.where(is_said, is_ticked, follows_weather(inputs))


def has_availability(inputs: StudyView) -> np.ndarray:
    """For each asset: whether it is a real producer with an availability profile, in its own row or for some year."""
    has_profile = np.append(inputs.values("assets", "availability_profile") != "", False)
    by_year = inputs.in_use("asset_years") & (inputs.values("asset_years", "availability_profile") != "")
    has_profile[inputs.owners("asset_years")[by_year]] = True
    return has_profile[:-1] & (inputs.values("assets", "type") == "producer") & ~is_unserved(inputs)


def is_unserved(inputs: StudyView) -> np.ndarray:
    """For each asset: whether it is a producer that stands for unserved energy."""
    return technology_says(inputs, "is_unserved")[0] & (inputs.values("assets", "type") == "producer")
