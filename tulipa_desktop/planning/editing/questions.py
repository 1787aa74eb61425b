"""What an asset or a flow leaves open, with the likely answers."""

from __future__ import annotations

from functools import partial

import numpy as np

from tulipa_desktop.kind.library import Question
from tulipa_desktop.planning.checks.asking import say_of_technology
from tulipa_desktop.planning.checks.converters import carriers_at, doubles_its_efficiency
from tulipa_desktop.planning.editing.library.adopting import adopt
from tulipa_desktop.planning.editing.library.standard import standard_shelf
from tulipa_desktop.planning.editing.library.wiring import Port, join, open_ports, partner, wire_row
from tulipa_desktop.planning.features.coefficients.tables import ALTERNATIVES, TOGETHER
from tulipa_desktop.planning.tables.inheritance import INPUT, OUTPUT, TECHNOLOGY_FLOWS
from tulipa_desktop.planning.tables.technologies import has_availability, technology_says
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element, unused_name
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES, TECHNOLOGY
from tulipa_desktop.study.problems import listed


def question(inputs: Inputs, element: Element) -> Question | None:
    table, row = element
    if table == "assets":
        own = np.flatnonzero(doubles_its_efficiency(inputs) & (inputs.referenced("flows", "from_asset") == row))
        return (
            _about_outputs(inputs, row)
            or _about_ports(inputs, row)
            or (_about_profile(inputs, own[0]) if len(own) else None)
            or _about_weather(inputs, row)
        )
    if table != "flows" or (source := inputs.referenced("flows", "from_asset")[row]) < 0:
        return None
    is_doubled = doubles_its_efficiency(inputs)[row]
    return _about_outputs(inputs, source) or (_about_profile(inputs, row) if is_doubled else None)


def _setting(table: str, column: str, row: int, value: object, draft: Draft) -> None:
    draft.put(table, column, [row], [value])


def _about_outputs(inputs: Inputs, row: int) -> Question | None:
    is_open = inputs.values("assets", "type")[row] == "conversion" and empty(inputs.given("assets", "output_mode"))[row]
    if not is_open or len(outputs := carriers_at(inputs, "from_asset")[row]) < 2:
        return None
    choose = partial(partial, _setting, "assets", "output_mode", row)
    return Question(
        f"Does {inputs.names('assets')[row]} make {listed(outputs)} together, as combined heat and power does?",
        {"Together": choose(TOGETHER), "One or the other": choose(ALTERNATIVES)},
    )


def _about_profile(inputs: Inputs, row: int) -> Question:
    efficiency, profile = (inputs.values("flows", name)[row] for name in ("efficiency", "efficiency_profile"))
    return Question(
        f"The profile '{profile}' looks like a coefficient of performance, and is multiplied by the efficiency of "
        f"{efficiency:g} as well.",
        {"Use the profile alone": partial(_setting, "flows", "efficiency", row, 1.0)},
    )


def _about_weather(inputs: Inputs, row: int) -> Question | None:
    if not has_availability(inputs)[row] or technology_says(inputs, "follows_weather")[1][row]:
        return None
    say = partial(partial, say_of_technology, row, "follows_weather")
    return Question(
        f"Does {inputs.names('assets')[row]} follow the weather? It then counts as renewable, and what it leaves "
        "unused as curtailed.",
        {"Yes": say(True), "No, the profile is its outages": say(False)},
    )


def _about_ports(inputs: Inputs, row: int) -> Question | None:
    """A market or a consumer is complete in itself."""
    if inputs.values("assets", "type")[row] in ("market", "consumer", "hub") or not (ports := open_ports(inputs, row)):
        return None
    port, names = ports[0], inputs.names("assets")
    answers = {f"Add {name}": partial(_add_partner, row, name) for name in _partners(port)}
    if (other := partner(inputs, row, port, range(len(names)))) is not None:
        answers = {f"Connect {names[other]}": partial(_join, row, port, other)}
    if port.side == INPUT:
        return Question(f"{names[row]} needs {port.carrier}, and nothing supplies it yet.", answers)
    return Question(f"{names[row]} gives {port.carrier}, and nothing takes it yet.", answers)


def _join(row: int, port: Port, other: int, draft: Draft) -> list[Element]:
    join(draft, row, port, other)
    return [("assets", row)]


def _partners(port: Port) -> list[str]:
    """The library's markets and consumers that could serve it."""
    shelf = standard_shelf()
    types = dict(shelf.keys(TECHNOLOGIES, ("name", "asset_type")))
    wanted = (OUTPUT if port.side == INPUT else INPUT, port.carrier.casefold())
    keys = shelf.keys(TECHNOLOGY_FLOWS, (TECHNOLOGY, "direction", "carrier"))
    fitting = [name for name, *own in keys if tuple(own) == wanted and types[name] in ("market", "consumer")]
    return fitting or [name for name, _, carrier in keys if carrier == wanted[1] and types[name] == "consumer"]


def _add_partner(row: int, technology: str, draft: Draft) -> list[Element]:
    shelf = standard_shelf()
    adopt(draft, shelf, technology)
    kind = dict(shelf.keys(TECHNOLOGIES, ("name", "asset_type")))[technology]
    name = unused_name(technology, draft.inputs.names("assets"))
    added = draft.append("assets", 1, {"name": [name], "type": [kind], TECHNOLOGY: [technology]})[0]
    wire_row(draft, added, range(added))
    return [("assets", row if open_ports(draft.inputs, row) else added)]
