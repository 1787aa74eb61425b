"""The declarations of profiles, representative periods and partitions."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from tulipa_desktop.planning.features.commitment.tables import COMMITMENT
from tulipa_desktop.planning.features.scenarios.tables import SCENARIO
from tulipa_desktop.planning.tables.columns import (
    CIRCUIT,
    SMALLEST_FACTOR,
    WHICH_CIRCUIT,
    asset_reference,
    number,
    profile,
    text,
    whole_number,
)
from tulipa_desktop.planning.tables.storage import STORAGE
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.schema import CellType, Column, StudyView, Table, counting

MOST_TIMESTEPS = 1_000_000
LENGTH_PROFILE = "length_profile"

_count = partial(whole_number, minimum=1, maximum=MOST_TIMESTEPS)
_time_table = partial(Table, section="Time", advanced=True)

_SERIES = Column("", "", CellType.NUMBER, "A share of a capacity or of a peak, or a price or the weather.", unit="p.u.")
_PERIOD = _count("period", "Period", help="The number of a day, week or other period, from 1.", required=True)
_ASSET = asset_reference("asset", "Asset", help="The asset that is kept in blocks.")
_FOR_REP_PERIOD = _count(
    "rep_period",
    "Representative period",
    help="The representative period that is divided.",
    empty_means="all of them",
    refers_to="rep_periods",
)
_BLOCKS = (
    text(
        "specification",
        "Specification",
        help="How the partition is written.",
        default="uniform",
        choices=("uniform", "explicit", "math"),
    ),
    text(
        "partition",
        "Partition",
        required=True,
        help="The lengths of the blocks. Uniform: 3. Explicit: 4;2;6. Math: 2x3+1x6, two blocks of 3 and one of 6.",
    ),
)


def _next_timesteps(inputs: StudyView, count: int) -> dict[str, np.ndarray]:
    """First the timesteps that the representative periods still lack, then more at the end of the last."""
    taken = set(inputs.keys("profiles", ("rep_period", "timestep")))
    periods = sorted(each for each in inputs.keys("rep_periods", ("rep_period", "num_timesteps")) if sum(each) > 0)
    wanted = ((number, step + 1.0) for number, steps in periods for step in range(int(min(steps, MOST_TIMESTEPS))))
    keys = list(islice((key for key in wanted if key not in taken), count))
    number, step = max((key for key in (*taken, *keys) if np.isfinite(sum(key))), default=(1.0, 0.0))
    keys += [(number, step + more) for more in range(1, count - len(keys) + 1)]
    numbers, steps = np.array(keys).reshape(count, 2).T
    is_one_period = not periods and number == 1
    return {"timestep": steps} if is_one_period else {"rep_period": numbers, "timestep": steps}


def _step_hours(inputs: StudyView) -> float:
    return next((hours for hours in inputs.values("rep_periods", "resolution").tolist() if 0 < hours < np.inf), 1.0)


PROFILES = _time_table(
    "profiles",
    "Profiles",
    "profile",
    "Time series: a row for each timestep, and a column for each profile.",
    (
        _count(
            "rep_period",
            "Representative period",
            help="The representative period that the timestep belongs to.",
            default=1.0,
            advanced=True,
            refers_to="rep_periods",
            kind_checks_reference=True,
        ),
        _count("timestep", "Timestep", help="The number of the timestep in its period, from 1.", required=True),
    ),
    key=("rep_period", "timestep"),
    series=_SERIES,
    advanced=False,
    next_keys=_next_timesteps,
    step_hours=_step_hours,
    described_in="profile_units",
    kept_whole_in="full_profiles",
    exports="kept",
)

_fact = partial(number, is_remark=True)
PROFILE_UNITS = _time_table(
    "profile_units",
    "Profile units",
    "profile unit",
    "What is remembered of imported profiles. It does not affect the model.",
    (
        _fact("profile", "Profile", type=CellType.TEXT, help="The profile that this is about.", required=True),
        _fact("unit", "Unit", type=CellType.TEXT, help="That of its values, or of its peak if it has one."),
        _fact("peak", "Peak", help="What it was divided by. A consumer that takes it gets this as its peak demand."),
        _fact("latitude", "Latitude", help="Where its weather was measured.", unit="°", minimum=-90, maximum=90),
        _fact("longitude", "Longitude", help="East is positive.", unit="°", minimum=-180, maximum=180),
        _fact("source", "Source", type=CellType.TEXT, help="Where it came from."),
    ),
    key=("profile",),
    is_backstage=True,
)

FULL_PROFILES = _time_table(
    "full_profiles",
    "Full profiles",
    "full profile",
    "The profiles as they were before they were reduced to representative periods. They do not affect the model.",
    (_count("timestep", "Timestep", help="The number of the timestep, from 1.", required=True, is_remark=True),),
    key=("timestep",),
    series=replace(_SERIES, is_remark=True),
    next_keys=counting("full_profiles", "timestep"),
    is_backstage=True,
)

REP_PERIODS = _time_table(
    "rep_periods",
    "Representative periods",
    "representative period",
    "The stretches of time that are modelled. Without any, time is one hourly period as long as the profiles.",
    (
        _count("rep_period", "Representative period", help="Its number.", required=True),
        _count("num_timesteps", "Timesteps", help="How many timesteps it has.", required=True),
        number(
            "resolution",
            "Resolution",
            help="The length of one timestep.",
            unit="h",
            default=1.0,
            minimum=SMALLEST_FACTOR,
        ),
        profile(
            LENGTH_PROFILE,
            "Length profile",
            help="For timesteps of unequal length: what the resolution is multiplied by in each.",
            empty_means="all equally long",
            advanced=True,
            exports={"tulipa": "lost", "pypsa": "converted"},
        ),
        replace(YEAR, empty_means="every year without its own"),
        _count(
            "first_timestep",
            "Taken from timestep",
            help="Where it begins in the full profiles, which gives it its dates. Reducing fills this in.",
            empty_means="unknown",
            advanced=True,
            exports="immaterial",
        ),
        Column(
            "repeats",
            "Follows itself",
            CellType.BOOLEAN,
            "Its first timestep follows its last for starts, minimum times and ramps, as it does for a cyclic store.",
            empty_means="if it counts more than once, or the study covers a year",
            feature=COMMITMENT,
            advanced=True,
            since_format=3,
            exports="converted",
        ),
        Column(
            "holds_peak",
            "Holds the peak",
            CellType.BOOLEAN,
            "Reducing has kept it as it was, and has scaled only the others to keep each profile's mean.",
            advanced=True,
            is_remark=True,
        ),
    ),
    key=("rep_period",),
    implied_key=1.0,
    next_keys=counting("rep_periods", "rep_period"),
    exports="kept",
)

MAPPING = _time_table(
    "rep_periods_mapping",
    "Period mapping",
    "mapping row",
    "Which representative periods stand for each period of the year. Without it, each counts once, in order.",
    (
        _PERIOD,
        _count(
            "rep_period",
            "Representative period",
            help="A representative period that stands for the period.",
            required=True,
            refers_to="rep_periods",
        ),
        number("weight", "Weight", help="How many times it counts in the period.", default=1.0, minimum=0),
        SCENARIO,
    ),
    key=("period", "rep_period", "scenario"),
    next_keys=counting("rep_periods_mapping", "period"),
    exports={"tulipa": "kept", "pypsa": "converted"},
)

TIMEFRAME_PROFILES = _time_table(
    "timeframe_profiles",
    "Seasonal profiles",
    "seasonal profile",
    "Limits on seasonal levels and energy: a row for each period, and a column for each profile.",
    (_PERIOD,),
    key=("period",),
    series=_SERIES,
    next_keys=counting("timeframe_profiles", "period"),
    exports={"tulipa": "kept", "pypsa": "lost"},
)

FLOW_PARTITIONS = _time_table(
    "flow_partitions",
    "Flow partitions",
    "flow partition",
    "Flows that keep one value for a block of several timesteps, which makes the model smaller.",
    (
        asset_reference("from_asset", "From", help="The asset that the flow leaves."),
        asset_reference("to_asset", "To", help="The asset that the flow reaches."),
        _FOR_REP_PERIOD,
        *_BLOCKS,
        WHICH_CIRCUIT,
    ),
    key=("from_asset", "to_asset", "rep_period", CIRCUIT),
    told_apart_by=CIRCUIT,
    named_by=("from_asset", "to_asset"),
    belongs_to="flows",
    exports={"tulipa": "kept", "pypsa": "lost"},
)

ASSET_PARTITIONS = _time_table(
    "asset_partitions",
    "Asset partitions",
    "asset partition",
    "Storage levels, commitment and voltage angles that are followed in blocks of timesteps.",
    (_ASSET, _FOR_REP_PERIOD, *_BLOCKS),
    key=("asset", "rep_period"),
    named_by=("asset",),
    belongs_to="assets",
    exports={"tulipa": "kept", "pypsa": "lost"},
)

TIMEFRAME_PARTITIONS = _time_table(
    "timeframe_partitions",
    "Seasonal partitions",
    "seasonal partition",
    "Seasonal storage levels, and energy limits, that are followed in blocks of periods.",
    (_ASSET, *_BLOCKS, YEAR),
    key=("asset", "year"),
    named_by=("asset",),
    belongs_to="assets",
    exports={"tulipa": "kept", "pypsa": "lost"},
)

PERIODS = _time_table(
    "periods",
    "Period lengths",
    "period length",
    "For the standing loss of seasonal storage. Without a row, a period is as long as its mapping makes it.",
    (_PERIOD, _count("num_timesteps", "Timesteps", help="How many timesteps it lasts.", required=True), YEAR),
    key=("period", "year"),
    next_keys=counting("periods", "period"),
    feature=STORAGE,
    is_rare=True,
    exports={"tulipa": "kept", "pypsa": "lost"},
)

TIME_TABLES = (
    PROFILES,
    REP_PERIODS,
    MAPPING,
    TIMEFRAME_PROFILES,
    FLOW_PARTITIONS,
    ASSET_PARTITIONS,
    TIMEFRAME_PARTITIONS,
    PERIODS,
    PROFILE_UNITS,
    FULL_PROFILES,
)
