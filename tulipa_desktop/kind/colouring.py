"""One colour for each technology, carrier and element, from palettes that colour-blind readers can tell apart."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

from tulipa_desktop.kind.network import Network, Node
from tulipa_desktop.results.charts import MOST_SERIES, OTHER

# After the schemes of Okabe and Ito, and of Paul Tol.
_BLUE, _ORANGE, _GREEN, _RED, _SKY, _PINK = "#2f80c2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"
_YELLOW, _PURPLE, _OLIVE, _TEAL, _BROWN, _WINE = "#eed63c", "#aa4499", "#999933", "#86d5c4", "#a0785a", "#b03a5b"
_SLATE, _INDIGO = "#6b7a8f", "#7f74cf"
PALETTE = (
    _BLUE, _ORANGE, _GREEN, _RED, _SKY, _PINK, _PURPLE, _OLIVE, _BROWN, _TEAL, _WINE, _YELLOW,
    _INDIGO, "#ffaabb", "#bbcc33", "#99ddff", _SLATE,
)  # fmt: skip
GREY = "#8b949e"
_USUAL_FOR_CARRIERS = {"elec|power": _BLUE, "hydrogen|h2": _GREEN, "heat": _RED, "gas|methane": _ORANGE}
_USUAL_FOR_TYPES = {
    "^ac branch": _SLATE, "^dc line": _PINK, "^interconnection": _WINE, "^thermal": _RED, "^hydro\\b": _BLUE,
    "^renewable": _GREEN, "^battery": _PURPLE, "^demand": _ORANGE, "^deficit": _WINE, "^spilled": _TEAL,
    "water|^inflows": _SKY, "^existing$": _SLATE, "^new$": _GREEN, "^investment": _BLUE, "^fixed cost": _SKY,
    "^purchases": _ORANGE, "^sales|^benefit": _GREEN, "^variable cost|^running cost": _BROWN, "^peak charge": _PINK,
    "^net import|^in zone": _BROWN, "^50 to 80%": _SKY, "^over 80%": _ORANGE, "^at its limit": _WINE,
}  # fmt: skip
_USUAL_FOR_ELEMENTS = {
    r"\bens\b|unserved|shed|deficit": _WINE, r"solar|\bpv\b": _YELLOW, "offshore": _TEAL, "wind": _SKY,
    "pump.*hydro|hydro.*pump": _INDIGO, "inflow": "#99ddff", r"hydro\b|reservoir|river": _BLUE, "batter": _GREEN,
    "nuclear": _PURPLE, "coal|lignite": _BROWN, "ocgt": _RED,
    "gas|ccgt": _ORANGE, "bio": _OLIVE,
}  # fmt: skip


class Colouring:
    """Colours are written as in HTML."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def carriers(self) -> dict[str, str]:
        network = self._network
        names = list(
            dict.fromkeys([*(e.carrier for e in network.edges), *(n.carrier for n in network.nodes if n.carrier)])
        )
        named = [name for name in names if name]
        chosen = _assign(named, _USUAL_FOR_CARRIERS | _USUAL_FOR_TYPES, [named])
        return {name: chosen.get(name, GREY) for name in names}

    @cached_property
    def technologies(self) -> dict[str, str]:
        given = {node.technology: node.colour for node in self._network.nodes if node.technology}
        names = [name for name, colour in given.items() if not colour]
        taken = [colour for colour in given.values() if colour]
        return given | _assign(names, _USUAL_FOR_ELEMENTS, [names], taken)

    @cached_property
    def _elements(self) -> dict[str, str]:
        """Elements that can meet in a chart differ: those around one node, and the few of one sort."""
        nodes, around, alike = self._network.nodes, defaultdict(list), defaultdict(list)
        for edge in self._network.edges:
            around[edge.source].append(nodes[edge.target].name)
            around[edge.target].append(nodes[edge.source].name)
        for node in nodes:
            alike["" if node.type.is_junction else node.type.label].append(node.name)
        groups = [*around.values(), *(names for names in alike.values() if len(names) <= MOST_SERIES)]
        settled = {node.name: self.technologies[node.technology] for node in nodes if node.technology}
        settled |= {
            n.name: self.carriers[n.product]
            for n in nodes
            if n.type.is_junction and n.product and n.product in self.carriers
        }
        others = [node.name for node in nodes if node.name not in settled]
        return settled | _assign(others, _USUAL_FOR_ELEMENTS, groups, self.technologies.values())

    def of_node(self, node: Node) -> str:
        """Empty where it takes the colour of its carrier."""
        return "" if node.type.is_junction or (node.carrier and not node.technology) else self._elements[node.name]

    def of_series(self, name: str, position: int) -> str:
        colour = self.technologies.get(name) or self.carriers.get(name) or self._elements.get(name)
        return (
            colour
            or _wish(name, _USUAL_FOR_TYPES | _USUAL_FOR_ELEMENTS | _USUAL_FOR_CARRIERS)
            or by_position(name, position)
        )


def by_position(name: str, position: int) -> str:
    return GREY if name == OTHER else PALETTE[position % len(PALETTE)]


def told_apart(wanted: dict[str, str]) -> dict[str, str]:
    """Where two series of one chart have the same colour, the later takes a free one."""
    free, chosen = [each for each in PALETTE if each not in wanted.values()], dict[str, str]()
    for name, colour in wanted.items():
        chosen[name] = free.pop(0) if free and colour in chosen.values() else colour
    return chosen


def _wish(name: str, usual: dict[str, str]) -> str | None:
    return next((each for words, each in usual.items() if re.search(words, name.casefold().replace("_", " "))), None)


def _assign(
    names: list[str], usual: dict[str, str], groups: Iterable[list[str]], used: Iterable[str] = ()
) -> dict[str, str]:
    taken: dict[str, list[Counter[str]]] = defaultdict(list)
    for group in groups:
        shared: Counter[str] = Counter()
        for name in set(group):
            taken[name].append(shared)
    wishes = {name: _wish(name, usual) for name in names}
    chosen: dict[str, str] = {}
    uses = Counter(used)
    first = {wishes[name]: name for name in reversed(names)}
    for name in sorted(names, key=lambda name: (wishes[name] is None, first[wishes[name]] != name)):
        near = sum(taken[name], Counter[str]())
        chosen[name] = colour = min(PALETTE, key=lambda each: (near[each], each != wishes[name], uses[each]))
        for counter in (*taken[name], uses):
            counter[colour] += 1
    return chosen
