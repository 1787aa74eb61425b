"""Planning, as one of the kinds of study."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.kind import Formulation, Kind
from tulipa_desktop.planning.charts import chart_views
from tulipa_desktop.planning.constraints import FAMILIES
from tulipa_desktop.planning.costs import add_costs
from tulipa_desktop.planning.element_checks import check_elements
from tulipa_desktop.planning.element_tables import ASSETS, FLOWS
from tulipa_desktop.planning.network import network
from tulipa_desktop.planning.result_tables import RESULT_TABLES
from tulipa_desktop.planning.results import result_tables
from tulipa_desktop.planning.system import System
from tulipa_desktop.planning.time_checks import check_time
from tulipa_desktop.planning.time_tables import TIME_TABLES
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.report import Report
from tulipa_desktop.study.schema import Schema
from tulipa_desktop.study.settings import settings_table

SCHEMA = Schema("planning", (settings_table("kEUR"), ASSETS, FLOWS, *TIME_TABLES))


def _check(report: Report) -> None:
    check_elements(report)
    check_time(report)


def _formulate(inputs: Inputs) -> Formulation:
    system = System(inputs)
    add_costs(system)
    return Formulation(system.program, FAMILIES, system, partial(result_tables, system))


PLANNING = Kind("Planning study", SCHEMA, _check, _formulate, RESULT_TABLES, network, chart_views)
