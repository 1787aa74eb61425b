"""Proposes technologies and regions from names such as NL_Solar. They are data from then on, and can be corrected."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from tulipa_desktop.results.declarations import UNSERVED
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.labels import REGION, TECHNOLOGIES, TECHNOLOGY

_UNSERVED = re.compile(r"(?<![a-z])(ens|unserved|shed|shedding|deficit)(?![a-z])", re.IGNORECASE)


def propose_unserved(draft: Draft) -> list[str]:
    """For layouts that can say it by no other means than a name. Gives the producers."""
    assets = draft.inputs.keys("assets", ("name", "type", TECHNOLOGY))
    names = {
        row: name
        for row, (name, kind, technology) in enumerate(assets)
        if kind == "producer" and not technology and _UNSERVED.search(name)
    }
    draft.put("assets", TECHNOLOGY, list(names), [UNSERVED] * len(names))
    if names and UNSERVED not in draft.inputs.names(TECHNOLOGIES):
        draft.append(TECHNOLOGIES, 1, {"name": [UNSERVED], "is_unserved": [True]})
    return list(names.values())


def propose_labels(draft: Draft) -> None:
    """Only empty cells are filled."""
    inputs = draft.inputs
    names, types = inputs.names("assets"), inputs.values("assets", "type").tolist()
    parts = [tuple([*re.split(r"[ _\-]+", name, maxsplit=1), ""][:2]) for name in names]
    regions, known = _regions(parts, types), set(inputs.names(TECHNOLOGIES))
    for row, (kind, (first, rest)) in enumerate(zip(types, parts, strict=True)):
        if first in regions and not inputs.cells("assets")[REGION][row]:
            draft.put("assets", REGION, [row], [first])
        if first not in regions or kind == "hub":
            continue
        technology = re.sub(r"[ _\-]*[0-9]+$", "", rest).replace("_", " ").strip()
        if kind == "consumer" and technology.endswith("Demand"):
            technology = "Demand"
        if technology and not inputs.cells("assets")[TECHNOLOGY][row]:
            draft.put("assets", TECHNOLOGY, [row], [technology])
            if technology not in known:
                known.add(technology)
                draft.append(TECHNOLOGIES, 1, {"name": [technology]})


def _regions(parts: list[tuple[str, ...]], types: list[str]) -> set[str]:
    """First words that several assets share, among them a consumer or hub, if what follows them recurs."""
    members = defaultdict(list)
    for (first, rest), kind in zip(parts, types, strict=True):
        members[first].append((rest.casefold(), kind))
    found = {first for first, own in members.items() if len(own) > 1 and any(k in ("consumer", "hub") for _, k in own)}
    recurring = Counter(rest for first in found for rest, kind in set(members[first]) if rest and kind == "producer")
    return found if max(recurring.values(), default=0) > 1 else set()
