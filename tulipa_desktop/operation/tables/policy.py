"""The declarations of the settings of the policy mode."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.tables.columns import amount, number, text
from tulipa_desktop.study.draft import filling
from tulipa_desktop.study.schema import SETTINGS, CellType, Condition, StudyView, where
from tulipa_desktop.study.settings import SOLVER_GROUP

POLICY = "policy"
USE_POLICY = filling("Use the policy mode", SETTINGS, "mode", [0], POLICY)
CHOOSE_POLICY = "Set 'Mode' to policy"
CYCLES_SHOWN = 5

_IN_POLICY = where("mode", POLICY, called="the policy mode")


def _in_policy_or_unless(name: str, default: object) -> Condition:
    """Such a setting stays in sight in another mode, which refuses it."""
    return Condition(
        _IN_POLICY.description,
        lambda inputs, table: _IN_POLICY.test(inputs, table) | (inputs.values(table, name) != default),
    )


_limit = partial(amount, applies=_IN_POLICY, group=SOLVER_GROUP)
_count = partial(_limit, type=CellType.INTEGER)

POLICY_COLUMNS = (
    text(
        "horizon",
        "Horizon",
        default="finite",
        choices=("finite", "cyclic"),
        help="After a finite horizon, water has its end value. In a cyclic one, period 1 follows the last for ever.",
        applies=_in_policy_or_unless("horizon", "finite"),
        group="Policy",
    ),
    amount(
        "inflow_memory",
        "Inflow memory",
        type=CellType.INTEGER,
        help="How many earlier periods an inflow depends on, so that droughts last. With 0, each is drawn anew.",
        unit="periods",
        empty_means="1 if the scenarios show persistence, else 0",
        maximum=12,
        applies=Condition(
            _IN_POLICY.description,
            lambda inputs, table: _IN_POLICY.test(inputs, table) | (inputs.values(table, "inflow_memory") > 0),
        ),
        group="Policy",
    ),
    amount(
        "risk_weight",
        "Risk weight",
        help="How much the dearest scenarios of each period count beside the mean of all. 0 is neutral to risk.",
        unit="fraction",
        default=0.0,
        maximum=1,
        applies=_in_policy_or_unless("risk_weight", 0),
        group="Policy",
    ),
    number(
        "risk_tail",
        "Risk tail",
        help="The share of the scenarios that count as the dearest: 0.2 is the worst fifth.",
        unit="fraction",
        default=1.0,
        is_positive=True,
        maximum=1,
        applies=_IN_POLICY,
        group="Policy",
    ),
)
TRAINING_COLUMNS = (
    _limit(
        "policy_gap",
        "Policy gap",
        help="Stop training once the policy's cost is within this fraction of the best possible. With 0, only a limit "
        "stops it.",
        unit="fraction",
        default=0.02,
        maximum=1,
    ),
    _limit(
        "training_time_s",
        "Training time",
        help="Stop training after this long, and keep the policy.",
        unit="s",
        default=300.0,
        allows_infinity=True,
    ),
    _count(
        "iteration_limit",
        "Iteration limit",
        help="Stop training after this many iterations, and keep the policy.",
        empty_means="no limit",
    ),
    _count(
        "sampled_paths",
        "Sampled paths",
        help="How many futures are drawn to show what the policy does.",
        default=500,
        minimum=2,
        maximum=20_000,
    ),
    _count(
        "seed",
        "Seed",
        help="Where the random draws start. The same seed and iterations give the same result.",
        default=1,
    ),
)


def cycles_of(inputs: StudyView) -> int:
    """How often the results pass through the periods."""
    is_cyclic = inputs.keys(SETTINGS, ("mode", "horizon")) == [(POLICY, "cyclic")]
    return CYCLES_SHOWN if is_cyclic else 1
