"""The settings of a rolling horizon."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.planning.tables.columns import count_setting, switch

ROLLING = "use_rolling_horizon"

_timesteps = partial(count_setting, maximum=1e6, feature=ROLLING, exports="lost")
ROLLING_SETTINGS = (
    switch(
        ROLLING,
        "Rolling horizon",
        help="Solve the operation a window at a time, without sight of what follows.",
        exports="lost",
    ),
    _timesteps("rolling_window", "Window", help="The timesteps in each solve.", default=48.0),
    _timesteps("rolling_step", "Step", help="The timesteps that are kept of each window.", default=24.0),
)
