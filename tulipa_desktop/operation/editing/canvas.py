"""Buses and units are the nodes of the canvas. Its edges are lines, what joins a unit to its bus, and water routes."""

from __future__ import annotations

from collections.abc import Iterator

from tulipa_desktop.kind.network import Edge, Network, Node, NodeType
from tulipa_desktop.operation.tables.grid import LINE_TABLES, end_columns
from tulipa_desktop.study.countries import place_of_country
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, unused_name
from tulipa_desktop.study.inputs import ARROW, Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import Cell

AC_BRANCH, DC_LINE = LINK_TYPES = ("AC branch", "DC line")
_CARRIERS = {"branches": AC_BRANCH, "dc_lines": DC_LINE, "interconnections": "interconnection"}
_ROUTES = {"turbine_to": "turbined water", "spill_to": "spilled water"}


def _unit(label: str, icon: str, table: str, help: str, **cells: Cell) -> NodeType:
    return NodeType(label, icon, table, tuple(cells.items()), f"{help} Drop it on a bus.", attaches_to="buses")


_ZONE = NodeType("Zone", "map-marker-radius", "zones", is_junction=True)
_BUS = NodeType("Bus", "transmission-tower", "buses", help="A place in the grid.", is_junction=True)
NODE_TYPES = (
    _BUS,
    _unit("Thermal", "fire", "thermal_units", "A plant that runs at will, at a cost."),
    _unit("Hydro", "water", "hydro_units", "A reservoir or a run-of-river plant.", operation="reservoir"),
    _unit("Renewable", "wind-turbine", "renewable_units", "Wind or solar power."),
    _unit("Battery", "battery-high", "battery_units", "Storage without losses."),
    _unit("Demand", "home-city", "demands", "A load to be served.", type="inelastic"),
)


def network(inputs: Inputs) -> Network:
    is_zonal = inputs.setting("network") == "zonal"
    nodes: list[Node] = []
    first: dict[str, int] = {}
    for kind in (*NODE_TYPES, _ZONE) if is_zonal else NODE_TYPES:
        first[kind.table] = len(nodes)
        nodes += _nodes(inputs, kind)

    def ends(table: str, column: str) -> list[int]:
        offset = first[str(inputs.schema[table].column(column).refers_to)]
        return [row + offset if row >= 0 else -1 for row in inputs.referenced(table, column).tolist()]

    edges = []
    for name in (table.name for table in LINE_TABLES[: 2 + is_zonal]):
        used = (inputs.in_use(name) & (is_zonal == (name == "interconnections"))).tolist()
        lines = zip(inputs.names(name), *(ends(name, end) for end in end_columns(name)), used, strict=True)
        edges += [Edge(name, row, n, a, b, _CARRIERS[name], True, on) for row, (n, a, b, on) in enumerate(lines)]
    ties = [(kind.table, "bus", kind.label.lower()) for kind in NODE_TYPES[1:]]
    ties += [("hydro_units", *route) for route in _ROUTES.items()]
    if is_zonal:
        ties.append(("buses", "zone", "in zone"))
    for table, column, carrier in ties:
        for own, other in enumerate(ends(table, column), start=first[table]):
            (a, b), node = (other, own) if table == "demands" else (own, other), nodes[own]
            name = f"{nodes[a].name}{ARROW}{nodes[b].name}"
            edges.append(Edge(table, node.row, name, a, b, carrier, False, node.in_use, is_element=False))
    # What lacks an end cannot be drawn. Problems lists it.
    return Network(tuple(nodes), tuple(e for e in edges if min(e.source, e.target) >= 0 and e.source != e.target))


def _nodes(inputs: Inputs, kind: NodeType) -> Iterator[Node]:
    table, in_use = kind.table, inputs.in_use(kind.table).tolist()
    looks = {name: rest for name, *rest in inputs.keys(TECHNOLOGIES, ("name", "icon", "colour"))}
    for row, name in enumerate(inputs.names(table)):
        if kind is _BUS:
            north, east, zone = (inputs.values(table, each)[row] for each in ("latitude", "longitude", "zone"))
            place = (float(north), float(east)) if abs(north) <= 90 and abs(east) <= 360 else None
            yield Node(table, row, name, kind, in_use[row], AC_BRANCH, zone, place)
        else:
            technology = "" if kind is _ZONE else inputs.values(table, TECHNOLOGY)[row]
            carrier = "interconnection" if kind is _ZONE else kind.label.lower()
            place = place_of_country(name, inputs.names(table)) if kind is _ZONE else None
            icon, colour = looks.get(technology, ("", ""))
            yield Node(table, row, name, kind, in_use[row], carrier, "", place, technology, icon, colour)


def settle(draft: Draft, element: Element, nearest: Node | None) -> None:
    """A new bus joins the zone of the nearest."""
    if element[0] == "buses":
        if not draft.length("zones"):
            draft.append("zones", 1, {"name": ["Zone 1"]})
        draft.put("buses", "zone", [element[1]], [(nearest and nearest.group) or draft.cells("zones")["name"][0]])


def connect(draft: Draft, source: Node, target: Node, link_type: str) -> Element:
    if not source.name or not target.name:
        raise StudyError("A connection needs the names of both ends. Name them first.")
    tables = {source.table, target.table}
    if tables <= {"buses", "zones"} and len(tables) == 1:
        return _add_line(draft, source, target, link_type)
    if tables == {"hydro_units"}:
        cells = draft.cells("hydro_units")
        turbined, spilled = (cells[route][source.row] for route in _ROUTES)
        draft.put("hydro_units", "turbine_to", [source.row], [target.name])
        # The spill follows, unless it had a route of its own. Connecting again brings that along too.
        if turbined in (spilled, target.name):
            draft.put("hydro_units", "spill_to", [source.row], [target.name])
        return source.table, source.row
    if "buses" not in tables:
        raise StudyError("Connect a unit to a bus, a bus to a bus, or a hydro unit to the one downstream.")
    holder = "zones" if "zones" in tables else "buses"
    place, member = (source, target) if source.table == holder else (target, source)
    draft.put(member.table, draft.schema[holder].noun, [member.row], [place.name])
    return member.table, member.row


def _add_line(draft: Draft, source: Node, target: Node, link_type: str) -> Element:
    table, ends = "dc_lines" if link_type == DC_LINE else "branches", [source.name, target.name]
    if draft.inputs.setting("network") == "zonal":
        table = "interconnections"
        ends = [node.group if node.table == "buses" else node.name for node in (source, target)]
        if ends[0] == ends[1]:
            raise StudyError("In a zonal network, the buses of one zone are already joined. Connect two zones.")
    cells = {column: [end] for column, end in zip(end_columns(table), ends, strict=True)}
    name = unused_name("–".join(ends), set(draft.cells(table)["name"]))
    return table, draft.append(table, 1, {"name": [name], **cells})[0]
