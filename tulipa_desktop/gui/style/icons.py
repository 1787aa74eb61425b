"""The icon of a node: the one that its technology names, or one that its name suggests, or that of its type."""

from __future__ import annotations

import re
from functools import lru_cache

import qtawesome

from tulipa_desktop.kind.network import Node

_BY_WORDS = {
    r"\bens\b|unserved|shed|deficit": "alert-outline",
    r"solar|\bpv\b": "solar-power",
    "offshore|offwind": "wind-power",
    "wind": "wind-turbine",
    "heat pump": "heat-pump",
    "inflow": "weather-pouring",
    r"hydro\b|reservoir|river|\bphs\b|\bror\b": "hydro-power",
    "batter": "battery-high",
    "nuclear": "atom",
    "coal|lignite": "factory",
    "electroly": "molecule",
    "fuel cell": "fuel-cell",
    "boiler": "water-boiler",
    r"\bchp\b": "engine",
    "bio": "leaf",
    "gas|cgt|oil|diesel": "fire",
}


@lru_cache(maxsize=4096)
def known_icon(wanted: str, words: str, otherwise: str) -> str:
    try:
        if wanted and qtawesome.charmap(f"mdi6.{wanted}"):
            return wanted
    except KeyError:
        pass
    words = words.casefold().replace("_", " ")
    return next((icon for pattern, icon in _BY_WORDS.items() if re.search(pattern, words)), otherwise)


def icon_of(node: Node) -> str:
    """A bus called Gas is no gas plant."""
    is_plain = node.type.is_junction or node.type.label == "Market"
    return known_icon(node.icon, "" if is_plain else node.technology or node.name, node.type.icon)
