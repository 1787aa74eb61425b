"""The technologies of a shelf, as entries of the palette."""

from __future__ import annotations

from tulipa_desktop.kind.library import Library
from tulipa_desktop.kind.network import NodeType
from tulipa_desktop.planning.editing.canvas import NODE_TYPES
from tulipa_desktop.planning.editing.library.adopting import adopt, keep
from tulipa_desktop.planning.editing.library.standard import standard_shelf
from tulipa_desktop.planning.editing.library.wiring import wire
from tulipa_desktop.planning.tables.inheritance import TECHNOLOGY_FLOWS
from tulipa_desktop.study.cells import is_empty
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.units.display import Display

_SECTIONS = {
    "consumer": "Demand",
    "hub": "Demand",
    "market": "Markets",
    "producer": "Generation",
    "conversion": "Conversion",
    "storage": "Storage",
}
_QUOTED = ("overnight_cost", "overnight_cost_storage_energy", "fixed_cost", "technical_lifetime", "buy_price")


def _figures(shelf: Inputs, row: int) -> str:
    display, found = Display(shelf.study.money, "kW"), []
    for column in map(shelf.schema[TECHNOLOGIES].column, _QUOTED):
        if isinstance(cell := shelf.cells(TECHNOLOGIES)[column.name][row], float) and not is_empty(cell):
            found.append(f"{column.label}: {display.text(cell, column.unit_in(display.money))}.")
    return " ".join(found)


def node_types(shelf: Inputs) -> list[NodeType]:
    found = []
    for row, (name, kind, icon, colour, notes) in enumerate(
        shelf.keys(TECHNOLOGIES, ("name", "asset_type", "icon", "colour", "notes"))
    ):
        if name and (plain := NODE_TYPES.get(kind)):
            cells, help = (("type", kind), (TECHNOLOGY, name)), f"{_figures(shelf, row)} {notes}".strip() or plain.help
            own = {"technology": name, "section": _SECTIONS[kind], "colour": colour}
            found.append(NodeType(name, icon or plain.icon, "assets", cells, help, plain.is_junction, **own))
    return found


LIBRARY = Library((TECHNOLOGIES, TECHNOLOGY_FLOWS), standard_shelf, node_types, adopt, wire, keep)
