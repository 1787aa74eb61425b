"""Planning, as one of the kinds of study."""

from __future__ import annotations

from tulipa_desktop.kind import Formulation, Kind
from tulipa_desktop.planning.charts import chart_views
from tulipa_desktop.planning.courses import QUANTITIES, courses_of
from tulipa_desktop.planning.element_checks import check_elements
from tulipa_desktop.planning.element_tables import ASSETS, FLOWS
from tulipa_desktop.planning.network import NODE_TYPES, connect, network
from tulipa_desktop.planning.previews import PREVIEWS
from tulipa_desktop.planning.reduction import REDUCTION
from tulipa_desktop.planning.resolution import RESOLUTION
from tulipa_desktop.planning.result_tables import RESULT_TABLES
from tulipa_desktop.planning.shortening import first_steps, variable_estimate
from tulipa_desktop.planning.time_checks import check_time
from tulipa_desktop.planning.time_tables import TIME_TABLES
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.report import Report
from tulipa_desktop.study.schema import Schema
from tulipa_desktop.study.settings import settings_table
from tulipa_desktop.study.variants.tables import VARIANT_TABLES

SCHEMA = Schema("planning", (settings_table("kEUR"), ASSETS, FLOWS, *TIME_TABLES, *VARIANT_TABLES))


def _check(report: Report) -> None:
    check_elements(report)
    check_time(report)


def _formulate(inputs: Inputs) -> Formulation:
    from tulipa_desktop.planning.formulation import formulate  # SciPy would slow the window's start

    return formulate(inputs)


PLANNING = Kind(
    label="Planning study",
    purpose="What should be built, and how does it run?",
    first_steps=first_steps,
    variable_estimate=variable_estimate,
    quantities=QUANTITIES,
    courses=courses_of,
    schema=SCHEMA,
    check=_check,
    formulate=_formulate,
    result_tables=RESULT_TABLES,
    charts=chart_views,
    network=network,
    node_types=tuple(NODE_TYPES.values()),
    connect=connect,
    previews=PREVIEWS,
    resolution=RESOLUTION,
    reduction=REDUCTION,
)
