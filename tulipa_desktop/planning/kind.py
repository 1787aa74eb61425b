"""Planning, as one of the kinds of study."""

from __future__ import annotations

from tulipa_desktop.kind.interface import Formulation, Kind, RollingHorizon
from tulipa_desktop.planning.checks.study import check
from tulipa_desktop.planning.editing.canvas import NODE_TYPES, connect, network
from tulipa_desktop.planning.editing.full_profiles import PROFILES
from tulipa_desktop.planning.editing.library.shelves import LIBRARY
from tulipa_desktop.planning.editing.previews import PREVIEWS
from tulipa_desktop.planning.editing.proposed_labels import propose_labels, propose_unserved
from tulipa_desktop.planning.editing.questions import question
from tulipa_desktop.planning.editing.quick_check import first_steps, variable_estimate
from tulipa_desktop.planning.editing.reduction import REDUCTION
from tulipa_desktop.planning.editing.resolution import RESOLUTION
from tulipa_desktop.planning.editing.rule_switch import RULE_SETS
from tulipa_desktop.planning.editing.upgrade import upgrade, upgrade_remarks
from tulipa_desktop.planning.features.business_case.reference import NothingBuilt
from tulipa_desktop.planning.features.emissions.figures import EMISSION_FIGURES
from tulipa_desktop.planning.features.rolling_horizon.tables import ROLLING
from tulipa_desktop.planning.results.charts import chart_views
from tulipa_desktop.planning.results.declarations import RESULT_TABLES
from tulipa_desktop.planning.results.elements import element_labels, ports_of
from tulipa_desktop.planning.results.time_axis import QUANTITIES, time_axes_of
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.planning.tables.years import USUAL_DISCOUNT_RATE
from tulipa_desktop.planning.time.axes import step_starts
from tulipa_desktop.results.business_case import BUSINESS_FIGURES
from tulipa_desktop.results.figures import FIGURES, TOTAL_COST
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.schema import SETTINGS


def _formulate(inputs: Inputs) -> Formulation:
    from tulipa_desktop.planning.formulation import formulate  # SciPy would slow the window's start

    return formulate(inputs)


def _rolling_horizon(inputs: Inputs, whole: Formulation) -> RollingHorizon | None:
    from tulipa_desktop.planning.features.rolling_horizon import windows  # it needs SciPy too

    return windows.RollingHorizon(whole) if inputs.is_on(ROLLING) else None


PLANNING = Kind(
    label="Planning study",
    purpose="What should be built, and how does it run?",
    first_steps=first_steps,
    variable_estimate=variable_estimate,
    quantities=QUANTITIES,
    time_axes=time_axes_of,
    schema=SCHEMA,
    check=check,
    formulate=_formulate,
    result_tables=RESULT_TABLES,
    figures=(TOTAL_COST, *BUSINESS_FIGURES, *FIGURES, *EMISSION_FIGURES),
    views=chart_views,
    labels=element_labels,
    ports=ports_of,
    library=LIBRARY,
    question=question,
    propose_labels=propose_labels,
    propose_unserved=propose_unserved,
    reference=NothingBuilt,
    upgrade=upgrade,
    upgrade_remarks=upgrade_remarks,
    first_tables={SETTINGS: {"currency": ["EUR"], "discount_rate": [USUAL_DISCOUNT_RATE]}},
    network=network,
    node_types=tuple(NODE_TYPES.values()),
    connect=connect,
    previews=PREVIEWS,
    step_starts=step_starts,
    resolution=RESOLUTION,
    reduction=REDUCTION,
    profiles=PROFILES,
    rule_sets=RULE_SETS,
    rolling_horizon=_rolling_horizon,
)
