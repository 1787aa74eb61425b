"""Output and levels that are prescribed in time."""

from functools import partial

from tulipa_desktop.planning.features.commitment.tables import COMMITMENT
from tulipa_desktop.planning.tables.columns import text
from tulipa_desktop.planning.tables.conditions import SHORT_TERM, SIZED
from tulipa_desktop.study.schema import where

# A profile in one of these columns may have empty cells.
SET_PROFILES = ("set_output_profile", "set_level_profile", "set_flow_profile")
_profile = partial(
    text,
    refers_to="profiles",
    feature=COMMITMENT,
    group="Schedule",
    advanced=True,
    empty_means="free",
    exports={"tulipa": "lost", "pypsa": "kept"},
)

ASSET_SCHEDULE_COLUMNS = (
    _profile(
        "min_output_profile",
        "Minimum output profile",
        help="The least share of its capacity, or of the units that are on, in each timestep. It goes before the "
        "minimum output.",
        empty_means="constant",
        applies=where("type", "producer", "conversion", called="producers and conversion"),
    ),
    _profile(
        "set_output_profile",
        "Set output profile",
        help="The MW that it must put out; for a store, less what it takes in. An empty cell leaves a timestep free.",
        applies=SIZED,
    ),
    _profile(
        "set_level_profile",
        "Set level profile",
        help="The MWh that it must hold at the end of a timestep. An empty cell leaves a timestep free.",
        applies=SHORT_TERM,
    ),
)
FLOW_SCHEDULE_COLUMNS = (
    _profile(
        "set_flow_profile", "Set flow profile", help="The MW that it must carry. An empty cell leaves a timestep free."
    ),
)
