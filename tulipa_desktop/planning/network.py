"""Assets are the nodes of the canvas, and flows its edges."""

from __future__ import annotations

from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.network import Edge, Network, Node, NodeType

NODE_TYPES = {
    "producer": NodeType("Producer", "flash"),
    "consumer": NodeType("Consumer", "home-city", is_junction=True),
    "storage": NodeType("Storage", "battery-high"),
    "conversion": NodeType("Conversion", "swap-horizontal"),
    "hub": NodeType("Hub", "hub", is_junction=True),
}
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
