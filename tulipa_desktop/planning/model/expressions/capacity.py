"""The capacity of each asset, and how much of it is available."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.planning.model.expressions.vintages import follows_vintages
from tulipa_desktop.planning.model.system import System, cached
from tulipa_desktop.planning.time.blocks import Blocks, Elements, overlaps
from tulipa_desktop.solver.modelling.linear import Linear


@cached
def installed_capacity(system: System) -> Linear:
    """MW, for each row of the assets."""
    return system.power_fleet.change(system.year) + system.power_fleet.existing(system.year)


def available_by_vintage(system: System, blocks: Blocks, cohorts: np.ndarray) -> Linear:
    """For blocks whose elements are these cohorts, tagged with their vintages."""
    fleet, names = system.power_fleet, system.of_vintages(blocks.elements, "availability_profile")
    size = (fleet.of_cohorts(system.year) + fleet.cohorts[system.year].existing)[cohorts[blocks.element]]
    return system.mean(blocks, "availability_profile", 1.0, names) * size


def available_capacity(system: System, blocks: Blocks) -> Linear:
    """Vintages that are kept apart each have their own availability."""
    is_apart = follows_vintages(system)[blocks.elements.rows]
    shares = system.mean(blocks, "availability_profile", 1.0) * ~is_apart[blocks.element]
    available = shares * installed_capacity(system)[blocks.rows]
    if not is_apart.any():
        return available
    held = system.power_fleet.cohorts[system.year]
    cohorts = np.flatnonzero(np.isin(held.rows, blocks.elements.rows[is_apart]))
    owners = np.searchsorted(blocks.elements.rows, held.rows[cohorts])
    vintages = Elements(system.inputs, "assets", held.rows[cohorts], held.vintages[cohorts])
    parts = Blocks(vintages, system.partitions, blocks.numbers[owners])
    _, rows, entries, _ = overlaps(blocks, owners, parts, np.arange(len(owners)))
    return available + available_by_vintage(system, parts, cohorts).summed(len(blocks), rows, entries)


def charging_capacity(system: System, blocks: Blocks) -> Linear:
    is_own = blocks["charging_availability_profile"] != ""
    if not is_own.any():
        return available_capacity(system, blocks)
    own = system.mean(blocks, "charging_availability_profile", 0.0) * installed_capacity(system)[blocks.rows]
    return own + available_capacity(system, blocks) * (1.0 - is_own)


def minimum_share(system: System, blocks: Blocks) -> np.ndarray:
    if not (is_varying := blocks["min_output_profile"] != "").any():
        return blocks["min_operating_point"]
    return np.where(is_varying, system.mean(blocks, "min_output_profile", 0.0), blocks["min_operating_point"])
