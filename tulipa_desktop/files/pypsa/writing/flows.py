"""Flows as links and lines. Each asset says what a flow takes from its buses, or gives to them."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from tulipa_desktop.files.pypsa.writing.capacity import lots_of
from tulipa_desktop.files.pypsa.writing.network import UNLIMITED, Cells, Export, is_constant
from tulipa_desktop.planning.model.expressions.flows import has_backflow, is_two_way
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.model.system import IN, OUT
from tulipa_desktop.planning.time.milestone_years import in_year

Ports = list[tuple[str, np.ndarray]]


class Flows:
    def __init__(self, export: Export) -> None:
        self._export, self._study, self._inputs = export, export.study, export.study.inputs
        self._one, self._types = np.ones(len(export.study.year)), self._inputs.values("assets", "type")
        self._at = {end: self._inputs.referenced("flows", end) for end in (OUT, IN)}
        self.open = {
            each for each in self._study.flows if self._at[OUT][each] != self._at[IN][each]
        }  # in no component yet
        self.ports: dict[int, Ports] = defaultdict(list)
        self.tied = {flow for _, *flows in self._relationships() for flow in flows}

    def add_open(self) -> None:
        self._add_relationships()
        for flow in sorted(self.open):
            self._add_flow(flow)

    def _relationships(self) -> list[tuple[int, int, int]]:
        table = "flow_relationships"
        named = [
            self._inputs.rows_named(table, (f"flow_{at}_from_asset", f"flow_{at}_to_asset"), "flows") for at in (1, 2)
        ]
        found = (
            (row, int(named[0][row]), int(named[1][row])) for row in np.flatnonzero(self._inputs.in_use(table)).tolist()
        )
        return [each for each in found if {*each[1:]} <= set(self._study.flows)]

    def _add_relationships(self) -> None:
        """Each is a bus that the second flow supplies and the first draws on."""
        study, table = self._study, "flow_relationships"
        for row, first, second in self._relationships():
            holds = (
                np.isin(study.year, [year for year in study.years.numbers if in_year(self._inputs, table, year)[row]])
                * 1.0
            )
            bus, sense = (
                self._export.add_bus(self._inputs.names(table)[row], "relationship"),
                self._inputs.values(table, "sense")[row],
            )
            self.ports[first].append((bus, -holds))
            self.ports[second].append(
                (bus, holds * study.cell(table, row, "ratio") * study.profile(table, row, "ratio_profile", 1.0))
            )
            if (constant := study.cell(table, row, "constant") * holds).any():
                self._export.add("loads", bus, {"bus": bus, "p_set": -constant})
            if sense != "==":
                self._export.add_generator(
                    bus, bus, UNLIMITED | {"sign": -1.0 if sense == "<=" else 1.0, "carrier": "relationship"}
                )

    def _ordered(self, ports: Ports) -> Ports:
        """With an input first."""
        first = next((at for at, (_, rate) in enumerate(ports) if (rate < 0).all()), None)
        lead = ports[first] if first is not None else (self._export.surroundings(), -self._one)
        rest = [each for at, each in enumerate(ports) if at != first and each[1].any()]
        has_output = any((rate > 0).any() for _, rate in rest)
        return [lead, *rest] if has_output else [lead, (self._export.surroundings(), self._one), *rest]

    def _add_flow(self, flow: int) -> None:
        study, name = self._study, self._inputs.names("flows")[flow]
        ports, wanted = self._ordered(self.ports[flow]), study.profile("flows", flow, "set_flow_profile", np.nan)
        if not self._inputs.values("flows", "is_transport")[flow]:
            self._export.add_link(
                name, ports, study.cost(flow), study.emitted(flow), UNLIMITED | {"p_set": wanted * -ports[0][1]}
            )
            return
        system, at = study.pathway.first, study.position[flow]
        if study.cell("flows", flow, "dc_opf").any() and self._add_line(flow, ports):
            return
        if not is_constant(ports[0][1]):
            ports = [(self._export.surroundings(), -self._one), *ports]
        is_apart = any(has_backflow(each)[at] for each in study.systems)
        is_between_buses = (
            all(self._types[self._at[end][flow]] in ("hub", "consumer") for end in (OUT, IN)) and flow not in self.tied
        )
        runs_back = any(is_two_way(each)[at] for each in study.systems)
        if runs_back and not is_between_buses:
            self._export.lose(
                name, "it runs both ways at a plant, a market or a relationship, and is written as running forward only"
            )
        forward = study.profile("flows", flow, "availability_profile", 1.0)
        backward = study.profile("flows", flow, "backward_availability_profile", forward) * is_between_buses
        existing, scale = [study.cell("flows", flow, way) for way in (FORWARD, BACKWARD)], float(-ports[0][1][0])
        lots = lots_of(self._export, system.line_fleet, flow, "p_nom", scale, np.maximum(*existing), apart=True)
        if np.isfinite(wanted).any() and (len(lots) > 1 or is_apart):
            self._export.lose(name, "its set flow is left out")
            wanted = wanted * np.nan
        for lot in lots:
            size = lot.cells.get("p_nom", 0.0) / scale
            ahead, back = (
                share * (amount / size if size else 1.0)
                for share, amount in zip((forward, backward), existing, strict=True)
            )
            cells = lot.cells | {"p_max_pu": ahead, "p_min_pu": -back * (not is_apart), "p_set": wanted * scale}
            called = (len(lots) == 1 and self._inputs.values("flows", "circuit")[flow]) or lot.name
            if is_apart and back.any() and "p_nom" not in lot.cells:
                self._share_both_ways(flow, called, lot.cells, ports, {"forward": forward, "backward": backward})
                continue
            self._export.add_link(called, ports, study.cost(flow), study.emitted(flow), cells)
            if is_apart and back.any():
                self._export.add_link(
                    f"{called} backward",
                    self._reversed(ports),
                    study.cost(flow),
                    study.emitted(flow),
                    cells | {"p_max_pu": back},
                )

    @staticmethod
    def _reversed(ports: Ports) -> Ports:
        (source, taken), (target, given) = ports
        return [(target, taken), (source, given)]

    def _share_both_ways(self, flow: int, name: str, size: Cells, ports: Ports, shares: dict[str, np.ndarray]) -> None:
        """One investment serves two links."""
        ways = ((f"{name} forward", ports), (f"{name} backward", self._reversed(ports)))
        for (called, own), bus in zip(ways, self._export.add_two_capacities(name, {name: size}, shares), strict=True):
            self._export.add_link(
                called, [*own, (bus, -self._one)], self._study.cost(flow), self._study.emitted(flow), UNLIMITED
            )

    def _add_line(self, flow: int, ports: Ports) -> bool:
        study, name = self._study, self._inputs.names("flows")[flow]
        forward, backward = (study.cell("flows", flow, way) for way in (FORWARD, BACKWARD))
        shares, reactance = (
            study.profile("flows", flow, "availability_profile", 1.0),
            study.cell("flows", flow, "reactance"),
        )
        is_built = any(flow in each.line_fleet.investable[each.year].rows for each in study.systems)
        extras = (
            study.cost(flow),
            study.emitted(flow),
            study.cell("flows", flow, "phase_shift"),
            forward - backward,
            study.profile("flows", flow, "backward_availability_profile", shares) - shares,
            np.isfinite(study.profile("flows", flow, "set_flow_profile", np.nan)),
        )
        is_plain = (
            len(ports) == 2
            and all((np.abs(rate) == 1).all() for _, rate in ports)
            and not any(each.any() for each in extras)
        )
        is_steady = (
            is_constant(reactance)
            and study.cell("flows", flow, "dc_opf").all()
            and (shares > 0).all()
            and (len(study.systems) == 1 or (forward.all() and not is_built))
        )
        if not (
            is_plain and is_steady and all(self._export.components["buses"][bus]["carrier"] == "AC" for bus, _ in ports)
        ):
            self._export.lose(
                name,
                "PyPSA's lines are steady, lossless and alike both ways, so it is a link that ignores its reactance",
            )
            return False
        for lot in lots_of(self._export, study.pathway.first.line_fleet, flow, "s_nom", existing=forward):
            cells = {
                "bus0": ports[0][0],
                "bus1": ports[1][0],
                "x": reactance[0] / self._inputs.setting("power_system_base"),
            }
            cells |= {"s_max_pu": shares * lot.standing, "active": bool(forward.any() or is_built)}
            self._export.add("lines", self._inputs.values("flows", "circuit")[flow] or lot.name, cells | lot.cells)
        return True
