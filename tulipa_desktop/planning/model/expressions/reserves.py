"""The reserves of a year, and what is offered of them. They are held timestep by timestep."""

from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.tables.reserves import OFFERS, RESERVE_TABLE
from tulipa_desktop.planning.time.blocks import Blocks, Elements
from tulipa_desktop.planning.time.milestone_years import in_year
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def reserve_blocks(system: System) -> Blocks:
    inputs = system.inputs
    return system.steps(Elements(inputs, RESERVE_TABLE, np.flatnonzero(in_year(inputs, RESERVE_TABLE, system.year))))


def requirement(system: System) -> np.ndarray:
    blocks = reserve_blocks(system)
    return np.asarray(blocks["requirement"] * system.mean(blocks, "requirement_profile", 1.0))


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


def held(system: System, direction: str, where: np.ndarray | bool = True) -> tuple[Blocks, Linear]:
    """The assets that offer reserve in this direction, and what each holds in all."""
    own = offers(system)
    is_wanted = np.broadcast_to(where, system.inputs.length("assets"))[own.blocks.rows]
    chosen = np.flatnonzero((reserve_blocks(system)["direction"][own.reserve_entries] == direction) & is_wanted)
    blocks = system.steps(Elements(system.inputs, "assets", np.unique(own.blocks.rows[chosen])))
    into = np.searchsorted(blocks.elements.rows, own.blocks.rows[chosen]) * system.timesteps.length
    return blocks, system.program.terms(
        len(blocks), into + own.blocks.start[chosen], system.variables["reserve_held"], chosen
    )
