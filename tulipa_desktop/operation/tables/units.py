"""The declarations of generating units, batteries and demands."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.tables.columns import ACTIVE, amount, element_table, flag, number, text
from tulipa_desktop.study.labels import LOOKS, TECHNOLOGIES, TECHNOLOGY_COLUMN
from tulipa_desktop.study.schema import CellType, where

COMMITMENT_GROUP = "Commitment"

_BUS = text("bus", "Bus", help="The bus that it is connected to.", required=True, refers_to="buses")
_OF_EVERY_UNIT = (_BUS, TECHNOLOGY_COLUMN, ACTIVE)
_output = partial(amount, unit="MW", group="Output")
_CAPACITY = _output("max_generation_mw", "Maximum output", help="Its capacity.", required=True)
_cost = partial(number, unit="{money}/MWh", default=0.0, group="Costs")
_RUNNING_COST = _cost("om_cost_per_mwh", "Running cost", help="The whole cost of each MWh, with any fuel.")
_COMMITMENT = flag(
    "commitment",
    "Commitment",
    group=COMMITMENT_GROUP,
    help="Decide in each subperiod whether it is on or off. This makes solving slower.",
)
_COMMITTED = where("commitment", True, called="units with commitment")
_switching = partial(amount, applies=_COMMITTED, group=COMMITMENT_GROUP)
_count = partial(_switching, type=CellType.INTEGER, empty_means="no limit", advanced=True)
_hours = partial(_switching, unit="h", empty_means="none")
_ramp = partial(amount, unit="MW/min", empty_means="no limit", group="Ramps")
_BEFORE = "Before the first period"
_hours_before = partial(_hours, empty_means="unknown", group=_BEFORE, advanced=True)

THERMAL = element_table(
    "thermal_units",
    "Thermal units",
    "thermal unit",
    "Plants that run at will, at a cost for each MWh.",
    *_OF_EVERY_UNIT,
    _CAPACITY,
    _output(
        "min_generation_mw",
        "Minimum output",
        default=0.0,
        help="The least that it puts out: while on, with commitment, and otherwise always.",
    ),
    _RUNNING_COST,
    _ramp(
        "ramp_up_mw_per_min",
        "Ramp up",
        help="How fast its output can rise. A start can always reach its minimum output.",
    ),
    _ramp(
        "ramp_down_mw_per_min",
        "Ramp down",
        help="How fast its output can fall. It can always stop from its minimum output.",
    ),
    _COMMITMENT,
    _switching("startup_cost", "Start-up cost", help="The cost of each start.", unit="{money}", default=0.0),
    _switching("shutdown_cost", "Shut-down cost", help="The cost of each stop.", unit="{money}", default=0.0),
    _hours("min_uptime_h", "Minimum uptime", help="How long it stays on after a start."),
    _hours("min_downtime_h", "Minimum downtime", help="How long it stays off after a stop."),
    _hours(
        "max_uptime_h",
        "Maximum uptime",
        empty_means="no limit",
        advanced=True,
        help="The most hours that it may run in a subperiod and the same number of hours before it.",
    ),
    _count("max_startups", "Most starts", help="The most starts in one period."),
    _count("max_shutdowns", "Most stops", help="The most stops in one period."),
    amount(
        "initial_generation_mw",
        "Initial output",
        help="The output that its first ramp starts from.",
        unit="MW",
        empty_means="any",
        group=_BEFORE,
        advanced=True,
    ),
    text(
        "initial_status",
        "Initial status",
        help="Whether it is on before the first period.",
        choices=("on", "off"),
        empty_means="either",
        applies=_COMMITTED,
        group=_BEFORE,
    ),
    _hours_before(
        "initial_uptime_h", "Initial uptime", help="How long it has been on. 0 means that it has just started."
    ),
    _hours_before(
        "initial_downtime_h", "Initial downtime", help="How long it has been off. 0 means that it has just stopped."
    ),
)

_water_cost = partial(amount, unit="{money}/hm³", group="Costs", advanced=True)
_volume = partial(amount, unit="hm³", group="Water")
_route = partial(text, refers_to="hydro_units", empty_means="leaves the system", group="Water")

HYDRO = element_table(
    "hydro_units",
    "Hydro units",
    "hydro unit",
    "Plants that turn water into power, alone or in a cascade.",
    *_OF_EVERY_UNIT,
    text(
        "operation",
        "Operation",
        required=True,
        choices=("reservoir", "run_of_river"),
        help="A reservoir carries water from period to period. Run of river ends each period at the level at which "
        "it began.",
    ),
    amount(
        "production_factor_mw_per_m3s",
        "Production factor",
        help="The output for each m³/s through the turbines.",
        unit="MW per m³/s",
        required=True,
        group="Output",
        smallest_nonzero=1e-6,
    ),
    _output(
        "max_generation_mw",
        "Maximum output",
        help="Its capacity. Give this, the maximum turbining, or both.",
        empty_means="no limit",
    ),
    amount(
        "max_turbining_m3s",
        "Maximum turbining",
        help="The most water that the turbines take.",
        unit="m³/s",
        empty_means="no limit",
        group="Output",
    ),
    _volume(
        "max_volume_hm3",
        "Maximum volume",
        help="The most water that it holds. 1 hm³ is a million m³.",
        required=True,
    ),
    _volume("min_volume_hm3", "Minimum volume", help="The least water that it must hold.", default=0.0),
    _volume(
        "initial_volume_hm3",
        "Initial volume",
        help="The water that it holds before the first period.",
        required=True,
        applies=where("operation", "reservoir", called="reservoirs"),
    ),
    _route("turbine_to", "Turbines to", help="The hydro unit that receives the turbined water."),
    _route("spill_to", "Spills to", help="The hydro unit that receives the spilled water."),
    amount(
        "min_outflow_m3s",
        "Minimum outflow",
        help="The least that it must turbine and spill together.",
        unit="m³/s",
        default=0.0,
        group="Water",
        advanced=True,
    ),
    _RUNNING_COST,
    _water_cost(
        "min_outflow_penalty_per_hm3",
        "Outflow penalty",
        help="The cost of falling short of the minimum outflow.",
        empty_means="it gives way only when it cannot be met",
    ),
    _water_cost("spill_cost_per_hm3", "Spill cost", help="The cost of letting water pass the turbines.", default=0.0),
    _COMMITMENT,
    _switching(
        "min_generation_mw",
        "Minimum output",
        help="The least that it puts out while on.",
        unit="MW",
        default=0.0,
    ),
)

RENEWABLE = element_table(
    "renewable_units",
    "Renewable units",
    "renewable unit",
    "Wind, solar and other plants that run as they can.",
    *_OF_EVERY_UNIT,
    _CAPACITY,
    _RUNNING_COST,
    _cost("curtailment_cost_per_mwh", "Curtailment cost", help="The cost of each available MWh that is not used."),
)

_stock = partial(amount, unit="MWh", group="Storage")

BATTERIES = element_table(
    "battery_units",
    "Batteries",
    "battery unit",
    "Storage without losses, whose charge carries from period to period.",
    *_OF_EVERY_UNIT,
    amount(
        "max_power_mw",
        "Maximum power",
        help="The most that it charges or discharges.",
        unit="MW",
        required=True,
        group="Storage",
    ),
    _stock("max_storage_mwh", "Maximum charge", help="The most energy that it holds.", required=True),
    _stock("min_storage_mwh", "Minimum charge", help="The least energy that it must hold.", default=0.0),
    _stock("initial_storage_mwh", "Initial charge", help="What it holds before the first period.", required=True),
    _cost(
        "storage_cost_per_mwh",
        "Holding cost",
        help="The cost of each MWh that it holds at the start of a subperiod, however long that is.",
    ),
)

FLEXIBLE = where("type", "flexible", called="flexible demands")
ELASTIC = where("type", "elastic", called="elastic demands")
_flexibility = partial(amount, unit="fraction", required=True, applies=FLEXIBLE, group="Flexibility")

DEMANDS = element_table(
    "demands",
    "Demands",
    "demand",
    "The loads to be served.",
    *_OF_EVERY_UNIT,
    text(
        "type",
        "Type",
        required=True,
        choices=("inelastic", "elastic", "flexible"),
        help="Inelastic demand is served, or else counts as deficit. Elastic demand is served when that costs less "
        "than its price. Flexible demand can be shifted within a window, and partly curtailed.",
    ),
    _flexibility("max_shift_up", "Most shift up", help="How far above its load it may be served: 0.2 is 20%."),
    _flexibility("max_shift_down", "Most shift down", help="How far below its load it may be served.", maximum=1),
    _flexibility("max_curtailment", "Most curtailment", help="The share of a window's energy that may go.", maximum=1),
    _flexibility(
        "curtailment_cost_per_mwh",
        "Curtailment cost",
        help="The cost of each MWh that goes.",
        unit="{money}/MWh",
    ),
)

UNIT_TABLES = (THERMAL, HYDRO, RENEWABLE, BATTERIES, DEMANDS)
TECHNOLOGY_TABLE = element_table(
    TECHNOLOGIES,
    "Technologies",
    "technology",
    "The icon and the colour of the units of one technology.",
    *LOOKS,
    is_node=False,
    advanced=True,
)
