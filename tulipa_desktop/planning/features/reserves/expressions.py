"""The reserves of a year, and what is offered of them. They are held timestep by timestep."""

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.features.reserves.tables import OFFERS, RESERVE_TABLE, UP
from tulipa_desktop.planning.model.expressions.carriers import carrier_per_mw, counted_carriers
from tulipa_desktop.planning.model.system import IN, OUT, System, cached
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def reserve_blocks(system: System) -> Blocks:
    return system.steps(system.rows_in_year(RESERVE_TABLE))


def requirement(system: System) -> np.ndarray:
    blocks = reserve_blocks(system)
    return blocks["requirement"] * system.mean(blocks, "requirement_profile", 1.0)


@dataclass(frozen=True)
class Offers:
    rows: Elements
    blocks: Blocks  # of their assets, tagged with the reserve's row number
    reserve_entries: np.ndarray  # for each of those, the entry of the reserves' blocks

    def cells(self, column: str) -> np.ndarray:
        return self.rows[column][self.blocks.element]


@cached
def offers(system: System) -> Offers:
    inputs, known = system.inputs, reserve_blocks(system).elements.rows
    assets, reserves = inputs.owners(OFFERS), inputs.referenced(OFFERS, "reserve")
    rows = np.flatnonzero(inputs.in_use(OFFERS) & np.isin(reserves, known))
    rows = rows[np.argsort(assets[rows], kind="stable")]
    blocks = system.steps(Elements(inputs, "assets", assets[rows], reserves[rows] + 1))
    entries = np.searchsorted(known, reserves[rows])[blocks.element] * system.timesteps.length + blocks.start
    return Offers(Elements(inputs, OFFERS, rows), blocks, entries)


@dataclass(frozen=True)
class Holding:
    """How each offer's reserve in each timestep is held by its asset."""

    per_mw: np.ndarray  # the reserve that a MW of its capacity gives
    raises_output: np.ndarray  # whether it would run harder when called. A converter that takes the carrier does not


def carrier_of(system: System, reserve: int) -> str:
    return counted_carriers(system).of_reserve(reserve)[0]


@cached
def holding(system: System) -> Holding:
    own, reserves = offers(system), reserve_blocks(system)
    per_mw, is_taken = np.zeros(len(own.blocks)), np.zeros(len(own.blocks), dtype=bool)
    for reserve in reserves.elements.rows.tolist():
        carrier, is_own = carrier_of(system, reserve), reserves.rows[own.reserve_entries] == reserve
        given, taken = (carrier_per_mw(system, carrier, end) for end in (OUT, IN))
        takes = ((given.most == 0) & (system.asset("type") != "producer"))[own.blocks.rows]
        per_mw[is_own] = np.where(takes, taken.on(own.blocks), given.on(own.blocks))[is_own]
        is_taken |= is_own & takes & (own.blocks["type"] == "conversion")
    return Holding(per_mw, (reserves["direction"][own.reserve_entries] == UP) != is_taken)


def steps_of_assets(system: System, chosen: np.ndarray) -> tuple[Blocks, np.ndarray]:
    """The timesteps of the assets that make these entries of the offers, and each entry's place among them."""
    own = offers(system).blocks
    assets, positions = np.unique(own.rows[chosen], return_inverse=True)
    steps = system.steps(Elements(system.inputs, "assets", assets))
    return steps, positions * system.timesteps.length + own.start[chosen]


def held(
    system: System, raises_output: bool, where: np.ndarray | bool = True, in_capacity: bool = True
) -> tuple[Blocks, Linear]:
    """The assets whose reserve would move them that way, and what each holds in all, in its capacity or carrier."""
    own, how = offers(system), holding(system)
    is_wanted = np.broadcast_to(where, system.asset_count)[own.blocks.rows]
    chosen = np.flatnonzero((how.raises_output == raises_output) & is_wanted)
    blocks, entries = steps_of_assets(system, chosen)
    weights = 1 / np.where(in_capacity & (how.per_mw[chosen] > 0), how.per_mw[chosen], 1.0)
    return blocks, system.program.terms(len(blocks), entries, system.variables["reserve_held"], chosen, weights)
