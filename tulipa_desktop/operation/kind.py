"""Operation, as one of the kinds of study."""

from __future__ import annotations

from tulipa_desktop.kind.interface import Formulation, Kind
from tulipa_desktop.operation.checks.study import check
from tulipa_desktop.operation.editing.canvas import LINK_TYPES, NODE_TYPES, connect, network, settle
from tulipa_desktop.operation.editing.monthly_time import set_monthly_time
from tulipa_desktop.operation.editing.quick_check import first_steps, variable_estimate
from tulipa_desktop.operation.editing.upgrade import upgrade
from tulipa_desktop.operation.results.charts import chart_views
from tulipa_desktop.operation.results.declarations import RESULT_TABLES
from tulipa_desktop.operation.results.elements import element_labels, ports_of
from tulipa_desktop.operation.results.figures import OPERATION_FIGURES
from tulipa_desktop.operation.results.time_axis import QUANTITIES, time_axes_of
from tulipa_desktop.operation.tables.grid import BUSES, LINE_TABLES, ZONES
from tulipa_desktop.operation.tables.reserves import DEFICIT_STEPS, RESERVE_OFFERS, RESERVES
from tulipa_desktop.operation.tables.time import PERIOD_CHANGES, SERIES_TABLES, SETTINGS_TABLE, SUBPERIODS
from tulipa_desktop.operation.tables.units import TECHNOLOGY_TABLE, UNIT_TABLES
from tulipa_desktop.operation.time.dates import step_starts
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.report_table import REPORT
from tulipa_desktop.study.schema import SETTINGS, Schema
from tulipa_desktop.study.variants.tables import VARIANT_TABLES

SCHEMA = Schema(
    "operation",
    (
        SETTINGS_TABLE,
        ZONES,
        BUSES,
        *UNIT_TABLES,
        *LINE_TABLES,
        TECHNOLOGY_TABLE,
        RESERVES,
        RESERVE_OFFERS,
        DEFICIT_STEPS,
        SUBPERIODS,
        *SERIES_TABLES,
        PERIOD_CHANGES,
        REPORT,
        *VARIANT_TABLES,
    ),
)


def _formulate(inputs: Inputs) -> Formulation:
    from tulipa_desktop.operation.formulation import formulate  # SciPy would slow the window's start

    return formulate(inputs)


OPERATION = Kind(
    label="Operation study",
    purpose="How is a hydrothermal power system best run?",
    first_steps=first_steps,
    variable_estimate=variable_estimate,
    quantities=QUANTITIES,
    time_axes=time_axes_of,
    schema=SCHEMA,
    check=check,
    formulate=_formulate,
    result_tables=RESULT_TABLES,
    figures=OPERATION_FIGURES,
    views=chart_views,
    labels=element_labels,
    ports=ports_of,
    network=network,
    node_types=NODE_TYPES,
    connect=connect,
    link_types=LINK_TYPES,
    settle=settle,
    previews={},
    monthly_time=set_monthly_time,
    step_starts=step_starts,
    upgrade=upgrade,
    first_tables={
        SETTINGS: {
            "currency": ["$"],
            "periods": [1],
            "scenarios": [1],
            "network": ["nodal"],
            "deficit_cost_per_mwh": [1000],
            "end_value_per_mwh": [300],
            "thermal_carry_over": [True],
        },
        ZONES.name: {"name": ["Zone 1"]},
        SUBPERIODS.name: {"subperiod": list(range(1, 25)), "duration_h": [1] * 24},
    },
)
