"""Gives a network that was saved before PyPSA 1.0 the attributes that mean the same today."""

from __future__ import annotations

import re

import numpy as np

from tulipa_desktop.files.pypsa.attributes import NOMINAL, NOUNS, default_of
from tulipa_desktop.files.pypsa.reading.network import Components, Network
from tulipa_desktop.study.problems import listed

# Its optimiser kept to a set point only where that was a series, and never to the power of a store.
_SET_POINTS = ("p_set", "e_set", "p_dispatch_set", "p_store_set", "state_of_charge_set")
# These were for a power flow, or columns of the owner's.
_NOT_OPTIMISED = """v_ang_max phase_shift phase_shift_min phase_shift_max overnight_cost discount_rate fom_cost p_init
delay maintainable"""
_LEVELS = {"storage_units": ("cyclic_state_of_charge", "state_of_charge_initial"), "stores": ("e_cyclic", "e_initial")}


def upgrade(network: Network) -> list[str]:
    """Changes it in place, and gives sentences that say how. A file that names no version is taken as today's."""
    if not re.match(r"v?0\.", network.version):
        return []
    ignored = _drop_what_was_ignored(network)
    for component, (cyclic, initial) in _LEVELS.items():
        _restate_cycles(network.of(component), cyclic, initial)
    remarks = [f"It was saved by PyPSA {network.version}, and is read with that version's meanings."]
    if ignored:
        remarks.append(f"Its optimiser ignored these, so they are left out: {listed(ignored, 12)}.")
    return remarks


def _drop_what_was_ignored(network: Network) -> list[str]:
    ignored = []
    for component in NOMINAL:
        own = network.of(component)
        for attribute in (*_SET_POINTS, *_NOT_OPTIMISED.split()):
            cells = own.static.pop(attribute, None)
            if cells is not None and np.any(np.isfinite(cells) & (cells != default_of(component, attribute))):
                ignored.append(f"{NOUNS[component]} {attribute}")
        if component in _LEVELS and own.series.get("p_set"):
            del own.series["p_set"]
            ignored.append(f"the series of {NOUNS[component]} p_set")
    return ignored


def _restate_cycles(stores: Components, cyclic: str, initial: str) -> None:
    """Either flag for periods made each period stand alone, as one did by default. The plain flag then said how."""

    def flag(attribute: str, default: bool) -> np.ndarray:
        cells = stores.static.get(attribute, np.full((1, len(stores.names)), np.nan))
        return np.where(np.isnan(cells), default, cells != 0)

    stands_alone = flag(f"{cyclic}_per_period", True) | flag(f"{initial}_per_period", False)
    is_cyclic = flag(cyclic, False)
    stores.static[f"{cyclic}_per_period"] = (stands_alone & is_cyclic).astype(float)
    stores.static[f"{initial}_per_period"] = (stands_alone & ~is_cyclic).astype(float)
