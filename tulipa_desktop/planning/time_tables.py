"""The declarations of profiles, representative periods and partitions."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.element_tables import SMALLEST_FACTOR
from tulipa_desktop.study.schema import CellType, Column, Table

MOST_TIMESTEPS = 1_000_000

_text = partial(Column, type=CellType.TEXT)
_count = partial(Column, type=CellType.INTEGER, minimum=1, maximum=MOST_TIMESTEPS)
_time_table = partial(Table, section="Time", advanced=True)

_SERIES = Column("", "", CellType.NUMBER, "A share of a capacity or of a peak, mostly from 0 to 1.", unit="p.u.")
_PERIOD = _count("period", "Period", help="The number of a day, week or other period, from 1.", required=True)
_ASSET = _text(
    "asset", "Asset", help="The storage asset whose level is kept in blocks.", required=True, refers_to="assets"
)
_FOR_REP_PERIOD = _count(
    "rep_period", "Representative period", help="The representative period that is divided.",
    empty_means="all of them", refers_to="rep_periods",
)  # fmt: skip
_BLOCKS = (
    _text(
        "specification", "Specification", help="How the partition is written.",
        default="uniform", choices=("uniform", "explicit", "math"),
    ),
    _text(
        "partition", "Partition", required=True,
        help="The lengths of the blocks. Uniform: 3. Explicit: 4;2;6. Math: 2x3+1x6, two blocks of 3 and one of 6.",
    ),
)  # fmt: skip

PROFILES = _time_table(
    "profiles", "Profiles", "profile", "Time series: a row for each timestep, and a column for each profile.",
    (
        _count(
            "rep_period", "Representative period", help="The representative period that the timestep belongs to.",
            default=1.0, advanced=True,
        ),
        _count("timestep", "Timestep", help="The number of the timestep in its period, from 1.", required=True),
    ),
    key=("rep_period", "timestep"), series=_SERIES, advanced=False,
)  # fmt: skip

REP_PERIODS = _time_table(
    "rep_periods", "Representative periods", "representative period",
    "The stretches of time that are modelled. Without any, time is one hourly period as long as the profiles.",
    (
        _count("rep_period", "Representative period", help="Its number.", required=True),
        _count("num_timesteps", "Timesteps", help="How many timesteps it has.", required=True),
        Column(
            "resolution", "Resolution", CellType.NUMBER, "The length of one timestep.",
            unit="h", default=1.0, minimum=SMALLEST_FACTOR,
        ),
    ),
    key=("rep_period",), implied_key=1.0,
)  # fmt: skip

MAPPING = _time_table(
    "rep_periods_mapping", "Period mapping", "mapping row",
    "Which representative periods stand for each period of the year. Without it, each counts once, in order.",
    (
        _PERIOD,
        _count(
            "rep_period", "Representative period", help="A representative period that stands for the period.",
            required=True, refers_to="rep_periods",
        ),
        Column("weight", "Weight", CellType.NUMBER, "How many times it counts in the period.", default=1.0, minimum=0),
    ),
    key=("period", "rep_period"),
)  # fmt: skip

TIMEFRAME_PROFILES = _time_table(
    "timeframe_profiles", "Seasonal profiles", "seasonal profile",
    "Limits on seasonal storage levels: a row for each period, and a column for each profile.",
    (_PERIOD,), key=("period",), series=_SERIES,
)  # fmt: skip

FLOW_PARTITIONS = _time_table(
    "flow_partitions", "Flow partitions", "flow partition",
    "Flows that keep one value for a block of several timesteps, which makes the model smaller.",
    (
        _text("from_asset", "From", help="The asset that the flow leaves.", required=True, refers_to="assets"),
        _text("to_asset", "To", help="The asset that the flow reaches.", required=True, refers_to="assets"),
        _FOR_REP_PERIOD,
        *_BLOCKS,
    ),
    key=("from_asset", "to_asset", "rep_period"), named_by=("from_asset", "to_asset"), belongs_to="flows",
)  # fmt: skip

ASSET_PARTITIONS = _time_table(
    "asset_partitions", "Asset partitions", "asset partition",
    "Storage whose level is followed in blocks of timesteps. Other assets take their blocks from their flows.",
    (_ASSET, _FOR_REP_PERIOD, *_BLOCKS), key=("asset", "rep_period"), named_by=("asset",), belongs_to="assets",
)  # fmt: skip

TIMEFRAME_PARTITIONS = _time_table(
    "timeframe_partitions", "Seasonal partitions", "seasonal partition",
    "Seasonal storage whose level is followed in blocks of periods.",
    (_ASSET, *_BLOCKS), key=("asset",), named_by=("asset",), belongs_to="assets",
)  # fmt: skip

TIME_TABLES = (
    PROFILES,
    REP_PERIODS,
    MAPPING,
    TIMEFRAME_PROFILES,
    FLOW_PARTITIONS,
    ASSET_PARTITIONS,
    TIMEFRAME_PARTITIONS,
)
