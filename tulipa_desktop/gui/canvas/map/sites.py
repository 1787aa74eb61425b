"""Folds a network into sites: its regions, or the places at which its nodes stand."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.gui.canvas import layout
from tulipa_desktop.gui.canvas.layout import homes
from tulipa_desktop.gui.canvas.overlay import Overlay
from tulipa_desktop.kind.network import Network
from tulipa_desktop.results.ledger import Ledger

_DEGREES_APART = 1 / 40  # of the positions of an automatic layout


@dataclass(frozen=True)
class Site:
    name: str
    nodes: list[int]


def _regions_and_places(network: Network) -> tuple[set[str], set[tuple[float, float]]]:
    places = {node.place for node in network.nodes if node.place and node.type.is_junction}
    return {node.group for node in network.nodes} - {""}, places


def has_map(network: Network) -> bool:
    return any(len(sites) > 1 for sites in _regions_and_places(network))


class Sites:
    """`places` has each one's longitude and latitude. Unless they are `on_earth`, they are only a layout."""

    def __init__(self, network: Network) -> None:
        self.network, nodes = network, network.nodes
        pairs = tuple((edge.source, edge.target) for edge in network.edges)
        neighbours = layout.neighbours_in(len(nodes), pairs)
        regions, spots = _regions_and_places(network)
        by_place = len(spots) > max(1, len(regions))
        keys = {at: node.place if by_place else node.group for at, node in enumerate(nodes)}
        keys = {at: key for at, key in keys.items() if key and (not by_place or key in spots)}
        members = defaultdict(list)
        for at, home in sorted(homes(neighbours, list(keys)).items()):
            members[keys[home]].append(at)
        busiest = {
            key: max(own, key=lambda at: (nodes[at].type.is_junction, len(neighbours[at])))
            for key, own in members.items()
        }
        self.all = [Site(nodes[busiest[key]].name if by_place else str(key), own) for key, own in members.items()]
        self.site_of = np.full(len(nodes), -1)
        for at, site in enumerate(self.all):
            self.site_of[site.nodes] = at
        self.links: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)  # edges, with their direction
        for at, (a, b) in enumerate(self.site_of[np.array(pairs, dtype=np.int64).reshape(-1, 2)].tolist()):
            if a != b and min(a, b) >= 0:
                self.links[min(a, b), max(a, b)].append((at, 1 if a < b else -1))
        self.places, self.on_earth = self._places()
        carried = Counter(network.edges[at].carrier for own in self.links.values() for at, _ in own)
        self.carriers = [carrier for carrier, _ in carried.most_common()]

    def _places(self) -> tuple[np.ndarray, bool]:
        """A site without a place goes beside its neighbours, if most have one."""
        nodes, places = self.network.nodes, np.full((len(self.all), 2), np.nan)
        for at, site in enumerate(self.all):
            if known := [nodes[node].place for node in site.nodes if nodes[node].place]:
                places[at] = np.array(known).mean(axis=0)[::-1]
        places[:, 0] = (places[:, 0] + 180) % 360 - 180
        if 2 * (is_placed := np.isfinite(places[:, 0])).sum() <= len(places):
            return (layout.arrange(len(places), tuple(self.links)) * _DEGREES_APART if len(places) else places), False
        neighbours = layout.neighbours_in(len(places), tuple(self.links))
        for at in np.flatnonzero(~is_placed).tolist():
            near = [each for each in neighbours[at] if is_placed[each]] or np.flatnonzero(is_placed).tolist()
            places[at] = places[near].mean(axis=0) + np.array([0.5, -0.5])
        return places, True

    def mixes(self, ledger: Ledger, carrier: str) -> list[dict[str, float]]:
        """For each site, the MWh that each technology supplies."""
        site_of = {node.name: site for node, site in zip(self.network.nodes, self.site_of.tolist(), strict=True)}
        flows, found = ledger.flows, [defaultdict[str, float](float) for _ in self.all]
        flows = flows[(flows["carrier"] == carrier) & flows["role"].isin(("plant", "market", "shortage"))]
        for name, technology, supplied in flows[["name", "technology", "supplied"]].itertuples(index=False):
            if site_of.get(name, -1) >= 0 and supplied > 1e-6:
                found[site_of[name]][technology] += supplied
        return [dict(each) for each in found]

    def exchanges(self, overlay: Overlay, carrier: str) -> dict[tuple[int, int], tuple[float, float]]:
        """For each link: the net MW from its first site to its second, and its highest loading."""
        edges, found = self.network.edges, {}
        for pair, own in self.links.items():
            own = [(at, way) for at, way in own if edges[at].carrier == carrier or carrier not in self.carriers]
            loadings = [overlay.loadings[at] for at, _ in own if np.isfinite(overlay.loadings[at])]
            net_flow = float(np.nansum([overlay.flows[at] * way for at, way in own]))
            found[pair] = net_flow, max(loadings, default=np.nan)
        return found

    def prices(self, overlay: Overlay, carrier: str) -> np.ndarray:
        nodes = self.network.nodes
        own = ([overlay.prices[at] for at in site.nodes if nodes[at].product in ("", carrier)] for site in self.all)
        known = [[each for each in prices if np.isfinite(each)] for prices in own]
        return np.array([np.mean(each) if each else np.nan for each in known])
