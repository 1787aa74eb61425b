"""The declarations of zones, buses and the lines between them."""

from __future__ import annotations

from functools import partial

from tulipa_desktop.operation.tables.columns import ACTIVE, amount, element_table, number, text
from tulipa_desktop.study.schema import Column, where

_degrees = partial(
    number, help="With both coordinates, Arrange puts the bus where it lies.", unit="°", group="Place", is_remark=True
)
_capacity = partial(amount, unit="MW", required=True, group="Capacity")
_BOTH_WAYS = (
    _capacity("forward_capacity_mw", "Forward capacity", help="The most that can flow from 'From' to 'To'."),
    _capacity("reverse_capacity_mw", "Reverse capacity", help="The most that can flow from 'To' to 'From'."),
)


def _ends(noun: str, table: str) -> tuple[Column, Column]:
    end = partial(text, required=True, refers_to=table)
    return (
        end(f"from_{noun}", "From", help=f"The {noun} that a positive flow leaves."),
        end(f"to_{noun}", "To", help=f"The {noun} that a positive flow reaches."),
    )


ZONES = element_table("zones", "Zones", "zone", "Groups of buses. A zonal network has one balance for each.")
BUSES = element_table(
    "buses",
    "Buses",
    "bus",
    "The places where units, demands and lines meet.",
    text("zone", "Zone", help="The zone that it lies in.", required=True, refers_to="zones"),
    _degrees("latitude", "Latitude", minimum=-90, maximum=90),
    _degrees("longitude", "Longitude", minimum=-360, maximum=360),
    required=True,
)
BRANCHES = element_table(
    "branches",
    "Branches",
    "branch",
    "AC lines and transformers. They count only in a nodal network.",
    *_ends("bus", "buses"),
    ACTIVE,
    _capacity("capacity_mw", "Capacity", help="The most that can flow, either way."),
    number(
        "reactance_pu",
        "Reactance",
        help="Parallel paths share the flow in inverse proportion to this.",
        unit="p.u.",
        required=True,
        is_positive=True,
        smallest_nonzero=1e-8,
        applies=where("model", "ac", called="AC branches"),
        group="Capacity",
    ),
    text(
        "model",
        "Model",
        help="With dc, its flow is free of the voltage law.",
        default="ac",
        choices=("ac", "dc"),
        group="Capacity",
        advanced=True,
    ),
    is_node=False,
)
DC_LINES = element_table(
    "dc_lines",
    "DC lines",
    "DC line",
    "Lines whose flow is chosen freely. They count only in a nodal network.",
    *_ends("bus", "buses"),
    ACTIVE,
    *_BOTH_WAYS,
    is_node=False,
    advanced=True,
)
INTERCONNECTIONS = element_table(
    "interconnections",
    "Interconnections",
    "interconnection",
    "Links between zones. They count only in a zonal network.",
    *_ends("zone", "zones"),
    ACTIVE,
    *_BOTH_WAYS,
    is_node=False,
    advanced=True,
)

LINE_TABLES = (BRANCHES, DC_LINES, INTERCONNECTIONS)


def end_columns(table: str) -> tuple[str, str]:
    return ("from_zone", "to_zone") if table == INTERCONNECTIONS.name else ("from_bus", "to_bus")
