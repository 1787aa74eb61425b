"""Where a planning result's energy comes from and goes: dispatch over time, and its totals."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from tulipa_desktop.results.chart_parts import NOISE, stacked_sides
from tulipa_desktop.results.charts import (
    MOST_SERIES,
    OTHER,
    BarChart,
    ChartView,
    Choice,
    SankeyNode,
    Series,
    StackChart,
)
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.sankey import LOSSES, sankey
from tulipa_desktop.results.time_axis import TimeAxes

_MANY_ASSETS = 30
_GAINS = SankeyNode("Gains, such as ambient heat", "gain")
_INFLOW, _KEPT = SankeyNode("Inflows and stock", "gain"), SankeyNode("Left in store", "loss")


class Energy:
    def __init__(self, result: Result, time_axes: TimeAxes) -> None:
        self._time_axes, self._tables = time_axes, result.tables
        self._flows, self._demand = result.tables["flows"].to_numpy(), result.tables["demand"]
        self._totals, self._types = result.tables["flow_totals"], result.tables["losses"]["type"].to_dict()
        self._links: dict[str, list[tuple[str, int, float]]] = defaultdict(list)
        for position, (source, target) in enumerate(self._totals.index):
            self._links[target].append((source, position, 1.0))
            self._links[source].append((target, position, -1.0))
        carriers, moved = self._totals["carrier"].tolist(), (self._totals["energy"] + 1).tolist()
        self._carrier_at = {}  # of each consumer and hub: what it mostly handles
        for place in result.tables["prices"]:
            seen: Counter[str] = Counter()
            for _, position, _ in self._links[place]:
                seen[carriers[position]] += moved[position]
            self._carrier_at[place] = max(seen, key=seen.__getitem__, default="") or "energy"
        self._group = _groups(list(self._types), list(self._carrier_at))

    def _areas(self) -> dict[str, list[str]]:
        """Each consumer and hub, and then whole carriers. A hub includes the consumers that it alone feeds directly."""
        areas, has_limit = (
            {place: [place] for place in self._carrier_at},
            self._tables["loading"].notna().any().to_numpy(),
        )
        for consumer in self._demand.columns:
            links = [(name, position) for name, position, _ in self._links[consumer] if name in self._carrier_at]
            if len(links) == 1 and links[0][0] not in self._demand and not has_limit[links[0][1]]:
                areas[links[0][0]].append(consumer)
        totals, included = self._demand.sum().to_dict(), {name for members in areas.values() for name in members[1:]}
        sizes = {place: sum(totals.get(name, 0) for name in members) for place, members in areas.items()}
        areas = {place: areas[place] for place in sorted(areas, key=lambda place: (place in included, -sizes[place]))}
        for carrier in dict.fromkeys(self._carrier_at.values()):
            members = [place for place, own in self._carrier_at.items() if own == carrier]
            areas |= {f"All {carrier} ": members} if set(members) not in map(set, areas.values()) else {}
        return areas

    def dispatch(self) -> ChartView:
        areas = self._areas()

        def chart(option: int, stretch: int) -> StackChart:
            (label, members), time_axis = list(areas.items())[option], self._time_axes.time_axis(stretch)
            inside, steps = set(members), len(time_axis.edges) - 1
            above, below = (defaultdict[str, np.ndarray](lambda: np.zeros(steps)) for _ in range(2))
            for name, position, sign in (link for member in members for link in self._links[member]):
                if name not in inside:
                    arriving, shown = sign * self._flows[:, position], name if label in inside else self._group[name]
                    above[shown] += time_axis.of(np.maximum(arriving, 0.0))
                    below[shown] += time_axis.of(np.minimum(arriving, 0.0))
            losses = self._tables.get("line_losses", self._demand[[]])  # a run of release 0.1 has none
            if lossy := [name for name in members if name in losses]:
                below["Line losses"] -= time_axis.of(losses[lossy].to_numpy().sum(axis=1))
            consumers = [name for name in members if name in self._demand]
            line = Series("Demand", time_axis.of(self._demand[consumers].to_numpy().sum(axis=1))) if consumers else None
            return StackChart(
                "Hours", "Power (MW)", time_axis.edges, *stacked_sides(above, below), line, time_axis.dividers
            )

        empty = "The study has no consumer or hub at which to show supply and demand."
        choices = (Choice("At", tuple(areas)), self._time_axes.choice)
        return ChartView("Dispatch", choices, chart if areas else None, empty, on_summary="wide")

    def _produced(self) -> list[tuple[str, float]]:
        energy: dict[str, float] = defaultdict(float)
        for (name, kind), amount in self._tables["statistics"]["energy"].items():
            if kind == "producer" and amount > NOISE:
                energy[self._group[name]] += amount
        return sorted(energy.items(), key=lambda entry: -entry[1])

    def sources(self) -> ChartView:
        produced = dict(self._produced())
        chart = BarChart("Energy (MWh)", tuple(produced), (Series("Energy", np.array(list(produced.values()))),))
        return ChartView("Sources", (), (lambda: chart) if produced else None, "Nothing is produced.", "small")

    def sankey(self) -> ChartView:
        return ChartView("Sankey", (), lambda: sankey(self._movements()), "")

    def _movements(self) -> Iterator[tuple[SankeyNode, SankeyNode, float]]:
        """The consumers and hubs of a carrier are one node, so transport within it does not show."""
        minor = {name for name, _ in self._produced()[MOST_SERIES:]}

        def node(name: str) -> SankeyNode:
            if name in self._carrier_at:
                return SankeyNode(self._carrier_at[name], "carrier")
            is_minor = self._types[name] == "producer" and self._group[name] in minor
            return SankeyNode(OTHER if is_minor else self._group[name], self._types[name])

        gained: dict[str, float] = defaultdict(float)
        for (source, target), energy in (self._totals["energy"] - self._totals["energy_backward"]).items():
            gained[source] -= energy * (self._types[source] != "producer")
            gained[target] += energy
            yield node(source), node(target), energy
        for name, lost in self._tables["losses"]["losses"].items():
            kind, rest = self._types[name], gained[name] - lost
            yield node(name), LOSSES if lost > 0 else _GAINS, lost
            if kind == "consumer":
                yield node(name), SankeyNode(self._group[name], kind), rest
            elif kind in ("storage", "producer"):  # a producer swallows what is sent to it
                yield node(name), LOSSES if kind == "producer" else _KEPT if rest > 0 else _INFLOW, rest


def _groups(names: list[str], places: list[str]) -> dict[str, str]:
    """In a large study, NL_Solar and BE_Solar count as Solar, if consumers or hubs begin with NL and BE."""
    parts = {name: re.split(r"[ _\-]+", name, maxsplit=1) for name in names}
    regions = {parts[place][0] for place in places} if len(names) > _MANY_ASSETS else set()
    return {name: (rest[0] if first in regions and any(rest) else name) for name, (first, *rest) in parts.items()}
