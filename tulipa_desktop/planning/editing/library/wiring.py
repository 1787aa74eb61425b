"""Connects an asset by the carriers that its technology takes and gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tulipa_desktop.kind.network import Node
from tulipa_desktop.planning.checks.converters import carriers_at
from tulipa_desktop.planning.tables.conditions import flow_ends
from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, unused_name
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGY
from tulipa_desktop.study.schema import POSITION

_END = {INPUT: "to_asset", OUTPUT: "from_asset"}
_OTHER = {INPUT: OUTPUT, OUTPUT: INPUT}
_PLACES = ("hub", "consumer")


class Port(NamedTuple):
    side: str
    carrier: str


def ports_of(inputs: Inputs, row: int) -> list[Port]:
    name = inputs.cells("assets")[TECHNOLOGY][row]
    keys = inputs.keys(TECHNOLOGY_FLOWS, (TECHNOLOGY, "direction", "carrier"))
    return [
        Port(side, carrier) for technology, side, carrier in keys if technology == name and carrier and side in _END
    ]


def open_ports(inputs: Inputs, row: int) -> list[Port]:
    ports = ports_of(inputs, row)
    return [each for each in ports if each.carrier.casefold() not in carriers_at(inputs, _END[each.side])[row]]


def partner(inputs: Inputs, row: int, port: Port, candidates: Sequence[int]) -> int | None:
    """The first hub or consumer of that carrier; or else the first market that deals in it that way."""
    types, carrier = inputs.values("assets", "type"), port.carrier.casefold()
    touching = carriers_at(inputs, *_END.values())
    others = [each for each in candidates if each != row and inputs.in_use("assets")[each]]

    def is_place(at: int) -> bool:
        known = {*touching[at], *(each.carrier.casefold() for each in ports_of(inputs, at))}
        return types[at] in _PLACES and (
            carrier in known or (not known and at == others[0] and len(ports_of(inputs, row)) == 1)
        )

    def deals(at: int) -> bool:
        offered = [(each.side, each.carrier.casefold()) for each in ports_of(inputs, at)]
        return (
            types[at] == "market"
            and types[row] != "market"
            and ((_OTHER[port.side], carrier) in offered or (not offered and carrier in touching[at]))
        )

    return next((each for fits in (is_place, deals) for each in others if fits(each)), None)


def join(draft: Draft, row: int, port: Port, other: int) -> None:
    names = draft.inputs.names("assets")
    ends = (names[other], names[row]) if port.side == INPUT else (names[row], names[other])
    if all(ends) and ends not in draft.inputs.keys("flows", ("from_asset", "to_asset")):
        draft.append("flows", 1, {"from_asset": [ends[0]], "to_asset": [ends[1]], "carrier": [port.carrier]})


def wire(draft: Draft, element: Element, nodes: Sequence[Node]) -> None:
    wire_row(draft, element[1], [node.row for node in nodes])


def wire_row(draft: Draft, row: int, by_distance: Sequence[int]) -> None:
    """It is connected to what is there, and whatever has been waiting for its carrier is connected to it."""
    types = draft.inputs.values("assets", "type")
    if types[row] in _PLACES:
        by_distance = [each for each in by_distance if types[each] != "consumer"]
    for port in ports_of(draft.inputs, row):
        if (other := partner(draft.inputs, row, port, by_distance)) is not None:
            join(draft, row, port, other)
    for waiting in np.flatnonzero(draft.inputs.in_use("assets") & (types != "hub")).tolist():
        if not ports_of(draft.inputs, row) or types[waiting] == types[row] == "consumer":
            continue
        for port in open_ports(draft.inputs, waiting):
            if partner(draft.inputs, waiting, port, [row]) == row:
                join(draft, waiting, port, row)
    for market in np.flatnonzero(types == "market").tolist():
        _meet_behind_the_meter(draft, market, row)
    for converter in np.flatnonzero(draft.inputs.in_use("assets")[: len(types)] & (types == "conversion")).tolist():
        _meet_off_the_grid(draft, converter, row)


def _add_site(draft: Draft, around: list[int]) -> int:
    middle = {axis: [float(np.mean(draft.inputs.values("assets", axis)[around]))] for axis in POSITION}
    name = unused_name("Site", draft.inputs.names("assets"))
    return draft.append("assets", 1, {"name": [name], "type": ["hub"], **middle})[0]


def _meet_off_the_grid(draft: Draft, converter: int, added: int) -> None:
    """A converter and the plants that could feed it meet at a hub, so that what is added later can join them."""
    for port in (each for each in open_ports(draft.inputs, converter) if each.side == INPUT):
        inputs, offer = draft.inputs, Port(OUTPUT, port.carrier)
        givers = [at for at in np.flatnonzero(inputs.in_use("assets")).tolist() if offer in open_ports(inputs, at)]
        if givers and added in (converter, *givers):
            site = _add_site(draft, [converter, *givers])
            for each in (converter, *givers):
                for own in (one for one in open_ports(inputs, each) if one.carrier == port.carrier):
                    join(draft, each, own, site)


def _meet_behind_the_meter(draft: Draft, market: int, added: int) -> None:
    """Plants that each dealt with the grid alone would sell to it what the other then has to buy."""
    inputs = draft.inputs
    source, target = flow_ends(inputs)
    sellers, buyers = set(source[target == market].tolist()), set(target[source == market].tolist())
    near, types = (sellers | buyers) - {-1}, inputs.values("assets", "type")
    plants = [each for each in sorted(near) if types[each] not in _PLACES and ports_of(inputs, each)]
    if not (sellers and buyers and plants and len(near) > 1 and added in {market, *near}):
        return
    ports, place = ports_of(inputs, market), next((each for each in sorted(near) if types[each] in _PLACES), None)
    if len({each.carrier for each in ports}) != 1 or (place is None and len(plants) < 2):
        return
    if place is None:
        place = _add_site(draft, [market, *plants])
    names, linked = draft.inputs.names("assets"), set(zip(source.tolist(), target.tolist(), strict=True))
    for flow, (a, b) in enumerate(zip(source.tolist(), target.tolist(), strict=True)):
        if b == market and a in plants and (a, place) not in linked:
            draft.put("flows", "to_asset", [flow], [names[place]])
        elif a == market and b in plants and (place, b) not in linked:
            draft.put("flows", "from_asset", [flow], [names[place]])
    for port in ports:
        join(draft, market, port, place)
