"""What a kind of study gives the canvas to draw."""

from __future__ import annotations

from dataclasses import dataclass

from tulipa_desktop.study.schema import Cell


@dataclass(frozen=True)
class NodeType:
    label: str
    icon: str  # a Material Design icon's name
    table: str = ""  # a new node is a row of this table,
    cells: tuple[tuple[str, Cell], ...] = ()  # with these cells
    help: str = ""
    is_junction: bool = False  # where edges meet, so drawn and labelled with priority
    attaches_to: str = ""  # dropped on a node of that table, it is connected to it
    technology: str = ""  # of a library
    section: str = ""  # of the palette
    colour: str = ""


@dataclass(frozen=True)
class Node:
    table: str
    row: int
    name: str
    type: NodeType
    in_use: bool
    carrier: str = ""  # its colour, if not that of its edges
    group: str = ""  # nodes of one group are drawn on one patch
    place: tuple[float, float] | None = None  # latitude and longitude
    technology: str = ""
    icon: str = ""  # if its technology names one
    colour: str = ""
    product: str = ""  # the carrier that its size is measured in


@dataclass(frozen=True)
class Edge:
    table: str
    row: int
    name: str
    source: int  # positions in `Network.nodes`
    target: int
    carrier: str
    two_way: bool
    in_use: bool
    is_element: bool = True  # otherwise it shows a cell of the node at `table` and `row`


@dataclass(frozen=True)
class Network:
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]

    def carriers(self, table: str) -> dict[int, str]:
        """By row: what the sizes of its elements are measured in."""
        of_edges = {each.row: each.carrier for each in self.edges if each.table == table}
        return of_edges | {each.row: each.product for each in self.nodes if each.table == table}
