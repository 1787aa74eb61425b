"""The declarations of spinning reserves, and of the steps of the deficit."""

from __future__ import annotations

from tulipa_desktop.operation.tables.columns import ACTIVE, amount, element_table, energy_price, number, text
from tulipa_desktop.study.schema import NOTES_COLUMN, CellType, Column, StudyView, Table, counting

OFFERING = ("thermal_units", "hydro_units", "battery_units")

RESERVES = element_table(
    "reserves",
    "Reserves",
    "reserve",
    "Spinning reserves: power that units hold ready. Reserve requirements says how much.",
    ACTIVE,
    text(
        "direction",
        "Direction",
        help="Up is room to raise output, and down is room to lower it.",
        required=True,
        choices=("up", "down"),
    ),
    energy_price(
        "shortfall_cost_per_mwh",
        "Shortfall cost",
        help="The cost of each MW that is lacking for an hour.",
        empty_means="it must be held",
    ),
    is_node=False,
    advanced=True,
)


def _offering_tables(inputs: StudyView) -> list[str]:
    return [table if table in OFFERING else "" for table in inputs.values("reserve_offers", "table")]


RESERVE_OFFERS = Table(
    "reserve_offers",
    "Reserve offers",
    "offer",
    "Which units may hold which reserve.",
    (
        text("reserve", "Reserve", help="The reserve that is offered.", required=True, refers_to="reserves"),
        text("table", "Table", help="The table of the unit.", required=True, choices=OFFERING),
        text("name", "Unit", help="The unit that offers it.", required=True, refers_by_row=_offering_tables),
        amount("max_mw", "Maximum", help="The most that it holds.", unit="MW", empty_means="no limit"),
        energy_price("cost_per_mwh", "Cost", help="The cost of holding a MW for an hour.", default=0.0),
        NOTES_COLUMN,
    ),
    key=("reserve", "table", "name"),
    named_by=("name", "reserve"),
    advanced=True,
)

DEFICIT_STEPS = Table(
    "deficit_steps",
    "Deficit steps",
    "deficit step",
    "The first shares of each demand's load that go unserved, at rising costs. The rest has the deficit cost.",
    (
        Column("step", "Step", CellType.INTEGER, "Its number. The cheapest comes first.", required=True, minimum=1),
        number(
            "share_of_load",
            "Share of load",
            help="How much of each demand's load this step covers: 0.05 is 5%.",
            unit="fraction",
            required=True,
            is_positive=True,
            maximum=1,
        ),
        energy_price("cost_per_mwh", "Cost", help="The cost of each MWh in this step.", required=True),
    ),
    key=("step",),
    next_keys=counting("deficit_steps", "step"),
    advanced=True,
)
