"""Lines whose flows follow their reactances: the DC power flow."""

from __future__ import annotations

from tulipa_desktop.planning.tables.columns import flag, number, number_setting, switch
from tulipa_desktop.planning.tables.conditions import TRANSPORT, ever
from tulipa_desktop.study.schema import Condition

POWER_FLOW = "use_power_flow"

POWER_FLOW_SETTINGS = (
    switch(POWER_FLOW, "DC power flow", help="Lines whose flows follow their reactances."),
    number_setting(
        "power_system_base",
        "Power base",
        help="What reactances are relative to.",
        unit="MVA",
        default=100.0,
        is_positive=True,
        feature=POWER_FLOW,
    ),
)

DC_LINE = TRANSPORT & Condition("that follow their reactance", lambda inputs, table: ever(inputs, table, "dc_opf"))

POWER_FLOW_COLUMNS = (
    flag(
        "dc_opf",
        "Follows its reactance",
        help="Its flow is set by the voltage angles at its ends.",
        applies=TRANSPORT,
        feature=POWER_FLOW,
        group="Transport",
    ),
    number(
        "reactance",
        "Reactance",
        help="Relative to the power base. It stays the same whatever is built.",
        unit="p.u.",
        default=0.3,
        minimum=0,
        smallest_nonzero=1e-9,
        applies=DC_LINE,
        feature=POWER_FLOW,
        group="Transport",
    ),
    number(
        "phase_shift",
        "Phase shift",
        help="What a transformer takes off the difference of the angles at its ends.",
        unit="°",
        default=0.0,
        minimum=-360,
        maximum=360,
        applies=DC_LINE,
        feature=POWER_FLOW,
        group="Transport",
        advanced=True,
    ),
)
