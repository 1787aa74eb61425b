"""Where a planning result's energy comes from and goes: dispatch over time, and its totals."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tulipa_desktop.results.breakdown.charts import dispatch_chart, in_demand, measure
from tulipa_desktop.results.breakdown.grouped import NET_IMPORTS, Breakdown
from tulipa_desktop.results.chart_parts import stacked_sides
from tulipa_desktop.results.charts import (
    HOURS,
    MOST_SERIES,
    OTHER,
    ChartView,
    Choice,
    SankeyNode,
    Series,
    StackChart,
)
from tulipa_desktop.results.declarations import UNSERVED
from tulipa_desktop.results.ledger import LINE_LOSSES
from tulipa_desktop.results.sankey import LOSSES, sankey
from tulipa_desktop.results.time_axis import TimeAxis

_GAINS = SankeyNode("Gains, such as ambient heat", "gain")
_INFLOW = SankeyNode("Inflows and stock", "gain")


class Energy:
    def __init__(self, breakdown: Breakdown) -> None:
        self._breakdown, self._time_axes = breakdown, breakdown.ledger.time_axes
        self._tables = tables = breakdown.ledger.result.tables
        self._flows, self._demand = tables["flows"].to_numpy(), tables["demand"]
        self._links: dict[str, list[tuple[str, int, float]]] = defaultdict(list)
        for position, (source, target, *_) in enumerate(tables["flow_totals"].index):
            self._links[target].append((source, position, 1.0))
            self._links[source].append((target, position, -1.0))
        chosen = breakdown.elements[breakdown.elements["name"].isin(tables["prices"].columns)]
        self._carrier_at = dict(zip(chosen["name"], chosen["carrier"], strict=True))

    def _areas(self) -> dict[str, list[str]]:
        """Consumers and hubs that share their carrier with another. A hub includes those that it alone feeds."""
        areas = {place: [place] for place in self._carrier_at}
        lines = {name for name, kind in self._tables["statistics"].index if kind == "transport"}
        for consumer in (each for each in self._demand.columns if each in areas):
            links = [(name, at) for name, at, _ in self._links[consumer] if name in self._carrier_at]
            is_plain = len(links) == 1 and self._tables["flows"].columns[links[0][1]] not in lines
            if is_plain and links[0][0] not in self._demand:
                areas[links[0][0]] += areas.pop(consumer)
        counts = Counter(self._carrier_at[place] for place in areas)
        return {place: areas[place] for place in sorted(areas, key=str.casefold) if counts[self._carrier_at[place]] > 1}

    def dispatch(self) -> ChartView:
        carriers, areas = self._breakdown.carriers, self._areas()

        def chart(option: int, span: int) -> StackChart:
            time_axis = self._time_axes.time_axis(span)
            if option < len(carriers):
                return dispatch_chart(self._breakdown, carriers[option], time_axis)
            return self._at(list(areas.values())[option - len(carriers)], time_axis)

        choices = (Choice("At", (*(f"All {each} " for each in carriers), *areas)), self._time_axes.choice)
        view = ChartView("dispatch", "Dispatch", choices, chart if carriers else None, "Nothing flows.", "wide")
        return replace(view, is_headline=True, printed=in_demand(self._breakdown, carriers))

    def _at(self, members: list[str], time_axis: TimeAxis) -> StackChart:
        steps, carrier = len(time_axis.edges) - 1, self._carrier_at[members[0]]
        above, below = (defaultdict[str, np.ndarray](lambda: np.zeros(steps)) for _ in range(2))
        powers = [(name, sign * self._flows[:, at]) for each in members for name, at, sign in self._links[each]]
        for table, name, sign in (("line_losses", LINE_LOSSES, -1), ("shortfall", UNSERVED, 1)):
            powers += [(name, sign * self._tables[table][at].to_numpy()) for at in members if at in self._tables[table]]
        for name, arriving in (each for each in powers if each[0] not in members):
            above[name] += time_axis.of(np.maximum(arriving, 0.0))
            below[name] += time_axis.of(np.minimum(arriving, 0.0))
        consumers = [name for name in members if name in self._demand]
        line = Series("Demand", time_axis.of(self._demand[consumers].to_numpy().sum(axis=1))) if consumers else None
        sides, label = stacked_sides(above, below), measure("Power", carrier, "MW")
        return StackChart(HOURS, label, time_axis.edges, *sides, line, time_axis.dividers)

    def sankey(self) -> ChartView:
        chart = (lambda: sankey(self._movements())) if self._breakdown.carriers else None
        return ChartView("sankey", "Sankey", (), chart, "", is_headline=len(self._breakdown.carriers) > 1)

    def _movements(self) -> Iterator[tuple[SankeyNode, SankeyNode, float]]:
        """The consumers and hubs of a carrier are one node, so transport within it does not show."""
        breakdown, flows = self._breakdown, self._breakdown.flows
        groups = flows["group"] if breakdown.scope.grouping in ("technology", "name") else flows["technology"]
        produced = flows["supplied"][flows["type"] == "producer"].groupby(groups).sum().sort_values(ascending=False)
        minor, kept = set(produced.index[MOST_SERIES:]), defaultdict[SankeyNode, float](float)
        columns = (groups, *(flows[name] for name in ("type", "role", "carrier", "supplied", "taken")))
        for group, kind, role, carrier, supplied, taken in zip(*columns, strict=True):
            bus = SankeyNode(carrier, "carrier")
            name = OTHER if kind == "producer" and group in minor else group
            node = LOSSES if role == "loss" else SankeyNode(name, kind)
            if role == "market":
                yield node, bus, supplied
                yield bus, SankeyNode(f"Sold to {group}", "sale"), taken
            else:
                yield node, bus, supplied - taken
            kept[bus] += supplied - taken
            kept[node] += (taken - supplied) * (kind in ("conversion", "storage"))
        stores = flows[flows["type"] == "storage"].drop_duplicates("name") if not breakdown.scope.carrier else flows[:0]
        for name, group in zip(stores["name"], groups[stores.index], strict=True):
            node, lost = SankeyNode(group, "storage"), max(0, self._tables["losses"]["losses"][name])
            yield node, LOSSES, lost
            kept[node] -= lost  # apart from any inflow, which would hide it
        for node, rest in kept.items():
            if node.role == "carrier" and breakdown.scope.region and not breakdown.scope.technology:
                yield node, SankeyNode(NET_IMPORTS if rest < 0 else "Net exports", "exchange"), rest
            elif node.role != "carrier" and not breakdown.scope.carrier:
                yield node, LOSSES if rest > 0 else _GAINS if node.role == "conversion" else _INFLOW, rest
