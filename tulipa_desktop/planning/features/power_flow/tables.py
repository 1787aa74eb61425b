"""Lines whose flows follow their reactances: the DC power flow."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.planning.tables.columns import column_group, flag, number, number_setting, switch
from tulipa_desktop.planning.tables.conditions import CHANGING, TRANSPORT, ever
from tulipa_desktop.planning.tables.rules import is_physical
from tulipa_desktop.study.schema import Condition, StudyView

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
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
)

DC_LINE = TRANSPORT & Condition("that follow their reactance", lambda inputs, table: ever(inputs, table, "dc_opf"))

POWER_FLOW_COLUMNS = column_group(
    "Transport",
    flag(
        "dc_opf",
        "Follows its reactance",
        help="Its flow is set by the voltage angles at its ends.",
        applies=TRANSPORT,
        exports={"tulipa": "kept", "pypsa": "converted"},
    ),
    number(
        "reactance",
        "Reactance",
        help="Relative to the power base. It stays the same whatever is built.",
        unit="p.u.",
        default=0.3,
        minimum=0,
        smallest_nonzero=1e-9,
        exports="kept",
    ),
    flag(
        "ties_angles_if_absent",
        "Ties angles even if absent",
        help="Its reactance counts even if nothing of it is built or left, as in PyPSA. That is quicker to solve.",
        applies=DC_LINE & CHANGING,
        advanced=True,
        since_format=3,
        exports="converted",
    ),
    number(
        "phase_shift",
        "Phase shift",
        help="What a transformer takes off the difference of the angles at its ends.",
        unit="°",
        default=0.0,
        minimum=-360,
        maximum=360,
        advanced=True,
        exports="lost",
    ),
    feature=POWER_FLOW,
    applies=DC_LINE,
)


def may_be_absent(view: StudyView, whole: StudyView) -> np.ndarray:
    """For each flow: whether it follows its reactance in this year's view, and decisions may leave nothing of it."""
    flow = partial(view.values, "flows")
    existing = flow("initial_export_capacity") + flow("initial_import_capacity")
    is_new = ever(whole, "flows", "investable") & (existing == 0)
    is_open = (is_new | ever(whole, "flows", "decommissionable")) & ~(flow("min_capacity") > 0)
    is_line = view.in_use("flows") & view.applies("flows", "dc_opf") & flow("dc_opf")
    return is_line & is_open & ~flow("ties_angles_if_absent") & is_physical(view)
