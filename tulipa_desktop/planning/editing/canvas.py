"""Assets are the nodes of the canvas, and flows its edges."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.kind.network import Edge, Network, Node, NodeType
from tulipa_desktop.planning.editing.library.wiring import ports_of
from tulipa_desktop.planning.tables.carriers import asset_carriers
from tulipa_desktop.planning.tables.columns import CIRCUIT
from tulipa_desktop.planning.tables.conditions import flow_ends
from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.study.countries import place_of_country
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, unused_name
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import REGION, TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import StudyError


def _asset(kind: str, icon: str, help: str) -> NodeType:
    return NodeType(kind.capitalize(), icon, "assets", (("type", kind),), help, kind in ("consumer", "hub"))


_LOOKS = {
    "producer": ("flash", "Supplies energy: a power plant, a wind farm or an import."),
    "consumer": ("home-city", "Has a demand that must be met."),
    "storage": ("battery-high", "Moves energy in time: a battery, a reservoir or a tank."),
    "conversion": ("swap-horizontal", "Turns one carrier into another: an electrolyser or a heat pump."),
    "hub": ("hub", "Passes on all that it receives: a grid node or a bus."),
    "market": ("cash-multiple", "Sells and buys at its prices: a grid connection or a fuel supply."),
}
NODE_TYPES = {kind: _asset(kind, icon, help) for kind, (icon, help) in _LOOKS.items()}
_UNKNOWN = NodeType("Unknown type", "help")


def _places(inputs: Inputs) -> list[tuple[float, float] | None]:
    """A region without coordinates that is named for a country puts its busiest asset there."""
    north, east, regions = (inputs.values("assets", name) for name in ("latitude", "longitude", REGION))
    places = [
        (a, b) if abs(a) <= 90 and abs(b) <= 180 else None for a, b in zip(north.tolist(), east.tolist(), strict=True)
    ]
    ends = np.concatenate(flow_ends(inputs))
    placed = {"", *(region for region, place in zip(regions, places, strict=True) if place)}
    for row in np.argsort(-np.bincount(ends[ends >= 0], minlength=len(places)), kind="stable").tolist():
        if regions[row] not in placed:
            placed.add(regions[row])
            places[row] = place_of_country(regions[row], regions)
    return places


def _products(inputs: Inputs) -> list[str]:
    """An asset is typed in before it is connected, so its technology says what it deals in until its flows do."""
    flows = inputs.keys(TECHNOLOGY_FLOWS, (TECHNOLOGY, "carrier"))
    usual, rows = dict(flows), inputs.keys("assets", ("type", TECHNOLOGY))
    return [
        rated if kind == "conversion" and rated else found or usual.get(technology) or ""
        for (kind, technology), rated, found in zip(
            rows, inputs.values("assets", "rated_carrier"), asset_carriers(inputs), strict=True
        )
    ]


def network(inputs: Inputs) -> Network:
    assets = zip(
        inputs.keys("assets", ("name", "type", REGION, TECHNOLOGY)),
        inputs.in_use("assets").tolist(),
        _places(inputs),
        _products(inputs),
        strict=True,
    )
    looks = {name: rest for name, *rest in inputs.keys(TECHNOLOGIES, ("name", "icon", "colour"))}
    nodes = []
    for row, ((name, kind, region, technology), used, place, product) in enumerate(assets):
        node_type, (icon, colour) = NODE_TYPES.get(kind, _UNKNOWN), looks.get(technology, ("", ""))
        nodes.append(Node("assets", row, name, node_type, used, "", region, place, technology, icon, colour, product))
    flows = zip(
        inputs.names("flows"),
        inputs.referenced("flows", "from_asset").tolist(),
        inputs.referenced("flows", "to_asset").tolist(),
        inputs.values("flows", "carrier"),
        inputs.values("flows", "is_transport").tolist(),
        inputs.in_use("flows").tolist(),
        strict=True,
    )
    edges = [Edge("flows", row, *flow) for row, flow in enumerate(flows)]
    # A flow without both ends cannot be drawn. Problems lists it.
    return Network(tuple(nodes), tuple(e for e in edges if min(e.source, e.target) >= 0 and e.source != e.target))


def _add_parallel_line(draft: Draft, twins: list[int]) -> int:
    cells = draft.cells("flows")
    alike = {name: cells[name][twins[:1]] for name in ("from_asset", "to_asset", "carrier", "is_transport", "dc_opf")}
    return draft.append("flows", 1, alike | {CIRCUIT: [unused_name("line", {"line", *cells[CIRCUIT][twins]})]})[0]


def connect(draft: Draft, source: Node, target: Node, _: str) -> Element:
    """A new flow carries what the flows around it do, if that is clear."""
    inputs, ends = draft.inputs, {"from_asset": source.name, "to_asset": target.name}
    if not source.name or not target.name:
        raise StudyError("A flow needs the names of both assets. Name them first.")
    if twins := [row for row, key in enumerate(inputs.keys("flows", tuple(ends))) if key == tuple(ends.values())]:
        if not inputs.values("flows", "is_transport")[twins].all():
            raise StudyError(f"There is already a flow from {source.name} to {target.name}. Select it to change it.")
        return "flows", _add_parallel_line(draft, twins)
    carriers = inputs.values("flows", "carrier")
    around = set()
    for node in (source, target):
        if node.type is not NODE_TYPES["conversion"]:
            for end in ends:
                around |= set(carriers[inputs.referenced("flows", end) == node.row]) - {""}
    for node, side in ((source, OUTPUT), (target, INPUT)):
        offered = {each.carrier for each in ports_of(inputs, node.row) if each.side == side}
        around = (around & offered or around | offered) if len(offered) == 1 or around & offered else around
    cells = {name: [cell] for name, cell in ends.items()} | {"carrier": [around.pop() if len(around) == 1 else ""]}
    return "flows", draft.append("flows", 1, cells)[0]
