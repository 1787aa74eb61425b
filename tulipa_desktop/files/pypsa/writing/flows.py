"""Flows as links and lines. Each asset says what a flow takes from its buses, or gives to them."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.files.pypsa.writing.capacity import lots_of
from tulipa_desktop.files.pypsa.writing.elements import Element, Flow, Ports, Snapshots
from tulipa_desktop.files.pypsa.writing.network import UNLIMITED, Export, is_constant
from tulipa_desktop.planning.model.expressions.flows import has_backflow, is_two_way
from tulipa_desktop.planning.model.sizing import BACKWARD, FORWARD
from tulipa_desktop.planning.time.milestone_years import in_year

Relationship = tuple[Element, Flow, Flow]


def relationships(study: Snapshots) -> list[Relationship]:
    """Those between flows that are in use, which it marks as tied."""
    table, found = "flow_relationships", []
    named = [study.inputs.rows_named(table, (f"flow_{at}_from_asset", f"flow_{at}_to_asset"), "flows") for at in (1, 2)]
    for row in np.flatnonzero(study.inputs.in_use(table)).tolist():
        first, second = (study.flows.get(rows[row]) for rows in named)
        if first and second:
            first.is_tied = second.is_tied = True
            found.append((Element(study, table, row), first, second))
    return found


def add_flows(export: Export, tied: list[Relationship]) -> None:
    for relationship in tied:
        _add_relationship(export, *relationship)
    for flow in export.study.open_flows():
        ports = _input_first(export, flow.ports)
        if not flow.value("is_transport"):
            wanted = flow.profile("set_flow_profile") * -ports[0][1]
            export.add_link(flow.name, ports, flow.cost, flow.emitted, UNLIMITED | {"p_set": wanted})
        elif not (flow.cell("dc_opf").any() and _add_line(export, flow, ports)):
            _add_transport(export, flow, ports)


def _add_relationship(export: Export, rule: Element, first: Flow, second: Flow) -> None:
    """As a bus that the second flow supplies and the first draws on."""
    study, bus = export.study, export.add_bus(rule.name, "relationship")
    holds = study.joined(lambda system: float(in_year(study.inputs, rule.table, system.year)[rule.row]))
    first.ports.append((bus, -holds))
    second.ports.append((bus, holds * rule.cell("ratio") * rule.profile("ratio_profile", 1.0)))
    if (constant := rule.cell("constant") * holds).any():
        export.add("loads", bus, {"bus": bus, "p_set": -constant})
    if (sense := rule.value("sense")) != "==":
        export.add_generator(bus, bus, UNLIMITED | {"sign": -1.0 if sense == "<=" else 1.0, "carrier": "relationship"})


def _input_first(export: Export, ports: Ports) -> Ports:
    """A link needs an input and an output. The surroundings stand in for one that it lacks."""
    first = next((at for at, (_, rate) in enumerate(ports) if (rate < 0).all()), None)
    lead = ports[first] if first is not None else (export.surroundings(), -export.study.ones)
    rest = [port for at, port in enumerate(ports) if at != first and port[1].any()]
    has_output = any((rate > 0).any() for _, rate in rest)
    return [lead, *rest] if has_output else [lead, (export.surroundings(), export.study.ones), *rest]


def _add_transport(export: Export, flow: Flow, ports: Ports) -> None:
    study = export.study
    if not is_constant(ports[0][1]):
        ports = [(export.surroundings(), -study.ones), *ports]
    is_apart = any(has_backflow(system)[flow.position] for system in study.systems)
    forward = flow.profile("availability_profile", 1.0)
    backward = flow.profile("backward_availability_profile", forward)
    if flow.is_tied or not all(asset.is_bus for asset in flow.ends.values()):
        backward = backward * 0
        if any(is_two_way(system)[flow.position] for system in study.systems):
            flow.lose(
                "it runs both ways at a plant, a market or a relationship, and is written as running forward only"
            )
    existing, scale = (flow.cell(FORWARD), flow.cell(BACKWARD)), float(-ports[0][1][0])
    lots = lots_of(export, flow, study.pathway.first.line_fleet, "p_nom", scale, np.maximum(*existing), apart=True)
    wanted = flow.profile("set_flow_profile")
    if np.isfinite(wanted).any() and (len(lots) > 1 or is_apart):
        flow.lose("its set flow is left out")
        wanted = wanted * np.nan
    for lot in lots:
        size = lot.cells.get("p_nom", 0.0) / scale
        ahead = forward * (existing[0] / size if size else 1.0)
        back = backward * (existing[1] / size if size else 1.0)
        cells = lot.cells | {"p_max_pu": ahead, "p_min_pu": 0.0 if is_apart else -back, "p_set": wanted * scale}
        name = (len(lots) == 1 and flow.value("circuit")) or lot.name
        if not (is_apart and back.any()):
            export.add_link(name, ports, flow.cost, flow.emitted, cells)
        elif "p_nom" in lot.cells:
            export.add_link(name, ports, flow.cost, flow.emitted, cells)
            export.add_link(f"{name} backward", _reversed(ports), flow.cost, flow.emitted, cells | {"p_max_pu": back})
        else:  # one investment serves two links
            ways = {"forward": ports, "backward": _reversed(ports)}
            buses = export.add_two_capacities(name, {name: lot.cells}, {"forward": forward, "backward": backward})
            for way, bus in zip(ways, buses, strict=True):
                export.add_link(f"{name} {way}", [*ways[way], (bus, -study.ones)], flow.cost, flow.emitted, UNLIMITED)


def _reversed(ports: Ports) -> Ports:
    (source, taken), (target, given) = ports
    return [(target, taken), (source, given)]


def _add_line(export: Export, flow: Flow, ports: Ports) -> bool:
    """False if it does not have the shape of a line."""
    study, existing, reactance = export.study, flow.cell(FORWARD), flow.cell("reactance")
    shares = flow.profile("availability_profile", 1.0)
    is_built = any(flow.row in system.line_fleet.investable[system.year].rows for system in study.systems)
    extras = (
        flow.cost,
        flow.emitted,
        flow.cell("phase_shift"),
        existing - flow.cell(BACKWARD),
        flow.profile("backward_availability_profile", shares) - shares,
        np.isfinite(flow.profile("set_flow_profile")),
    )
    is_plain = len(ports) == 2 and all((np.abs(rate) == 1).all() for _, rate in ports) and not np.any(extras)
    is_steady = is_constant(reactance) and flow.cell("dc_opf").all() and (shares > 0).all()
    is_always_there = len(study.systems) == 1 or (existing.all() and not is_built)
    is_ac = all(export.components["buses"][bus]["carrier"] == "AC" for bus, _ in ports)
    if not (is_plain and is_steady and is_always_there and is_ac):
        flow.lose("PyPSA's lines are steady, lossless and alike both ways, so it is a link that ignores its reactance")
        return False
    for lot in lots_of(export, flow, study.pathway.first.line_fleet, "s_nom", existing=existing):
        cells = {
            "bus0": ports[0][0],
            "bus1": ports[1][0],
            "x": reactance[0] / study.inputs.setting("power_system_base"),
        }
        cells |= {"s_max_pu": shares * lot.standing, "active": bool(existing.any() or is_built)}
        export.add("lines", flow.value("circuit") or lot.name, cells | lot.cells)
    return True
