"""Turns energy that moves between nodes into a diagram that runs from left to right."""

from __future__ import annotations

import graphlib
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from tulipa_desktop.results.charts import Link, SankeyChart, SankeyNode

LOSSES = SankeyNode("Losses", "loss")
_NEGLIGIBLE = 1e-9  # of all the energy


def sankey(movements: Iterable[tuple[SankeyNode, SankeyNode, float]]) -> SankeyChart:
    """Opposite movements are netted. A loop is cut at its thinnest link, whose two ends then stand apart."""
    net: dict[tuple[SankeyNode, SankeyNode], float] = defaultdict(float)
    for source, target, energy in movements:
        net[source, target] += energy
        net[target, source] -= energy
    least = _NEGLIGIBLE * sum(map(abs, net.values()))
    links = {pair: energy for pair, energy in net.items() if energy > least}
    while loop := _loop_in(links):
        source, target = min(pairwise(loop), key=links.__getitem__)
        energy = links.pop((source, target))
        links[source, SankeyNode(f"To {target.name}", f"{source.name} out")] = energy
        links[SankeyNode(f"From {source.name}", f"{target.name} in"), target] = energy
    return SankeyChart("MWh", tuple(Link(*pair, energy) for pair, energy in links.items()))


def _loop_in(pairs: Iterable[tuple[SankeyNode, SankeyNode]]) -> list[SankeyNode]:
    sorter: graphlib.TopologicalSorter[SankeyNode] = graphlib.TopologicalSorter()
    for source, target in pairs:
        sorter.add(target, source)
    try:
        sorter.prepare()
    except graphlib.CycleError as cycle:
        return list(cycle.args[1])
    return []
