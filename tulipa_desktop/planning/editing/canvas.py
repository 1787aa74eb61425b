"""Assets are the nodes of the canvas, and flows its edges."""

from __future__ import annotations

from tulipa_desktop.kind.network import Edge, Network, Node, NodeType
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError


def _asset(kind: str, icon: str, help: str, is_junction: bool = False) -> tuple[str, NodeType]:
    return kind, NodeType(kind.capitalize(), icon, "assets", (("type", kind),), help, is_junction)


NODE_TYPES = dict(
    (
        _asset("producer", "flash", "Supplies energy: a power plant, a wind farm or an import."),
        _asset("consumer", "home-city", "Has a demand that must be met.", is_junction=True),
        _asset("storage", "battery-high", "Moves energy in time: a battery, a reservoir or a tank."),
        _asset("conversion", "swap-horizontal", "Turns one carrier into another: an electrolyser or a heat pump."),
        _asset("hub", "hub", "Passes on all that it receives: a grid node or a market.", is_junction=True),
    )
)
_UNKNOWN = NodeType("Unknown type", "help")


def network(inputs: Inputs) -> Network:
    assets = zip(inputs.names("assets"), inputs.values("assets", "type"), inputs.in_use("assets").tolist(), strict=True)
    nodes = [
        Node("assets", row, name, NODE_TYPES.get(kind, _UNKNOWN), used) for row, (name, kind, used) in enumerate(assets)
    ]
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


def connect(draft: Draft, source: Node, target: Node, _: str) -> Element:
    """A new flow carries what the flows around it do, if that is clear."""
    inputs, ends = draft.inputs, {"from_asset": source.name, "to_asset": target.name}
    if not source.name or not target.name:
        raise StudyError("A flow needs the names of both assets. Name them first.")
    if tuple(ends.values()) in inputs.keys("flows", tuple(ends)):
        raise StudyError(f"There is already a flow from {source.name} to {target.name}. Select it to change it.")
    carriers = inputs.values("flows", "carrier")
    around = set()
    for node in (source, target):
        if node.type is not NODE_TYPES["conversion"]:
            for end in ends:
                around |= set(carriers[inputs.referenced("flows", end) == node.row]) - {""}
    cells = {name: [cell] for name, cell in ends.items()} | {"carrier": [around.pop() if len(around) == 1 else ""]}
    return "flows", draft.append("flows", 1, cells)[0]
