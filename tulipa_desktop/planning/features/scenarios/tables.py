"""Stochastic scenarios, and aversion to the worst of them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from tulipa_desktop.planning.tables.assets_and_flows import ASSETS
from tulipa_desktop.planning.tables.columns import ASSET, advanced_table, number, number_setting, switch, whole_number
from tulipa_desktop.planning.tables.year_tables import SEASONAL_PROFILES, overriding
from tulipa_desktop.planning.tables.years import YEAR
from tulipa_desktop.study.schema import NOTES_COLUMN, counting

SCENARIOS = "use_scenarios"

_risk_setting = partial(
    number_setting, unit="fraction", minimum=0, feature=SCENARIOS, exports={"tulipa": "kept", "pypsa": "lost"}
)
SCENARIOS_SETTINGS = (
    switch(SCENARIOS, "Scenarios", help="One investment for several possible mappings, such as weather years."),
    _risk_setting(
        "risk_aversion_weight_lambda",
        "Risk weight",
        help="How much the cost of the worst scenarios (CVaR) counts, in place of the expected cost.",
        default=0.0,
        maximum=1,
    ),
    _risk_setting(
        "risk_aversion_confidence_level_alpha",
        "Confidence level",
        help="At 0.95, the worst scenarios are the costliest 5%.",
        default=0.95,
        maximum=0.999999,
    ),
)

SCENARIO = whole_number(
    "scenario",
    "Scenario",
    help="The scenario that it is for.",
    minimum=0,
    maximum=1e9,
    empty_means="every scenario",
    refers_to="scenarios",
    kind_checks_reference=True,
    feature=SCENARIOS,
)

SCENARIO_TABLE = advanced_table(
    "scenarios",
    "Scenarios",
    "scenario",
    "The possible outcomes, each with its own rows in Period mapping. Without rows here, they are equally likely.",
    (
        replace(SCENARIO, required=True, refers_to=None, help="Its number, such as a weather year."),
        number("probability", "Probability", help="They add up to 1.", default=1.0, minimum=0, maximum=1),
        NOTES_COLUMN,
    ),
    key=("scenario",),
    next_keys=counting("scenarios", "scenario"),
    feature=SCENARIOS,
    section="Time",
    exports={"tulipa": "kept", "pypsa": "converted"},
)

ASSET_SCENARIOS = advanced_table(
    "asset_scenarios",
    "Assets by scenario",
    "asset scenario",
    "Seasonal profiles that hold in one scenario alone.",
    (
        ASSET,
        replace(SCENARIO, required=True, help="The scenario."),
        YEAR,
        *overriding(ASSETS, SEASONAL_PROFILES, SEASONAL_PROFILES),
    ),
    key=("asset", "scenario", "year"),
    named_by=("asset",),
    belongs_to="assets",
    overrides=True,
    feature=SCENARIOS,
    section="Time",
    is_rare=True,
    exports={"tulipa": "kept", "pypsa": "lost"},
)
