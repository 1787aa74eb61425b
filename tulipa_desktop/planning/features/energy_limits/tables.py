"""The most and the least that an asset puts out over periods."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.tables.columns import switch
from tulipa_desktop.planning.tables.rules import under_tulipa
from tulipa_desktop.study.schema import CellType, Column

ENERGY_LIMITS = "use_energy_limits"
ENERGY_LIMIT_NAMES = ("max_energy_timeframe_partition", "min_energy_timeframe_partition")

ENERGY_LIMITS_SETTINGS = (
    switch(ENERGY_LIMITS, "Energy limits", help="The most or least that an asset puts out over periods."),
)

_limit = partial(Column, feature=ENERGY_LIMITS, group="Energy limits")
ENERGY_LIMIT_COLUMNS = tuple(
    column
    for side, word, extreme in (("max", "Maximum", "most"), ("min", "Minimum", "least"))
    for column in (
        _limit(
            f"{side}_energy_timeframe_partition",
            f"{word} energy",
            CellType.NUMBER,
            unit="MWh",
            empty_means="no limit",
            help=f"The {extreme} that flows out of it in a period. A seasonal partition pools several periods.",
            wording=under_tulipa(
                help=f"The {extreme} that flows out of it in a period, counted as MW times timesteps. A seasonal "
                "partition pools several periods."
            ),
            allows_infinity=side == "max",
            exports="kept",
        ),
        _limit(
            f"{side}_energy_profile",
            f"{word} energy profile",
            CellType.TEXT,
            refers_to="timeframe_profiles",
            help="What that limit is multiplied by in each period.",
            empty_means="constant",
            advanced=True,
            exports={"tulipa": "kept", "pypsa": "lost"},
        ),
    )
)
